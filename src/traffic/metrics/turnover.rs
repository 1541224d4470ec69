//! The metrics of vehicles that come and go.

use super::metric::{Metric, Need, ratio};
use crate::traffic::model::Model;

const TURNOVER: Option<Need> =
    Some(Need { what: "[arrivals] or an open road, or a ramp", is_met: Model::has_turnover });

fn has_no_queue(model: &Model, _warmup: u64) -> bool {
    model.arrivals.as_ref().is_none_or(|arrivals| arrivals.drops_blocked) && model.road.on_ramps.is_empty()
}

impl Metric {
    pub const ARRIVED: Self = Self {
        title: "vehicles that arrived",
        needs: TURNOVER,
        is_also_by_on_ramp: true,
        is_fixed: |model, _| model.headways().all(|headway| headway.as_constant().is_some()),
        ..Self::new("arrived", |totals| Some(totals.counts.arrived as f64))
    };

    pub const ENTERED: Self = Self {
        title: "vehicles that entered",
        needs: TURNOVER,
        is_also_by_on_ramp: true,
        is_fixed: |model, _| !model.has_inflow(),
        ..Self::new("entered", |totals| Some(totals.counts.entered as f64))
    };

    pub const DROPPED: Self = Self {
        title: "vehicles turned away",
        needs: TURNOVER,
        is_fixed: |model, _| model.arrivals.as_ref().is_none_or(|arrivals| !arrivals.drops_blocked),
        ..Self::new("dropped", |totals| Some(totals.counts.dropped as f64))
    };

    pub const EXITED: Self = Self {
        title: "vehicles that left",
        needs: TURNOVER,
        is_also_by_off_ramp: true,
        ..Self::new("exited", |totals| Some(totals.counts.exited as f64))
    };

    pub const QUEUED: Self = Self {
        title: "vehicles queued at the end",
        needs: TURNOVER,
        is_also_by_on_ramp: true,
        is_fixed: has_no_queue,
        ..Self::new("queued", |totals| Some(totals.counts.queued as f64))
    };

    pub const MEAN_WAIT: Self = Self {
        title: "mean wait (steps)",
        needs: TURNOVER,
        is_also_by_on_ramp: true,
        is_fixed: has_no_queue,
        ..Self::new("mean_wait", |totals| ratio(totals.tally.waiting as f64, totals.tally.arrivals))
    };

    pub const TRAVEL_TIME: Self = Self {
        title: "travel time (steps)",
        needs: TURNOVER,
        is_also_by_type: true,
        ..Self::new("travel_time", |totals| ratio(totals.tally.trip_steps as f64, totals.tally.trips))
    };
}
