//! The cells of a table that is read whole, row by row, without the numbers of its rows and columns.

use super::{
    cells::{Complaint, Notation, cells, fault, first_few, has_decimal_comma, offset, rows, without_remark},
    fields::{delimiter, fields},
    heading::{DECISIVE_ODDS, Numbering, counts, label},
    idle::{IdleColumns, Others},
};
use crate::rng::file::reading::{Reading, Values};
use crate::text::fault::Fault;

/// So many rows show how the table is laid out.
const TELLING_ROWS: usize = 20;
/// So many random numbers rise about once in 40,000 times.
const TELLING_RISE: usize = 8;
/// An empty cell is a slip of the hand, and longer tables are not typed.
const MOST_ROWS_SEARCHED: usize = 10_000;

pub(super) struct Grid<'a> {
    text: &'a str,
    body: &'a str,
    decimal_commas: bool,
    pub idle_columns: IdleColumns,
    pub row_labels: RowLabels,
    pub first_row: FirstRow,
}

#[derive(Clone, Copy)]
pub(super) enum RowLabels {
    None,
    /// Each must follow the last.
    Counted(Numbering),
    /// Any whole numbers: they stand beside fractions, or the header gives them no name.
    Whole,
    /// Whatever stands first, as the user said.
    Any,
}

/// What became of a first row that holds only numbers.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::rng::file) enum FirstRow {
    Data,
    Header,
    /// A lone 0, which was taken for a header and could be a datum.
    LoneZero,
    /// It counts the columns, but could do so by chance, and was kept.
    CountsByChance,
}

impl<'a> Grid<'a> {
    /// The titles and names end at `start`.
    #[inline(never)]
    pub fn new(
        text: &'a str,
        start: usize,
        notation: Notation,
        idle_columns: IdleColumns,
        reading: &Reading,
    ) -> Result<Self, Fault> {
        let body = &text[start..];
        let decimal_commas = notation == Notation::Fractions
            && rows(body).all(|row| {
                !row.contains('.') || idle_columns.others(row, false).all(|cell| !cell.contains('.'))
            })
            && (idle_columns.is_empty() || delimiter(body, notation) != Some(','))
            && rows(body).any(has_decimal_comma);
        let mut grid = Self {
            text,
            body,
            decimal_commas,
            idle_columns,
            row_labels: RowLabels::None,
            first_row: FirstRow::Data,
        };
        let mut header = rows(&text[..start]).next_back();
        if reading.header != Some(false) {
            grid.first_row = grid.judge_first_row(header, notation, reading);
        }
        if let (FirstRow::Header | FirstRow::LoneZero, Some(first)) = (grid.first_row, rows(body).next()) {
            grid.body = &text[offset(text, first) + first.len()..];
            header = Some(first);
        }
        grid.row_labels = match reading.row_numbers {
            // A first column of names is left out anyway, though numbers may follow them.
            Some(true) if grid.idle_columns.has_the_first() => {
                Numbering::of(&grid.firsts(0)).map_or(RowLabels::None, |_| RowLabels::Any)
            }
            Some(true) => RowLabels::Any,
            Some(false) => RowLabels::None,
            None => grid.judge_first_column(header, notation)?,
        };
        Ok(grid)
    }

    fn cells(&self, row: &'a str) -> Others<'a> {
        self.idle_columns.others(row, self.decimal_commas)
    }

    /// The first cell of each of the leading rows that have more.
    #[inline(never)]
    fn firsts(&self, skipped: usize) -> Vec<&'a str> {
        let mut firsts = Vec::new();
        for row in rows(self.body).skip(skipped).take(10 * TELLING_ROWS) {
            if let [first, _] = first_few(&mut self.cells(row), 2)[..] {
                firsts.push(first);
            }
            if firsts.len() == TELLING_ROWS {
                break;
            }
        }
        firsts
    }

    /// How many numbers the first row holds.
    pub fn width(&self) -> usize {
        let labels = usize::from(!matches!(self.row_labels, RowLabels::None));
        rows(self.body).next().map_or(0, |row| self.cells(row).count().saturating_sub(labels))
    }

    /// About how many values a cell can have, by the widths of those that are no labels.
    #[inline(never)]
    fn cell_values(&self, notation: Notation) -> f64 {
        let data = rows(self.body).skip(1).take(TELLING_ROWS).filter_map(|row| self.cells(row).last());
        let widest = data.map(|cell| notation.digits(cell).len()).max().unwrap_or(1);
        num_traits::pow(f64::from(notation.radix()), widest.min(20))
    }

    #[inline(never)]
    fn judge_first_row(&self, names: Option<&str>, notation: Notation, reading: &Reading) -> FirstRow {
        let mut leading = rows(self.body);
        let (Some(first), Some(second)) = (leading.next(), leading.next()) else { return FirstRow::Data };
        if names.is_none() && notation == Notation::Hex && are_short_names(first, second) {
            return FirstRow::Header;
        }
        // Above a column of counts or flags, a column's number could be one of them.
        if names.is_none()
            && self.idle_columns.are_in(first)
            && counts(&first_few(&mut cells(first, false), usize::MAX))
        {
            let is_sure = notation == Notation::Fractions || reading.header == Some(true);
            return if is_sure { FirstRow::Header } else { FirstRow::CountsByChance };
        }
        if !counts(&first_few(&mut self.cells(first), 3)) {
            return FirstRow::Data;
        }
        let labels = first_few(&mut self.cells(first), usize::MAX);
        let width = self.cells(second).count();
        let are_rows_numbered = Numbering::of(&self.firsts(1)).is_some() || has_empty_corner(first, second);
        // Single digits may be counted above groups of them.
        let spans_digits = notation != Notation::Fractions
            && labels.len() > width
            && self.cells(second).all(|cell| cell.len() > 1);
        let is_above_labelled_rows = width == labels.len() + 1 && are_rows_numbered;
        let is_itself_numbered =
            width == labels.len() && Numbering::of(&self.firsts(0)).is_some_and(|rows| rows.length > 2);
        if !counts(&labels)
            || is_itself_numbered
            || !(width == labels.len() || spans_digits || is_above_labelled_rows)
        {
            return FirstRow::Data;
        }
        if is_above_labelled_rows || reading.header == Some(true) {
            return FirstRow::Header;
        }
        let is_fraction = notation == Notation::Fractions;
        let bounds = reading.values.map(Values::bounds);
        let is_stray = |cell: &&str| {
            notation.whole(cell).is_none_or(|x| bounds.is_some_and(|bounds| bounds.native(x).is_none()))
        };
        let is_unlikely = num_traits::pow(self.cell_values(notation), labels.len().min(20)) >= DECISIVE_ODDS;
        let has_fractions =
            || rows(self.body).take(TELLING_ROWS).any(|row| row.contains(['.', 'e']) || self.decimal_commas);
        match labels[..] {
            // One column that has a name needs no second.
            [_] if names
                .is_some_and(|names| cells(names, false).count() == 1 && !names.starts_with("sep=")) =>
            {
                FirstRow::Data
            }
            ["0"] if !is_fraction && is_stray(&"0") => FirstRow::Header,
            ["0"] if is_fraction && has_fractions() => FirstRow::LoneZero,
            ["0"] if !is_fraction && is_unlikely => FirstRow::LoneZero,
            [_] => FirstRow::Data,
            _ if is_fraction && has_fractions() => FirstRow::Header,
            _ if is_fraction => FirstRow::Data,
            _ if is_unlikely || labels.iter().any(is_stray) => FirstRow::Header,
            _ => FirstRow::CountsByChance,
        }
    }

    #[inline(never)]
    fn judge_first_column(&self, header: Option<&str>, notation: Notation) -> Result<RowLabels, Fault> {
        let firsts = self.firsts(0);
        let numbering = Numbering::of(&firsts);
        let are_whole = !firsts.is_empty() && firsts.iter().all(|cell| label(cell).is_some());
        let is_unnamed = are_whole
            && !self.idle_columns.has_the_first()
            && header.is_some_and(|header| self.has_no_name_for(&firsts, header, notation));
        if is_unnamed || (notation == Notation::Fractions && numbering.is_some()) {
            return Ok(RowLabels::Whole);
        }
        match numbering {
            Some(numbering) if numbering.odds(self.cell_values(notation)) >= DECISIVE_ODDS => {
                Ok(RowLabels::Counted(numbering))
            }
            Some(numbering) if numbering.length > 2 => Err(fault(
                self.text,
                firsts[0],
                "the first column may be row numbers, or count up by chance",
                "add row_numbers=yes or row_numbers=no in file(...)",
            )),
            _ => Ok(RowLabels::None),
        }
    }

    /// Whether the header leaves out the first column, as R and pandas do for row numbers. These may
    /// have gaps, or be in any order.
    fn has_no_name_for(&self, firsts: &[&str], header: &str, notation: Notation) -> bool {
        let Some(row) = rows(self.body).next() else { return false };
        let delimiter = delimiter(self.body, notation);
        // A title may be one word short by chance, so the rows must bear it out.
        let is_short = fields(header, delimiter).len() + 1 == fields(row, delimiter).len();
        let is_quoted = row.starts_with('"') && !row.trim_end().ends_with('"');
        let rises_with_gaps = firsts.len() >= TELLING_RISE
            && Numbering::of(firsts).is_none()
            && firsts.windows(2).all(|pair| label(pair[0]) < label(pair[1]));
        has_empty_corner(header, row) || (is_short && (is_quoted || rises_with_gaps))
    }

    /// A row that has an empty cell where the next has a number.
    #[inline(never)]
    pub fn gap(&self, notation: Notation) -> Option<&'a str> {
        let delimiter = delimiter(self.body, notation)?;
        let mut rows = rows(self.body).take(MOST_ROWS_SEARCHED);
        let mut above = rows.next()?;
        for row in rows {
            if self.cells(above).count() < self.cells(row).count()
                && above.matches(delimiter).count() == row.matches(delimiter).count()
            {
                return Some(above);
            }
            above = row;
        }
        None
    }

    /// Shows each cell to `visit`, while that returns true.
    #[inline(never)]
    pub fn visit(&self, visit: &mut dyn FnMut(&'a str) -> bool) -> Result<(), Fault> {
        let mut last: Option<i64> = None;
        for row in self.body.lines().map(without_remark) {
            if let Some(number) = self.idle_columns.stray(row) {
                let fix = "move it, or choose a column with column=... in file(...)";
                return Err(
                    Complaint::new("stands in a column of text or of counts", fix).at(self.text, number)
                );
            }
            let mut cells = self.cells(row).peekable();
            if !matches!(self.row_labels, RowLabels::None)
                && let Some(cell) = cells.next()
            {
                let follows = |step: i64| last.is_none_or(|last| last.checked_add(step) == label(cell));
                let is_label = match self.row_labels {
                    RowLabels::Counted(numbering) => label(cell).is_some() && follows(numbering.step),
                    // R names its hundred thousandth row 1e+05.
                    RowLabels::Whole if cell.contains("e+") => Notation::Decimal.whole(cell).is_some(),
                    RowLabels::Whole => label(cell).is_some() && (cells.peek().is_some() || follows(1)),
                    RowLabels::None | RowLabels::Any => true,
                };
                if !is_label {
                    let fix = "number every row, or add row_numbers=yes or row_numbers=no in file(...)";
                    return Err(
                        Complaint::new("does not go on with the row numbers", fix).at(self.text, cell)
                    );
                }
                last = label(cell);
            }
            if !cells.all(&mut *visit) {
                break;
            }
        }
        Ok(())
    }
}

/// Whether the header leaves the first column without a name, as R and pandas do for row numbers.
#[inline(never)]
fn has_empty_corner(header: &str, row: &str) -> bool {
    let starts_empty = |line: &str| line.trim_start_matches("\"\"").starts_with([',', ';', '\t']);
    starts_empty(header) && !starts_empty(row)
}

/// Whether a row is all letters, and too short to be hexadecimal words like those below, as `a,b` is.
fn are_short_names(row: &str, below: &str) -> bool {
    let shortest = cells(below, false).map(str::len).min().unwrap_or(0);
    cells(row, false).all(|cell| cell.len() + 3 <= shortest && cell.chars().all(char::is_alphabetic))
}
