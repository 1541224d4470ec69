//! One run that a caller holds.

use super::{Plan, RunId, memory::has_room_for, snapshot::Snapshot};
use crate::{
    error::{Error, Problem, Result},
    scenario::{Point, Scenario},
    traffic::{Column, IllegalMove, Purpose, Report, SavedTraffic, Streams, Timetable, Traffic, Vehicle},
};
use std::{collections::BTreeMap, fmt, sync::Arc};

/// One run of a scenario, to step through, look at and save.
///
/// It starts before the warm-up. In whatever pieces it is stepped, it gives the numbers that
/// [`run`](crate::run) gives for the same generator, sweep point and replication.
///
/// ```
/// let scenario = "road.cells = 100\ntraffic = { vehicles = 10, p = 0 }\nrun.warmup = 50".parse()?;
/// let mut simulation = nasch::Simulation::new(&scenario)?;
/// simulation.step(50)?;
/// assert!(simulation.vehicles().iter().all(|vehicle| vehicle.speed == 5));
/// assert_eq!(simulation.metric("flow"), None);
/// simulation.step(1)?;
/// assert_eq!(simulation.metric("flow"), Some(0.5));
/// # Ok::<(), nasch::Error>(())
/// ```
pub struct Simulation {
    plan: Arc<Plan>,
    point: Point,
    id: RunId,
    traffic: Traffic,
    /// Set once a step has failed, after which the road may be half moved.
    failure: Option<Error>,
    /// A run that is only shown may read on in a file, into the numbers of the next run.
    keeps_to_stretch: bool,
}

fn timetable(plan: &Plan, point: &Point) -> Timetable {
    Timetable::new(point.warmup, point.steps, &plan.scenario.columns)
}

fn restored(plan: &Plan, point: &Point, id: RunId, threads: usize, saved: SavedTraffic) -> Result<Traffic> {
    let streams = plan.streams(point, id);
    Traffic::restore(point.model.clone(), timetable(plan, point), streams, plan.machine(threads), saved)
}

impl Simulation {
    /// The scenario's first run: its first generator, sweep point and replication.
    ///
    /// # Errors
    /// If the run does not fit in memory, a file runs out of numbers, or the lengths that were drawn do
    /// not fit on the road.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Self::of_run(scenario, 0, 0, 0)
    }

    /// Any run of one of the scenario's `run.generators`. Each index counts from 0, in the order of
    /// `runs.csv`.
    ///
    /// # Errors
    /// As [`Self::new`], and if the scenario has no such run.
    pub fn of_run(scenario: &Scenario, generator: usize, point: usize, replication: usize) -> Result<Self> {
        let id = RunId { generator, point, replication };
        let simulation = Self::of_plan(Arc::new(Plan::for_run(scenario, id)?), id)?;
        Ok(Self { keeps_to_stretch: true, ..simulation })
    }

    /// Goes on from a snapshot, with the numbers that the run would have had without it. The scenario
    /// supplies the generator and the rule, and must describe the same run.
    ///
    /// Our generators take up their saved state. A generator of your own is seeded again and
    /// draws everything up to there.
    ///
    /// # Errors
    /// If the snapshot is of another scenario, generator or revision of a rule.
    pub fn restore(scenario: &Scenario, snapshot: &Snapshot) -> Result<Self> {
        let id = snapshot.find_run(scenario)?;
        let plan = Arc::new(Plan::for_run(scenario, id)?);
        let point = scenario.point(id.point);
        let saved = snapshot.traffic_for(&plan, &point, id)?;
        Ok(Self { keeps_to_stretch: true, ..Self::resume(plan, point, id, 1, saved)? })
    }

    /// As [`Self::start`], from what was saved of this very run.
    pub(super) fn resume(
        plan: Arc<Plan>,
        point: Point,
        id: RunId,
        threads: usize,
        saved: SavedTraffic,
    ) -> Result<Self> {
        let traffic = restored(&plan, &point, id, threads, saved)?;
        Ok(Self { plan, point, id, traffic, failure: None, keeps_to_stretch: false })
    }

    /// As [`Self::of_run`] for the first generator, for a run that is only shown.
    #[cfg(feature = "cli")]
    pub(crate) fn to_show(scenario: &Scenario, point: usize, replication: usize) -> Result<Self> {
        Ok(Self { keeps_to_stretch: false, ..Self::of_run(scenario, 0, point, replication)? })
    }

    pub(crate) fn of_plan(plan: Arc<Plan>, id: RunId) -> Result<Self> {
        let point = plan.scenario.point(id.point);
        let simulation = Self::start(plan, point, id, 1).map_err(|_| Error::from(Problem::DoesNotFit))?;
        simulation.traffic.check_streams()?;
        Ok(simulation)
    }

    /// Gives back the streams if the lengths that were drawn do not fit.
    pub(super) fn start(plan: Arc<Plan>, point: Point, id: RunId, threads: usize) -> Result<Self, Streams> {
        let streams = plan.streams(&point, id);
        let traffic =
            Traffic::start(point.model.clone(), timetable(&plan, &point), streams, plan.machine(threads))?;
        Ok(Self { plan, point, id, traffic, failure: None, keeps_to_stretch: false })
    }

    /// Takes so many steps, on this thread. All that come after the warm-up are measured, also those
    /// beyond the scenario's `run.steps`.
    ///
    /// # Errors
    /// If its stretch of a file runs out, or a [`Rule`](crate::Rule) makes an illegal move. The run is then
    /// over: it has no metrics, and further steps and snapshots give the same error.
    pub fn step(&mut self, steps: u64) -> Result<()> {
        let reads_files =
            |purpose| self.plan.generator(self.plan.owner(&self.point, self.id, purpose)).reads_files();
        let can_run_out = self.point.model.rule.is_own || Purpose::of(&self.point.model).any(reads_files);
        // Where the numbers can end, so must the steps.
        let piece = if can_run_out { 1 } else { steps.max(1) };
        for _ in 0..steps / piece {
            self.advance(piece, &mut |_| {})?;
            self.check_numbers().inspect_err(|error| self.failure = Some(error.clone()))?;
        }
        self.check()
    }

    /// As [`Self::step`] with the readings and the series, but with no look at whether the numbers are real.
    pub(super) fn advance(&mut self, steps: u64, report: &mut dyn FnMut(Report)) -> Result<()> {
        self.check()?;
        // A rule's panic leaves this in place, for a caller who catches it.
        self.failure = self.point.model.rule.is_own.then(|| Problem::RulePanicked.into());
        let advanced = self.traffic.advance_and_report(steps, &self.plan.scenario.columns, report);
        self.failure = advanced.err().map(|illegal| self.explain(illegal));
        self.check()
    }

    fn explain(&self, IllegalMove { step, vehicle, speed, allowed }: IllegalMove) -> Error {
        let run = self.plan.describe(self.id);
        Problem::IllegalMove { rule: self.point.model.rule.name().into(), run, step, vehicle, speed, allowed }
            .into()
    }

    fn check_numbers(&self) -> Result<()> {
        self.traffic.check_streams()?;
        for (purpose, draws) in self.traffic.drawn().filter(|_| self.keeps_to_stretch) {
            self.plan.check_stretch(self.plan.owner(&self.point, self.id, purpose), self.id, draws)?;
        }
        Ok(())
    }

    /// A user's generator that has failed gives zeros, on which no run should go on for days.
    pub(super) fn check_own_numbers(&self) -> Result<()> {
        if self.plan.generator(self.id.generator).is_own() { self.traffic.check_streams() } else { Ok(()) }
    }

    fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// The steps taken so far, warm-up included.
    pub fn steps_taken(&self) -> u64 {
        self.traffic.step()
    }

    /// The steps that remain of the scenario's `run.warmup` and `run.steps`.
    pub fn steps_left(&self) -> u64 {
        self.point.total_steps().saturating_sub(self.steps_taken())
    }

    /// The vehicles on the road, in order of their numbers.
    pub fn vehicles(&self) -> Vec<Vehicle> {
        self.traffic.vehicles()
    }

    /// A metric over the measured steps so far, by its column name. `None` if it is undefined, as
    /// the flow is until the warm-up is over, or is not among the scenario's `run.metrics`.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.value(self.plan.scenario.columns.iter().find(|column| column.name() == name)?)
    }

    /// Every metric of the scenario, with its name, in the order of the columns of `runs.csv`.
    pub fn metrics(&self) -> impl Iterator<Item = (String, Option<f64>)> {
        self.plan.scenario.columns.iter().map(|column| (column.name(), self.value(column)))
    }

    /// A histogram over the measured steps so far, by its name in `run.histograms`: the count of each
    /// value that has occurred. `None` if it is not counted.
    pub fn histogram(&self, name: &str) -> Option<BTreeMap<u32, u64>> {
        let named = self.traffic.histograms().into_iter().find(|histogram| histogram.quantity.name() == name);
        named.filter(|_| self.failure.is_none()).map(|histogram| histogram.to_map())
    }

    fn value(&self, column: &Column) -> Option<f64> {
        self.traffic.value(column).filter(|_| self.failure.is_none())
    }

    /// The run as it stands, for [`Self::restore`].
    ///
    /// # Errors
    /// If its numbers cannot be repeated, as those of `os` and of a pipe cannot, or memory is too short.
    pub fn snapshot(&self) -> Result<Snapshot> {
        self.check()?;
        let mut vehicles: u64 = 0;
        self.traffic.visit(|_| vehicles += 1);
        // Its text may take twice as much again.
        let megabytes = (3 * vehicles * self.point.model.saving_bytes_a_vehicle()) >> 20;
        // Asking the system takes longer than a small snapshot.
        if megabytes > 16 && !has_room_for(megabytes << 20) {
            let cause = format!("a snapshot needs about {megabytes} MB, which is over the limit of memory");
            return Err(self.plan.scenario.too_large(cause, "use fewer vehicles"));
        }
        Snapshot::new(&self.plan, &self.point, self.id, self.traffic.save()?)
    }

    /// Brings a vehicle to a halt where it is, from which it drives on by the rule. From then on the
    /// run is no longer the scenario's own.
    ///
    /// # Errors
    /// If no vehicle has that number, or the run cannot be [saved](Self::snapshot).
    pub fn halt(&mut self, number: u64) -> Result<()> {
        self.check()?;
        let place = self.vehicles().iter().position(|vehicle| vehicle.number == number);
        let saved = self.traffic.save()?.with_halted(place.ok_or(Problem::NoSuchVehicle { number })?);
        self.traffic = restored(&self.plan, &self.point, self.id, 1, saved)?;
        Ok(())
    }

    pub(crate) fn point(&self) -> &Point {
        &self.point
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        &self.traffic
    }

    pub(super) fn into_traffic(self) -> Traffic {
        self.traffic
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("generator", &self.plan.label(self.id.generator))
            .field("replication", &self.id.replication)
            .field("steps_taken", &self.steps_taken())
            .finish_non_exhaustive()
    }
}
