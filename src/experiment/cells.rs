//! A simulation's road as it looks, cell by cell.

use super::Simulation;
use std::ops::{Range, RangeInclusive};

/// What one cell shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// Plain road.
    Empty,
    /// Road with a speed limit or a `p` of its own.
    Zone,
    /// Road where vehicles join from an on-ramp, or leave by an off-ramp.
    Ramp,
    /// Road that nobody may enter.
    Closed,
    /// A signal that is green in the next step.
    Green,
    /// A signal that is red in the next step.
    Red,
    /// The front of a vehicle with this speed.
    Front(u8),
    /// Any other part of a vehicle with this speed.
    Body(u8),
}

/// What it takes to draw a simulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// In each lane.
    pub cells: u32,
    /// Lane 0 is the right one.
    pub lanes: usize,
    /// Whether the last cell leads to the first.
    pub is_ring: bool,
    /// The highest `vmax` that is at all likely.
    pub top_speed: u8,
    /// The steps before the first that is measured.
    pub warmup: u64,
}

impl Simulation {
    /// The size of its road.
    pub fn layout(&self) -> Layout {
        let point = self.point();
        let road = &point.model.road;
        let top_speed = point.model.fleet.top_speed();
        Layout {
            cells: road.cells,
            lanes: road.lanes,
            is_ring: road.is_ring,
            top_speed,
            warmup: point.warmup,
        }
    }

    /// For each lane, the cells of a window, as far as that is on the road.
    ///
    /// ```
    /// use nasch::Cell::{Body, Empty, Front};
    ///
    /// let scenario = "road.cells = 4\ntraffic = { positions = [0], length = 2, start_speed = 1 }".parse()?;
    /// assert_eq!(nasch::Simulation::new(&scenario)?.cells(0..9), [[Front(1), Empty, Empty, Body(1)]]);
    /// # Ok::<(), nasch::Error>(())
    /// ```
    pub fn cells(&self, window: Range<u32>) -> Vec<Vec<Cell>> {
        let road = &self.point().model.road;
        let window = self.on_the_road(window);
        let mut lanes = self.empty_road(window.clone());
        self.traffic().visit(|vehicle| {
            let lane = &mut lanes[usize::from(vehicle.lane)];
            let behind = u32::from(vehicle.length) - 1;
            let body = Cell::Body(vehicle.speed);
            if behind > 0 {
                paint(lane, &window, vehicle.position.saturating_sub(behind)..=vehicle.position, body);
            }
            if road.is_ring && behind > vehicle.position {
                paint(lane, &window, road.cells - (behind - vehicle.position)..=road.cells - 1, body);
            }
            if window.contains(&vehicle.position) {
                lane[(vehicle.position - window.start) as usize] = Cell::Front(vehicle.speed);
            }
        });
        lanes
    }

    /// As [`Self::cells`], without the vehicles.
    pub(crate) fn empty_road(&self, window: Range<u32>) -> Vec<Vec<Cell>> {
        let road = &self.point().model.road;
        let window = self.on_the_road(window);
        let mut lanes = vec![vec![Cell::Empty; window.len()]; road.lanes];
        for (index, lane) in lanes.iter_mut().enumerate() {
            let mut paint = |cells: RangeInclusive<u32>, cell: Cell| paint(lane, &window, cells, cell);
            for zone in road.zones.iter().filter(|zone| zone.vmax.is_some() || zone.p.is_some()) {
                paint(zone.from..=zone.to, Cell::Zone);
            }
            if index == 0 {
                road.on_ramps.iter().for_each(|ramp| paint(ramp.from..=ramp.to, Cell::Ramp));
                road.off_ramps.iter().for_each(|ramp| paint(ramp.at..=ramp.at, Cell::Ramp));
            }
            road.closures(index).for_each(|zone| paint(zone.from..=zone.to, Cell::Closed));
            for signal in &road.signals {
                let light = if signal.is_red(self.steps_taken()) { Cell::Red } else { Cell::Green };
                paint(signal.at..=signal.at, light);
            }
        }
        lanes
    }

    fn on_the_road(&self, window: Range<u32>) -> Range<u32> {
        let end = window.end.min(self.point().model.road.cells);
        window.start.min(end)..end
    }
}

/// `lane` holds the cells of the window.
fn paint(lane: &mut [Cell], window: &Range<u32>, cells: RangeInclusive<u32>, cell: Cell) {
    let index = |at: u32| (at.clamp(window.start, window.end) - window.start) as usize;
    lane[index(*cells.start())..index(cells.end() + 1)].fill(cell);
}
