//! One column of a table whose other columns may hold anything.

use super::{
    cells::{
        Notation, fault, first_few, has_foreign_digits, is_blank, is_missing, offset, rows, without_remark,
    },
    fields::{announced_header, delimiter, fields, records},
    grid::FirstRow,
    heading::{DECISIVE_ODDS, counts, is_heading, is_rule},
};
use crate::rng::file::reading::Column;
use crate::text::{excerpt, fault::Fault, fold, suggest};

/// The header is looked for in so many lines.
const MOST_LINES_ABOVE: usize = 1000;

pub(in crate::rng::file) struct ChosenColumn<'a> {
    text: &'a str,
    body: &'a str,
    /// `None` for spaces.
    delimiter: Option<char>,
    /// From 0.
    index: usize,
    pub(super) first_row: FirstRow,
}

impl<'a> ChosenColumn<'a> {
    pub fn find(
        text: &'a str,
        column: &Column,
        notation: Notation,
        header: Option<bool>,
    ) -> Result<Self, Fault> {
        let mut chosen = Self {
            text,
            body: text,
            delimiter: delimiter(text, notation),
            index: 0,
            first_row: FirstRow::Data,
        };
        match column {
            Column::Named(name) => chosen.start_below(name)?,
            Column::Numbered(number) => {
                chosen.index = number - 1;
                chosen.start_at_data(notation, header)?;
            }
        }
        Ok(chosen)
    }

    /// How many columns the last row has.
    pub fn count(text: &str, notation: Notation) -> usize {
        rows(text).next_back().map_or(0, |row| fields(row, delimiter(text, notation)).len())
    }

    fn fields(&self, row: &'a str) -> Vec<&'a str> {
        fields(row, self.delimiter)
    }

    /// Between delimiters, a `#` before the column is part of a text, and starts no remark.
    #[inline(never)]
    fn fields_before_remark(&self, record: &'a str) -> Vec<&'a str> {
        let fields = self.fields(without_remark(record));
        if fields.len() > self.index || self.delimiter.is_none() { fields } else { self.fields(record) }
    }

    #[inline(never)]
    fn start_below(&mut self, name: &str) -> Result<(), Fault> {
        // NumPy writes its header as a remark.
        let lines =
            first_few(&mut self.text.lines().map(|line| line.trim_start_matches('#')), MOST_LINES_ABOVE);
        let lines = || lines.iter().copied();
        let width = rows(self.text).rev().take(20).map(|row| self.fields(row).len()).max().unwrap_or(0);
        let is_wide =
            |line: &&str| (width.saturating_sub(1).max(1)..=width).contains(&self.fields(line).len());
        let spellings: [&dyn Fn(&str) -> bool; 2] =
            [&|field| field == name, &|field| fold(field) == fold(name)];
        // A title may use the name too, but seldom has as many fields as the rows.
        let found = spellings.into_iter().find_map(|is_it| {
            let with_name = || lines().filter(|line| self.fields(line).into_iter().any(is_it));
            Some((with_name().find(is_wide).or_else(|| with_name().next())?, is_it))
        });
        let Some((header, is_it)) = found else {
            let header = lines().filter(|line| !is_blank(line)).find(is_wide).unwrap_or(&self.text[..0]);
            let mut names = self.fields(header);
            names.retain(|name| !name.is_empty() && name.len() < 40);
            names.truncate(20);
            let fix = match is_heading(header, Notation::Decimal) || counts(&names) {
                true if !names.is_empty() => suggest(name, &names),
                _ => "give its number, as in column=2".into(),
            };
            return Err(fault(self.text, header, format!("no column is named `{}`", excerpt(name)), fix));
        };
        let names = self.fields(header);
        let places: Vec<usize> = (0..names.len()).filter(|&place| is_it(names[place])).collect();
        if let [_, second, ..] = places[..] {
            let fix = format!("give the number of one, as in column={}", second + 1);
            return Err(fault(self.text, names[second], "two columns have this name", fix));
        }
        self.body = &self.text[offset(self.text, header) + header.len()..];
        let below = records(self.body).find(|row| !is_rule(row));
        self.body = below.map_or(&self.body[..0], |row| &self.text[offset(self.text, row)..]);
        let width = below.map_or(names.len(), |row| self.fields(without_remark(row)).len());
        // R and pandas give their column of row numbers no name. A comma may also just end each row.
        let has_unnamed_first = width == names.len() + 1
            && below.is_some_and(|row| self.fields(row).last().is_some_and(|last| !last.is_empty()));
        if self.delimiter.is_none() && width != names.len() && !has_unnamed_first {
            let cause = "the header has another number of words than the rows";
            return Err(fault(self.text, header, cause, "give the column's number, as in column=2"));
        }
        self.index = places[0] + usize::from(has_unnamed_first);
        Ok(())
    }

    #[inline(never)]
    fn start_at_data(&mut self, notation: Notation, header: Option<bool>) -> Result<(), Fault> {
        let lines = first_few(&mut records(self.text), MOST_LINES_ABOVE);
        let is_row = |place: &usize| {
            let fields = self.fields_before_remark(lines[*place]);
            let below = lines.get(place + 1).map(|row| self.fields_before_remark(row));
            let is_datum = |field: &&str| {
                notation.is_number(&field.replace(',', ".")) || is_missing(field) || has_foreign_digits(field)
            };
            let has_datum = fields.get(self.index).is_some_and(is_datum)
                || (self.delimiter.is_some() && fields.iter().any(|field| notation.is_number(field)));
            // Other columns may hold so many words that a row looks like a title.
            let is_wordy_row = has_datum && below.is_none_or(|below| below.len() == fields.len());
            !is_rule(lines[*place]) && (is_wordy_row || !is_heading(lines[*place], notation))
        };
        let announced = if header == Some(true) { announced_header(self.text, notation) } else { 0 };
        let Some(mut place) = (announced..lines.len()).find(is_row) else {
            self.body = &self.text[..0];
            return Ok(());
        };
        if let (true, [first, second, ..]) = (header != Some(false), &lines[place..]) {
            self.first_row = self.judge_first_row(first, second, notation, place > 0);
            if self.first_row == FirstRow::CountsByChance && header == Some(true) {
                self.first_row = FirstRow::Header;
            }
            place += usize::from(matches!(self.first_row, FirstRow::Header | FirstRow::LoneZero));
        }
        let width = self.fields_before_remark(lines[place]).len();
        if self.index >= width {
            let cause = format!("there is no column {}", self.index + 1);
            return Err(fault(self.text, lines[place], cause, format!("use 1 to {width}")));
        }
        self.body = &self.text[offset(self.text, lines[place])..];
        Ok(())
    }

    fn judge_first_row(
        &self,
        first: &'a str,
        second: &'a str,
        notation: Notation,
        has_names: bool,
    ) -> FirstRow {
        let fields = self.fields_before_remark(first);
        let below = self.fields_before_remark(second);
        let labels = fields.strip_prefix(&[""]).unwrap_or(&fields);
        let widest = below.iter().map(|field| field.len()).max().unwrap_or(1);
        let odds = libm::pow(notation.radix().into(), (widest * labels.len()) as f64);
        let is_unlikely = notation == Notation::Fractions || odds >= DECISIVE_ODDS;
        match labels {
            _ if !counts(labels) => FirstRow::Data,
            _ if below.len() > labels.len() => FirstRow::Header,
            ["0"] if is_unlikely && !has_names => FirstRow::LoneZero,
            [_] => FirstRow::Data,
            _ if is_unlikely => FirstRow::Header,
            _ => FirstRow::CountsByChance,
        }
    }

    /// Shows each cell to `visit`, while that returns true. The column may end before the others.
    #[inline(never)]
    pub fn visit(&self, visit: &mut dyn FnMut(&'a str) -> bool) -> Result<(), Fault> {
        let width =
            records(self.body).take(2).map(|row| self.fields_before_remark(row).len()).max().unwrap_or(0);
        let mut gap = None;
        let mut rows = records(self.body).peekable();
        while let Some(row) = rows.next() {
            let fields = self.fields_before_remark(row);
            // Between spaces an empty cell leaves no trace, and a delimiter too many shifts the rest.
            let is_uneven = match self.delimiter {
                None => fields.len() > width || (fields.len() < width && rows.peek().is_some()),
                Some(_) => fields.iter().skip(width).any(|field| !field.is_empty()),
            };
            if is_uneven {
                let cause = format!("this row has {} cells, where the first rows have {width}", fields.len());
                return Err(fault(self.text, row, cause, "give every row the same columns"));
            }
            match (fields.get(self.index).filter(|field| !field.is_empty()), gap) {
                (None, _) => gap = gap.or(Some(row)),
                (Some(_), Some(gap)) => {
                    let fix = "put the number here, or delete the row";
                    return Err(fault(self.text, gap, "this row has no value in the column", fix));
                }
                (Some(field), None) if !visit(field) => break,
                _ => {}
            }
        }
        Ok(())
    }
}
