//! A plot's rectangle, with as much room round it as its ticks and titles take.

use super::{
    lettering::{self, Block, LINE, TEXT},
    scale::{Scale, Tick},
    style::{Drawn, FAINT, GREY},
};
use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};
use std::ops::Range;

/// The widest that a name beside or below a plot may be.
const NAME_ROOM: i32 = 200;
const GAP: i32 = 8;
/// More names than these are a fine grid, of which every few are written.
const MOST_NAMES: usize = 40;

struct Label {
    value: f64,
    text: Block,
}

/// The room that a frame is given.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Of the whole picture.
    pub width: i32,
    pub top: i32,
    /// Of the rectangle, unless it has a row for each name.
    pub height: i32,
    /// The least distance of the rectangle from the left edge.
    pub left: i32,
}

pub(super) struct Frame {
    pub left: i32,
    pub right: i32,
    pub top: i32,
    pub bottom: i32,
    /// Below the title of x.
    pub end: i32,
    /// From left to right, and from bottom to top.
    pub x: Range<f64>,
    pub y: Range<f64>,
    x_labels: Vec<Label>,
    y_labels: Vec<Label>,
    has_upright_labels: bool,
    x_title: Block,
    y_title: Block,
}

fn labels(ticks: &[Tick]) -> Vec<Label> {
    ticks
        .iter()
        .map(|tick| Label { value: tick.value, text: Block::new(&tick.label, TEXT, NAME_ROOM) })
        .collect()
}

fn widest(labels: &[Label]) -> i32 {
    labels.iter().map(|label| label.text.width).max().unwrap_or(0)
}

fn tallest(labels: &[Label]) -> i32 {
    labels.iter().map(|label| label.text.height()).max().unwrap_or(0)
}

/// The pixels from one label to the next, on an axis of this length.
fn pitch(labels: &[Label], view: &Range<f64>, length: i32) -> i32 {
    match labels {
        [first, second, ..] => {
            ((second.value - first.value) / (view.end - view.start) * f64::from(length)).abs() as i32
        }
        _ => length,
    }
}

/// The first choice of ticks that `fits`, or else the last.
fn choose(scale: &Scale, fits: impl Fn(&[Label]) -> bool) -> Vec<Label> {
    let mut chosen = Vec::new();
    for ticks in scale.choices_of_ticks() {
        chosen = labels(&ticks);
        if fits(&chosen) {
            break;
        }
    }
    chosen
}

fn every_few(labels: Vec<Label>, needed: i32, length: i32) -> Vec<Label> {
    let step = (labels.len() * needed as usize).div_ceil(length.max(1) as usize);
    labels.into_iter().step_by(step.max(1)).collect()
}

/// Whether all the names fit side by side below a plot in a picture of this width.
pub(super) fn has_room_below(names: &[String], width: i32) -> bool {
    let room = (width - 110) / names.len().max(1) as i32 - GAP;
    names.iter().all(|name| lettering::width(name, TEXT) <= room.min(NAME_ROOM))
}

impl Frame {
    /// With `has_rows`, each name of y has a row of its own, however many there are.
    pub fn new([x, y]: [&Scale; 2], room: Room, has_rows: bool) -> Self {
        let mut y_labels = choose(y, |labels| pitch(labels, &y.view, room.height) >= 2 * LINE - 6);
        let row = tallest(&y_labels);
        let height = match y.names.len() {
            rows if has_rows => (rows as i32 * (row + GAP)).max(3 * LINE),
            rows @ ..=MOST_NAMES => room.height.max(rows as i32 * row),
            _ => room.height,
        };
        if y.names.len() > MOST_NAMES && !has_rows {
            y_labels = every_few(y_labels, row + GAP, height);
        }
        let y_title = Block::new(&y.title, TEXT, height + 2 * LINE);
        let left = (y_title.height() + widest(&y_labels) + 2 * GAP + 6).max(room.left);
        let right_of = |labels: &[Label]| {
            let overhang = labels.last().filter(|_| x.names.is_empty()).map_or(0, |last| last.text.width / 2);
            room.width - (overhang + 2).max(20)
        };
        let fits = |labels: &[Label]| pitch(labels, &x.view, right_of(labels) - left) >= widest(labels) + GAP;
        let mut x_labels = choose(x, fits);
        let right = right_of(&x_labels);
        let has_upright_labels = !fits(&x_labels);
        if has_upright_labels && !x.names.is_empty() {
            let needed = tallest(&x_labels) - 4;
            x_labels = every_few(x_labels, needed, right - left);
        }
        let x_title = Block::new(&x.title, TEXT, (right - left).max(room.width * 2 / 3));
        // The title of y may reach beyond a low rectangle.
        let top = room.top + ((y_title.width - height) / 2).max(GAP);
        let bottom = top + height;
        let below = if has_upright_labels { widest(&x_labels) } else { tallest(&x_labels) };
        Self {
            left,
            right,
            top,
            bottom,
            end: bottom + below + x_title.height() + 2 * GAP,
            x: x.view.clone(),
            y: y.view.clone(),
            x_labels,
            y_labels,
            has_upright_labels,
            x_title,
            y_title,
        }
    }

    pub fn pixel(&self, x: f64, y: f64) -> (i32, i32) {
        let along = |value: f64, range: &Range<f64>, from: i32, to: i32| {
            let share = ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0);
            from + (share * f64::from(to - from)).round() as i32
        };
        (along(x, &self.x, self.left, self.right), along(y, &self.y, self.bottom, self.top))
    }

    pub fn draw_grid<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        let upright = self.x_labels.iter().map(|label| self.pixel(label.value, 0.0).0);
        let level = self.y_labels.iter().map(|label| self.pixel(0.0, label.value).1);
        upright
            .map(|x| [(x, self.top), (x, self.bottom)])
            .chain(level.map(|y| [(self.left, y), (self.right, y)]))
            .try_for_each(|line| area.draw(&PathElement::new(line, FAINT)))
    }

    /// The box, the ticks and the titles of both axes.
    pub fn draw_axes<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        for Label { value, text } in &self.x_labels {
            let at = self.pixel(*value, 0.0).0;
            area.draw(&PathElement::new([(at, self.bottom), (at, self.bottom + 4)], GREY))?;
            if self.has_upright_labels {
                text.draw_upright(area, HPos::Right, (at - text.height() / 2, self.bottom + GAP))?;
            } else {
                text.draw(area, HPos::Center, (at, self.bottom + 6))?;
            }
        }
        for Label { value, text } in &self.y_labels {
            let at = self.pixel(0.0, *value).1;
            area.draw(&PathElement::new([(self.left - 4, at), (self.left, at)], GREY))?;
            text.draw(area, HPos::Right, (self.left - GAP, at - text.height() / 2))?;
        }
        area.draw(&Rectangle::new([(self.left, self.top), (self.right, self.bottom)], GREY))?;
        let middle = ((self.left + self.right) / 2).min(self.right + 12 - self.x_title.width / 2);
        self.x_title.draw(area, HPos::Center, (middle, self.end - GAP + 2 - self.x_title.height()))?;
        self.y_title.draw_upright(area, HPos::Center, (4, (self.top + self.bottom) / 2))
    }
}
