//! From a generator and a seed to a stream.

use super::{
    Cycle, Generator, Period, Seed, Stream, StreamOptions, engine::Word, expand::hash_words, family::splitmix,
};
use crate::{
    error::{Problem, Result},
    simd::InstructionSet,
    warning::Warning,
};
use fearless_simd::Level;

impl Generator {
    /// Starts a stream.
    ///
    /// # Errors
    /// If the state words are too many, too few or too large for this generator.
    pub fn stream(&self, seed: impl Into<Seed>) -> Result<Stream> {
        let options = StreamOptions { level: InstructionSet::chosen()?.level, file_offset: 0 };
        Ok(Stream::new(self.clone(), self.state(&seed.into())?, options))
    }

    /// A fixed stream, for sample figures that no result depends on.
    pub(crate) fn pilot() -> Stream {
        splitmix::generator().sequential(0, StreamOptions { level: Level::baseline(), file_offset: 0 })
    }

    /// The stream that the published routine starts from `seed`.
    pub(crate) fn sequential(&self, seed: u64, options: StreamOptions) -> Stream {
        Stream::new(self.clone(), self.family.seeded(seed), options)
    }

    /// The stream whose whole state is the hash of `name`.
    pub(crate) fn independent(&self, name: &str, options: StreamOptions) -> Stream {
        Stream::new(self.clone(), self.family.state_from(&mut hash_words(name)), options)
    }

    /// The stream that starts from state words which [`Self::check_seed`] has passed.
    pub(crate) fn with_state(&self, words: &[Word], options: StreamOptions) -> Stream {
        Stream::new(self.clone(), words.to_vec(), options)
    }

    pub(crate) fn check_seed(&self, seed: &Seed) -> Result<()> {
        self.state(seed).map(drop)
    }

    /// How a seed will not be taken as it may have been meant.
    pub(crate) fn seed_flaws(&self, seed: &Seed) -> Vec<Warning> {
        let most = self.family.seed_limit();
        let is_reduced = match seed {
            Seed::Integer(seed) => *seed > most,
            Seed::Words(_) if self.check_seed(seed).is_err() => return Vec::new(),
            Seed::Words(_) => false,
        };
        let reduced = is_reduced.then(|| Warning::SeedReduced { generator: self.to_string(), most });
        reduced.into_iter().chain(self.family.seed_flaws(self.label(), seed)).collect()
    }

    fn state(&self, seed: &Seed) -> Result<Vec<Word>> {
        let words = match seed {
            Seed::Integer(seed) => return Ok(self.family.seeded(*seed)),
            Seed::Words(words) => words,
        };
        let limits = self.family.word_limits();
        if words.len() != limits.len() {
            return Err(Problem::SeedWordCount {
                generator: self.to_string(),
                needed: limits.len(),
                given: words.len(),
            }
            .into());
        }
        match words.iter().zip(&limits).find(|(word, limit)| word > limit) {
            Some((word, limit)) => {
                Err(Problem::SeedWordTooLarge { generator: self.to_string(), word: *word, most: *limit }
                    .into())
            }
            None => Ok(words.clone()),
        }
    }
}

impl Stream {
    /// What is wrong with the seed that started this stream.
    pub fn seed_warnings(&self, seed: &Seed) -> Vec<Warning> {
        let generator = self.generator().to_string();
        let family = &self.generator().family;
        let mut warnings = self.generator().seed_flaws(seed);
        let mut better = self.state().to_vec();
        family.lengthen(&mut better);
        match self.search_cycle(1 << 14) {
            Some(Cycle { tail, period: Period::Exactly(1) }) => {
                warnings.push(Warning::SeedSticks { generator, steps: tail })
            }
            Some(Cycle { period: Period::Exactly(period), .. })
                if better != self.state() || self.known_cycle().is_none() =>
            {
                warnings.push(Warning::SeedCycles { generator, period })
            }
            _ if better != self.state() => warnings.push(Warning::SeedMissesPeriod { generator }),
            _ => {}
        }
        warnings
    }
}
