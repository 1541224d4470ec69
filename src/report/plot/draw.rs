//! Draws one panel with `plotters`.

use super::{
    chart::{Heat, HeatCell, Look, Mark, Marker, Panel, Series, Shape},
    frame::{Frame, Room},
    lettering::{Block, TEXT},
    style::{Drawn, GREY},
};
use plotters::{coord::Shift, prelude::*, style::text_anchor::HPos};

pub(super) const WIDTH: i32 = 480;
pub(super) const BAND: RGBColor = RGBColor(222, 240, 228);
/// More markers than these in a series are drawn small.
const MOST_FULL_MARKERS: usize = 45;

pub(super) fn title(panel: &Panel) -> Block {
    Block::new(&panel.title, TEXT, WIDTH - 16)
}

/// `top` is the room for the title.
pub(super) fn frame(panel: &Panel, top: i32) -> Frame {
    let height = if panel.is_square { 380 } else { 260 };
    Frame::new(
        [&panel.x, &panel.y],
        Room { width: WIDTH, top: top + 4, height, left: 0 },
        panel.is_sideways(),
    )
}

pub(super) fn panel<B: DrawingBackend>(
    panel: &Panel,
    frame: &Frame,
    area: &DrawingArea<B, Shift>,
) -> Drawn<B> {
    let title = title(panel);
    let middle = ((frame.left + frame.right) / 2).min(WIDTH - 8 - title.width / 2);
    title.draw(area, HPos::Center, (middle, frame.top - 6 - title.height()))?;
    let across = |value: f64| match panel.is_sideways() {
        true => [frame.pixel(-value, frame.y.end), frame.pixel(value, frame.y.start)],
        false => [frame.pixel(frame.x.start, value), frame.pixel(frame.x.end, -value)],
    };
    if let Some(tolerance) = panel.tolerance {
        area.draw(&Rectangle::new(across(tolerance), BAND.filled()))?;
    }
    match &panel.heat {
        Some(heat) => heat_map(heat, frame, area)?,
        None if panel.is_square => {}
        None => frame.draw_grid(area)?,
    }
    if panel.tolerance.is_some() {
        area.draw(&PathElement::new(across(0.0), GREY))?;
    }
    frame.draw_axes(area)?;
    panel.series.iter().try_for_each(|one| series(one, frame, panel.is_sideways(), area))
}

fn series<B: DrawingBackend>(
    series: &Series,
    frame: &Frame,
    is_sideways: bool,
    area: &DrawingArea<B, Shift>,
) -> Drawn<B> {
    let marks = || series.marks.iter().filter(|mark| mark.x.is_finite() && mark.y.is_finite());
    let colour = series.colour;
    if let Look::Joined(_) | Look::Curve = series.look {
        let path: Vec<(i32, i32)> = marks().map(|mark| frame.pixel(mark.x, mark.y)).collect();
        area.draw(&PathElement::new(
            path,
            colour.stroke_width(if series.look == Look::Curve { 3 } else { 1 }),
        ))?;
    }
    let is_crowded = series.marks.len() > MOST_FULL_MARKERS && !is_sideways;
    for &Mark { x, y, interval } in marks() {
        let end = |end: f64| if is_sideways { frame.pixel(end, y) } else { frame.pixel(x, end) };
        let ends = interval.map(|(low, high)| [end(low), end(high)]);
        if let Some(ends) = ends.filter(|[low, high]| low != high) {
            area.draw(&PathElement::new(ends, colour.stroke_width(if is_crowded { 1 } else { 2 })))?;
        }
        match series.look {
            Look::Markers(own) | Look::Joined(own) => {
                let radius = if is_crowded { own.radius / 2 } else { own.radius };
                marker(area, frame.pixel(x, y), own.shape.sized(radius), colour)?;
            }
            Look::Dots => {
                let radius = if series.marks.len() > 3000 { 1 } else { 2 };
                area.draw(&Circle::new(frame.pixel(x, y), radius, colour.mix(0.6).filled()))?;
            }
            Look::Bars(width) => {
                let corners = [frame.pixel(x - width * 0.46, y), frame.pixel(x + width * 0.46, 0.0)];
                area.draw(&Rectangle::new(corners, colour.filled()))?;
            }
            Look::Curve => {}
        }
    }
    Ok(())
}

pub(super) fn marker<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    (x, y): (i32, i32),
    Marker { shape, radius: r }: Marker,
    colour: RGBColor,
) -> Drawn<B> {
    let s = r + 1;
    let corners: &[(i32, i32)] = match shape {
        Shape::Disc => return area.draw(&Circle::new((x, y), r, colour.filled())),
        Shape::Ring => return area.draw(&Circle::new((x, y), r, colour)),
        Shape::Square => &[(-r, -r), (r, -r), (r, r), (-r, r)],
        Shape::Triangle => &[(0, -s), (s, r), (-s, r)],
        Shape::Diamond => &[(0, -s), (s, 0), (0, s), (-s, 0)],
        Shape::Wedge => &[(0, s), (s, -r), (-s, -r)],
        Shape::HollowSquare => &[(0, -r), (r, -r), (r, r), (-r, r), (-r, -r), (0, -r)],
        Shape::HollowDiamond => &[(0, -s), (s, 0), (0, s), (-s, 0), (0, -s)],
        Shape::Cross => &[(-r, -r), (r, r), (0, 0), (r, -r), (-r, r)],
        Shape::Plus => &[(-r, 0), (r, 0), (0, 0), (0, -r), (0, r)],
    };
    let corners: Vec<(i32, i32)> = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    match shape {
        Shape::HollowSquare | Shape::HollowDiamond | Shape::Cross | Shape::Plus => {
            area.draw(&PathElement::new(corners, colour.stroke_width(2)))
        }
        _ => area.draw(&Polygon::new(corners, colour.filled())),
    }
}

fn heat_map<B: DrawingBackend>(heat: &Heat, frame: &Frame, area: &DrawingArea<B, Shift>) -> Drawn<B> {
    let range = &heat.bar.range;
    heat.cells.iter().try_for_each(|&HeatCell { x, y, value }| {
        // Each reaches under its later neighbours, so that no seam shows.
        let reach = |place: usize| place as f64 + 0.6;
        let corners = [frame.pixel(x as f64 - 0.5, reach(y)), frame.pixel(reach(x), y as f64 - 0.5)];
        let colour = (heat.bar.colour)((value - range.start) / (range.end - range.start));
        area.draw(&Rectangle::new(corners, colour.filled()))
    })
}
