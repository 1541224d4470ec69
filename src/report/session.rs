//! The circumstances of one command, for the report and the manifest.

use crate::{battery::Battery, experiment::Plan, text::shell_word};
use std::time::Instant;

/// What is known of a study beside its results.
pub(crate) struct Session {
    /// What reproduces it from `scenario.toml`, if a command does.
    pub command: Option<String>,
    pub started: Instant,
    pub simulation_seconds: f64,
    pub runs_made: usize,
    pub warnings: Vec<String>,
    pub batteries: Vec<(String, Battery)>,
    pub wants_report: bool,
}

/// What reproduces a study from its resolved scenario, unless it has a part of a library user's.
pub(crate) fn command(plan: &Plan, battery: bool) -> Option<String> {
    if plan.scenario.has_own_parts() {
        return None;
    }
    if let Some(program) = &plan.program {
        let words: Vec<String> = program.arguments.iter().map(|word| shell_word(word)).collect();
        return (!words.is_empty()).then(|| format!("nasch audit scenario.toml {}", words.join(" ")));
    }
    let verb = if plan.compares { "compare" } else { "run" };
    Some(format!("nasch {verb} scenario.toml{}", if battery { " --battery" } else { "" }))
}
