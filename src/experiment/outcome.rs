//! One run, from its streams to its numbers.

use super::{
    Plan, RunId, Simulation,
    attendant::{self, Attendant},
    printed::Printed,
};
use crate::{
    error::{Error, Problem, Result},
    rng::{Cycle, Period, Stream},
    scenario::{Point, Scenario},
    traffic::{Histogram, PARTS, Quantity, Report},
};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// One for each column; NaN where it is undefined.
    pub(super) values: Box<[f64]>,
    /// From the run's own generator.
    pub draws: u64,
    pub(super) cycle_use: CycleUse,
    /// The flow and the density in each part of the measured steps.
    pub(super) parts: [[f32; PARTS]; 2],
    pub(super) arrived: u64,
    pub(super) queued: u64,
    /// For a flow from outside, the power of ten of its last printed digit.
    pub(super) last_place: Option<i16>,
    pub histograms: Box<[Histogram]>,
}

/// How far the run's most worn stream got round its cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct CycleUse {
    pub draws: u64,
    pub tail: u64,
    /// 0 if it is unknown or beyond 2^64.
    pub period: u64,
    /// Whether a redraw gave up.
    pub stuck: bool,
}

impl CycleUse {
    fn of(stream: Stream) -> Self {
        let cycle_use = Self { draws: stream.draws() as u64, stuck: stream.is_stuck(), ..Self::default() };
        match stream.into_cycle() {
            Some(Cycle { tail, period: Period::Exactly(period) }) => {
                Self { tail, period: period.try_into().unwrap_or(0), ..cycle_use }
            }
            _ => cycle_use,
        }
    }

    /// Draws as a share of the numbers that the stream has.
    pub fn laps(self) -> f64 {
        if self.period == 0 { 0.0 } else { self.draws as f64 / (self.period as f64 + self.tail as f64) }
    }

    pub fn is_exhausted(self) -> bool {
        self.stuck || (self.period > 0 && self.draws > self.period.saturating_add(self.tail))
    }
}

impl Outcome {
    pub fn value(&self, column: usize) -> Option<f64> {
        Some(self.values[column]).filter(|value| !value.is_nan())
    }

    pub fn histogram(&self, quantity: Quantity) -> Option<&Histogram> {
        self.histograms.iter().find(|histogram| histogram.quantity == quantity)
    }

    /// A run from outside, of which only the flow is known.
    pub(super) fn of_flow(flow: Printed, columns: usize) -> Self {
        let mut values = vec![f64::NAN; columns];
        values[Scenario::FLOW] = flow.value;
        Self { values: values.into(), last_place: Some(flow.last_place), ..Self::default() }
    }

    pub(super) fn printed_flow(&self) -> Option<Printed> {
        Some(Printed { value: self.value(Scenario::FLOW)?, last_place: self.last_place? })
    }

    /// # Errors
    /// If a file ran out of numbers, the rule made an illegal move, or the attendant ended the run.
    pub(super) fn of(
        plan: &Arc<Plan>,
        point: &Point,
        id: RunId,
        threads: usize,
        attendant: &mut dyn Attendant,
    ) -> Result<Self> {
        let columns = &plan.scenario.columns;
        let mut outcome = Self { values: vec![f64::NAN; columns.len()].into(), ..Self::default() };
        let start = || Simulation::start(plan.clone(), point.clone(), id, threads);
        let streams = match attendant.resume(threads)?.map_or_else(start, Ok) {
            Ok(mut simulation) => {
                attendant::run_to_end(&mut simulation, attendant)?;
                let mut traffic = simulation.into_traffic();
                for (value, column) in outcome.values.iter_mut().zip(columns) {
                    *value = traffic.value(column).unwrap_or(f64::NAN);
                }
                outcome.parts = traffic.parts();
                outcome.arrived = traffic.counts().arrived;
                outcome.queued = traffic.counts().queued;
                outcome.histograms = traffic.histograms();
                traffic.end_interval(columns, &mut |report| attendant.report(report));
                traffic.finish(&mut |reading| attendant.report(Report::Reading(reading)))
            }
            // Vehicles that do not fit leave the metrics empty.
            Err(streams) => streams,
        };
        for (purpose, stream) in streams.into_inner() {
            let owner = plan.owner(point, id, purpose);
            check_supply(plan, id, owner, &stream)?;
            if owner == id.generator {
                outcome.draws += stream.draws() as u64;
                let cycle_use = CycleUse::of(stream);
                if (cycle_use.stuck, cycle_use.laps()) > (outcome.cycle_use.stuck, outcome.cycle_use.laps()) {
                    outcome.cycle_use = cycle_use;
                }
            }
        }
        Ok(outcome)
    }
}

fn check_supply(plan: &Plan, id: RunId, owner: usize, stream: &Stream) -> Result<()> {
    if stream.real_draws() < stream.draws() {
        stream.generator().check_files()?;
    }
    let Some((_, length)) = plan.allotment(owner, id) else { return stream.check() };
    plan.check_stretch(owner, id, stream.draws())?;
    let needed = plan.numbers_needed(owner);
    stream.check().map_err(|error| {
        Error::from(Problem::RanOutInStudy { by_one_run: error.detail().into(), needed, stretch: length })
    })
}
