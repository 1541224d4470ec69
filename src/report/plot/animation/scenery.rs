//! The road without its vehicles, and the key to it.

use super::{
    super::{
        lettering::{self, Block},
        style::{self, Drawn, GREEN, GREY, RAMP, RED, ZONE},
    },
    MARGIN,
    film::{Area, Canvas},
    track::Track,
};
use crate::{text::number::grouped, traffic::Road};
use plotters::{prelude::*, style::text_anchor::HPos};
use std::ops::Range;

pub(super) const ASPHALT: RGBColor = RGBColor(232, 232, 232);
pub(super) const CLOSED: RGBColor = RGBColor(225, 125, 40);
const TEXT: u32 = 22;
const SMALL_TEXT: u32 = 19;
/// A file has 256 colours, and each of these needs some for its edges.
const MOST_SHADES: u8 = 16;
/// In pixels: the slant of a ramp, and the stripes of a closed lane.
const TAPER: f64 = 50.0;
const STRIPE: f64 = 7.0;

/// The colours of the speeds.
#[derive(Clone, Copy)]
pub(super) struct Speeds {
    top: u8,
    top_shade: u8,
}

impl Speeds {
    pub fn new(top: u8) -> Self {
        Self { top: top.max(1), top_shade: top.clamp(1, MOST_SHADES - 1) }
    }

    /// Only those who stand get the darkest.
    pub fn colour(self, speed: u8) -> RGBColor {
        let shade = (u32::from(speed) * u32::from(self.top_shade)).div_ceil(self.top.into());
        style::sequential(f64::from(shade) / f64::from(self.top_shade))
    }

    pub fn colours(self) -> Vec<RGBColor> {
        (0..=self.top_shade)
            .map(|shade| style::sequential(f64::from(shade) / f64::from(self.top_shade)))
            .collect()
    }
}

fn cells(from: u32, to: u32) -> Range<f64> {
    f64::from(from)..f64::from(to) + 1.0
}

pub(super) fn pave(canvas: &mut Canvas, track: &Track, road: &Road) {
    let lanes = road.lanes as f64;
    let pixel = 1.0 / track.lane_pixels();
    let taper = TAPER / track.cell_pixels();
    // Beyond both ends, so that a ring has no seam.
    let whole = track.window().start - 1.0..track.window().end + 1.0;
    for ramp in &road.on_ramps {
        let Range { start, end } = cells(ramp.from, ramp.to);
        track.fill(canvas, start..end + taper, |at| ((at - end) / taper).max(0.0) - 1.0..0.0, RAMP.into());
    }
    for ramp in &road.off_ramps {
        let at = f64::from(ramp.at);
        track.fill(
            canvas,
            at - taper..at + taper,
            |cell| ((at - cell) / taper).max(0.0) - 1.0..0.0,
            RAMP.into(),
        );
    }
    track.fill(canvas, whole.clone(), |_| -pixel..lanes + pixel, GREY.into());
    track.fill(canvas, whole.clone(), |_| 0.0..lanes, ASPHALT.into());
    for zone in road.zones.iter().filter(|zone| zone.vmax.is_some() || zone.p.is_some()) {
        track.fill(canvas, cells(zone.from, zone.to), |_| 0.0..lanes, ZONE.into());
    }
    for line in (1..road.lanes).map(|line| line as f64) {
        track.fill(canvas, whole.clone(), |_| line - pixel..line + pixel, WHITE.into());
    }
    for lane in 0..road.lanes {
        let across = lane as f64..lane as f64 + 1.0;
        for closed in road.closures(lane).map(|zone| cells(zone.from, zone.to)) {
            let is_white = |at: f64| ((at - closed.start) * track.cell_pixels() / STRIPE) as u64 % 2 == 1;
            track.fill(canvas, closed.clone(), |_| across.clone(), CLOSED.into());
            track.fill(
                canvas,
                closed.clone(),
                |at| if is_white(at) { across.start + 0.2..across.end - 0.2 } else { 0.0..0.0 },
                WHITE.into(),
            );
        }
    }
}

/// A lamp beside the road, and while it is red a bar across it, so that the two differ in shape too.
pub(super) fn light_signals(canvas: &mut Canvas, track: &Track, road: &Road, step: u64) {
    let lanes = road.lanes as f64;
    let lamp = lanes + 2.0 / track.lane_pixels()..lanes + Track::OVERHANG / track.lane_pixels();
    for signal in &road.signals {
        let round = |pixels: f64| {
            let half = pixels / 2.0 / track.cell_pixels();
            f64::from(signal.at) - half..f64::from(signal.at) + half
        };
        let (colour, line) = if signal.is_red(step) { (RED, 6.0) } else { (GREEN, 1.0) };
        track.fill(canvas, round(line), |_| 0.0..lamp.end, colour.into());
        track.fill(canvas, round(20.0), |_| lamp.clone(), colour.into());
    }
}

pub(super) fn number_cells<'a>(area: &Area<'a>, track: &Track) -> Drawn<BitMapBackend<'a>> {
    track.milestones().into_iter().try_for_each(|(cells, place)| {
        let text = format!("cells {} to {} →", grouped(cells.start), grouped(cells.end - 1));
        let align = if track.centre().is_some() { HPos::Center } else { HPos::Left };
        Block::new(&text, SMALL_TEXT, i32::MAX).draw(area, align, place)
    })
}

/// The speeds in one line, and in another what else the window has.
pub(super) struct Key {
    speeds: Speeds,
    features: Vec<(RGBColor, &'static str)>,
    width: i32,
}

impl Key {
    const LINE: i32 = 36;
    const SWATCH: i32 = 24;

    pub fn new(road: &Road, window: &Range<u32>, speeds: Speeds, width: i32) -> Self {
        let shows = |from: u32, to: u32| from < window.end && window.start <= to;
        let zones = || road.zones.iter().filter(|zone| shows(zone.from, zone.to));
        let has_signal = road.signals.iter().any(|signal| shows(signal.at, signal.at));
        let has_ramp = road.on_ramps.iter().any(|ramp| shows(ramp.from, ramp.to))
            || road.off_ramps.iter().any(|ramp| shows(ramp.at, ramp.at));
        let features = [
            (zones().any(|zone| zone.vmax.is_some() || zone.p.is_some()), ZONE, "zone"),
            (zones().any(|zone| !zone.closed_lanes.is_empty()), CLOSED, "closed"),
            (has_ramp, RAMP, "ramp"),
            (has_signal, RED, "red signal"),
            (has_signal, GREEN, "green signal"),
        ];
        let features =
            features.into_iter().filter_map(|(is_shown, colour, name)| is_shown.then_some((colour, name)));
        Self { speeds, features: features.collect(), width }
    }

    pub fn height(&self) -> i32 {
        Self::LINE * (1 + i32::from(!self.features.is_empty()))
    }

    pub fn draw<'a>(&self, area: &Area<'a>, top: i32) -> Drawn<BitMapBackend<'a>> {
        let Speeds { top: fastest, top_shade } = self.speeds;
        let mut speeds = vec![(None, "speed in cells a step:".to_owned())];
        let colours = self.speeds.colours().into_iter().map(Some);
        if top_shade <= 6 {
            speeds.extend(colours.zip((0..=fastest).map(|speed| speed.to_string())));
        } else {
            speeds.push((None, "0".into()));
            speeds.extend(colours.map(|colour| (colour, String::new())));
            speeds.push((None, format!("  {fastest}")));
        }
        let features: Vec<_> =
            self.features.iter().map(|&(colour, name)| (Some(colour), name.to_owned())).collect();
        self.draw_line(area, &speeds, top)?;
        self.draw_line(area, &features, top + Self::LINE)
    }

    /// Swatches and their names, centred. Those without a name join into a bar.
    fn draw_line<'a>(
        &self,
        area: &Area<'a>,
        entries: &[(Option<RGBColor>, String)],
        top: i32,
    ) -> Drawn<BitMapBackend<'a>> {
        let swatch = |colour: &Option<RGBColor>| colour.map_or(0, |_| Self::SWATCH);
        let width = |(colour, name): &(Option<RGBColor>, String)| {
            swatch(colour) + if name.is_empty() { 0 } else { lettering::width(name, TEXT) + 22 }
        };
        let mut x = ((self.width - entries.iter().map(width).sum::<i32>()) / 2).max(MARGIN);
        for entry @ (colour, name) in entries {
            if let Some(colour) = colour {
                area.draw(&Rectangle::new(
                    [(x, top), (x + Self::SWATCH, top + Self::SWATCH)],
                    colour.filled(),
                ))?;
            }
            Block::new(name, TEXT, self.width).draw(area, HPos::Left, (x + swatch(colour) + 6, top))?;
            x += width(entry);
        }
        Ok(())
    }
}
