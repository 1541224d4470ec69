//! What is no datum in a table: its titles and header, and the numbers of its rows and columns.

use super::cells::{Notation, cells, first_few, has_foreign_digits, is_missing, without_remark};

/// Numbers are taken for labels if random ones would count so less than once in so many times.
pub(super) const DECISIVE_ODDS: f64 = 10_000.0;

/// Whether a line holds words and no datum.
#[inline(never)]
pub(super) fn is_heading(line: &str, notation: Notation) -> bool {
    let line = without_remark(line);
    let cells = || cells(line, false);
    let Some(first) = cells().next() else { return true };
    if is_rule(line) || first.starts_with("sep=") {
        return true;
    }
    let is_word = |cell: &&str| !notation.is_number(cell);
    let is_wordy = |cell: &str| is_wordy(cell, notation);
    if !cells().any(is_wordy) {
        return are_ranges(line);
    }
    let is_datum = |cell: &&str| match notation {
        Notation::Fractions => cell.contains('.') && cell.parse::<f64>().is_ok_and(|u| u <= 1.0),
        _ => notation.is_number(cell),
    };
    let words = cells().filter(is_word).count();
    let data = cells().filter(is_datum).count();
    let is_numbered_title = notation != Notation::Fractions && data == 1 && is_wordy(first);
    words > data
        || is_numbered_title
        || (is_wordy(first) && counts(&first_few(&mut cells(), usize::MAX)[1..]))
}

/// A mistyped number, such as O.41 or 0.4l, must not pass for a word, and nor must a gap.
#[inline(never)]
pub(super) fn is_wordy(cell: &str, notation: Notation) -> bool {
    let letters = || cell.chars().filter(|c| c.is_alphabetic()).count();
    !notation.is_number(cell)
        && (letters() * 2 >= cell.chars().count() || !cell.contains(|c: char| c.is_ascii_digit()))
        && !is_missing(cell)
        && !has_foreign_digits(cell)
}

/// Whether a line is ruled, as under the header of a Markdown table.
#[inline(never)]
pub(super) fn is_rule(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "-=:|+*".contains(c))
        && (["---", "===", "***"].iter().any(|rule| line.contains(rule))
            || (line.contains('|') && line.contains('-')))
}

/// Whether a line is ruled as `- - - -`. With a dash for each cell below, it may be a row of gaps.
pub(super) fn is_dashed_rule(line: &str, below: &str) -> bool {
    let dashes = cells(line, false).count();
    dashes > 2 && line.chars().all(|c| matches!(c, '-' | ' ')) && dashes != cells(below, false).count()
}

/// Whether a line names groups of columns, as in `1-5 6-10`.
fn are_ranges(line: &str) -> bool {
    let is_range = |cell: &str| {
        cell.split_once(['-', '–']).is_some_and(|(from, to)| label(from).is_some() && label(to).is_some())
    };
    cells(line, false).all(is_range) && cells(line, false).nth(1).is_some()
}

/// The number of a row or a column, as in `7`, `7:` or `(7)`.
#[inline(never)]
pub(super) fn label(cell: &str) -> Option<i64> {
    cell.trim_start_matches(['(', '[']).trim_end_matches([':', '.', ')', ']']).parse().ok()
}

/// Whether the cells count from 0 or 1.
#[inline(never)]
pub(super) fn counts(cells: &[&str]) -> bool {
    let Some(start @ (0 | 1)) = cells.first().and_then(|cell| label(cell)) else { return false };
    cells.iter().zip(start..).all(|(cell, number)| label(cell) == Some(number))
}

/// Labels that go up evenly.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    pub start: i64,
    pub step: i64,
    pub length: usize,
}

impl Numbering {
    /// Two or three labels must go up by one.
    #[inline(never)]
    pub fn of(cells: &[&str]) -> Option<Self> {
        let numbers: Vec<i64> = cells.iter().map(|cell| label(cell)).collect::<Option<_>>()?;
        let [start, second, ..] = numbers[..] else { return None };
        let step = second.checked_sub(start).filter(|&step| step == 1 || (step > 1 && numbers.len() > 3))?;
        let is_even = numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(step));
        is_even.then_some(Self { start, step, length: numbers.len() })
    }

    /// The odds against numbers with so many equally likely values going up so by chance.
    pub fn odds(self, values: f64) -> f64 {
        let is_plain = self.step == 1 && (0..=1).contains(&self.start);
        let coincidences = self.length as i32 - if is_plain { 0 } else { 2 };
        libm::pow(values, coincidences.into())
    }
}
