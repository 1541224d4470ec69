//! What a plot shows, apart from how it is drawn.

use super::{
    draw,
    style::{self, failed},
};
use crate::error::Result;
use plotters::{coord::Shift, prelude::*};
use std::ops::Range;

pub(crate) struct Figure {
    /// The file's name, without its ending.
    pub name: &'static str,
    pub title: String,
    pub caption: String,
    pub(in crate::report) panels: Vec<Panel>,
}

#[derive(Default)]
pub(in crate::report) struct Panel {
    pub title: String,
    pub(super) x: Scale,
    pub(super) y: Scale,
    pub(super) series: Vec<Series>,
    /// A shaded band round 0: across x if y has names, and otherwise across y.
    pub(super) tolerance: Option<f64>,
    pub(super) heat: Option<Heat>,
    pub(super) is_square: bool,
}

#[derive(Clone, Default)]
pub(super) struct Scale {
    pub title: String,
    /// If there are any, the values are 0, 1, 2 and so on, and these stand for them.
    pub names: Vec<String>,
    /// Values that are in view whatever the data.
    pub includes: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Series {
    /// Empty for none in the legend.
    pub label: String,
    pub colour: RGBColor,
    pub look: Look,
    pub marks: Vec<Mark>,
}

/// The marker that is a hollow ring. Those below it are filled shapes.
pub(super) const RING: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Look {
    Markers(usize),
    Joined(usize),
    Curve,
    Dots,
    /// Of this width.
    Bars(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub x: f64,
    pub y: f64,
    /// Along x if y has names, and otherwise along y.
    pub interval: Option<(f64, f64)>,
}

/// A colour for each named x and y.
pub(super) struct Heat {
    pub title: String,
    /// x, y, the value, and whether it is marked.
    pub cells: Vec<(usize, usize, f64, bool)>,
    pub range: Range<f64>,
    pub colour: fn(f64) -> RGBColor,
}

impl Mark {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }
}

impl Scale {
    pub fn titled(title: impl Into<String>, includes: &[f64]) -> Self {
        Self { title: title.into(), names: Vec::new(), includes: includes.to_vec() }
    }

    pub fn named(title: impl Into<String>, names: Vec<String>) -> Self {
        Self { title: title.into(), names, includes: Vec::new() }
    }

    /// A finite range of some width that holds the values.
    pub fn range(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
        if !self.names.is_empty() {
            return -0.5..self.names.len() as f64 - 0.5;
        }
        let finite = values.chain(self.includes.iter().copied()).filter(|value| value.abs() < 1e300);
        let (low, high) = finite
            .fold(None, |bounds: Option<(f64, f64)>, x| {
                Some(bounds.map_or((x, x), |(low, high)| (low.min(x), high.max(x))))
            })
            .unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let pad = if high - low > 1e-9 * size + 1e-100 {
            0.04 * (high - low)
        } else if size > 1e-100 {
            0.05 * size
        } else {
            1.0
        };
        let padded = |end: f64, pad: f64| {
            if self.includes.contains(&end) && high > low + 1e-9 * size + 1e-100 { end } else { end + pad }
        };
        padded(low, -pad)..padded(high, pad)
    }
}

impl Figure {
    fn columns(&self) -> usize {
        match self.panels.len() {
            ..=1 => 1,
            2..=4 => 2,
            _ => 3,
        }
    }

    fn size(&self) -> (u32, u32) {
        let height = self.panels.iter().map(draw::height).max().unwrap_or(1);
        (
            draw::WIDTH * self.columns() as u32,
            height * self.panels.len().div_ceil(self.columns()).max(1) as u32,
        )
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<()> {
        let cells = area.split_evenly((self.panels.len().div_ceil(self.columns()).max(1), self.columns()));
        self.panels.iter().zip(&cells).try_for_each(|(panel, cell)| draw::panel(panel, cell).map_err(failed))
    }

    pub fn to_svg(&self) -> Result<String> {
        svg(self.size(), |area| self.draw(area))
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        style::png(self.size(), |area| self.draw(area))
    }

    pub(in crate::report) fn panel_svgs(&self) -> Result<Vec<String>> {
        self.panels
            .iter()
            .map(|panel| {
                svg((draw::WIDTH, draw::height(panel)), |area| draw::panel(panel, area).map_err(failed))
            })
            .collect()
    }
}

fn svg(size: (u32, u32), draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Result<()>) -> Result<String> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    area.fill(&WHITE).map_err(failed)?;
    draw(&area)?;
    area.present().map_err(failed)?;
    drop(area);
    Ok(text)
}
