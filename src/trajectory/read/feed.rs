//! From records to the rows of an audit: where they begin, and whether the last is whole.

use super::{
    MOST_OTHER_LINES,
    cells::Layout,
    field::Field,
    records::{Record, Records},
    table::Columns,
};
use crate::{
    error::{Error, Problem, Result},
    text::number::{counted, ranges},
    trajectory::{audit::Audit, course::Course, row::Row},
};
use std::io::{self, Read};

/// No way of writing a number needs more.
const BYTES_A_CELL: usize = 64;

fn unreadable(cause: impl ToString) -> Error {
    Problem::UnreadableTrajectory { cause: cause.to_string() }.into()
}

enum Format {
    Cells(Layout),
    Table(Columns),
}

/// Gives `audit` every row of a text.
pub(crate) fn read(source: &mut dyn Read, audit: &mut Audit) -> Result<()> {
    let longest = (audit.course.road.cells as usize).saturating_mul(BYTES_A_CELL).saturating_add(1 << 22);
    let mut records = Records::new(source, longest).map_err(unreadable)?;
    let mut take = || -> io::Result<Option<Record>> {
        let mut record = Record::default();
        while records.next(&mut record)? {
            if !is_filler(&audit.course, &record) {
                return Ok(Some(record));
            }
        }
        Ok(None)
    };
    let mut next = take().map_err(unreadable)?;
    let mut fault = "it is empty; write one row for each step".to_owned();
    let mut skipped = Vec::new();
    for _ in 0..MOST_OTHER_LINES {
        let Some(record) = next else { break };
        next = take().map_err(unreadable)?;
        let (format, first_row) = match Columns::of(&record, next.as_ref()) {
            Some(columns) => (Format::Table(columns.map_err(unreadable)?), None),
            None => {
                let layout = Layout::of(&audit.course, &record, next.as_ref());
                match layout.parse(&audit.course, &record, &mut Row::default()) {
                    _ if layout.is_numbering(&record) => continue,
                    Ok(_) => (Format::Cells(layout), Some(record)),
                    Err(cause) if is_prose(&record) => {
                        skipped.push(record.line as u32);
                        fault = cause;
                        continue;
                    }
                    Err(cause) => return Err(unreadable(cause)),
                }
            }
        };
        if !skipped.is_empty() {
            audit.note(format!("text before the rows is left out: line {}", ranges(&skipped)));
        }
        let mut feed = Feed {
            audit,
            format,
            row: Row::default(),
            rows: 0,
            is_open: false,
            fault: None,
            faults: 0,
            is_all_text: true,
        };
        first_row.iter().chain(&next).try_for_each(|record| feed.take(record))?;
        let mut record = Record::default();
        while records.next(&mut record).map_err(unreadable)? {
            feed.take(&record)?;
        }
        return feed.finish();
    }
    Err(unreadable(fault))
}

/// Whether a record is a title or a header, and not a row with a wrong entry.
fn is_prose(record: &Record) -> bool {
    let is_word =
        |entry: &&[u8]| entry.iter().any(u8::is_ascii_alphabetic) && Field::parse(entry) == Field::Other;
    record.text.starts_with(b"#")
        || 4 * entries(record).filter(is_word).count() >= entries(record).count().max(1)
}

/// Whether a record was meant as a row, and was not cut off.
fn is_whole_row(course: &Course, record: &Record) -> bool {
    let is_long = record.text.len() as i64 >= course.cells() || entries(record).count() >= 4;
    is_long && !record.is_open && !is_prose(record)
}

fn entries(record: &Record) -> impl Iterator<Item = &[u8]> {
    record.text.split(|byte| b" \t\n,;".contains(byte)).filter(|entry| !entry.is_empty())
}

/// A line of nothing but separators, unless it can be an open road with nobody on it.
fn is_filler(course: &Course, record: &Record) -> bool {
    let may_be_road = !course.road.is_ring && record.text.len() as i64 + 1 >= course.cells();
    !may_be_road && record.text.iter().all(|byte| b" \t\n,;\"".contains(byte))
}

struct Feed<'a> {
    audit: &'a mut Audit,
    format: Format,
    /// The latest row. It is held back until the text shows that it is whole.
    row: Row,
    rows: u64,
    /// Whether the text ends inside that row's last line.
    is_open: bool,
    /// What is wrong with the first line since then that is no row. It is an error only if rows follow.
    fault: Option<String>,
    faults: usize,
    /// Whether every such line is prose.
    is_all_text: bool,
}

impl Feed<'_> {
    fn take(&mut self, record: &Record) -> Result<()> {
        if is_filler(&self.audit.course, record) {
            return Ok(());
        }
        let fault = match &self.format {
            &Format::Cells(layout) => self.take_cells(layout, record)?,
            Format::Table(columns) => match columns.parse(&self.audit.course, record) {
                Ok((step, vehicle)) => {
                    if self.rows == 0 || step != self.row.step {
                        self.begin(step, record)?;
                    }
                    self.row.vehicles.push(vehicle);
                    self.check_length()?;
                    None
                }
                Err(cause) => Some(cause),
            },
        };
        match fault {
            None => self.is_open = record.is_open,
            Some(ref cause) => {
                self.faults += 1;
                self.is_all_text &= is_prose(record);
                self.fault.get_or_insert_with(|| cause.clone());
            }
        }
        match &self.fault {
            Some(first) if fault.is_none() || self.faults > MOST_OTHER_LINES => Err(unreadable(first)),
            // Leaving it out would clear a program that goes wrong and then stops.
            Some(_) if is_whole_row(&self.audit.course, record) => Err(unreadable(fault.unwrap_or_default())),
            _ => Ok(()),
        }
    }

    /// Returns what is wrong with the record, if it is no row.
    fn take_cells(&mut self, layout: Layout, record: &Record) -> Result<Option<String>> {
        let mut row = Row { vehicles: Vec::with_capacity(self.row.vehicles.len()), ..Row::default() };
        match layout.parse(&self.audit.course, record, &mut row) {
            Ok(index) => {
                self.begin(index.unwrap_or(self.rows), record)?;
                self.row.vehicles = row.vehicles;
                Ok(None)
            }
            Err(cause) => Ok(Some(cause)),
        }
    }

    /// Keeps a step that never ends from filling the memory.
    fn check_length(&self) -> Result<()> {
        if self.row.vehicles.len() as i64 <= 2 * self.audit.course.cells() {
            return Ok(());
        }
        Err(unreadable(format!(
            "step {} has far more vehicles than the road has cells; check the column `step`",
            self.row.step
        )))
    }

    /// Hands over the row in hand, and starts the next.
    fn begin(&mut self, step: u64, record: &Record) -> Result<()> {
        if self.rows > 0 {
            let course = &self.audit.course;
            let last = self.row.step;
            // A table has no line for a step in which an open road is empty.
            let may_empty = matches!(self.format, Format::Table(_))
                && self.row.vehicles.iter().all(|vehicle| {
                    course.beyond(vehicle.cell, course.vmax.max(vehicle.speed + 1)) >= course.cells()
                });
            if step <= last || (step > last + 1 && !may_empty) {
                return Err(unreadable(self.fault.take().unwrap_or_else(|| {
                    format!(
                        "line {} has step {step} after step {last}; write every step of one run, in order",
                        record.line
                    )
                })));
            }
            self.hand_over()?;
            if step > last + 1 {
                self.audit.push(&Row { step: last + 1, line: Some(record.line), vehicles: Vec::new() })?;
            }
        }
        self.rows += 1;
        self.row.step = step;
        self.row.line = Some(record.line);
        self.row.vehicles.clear();
        Ok(())
    }

    fn hand_over(&mut self) -> Result<()> {
        if matches!(self.format, Format::Table(_)) {
            let vehicles = &mut self.row.vehicles;
            vehicles.sort_by_key(|vehicle| vehicle.number);
            if let Some([_, twin]) = vehicles.windows(2).find(|pair| pair[0].number == pair[1].number) {
                return Err(unreadable(format!(
                    "line {} repeats a vehicle of step {}; write each vehicle once a step",
                    twin.line.unwrap_or_default(),
                    self.row.step
                )));
            }
            vehicles.sort_by_key(|vehicle| vehicle.cell);
        }
        self.audit.push(&self.row)
    }

    fn finish(mut self) -> Result<()> {
        if let Some(fault) = self.fault.take() {
            // A cut leaves one broken line. Several that follow no whole step are wrong, and not cut off.
            if self.faults > 1 && self.rows < 2 {
                return Err(unreadable(fault));
            }
            self.audit.note(match self.is_all_text && self.rows >= 2 {
                true => format!("text after the rows is left out: {}", counted(self.faults as u64, "line")),
                false => format!("the end is cut off or holds no rows, and is left out: {fault}"),
            });
        }
        let may_be_cut = self.is_open || matches!(self.format, Format::Table(_));
        let has_fewer = self.row.vehicles.len() < self.audit.last().vehicles.len();
        let may_lack_a_digit = self.is_open && self.audit.course.vmax > 9;
        if (may_be_cut && has_fewer) || may_lack_a_digit {
            self.audit.note(format!("the last step, {}, may be cut off, and is left out", self.row.step));
        } else if self.rows > 0 {
            self.hand_over()?;
        }
        Ok(())
    }
}
