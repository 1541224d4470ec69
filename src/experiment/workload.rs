//! The size of a study, before any of it is run.

use super::Plan;
use crate::{error::Result, scenario::Scenario};

/// About what [`compare`](crate::compare) would take. The figures are the same on every machine.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Workload {
    /// The runs, the reference's included.
    pub runs: usize,
    /// In all of them.
    pub vehicle_updates: f64,
    /// On one core with vector instructions and a fast generator. It may be off tenfold.
    pub seconds: f64,
    /// The memory of the largest run.
    pub run_bytes: u64,
    /// The memory of the results, without detector readings and series.
    pub result_bytes: u64,
}

/// Sizes up a scenario.
///
/// # Errors
/// If its seed does not suit its generators.
pub fn workload(scenario: &Scenario) -> Result<Workload> {
    let plan = Plan::unchecked(scenario, true)?;
    let runs_a_point = (plan.len() / scenario.points()) as f64;
    let updates: f64 = (0..scenario.points()).map(|point| scenario.point(point).updates()).sum();
    Ok(Workload {
        runs: plan.len(),
        vehicle_updates: runs_a_point * updates,
        seconds: runs_a_point * plan.costs().iter().sum::<f64>() / 1e9,
        run_bytes: Plan::running_bytes(scenario),
        result_bytes: plan.result_bytes(true),
    })
}
