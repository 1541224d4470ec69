//! The metrics, from whole-number sums that do not depend on the order of adding.

use super::{Counts, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Metric {
    Density,
    Flow,
    MeanSpeed,
    SpeedSd,
    StoppedFraction,
    FlowSd,
    Jams,
    Arrived,
    Entered,
    Dropped,
    Exited,
    Queued,
    MeanWait,
    TravelTime,
    LaneChanges,
    RightLaneShare,
}

impl Metric {
    pub const NAMED: [(&str, Self); 16] = [
        ("density", Self::Density),
        ("flow", Self::Flow),
        ("mean_speed", Self::MeanSpeed),
        ("speed_sd", Self::SpeedSd),
        ("stopped_fraction", Self::StoppedFraction),
        ("flow_sd", Self::FlowSd),
        ("jams", Self::Jams),
        ("arrived", Self::Arrived),
        ("entered", Self::Entered),
        ("dropped", Self::Dropped),
        ("exited", Self::Exited),
        ("queued", Self::Queued),
        ("mean_wait", Self::MeanWait),
        ("travel_time", Self::TravelTime),
        ("lane_changes", Self::LaneChanges),
        ("right_lane_share", Self::RightLaneShare),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    pub fn applies_to(self, model: &Model) -> bool {
        match self {
            Self::LaneChanges | Self::RightLaneShare => model.road.lanes > 1,
            _ => self <= Self::Jams || model.has_turnover(),
        }
    }

    pub fn is_also_by_type(self) -> bool {
        matches!(
            self,
            Self::Density
                | Self::Flow
                | Self::MeanSpeed
                | Self::StoppedFraction
                | Self::TravelTime
                | Self::RightLaneShare
        )
    }

    /// Whether it needs more from a step than the sum of the speeds.
    pub(super) fn needs_detail(self) -> bool {
        matches!(self, Self::SpeedSd | Self::StoppedFraction | Self::FlowSd | Self::Jams)
    }
}

/// A metric of all vehicles, or of one type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column {
    pub of_type: Option<String>,
    pub metric: Metric,
}

impl Column {
    pub const fn of(metric: Metric) -> Self {
        Self { of_type: None, metric }
    }

    /// `mean_speed`, or `mean_speed.truck`.
    pub fn name(&self) -> String {
        self.of_type
            .as_ref()
            .map_or_else(|| self.metric.name().to_owned(), |name| format!("{}.{name}", self.metric.name()))
    }
}

/// What happened in one step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepSums {
    pub vehicles: u64,
    pub speeds: u64,
    /// Cells driven beyond the end of an open road.
    pub overshoot: u64,
    pub squares: u64,
    pub stopped: u64,
    /// Standing vehicles that touch a standing one ahead.
    pub links: u64,
}

impl StepSums {
    /// Rows of standing vehicles in one lane. A row that closes on itself has a link for each.
    #[inline(always)]
    pub fn jams(&self) -> u64 {
        (self.stopped - self.links).max(self.stopped.min(1))
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.vehicles += other.vehicles;
        self.speeds += other.speeds;
        self.overshoot += other.overshoot;
        self.squares += other.squares;
        self.stopped += other.stopped;
        self.links += other.links;
    }
}

/// Sums over the steps, for all vehicles or for one type.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub steps: u64,
    pub sums: StepSums,
    pub jams: u64,
    pub step_squares: u128,
    pub arrivals: u64,
    pub waiting: u128,
    pub trips: u64,
    pub trip_steps: u64,
    pub lane_changes: u64,
    pub in_right_lane: u64,
    pub by_type: Vec<Tally>,
}

impl Tally {
    pub fn new(model: &Model) -> Self {
        let types = if model.fleet.has_named_types() { model.fleet.types.len() } else { 0 };
        Self { by_type: vec![Self::default(); types], ..Self::default() }
    }

    #[inline(always)]
    pub fn add_step(&mut self, sums: &StepSums, jams: u64) {
        self.steps += 1;
        self.sums.add(sums);
        self.jams += jams;
        self.step_squares += u128::from(sums.speeds - sums.overshoot).pow(2);
    }

    pub fn moved(&self) -> u64 {
        self.sums.speeds - self.sums.overshoot
    }

    /// `None` where the value is undefined.
    pub fn value(&self, column: &Column, model: &Model, counts: Counts) -> Option<f64> {
        let own = match &column.of_type {
            Some(name) => self
                .by_type
                .get(model.fleet.types.iter().position(|kind| kind.name.as_ref() == Some(name))?)?,
            None => self,
        };
        let ratio = |above: f64, below: u64| (below > 0).then(|| above / below as f64);
        let deviation = |n: u64, sum: u64, squares: u128| {
            (u128::from(n).saturating_mul(squares).saturating_sub(u128::from(sum).pow(2)) as f64).sqrt()
        };
        let per_cell = |total: f64| Some(total / (self.steps as f64 * model.road.area() as f64));
        let StepSums { vehicles, speeds, squares, stopped, .. } = own.sums;
        match column.metric {
            metric if !metric.applies_to(model) => None,
            Metric::Density => per_cell(vehicles as f64),
            Metric::Flow => per_cell(own.moved() as f64),
            Metric::MeanSpeed => ratio(speeds as f64, vehicles),
            Metric::SpeedSd => ratio(deviation(vehicles, speeds, squares.into()), vehicles),
            Metric::StoppedFraction => ratio(stopped as f64, vehicles),
            Metric::FlowSd => per_cell(deviation(own.steps, own.moved(), own.step_squares)),
            Metric::Jams => ratio(own.jams as f64, own.steps),
            Metric::Arrived => Some(counts.arrived as f64),
            Metric::Entered => Some(counts.entered as f64),
            Metric::Dropped => Some(counts.dropped as f64),
            Metric::Exited => Some(counts.exited as f64),
            Metric::Queued => Some(counts.queued as f64),
            Metric::MeanWait => ratio(own.waiting as f64, own.arrivals),
            Metric::TravelTime => ratio(own.trip_steps as f64, own.trips),
            Metric::LaneChanges => ratio(own.lane_changes as f64, vehicles),
            Metric::RightLaneShare => ratio(own.in_right_lane as f64, vehicles),
        }
    }
}
