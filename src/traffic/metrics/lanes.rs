//! The metrics of a road with several lanes.

use super::metric::{Metric, Need};

const LANES: Option<Need> = Some(Need { what: "several lanes", is_met: |model| model.road.lanes > 1 });

impl Metric {
    pub const LANE_CHANGES: Self = Self {
        title: "lane changes (for each vehicle-step)",
        needs: LANES,
        is_fixed: |model, _| !model.changes_lanes(),
        ..Self::new("lane_changes", |totals| totals.per_vehicle_step(totals.tally.lane_changes as f64))
    };

    pub const RIGHT_LANE_SHARE: Self = Self {
        title: "share in the right lane",
        needs: LANES,
        is_also_by_type: true,
        is_fixed: |model, _| !model.changes_lanes() && !model.has_turnover(),
        ..Self::new("right_lane_share", |totals| totals.per_vehicle_step(totals.tally.in_right_lane as f64))
    };
}
