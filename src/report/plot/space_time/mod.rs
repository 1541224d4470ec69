//! The space–time diagram: the road from left to right, and time downwards.

mod choice;
mod raster;
pub(crate) mod window;

pub(crate) use choice::{Scene, of_study};

use super::{
    chart::{ColourBar, Look},
    draw::WIDTH,
    frame::{Frame, Room},
    key::Key,
    lettering::{Block, HEADING},
    scale::Scale,
    style::{self, Drawn, failed},
};
use crate::{
    error::Result,
    experiment::{Cell, Simulation},
};
use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};
use raster::{GROUNDS, Raster};
use std::ops::Range;

/// The widths of a picture: that of the report's page, and that of a panel.
pub(crate) const WIDE: i32 = 1040;
pub(crate) const NARROW: i32 = WIDTH;
/// A wide picture's margins, which leave it the rasters' own width.
const LEFT: i32 = 100;
const RASTER_WIDTH: usize = 916;
/// The strip above a lane that shows its zones, which traffic may hide.
const STRIP: i32 = 8;

/// A stretch of one run.
pub(crate) struct Diagram {
    lanes: Vec<Raster>,
    window: Range<u32>,
    steps: Range<u64>,
    top_speed: u8,
    has_signals: bool,
}

/// The places of a diagram's parts.
struct Sheet {
    title: Block,
    key: Key,
    /// By lane.
    frames: Vec<Frame>,
    size: (u32, u32),
}

/// Takes `steps` steps, and draws them as a PNG file.
pub(crate) fn draw(
    simulation: &mut Simulation,
    window: Range<u32>,
    steps: u64,
    title: &str,
) -> Result<Vec<u8>> {
    Diagram::record(simulation, window, steps)?.to_png(title)
}

/// As [`draw`], for an SVG file.
pub(crate) fn draw_svg(
    simulation: &mut Simulation,
    window: Range<u32>,
    steps: u64,
    title: &str,
) -> Result<String> {
    Diagram::record(simulation, window, steps)?.to_svg(title, WIDE)
}

/// In pixels.
fn lane_height(lanes: usize) -> usize {
    match lanes {
        1 => 480,
        2 | 3 => 300,
        _ => 160,
    }
}

impl Diagram {
    fn record(simulation: &mut Simulation, window: Range<u32>, steps: u64) -> Result<Self> {
        let layout = simulation.layout();
        let steps = steps.max(1);
        let first = simulation.steps_taken();
        let has_signals =
            simulation.point().model.road.signals.iter().any(|signal| window.contains(&signal.at));
        let lanes = raster::record(simulation, &window, steps, (RASTER_WIDTH, lane_height(layout.lanes)))?;
        Ok(Self { lanes, window, steps: first..first + steps, top_speed: layout.top_speed, has_signals })
    }

    fn key(&self, width: i32) -> Key {
        let mut key = Key::new(width);
        let range = 0.0..f64::from(self.top_speed);
        key.add_bar(&ColourBar { title: "speed (cells a step)".into(), range, colour: style::sequential });
        for (cell, colour, name) in GROUNDS {
            let is_shown = match cell {
                Cell::Empty => false,
                Cell::Red | Cell::Green => self.has_signals,
                _ => self.lanes.iter().any(|lane| lane.ground.contains(&cell)),
            };
            if is_shown {
                key.add(name, colour, Look::Bars(1.0));
            }
        }
        key
    }

    fn sheet(&self, title: &str, width: i32) -> Sheet {
        let title = Block::new(title, HEADING, width - 16);
        let key = self.key(width);
        let mut top = title.height() + key.height + 12;
        let mut frames = Vec::new();
        // The left lane is on top, as seen from above when driving to the right.
        for (lane, raster) in self.lanes.iter().enumerate().rev() {
            let mut x =
                Scale::titled(if lane == 0 { "position (cells)" } else { "" }, &[]).of_whole_numbers();
            x.view = f64::from(self.window.start)..f64::from(self.window.end);
            let time = if self.lanes.len() > 1 { format!("lane {lane}: step") } else { "step".into() };
            let mut y = Scale::titled(time, &[]).of_whole_numbers();
            y.view = self.steps.end as f64..self.steps.start as f64;
            let room = match width {
                WIDE => Room { width, top, height: raster.height as i32, left: LEFT },
                _ => Room { width, top, height: raster.height as i32 * 2 / 3, left: 0 },
            };
            let frame = Frame::new([&x, &y], room, false);
            top = frame.end;
            frames.insert(0, frame);
        }
        Sheet { title, key, frames, size: (width as u32, top as u32) }
    }

    /// All but the traffic.
    fn draw_round<B: DrawingBackend>(&self, sheet: &Sheet, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        sheet.title.draw(area, HPos::Left, (8, 6))?;
        sheet.key.draw(area, sheet.title.height() + 10)?;
        for (raster, frame) in self.lanes.iter().zip(&sheet.frames) {
            let at = |x: usize| frame.left + (x * (frame.right - frame.left) as usize / raster.width) as i32;
            let mut x = 0;
            for run in raster.ground.chunk_by(|a, b| a == b) {
                if run[0] != Cell::Empty {
                    let corners = [(at(x), frame.top - STRIP), (at(x + run.len()).max(at(x) + 3), frame.top)];
                    area.draw(&Rectangle::new(corners, GROUNDS[raster::ground_index(run[0])].1.filled()))?;
                }
                x += run.len();
            }
            frame.draw_axes(area)?;
        }
        Ok(())
    }

    pub fn to_png(&self, title: &str) -> Result<Vec<u8>> {
        let sheet = self.sheet(title, WIDE);
        let palette = raster::palette();
        let mut canvas = vec![255; sheet.size.0 as usize * sheet.size.1 as usize * 3];
        for (raster, frame) in self.lanes.iter().zip(&sheet.frames) {
            let width = (frame.right - frame.left) as usize;
            for (y, row) in (frame.top as usize..).zip(raster.pixels.chunks(raster.width)) {
                let line = &mut canvas[3 * (y * WIDE as usize + frame.left as usize)..][..3 * width];
                for (x, pixel) in line.chunks_mut(3).enumerate() {
                    let RGBColor(red, green, blue) = palette[usize::from(row[x * raster.width / width])];
                    pixel.copy_from_slice(&[red, green, blue]);
                }
            }
        }
        style::png_over(canvas, sheet.size, |area| self.draw_round(&sheet, area).map_err(failed))
    }

    /// The traffic is a picture within the file, and the rest stays sharp at any size.
    pub fn to_svg(&self, title: &str, width: i32) -> Result<String> {
        let sheet = self.sheet(title, width);
        let mut svg = style::svg(sheet.size, |area| self.draw_round(&sheet, area).map_err(failed))?;
        for (raster, frame) in self.lanes.iter().zip(&sheet.frames) {
            let image = format!(
                "<image xmlns:xlink=\"http://www.w3.org/1999/xlink\" x=\"{}.5\" y=\"{}.5\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{}\"/>\n",
                frame.left,
                frame.top,
                frame.right - frame.left - 1,
                frame.bottom - frame.top - 1,
                BASE64_STANDARD.encode(raster.to_png()?)
            );
            svg.insert_str(svg.rfind("</svg>").unwrap_or(svg.len()), &image);
        }
        Ok(svg)
    }
}
