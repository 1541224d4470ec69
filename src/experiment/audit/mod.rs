//! The audit of somebody's program: a comparison in which its flows take the place of a generator's.

mod change;
mod child;
mod command;
mod function;
mod last_number;
mod placeholders;
mod sheet;
mod table;

pub(crate) use change::open_folder;
pub(crate) use command::Command;
pub use function::Audit;
pub(crate) use table::FlowTable;

use super::{Plan, Source};
use crate::{
    error::{Problem, Result},
    scenario::Scenario,
    traffic::Purpose,
};

/// The reference's replications where the scenario asks for one, which would show no spread.
const FOR_ONE_VALUE: usize = 16;

/// The scenario without what only concerns generators. A [`Source`] is made for this one.
pub(crate) fn prepare(scenario: &Scenario) -> Result<Scenario> {
    // The generator only keeps the program's place. Under sequential seeding, the reference could
    // draw the very numbers that the program draws.
    let settings =
        [("run.generators", "philox4x32"), ("run.metrics", "flow"), ("run.seeding", "independent")];
    if (0..scenario.points()).any(|point| scenario.point(point).state_words.is_some()) {
        return Err(Problem::AuditOfStateWords.into());
    }
    let mut prepared = scenario.clone();
    for (key, value) in settings {
        prepared = prepared.set(key, value)?;
    }
    // A program gives only its flow.
    if !scenario.histograms.is_empty() {
        prepared = prepared.set("run.histograms", "[]")?;
    }
    if scenario.series.is_some() {
        prepared = prepared.set("run.series", "0")?;
    }
    if (0..prepared.points()).any(|point| prepared.point(point).applies_to.is_some()) {
        let purposes: Vec<&str> = Purpose::NAMED.iter().map(|(name, _)| *name).collect();
        prepared = prepared.set("run.applies_to", &format!("{purposes:?}"))?;
    }
    prepared.seed_was_picked = scenario.seed_was_picked;
    Ok(prepared)
}

/// The plan for a prepared scenario, to be run with [`Batch::run_with`](super::Batch::run_with).
pub(crate) fn plan(scenario: &Scenario, source: &dyn Source) -> Result<Plan> {
    let mut program = source.program();
    let mut scenario = scenario.clone();
    if scenario.replications == 1 {
        scenario.replications = FOR_ONE_VALUE;
        if !program.arguments.is_empty() {
            program.arguments.splice(0..0, ["--set".into(), "run.replications=1".into()]);
        }
    }
    scenario.replications = scenario.replications.max(program.runs.most());
    Ok(Plan::new(&scenario, true)?.with_program(program))
}
