//! Runs that the page watches.

use crate::{
    limits,
    refusal::Result,
    shown::{Shown, at_point},
};
use nasch::{Cell, Simulation};
use wasm_bindgen::prelude::wasm_bindgen;

/// The most steps of warm-up, and then of measuring, for one point of the fundamental diagram's curve.
const CURVE_STEPS: u64 = 2000;

/// The first replication of one generator at one sweep point.
#[wasm_bindgen]
pub struct Live(Simulation);

#[wasm_bindgen]
impl Live {
    /// It starts before the warm-up.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, point: usize, generator: usize) -> Result<Self> {
        Ok(Self(Simulation::of_run(&limits::read(text)?, generator, point, 0)?))
    }

    /// Takes so many steps.
    pub fn step(&mut self, steps: u32) -> Result<()> {
        Ok(self.0.step(steps.into())?)
    }

    /// The mean over the measured steps so far.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.0.metric(name)
    }

    /// A stretch of the road, lane after lane, in the codes of `page/pictures/cells.ts`.
    pub fn cells(&self, start: u32, length: u32) -> Vec<u16> {
        self.0.cells(start..start.saturating_add(length)).into_iter().flatten().map(code).collect()
    }

    /// Halts the vehicle nearest to a cell, in that lane if it has any. Gives its lane and its cell, or nothing
    /// on an empty road.
    pub fn brake(&mut self, lane: u8, cell: u32) -> Result<Vec<u32>> {
        let vehicles = self.0.vehicles();
        let nearest =
            vehicles.iter().min_by_key(|vehicle| (vehicle.lane != lane, vehicle.position.abs_diff(cell)));
        let Some(vehicle) = nearest else { return Ok(Vec::new()) };
        self.0.halt(vehicle.number)?;
        Ok(vec![vehicle.lane.into(), vehicle.position])
    }
}

fn code(cell: Cell) -> u16 {
    let (kind, speed) = match cell {
        Cell::Zone => (1, 0),
        Cell::Ramp => (2, 0),
        Cell::Closed => (3, 0),
        Cell::Green => (4, 0),
        Cell::Red => (5, 0),
        Cell::Front(speed) => (6, speed),
        Cell::Body(speed) => (7, speed),
        _ => (0, 0),
    };
    u16::from_be_bytes([kind, speed])
}

/// The density that a generator's short run has when asked for this one, and its flow.
#[wasm_bindgen(js_name = flowAt)]
pub fn flow_at(text: &str, point: usize, generator: usize, density: f64) -> Result<Vec<f64>> {
    let scenario = at_point(&limits::read(text)?, point)?.set("traffic.density", &density.to_string())?;
    let shown = Shown::new(&scenario)?;
    let warmup = shown.layout.warmup.min(CURVE_STEPS);
    let steps = (shown.steps - shown.layout.warmup).min(CURVE_STEPS);
    let mut simulation =
        Simulation::of_run(&scenario.set("run.warmup", &warmup.to_string())?, generator, 0, 0)?;
    simulation.step(warmup + steps)?;
    Ok(["density", "flow"].iter().filter_map(|name| simulation.metric(name)).collect())
}
