//! Every error of the library, but for mistakes at a place in a user's text.

use super::{kind::ErrorKind, numbers::NpyFlaw};
use std::path::PathBuf;

/// A field `point` holds the swept values of a point, and is empty without a sweep. A field `likely`
/// holds the call under which a file's numbers look uniform.
#[derive(Debug)]
pub(crate) enum Problem {
    // Files.
    File { action: &'static str, path: PathBuf, cause: String },
    UnreadableScenario { path: PathBuf, cause: String },
    UnreadableNumbers { path: PathBuf, cause: String },
    PartialWord { path: PathBuf, length: u64, word_bytes: usize, likely: Option<String> },
    NotText { path: PathBuf, likely: Option<String> },
    Archive { path: PathBuf, kind: &'static str },
    FlawedArray { path: PathBuf, flaw: NpyFlaw },
    ColumnOfWords { path: PathBuf },
    StrayNumber { path: PathBuf, place: u64, value: String, range: String, likely: Option<String> },
    UnreadableTrajectory { cause: String },
    Plot { cause: String },

    // Limits and memory.
    ScenarioTooLarge { path: PathBuf },
    TableTooLarge { path: PathBuf },
    PipedArrayTooLarge { path: PathBuf },
    TooManyRuns { runs: u64, most: u64 },
    ResultsTooLarge { megabytes: u64, limit: String, remedy: &'static str },
    SkipTooLong,
    CannotJump { generator: String },

    // Runs.
    InstructionSet { variable: &'static str, wanted: String, available: Vec<&'static str> },
    GeneratorLabels,
    NoSuchRun { what: &'static str, index: usize, count: usize },
    DoesNotFit,
    Stopped,
    Interrupted { is_saved: bool },
    NoSuchVehicle { number: u64 },
    NamelessRule,
    EndlessRedraw { rule: String, step: u64 },
    RulePanicked,
    IllegalMove { rule: String, run: String, step: u64, vehicle: u64, speed: u8, allowed: u8 },

    // Audits.
    AuditOfStateWords,
    Unjudgeable { feature: &'static str, fix: &'static str },
    UnknownPlaceholder { name: String, known: Vec<String> },
    NoSingleValue { name: String, point: String },
    CannotStart { program: String, cause: String },
    OtherPython { program: String, found: &'static str },
    SingleQuotes { text: String },
    BareBraces,
    SlurmOnWindows,
    ProgramFailed { command: String, mishap: Mishap, output: String, errors: String },
    UnreadableFlows { path: PathBuf, cause: String },
    FlowCount { given: usize, needed: usize },
    NotAFlow { value: f64, call: String },
    NoFlowColumn { path: PathBuf },
    PointsWithoutRows { path: PathBuf, first: Vec<String>, count: u64 },

    // The store and its folder.
    UnwritableFolder { folder: PathBuf, cause: String },
    UnwritableLog { path: PathBuf, cause: String },
    UnwritableResult { path: PathBuf, cause: String },
    Locked { folder: PathBuf },
    Occupied { folder: PathBuf, obstacle: Obstacle },
    NoStore { folder: PathBuf, cause: String },
    DamagedLog { path: PathBuf, offset: u64 },
    DamagedTenure { path: PathBuf, cause: String },
    NewerFormat { path: PathBuf, version: u32, known: u32 },
    StoredScenario { log: PathBuf, program: String, cause: Unreadable },

    // Merging.
    NothingToMerge,
    MixedRules { log: PathBuf, fault: &'static str },
    MixedCriteria { log: PathBuf, other: PathBuf },
    MixedScenarios { log: PathBuf, other: PathBuf },
    MixedPrograms { log: PathBuf, other: PathBuf },
    UnevenStudies { runs: u64, replication: usize, generator: String, point: String },
    MissingShards { runs: u64, missing: Vec<u32>, of: u32 },
    Unfinished { runs: u64 },

    // Numbers that run out.
    WouldRunOut { generator: String, held: u64, needed: u64 },
    RanOut { generator: String, reason: String, needed: u128 },
    RanOutInStudy { by_one_run: String, needed: u64, stretch: u64 },
    StretchTooShort { generator: String, taken: u128, stretch: u64 },

    // Seeds.
    NoEntropy { cause: String },
    NotASeed,
    SeedWordCount { generator: String, needed: usize, given: usize },
    SeedWordTooLarge { generator: String, word: u128, most: u128 },

    // Saved streams and snapshots.
    NotRepeatable { generator: String },
    CannotGoBack { generator: String, outputs: usize },
    DamagedState { generator: String },
    StateOfOtherGenerator { generator: String, saved: String },
    StateOfOtherSeed { generator: String },
    WrongSnapshot { cause: String },
    NoRoomToSave { megabytes: u64 },

    // Slurm.
    NotRequeued { cause: Option<String> },

    // The battery and the hunt.
    UnknownTest { name: String, known: Vec<&'static str> },
    SampleRanOut { generator: String, count: u64, needed: u64 },
    NoTestApplies { count: u64, test: &'static str, reason: String },
    HuntInFile,
    HuntWithoutChance { rule: String },
    PipeEnded { generator: String, count: u64 },
    NoClock,
}

/// What a plan would destroy in a folder.
#[derive(Debug)]
pub(crate) enum Obstacle {
    OtherScenario,
    /// Any results, where the new ones cannot be repeated.
    Unmatched,
    /// Other results, under this seed, where the plan has picked one anew.
    OtherSeed(u64),
    ChangedFile,
    /// An audit, where the plan is none.
    Audit,
    /// Runs of generators, where the plan is an audit.
    NoAudit,
    OtherProgram,
    /// Runs of this scenario under another revision of a rule, and what was wrong with the earlier.
    OtherRules {
        fault: &'static str,
    },
    /// Results of this study, with something that the plan lacks.
    Larger(String),
    /// A submitted study, with something that the plan lacks.
    Submitted,
}

/// Why one run of an audited command gave no flow.
#[derive(Debug)]
pub(crate) enum Mishap {
    Failed { status: String },
    TimedOut { seconds: f64 },
    NoNumber,
    NoFlow { printed: String },
}

/// Why a stored scenario cannot be read.
#[derive(Debug)]
pub(crate) enum Unreadable {
    Refused { mistakes: String },
    GeneratorCount,
    LaterRevision { rule: String },
}

impl Problem {
    /// Whether the work went wrong, and not what was asked for.
    pub(super) fn is_failure(&self) -> bool {
        matches!(
            self,
            Self::File { .. }
                | Self::Plot { .. }
                | Self::DoesNotFit
                | Self::Stopped
                | Self::Interrupted { .. }
                | Self::NotRequeued { .. }
                | Self::IllegalMove { .. }
                | Self::RulePanicked
                | Self::EndlessRedraw { .. }
                | Self::ProgramFailed { .. }
                | Self::UnwritableLog { .. }
                | Self::UnwritableResult { .. }
                | Self::Locked { .. }
                | Self::DamagedLog { .. }
                | Self::DamagedTenure { .. }
                | Self::RanOut { .. }
                | Self::RanOutInStudy { .. }
                | Self::StretchTooShort { .. }
                | Self::PipeEnded { .. }
                | Self::NoEntropy { .. }
                | Self::CannotGoBack { .. }
        )
    }

    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::ScenarioTooLarge { .. }
            | Self::TableTooLarge { .. }
            | Self::PipedArrayTooLarge { .. }
            | Self::TooManyRuns { .. }
            | Self::ResultsTooLarge { .. }
            | Self::NoRoomToSave { .. }
            | Self::SkipTooLong
            | Self::CannotJump { .. } => ErrorKind::OverLimit,
            Self::IllegalMove { .. } => ErrorKind::IllegalMove,
            Self::Stopped | Self::Interrupted { .. } | Self::NotRequeued { .. } => ErrorKind::Stopped,
            Self::Locked { .. } | Self::Occupied { .. } => ErrorKind::FolderInUse,
            Self::DamagedLog { .. } | Self::DamagedTenure { .. } => ErrorKind::DamagedStore,
            Self::UnevenStudies { .. } | Self::MissingShards { .. } | Self::Unfinished { .. } => {
                ErrorKind::MissingRuns
            }
            Self::WouldRunOut { .. }
            | Self::RanOut { .. }
            | Self::RanOutInStudy { .. }
            | Self::EndlessRedraw { .. }
            | Self::StretchTooShort { .. }
            | Self::PipeEnded { .. }
            | Self::SampleRanOut { .. } => ErrorKind::OutOfNumbers,
            Self::NotRepeatable { .. } => ErrorKind::NotRepeatable,
            Self::DamagedState { .. }
            | Self::StateOfOtherGenerator { .. }
            | Self::StateOfOtherSeed { .. }
            | Self::WrongSnapshot { .. } => ErrorKind::Snapshot,
            _ if self.is_failure() => ErrorKind::Failed,
            _ => ErrorKind::Invalid,
        }
    }
}
