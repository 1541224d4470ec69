//! A table of text, for the terminal or a page.

use crate::text::printable;
use console::{Alignment, measure_text_width, pad_str, style};

pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many more rows there are than these.
    pub omitted: usize,
}

impl Table {
    pub fn new<T: Into<String>>(
        header: impl IntoIterator<Item = T>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            header: header.into_iter().map(Into::into).collect(),
            rows: rows.into_iter().collect(),
            omitted: 0,
        }
    }

    /// Whether a column holds figures, which are set flush right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| {
            row[column].is_empty()
                || row[column]
                    .trim_start_matches(['-', '+', '±'])
                    .trim_end_matches('%')
                    .replace(',', "")
                    .parse::<f64>()
                    .is_ok()
        })
    }

    /// In aligned columns, with verdicts in colour where the terminal takes it.
    pub fn to_terminal(&self) -> String {
        let clean = |row: &Vec<String>| -> Vec<String> {
            row.iter().map(|cell| printable(cell).replace('\n', " ")).collect()
        };
        let rows: Vec<Vec<String>> = [&self.header].into_iter().chain(&self.rows).map(clean).collect();
        let layout = |column: usize| {
            let width = rows.iter().map(|row| measure_text_width(&row[column])).max().unwrap_or(0);
            (width, if self.is_numeric(column) { Alignment::Right } else { Alignment::Left })
        };
        let layouts: Vec<(usize, Alignment)> = (0..self.header.len()).map(layout).collect();
        let mut text = String::new();
        for (index, row) in rows.iter().enumerate() {
            let paint = |cell: &String| match cell.as_str() {
                _ if index == 0 => style(cell).bold().to_string(),
                "biased" | "exhausted" | "fail" => style(cell).red().bold().to_string(),
                "equivalent" | "pass" => style(cell).cyan().to_string(),
                "inconclusive" => style(cell).yellow().to_string(),
                _ => cell.clone(),
            };
            let cells: Vec<String> = row
                .iter()
                .zip(&layouts)
                .map(|(cell, &(width, alignment))| pad_str(&paint(cell), width, alignment, None).into_owned())
                .collect();
            text += cells.join("  ").trim_end();
            text.push('\n');
        }
        if self.omitted > 0 {
            text += &format!("... and {} more rows, which are in the CSV files\n", self.omitted);
        }
        text
    }
}
