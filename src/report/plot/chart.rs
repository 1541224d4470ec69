//! What a plot shows, apart from how it is drawn.

use super::scale::Scale;
use plotters::style::RGBColor;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Panel {
    /// What sets it apart from the other panels of its figure.
    pub title: String,
    pub x: Scale,
    pub y: Scale,
    pub series: Vec<Series>,
    /// A shaded band round 0, in the direction of the intervals.
    pub tolerance: Option<f64>,
    pub heat: Option<Heat>,
    pub is_square: bool,
}

#[derive(Clone)]
pub(super) struct Series {
    /// Empty for none in the key.
    pub label: String,
    pub colour: RGBColor,
    pub look: Look,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look {
    Markers(Marker),
    Joined(Marker),
    Curve,
    Dots,
    /// Of this width.
    Bars(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Marker {
    pub shape: Shape,
    pub radius: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Disc,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Ring,
    HollowSquare,
    HollowDiamond,
    Cross,
    Plus,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub x: f64,
    pub y: f64,
    /// Along x in a sideways panel, and otherwise along y.
    pub interval: Option<(f64, f64)>,
}

pub(super) struct HeatCell {
    pub x: usize,
    pub y: usize,
    pub value: f64,
}

/// A colour for each named x and y.
pub(super) struct Heat {
    pub bar: ColourBar,
    pub cells: Vec<HeatCell>,
}

/// What the colours of a heat map or a space–time diagram stand for.
#[derive(Clone)]
pub(super) struct ColourBar {
    pub title: String,
    pub range: Range<f64>,
    /// For shares of the range.
    pub colour: fn(f64) -> RGBColor,
}

impl Mark {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }
}

impl Shape {
    pub const fn sized(self, radius: i32) -> Marker {
        Marker { shape: self, radius }
    }
}

impl Panel {
    /// Whether it has a row for each name, and its numbers along x.
    pub fn is_sideways(&self) -> bool {
        !self.y.names.is_empty() && self.heat.is_none()
    }

    pub fn turn(&mut self) {
        std::mem::swap(&mut self.x, &mut self.y);
        for mark in self.series.iter_mut().flat_map(|series| &mut series.marks) {
            (mark.x, mark.y) = (mark.y, mark.x);
        }
    }

    /// All that must be in view, along x and along y.
    pub fn values(&self) -> [Vec<f64>; 2] {
        let marks = || self.series.iter().flat_map(|series| &series.marks);
        let mut values: [Vec<f64>; 2] =
            [marks().map(|mark| mark.x).collect(), marks().map(|mark| mark.y).collect()];
        let band = self.tolerance.map(|tolerance| (-tolerance, tolerance));
        let intervals = marks().filter_map(|mark| mark.interval).chain(band);
        values[usize::from(!self.is_sideways())].extend(intervals.flat_map(<[f64; 2]>::from));
        values
    }
}
