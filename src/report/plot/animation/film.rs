//! Frames, and the GIF file that they make.

use super::{
    super::style::{GREEN, INK, RAMP, RED, ZONE, failed},
    scenery::{ASPHALT, CLOSED},
};
use crate::error::Result;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use plotters::{coord::Shift, prelude::*};

pub(super) type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
type Pixel = [u8; 3];

/// The index of a pixel that stays as it was in the frame before.
const UNCHANGED: u8 = 255;
/// The shades of an edge. More would look no better, and make the file larger.
const EDGE_SHADES: u8 = 3;
const TEXT_SHADES: u8 = 16;

fn mixed(under: Pixel, over: Pixel, share: f64) -> Pixel {
    [0, 1, 2].map(|part| {
        (f64::from(under[part]) + share * (f64::from(over[part]) - f64::from(under[part])) + 0.5) as u8
    })
}

#[derive(Clone)]
pub(super) struct Canvas {
    pub size: (u32, u32),
    pixels: Vec<Pixel>,
}

impl Canvas {
    pub fn new(size: (u32, u32)) -> Self {
        Self { size, pixels: vec![[255; 3]; size.0 as usize * size.1 as usize] }
    }

    pub fn blend(
        &mut self,
        (x, y): (i32, i32),
        RGBAColor(red, green, blue, opacity): RGBAColor,
        coverage: f64,
    ) {
        let pixel = &mut self.pixels[y as usize * self.size.0 as usize + x as usize];
        *pixel = mixed(*pixel, [red, green, blue], opacity * coverage);
    }

    /// Lends the canvas to `plotters`.
    pub fn letter(&mut self, draw: impl FnOnce(&Area) -> Result<()>) -> Result<()> {
        draw(&BitMapBackend::with_buffer(self.pixels.as_flattened_mut(), self.size).into_drawing_area())
    }
}

struct Palette {
    colours: Vec<Pixel>,
    /// The nearest colour to each that has been asked for, by the leading six bits of its parts.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// The vehicles' colours and the scenery's, each with its edges on what it may lie on.
    fn new(vehicles: &[RGBColor]) -> Self {
        let pixel = |RGBColor(red, green, blue): RGBColor| [red, green, blue];
        let mut colours = Vec::new();
        let mut add = |under: RGBColor, over: RGBColor, shades: u8| {
            for colour in (0..=shades)
                .map(|shade| mixed(pixel(under), pixel(over), f64::from(shade) / f64::from(shades)))
            {
                if !colours.contains(&colour) {
                    colours.push(colour);
                }
            }
        };
        add(WHITE, INK, TEXT_SHADES);
        [ASPHALT, ZONE, RAMP, CLOSED, RED, GREEN]
            .into_iter()
            .for_each(|colour| add(WHITE, colour, EDGE_SHADES));
        for ground in [ASPHALT, ZONE] {
            vehicles.iter().for_each(|&colour| add(ground, colour, EDGE_SHADES));
        }
        Self { colours, nearest: vec![None; 1 << 18] }
    }

    fn index(&mut self, pixel: Pixel) -> u8 {
        let slot = pixel.iter().fold(0, |slot, part| slot << 6 | usize::from(part >> 2));
        let distance = |colour: &Pixel| {
            (0..3).map(|part| u32::from(colour[part].abs_diff(pixel[part] & !3 | 2)).pow(2)).sum::<u32>()
        };
        let search =
            || (0..self.colours.len()).min_by_key(|&index| distance(&self.colours[index])).unwrap_or(0) as u8;
        *self.nearest[slot].get_or_insert_with(search)
    }
}

/// A file that plays for ever. Each frame holds only what has changed.
pub(super) struct Film {
    encoder: Encoder<Vec<u8>>,
    palette: Palette,
    last: Option<Canvas>,
}

impl Film {
    pub fn new((width, height): (u32, u32), vehicles: &[RGBColor]) -> Result<Self> {
        let palette = Palette::new(vehicles);
        let mut table = palette.colours.clone();
        table.resize(usize::from(UNCHANGED) + 1, [255; 3]);
        let mut encoder =
            Encoder::new(Vec::new(), width as u16, height as u16, table.as_flattened()).map_err(failed)?;
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        Ok(Self { encoder, palette, last: None })
    }

    /// `delay` is in hundredths of a second.
    pub fn add(&mut self, canvas: Canvas, delay: u16) -> Result<()> {
        let width = canvas.size.0 as usize;
        let old_line = |y: usize| self.last.as_ref().map(|last| &last.pixels[y * width..][..width]);
        let new_line = |y: usize| &canvas.pixels[y * width..][..width];
        let mut changed = (0..canvas.size.1 as usize).filter(|&y| old_line(y) != Some(new_line(y)));
        let top = changed.next().unwrap_or(0);
        let bottom = changed.next_back().unwrap_or(top);
        let mut indices = vec![UNCHANGED; (bottom + 1 - top) * width];
        for (y, indices) in (top..).zip(indices.chunks_mut(width)) {
            let old = old_line(y);
            for (x, &pixel) in
                new_line(y).iter().enumerate().filter(|&(x, pixel)| old.is_none_or(|old| old[x] != *pixel))
            {
                let index = self.palette.index(pixel);
                if old.is_none_or(|old| self.palette.index(old[x]) != index) {
                    indices[x] = index;
                }
            }
        }
        let frame = Frame {
            delay,
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            top: top as u16,
            width: width as u16,
            height: (bottom + 1 - top) as u16,
            buffer: indices.into(),
            ..Frame::default()
        };
        self.last = Some(canvas);
        self.encoder.write_frame(&frame).map_err(failed)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        self.encoder.into_inner().map_err(failed)
    }
}
