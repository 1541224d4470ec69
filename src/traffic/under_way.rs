//! One run under way: its kernel, its streams, and what has been measured so far.

use super::{
    general,
    kernel::{IllegalMove, Kernel, Machine, Recorder, RoadState},
    lineup::{Each, Lineup},
    metrics::Column,
    model::Model,
    observation::{Histogram, JamFront},
    queue::Queues,
    reading::Reading,
    series::{Interval, Milestone},
    streams::{Purpose, Streams},
    tally::{Counts, Tally},
    vehicle::Vehicle,
};
use crate::{
    error::{Problem, Result},
    rng::{Decisions, SavedStream},
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The measured steps are also summed in this many parts, which shows whether they still drift.
pub(crate) const PARTS: usize = 8;

/// When a run is measured, and how closely.
#[derive(Clone, Copy)]
pub(crate) struct Timetable {
    warmup: u64,
    steps: u64,
    detail: bool,
}

impl Timetable {
    pub fn new(warmup: u64, steps: u64, columns: &[Column]) -> Self {
        Self { warmup, steps, detail: columns.iter().any(|column| column.metric.needs_detail) }
    }

    /// The step at which so many parts are over.
    fn after_parts(self, parts: usize) -> u64 {
        self.warmup + (u128::from(self.steps) * parts as u128 / PARTS as u128) as u64
    }
}

/// What a run gives while it goes.
pub(crate) enum Report {
    Reading(Reading),
    Interval(Interval),
}

/// The sums at the end of a part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct PartEnd {
    moved: u64,
    vehicles: u64,
}

pub(crate) struct Traffic {
    model: Arc<Model>,
    timetable: Timetable,
    kernel: Box<dyn Kernel>,
    streams: Streams,
    step: u64,
    tally: Tally,
    part_ends: Vec<PartEnd>,
    /// Where the series' unfinished interval began. `None` until one has a step.
    interval_start: Option<Milestone>,
}

/// All that a [`Traffic`] needs to go on. It is the same whichever kernel got there, and in whatever pieces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedTraffic {
    road: RoadState,
    streams: Vec<SavedStream>,
    tally: Tally,
    part_ends: Vec<PartEnd>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    interval_start: Option<Milestone>,
}

impl SavedTraffic {
    /// With one vehicle standing, by its place in the order of their numbers.
    pub fn with_halted(mut self, place: usize) -> Self {
        let lineup = &mut self.road.lineup;
        let speeds = (0..lineup.len()).map(|index| if index == place { 0 } else { lineup.speed(index) });
        lineup.speed = Each::Own(speeds.collect());
        self
    }

    /// Whether a kernel can go on from it. A checksum does not show that, if someone has edited it.
    fn fits(&self, model: &Model, timetable: Timetable, streams: &Streams) -> bool {
        let parts = self.part_ends.len();
        let readings =
            self.road.readings.iter().map(|reading| [reading.detector as usize, reading.lane.into()]);
        let places = (0..model.detectors.len())
            .flat_map(|detector| (0..model.road.lanes).map(move |lane| [detector, lane]));
        self.road.lineup.fits(model)
            && self.road.queues.fit(model)
            && self.streams.len() == streams.count()
            && self.tally.by_type.len() == Tally::new(model).by_type.len()
            && self.tally.by_ramp.len() == model.road.on_ramps.len()
            && self.tally.counters.fit(model, self.road.step)
            && (parts == PARTS || (parts < PARTS && self.road.step <= timetable.after_parts(parts + 1)))
            && readings.eq(places)
    }
}

impl Traffic {
    /// Places the vehicles. Gives the streams back if the lengths that they drew do not fit.
    pub fn start(
        model: Arc<Model>,
        timetable: Timetable,
        mut streams: Streams,
        machine: Machine,
    ) -> Result<Self, Streams> {
        let Some(lineup) = Lineup::draw(&model, &mut streams) else { return Err(streams) };
        let jam_front = model.observations.jam_speed.then(|| JamFront::new(&lineup.front));
        let road = RoadState { step: 0, lineup, queues: Queues::new(&model), readings: Vec::new() };
        let mut traffic = Self::from_road(model, timetable, streams, machine, road);
        traffic.tally.jam_front = jam_front;
        Ok(traffic)
    }

    /// `saved` is of this model and timetable, and `streams` are as they were at its start.
    pub fn restore(
        model: Arc<Model>,
        timetable: Timetable,
        mut streams: Streams,
        machine: Machine,
        saved: SavedTraffic,
    ) -> Result<Self> {
        if !saved.fits(&model, timetable, &streams) {
            return Err(
                Problem::WrongSnapshot { cause: "its state is impossible on this road".into() }.into()
            );
        }
        streams.restore(&saved.streams)?;
        let traffic = Self::from_road(model, timetable, streams, machine, saved.road);
        Ok(Self {
            tally: saved.tally,
            part_ends: saved.part_ends,
            interval_start: saved.interval_start,
            ..traffic
        })
    }

    fn from_road(
        model: Arc<Model>,
        timetable: Timetable,
        mut streams: Streams,
        machine: Machine,
        road: RoadState,
    ) -> Self {
        let kind = if machine.plain_only { &general::GENERAL } else { model.kernel() };
        Self {
            step: road.step,
            kernel: (kind.start)(model.clone(), road, &mut streams, machine),
            tally: Tally::new(&model),
            part_ends: Vec::with_capacity(PARTS),
            interval_start: None,
            model,
            timetable,
            streams,
        }
    }

    /// # Errors
    /// If a stream's numbers cannot be repeated.
    pub fn save(&self) -> Result<SavedTraffic> {
        let streams = self.streams.save(self.unused_draws())?;
        let road = RoadState {
            step: self.step,
            lineup: Lineup::of(|show| self.kernel.visit(show)),
            queues: self.kernel.queues(),
            readings: self.kernel.readings().to_vec(),
        };
        // Only some kernels sum the squares where no metric asks for them.
        let mut tally = self.tally.clone();
        let mut interval_start = self.interval_start.clone();
        if !self.timetable.detail {
            tally.step_squares = 0;
            interval_start.iter_mut().for_each(|start| start.tally.step_squares = 0);
        }
        Ok(SavedTraffic { road, streams, tally, part_ends: self.part_ends.clone(), interval_start })
    }

    /// As [`Self::advance`], and also reports these columns for each interval of the series as it ends.
    pub fn advance_and_report(
        &mut self,
        steps: u64,
        columns: &[Column],
        report: &mut dyn FnMut(Report),
    ) -> Result<(), IllegalMove> {
        let Some(length) = self.model.observations.series else {
            return self.advance(steps, &mut |reading| report(Report::Reading(reading)));
        };
        let end = self.step.saturating_add(steps);
        while self.step < end {
            let to_next = match self.step.checked_sub(self.timetable.warmup) {
                Some(measured) => length - measured % length,
                None => self.timetable.warmup - self.step,
            };
            if self.interval_start.is_none() && self.step >= self.timetable.warmup {
                self.interval_start = Some(self.milestone());
            }
            let piece = to_next.min(end - self.step);
            self.advance(piece, &mut |reading| report(Report::Reading(reading)))?;
            if piece == to_next {
                self.end_interval(columns, report);
            }
        }
        Ok(())
    }

    /// Reports the series' unfinished interval, if it has begun.
    pub fn end_interval(&mut self, columns: &[Column], report: &mut dyn FnMut(Report)) {
        if let Some(start) = self.interval_start.take() {
            report(Report::Interval(start.until(&self.milestone(), &self.model, columns)));
        }
    }

    fn milestone(&self) -> Milestone {
        Milestone::new(&self.tally, self.kernel.queues())
    }

    /// Takes steps, and measures all that come after the warm-up. `readings` gets each detector's
    /// interval as it ends.
    pub fn advance(&mut self, steps: u64, readings: &mut dyn FnMut(Reading)) -> Result<(), IllegalMove> {
        self.advance_to(self.step.saturating_add(steps), readings)
            .inspect_err(|illegal| self.step = illegal.step)
    }

    fn advance_to(&mut self, end: u64, readings: &mut dyn FnMut(Reading)) -> Result<(), IllegalMove> {
        if self.step < self.timetable.warmup {
            let stop = end.min(self.timetable.warmup);
            let mut unmeasured = Tally { jam_front: self.tally.jam_front, ..Tally::default() };
            let recorder = Recorder { tally: &mut unmeasured, detail: false, readings: None };
            self.kernel.advance(stop - self.step, &mut self.streams, recorder)?;
            self.tally.jam_front = unmeasured.jam_front;
            self.step = stop;
        }
        while self.step < end {
            let parts = self.part_ends.len();
            let part_end = (parts < PARTS).then(|| self.timetable.after_parts(parts + 1));
            let stop = end.min(part_end.unwrap_or(end));
            let recorder =
                Recorder { tally: &mut self.tally, detail: self.timetable.detail, readings: Some(readings) };
            self.kernel.advance(stop - self.step, &mut self.streams, recorder)?;
            self.step = stop;
            if part_end == Some(stop) {
                self.part_ends
                    .push(PartEnd { moved: self.tally.moved(), vehicles: self.tally.sums.vehicles });
            }
        }
        Ok(())
    }

    /// The steps taken, warm-up included.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// Shows every vehicle, in no particular order.
    pub fn visit(&self, mut visit: impl FnMut(Vehicle)) {
        self.kernel.visit(&mut visit);
    }

    /// In order of their numbers.
    pub fn vehicles(&self) -> Vec<Vehicle> {
        let mut vehicles = Vec::new();
        self.visit(|vehicle| vehicles.push(vehicle));
        vehicles.sort_unstable_by_key(|vehicle| vehicle.number);
        vehicles
    }

    pub fn counts(&self) -> Counts {
        self.kernel.queues().counts()
    }

    /// Over the measured steps so far; `None` where it is undefined.
    pub fn value(&self, column: &Column) -> Option<f64> {
        column.value(&self.model, &self.tally, &self.kernel.queues())
    }

    /// Over the measured steps so far.
    pub fn histograms(&self) -> Box<[Histogram]> {
        self.tally.counters.histograms()
    }

    /// The flow and the density in each part of the measured steps that is over.
    pub fn parts(&self) -> [[f32; PARTS]; 2] {
        let mut parts = [[0.0; PARTS]; 2];
        let mut before = PartEnd::default();
        for (part, &after) in self.part_ends.iter().enumerate() {
            let steps = self.timetable.after_parts(part + 1) - self.timetable.after_parts(part);
            let cell_steps = steps.max(1) as f64 * self.model.road.area() as f64;
            parts[0][part] = ((after.moved - before.moved) as f64 / cell_steps) as f32;
            parts[1][part] = ((after.vehicles - before.vehicles) as f64 / cell_steps) as f32;
            before = after;
        }
        parts
    }

    /// # Errors
    /// If a file has run out of numbers, or a rule has been given stand-ins for them.
    pub fn check_streams(&self) -> Result<()> {
        self.streams.check(self.unused_draws())?;
        if self.model.rule.is_own && self.streams.is_stuck(Purpose::Braking) {
            return Err(
                Problem::EndlessRedraw { rule: self.model.rule.name().into(), step: self.step }.into()
            );
        }
        Ok(())
    }

    /// The draws that each stream has given, by the first purpose that it serves.
    pub fn drawn(&self) -> impl Iterator<Item = (Purpose, u128)> {
        self.streams.drawn(self.unused_draws())
    }

    /// Reports the detectors' unfinished intervals, and gives back the streams with their draws settled.
    pub fn finish(mut self, readings: &mut dyn FnMut(Reading)) -> Streams {
        self.kernel.readings().iter().copied().filter(|reading| reading.steps > 0).for_each(readings);
        let unused = self.unused_draws();
        self.streams.get(Purpose::Braking).give_back(unused);
        self.streams
    }

    fn unused_draws(&self) -> usize {
        self.kernel.decisions().map_or(0, Decisions::unused)
    }
}
