//! A table of text, for the terminal or a page.

use super::{table_layout, wrap};
use console::Term;

pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many more rows there are than these.
    pub omitted: usize,
    /// How many of the first columns name a row. They are repeated where a terminal is too narrow for all.
    pub keys: usize,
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
            keys: 1,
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

    /// For standard output: within a terminal's width, and for a pipe with each row on one line.
    pub fn to_terminal(&self) -> String {
        let mut text = table_layout::lay_out(self, wrap::columns(&Term::stdout()).unwrap_or(usize::MAX));
        if self.omitted > 0 {
            text += &format!("... and {} more rows, which are in the CSV files\n", self.omitted);
        }
        text
    }
}
