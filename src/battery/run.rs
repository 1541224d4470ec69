//! Feeds one sample to every test, and reaches the overall verdict.

use super::{
    CHECKS,
    checks::{Check, Test},
    decision::{Evidence, TestResult, decide, verdict},
    sample::{BLOCK, Block, Setup},
};
use crate::{
    error::{Problem, Result},
    parallel,
    progress::{self, Progress},
    rng::{Account, Generator, OutputScale, Resolution, Rounding, Stream},
    text::{
        fold,
        number::{counted, grouped},
    },
};

const DEFAULT_COUNT: u64 = 1 << 22;
pub(crate) const DEFAULT_ALPHA: f64 = 0.001;
/// A sample this small is taken just as it was given, so that it gives the figures of a count by hand.
const HAND_SIZED: u64 = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// By default a whole file, or else [`DEFAULT_COUNT`].
    pub count: Option<u64>,
    pub alpha: f64,
    /// The default tests if empty.
    pub only: Vec<String>,
    pub bins: Option<usize>,
    pub lag: u64,
    pub start: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { count: None, alpha: DEFAULT_ALPHA, only: Vec::new(), bins: None, lag: 1, start: 1 }
    }
}

/// The classical tests' verdict on a stream.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Battery {
    /// Whether every test passed, allowing for their number.
    pub passed: bool,
    /// The tests that the sample was large enough for.
    pub tests: Vec<TestResult>,
    pub(crate) count: u64,
    alpha: f64,
    /// The other tests, each with the reason.
    pub(crate) skipped: Vec<(&'static str, String)>,
    /// How the generator's files were read, if it has any.
    pub(crate) account: Option<Account>,
    /// What was done to the numbers before the working.
    pub(crate) remark: Option<String>,
}

impl Battery {
    /// The verdict and what it rests on, for people. Its wording may change.
    pub fn explanation(&self) -> String {
        let caveat = match self.passed && self.skipped.len() > self.tests.len() {
            true => " Most tests were skipped, so a pass shows little.",
            false => "",
        };
        format!(
            "{}. {} of {} rejected it, on {} at alpha = {} over them all.{caveat}{}",
            self.qualified_verdict(),
            self.tests.iter().filter(|test| !test.passed).count(),
            counted(self.tests.len() as u64, "test"),
            counted(self.count, "number"),
            self.alpha,
            self.account.as_ref().map_or(String::new(), |account| format!(" {}", account.reading))
        )
    }

    pub(crate) fn verdict(&self) -> &'static str {
        verdict(self.passed)
    }

    /// The verdict, with any doubt of how a file was read.
    pub(crate) fn qualified_verdict(&self) -> String {
        match self.account.as_ref().and_then(|account| account.doubt.as_ref()) {
            Some(doubt) => format!("{}, but {doubt}", self.verdict()),
            None => self.verdict().into(),
        }
    }
}

/// Runs every test on the next `count` numbers of a stream. A sound generator fails about one time
/// in a thousand. Four million numbers are enough for the well-known failures.
///
/// ```
/// let mut stream = "randu".parse::<nasch::Generator>()?.stream(1)?;
/// assert!(!nasch::battery(&mut stream, 100_000)?.passed);
/// # Ok::<(), nasch::Error>(())
/// ```
///
/// # Errors
/// If the stream ends early, or `count` is too small for every test.
pub fn battery(stream: &mut Stream, count: u64) -> Result<Battery> {
    battery_with(stream, Some(count), &())
}

/// As [`battery`], telling `progress` how it gets on. Without a `count` it takes a whole file, or else 2^22 numbers.
///
/// # Errors
/// As [`battery`], and if it is stopped.
pub fn battery_with(stream: &mut Stream, count: Option<u64>, progress: &dyn Progress) -> Result<Battery> {
    run(stream, &Options { count, ..Options::default() }, progress)
}

fn chosen(only: &[String]) -> Result<Vec<&'static Check>> {
    // `serial` and `runs` each name two tests.
    let names = |check: &Check, typed: &str| {
        let is_pair = ["serial", "runs"].contains(&fold(typed).as_str());
        fold(check.name) == fold(typed)
            || (is_pair && check.is_default && check.name.starts_with(&fold(typed)))
    };
    if let Some(unknown) = only.iter().find(|typed| !CHECKS.iter().any(|check| names(check, typed))) {
        return Err(Problem::UnknownTest {
            name: unknown.to_string(),
            known: CHECKS.iter().map(|check| check.name).collect(),
        }
        .into());
    }
    let is_chosen = |check: &&Check| {
        if only.is_empty() { check.is_default } else { only.iter().any(|typed| names(check, typed)) }
    };
    Ok(CHECKS.iter().filter(is_chosen).collect())
}

/// How the fractions of a file or of a user's function were rounded, as its first block shows.
fn rounding(generator: &Generator, first: &Block) -> Option<Rounding> {
    let Resolution { scale, levels, .. } = generator.resolution();
    ((generator.reads_files() || generator.is_own()) && scale == OutputScale::Float)
        .then(|| Rounding::of(&first.levels))
        // A sum of tables is off their grid by its own arithmetic, and knows its steps better.
        .filter(|rounding| generator.is_file() || u128::from(rounding.steps().levels) <= levels)
}

fn started(checks: &[&Check], setup: Setup) -> Vec<Box<dyn Test>> {
    checks.iter().map(|check| (check.start)(setup)).collect()
}

/// The tests, fed with a whole small sample just as it was given.
fn on_paper(checks: &[&Check], setup: Setup, mut sample: Block) -> Vec<Box<dyn Test>> {
    let setup = Setup { is_on_paper: true, ..setup };
    let mut tests = started(checks, setup);
    sample.prepare(setup, 0);
    tests.iter_mut().for_each(|test| test.feed(&sample));
    tests
}

pub(crate) fn run(stream: &mut Stream, options: &Options, progress: &dyn Progress) -> Result<Battery> {
    let checks = chosen(&options.only)?;
    let whole_file = stream.generator().sources().iter().filter_map(|source| source.count()).min();
    let wanted = options.count.or(whole_file).unwrap_or(DEFAULT_COUNT);
    let mut block = Block::default();
    block.draw(stream, wanted.min(BLOCK as u64) as usize);
    let n = if block.levels.len() < BLOCK { block.levels.len() as u64 } else { wanted };
    let rounding = rounding(stream.generator(), &block);
    let declared = stream.generator().resolution();
    let levels = rounding.map_or(declared.levels, |rounding| rounding.steps().levels.into());
    let setup = Setup {
        n,
        resolution: Resolution { levels, ..declared },
        rounding,
        is_on_paper: false,
        bins: options.bins,
        lag: options.lag,
        start: options.start,
    };
    let paper = (1..=HAND_SIZED).contains(&n).then(|| on_paper(&checks, setup, block.clone()));
    let mut tests = started(&checks, setup);
    let mut count = 0;
    progress.begin(n);
    while !block.levels.is_empty() {
        progress::go_on(progress)?;
        block.prepare(setup, count);
        parallel::map_jobs(tests.iter_mut(), |test| test.feed(&block));
        count += block.levels.len() as u64;
        progress.advance(block.levels.len() as u64);
        block.draw(stream, (wanted - count).min(BLOCK as u64) as usize);
    }
    if count < wanted {
        stream.generator().check_files()?;
    }
    if count == 0 || (count < wanted && options.count.is_some()) {
        return Err(Problem::SampleRanOut {
            generator: stream.generator().to_string(),
            count,
            needed: if count == 0 { 5 } else { wanted },
        }
        .into());
    }
    let mut fits = Vec::new();
    let mut skipped = Vec::new();
    for (index, (check, test)) in checks.into_iter().zip(&tests).enumerate() {
        let by_hand = paper.as_ref().map(|tests| &tests[index]);
        match by_hand.unwrap_or(test).finish() {
            Ok(fit) => {
                let is_in_doubt = by_hand.is_some_and(|test| test.sees_steps(setup));
                let second_opinion = is_in_doubt.then(|| test.finish().ok()).flatten();
                fits.push(Evidence { check, fit, second_opinion });
            }
            Err(reason) => skipped.push((check.name, reason)),
        }
    }
    if let Some((name, reason)) = skipped.iter().find(|(name, _)| {
        fits.is_empty() && (skipped.len() == 1 || name.starts_with("kolmogorov") || !options.only.is_empty())
    }) {
        return Err(Problem::NoTestApplies { count, test: name, reason: reason.to_string() }.into());
    }
    let remark = (paper.is_none() && setup.moves_numbers()).then(|| {
        format!(
            "the numbers come in steps of 1/{}{}. So that this fails no test, each was moved to a random place within its step, and counts may differ from yours. With -n {HAND_SIZED} or fewer they are taken as given.",
            grouped(levels as u64),
            if rounding.is_some() { " or finer" } else { "" }
        )
    });
    let tests = decide(fits, options.alpha);
    Ok(Battery {
        passed: tests.iter().all(|test| test.passed),
        tests,
        count,
        alpha: options.alpha,
        skipped,
        account: stream.generator().account(),
        remark,
    })
}
