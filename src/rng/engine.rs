//! What a family of generators provides: a [`Family`] describes it, and an [`Engine`] runs it.

use super::{
    Cycle, OutputScale, Resolution, Seed, exchange::Exchange, expand::split_mix, file::NumberFile,
    theory::congruence::Congruence,
};
use crate::warning::Warning;
use fearless_simd::Level;

/// Engines work in whole blocks of this many outputs.
pub(super) const BLOCK: usize = 256;

/// One word of a generator's state.
pub(super) type Word = u128;

/// What a stream needs beside its state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StreamOptions {
    pub level: Level,
    /// Where a `file(...)` starts reading.
    pub file_offset: u64,
}

/// A generator with its parameters fixed and no state yet.
pub(super) trait Family: Send + Sync {
    fn scale(&self) -> OutputScale;

    /// What C++ would give as the engine's `min()`.
    fn least_output(&self) -> u64 {
        0
    }

    /// The recurrence, as a textbook prints it.
    fn recurrence(&self) -> String;

    /// The largest value of each state word.
    fn word_limits(&self) -> Vec<Word>;

    fn start(&self, state: &[Word], options: StreamOptions) -> Box<dyn Engine>;

    /// The state that one integer gives: by the published routine, or else by SplitMix64.
    fn seeded(&self, seed: u64) -> Vec<Word> {
        self.state_from(&mut split_mix(seed))
    }

    /// A valid state from random words: each state word is the next one modulo its range. A state
    /// word wider than 64 bits takes two, the high half first.
    fn state_from(&self, random: &mut dyn FnMut() -> u64) -> Vec<Word> {
        let word = |&limit: &Word| match u64::try_from(limit) {
            Ok(limit) if limit & limit.wrapping_add(1) == 0 => Word::from(random() & limit),
            Ok(limit) => Word::from(random() % (limit + 1)),
            Err(_) => (Word::from(random()) << 64 | Word::from(random())) & limit,
        };
        let mut state: Vec<Word> = self.word_limits().iter().map(word).collect();
        self.lengthen(&mut state);
        state
    }

    /// The largest seed that [`Self::seeded`] uses whole.
    fn seed_limit(&self) -> u64 {
        u64::MAX
    }

    /// How a seed will not be taken as it may have been meant. State words come checked.
    fn seed_flaws(&self, _label: &str, _seed: &Seed) -> Vec<Warning> {
        Vec::new()
    }

    /// Moves a state to a valid one of the longest period, where that is known.
    fn lengthen(&self, _state: &mut [Word]) {}

    /// The tail and period from a state, where theory gives them.
    fn cycle(&self, _state: &[Word]) -> Option<Cycle> {
        None
    }

    /// Whether the one state word is the output before the first, and so counts towards the tail.
    fn state_is_output(&self) -> bool {
        false
    }

    /// Whether a jump costs no more than a block or two of outputs.
    fn jumps_cheaply(&self) -> bool {
        false
    }

    fn resolution(&self) -> Resolution {
        self.scale().resolution()
    }

    /// Why these parameters are a poor choice, if they are.
    fn flaws(&self, _label: &str) -> Vec<Warning> {
        Vec::new()
    }

    /// For an LCG, its map and the number of low bits that are not output.
    fn congruence(&self) -> Option<(Congruence, u32)> {
        None
    }

    /// The map that the leading bits of successive outputs follow, if one does.
    fn lattice(&self) -> Option<Congruence> {
        self.congruence().map(|(map, _)| map)
    }

    /// The files that it reads.
    fn sources(&self) -> Vec<&NumberFile> {
        Vec::new()
    }

    /// How many numbers it takes from its parts before the first output.
    fn lead_in(&self) -> u64 {
        0
    }

    fn is_repeatable(&self) -> bool {
        true
    }

    /// Whether it is a library user's, which no name in a scenario brings back.
    fn is_own(&self) -> bool {
        false
    }
}

/// A running generator. Every call covers a whole number of blocks.
pub(super) trait Engine: Send {
    /// Writes the next native outputs.
    fn fill(&mut self, outputs: &mut [u64]);

    /// As [`Self::fill`], for outputs that fit 32 bits. Returns false, having done nothing, if that is no faster.
    fn fill_narrow(&mut self, _outputs: &mut [u32]) -> bool {
        false
    }

    /// Writes one bit an output, set where the output is below `threshold`, which lies inside the
    /// range. Returns false, having done nothing, if there is no faster way than [`Self::fill`].
    fn decide(&mut self, _threshold: u64, _bits: &mut [u64]) -> bool {
        false
    }

    /// As [`Self::decide`], with one bit for two outputs: their top `widths` bits, joined.
    fn decide_pairs(&mut self, _widths: [u32; 2], _threshold: u64, _bits: &mut [u64]) -> bool {
        false
    }

    /// Passes over outputs in logarithmic time. Returns false, having done nothing, if it cannot.
    fn jump(&mut self, _outputs: u128) -> bool {
        false
    }

    /// Passes all that changes as it runs through `state`, which saves or restores it. Returns
    /// false, having done nothing, if it is restored by jumping from its seed, or else by drawing.
    fn exchange(&mut self, _state: &mut Exchange) -> bool {
        false
    }

    /// Set once a finite source has ended. Outputs from there on are filler.
    fn end(&self) -> Option<&End> {
        None
    }
}

/// Where and why a source stopped giving numbers.
#[derive(Clone, Debug)]
pub(super) struct End {
    /// How many outputs were real.
    pub after: u128,
    pub reason: String,
}

/// A generator that is defined one output at a time.
pub(super) trait Recurrence: Send {
    fn next(&mut self) -> u64;

    /// As [`Engine::jump`].
    fn leap(&mut self, _outputs: u128) -> bool {
        false
    }

    /// As [`Engine::exchange`].
    fn exchange(&mut self, _state: &mut Exchange) -> bool {
        false
    }
}

impl<R: Recurrence> Engine for R {
    fn fill(&mut self, outputs: &mut [u64]) {
        outputs.fill_with(|| self.next());
    }

    fn jump(&mut self, outputs: u128) -> bool {
        self.leap(outputs)
    }

    fn exchange(&mut self, state: &mut Exchange) -> bool {
        Recurrence::exchange(self, state)
    }
}
