//! The road as characters.

use crate::experiment::Cell;

pub(crate) const LEGEND: &str =
    "digit: a vehicle's front and speed   = its body   _ zone   / ramp   # closed   | red   : green";

pub(crate) fn glyph(cell: Cell) -> u8 {
    match cell {
        Cell::Empty => b'.',
        Cell::Zone => b'_',
        Cell::Ramp => b'/',
        Cell::Closed => b'#',
        Cell::Green => b':',
        Cell::Red => b'|',
        Cell::Front(speed) => char::from_digit(speed.into(), 36).map_or(b'*', |digit| digit as u8),
        Cell::Body(_) => b'=',
    }
}
