//! `run`, `compare` and `merge`.

use super::{
    input::{self, Destination, ScenarioFile},
    terminal::{Terminal, paragraph},
};
use crate::{
    battery::{self, Battery},
    error::{Error, Result},
    experiment::{
        Batch, Plan, Results, Shard, Verdict, settle,
        store::{self, Folder},
    },
    report::{
        files::{self, Session},
        json, tables,
    },
    rng::Setting,
    scenario::Scenario,
    text::{number::counted, printable, shell_word},
    traffic::Purpose,
};
use clap::{Args, ValueEnum};
use std::{
    path::{Path, PathBuf},
    process::ExitCode,
    time::{Duration, Instant},
};

const MOST_ROWS: usize = 40;

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    scenario: ScenarioFile,
    #[command(flatten)]
    destination: Destination,
    /// Do only share I of N, counted from 1; `nasch merge` joins the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
pub(super) struct Compare {
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    extras: Extras,
}

#[derive(Args, Default)]
struct Extras {
    /// Double the replications until no verdict is inconclusive, or the budget ends
    #[arg(long, conflicts_with = "shard")]
    until_settled: bool,
    /// How long --until-settled may take, as in 30s, 5m or 2h [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = input::duration, requires = "until_settled")]
    budget: Option<Duration>,
    /// Put the verdict of `nasch rng test` beside that of the traffic
    #[arg(long, conflicts_with = "shard")]
    battery: bool,
    /// Exit with 3 if a generator gets this verdict or a worse one; may be repeated
    #[arg(long, value_name = "VERDICT", value_delimiter = ',', ignore_case = true, conflicts_with = "shard")]
    fail_on: Vec<FailOn>,
}

/// From bad to worse.
#[derive(Clone, Copy, PartialEq, PartialOrd, ValueEnum)]
enum FailOn {
    Inconclusive,
    Biased,
    Exhausted,
}

#[derive(Args)]
#[command(mut_arg("out", |out| out.required(true).help("The folder for the results; it may be one of the shards' folders")))]
pub(super) struct Merge {
    /// The folders that the shards wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// How many shards there were, to name the missing ones even if none has started
    #[arg(long, value_name = "N", value_parser = input::count::<1, { Shard::MOST as u64 }>)]
    shards: Option<u64>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

/// Reads a scenario. One that picks its seed takes that of an unfinished study, which then resumes.
pub(super) fn load(file: &ScenarioFile, folder: &Path) -> Result<Scenario> {
    let mut draft = file.draft()?;
    if let Some(plan) = draft.picks_seed().then(|| store::unfinished_plan(folder)).flatten() {
        draft.set(&format!("run.seed={}", plan.scenario.point(0).seed));
    }
    draft.finish()
}

impl Run {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        self.study(None, terminal).map(drop)
    }

    /// `extras` are there if it is a comparison. A shard has no results.
    fn study(&self, extras: Option<&Extras>, terminal: Terminal) -> Result<Option<Results>> {
        let (started, path) = (Instant::now(), self.destination.path(&self.scenario.file));
        if self.shard.is_some() && self.scenario.draft()?.picks_seed() {
            return Err(Error::Input("each shard would pick a seed of its own; give one with --set run.seed=N, or use `nasch slurm`".into()));
        }
        let plan = Plan::new(&load(&self.scenario, &path)?, extras.is_some())?;
        let (warnings, none) = (plan.scenario.warnings(), Extras::default());
        let extras = extras.unwrap_or(&none);
        terminal.warn(&warnings);
        let (mut folder, mut ledger) = Folder::open(self.destination.claim(&path, self.shard), plan)?;
        folder.notes.drain(..).for_each(|note| terminal.note(&note));
        if let stored @ 1.. = ledger.outcomes().count() {
            terminal.note(&format!(
                "resuming: {} of {} are already stored",
                counted(stored as u64, "run"),
                ledger.plan.len()
            ));
        }
        let (bar, begun) = (terminal.bar(), Instant::now());
        let batch = Batch { shard: self.shard, deadline: None, progress: &bar };
        let (results, runs_made) = if extras.until_settled {
            settle::until_settled(ledger, batch, started + extras.budget.unwrap_or(Duration::from_secs(60)))?
        } else {
            let made = batch.run(&mut ledger)?;
            if let Some(shard) = self.shard {
                drop(bar);
                return self.report_shard(shard, made, &path, terminal).map(|()| None);
            }
            (Results::new(ledger, 1.0), made)
        };
        drop(bar);
        let simulation_seconds = begun.elapsed().as_secs_f64();
        if extras.until_settled {
            let is_open = results.findings().iter().any(|finding| finding.verdict == Verdict::Inconclusive);
            let replications = counted(results.plan().scenario.replications as u64, "replication");
            terminal.note(&if is_open {
                format!("the budget ended at {replications}; the same command goes on from there")
            } else {
                format!("settled with {replications}")
            });
        }
        let batteries = if extras.battery { batteries(results.plan(), terminal) } else { Vec::new() };
        let session = Session {
            command: command(results.plan(), extras.battery),
            started,
            simulation_seconds,
            runs_made,
            warnings,
            batteries,
            wants_report: !self.destination.no_report,
        };
        conclude(folder, &results, session, self.json, terminal)?;
        Ok(Some(results))
    }

    fn report_shard(&self, shard: Shard, made: usize, path: &Path, terminal: Terminal) -> Result<()> {
        if self.json {
            return terminal.json(&serde_json::json!({ "shard": shard.to_string(), "runs_made": made, "out": path.display().to_string() }));
        }
        let folder = shell_word(&path.display().to_string());
        terminal.print(&paragraph(&format!("Shard {shard} is done, with {}. When all are, join their folders: nasch merge {folder} --out {folder}", counted(made as u64, "new run"))))
    }
}

impl Compare {
    pub fn execute(self, terminal: Terminal) -> Result<ExitCode> {
        let results = self.run.study(Some(&self.extras), terminal)?;
        let severity = |verdict: Verdict| match verdict {
            Verdict::Equivalent => None,
            Verdict::Inconclusive => Some(FailOn::Inconclusive),
            Verdict::Biased => Some(FailOn::Biased),
            Verdict::Exhausted => Some(FailOn::Exhausted),
        };
        let mut severities =
            results.iter().flat_map(Results::findings).filter_map(|finding| severity(finding.verdict));
        Ok(ExitCode::from(
            if severities.any(|severity| self.extras.fail_on.iter().any(|&least| severity >= least)) {
                3
            } else {
                0
            },
        ))
    }
}

impl Merge {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let (started, path) = (Instant::now(), self.destination.path(Path::new("")));
        let (folder, ledger) = store::merge(
            &self.folders,
            self.shards.map(|shards| shards as u32),
            self.destination.claim(&path, None),
        )?;
        let (command, warnings) = (command(&ledger.plan, false), ledger.plan.scenario.warnings());
        terminal.warn(&warnings);
        let session = Session {
            command,
            started,
            simulation_seconds: 0.0,
            runs_made: 0,
            warnings,
            batteries: Vec::new(),
            wants_report: !self.destination.no_report,
        };
        conclude(folder, &Results::new(ledger, 1.0), session, self.json, terminal)
    }
}

fn command(plan: &Plan, battery: bool) -> String {
    format!(
        "nasch {} scenario.toml{}",
        if plan.compares { "compare" } else { "run" },
        if battery { " --battery" } else { "" }
    )
}

fn batteries(plan: &Plan, terminal: Terminal) -> Vec<(String, Battery)> {
    let (setting, seed) =
        (Setting { level: plan.instructions.level, file_offset: 0 }, plan.scenario.point(0).seed);
    let test = |generator: &crate::rng::Generator| {
        let spinner = terminal.spinner();
        spinner.say(&format!("testing {generator}"));
        let tested = battery::run(
            &mut generator.independent(&format!("{seed}:{generator}:battery"), setting),
            &battery::Options::default(),
        );
        drop(spinner);
        tested
            .inspect_err(|error| terminal.warn([error.to_string()]))
            .ok()
            .map(|battery| (generator.label().to_owned(), battery))
    };
    plan.scenario.generators.iter().filter_map(test).collect()
}

/// Writes the files, and then tells the user.
fn conclude(
    mut folder: Folder,
    results: &Results,
    mut session: Session,
    as_json: bool,
    terminal: Terminal,
) -> Result<()> {
    let found = results.warnings();
    terminal.warn(&found);
    session.warnings.extend(found);
    let mut manifest = files::write(&mut folder, results, &session)?;
    folder.notes.iter().for_each(|note| terminal.note(note));
    if as_json {
        manifest["out"] = folder.path.display().to_string().into();
        manifest["verdicts"] = json::verdicts(results, &session.batteries);
        manifest["flows"] = json::flows(results);
        return terminal.json(&manifest);
    }
    let scenario = &results.plan().scenario;
    let mut text =
        scenario.description.as_deref().map_or(String::new(), |description| paragraph(description) + "\n");
    if results.plan().compares {
        text += &(tables::verdicts(results, &session.batteries).to_terminal() + "\n");
        text.extend(
            results
                .findings()
                .iter()
                .map(|finding| paragraph(&format!("{}: {}", finding.generator, finding.explanation))),
        );
        text.extend(locate(results, &folder.path));
    } else {
        text += &tables::flows(results, MOST_ROWS).to_terminal();
    }
    let seed = if scenario.seed_was_picked {
        format!("The seed was {}. ", scenario.point(0).seed)
    } else {
        String::new()
    };
    let start = if session.wants_report { "; start with report.html" } else { "" };
    terminal.print(&format!(
        "{text}\n{seed}Results are in {}{start}\n",
        printable(&folder.path.display().to_string())
    ))
}

/// The commands that show which kind of draw a bias comes from.
fn locate(results: &Results, folder: &Path) -> Option<String> {
    let finding = results.findings().iter().find(|finding| finding.verdict == Verdict::Biased)?;
    let point =
        Some(results.plan().scenario.point(finding.row.point)).filter(|point| point.applies_to.is_none())?;
    let purposes: Vec<Purpose> = Purpose::of(&point.model).collect();
    let folder = |name: &str| shell_word(&folder.join(name).display().to_string());
    let line = |purpose: &Purpose| {
        format!(
            "  nasch compare {} --set 'run.applies_to=[\"{}\"]' --out {}\n",
            folder("scenario.toml"),
            purpose.name(),
            folder(&format!("only-{}", purpose.name()))
        )
    };
    let has_other_draws =
        purposes.iter().any(|purpose| !matches!(purpose, Purpose::Braking | Purpose::Placement));
    has_other_draws.then(|| {
        printable(&format!(
            "\nTo locate the cause, give the generators one purpose at a time:\n{}",
            purposes.iter().rev().map(line).collect::<String>()
        ))
    })
}
