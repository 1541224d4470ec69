//! Everything that the library warns of.

mod flaw;
mod reading;
mod wording;

pub(crate) use flaw::Flaw;
pub(crate) use reading::{Caution, Doubt, Symptom};
pub(crate) use wording::exhaustion;

/// What is legal but probably not meant, or gives cause to doubt a result. Its text says what to do.
///
/// ```
/// let scenario: nasch::Scenario = "road.cells = 100\ntraffic = { density = 0.2, p_change = 0.5 }".parse()?;
/// let warnings = scenario.typed_warnings();
/// assert!(matches!(&warnings[0], nasch::Warning::IdleKey { key, .. } if key == "traffic.p_change"));
/// assert_eq!(warnings[0].to_string(), "traffic.p_change has no effect on a road with one lane");
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A key was given, but means nothing at any sweep point.
    #[non_exhaustive]
    IdleKey {
        /// Its path.
        key: String,
        /// Why, as the key itself puts it; may be empty.
        reason: &'static str,
    },
    /// The rules of a study go with cells of different lengths, and the scenario names no length.
    #[non_exhaustive]
    UnlikeCells {
        /// The length that the reports use.
        metres: f64,
        /// That of another rule.
        other: f64,
    },
    /// A lane is closed, and nobody changes lanes.
    #[non_exhaustive]
    StrandedVehicles {},
    /// No seed brings a generator's numbers back.
    #[non_exhaustive]
    NotRepeatable {
        /// The generator's label.
        generator: String,
    },
    /// A run under way could not be saved.
    #[non_exhaustive]
    NoCheckpoint {
        /// Why not.
        cause: String,
    },
    /// A run starts anew, since its checkpoint cannot be trusted.
    #[non_exhaustive]
    UnusableCheckpoint {
        /// Its path.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The results folder has checkpoints of another study.
    #[non_exhaustive]
    ForeignCheckpoints {
        /// The path of one.
        first: String,
        /// How many there are.
        count: u64,
    },
    /// A generator's parameters give it a flaw, such as a short period.
    #[non_exhaustive]
    FlawedGenerator {
        /// The generator's label.
        generator: String,
        /// What is wrong with it.
        flaw: String,
    },
    /// A file of numbers may not have been read as it was meant.
    #[non_exhaustive]
    DoubtfulReading {
        /// The label of its `file(...)`.
        file: String,
        /// What is doubtful, and how else to read it.
        doubt: String,
    },
    /// A seed is larger than the generator takes.
    #[non_exhaustive]
    SeedReduced {
        /// The generator's label.
        generator: String,
        /// The largest seed that it takes.
        most: u64,
    },
    /// The platform's seeds have a sign, and this one stands for a negative one.
    #[non_exhaustive]
    SeedNegative {
        /// The generator's label.
        generator: String,
        /// The seed as the platform would be given it.
        seed: i64,
    },
    /// The platform takes the seed 0 to mean that it should pick one.
    #[non_exhaustive]
    SeedMeansNone {
        /// The generator's label.
        generator: String,
    },
    /// The top bit of a PCG's stream number has no effect.
    #[non_exhaustive]
    SeedBitDropped {
        /// The generator's label.
        generator: String,
        /// The word without that bit.
        same_as: u128,
    },
    /// From this seed a generator sticks at one value.
    #[non_exhaustive]
    SeedSticks {
        /// The generator's label.
        generator: String,
        /// After how many steps.
        steps: u64,
    },
    /// From this seed a generator soon repeats.
    #[non_exhaustive]
    SeedCycles {
        /// The generator's label.
        generator: String,
        /// The period from this seed.
        period: u128,
    },
    /// From this seed a generator misses its longest period.
    #[non_exhaustive]
    SeedMissesPeriod {
        /// The generator's label.
        generator: String,
    },
    /// An audited command has no `{seed}`.
    #[non_exhaustive]
    NoSeed {},
    /// An audited command is not told the value of a swept key.
    #[non_exhaustive]
    KeyNotPassed {
        /// The key's path.
        key: String,
    },
    /// A script within an audited command has what looks like a mistyped placeholder.
    #[non_exhaustive]
    StrayBraces {
        /// What stands between the braces.
        name: String,
        /// The placeholder that it resembles.
        meant: String,
    },
    /// Stored runs were made before a rule was corrected.
    #[non_exhaustive]
    OldRules {
        /// What was wrong with the rule.
        fault: &'static str,
    },
    /// Some runs drew vehicles that did not fit on the road.
    #[non_exhaustive]
    DidNotFit {
        /// How many runs.
        runs: u64,
    },
    /// More vehicles arrive than can enter.
    #[non_exhaustive]
    Backlog {
        /// The swept values, such as `traffic.p = 0.5`; empty without a sweep.
        point: String,
        /// How many still wait at the end of a run, on average.
        queued: u64,
        /// How many arrive in a run, on average.
        arrived: u64,
        /// Whether vehicles can wait at the road's own entry.
        at_entry: bool,
        /// Whether they can wait at on-ramps.
        at_ramps: bool,
        /// Whether more arrive than an entry without a buffer ever admits.
        buffer_helps: bool,
    },
    /// A histogram has no counts, or has most of them in its last bin.
    #[non_exhaustive]
    BlindHistogram {
        /// As in `run.histograms`.
        quantity: &'static str,
        /// The swept values, such as `traffic.p = 0.5`; empty without a sweep.
        point: String,
        /// The value that stands for all larger ones; `None` if nothing was counted.
        last_bin: Option<u32>,
    },
    /// The warm-up is too short.
    #[non_exhaustive]
    Drift {
        /// The metric that drifts most.
        metric: &'static str,
        /// The swept values, such as `traffic.p = 0.5`; empty without a sweep.
        point: String,
        /// How far it starts above its end, as a share; negative if below.
        share: f64,
        /// A warm-up to try.
        warmup: u64,
        /// Whether there are verdicts, which hold all the same.
        has_verdicts: bool,
    },
    /// Replications are likely to share numbers.
    #[non_exhaustive]
    Overlap {
        /// The label of each such generator.
        generators: Vec<String>,
        /// The largest percentage of a period that they draw.
        percent: f64,
    },
    /// Nothing is drawn for the purposes in `run.applies_to`.
    #[non_exhaustive]
    IdlePurposes {},
    /// A run went round its generator's cycle, or got stuck.
    #[non_exhaustive]
    Exhausted {
        /// The generator's label.
        generator: String,
        /// How many numbers it drew from one stream.
        draws: u64,
        /// How many numbers come before the cycle.
        tail: u64,
        /// The length of the cycle; 0 if it is unknown.
        period: u64,
    },
}

impl Flaw {
    pub fn of(self, generator: &str) -> Warning {
        Warning::FlawedGenerator { generator: generator.into(), flaw: self.to_string() }
    }
}
