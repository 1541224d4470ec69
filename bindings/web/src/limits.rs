//! What is too large for a browser.

use crate::refusal::{Refusal, Result};
use nasch::{Scenario, Workload};

pub struct Limit {
    what: &'static str,
    most: f64,
}

const TEXT: Limit = Limit { what: "bytes of text", most: 100_000.0 };
/// The page lists them all.
const POINTS: Limit = Limit { what: "sweep points", most: 1000.0 };
const RUN_MEMORY: Limit = Limit { what: "MB of memory in one run", most: 128.0 };
const RESULT_MEMORY: Limit = Limit { what: "MB of results", most: 256.0 };
const UPDATES: Limit = Limit { what: "vehicle updates to compare", most: 1e12 };
/// A step may draw a number for each.
pub const CELLS: Limit = Limit { what: "cells", most: 2e7 };
/// Each picture visits them all.
pub const VEHICLES: Limit = Limit { what: "vehicles", most: 2e6 };

impl Limit {
    pub fn check(&self, found: f64) -> Result<()> {
        if found > self.most {
            Err(Refusal::TooLarge { what: self.what, found, most: self.most })
        } else {
            Ok(())
        }
    }
}

fn megabytes(bytes: u64) -> f64 {
    (bytes >> 20) as f64
}

/// Reads a scenario of which any one run fits.
pub fn read(text: &str) -> Result<Scenario> {
    TEXT.check(text.len() as f64)?;
    let scenario: Scenario = text.parse()?;
    check_runs(&scenario)?;
    Ok(scenario)
}

pub fn check_runs(scenario: &Scenario) -> Result<Workload> {
    POINTS.check(scenario.points() as f64)?;
    let workload = nasch::workload(scenario)?;
    RUN_MEMORY.check(megabytes(workload.run_bytes))?;
    Ok(workload)
}

pub fn check_comparison(scenario: &Scenario) -> Result<()> {
    let workload = check_runs(scenario)?;
    RESULT_MEMORY.check(megabytes(workload.result_bytes))?;
    UPDATES.check(updates(&workload))
}

/// Other work counts as slow updates, since a road of few vehicles may yet draw for every cell.
pub fn updates(workload: &Workload) -> f64 {
    const SLOW_UPDATES_A_SECOND: f64 = 1e8;
    workload.vehicle_updates.max(workload.seconds * SLOW_UPDATES_A_SECOND)
}
