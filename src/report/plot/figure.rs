//! Panels that share their scales and one key, as an SVG or a PNG file.

use super::{
    chart::{Look, Panel},
    draw::{self, BAND, WIDTH},
    frame::{self, Frame},
    key::Key,
    lettering::{Block, HEADING, TEXT},
    scale::Scale,
    style::{self, Drawn, failed},
};
use crate::error::Result;
use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};

pub(crate) struct Figure {
    /// The file's name, without its ending.
    pub name: String,
    pub title: String,
    /// For the report.
    pub caption: String,
    /// What the figure leaves out. Its file says so too.
    pub notes: Vec<String>,
    pub(super) panels: Vec<Panel>,
}

/// A figure in pieces, which a page arranges to fit its width.
pub(in crate::report) struct Pieces {
    pub key: Option<String>,
    /// The title and the SVG of each.
    pub panels: Vec<(String, String)>,
}

/// The places of a figure's parts in its file.
struct Sheet {
    title: Block,
    key: Key,
    frames: Vec<Frame>,
    notes: Vec<Block>,
    columns: usize,
    row_height: i32,
}

/// Panels that have the same quantity on an axis get the same range of it.
fn share_scales(panels: &mut [Panel]) {
    let values: Vec<[Vec<f64>; 2]> = panels.iter().map(Panel::values).collect();
    for (axis, scale_of) in [x_of, y_of].into_iter().enumerate() {
        let titles: Vec<String> = panels.iter_mut().map(|panel| scale_of(panel).title.clone()).collect();
        for panel in &mut *panels {
            let runs_down = axis == 1 && panel.is_sideways();
            let scale = scale_of(panel);
            let alike = titles.iter().zip(&values).filter(|(title, _)| **title == scale.title);
            let view = scale.range(alike.flat_map(|(_, values)| values[axis].iter().copied()));
            scale.view = if runs_down { view.end..view.start } else { view };
        }
    }
}

fn x_of(panel: &mut Panel) -> &mut Scale {
    &mut panel.x
}

fn y_of(panel: &mut Panel) -> &mut Scale {
    &mut panel.y
}

impl Figure {
    pub(super) fn new(name: impl Into<String>, title: impl Into<String>, mut panels: Vec<Panel>) -> Self {
        for panel in &mut panels {
            if panel.y.names.is_empty() && !frame::has_room_below(&panel.x.names, WIDTH) {
                panel.turn();
            }
        }
        share_scales(&mut panels);
        Self { name: name.into(), title: title.into(), caption: String::new(), notes: Vec::new(), panels }
    }

    pub(super) fn explained(self, caption: impl Into<String>, notes: Vec<String>) -> Self {
        Self { caption: caption.into(), notes, ..self }
    }

    pub fn panel_count(&self) -> usize {
        self.panels.len()
    }

    fn key(&self, width: i32) -> Key {
        let mut key = Key::new(width);
        let mut named: Vec<&str> = vec![""];
        for series in self.panels.iter().flat_map(|panel| &panel.series) {
            if !series.marks.is_empty() && !named.contains(&series.label.as_str()) {
                named.push(&series.label);
                key.add(&series.label, series.colour, series.look);
            }
        }
        if self.panels.iter().any(|panel| panel.tolerance.is_some_and(|tolerance| tolerance > 0.0)) {
            key.add("tolerance", BAND, Look::Bars(1.0));
        }
        if let Some(heat) = self.panels.iter().find_map(|panel| panel.heat.as_ref()) {
            key.add_bar(&heat.bar);
        }
        key
    }

    /// Their tops are level, whatever their titles take.
    fn frames(&self) -> Vec<Frame> {
        let top = self.panels.iter().map(|panel| draw::title(panel).height()).max().unwrap_or(0);
        self.panels.iter().map(|panel| draw::frame(panel, top)).collect()
    }

    fn sheet(&self) -> Sheet {
        // At the width of a page, the text of three columns is small, but more rows would not fit on it.
        let columns = match self.panels.len() {
            ..=1 => 1,
            2..=8 => 2,
            _ => 3,
        };
        let width = WIDTH * columns as i32;
        let frames = self.frames();
        Sheet {
            title: Block::new(&self.title, HEADING, width - 16),
            key: self.key(width),
            notes: self.notes.iter().map(|note| Block::new(note, TEXT, width - 16)).collect(),
            row_height: frames.iter().map(|frame| frame.end).max().unwrap_or(0) + 6,
            frames,
            columns,
        }
    }

    pub fn to_svg(&self) -> Result<String> {
        let sheet = self.sheet();
        style::svg(sheet.size(), |area| sheet.draw(&self.panels, area).map_err(failed))
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let sheet = self.sheet();
        style::png(sheet.size(), |area| sheet.draw(&self.panels, area).map_err(failed))
    }

    pub(in crate::report) fn pieces(&self) -> Result<Pieces> {
        let piece = |(panel, frame): (&Panel, Frame)| {
            let size = (WIDTH as u32, frame.end as u32);
            Ok((
                panel.title.clone(),
                style::svg(size, |area| draw::panel(panel, &frame, area).map_err(failed))?,
            ))
        };
        let key = self.key(WIDTH);
        let draw_key =
            || style::svg((WIDTH as u32, key.height as u32), |area| key.draw(area, 0).map_err(failed));
        Ok(Pieces {
            key: (key.height > 0).then(draw_key).transpose()?,
            panels: self.panels.iter().zip(self.frames()).map(piece).collect::<Result<_>>()?,
        })
    }
}

impl Sheet {
    fn top_of_row(&self, row: usize) -> i32 {
        self.title.height() + self.key.height + 12 + self.row_height * row as i32
    }

    fn top_of_notes(&self) -> i32 {
        self.top_of_row(self.frames.len().div_ceil(self.columns))
    }

    fn size(&self) -> (u32, u32) {
        let notes: i32 = self.notes.iter().map(|note| note.height() + 4).sum();
        (WIDTH as u32 * self.columns as u32, (self.top_of_notes() + notes) as u32)
    }

    fn draw<B: DrawingBackend>(&self, panels: &[Panel], area: &DrawingArea<B, Shift>) -> Drawn<B> {
        self.title.draw(area, HPos::Left, (8, 6))?;
        self.key.draw(area, self.title.height() + 10)?;
        for (index, (panel, frame)) in panels.iter().zip(&self.frames).enumerate() {
            let corner = (WIDTH * (index % self.columns) as i32, self.top_of_row(index / self.columns));
            draw::panel(panel, frame, &area.clone().shrink(corner, (WIDTH, self.row_height)))?;
        }
        let mut top = self.top_of_notes();
        for note in &self.notes {
            note.draw(area, HPos::Left, (8, top))?;
            top += note.height() + 4;
        }
        Ok(())
    }
}
