//! SplitMix64 (Steele, Lea and Flood, 2014): a mixed counter. No output ever comes twice.

use super::prelude::*;
use fearless_simd::{Level, dispatch};

const GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// Output number `index`, from 1, of the sequence that starts at `seed`.
#[inline(always)]
pub(in crate::rng) fn output(seed: u64, index: u64) -> u64 {
    let x = seed.wrapping_add(GAMMA.wrapping_mul(index));
    let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ x >> 31
}

pub(in crate::rng) struct SplitMix;

impl Family for SplitMix {
    fn scale(&self) -> Scale {
        Scale::Range(1 << 64)
    }

    fn recurrence(&self) -> String {
        format!("x(n) = (x(n-1) + {GAMMA:#X}) mod 2^64; the output is x mixed by shifts and products")
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![u64::MAX.into()]
    }

    fn start(&self, state: &[Word], setting: Setting) -> Box<dyn Engine> {
        Box::new(Counter { x: state[0] as u64, level: setting.level })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![seed.into()]
    }

    fn cycle(&self, _: &[Word]) -> Option<Cycle> {
        Some(Cycle::pure(1 << 64))
    }

    fn jumps_cheaply(&self) -> bool {
        true
    }
}

struct Counter {
    x: u64,
    level: Level,
}

impl Engine for Counter {
    fn fill(&mut self, outputs: &mut [u64]) {
        let x = self.x;
        dispatch!(self.level, _ => for (index, slot) in outputs.iter_mut().enumerate() {
            *slot = output(x, index as u64 + 1);
        });
        self.jump(outputs.len() as u128);
    }

    fn jump(&mut self, outputs: u128) -> bool {
        self.x = self.x.wrapping_add(GAMMA.wrapping_mul(outputs as u64));
        true
    }
}
