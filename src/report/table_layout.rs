//! A table within a width. Cells are broken first, then the columns are dealt into panels, and at last
//! each row becomes a list. No cell is ever cut or left out.

use super::{table::Table, wrap};
use crate::text::printable;
use console::{Alignment, measure_text_width, pad_str, style};

const GAP: &str = "  ";
/// Text in a narrower column is a word a line.
const LEAST_TEXT_WIDTH: usize = 12;
/// With more panels a row is too hard to follow.
const MOST_PANELS: usize = 3;

struct Column {
    header: String,
    cells: Vec<String>,
    is_numeric: bool,
    /// Its width with nothing broken.
    full_width: usize,
    /// The least width at which it still reads well.
    least_width: usize,
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a str>) -> usize {
    texts.into_iter().map(|text| measure_text_width(text.trim_end())).max().unwrap_or(0)
}

impl Column {
    fn new(table: &Table, index: usize) -> Self {
        let clean = |cell: &String| printable(cell).replace('\n', " ");
        let header = clean(&table.header[index]);
        let cells: Vec<String> = table.rows.iter().map(|row| clean(&row[index])).collect();
        let texts = || cells.iter().chain([&header]).map(String::as_str);
        let full_width = widest(texts());
        let cell_width = widest(cells.iter().map(String::as_str));
        let least_width = widest(texts().flat_map(wrap::parts)).max(cell_width.min(LEAST_TEXT_WIDTH));
        Self { header, cells, is_numeric: table.is_numeric(index), full_width, least_width }
    }

    fn is_constant(&self) -> bool {
        self.cells.len() > 1 && self.cells.iter().all(|cell| *cell == self.cells[0])
    }
}

fn total(widths: impl ExactSizeIterator<Item = usize>) -> usize {
    GAP.len() * widths.len().saturating_sub(1) + widths.sum::<usize>()
}

fn fits(columns: &[&Column], width: usize) -> bool {
    total(columns.iter().map(|column| column.least_width)) <= width
}

pub(super) fn lay_out(table: &Table, width: usize) -> String {
    let columns: Vec<Column> = (0..table.header.len()).map(|index| Column::new(table, index)).collect();
    let all: Vec<&Column> = columns.iter().collect();
    if fits(&all, width) {
        return grid(&all, 0, width);
    }
    let (keys, values) = all.split_at(table.keys.min(all.len()));
    // What all rows have in common is said once.
    let (shared, keys): (Vec<&Column>, Vec<&Column>) = keys.iter().partition(|key| key.is_constant());
    let mut blocks = Vec::from_iter((!shared.is_empty()).then(|| list(&shared, 0, width)));
    let fewest = panels(&keys, values, values.len(), width);
    // Even shares, where they need no more panels, leave no column on its own.
    let even = |fewest: &Vec<_>| {
        panels(&keys, values, values.len().div_ceil(fewest.len()), width)
            .filter(|even| even.len() == fewest.len())
    };
    match fewest.as_ref().and_then(even).or(fewest) {
        Some(panels) => {
            // The first panel names every row, even one without values.
            let optional_after = [0].into_iter().chain(std::iter::repeat(keys.len()));
            blocks.extend(panels.iter().zip(optional_after).map(|(panel, keys)| grid(panel, keys, width)));
        }
        None => blocks.extend((0..table.rows.len()).map(|row| list(&[&keys, values].concat(), row, width))),
    }
    blocks.join("\n")
}

/// Each has the keys, and as many of the values as fit, up to `most`.
fn panels<'a>(
    keys: &[&'a Column],
    values: &[&'a Column],
    most: usize,
    width: usize,
) -> Option<Vec<Vec<&'a Column>>> {
    let mut panels = Vec::new();
    let mut left = values;
    while !left.is_empty() {
        let with = |count: usize| [keys, &left[..count]].concat();
        let count = (1..=left.len().min(most)).take_while(|&count| fits(&with(count), width)).last()?;
        panels.push(with(count));
        left = &left[count..];
    }
    (1..=MOST_PANELS).contains(&panels.len()).then_some(panels)
}

/// Aligned columns, which must fit. A row with nothing beyond its `keys` is no row of this panel.
fn grid(columns: &[&Column], keys: usize, width: usize) -> String {
    let mut widths: Vec<usize> = columns.iter().map(|column| column.full_width).collect();
    while total(widths.iter().copied()) > width {
        // A broken header costs one line, and a broken cell one in every row.
        let rank = |&index: &usize| {
            (widths[index] > widest(columns[index].cells.iter().map(String::as_str)), widths[index])
        };
        let can_give = (0..columns.len()).filter(|&index| widths[index] > columns[index].least_width);
        let Some(index) = can_give.max_by_key(rank) else { break };
        widths[index] -= 1;
    }
    let alignment = |column: &Column| if column.is_numeric { Alignment::Right } else { Alignment::Left };
    let row = |text: &dyn Fn(&Column) -> &str, paint: Paint| {
        let cell = |(column, &width): (&&Column, &usize)| Cell {
            text: text(column).into(),
            width,
            alignment: alignment(column),
            paint,
        };
        side_by_side(&columns.iter().zip(&widths).map(cell).collect::<Vec<Cell>>())
    };
    let has_values = |&index: &usize| columns[keys..].iter().any(|column| !column.cells[index].is_empty());
    let rows = (0..columns[0].cells.len())
        .filter(has_values)
        .map(|index| row(&|column| &column.cells[index], by_verdict));
    row(&|column| &column.header, bold) + &rows.collect::<String>()
}

/// One row, with each header beside its cell.
fn list(columns: &[&Column], row: usize, width: usize) -> String {
    let left = widest(columns.iter().map(|column| column.header.as_str())).min(width * 3 / 5);
    let cell = |text: &str, width: usize, paint: Paint| Cell {
        text: text.into(),
        width,
        alignment: Alignment::Left,
        paint,
    };
    let line = |column: &&Column| {
        side_by_side(&[
            cell(&column.header, left, bold),
            cell(&column.cells[row], width - left - GAP.len(), by_verdict),
        ])
    };
    columns.iter().filter(|column| !column.cells[row].is_empty()).map(line).collect()
}

type Paint = fn(&str) -> String;

struct Cell {
    text: String,
    width: usize,
    alignment: Alignment,
    paint: Paint,
}

fn side_by_side(cells: &[Cell]) -> String {
    let broken: Vec<Vec<String>> = cells.iter().map(|cell| wrap::cell(&cell.text, cell.width)).collect();
    let line = |index: usize| {
        let piece = |(cell, lines): (&Cell, &Vec<String>)| {
            let painted = lines
                .get(index)
                .filter(|text| !text.is_empty())
                .map_or(String::new(), |text| (cell.paint)(text));
            pad_str(&painted, cell.width, cell.alignment, None).into_owned()
        };
        cells.iter().zip(&broken).map(piece).collect::<Vec<String>>().join(GAP).trim_end().to_owned() + "\n"
    };
    (0..broken.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

fn bold(text: &str) -> String {
    style(text).bold().to_string()
}

fn by_verdict(text: &str) -> String {
    match text {
        "biased" | "exhausted" | "fail" => style(text).red().bold().to_string(),
        "equivalent" | "pass" => style(text).cyan().to_string(),
        "inconclusive" => style(text).yellow().to_string(),
        _ => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(width: usize) -> String {
        let rows = [["pcg32", "0.1", "0.46871", "1687"], ["pcg32", "0.25", "0.45", "1620"]];
        let table = Table::new(
            ["generator", "traffic.density", "flow", "vehicles/h"],
            rows.map(|row| row.map(String::from).to_vec()),
        );
        console::strip_ansi_codes(&lay_out(&Table { keys: 2, ..table }, width)).into_owned()
    }

    #[test]
    fn a_table_gives_way_step_by_step() {
        let lines = |width: usize| laid_out(width).lines().map(String::from).collect::<Vec<String>>();
        assert_eq!(
            lines(47)[..2],
            [
                "generator  traffic.density     flow  vehicles/h",
                "pcg32                  0.1  0.46871        1687"
            ]
        );
        assert_eq!(lines(40)[..2], ["generator  traffic.     flow  vehicles/h", "            density"]);
        assert_eq!(lines(30)[..3], ["generator  pcg32", "", " traffic.     flow  vehicles/h"]);
        assert_eq!(laid_out(24).matches("0.25").count(), 2);
        assert_eq!(lines(19)[2..6], ["traffic.     0.1", "density", "flow         0.4687", "             1"]);
    }

    #[test]
    fn every_figure_is_there_and_no_line_is_too_long() {
        for width in 20..50 {
            let text = laid_out(width);
            assert!(text.lines().all(|line| line.len() <= width), "{text}");
            assert!(
                ["pcg32", "0.46871", "0.45", "1687", "1620"].iter().all(|cell| text.contains(cell)),
                "{text}"
            );
        }
    }
}
