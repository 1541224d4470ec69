//! A generator chosen by name, or supplied by the user.

use super::{
    Resolution, Scale, Seed, Setting, Stream, catalogue,
    engine::{Family, Word},
    family::{custom::Custom, file::Source, splitmix::SplitMix},
    seed,
    theory::congruence::Congruence,
};
use crate::{
    error::{Error, Result},
    simd::InstructionSet,
    text::{call::Term, fault::Fault, number},
};
use fearless_simd::Level;
use rand_core::{Rng, SeedableRng};
use std::{fmt, path::Path, str::FromStr, sync::Arc};

/// A random number generator with its parameters, from which [`Stream`]s are started.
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
    /// Any `rand_core` generator; one draw is one `next_u32`.
    ///
    /// Independent seeding fills its whole seed from the hash, and sequential seeding calls its
    /// `seed_from_u64`. The label names it in results and enters the hash.
    pub fn from_rng32<R: Rng + SeedableRng + Send + 'static>(label: &str) -> Self {
        Self::new(label, Custom::<R>::new(32))
    }

    /// As [`Self::from_rng32`], but one draw is one `next_u64`.
    pub fn from_rng64<R: Rng + SeedableRng + Send + 'static>(label: &str) -> Self {
        Self::new(label, Custom::<R>::new(64))
    }

    /// The one name that it has in results, however it was typed.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Starts a stream.
    ///
    /// # Errors
    /// If the state words are too many, too few or too large for this generator.
    pub fn stream(&self, seed: impl Into<Seed>) -> Result<Stream> {
        let setting = Setting { level: InstructionSet::chosen()?.level, file_offset: 0 };
        Ok(Stream::new(self.clone(), self.state(&seed.into())?, setting))
    }

    pub(super) fn new(label: impl Into<Arc<str>>, family: impl Family + 'static) -> Self {
        Self::named(label, Arc::new(family))
    }

    pub(super) fn named(label: impl Into<Arc<str>>, family: Arc<dyn Family>) -> Self {
        Self { label: label.into(), family }
    }

    /// A fixed stream, for sample figures that no result depends on.
    pub(crate) fn pilot() -> Stream {
        Self::new("splitmix64", SplitMix).sequential(0, Setting { level: Level::baseline(), file_offset: 0 })
    }

    /// Reads a name without opening any file. Paths in it are relative to `folder`.
    pub(crate) fn parse(text: &str, folder: &Path) -> Result<Self, Fault> {
        catalogue::build(&Term::parse(text)?, catalogue::Place { folder, names_folder: false, depth: 1 })
    }

    /// As [`Self::parse`], with a label that finds its files from any folder.
    pub(crate) fn parse_anchored(text: &str, folder: &Path) -> Result<Self, Fault> {
        catalogue::build(&Term::parse(text)?, catalogue::Place { folder, names_folder: true, depth: 1 })
    }

    /// Opens and checks the files that it reads.
    pub(crate) fn load(&self) -> Result<()> {
        self.sources().iter().try_for_each(|source| source.load())
    }

    pub(super) fn state(&self, seed: &Seed) -> Result<Vec<Word>> {
        let words = match seed {
            Seed::Integer(seed) => return Ok(self.family.seeded(*seed)),
            Seed::Words(words) => words,
        };
        let limits = self.family.word_limits();
        if words.len() != limits.len() {
            let has = number::counted(limits.len() as u64, "state word");
            return Err(Error::Input(format!(
                "{self} has {has}, but the seed has {}; give them all, or one integer",
                words.len()
            )));
        }
        match words.iter().zip(&limits).find(|(word, limit)| word > limit) {
            Some((word, limit)) => Err(Error::Input(format!(
                "the seed word {word} is too large for {self}; use at most {limit}"
            ))),
            None => Ok(words.clone()),
        }
    }

    /// The stream that the published routine starts from `seed`.
    pub(crate) fn sequential(&self, seed: u64, setting: Setting) -> Stream {
        Stream::new(self.clone(), self.family.seeded(seed), setting)
    }

    /// The stream whose whole state is the hash of `name`.
    pub(crate) fn independent(&self, name: &str, setting: Setting) -> Stream {
        Stream::new(self.clone(), seed::from_hash(&*self.family, name), setting)
    }

    /// Why its parameters are a poor choice, if they are.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.family.flaws().iter().map(|flaw| format!("{self}: {flaw}")).collect()
    }

    /// The recurrence, as a textbook prints it.
    pub(crate) fn recurrence(&self) -> String {
        self.family.recurrence()
    }

    /// For an LCG, its map and the number of low bits that are not output.
    pub(crate) fn congruence(&self) -> Option<(Congruence, u32)> {
        self.family.congruence()
    }

    pub(crate) fn scale(&self) -> Scale {
        self.family.scale()
    }

    pub(crate) fn resolution(&self) -> Resolution {
        self.family.resolution()
    }

    pub(crate) fn sources(&self) -> Vec<&Source> {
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

    pub(crate) fn jumps_cheaply(&self) -> bool {
        self.family.jumps_cheaply()
    }
}

/// Reads a name such as `mt19937` or `shuffle(randu, size=256)`, and opens any file that it names.
impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let generator =
            Self::parse(text, Path::new("")).map_err(|fault| fault.into_error("generator", text))?;
        generator.load()?;
        Ok(generator)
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
