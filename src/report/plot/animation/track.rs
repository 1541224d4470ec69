//! Where the road lies in the picture: as a ring, or in rows like lines of text.
//!
//! Places on it are in cells along it, and in lanes from its right edge.

use super::film::Canvas;
use crate::scenario::Point;
use plotters::style::RGBAColor;
use std::{f64::consts::PI, ops::Range};

/// All sizes are in pixels.
const WIDTH: f64 = 1280.0;
const LEAST_WIDTH: f64 = 800.0;
/// Beside the road, for its numbers.
const SIDE: f64 = 50.0;
const ROW_LENGTH: f64 = WIDTH - 2.0 * SIDE;
const ROWS_HEIGHT: f64 = 560.0;
/// Between two rows, for signals and the numbers of the cells.
const ROW_GAP: f64 = 44.0;
/// To a ring's outer edge.
const RADIUS: f64 = 260.0;
const MOST_RING_LANES: usize = 4;
const LANE_WIDTHS: Range<f64> = 16.0..44.0;
const USUAL_LANE: f64 = 24.0;
/// The length at which a vehicle is good to see, and the least at which it can be followed.
const GOOD_VEHICLE: f64 = 8.0;
const LEAST_VEHICLE: f64 = 2.2;

#[derive(Clone, Copy)]
enum Course {
    /// Two half circles, which straights join if the road needs the length. Cell 0 is at the bottom, and
    /// traffic goes anticlockwise, so that the right lane is outside.
    Ring {
        straight: f64,
    },
    Rows {
        count: u32,
        cells_each: u32,
    },
}

/// A window's form and size.
pub(super) struct Shape {
    course: Course,
    window: Range<u32>,
    lanes: usize,
    /// The road's cells, if it is a ring.
    lap: Option<u32>,
    /// Along the road's right edge.
    cell_pixels: f64,
    lane_pixels: f64,
    /// The lanes that are kept free beside the road, for ramps.
    verge: f64,
}

fn most_rows(point: &Point) -> u32 {
    let road = &point.model.road;
    let lanes = (road.lanes + usize::from(road.has_ramps())) as f64;
    ((ROWS_HEIGHT / (lanes * LANE_WIDTHS.start + ROW_GAP)) as u32).clamp(1, 6)
}

/// The straights of a ring that shows the window well, if any does.
fn straight(point: &Point, window: &Range<u32>) -> Option<f64> {
    let road = &point.model.road;
    let vehicles = f64::from(road.cells) / f64::from(point.model.fleet.shortest_length());
    let bends = 2.0 * PI * RADIUS;
    let wanted = (vehicles * GOOD_VEHICLE / 2.0 - bends) / 2.0;
    let straight = if wanted > 0.0 { ROW_LENGTH - 2.0 * RADIUS } else { 0.0 };
    let is_whole = road.is_ring && *window == (0..road.cells) && road.lanes <= MOST_RING_LANES;
    (is_whole && bends + 2.0 * straight >= vehicles * LEAST_VEHICLE).then_some(straight)
}

pub(super) fn most_cells(point: &Point, window: &Range<u32>) -> u32 {
    let in_rows = most_rows(point)
        * (ROW_LENGTH / LEAST_VEHICLE * f64::from(point.model.fleet.shortest_length())) as u32;
    straight(point, window).map_or(in_rows, |_| window.len() as u32)
}

impl Shape {
    pub fn new(point: &Point, window: &Range<u32>) -> Self {
        let road = &point.model.road;
        let cells = window.len() as u32;
        let vehicle = f64::from(point.model.fleet.shortest_length());
        let verge = f64::from(road.has_ramps());
        let (course, cell_pixels, room) = match straight(point, window) {
            Some(straight) => {
                (Course::Ring { straight }, 2.0 * (PI * RADIUS + straight) / f64::from(cells), RADIUS / 3.0)
            }
            None => {
                let wanted = (f64::from(cells) / vehicle * GOOD_VEHICLE / ROW_LENGTH).ceil() as u32;
                let cells_each = cells.div_ceil(wanted.clamp(1, most_rows(point)));
                let count = cells.div_ceil(cells_each);
                (
                    Course::Rows { count, cells_each },
                    ROW_LENGTH / f64::from(cells_each),
                    ROWS_HEIGHT / f64::from(count) - ROW_GAP,
                )
            }
        };
        let lane_pixels = (cell_pixels * vehicle).max(USUAL_LANE).min(room / (road.lanes as f64 + verge));
        let lane_pixels = lane_pixels.clamp(LANE_WIDTHS.start, LANE_WIDTHS.end).round();
        let lap = road.is_ring.then_some(road.cells);
        Self { course, window: window.clone(), lanes: road.lanes, lap, cell_pixels, lane_pixels, verge }
    }

    pub fn is_ring(&self) -> bool {
        matches!(self.course, Course::Ring { .. })
    }

    pub fn canvas_width(&self) -> i32 {
        (if matches!(self.course, Course::Ring { straight: 0.0 }) { LEAST_WIDTH } else { WIDTH }) as i32
    }

    fn row_height(&self) -> f64 {
        (self.lanes as f64 + self.verge) * self.lane_pixels + ROW_GAP
    }

    fn height(&self) -> f64 {
        match self.course {
            Course::Ring { .. } => 2.0 * (RADIUS + self.verge * self.lane_pixels) + ROW_GAP,
            Course::Rows { count, .. } => f64::from(count) * self.row_height() + ROW_GAP / 2.0,
        }
    }

    /// The right edge of a row.
    fn edge(&self, row: f64) -> f64 {
        ROW_GAP / 2.0 + row * self.row_height() + self.lanes as f64 * self.lane_pixels
    }

    /// How far a point is along the road and to the left of its right edge, in pixels.
    fn locate(&self, x: f64, y: f64) -> Option<(f64, f64)> {
        match self.course {
            Course::Ring { straight } => {
                let x = x - f64::from(self.canvas_width()) / 2.0;
                let y = y - self.height() / 2.0;
                let on_axis = x.clamp(-straight / 2.0, straight / 2.0);
                let angle = libm::atan2(x - on_axis, y).rem_euclid(2.0 * PI);
                let on_straights = match (y > 0.0, x >= 0.0) {
                    (false, _) => straight - on_axis,
                    (true, true) => on_axis,
                    (true, false) => 2.0 * straight + on_axis,
                };
                Some((angle * RADIUS + on_straights, RADIUS - libm::hypot(x - on_axis, y)))
            }
            Course::Rows { count, .. } => {
                let row = (y / self.row_height()).floor().min(f64::from(count - 1));
                (SIDE..SIDE + ROW_LENGTH)
                    .contains(&x)
                    .then(|| (row * ROW_LENGTH + x - SIDE, self.edge(row) - y))
            }
        }
    }
}

/// A pixel on or beside the road.
struct Spot {
    x: i32,
    y: i32,
    along: f64,
    across: f64,
}

/// A shape at its place on the canvas.
pub(super) struct Track {
    shape: Shape,
    top: i32,
    /// In order along the road.
    spots: Vec<Spot>,
}

/// The share of a pixel, given by its middle, that lies in a range.
fn coverage(middle: f64, range: &Range<f64>) -> f64 {
    ((middle + 0.5).min(range.end) - (middle - 0.5).max(range.start)).max(0.0)
}

impl Track {
    /// How far a signal's line sticks out on the left.
    pub const OVERHANG: f64 = 14.0;

    pub fn new(shape: Shape, top: i32) -> Self {
        let near = -shape.verge * shape.lane_pixels - 4.0
            ..shape.lanes as f64 * shape.lane_pixels + Self::OVERHANG + 1.0;
        let length = shape.window.len() as f64 * shape.cell_pixels;
        let pixels = (0..shape.height() as i32).flat_map(|y| (0..shape.canvas_width()).map(move |x| (x, y)));
        let spot = |(x, y): (i32, i32)| {
            let (along, across) = shape.locate(f64::from(x) + 0.5, f64::from(y) + 0.5)?;
            (near.contains(&across) && along <= length).then_some(Spot { x, y: y + top, along, across })
        };
        let mut spots: Vec<Spot> = pixels.filter_map(spot).collect();
        spots.sort_unstable_by(|a, b| a.along.total_cmp(&b.along));
        Self { shape, top, spots }
    }

    pub fn window(&self) -> Range<f64> {
        self.shape.window.start.into()..self.shape.window.end.into()
    }

    pub fn cell_pixels(&self) -> f64 {
        self.shape.cell_pixels
    }

    pub fn lane_pixels(&self) -> f64 {
        self.shape.lane_pixels
    }

    pub fn bottom(&self) -> i32 {
        self.top + self.shape.height() as i32
    }

    /// Of a ring.
    pub fn centre(&self) -> Option<(i32, i32)> {
        self.shape.is_ring().then(|| (self.shape.canvas_width() / 2, (self.top + self.bottom()) / 2))
    }

    /// Places for the numbers of cells: over the start of each row, or inside a ring at its start.
    pub fn milestones(&self) -> Vec<(Range<u32>, (i32, i32))> {
        let shape = &self.shape;
        let Course::Rows { count, cells_each } = shape.course else {
            let inside = shape.height() / 2.0 + RADIUS - shape.lanes as f64 * shape.lane_pixels - 44.0;
            return vec![(shape.window.clone(), (shape.canvas_width() / 2, self.top + inside as i32))];
        };
        let of_row = |row: u32| {
            let start = shape.window.start + row * cells_each;
            let above = shape.edge(row.into()) - shape.lanes as f64 * shape.lane_pixels - 25.0;
            (start..shape.window.end.min(start + cells_each), (SIDE as i32, self.top + above as i32))
        };
        (0..count).map(of_row).collect()
    }

    /// Paints a stretch, with smooth edges. `lanes` gives its extent across the road at each cell.
    pub fn fill(
        &self,
        canvas: &mut Canvas,
        cells: Range<f64>,
        lanes: impl Fn(f64) -> Range<f64>,
        colour: RGBAColor,
    ) {
        let Shape { cell_pixels, lane_pixels, lap, .. } = self.shape;
        // What sticks out over a ring's seam shows on its other side.
        let lap = lap.map(f64::from);
        for shift in [Some(0.0), lap, lap.map(|lap| -lap)].into_iter().flatten() {
            let origin = self.window().start + shift;
            let along = (cells.start - origin) * cell_pixels..(cells.end - origin) * cell_pixels;
            let first = self.spots.partition_point(|spot| spot.along < along.start - 0.5);
            for spot in self.spots[first..].iter().take_while(|spot| spot.along < along.end + 0.5) {
                let lanes = lanes(origin + spot.along / cell_pixels);
                let across = lanes.start * lane_pixels..lanes.end * lane_pixels;
                canvas.blend(
                    (spot.x, spot.y),
                    colour,
                    coverage(spot.along, &along) * coverage(spot.across, &across),
                );
            }
        }
    }
}
