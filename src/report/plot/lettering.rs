//! Text in a plot: measured in the built-in font, and wrapped where it is too long.

use super::style::{Drawn, font};
use crate::text::printable;
use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

/// The sizes of type, and the distance between lines, in pixels.
pub(super) const TEXT: u32 = 19;
pub(super) const HEADING: u32 = 22;
pub(super) const LINE: i32 = 21;
/// A longer text loses its middle.
const MOST_LETTERS: usize = 240;

pub(super) fn width(text: &str, size: u32) -> i32 {
    font(size).font.box_size(text).map_or(0, |(width, _)| width as i32)
}

/// Lines of text.
#[derive(Clone)]
pub(super) struct Block {
    lines: Vec<String>,
    size: u32,
    pub width: i32,
}

impl Block {
    /// Breaks between words, and within one only if it is wider than the `room`.
    pub fn new(text: &str, size: u32, room: i32) -> Self {
        let mut letters: Vec<char> = printable(text).replace('\n', " ").chars().collect();
        if letters.len() > MOST_LETTERS {
            letters.splice(MOST_LETTERS / 2..letters.len() - MOST_LETTERS / 2, ['…']);
        }
        let text: String = letters.into_iter().collect();
        let fits = |text: &str| width(text.trim_end(), size) <= room;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_inclusive(' ') {
            let is_whole = fits(word);
            let parts = word.split_inclusive(|letter| !is_whole && "-(=/,.".contains(letter));
            for piece in parts.flat_map(|part| {
                let is_whole = is_whole || fits(part);
                part.split_inclusive(move |_| !is_whole)
            }) {
                match lines.last_mut() {
                    Some(line) if fits(&format!("{line}{piece}")) => line.push_str(piece),
                    _ => lines.push(piece.into()),
                }
            }
        }
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
        Self { width: lines.iter().map(|line| width(line, size)).max().unwrap_or(0), lines, size }
    }

    fn leading(&self) -> i32 {
        self.size as i32 + 2
    }

    pub fn height(&self) -> i32 {
        self.lines.len() as i32 * self.leading()
    }

    /// From `top` down, with the lines aligned at `x`.
    pub fn draw<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        align: HPos,
        (x, top): (i32, i32),
    ) -> Drawn<B> {
        let style = font(self.size).pos(Pos::new(align, VPos::Center));
        let middles = (top + self.leading() / 2..).step_by(self.leading() as usize);
        self.lines.iter().zip(middles).try_for_each(|(line, y)| area.draw_text(line, &style, (x, y)))
    }

    /// Reading upwards, from `left` to the right, with the lines aligned at `y`.
    pub fn draw_upright<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        align: HPos,
        (left, y): (i32, i32),
    ) -> Drawn<B> {
        let style = font(self.size).transform(FontTransform::Rotate270).pos(Pos::new(align, VPos::Center));
        let middles = (left + self.leading() / 2..).step_by(self.leading() as usize);
        self.lines.iter().zip(middles).try_for_each(|(line, x)| area.draw_text(line, &style, (x, y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_every_letter_and_fits_the_room() {
        let text = "remainder(uniform-real(glibc-random), 100) against WWWWWWWWWWWWWWWWWWWWWWWWWWWWWW";
        for room in [60, 200, 2000] {
            let block = Block::new(text, TEXT, room);
            assert_eq!(block.lines.concat().replace(' ', ""), text.replace(' ', ""));
            assert!(block.width <= room && (block.lines.len() == 1) == (room == 2000));
        }
    }
}
