//! C++'s `knuth_b`: minstd behind a Bays–Durham table. The shuffle hides the lattice.

use super::prelude::*;

const M: u64 = (1 << 31) - 1;

pub(in crate::rng) struct KnuthB;

impl Family for KnuthB {
    fn scale(&self) -> Scale {
        Scale::Range(M.into())
    }

    fn recurrence(&self) -> String {
        "the last output picks one of 256 entries, which is output and replaced by minstd's next".into()
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![(M - 1).into()]
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        let mut shuffled = Shuffled { x: state[0] as u64, table: [0; 256], last: 0 };
        shuffled.table = std::array::from_fn(|_| shuffled.minstd());
        shuffled.last = shuffled.minstd();
        Box::new(shuffled)
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![(seed % M).max(1).into()]
    }

    fn seed_limit(&self) -> u64 {
        M - 1
    }

    fn lengthen(&self, state: &mut [Word]) {
        state[0] = state[0].max(1);
    }
}

struct Shuffled {
    x: u64,
    table: [u64; 256],
    last: u64,
}

impl Shuffled {
    fn minstd(&mut self) -> u64 {
        self.x = self.x * 16_807 % M;
        self.x
    }
}

impl Recurrence for Shuffled {
    fn next(&mut self) -> u64 {
        let (index, fresh) = (256 * self.last.saturating_sub(1) / (M - 1), self.minstd());
        self.last = std::mem::replace(&mut self.table[index as usize], fresh);
        self.last
    }
}
