//! What a metric declares.

use crate::traffic::{
    model::Model,
    queue::Queues,
    tally::{Counts, Tally},
};
use std::fmt;

#[derive(Clone, Copy)]
pub(crate) struct Metric {
    pub name: &'static str,
    /// In words, with any unit in brackets after them.
    pub title: &'static str,
    pub needs: Option<Need>,
    /// Whether it is written even if it is not asked for.
    pub is_always_measured: bool,
    /// Whether it is left out unless it is asked for.
    pub is_on_request: bool,
    pub is_also_by_type: bool,
    pub is_also_by_on_ramp: bool,
    pub is_also_by_off_ramp: bool,
    /// Whether it has so many values that ties among a sound generator's runs are rare.
    pub is_fine_grained: bool,
    /// Whether it needs more from a step than the sum of the speeds.
    pub(in crate::traffic) needs_detail: bool,
    /// Whether it is the same in every run of a model after such a warm-up, whatever is drawn.
    pub(in crate::traffic) is_fixed: fn(&Model, u64) -> bool,
    /// `None` where it is undefined.
    pub(super) value: fn(&Totals) -> Option<f64>,
}

/// What a road must have for a metric to mean anything.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    /// To follow "it needs".
    pub what: &'static str,
    pub(super) is_met: fn(&Model) -> bool,
}

/// What a metric is worked out from.
pub(super) struct Totals<'a> {
    /// Of the whole road, or of one part.
    pub tally: &'a Tally,
    pub counts: Counts,
    pub steps: u64,
    /// Cells times lanes.
    pub area: u64,
}

impl Totals<'_> {
    pub(super) fn per_cell_and_step(&self, total: f64) -> Option<f64> {
        (self.steps > 0).then(|| total / (self.steps as f64 * self.area as f64))
    }

    pub(super) fn per_vehicle_step(&self, total: f64) -> Option<f64> {
        ratio(total, self.tally.sums.vehicles)
    }
}

pub(super) fn ratio(above: f64, below: u64) -> Option<f64> {
    (below > 0).then(|| above / below as f64)
}

impl Metric {
    /// A metric of any road that claims nothing more.
    pub(super) const fn new(name: &'static str, value: fn(&Totals) -> Option<f64>) -> Self {
        Self {
            name,
            title: name,
            needs: None,
            is_always_measured: false,
            is_on_request: false,
            is_also_by_type: false,
            is_also_by_on_ramp: false,
            is_also_by_off_ramp: false,
            is_fine_grained: false,
            needs_detail: false,
            is_fixed: |_, _| false,
            value,
        }
    }

    /// The title without its unit.
    pub fn noun(self) -> &'static str {
        self.title.split_once(" (").map_or(self.title, |(noun, _)| noun)
    }

    pub fn applies_to(self, model: &Model) -> bool {
        self.needs.is_none_or(|need| (need.is_met)(model))
    }
}

impl PartialEq for Metric {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// A share of the traffic that has metrics of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Type(String),
    OnRamp(usize),
    OffRamp(usize),
}

/// A metric of the whole road, or of one part.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub part: Option<Part>,
    pub metric: Metric,
}

impl Column {
    pub const fn of(metric: Metric) -> Self {
        Self { part: None, metric }
    }

    /// `mean_speed`, `mean_speed.truck` or `entered.on_ramp_0`.
    pub fn name(&self) -> String {
        let metric = self.metric.name;
        match &self.part {
            Some(Part::Type(name)) => format!("{metric}.{name}"),
            Some(Part::OnRamp(index)) => format!("{metric}.on_ramp_{index}"),
            Some(Part::OffRamp(index)) => format!("{metric}.off_ramp_{index}"),
            None => metric.into(),
        }
    }

    pub fn part_in_words(&self) -> String {
        match &self.part {
            Some(Part::Type(name)) => format!("type “{name}”"),
            Some(Part::OnRamp(index)) => format!("on-ramp {index}"),
            Some(Part::OffRamp(index)) => format!("off-ramp {index}"),
            None => "all vehicles".into(),
        }
    }

    /// From the sums and the counts of the whole road. `None` where the value is undefined.
    pub(in crate::traffic) fn value(&self, model: &Model, tally: &Tally, queues: &Queues) -> Option<f64> {
        let road = Totals { tally, counts: queues.counts(), steps: tally.steps, area: model.road.area() };
        let own = match &self.part {
            Some(Part::Type(name)) => {
                let index = model.fleet.types.iter().position(|kind| kind.name.as_ref() == Some(name))?;
                Totals { tally: tally.by_type.get(index)?, ..road }
            }
            Some(Part::OnRamp(index)) => Totals {
                tally: tally.by_ramp.get(*index)?,
                counts: queues.on_ramps.get(*index)?.counts,
                ..road
            },
            Some(Part::OffRamp(index)) => Totals {
                counts: Counts { exited: *queues.off_ramps.get(*index)?, ..Counts::default() },
                ..road
            },
            None => road,
        };
        (self.metric.value)(&own).filter(|_| self.metric.applies_to(model))
    }
}
