//! The pixels of a space–time diagram: each vehicle's path as a line, in the colour of its speed.

use crate::{
    error::Result,
    experiment::{Cell, Simulation},
    report::plot::style::{self, GREEN, RAMP, RED, ZONE},
};
use plotters::style::{RGBColor, WHITE};
use std::ops::Range;

/// The road itself, whose colours come first in the palette.
pub(super) const GROUNDS: [(Cell, RGBColor, &str); 6] = [
    (Cell::Empty, WHITE, ""),
    (Cell::Zone, ZONE, "zone"),
    (Cell::Ramp, RAMP, "ramp"),
    (Cell::Closed, RGBColor(190, 190, 190), "closed"),
    (Cell::Red, RED, "red signal (thick)"),
    (Cell::Green, GREEN, "green signal (thin)"),
];
/// The rest of the palette is so many speeds, each in so many strengths.
const SPEEDS: usize = 31;
const STRENGTHS: usize = 4;
/// In pixels, for a signal that is red throughout a row.
const RED_WIDTH: f64 = 5.0;

/// One lane.
pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    /// Places in the [`palette`], row by row.
    pub pixels: Vec<u8>,
    /// What lies under each column of pixels.
    pub ground: Vec<Cell>,
}

/// What has passed through one pixel.
#[derive(Clone, Copy, Default)]
struct Passage {
    cover: f64,
    /// Weighted by the cover.
    speeds: f64,
}

pub(super) fn palette() -> Vec<RGBColor> {
    let traffic = (0..SPEEDS * STRENGTHS).map(|index| {
        let colour = style::sequential((index / STRENGTHS) as f64 / (SPEEDS - 1) as f64);
        style::tint(colour, (index % STRENGTHS + 1) as f64 / STRENGTHS as f64)
    });
    GROUNDS.iter().map(|(_, colour, _)| *colour).chain(traffic).collect()
}

pub(super) fn ground_index(cell: Cell) -> usize {
    GROUNDS.iter().position(|(own, ..)| *own == cell).unwrap_or(0)
}

impl Passage {
    /// Thin traffic is drawn stronger than its share of the pixel, so that it stays visible.
    fn colour(self, ground: Cell, top_speed: f64) -> u8 {
        let strength = (self.cover.min(1.0).sqrt() * STRENGTHS as f64).round() as usize;
        if strength == 0 {
            return ground_index(ground) as u8;
        }
        let speed = ((self.speeds / self.cover / top_speed).min(1.0) * (SPEEDS - 1) as f64).round() as usize;
        (GROUNDS.len() + speed * STRENGTHS + strength - 1) as u8
    }
}

impl Raster {
    fn new(road: &[Cell], width: usize, height: usize) -> Self {
        let under = |x: usize| {
            let first = x * road.len() / width;
            let cells = &road[first..((x + 1) * road.len() / width).max(first + 1)];
            let lasting = cells.iter().find(|cell| matches!(cell, Cell::Zone | Cell::Ramp | Cell::Closed));
            lasting.copied().unwrap_or(Cell::Empty)
        };
        Self {
            width,
            height,
            pixels: Vec::with_capacity(width * height),
            ground: (0..width).map(under).collect(),
        }
    }

    /// Into the last row. A row may span many steps, so the red is as thick as its share of them.
    fn add_signal(&mut self, x: usize, red_share: f64) {
        let lights = std::iter::repeat_n(Cell::Red, (RED_WIDTH * red_share).ceil() as usize)
            .chain((red_share < 1.0).then_some(Cell::Green));
        let start = self.pixels.len() - self.width + x;
        self.pixels[start..]
            .iter_mut()
            .zip(lights)
            .for_each(|(pixel, light)| *pixel = ground_index(light) as u8);
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        style::encode_png((self.width as u32, self.height as u32), &self.pixels, Some(&palette()))
    }
}

/// Adds a vehicle that covers `span` of a row, in pixels, for `time` of that row's duration.
fn pass(row: &mut [Passage], span: Range<f64>, speed: u8, time: f64) {
    let columns = span.start.max(0.0) as usize..(span.end.ceil().max(0.0) as usize).min(row.len());
    for x in columns {
        let cover = time * (span.end.min(x as f64 + 1.0) - span.start.max(x as f64));
        row[x].cover += cover;
        row[x].speeds += cover * f64::from(speed);
    }
}

/// A cell that a vehicle covers after a step.
struct Occupied {
    /// From the window's start.
    cell: usize,
    speed: u8,
}

/// For each lane, also beyond the window's end as far as a vehicle can come from within it.
fn occupied(simulation: &Simulation, window: &Range<u32>) -> Vec<Vec<Occupied>> {
    let layout = simulation.layout();
    let end = window.end.saturating_add(layout.top_speed.into());
    let mut lanes = simulation.cells(window.start..end);
    if layout.is_ring && end > layout.cells {
        lanes
            .iter_mut()
            .zip(simulation.cells(0..end - layout.cells))
            .for_each(|(lane, more)| lane.extend(more));
    }
    let vehicle = |(cell, seen): (usize, Cell)| match seen {
        Cell::Front(speed) | Cell::Body(speed) => Some(Occupied { cell, speed }),
        _ => None,
    };
    lanes.into_iter().map(|lane| lane.into_iter().enumerate().filter_map(vehicle).collect()).collect()
}

/// Takes `steps` steps, which must be some, and draws each lane.
pub(super) fn record(
    simulation: &mut Simulation,
    window: &Range<u32>,
    steps: u64,
    (width, height): (usize, usize),
) -> Result<Vec<Raster>> {
    let top_speed = f64::from(simulation.layout().top_speed.max(1));
    let mut signals = simulation.point().model.road.signals.clone();
    signals.retain(|signal| window.contains(&signal.at));
    let mut red_times = vec![0; signals.len()];
    let pixels_a_cell = width as f64 / window.len() as f64;
    let road = simulation.empty_road(window.clone());
    let mut rasters: Vec<Raster> = road.iter().map(|lane| Raster::new(lane, width, height)).collect();
    let mut rows = vec![vec![Passage::default(); width]; rasters.len()];
    // Time counts in parts of which a step has `height`, and a row has `steps`.
    let step_length = height as u128;
    let row_length = u128::from(steps);
    for step in 0..row_length {
        let number = simulation.steps_taken();
        simulation.step(1)?;
        let lanes = occupied(simulation, window);
        let step_end = (step + 1) * step_length;
        let mut now = step * step_length;
        while now < step_end {
            let next = step_end.min((now / row_length + 1) * row_length);
            let [from, to] = [now, next].map(|time| (step_end - time) as f64 / step_length as f64);
            for (row, lane) in rows.iter_mut().zip(&lanes) {
                for &Occupied { cell, speed } in lane {
                    // The line is as wide as the vehicle, unless it needs more to be unbroken.
                    let moved = f64::from(speed) * (from - to);
                    let middle = cell as f64 + 0.5 - f64::from(speed) * (from + to) / 2.0;
                    let half = moved.max(1.0) / 2.0;
                    let span = (middle - half) * pixels_a_cell..(middle + half) * pixels_a_cell;
                    pass(row, span, speed, (next - now) as f64 / row_length as f64);
                }
            }
            for (signal, red_time) in signals.iter().zip(&mut red_times) {
                *red_time += if signal.is_red(number) { next - now } else { 0 };
            }
            now = next;
            if !now.is_multiple_of(row_length) {
                continue;
            }
            for (raster, row) in rasters.iter_mut().zip(&mut rows) {
                let colours =
                    row.iter().zip(&raster.ground).map(|(seen, &ground)| seen.colour(ground, top_speed));
                raster.pixels.extend(colours);
                row.fill(Passage::default());
                for (signal, &red_time) in signals.iter().zip(&red_times) {
                    let x = (f64::from(signal.at - window.start) * pixels_a_cell) as usize;
                    raster.add_signal(x, red_time as f64 / row_length as f64);
                }
            }
            red_times.fill(0);
        }
    }
    Ok(rasters)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At 5 cells a step from cell 0, it is round the ring after 20 steps.
    #[test]
    fn a_lone_fast_vehicle_is_an_unbroken_line_in_the_colour_of_top_speed() {
        let scenario =
            "road.cells = 100\ntraffic = { positions = [0], start_speed = 5, p = 0 }".parse().unwrap();
        let raster =
            record(&mut Simulation::new(&scenario).unwrap(), &(0..100), 20, (100, 20)).unwrap().remove(0);
        for (step, row) in raster.pixels.chunks(100).enumerate() {
            for (cell, &pixel) in row.iter().enumerate() {
                let along = (cell + 100 - 5 * step) % 100;
                assert_eq!(palette()[usize::from(pixel)] == style::sequential(1.0), (1..5).contains(&along));
                assert!(pixel == 0 || along <= 5);
            }
        }
    }

    #[test]
    fn a_row_that_spans_a_signals_whole_cycle_shows_both_lights() {
        let scenario =
            "road = { cells = 100, signals = [{ at = 50, green = 6, red = 4 }] }\ntraffic.vehicles = 0";
        let simulation = &mut Simulation::new(&scenario.parse().unwrap()).unwrap();
        let raster = record(simulation, &(0..100), 200, (100, 20)).unwrap().remove(0);
        let lights = [Cell::Red, Cell::Red, Cell::Green, Cell::Empty].map(|cell| ground_index(cell) as u8);
        assert!(raster.pixels.chunks(100).all(|row| row[50..54] == lights));
    }
}
