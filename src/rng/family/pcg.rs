//! The permuted congruential generators XSH-RR 64/32 and XSL-RR 128/64 (O'Neill, 2014).

use super::prelude::*;
use rand_core::Rng;
use rand_pcg::{Pcg32, Pcg64};

pub(in crate::rng) struct Pcg {
    /// Of an output; the state has twice as many.
    pub bits: u32,
}

impl Family for Pcg {
    fn scale(&self) -> Scale {
        Scale::Range(1 << self.bits)
    }

    fn recurrence(&self) -> String {
        format!(
            "an LCG modulo 2^{}; the output is x folded by xor and rotated by its own top bits",
            2 * self.bits
        )
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![Word::MAX >> (128 - 2 * self.bits); 2]
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        match self.bits {
            32 => Box::new(Pcg32::new(state[0] as u64, state[1] as u64)),
            _ => Box::new(Pcg64::new(state[0], state[1])),
        }
    }

    fn cycle(&self, _: &[Word]) -> Option<Cycle> {
        Some(if self.bits == 32 { Cycle::pure(1 << 64) } else { Cycle::vast("2^128") })
    }

    fn jumps_cheaply(&self) -> bool {
        true
    }
}

impl Recurrence for Pcg32 {
    fn next(&mut self) -> u64 {
        self.next_u32().into()
    }

    fn leap(&mut self, outputs: u128) -> bool {
        self.advance(outputs as u64);
        true
    }
}

impl Recurrence for Pcg64 {
    fn next(&mut self) -> u64 {
        self.next_u64()
    }

    fn leap(&mut self, outputs: u128) -> bool {
        self.advance(outputs);
        true
    }
}
