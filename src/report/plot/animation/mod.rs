//! The road in motion, as a GIF file for a slide.

mod film;
mod motion;
mod scenery;
mod track;

use super::{lettering::Block, style::failed};
use crate::{
    error::Result, experiment::Simulation, progress::Progress, scenario::Point, text::number::grouped,
};
use film::{Canvas, Film};
use motion::{Move, Sighting};
use plotters::{prelude::*, style::text_anchor::HPos};
use scenery::{Key, Speeds};
use std::ops::Range;
use track::Track;

/// At the usual `vmax` a vehicle then moves at most its own length in a frame, which the eye can follow.
const FRAMES_A_STEP: u32 = 5;
/// In hundredths of a second. The last frame stays, so that the start of the next round is seen as one.
const FRAME_TIME: u16 = 4;
const LAST_FRAME_TIME: u16 = 150;
const MARGIN: i32 = 24;
const HEADING: u32 = 30;
const SUBHEADING: u32 = 24;
const COUNTER: u32 = 34;
/// The share of its lane's width that a vehicle covers.
const VEHICLE_WIDTH: f64 = 0.72;

/// What stands above the road.
pub(crate) struct Caption<'a> {
    pub heading: Option<&'a str>,
    /// The generator and the sweep point.
    pub run: &'a str,
}

/// As much of a window, from its start, as leaves the vehicles large enough to see.
pub(crate) fn fitted(point: &Point, window: Range<u32>) -> Range<u32> {
    window.start..window.end.min(window.start.saturating_add(track::most_cells(point, &window)))
}

/// Takes `steps` steps. The window must be [`fitted`].
pub(crate) fn draw(
    simulation: &mut Simulation,
    window: Range<u32>,
    steps: u64,
    caption: &Caption,
    progress: &dyn Progress,
) -> Result<Vec<u8>> {
    let stage = Stage::new(simulation.point().clone(), window, caption)?;
    let mut film = Film::new(stage.backdrop.size, &stage.speeds.colours())?;
    let mut before = Sighting::of(simulation, &stage.window);
    progress.begin(steps);
    for _ in 0..steps {
        let step = simulation.steps_taken();
        simulation.step(1)?;
        let after = Sighting::of(simulation, &stage.window);
        let moves = before.moves_to(&after, &stage.point.model.road);
        let scene = stage.scene(step)?;
        film.add(stage.with_vehicles(&scene, &before.at_rest(), 0.0), FRAME_TIME)?;
        for frame in 1..FRAMES_A_STEP {
            film.add(
                stage.with_vehicles(&scene, &moves, f64::from(frame) / f64::from(FRAMES_A_STEP)),
                FRAME_TIME,
            )?;
        }
        before = after;
        progress.advance(1);
    }
    let scene = stage.scene(simulation.steps_taken())?;
    film.add(stage.with_vehicles(&scene, &before.at_rest(), 0.0), LAST_FRAME_TIME)?;
    film.finish()
}

/// What stays the same in all frames.
struct Stage {
    point: Point,
    window: Range<u32>,
    track: Track,
    speeds: Speeds,
    backdrop: Canvas,
    /// The middle of the top of the count of steps.
    counter: (i32, i32),
}

impl Stage {
    fn new(point: Point, window: Range<u32>, caption: &Caption) -> Result<Self> {
        let road = &point.model.road;
        let shape = track::Shape::new(&point, &window);
        let width = shape.canvas_width();
        let heading = Block::new(caption.heading.unwrap_or(""), HEADING, width - 2 * MARGIN);
        let run = Block::new(caption.run, SUBHEADING, width - 2 * MARGIN);
        let below_heading = MARGIN + heading.height() + 6;
        let below_title = below_heading + run.height();
        let counter_room = if shape.is_ring() { 0 } else { COUNTER as i32 + 12 };
        let track = Track::new(shape, below_title + counter_room);
        let counter =
            track.centre().map_or((width / 2, below_title + 12), |(x, y)| (x, y - COUNTER as i32 / 2));
        let speeds = Speeds::new(point.model.fleet.top_speed());
        let key = Key::new(road, &window, speeds, width);
        let mut backdrop = Canvas::new((width as u32, (track.bottom() + key.height() + MARGIN / 2) as u32));
        scenery::pave(&mut backdrop, &track, road);
        backdrop.letter(|area| {
            heading.draw(area, HPos::Center, (width / 2, MARGIN)).map_err(failed)?;
            run.draw(area, HPos::Center, (width / 2, below_heading)).map_err(failed)?;
            scenery::number_cells(area, &track).map_err(failed)?;
            key.draw(area, track.bottom()).map_err(failed)
        })?;
        Ok(Self { point, window, track, speeds, backdrop, counter })
    }

    /// The empty road after so many steps, with its signals as they are for the next.
    fn scene(&self, step: u64) -> Result<Canvas> {
        let mut canvas = self.backdrop.clone();
        scenery::light_signals(&mut canvas, &self.track, &self.point.model.road, step);
        let count = Block::new(&format!("step {}", grouped(step)), COUNTER, canvas.size.0 as i32);
        canvas.letter(|area| count.draw(area, HPos::Center, self.counter).map_err(failed))?;
        Ok(canvas)
    }

    /// `share` of the way through the moves.
    fn with_vehicles(&self, scene: &Canvas, moves: &[Move], share: f64) -> Canvas {
        let mut canvas = scene.clone();
        for vehicle in moves {
            let pose = vehicle.at(share);
            let length = f64::from(vehicle.length);
            // A gap tells one vehicle of a jam from the next, where there are pixels for it.
            let gap = (0.08 * length).min(1.0 / self.track.cell_pixels())
                * f64::from(length * self.track.cell_pixels() > 4.0);
            let cells = pose.front + 1.0 - length + gap..pose.front + 1.0 - gap;
            let lanes = pose.lane + (1.0 - VEHICLE_WIDTH) / 2.0..pose.lane + (1.0 + VEHICLE_WIDTH) / 2.0;
            let colour = self.speeds.colour(vehicle.speed).mix(pose.opacity);
            self.track.fill(&mut canvas, cells, |_| lanes.clone(), colour);
        }
        canvas
    }
}
