//! The metrics that are measured only if `run.metrics` lists them, since they take the general kernel.

use super::metric::{Metric, Need, ratio};
use crate::traffic::model::{Model, Start, Update};

fn starts_from_a_jam(model: &Model) -> bool {
    let fleet = &model.fleet;
    matches!(fleet.start, Start::Jam)
        && fleet.start_speed.as_constant() == Some(0.0)
        && fleet.vehicles >= 2
        && model.road.lanes == 1
}

impl Metric {
    pub const JAM_SPEED: Self = Self {
        title: "speed of the jam's front (cells a step, upstream)",
        is_on_request: true,
        needs: Some(Need {
            what: "traffic.start = \"jam\", with at least 2 vehicles that stand, on one lane",
            is_met: starts_from_a_jam,
        }),
        ..Self::new("jam_speed", |totals| {
            let front = totals.tally.jam_front?;
            ratio(front.receded as f64, front.steps)
        })
    };

    pub const ENERGY_LOSS: Self = Self {
        title: "energy lost in braking (for each vehicle-step)",
        is_on_request: true,
        is_also_by_type: true,
        needs: Some(Need {
            what: "the parallel update, under which each vehicle changes its speed once a step",
            is_met: |model| model.update == Update::Parallel,
        }),
        ..Self::new("energy_loss", |totals| totals.per_vehicle_step(totals.tally.lost_squares as f64 / 2.0))
    };
}
