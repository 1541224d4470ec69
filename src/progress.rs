//! Following long work, and stopping it.

use crate::error::{Problem, Result};

/// Hears how long work is getting on, and may stop it. Several threads call it at once.
///
/// ```
/// struct Impatient;
///
/// impl nasch::Progress for Impatient {
///     fn is_stopped(&self) -> bool {
///         true
///     }
/// }
///
/// let scenario = "road.cells = 100\ntraffic.density = 0.2\nrun.steps = 1e12".parse()?;
/// let error = nasch::run_with(&scenario, &Impatient).unwrap_err();
/// assert_eq!(error.kind(), nasch::ErrorKind::Stopped);
/// # Ok::<(), nasch::Error>(())
/// ```
pub trait Progress: Sync {
    /// So many units of work lie ahead, and none is done. A hunt has no units, only its budget of time.
    fn begin(&self, _work: u64) {}

    /// So many more are done.
    fn advance(&self, _work: u64) {}

    /// What the work turns to, for people.
    fn stage(&self, _what: &str) {}

    /// Whether to give up, with an error of the kind `Stopped`. It is asked about ten times a second
    /// or more, but never within a step of a run.
    fn is_stopped(&self) -> bool {
        false
    }
}

/// Hears nothing, and never stops.
impl Progress for () {}

/// For a part of some work, whose own units would mislead.
pub(crate) struct OnlyStops<'a>(pub &'a dyn Progress);

impl Progress for OnlyStops<'_> {
    fn is_stopped(&self) -> bool {
        self.0.is_stopped()
    }
}

pub(crate) fn go_on(progress: &dyn Progress) -> Result<()> {
    if progress.is_stopped() { Err(Problem::Stopped.into()) } else { Ok(()) }
}
