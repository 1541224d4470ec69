//! The metrics of every road: how many vehicles there are, and how they move.

use super::metric::{Metric, ratio};

/// n times the standard deviation of n whole numbers.
fn deviation(n: u64, sum: u64, squares: u128) -> f64 {
    (u128::from(n).saturating_mul(squares).saturating_sub(u128::from(sum).pow(2)) as f64).sqrt()
}

impl Metric {
    pub const DENSITY: Self = Self {
        title: "density (vehicles a cell)",
        is_always_measured: true,
        is_also_by_type: true,
        is_fixed: |model, _| !model.has_turnover(),
        ..Self::new("density", |totals| totals.per_cell_and_step(totals.tally.sums.vehicles as f64))
    };

    pub const FLOW: Self = Self {
        title: "flow (vehicles a step in each lane)",
        is_always_measured: true,
        is_also_by_type: true,
        is_fine_grained: true,
        is_fixed: |model, warmup| model.stands_still() || model.has_relaxed(warmup),
        ..Self::new("flow", |totals| totals.per_cell_and_step(totals.tally.moved() as f64))
    };

    pub const MEAN_SPEED: Self = Self {
        title: "mean speed (cells a step)",
        is_also_by_type: true,
        is_fine_grained: true,
        is_fixed: Self::FLOW.is_fixed,
        ..Self::new("mean_speed", |totals| totals.per_vehicle_step(totals.tally.sums.speeds as f64))
    };

    pub const SPEED_SD: Self = Self {
        title: "spread of speeds (cells a step)",
        needs_detail: true,
        is_fixed: |model, _| model.stands_still(),
        ..Self::new("speed_sd", |totals| {
            let sums = totals.tally.sums;
            totals.per_vehicle_step(deviation(sums.vehicles, sums.speeds, sums.squares.into()))
        })
    };

    pub const STOPPED_FRACTION: Self = Self {
        title: "share of vehicles that stand",
        is_also_by_type: true,
        needs_detail: true,
        is_fixed: |model, _| model.stands_still(),
        ..Self::new("stopped_fraction", |totals| totals.per_vehicle_step(totals.tally.sums.stopped as f64))
    };

    pub const FLOW_SD: Self = Self {
        title: "spread of the flow (vehicles a step)",
        needs_detail: true,
        is_fixed: |model, _| model.stands_still(),
        ..Self::new("flow_sd", |totals| {
            totals.per_cell_and_step(deviation(totals.steps, totals.tally.moved(), totals.tally.step_squares))
        })
    };

    pub const JAMS: Self = Self {
        title: "number of jams",
        needs_detail: true,
        ..Self::new("jams", |totals| ratio(totals.tally.jams as f64, totals.steps))
    };
}
