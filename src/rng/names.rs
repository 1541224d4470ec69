//! From a typed name to a generator.

use super::{CATALOGUE, Generator, catalogue::Place, hints::hint};
use crate::{
    error::{Error, Result},
    text::{call::Term, fault::Fault},
};
use std::{path::Path, str::FromStr};

impl Generator {
    /// Reads a name, and opens any file that it names. Paths in it are relative to `folder`.
    ///
    /// # Errors
    /// If it names no generator, or a file cannot be read.
    pub fn parse_in(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let generator =
            Self::parse(text, folder.as_ref()).map_err(|fault| fault.into_error("generator", text))?;
        generator.load()?;
        Ok(generator)
    }

    /// Reads a name without opening any file. Paths in it are relative to `folder`.
    pub(crate) fn parse(text: &str, folder: &Path) -> Result<Self, Fault> {
        Place { catalogue: CATALOGUE, folder, names_folder: false, depth: 1 }.generator(&term(text)?)
    }

    /// As [`Self::parse`], with a label that finds its files from any folder.
    pub(crate) fn parse_anchored(text: &str, folder: &Path) -> Result<Self, Fault> {
        Place { catalogue: CATALOGUE, folder, names_folder: true, depth: 1 }.generator(&term(text)?)
    }
}

/// A line of a program, such as `rand() % 100`, may not even fit the grammar of names.
fn term(text: &str) -> Result<Term, Fault> {
    Term::parse(text).map_err(|fault| {
        let is_ours = text.split('(').next().is_some_and(|name| CATALOGUE.find(name).is_some());
        match hint(text).filter(|_| !is_ours) {
            Some(hint) => Fault::new(0..text.len(), "this is not the name of a generator", hint),
            None => fault,
        }
    })
}

/// Reads a name such as `mt19937` or `shuffle(randu, size=256)`, and opens any file that it names.
impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_in(text, "")
    }
}
