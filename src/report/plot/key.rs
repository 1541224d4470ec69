//! The key to a figure's colours and markers.

use super::{
    chart::{ColourBar, Look},
    draw,
    lettering::{Block, LINE, TEXT},
    style::{Drawn, GREY},
};
use crate::text::number::rounded;
use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};

const MARGIN: i32 = 8;
/// The room for a marker before its label.
const SAMPLE: i32 = 26;
const BAR: i32 = 120;

enum Sample {
    Series(RGBColor, Look),
    /// With the label of its low end before it.
    Bar(fn(f64) -> RGBColor),
    None,
}

struct Entry {
    x: i32,
    y: i32,
    sample: Sample,
    label: Block,
}

/// Entries that flow from left to right.
pub(super) struct Key {
    entries: Vec<Entry>,
    width: i32,
    /// Where the next entry goes.
    x: i32,
    y: i32,
    pub height: i32,
}

impl Sample {
    fn width(&self) -> i32 {
        match self {
            Self::Series(..) => SAMPLE,
            Self::Bar(_) => BAR + 6,
            Self::None => 0,
        }
    }
}

impl Key {
    pub fn new(width: i32) -> Self {
        Self { entries: Vec::new(), width, x: MARGIN, y: 2, height: 0 }
    }

    pub fn add(&mut self, label: &str, colour: RGBColor, look: Look) {
        self.place(vec![(Sample::Series(colour, look), label)]);
    }

    pub fn add_bar(&mut self, bar: &ColourBar) {
        let [low, high] = [bar.range.start, bar.range.end]
            .map(|end| if end.fract() == 0.0 { rounded(end, 1) } else { rounded(end, 3) });
        if self.x > MARGIN && self.width <= draw::WIDTH {
            self.begin_line();
        }
        self.place(vec![(Sample::None, &format!("{}:", bar.title))]);
        self.x -= 12;
        self.place(vec![(Sample::None, &low), (Sample::Bar(bar.colour), &high)]);
    }

    fn begin_line(&mut self) {
        self.x = MARGIN;
        self.y = self.height;
    }

    /// The parts stay on one line.
    fn place(&mut self, parts: Vec<(Sample, &str)>) {
        let room = self.width - 2 * MARGIN - SAMPLE;
        let parts: Vec<(Sample, Block)> =
            parts.into_iter().map(|(sample, label)| (sample, Block::new(label, TEXT, room))).collect();
        let width: i32 = parts.iter().map(|(sample, label)| sample.width() + label.width + 6).sum();
        if self.x > MARGIN && self.x + width > self.width {
            self.begin_line();
        }
        for (sample, label) in parts {
            self.height = self.height.max(self.y + label.height() + 4);
            let next = self.x + sample.width() + label.width + 6;
            self.entries.push(Entry { x: self.x, y: self.y, sample, label });
            self.x = next;
        }
        self.x += 12;
    }

    pub fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, top: i32) -> Drawn<B> {
        for Entry { x, y, sample, label } in &self.entries {
            let middle = top + y + LINE / 2;
            match *sample {
                Sample::Series(colour, look) => series_sample(area, (x + 10, middle), colour, look)?,
                Sample::Bar(colour) => (0..BAR).step_by(4).try_for_each(|along| {
                    let corners = [(x + along, middle - 7), (x + (along + 5).min(BAR), middle + 7)];
                    area.draw(&Rectangle::new(
                        corners,
                        colour(f64::from(along) / f64::from(BAR - 4)).filled(),
                    ))
                })?,
                Sample::None => {}
            }
            label.draw(area, HPos::Left, (x + sample.width(), top + y))?;
        }
        Ok(())
    }
}

fn series_sample<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    (x, y): (i32, i32),
    colour: RGBColor,
    look: Look,
) -> Drawn<B> {
    let swatch = [(x - 7, y - 7), (x + 7, y + 7)];
    match look {
        Look::Markers(marker) | Look::Joined(marker) => {
            draw::marker(area, (x, y), marker.shape.sized(marker.radius.clamp(5, 7)), colour)
        }
        Look::Curve => area.draw(&PathElement::new([(x - 10, y), (x + 10, y)], colour.stroke_width(3))),
        Look::Dots => area.draw(&Circle::new((x, y), 3, colour.filled())),
        Look::Bars(_) => {
            area.draw(&Rectangle::new(swatch, colour.filled()))?;
            area.draw(&Rectangle::new(swatch, GREY))
        }
    }
}
