//! The audit of a trajectory, as the library offers it.

use super::{Audit, read};
use crate::{error::Result, scenario::Scenario};
use std::io::Read;

/// What [`audit_trajectory`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrajectoryAudit {
    /// Whether the scenario could have produced the rows.
    pub is_consistent: bool,
    /// The known mistake that explains them, such as `gap-too-long`, if just one does.
    pub mistake: Option<&'static str>,
    /// For people, in paragraphs. Its wording may change.
    pub explanation: String,
    /// What was assumed or left out in reading the rows.
    pub notes: Vec<String>,
    /// All of it, as `nasch audit --trajectory --json` prints it.
    pub json: String,
}

/// Looks for a mistake in one lane's history, in any text that `nasch audit --trajectory` reads.
///
/// ```
/// let scenario = "road.cells = 6\ntraffic = { vehicles = 1, vmax = 2, p = 0 }".parse()?;
/// let rows = "0.....\n.1....\n...2..\n....1.\n";
/// assert!(!nasch::audit_trajectory(&scenario, &mut rows.as_bytes())?.is_consistent);
/// # Ok::<(), nasch::Error>(())
/// ```
///
/// # Errors
/// If the rows cannot be read, or the scenario is of a kind that cannot be judged so.
pub fn audit_trajectory(scenario: &Scenario, rows: &mut dyn Read) -> Result<TrajectoryAudit> {
    let mut audit = Audit::new(scenario)?;
    read(rows, &mut audit)?;
    let findings = audit.finish()?;
    Ok(TrajectoryAudit {
        is_consistent: findings.is_consistent(),
        mistake: findings.culprit().map(|suspect| suspect.mistake.name()),
        explanation: findings.paragraphs().join("\n"),
        json: format!("{:#}", findings.to_json()),
        notes: findings.notes,
    })
}
