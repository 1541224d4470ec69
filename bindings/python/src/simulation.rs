//! One run that Python holds.

use crate::{
    array::{Array, array},
    error::exception,
    scenario::Scenario,
    shared::Shared,
    work::{self, Job, Options},
};
use nasch::{Cell, Progress, Snapshot, Vehicle};
use pyo3::{
    exceptions::{PyKeyError, PyMemoryError},
    prelude::*,
};
use std::{collections::BTreeMap, time::Instant};

/// Up to so many cells times steps are over in milliseconds, and not worth a thread.
const BRIEF_WORK: u64 = 1 << 20;
/// What a step costs on a road without cells, in cells.
const STEP_OVERHEAD: u64 = 100;
/// Steps are taken in legs of about this length, between which they can be stopped.
const LEG_SECONDS: f64 = 0.05;
const MOST_GROWTH: f64 = 4.0;
/// Stands for an empty cell, and for the gap of a vehicle with nobody ahead.
const NOTHING: i16 = -1;

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Simulation {
    simulation: Shared<nasch::Simulation>,
    /// So many steps are taken on the caller's thread.
    brief_steps: u64,
    options: Options,
    #[pyo3(get)]
    cells: u32,
    #[pyo3(get)]
    lanes: usize,
}

impl Simulation {
    /// A generator in Python never runs on the caller's thread, where Ctrl-C would break into it in the
    /// middle of a step.
    fn started(
        py: Python,
        calls_python: bool,
        options: Options,
        start: impl FnOnce() -> Result<nasch::Simulation, nasch::Error> + Send + 'static,
    ) -> PyResult<Self> {
        let simulation = work::run(py, &options, |_| start())?;
        let nasch::Layout { cells, lanes, .. } = simulation.layout();
        let work_a_step = u64::from(cells) * lanes as u64 + STEP_OVERHEAD;
        let brief_steps = if calls_python { 0 } else { BRIEF_WORK / work_a_step };
        Ok(Self { simulation: Shared::new(simulation), brief_steps, options, cells, lanes })
    }

    fn vehicles(&self, py: Python) -> PyResult<Vec<Vehicle>> {
        let mut simulation = self.simulation.lock(py)?;
        // After a failure the vehicles have moved by numbers that nobody drew.
        simulation.step(0).map_err(exception)?;
        Ok(simulation.vehicles())
    }

    /// Does work that takes so many steps, on whichever thread suits its length.
    fn drive<T: Send + 'static>(
        &self,
        py: Python,
        steps: u64,
        work: impl FnOnce(&mut nasch::Simulation, &dyn Progress) -> Result<T, nasch::Error> + Send + 'static,
    ) -> PyResult<T> {
        if steps <= self.brief_steps {
            return work(&mut *self.simulation.lock(py)?, &()).map_err(exception);
        }
        self.simulation.run(py, &self.options, move |simulation, job: &Job| {
            job.begin(steps);
            work(simulation, job)
        })
    }
}

fn step_in_legs(
    simulation: &mut nasch::Simulation,
    steps: u64,
    first_leg: u64,
    progress: &dyn Progress,
) -> Result<(), nasch::Error> {
    let mut left = steps;
    let mut leg = first_leg.max(1);
    while left > leg {
        let begun = Instant::now();
        simulation.step(leg)?;
        progress.advance(leg);
        if progress.is_stopped() {
            return Ok(());
        }
        left -= leg;
        let growth = (LEG_SECONDS / begun.elapsed().as_secs_f64()).min(MOST_GROWTH);
        leg = ((leg as f64 * growth) as u64).max(1);
    }
    simulation.step(left)
}

#[pymethods]
impl Simulation {
    /// `run` has the indices of the generator, the sweep point and the replication.
    #[new]
    fn new(
        py: Python,
        scenario: &Scenario,
        run: (usize, usize, usize),
        calls_python: bool,
        options: Options,
    ) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        let (generator, point, replication) = run;
        Self::started(py, calls_python, options, move || {
            nasch::Simulation::of_run(&scenario, generator, point, replication)
        })
    }

    #[staticmethod]
    fn restore(
        py: Python,
        scenario: &Scenario,
        snapshot: &[u8],
        calls_python: bool,
        options: Options,
    ) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        let snapshot = snapshot.to_vec();
        Self::started(py, calls_python, options, move || {
            nasch::Simulation::restore(&scenario, &Snapshot::from_bytes(&snapshot)?)
        })
    }

    fn snapshot(&self, py: Python) -> PyResult<Vec<u8>> {
        self.simulation.run(py, &self.options, |simulation, _| Ok(simulation.snapshot()?.to_bytes()))
    }

    fn step(&self, py: Python, steps: u64) -> PyResult<()> {
        let first_leg = self.brief_steps;
        self.drive(py, steps, move |simulation, progress| {
            step_in_legs(simulation, steps, first_leg, progress)
        })
    }

    /// After each step, the cells from `start` to before `stop` of one lane or of all, as 16-bit integers.
    fn space_time<'py>(
        &self,
        py: Python<'py>,
        steps: u64,
        lane: Option<usize>,
        window: (u32, u32),
        bodies: bool,
    ) -> PyResult<Array<'py>> {
        let (start, stop) = window;
        let lanes = lane.map_or(0..self.lanes, |lane| lane..lane + 1);
        let count = u128::from(steps) * lanes.len() as u128 * u128::from(stop - start);
        let mut speeds: Vec<i16> = Vec::new();
        speeds.try_reserve_exact(count.try_into().unwrap_or(usize::MAX)).map_err(|_| {
            PyMemoryError::new_err(format!("no room for {count} cells; ask for fewer steps or cells"))
        })?;
        let shown = move |cell: &Cell| match *cell {
            Cell::Front(speed) => speed.into(),
            Cell::Body(speed) if bodies => speed.into(),
            _ => NOTHING,
        };
        let speeds = self.drive(py, steps, move |simulation, progress| {
            for _ in (0..steps).take_while(|_| !progress.is_stopped()) {
                simulation.step(1)?;
                for lane in &simulation.cells(start..stop)[lanes.clone()] {
                    speeds.extend(lane.iter().map(shown));
                }
                progress.advance(1);
            }
            Ok(speeds)
        })?;
        array(py, &speeds, |speed| speed.to_ne_bytes())
    }

    /// These columns of the vehicles, as 64-bit integers, but `p` as doubles.
    fn columns<'py>(&self, py: Python<'py>, names: Vec<String>) -> PyResult<Vec<Array<'py>>> {
        let vehicles = self.vehicles(py)?;
        let column = |name: &String| {
            let whole: fn(&Vehicle) -> i64 = match name.as_str() {
                "p" => return array(py, &vehicles, |vehicle| vehicle.p.to_ne_bytes()),
                "vehicle" => |vehicle| vehicle.number as i64,
                "type" => |vehicle| vehicle.type_index.into(),
                "lane" => |vehicle| vehicle.lane.into(),
                "position" => |vehicle| vehicle.position.into(),
                "speed" => |vehicle| vehicle.speed.into(),
                "gap" => |vehicle| vehicle.gap.map_or(NOTHING.into(), i64::from),
                "length" => |vehicle| vehicle.length.into(),
                "vmax" => |vehicle| vehicle.vmax.into(),
                _ => return Err(PyKeyError::new_err(name.clone())),
            };
            array(py, &vehicles, |vehicle| whole(vehicle).to_ne_bytes())
        };
        names.iter().map(column).collect()
    }

    fn halt(&self, py: Python, vehicle: u64) -> PyResult<()> {
        self.simulation.run(py, &self.options, move |simulation, _| simulation.halt(vehicle))
    }

    fn metrics(&self, py: Python) -> PyResult<Vec<(String, Option<f64>)>> {
        Ok(self.simulation.lock(py)?.metrics().collect())
    }

    fn histogram(&self, py: Python, name: &str) -> PyResult<Option<BTreeMap<u32, u64>>> {
        Ok(self.simulation.lock(py)?.histogram(name))
    }

    fn steps_taken(&self, py: Python) -> PyResult<u64> {
        Ok(self.simulation.lock(py)?.steps_taken())
    }

    fn steps_left(&self, py: Python) -> PyResult<u64> {
        Ok(self.simulation.lock(py)?.steps_left())
    }
}
