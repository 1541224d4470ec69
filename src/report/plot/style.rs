//! Colours and type.

use super::chart::Shape;
use crate::error::{Error, Problem, Result};
use plotters::{
    prelude::*,
    style::{FontStyle, register_font},
};
use std::{fmt::Display, sync::Once};

const FONT: &str = "sans-serif";
pub(super) const INK: RGBColor = RGBColor(27, 27, 27);
pub(super) const GREY: RGBColor = RGBColor(110, 110, 110);
pub(super) const FAINT: RGBColor = RGBColor(232, 232, 232);
pub(super) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(super) const SKY: RGBColor = RGBColor(86, 180, 233);
pub(super) const ORANGE: RGBColor = RGBColor(230, 159, 0);
/// For verdicts and signals, and never for a generator.
pub(super) const RED: RGBColor = RGBColor(200, 25, 40);
pub(super) const GREEN: RGBColor = RGBColor(0, 125, 70);
pub(super) const BROWN: RGBColor = RGBColor(110, 60, 20);
/// Of the road, in diagrams and animations alike.
pub(super) const ZONE: RGBColor = RGBColor(253, 226, 160);
pub(super) const RAMP: RGBColor = RGBColor(240, 180, 215);

/// The generators' colours. Seven colours against five shapes give 35 looks.
const PALETTE: [RGBColor; 7] = [
    BLUE,
    ORANGE,
    RGBColor(135, 45, 150),
    SKY,
    RGBColor(225, 125, 180),
    RGBColor(150, 150, 45),
    RGBColor(45, 35, 120),
];
const SHAPES: [Shape; 5] = [Shape::Disc, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::Wedge];

pub(super) fn nth_look(index: usize) -> (RGBColor, Shape) {
    (PALETTE[index % PALETTE.len()], SHAPES[index % SHAPES.len()])
}

/// The font is built in, so that no system package is needed.
pub(super) fn font(size: u32) -> TextStyle<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| drop(register_font(FONT, FontStyle::Normal, dejavu::sans::regular())));
    (FONT, size).into_font().color(&INK)
}

fn along(stops: &[RGBColor], share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let from = stops[place.floor() as usize];
    let to = stops[place.ceil() as usize];
    let mix = |a: u8, b: u8| (f64::from(a) + (f64::from(b) - f64::from(a)) * place.fract()).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// From dark to light, so that it reads in grey too.
pub(super) fn sequential(share: f64) -> RGBColor {
    along(&[RGBColor(35, 5, 60), RGBColor(59, 82, 139), RGBColor(33, 145, 140), RGBColor(85, 180, 75)], share)
}

pub(super) fn diverging(share: f64) -> RGBColor {
    along(&[RGBColor(20, 130, 125), RGBColor(247, 247, 247), RGBColor(190, 135, 50)], share)
}

/// `share` of the way from white to the colour.
pub(super) fn tint(colour: RGBColor, share: f64) -> RGBColor {
    along(&[WHITE, colour], share)
}

pub(super) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(super) fn failed(cause: impl Display) -> Error {
    Error::from(Problem::Plot { cause: cause.to_string() })
}

/// An SVG file of what `draw` puts on a white canvas.
pub(super) fn svg(
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<SVGBackend, plotters::coord::Shift>) -> Result<()>,
) -> Result<String> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    area.fill(&WHITE).map_err(failed)?;
    draw(&area)?;
    area.present().map_err(failed)?;
    drop(area);
    Ok(text)
}

/// A PNG file of what `draw` puts on a white canvas.
pub(super) fn png(
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<BitMapBackend, plotters::coord::Shift>) -> Result<()>,
) -> Result<Vec<u8>> {
    png_over(vec![255; size.0 as usize * size.1 as usize * 3], size, draw)
}

/// As [`png`], on a canvas with these bytes of red, green and blue.
pub(super) fn png_over(
    mut pixels: Vec<u8>,
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<BitMapBackend, plotters::coord::Shift>) -> Result<()>,
) -> Result<Vec<u8>> {
    draw(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area())?;
    encode_png(size, &pixels, None)
}

/// The pixels are bytes of red, green and blue, or else places in the `palette`.
pub(super) fn encode_png(size: (u32, u32), pixels: &[u8], palette: Option<&[RGBColor]>) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size.0, size.1);
    encoder.set_color(if palette.is_some() { png::ColorType::Indexed } else { png::ColorType::Rgb });
    if let Some(palette) = palette {
        encoder.set_palette(
            palette.iter().flat_map(|colour| [colour.0, colour.1, colour.2]).collect::<Vec<u8>>(),
        );
    }
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels)).map_err(failed)?;
    Ok(file)
}
