//! A call of `file(...)`: the path, and how to read what is there.

use super::reading::{Reading, quoted};
use crate::text::shell_call;
use std::path::PathBuf;

pub(in crate::rng) struct Request {
    pub path: PathBuf,
    /// The path as the label has it.
    pub spelling: String,
    pub reading: Reading,
    pub stretch: Option<u64>,
}

impl Request {
    pub fn is_standard_input(&self) -> bool {
        self.path.ends_with("-")
    }

    pub fn label(&self) -> String {
        self.label_with(&self.reading)
    }

    fn label_with(&self, reading: &Reading) -> String {
        let stretch = self.stretch.map_or(String::new(), |stretch| format!(", stretch={stretch}"));
        format!("file({}{reading}{stretch})", quoted(&self.spelling))
    }

    /// The call with another reading, ready to be pasted into a shell.
    pub(super) fn offer(&self, reading: Reading) -> String {
        shell_call(&self.label_with(&reading))
    }
}
