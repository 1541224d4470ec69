//! A generator chosen by name, or supplied by the user.

use super::{
    Account, OutputScale, Resolution, engine::Family, file::NumberFile, theory::congruence::Congruence,
};
use crate::{error::Result, warning::Warning};
use std::{fmt, sync::Arc};

/// A random number generator with its parameters, from which [`Stream`](crate::Stream)s are started.
///
/// ```
/// let generator: nasch::Generator = "LCG(100, 13, c = 57)".parse()?;
/// assert_eq!(generator.label(), "lcg(m=100, a=13, c=57)");
///
/// let mut stream = generator.stream(12)?;
/// assert_eq!(stream.next_native(), 13);
/// assert_eq!(stream.next_uniform(), 0.26);
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    label: Arc<str>,
    pub(super) family: Arc<dyn Family>,
}

impl Generator {
    /// The one name that it has in results, however it was typed.
    pub fn label(&self) -> &str {
        &self.label
    }

    pub(super) fn new(label: impl Into<Arc<str>>, family: impl Family + 'static) -> Self {
        Self::named(label, Arc::new(family))
    }

    pub(super) fn named(label: impl Into<Arc<str>>, family: Arc<dyn Family>) -> Self {
        Self { label: label.into(), family }
    }

    /// The same generator under another label, which gives it other hashed streams.
    pub(crate) fn relabelled(&self, label: &str) -> Self {
        Self::named(label, self.family.clone())
    }

    /// Opens and checks the files that it reads.
    pub(crate) fn load(&self) -> Result<()> {
        self.sources().iter().try_for_each(|source| source.load())
    }

    /// # Errors
    /// If one of its files stopped giving numbers before its end.
    pub(crate) fn check_files(&self) -> Result<()> {
        self.sources().iter().try_for_each(|source| source.check())
    }

    /// Why its parameters are a poor choice, if they are.
    pub(super) fn flaws(&self) -> Vec<Warning> {
        self.family.flaws(&self.label)
    }

    /// Its flaws, and what is doubtful in the reading of those of its files that are open.
    pub fn typed_warnings(&self) -> Vec<Warning> {
        self.flaws().into_iter().chain(self.sources().into_iter().flat_map(NumberFile::warnings)).collect()
    }

    /// How its files were read; `None` if none is open.
    pub(crate) fn account(&self) -> Option<Account> {
        Account::of(&self.sources())
    }

    /// The recurrence, as a textbook prints it.
    pub(crate) fn recurrence(&self) -> String {
        self.family.recurrence()
    }

    /// For an LCG, its map and the number of low bits that are not output.
    pub(crate) fn congruence(&self) -> Option<(Congruence, u32)> {
        self.family.congruence()
    }

    /// The map that the leading bits of successive outputs follow, if one does.
    pub(crate) fn lattice(&self) -> Option<Congruence> {
        self.family.lattice()
    }

    pub(crate) fn scale(&self) -> OutputScale {
        self.family.scale()
    }

    pub(crate) fn resolution(&self) -> Resolution {
        self.family.resolution()
    }

    pub(crate) fn sources(&self) -> Vec<&NumberFile> {
        self.family.sources()
    }

    /// Whether it is a file itself, and not a combination that holds one.
    pub(crate) fn is_file(&self) -> bool {
        self.label.starts_with("file(")
    }

    pub(crate) fn reads_files(&self) -> bool {
        !self.sources().is_empty()
    }

    /// How many numbers a stream takes from a file before its first output.
    pub(crate) fn lead_in(&self) -> u64 {
        self.family.lead_in()
    }

    pub(crate) fn is_repeatable(&self) -> bool {
        self.family.is_repeatable()
    }

    pub(crate) fn is_own(&self) -> bool {
        self.family.is_own()
    }

    pub(crate) fn jumps_cheaply(&self) -> bool {
        self.family.jumps_cheaply()
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.label)
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Generator({})", self.label)
    }
}
