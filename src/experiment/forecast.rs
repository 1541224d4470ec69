//! What a plan will cost on this machine.

use super::{Plan, RunId, outcome::Outcome};
use crate::{parallel, scenario::Point, traffic::Start};
use std::{sync::Arc, time::Instant};

/// A pilot run is cut down to about this many vehicles, draws for cells in a step, and nanoseconds.
const PILOT_VEHICLES: usize = 200_000;
const PILOT_CELL_DRAWS: u64 = 100_000;
const PILOT_COST: f64 = 1e7;
/// The program's resident code and buffers, measured on a study of next to nothing.
const PROGRAM_BYTES: u64 = 9 << 20;
/// What a value in one of the scenario's lists takes while the file is read, and afterwards.
const READING_BYTES_A_VALUE: u64 = 320;
const KEPT_BYTES_A_VALUE: u64 = 100;

pub(crate) struct Forecast {
    pub runs: usize,
    pub updates: f64,
    pub bytes: u64,
    pub seconds: f64,
}

impl Forecast {
    /// Without the reference, and with it. Each generator is timed on a short piece of the
    /// costliest point.
    pub fn of(plan: &Plan) -> [Self; 2] {
        let plan = &Arc::new(plan.clone());
        let scenario = &plan.scenario;
        let costs = plan.costs();
        let costliest = (0..costs.len()).max_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        let pilot = shortened(scenario.point(costliest));
        let paces: Vec<f64> = (0..=plan.reference())
            .map(|generator| pace(plan, &pilot, RunId { generator, point: costliest, replication: 0 }))
            .collect();
        let replications = scenario.replications as f64;
        let updates: f64 = (0..costs.len()).map(|point| scenario.point(point).updates()).sum();
        [plan.reference(), plan.reference() + 1].map(|generators| {
            let runs = generators * costs.len() * scenario.replications;
            let at_once = parallel::threads().min(runs).min(plan.most_at_once);
            Self {
                runs,
                updates: updates * replications * generators as f64,
                bytes: Self::bytes(plan, generators > plan.reference(), at_once),
                seconds: costs.iter().sum::<f64>() * replications * paces[..generators].iter().sum::<f64>()
                    / 1e9
                    / at_once as f64,
            }
        })
    }

    /// The peak of memory with so many runs at once, if none is saved.
    pub fn bytes(plan: &Plan, compares: bool, at_once: usize) -> u64 {
        let listed = plan.scenario.listed_values();
        let running = listed * KEPT_BYTES_A_VALUE
            + plan.result_bytes(compares)
            + Plan::running_bytes(&plan.scenario) * at_once as u64;
        PROGRAM_BYTES + running.max(listed * READING_BYTES_A_VALUE)
    }
}

fn shortened(mut point: Point) -> Point {
    let for_cells = point.model.cell_draws().div_ceil(PILOT_CELL_DRAWS) as usize;
    let factor = point.model.fleet.vehicles.div_ceil(PILOT_VEHICLES).max(for_cells);
    let model = Arc::make_mut(&mut point.model);
    if factor > 1 {
        if matches!(model.fleet.start, Start::Explicit(_)) {
            model.fleet.start = Start::Even;
        }
        model.road.cells = model.road.cells.div_ceil(factor as u32);
        model.fleet.vehicles /= factor;
        (model.road.zones, model.road.signals, model.detectors) = Default::default();
        (model.road.on_ramps, model.road.off_ramps) = Default::default();
        model.arrivals.iter_mut().for_each(|arrivals| arrivals.at = 0);
    }
    point.steps = point.total_steps();
    point.warmup = 0;
    while point.cost() > PILOT_COST && point.steps > 64 {
        point.steps /= 2;
    }
    point
}

/// Real time over estimated time; 1 where the pilot cannot run.
fn pace(plan: &Arc<Plan>, pilot: &Point, id: RunId) -> f64 {
    let start = Instant::now();
    Outcome::of(plan, pilot, id, 1, &mut ()).map_or(1.0, |_| start.elapsed().as_nanos() as f64 / pilot.cost())
}
