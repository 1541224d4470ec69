//! Seeds, and the two ways to fill a state from few numbers: SplitMix64 and SHA-256.

use super::{
    Cycle, Period, Stream,
    engine::{Family, Word},
    family::splitmix,
};
use crate::{
    error::Error,
    text::number::{self, counted, grouped},
};
use sha2::{Digest, Sha256};
use std::str::FromStr;

/// Where a generator starts. It is used as given, even if that makes the stream degenerate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Seed {
    /// One integer, for the generator's published seeding routine.
    Integer(u64),
    /// The state itself, word by word.
    Words(Vec<u128>),
}

impl From<u64> for Seed {
    fn from(seed: u64) -> Self {
        Self::Integer(seed)
    }
}

/// Reads `N` or `W,W,...`.
impl FromStr for Seed {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let words: Option<Vec<u128>> = text.split(',').map(number::parse_integer).collect();
        let seed = words.and_then(|words| match words[..] {
            [word] => word.try_into().ok().map(Self::Integer),
            _ => Some(Self::Words(words)),
        });
        seed.ok_or_else(|| {
            Error::Input(
                "a seed is a whole number from 0 to 2^64-1, or state words with commas between them".into(),
            )
        })
    }
}

impl Stream {
    /// What is wrong with the seed that started this stream.
    pub(crate) fn seed_warnings(&self, seed: &Seed) -> Vec<String> {
        let (generator, family) = (self.generator(), &self.generator().family);
        let mut warnings = Vec::new();
        if matches!(seed, Seed::Integer(seed) if *seed > family.seed_limit()) {
            warnings.push(format!(
                "{generator} takes seeds up to {}, and reduces a larger one to that range",
                family.seed_limit()
            ));
        }
        let mut better = self.state().to_vec();
        family.lengthen(&mut better);
        match self.search_cycle(1 << 14) {
            Some(Cycle { tail, period: Period::Exactly(1) }) => {
                warnings.push(format!(
                    "this seed is degenerate: {generator} sticks at one value after {}; try another",
                    counted(tail, "step")
                ));
            }
            Some(Cycle { period: Period::Exactly(period), .. })
                if better != self.state() || self.known_cycle().is_none() =>
            {
                warnings.push(format!(
                    "from this seed {generator} has a period of only {}; another seed may do better",
                    grouped(period)
                ));
            }
            _ if better != self.state() => warnings
                .push(format!("this seed is degenerate: {generator} misses its longest period; try another")),
            _ => {}
        }
        warnings
    }
}

pub(super) fn from_split_mix<F: Family + ?Sized>(family: &F, seed: u64) -> Vec<Word> {
    expand(family, split_mix(seed))
}

pub(super) fn from_hash(family: &dyn Family, name: &str) -> Vec<Word> {
    expand(family, hash_words(name))
}

/// A valid state from random words: each state word is the next one modulo its range. A state word
/// wider than 64 bits takes two, the high half first.
fn expand<F: Family + ?Sized>(family: &F, mut random: impl FnMut() -> u64) -> Vec<Word> {
    let word = |&limit: &Word| match u64::try_from(limit) {
        Ok(limit) if limit & limit.wrapping_add(1) == 0 => Word::from(random() & limit),
        Ok(limit) => Word::from(random() % (limit + 1)),
        Err(_) => (Word::from(random()) << 64 | Word::from(random())) & limit,
    };
    let mut state: Vec<Word> = family.word_limits().iter().map(word).collect();
    family.lengthen(&mut state);
    state
}

/// The outputs of SplitMix64 from a seed.
pub(crate) fn split_mix(seed: u64) -> impl FnMut() -> u64 {
    let mut index = 0;
    move || {
        index += 1;
        splitmix::output(seed, index)
    }
}

/// The little-endian words of SHA-256(name + ":0"), SHA-256(name + ":1") and so on.
fn hash_words(name: &str) -> impl FnMut() -> u64 {
    let prefix = Sha256::new().chain_update(name).chain_update(":");
    let mut digest = [0; 32];
    let mut taken: usize = 0;
    move || {
        if taken.is_multiple_of(4) {
            digest = prefix.clone().chain_update((taken / 4).to_string()).finalize().into();
        }
        taken += 1;
        u64::from_le_bytes(digest.as_chunks().0[(taken - 1) % 4])
    }
}
