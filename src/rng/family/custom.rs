//! A library user's own `rand_core` generator.

use super::prelude::*;
use rand_core::{Rng, SeedableRng};
use std::marker::PhantomData;

/// Its state is a flag, then the seed's bytes (flag 0) or one integer for `seed_from_u64` (flag 1).
pub(in crate::rng) struct Custom<R> {
    bits: u32,
    kind: PhantomData<fn() -> R>,
}

impl<R> Custom<R> {
    pub fn new(bits: u32) -> Self {
        Self { bits, kind: PhantomData }
    }
}

impl<R: Rng + SeedableRng + Send + 'static> Family for Custom<R> {
    fn scale(&self) -> Scale {
        Scale::Range(1 << self.bits)
    }

    fn recurrence(&self) -> String {
        format!("next_u{} of {}", self.bits, std::any::type_name::<R>())
    }

    fn word_limits(&self) -> Vec<Word> {
        [vec![0], vec![255; R::Seed::default().as_mut().len()]].concat()
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        let generator = if state[0] == 1 {
            R::seed_from_u64(state[1] as u64)
        } else {
            let mut seed = R::Seed::default();
            seed.as_mut().iter_mut().zip(&state[1..]).for_each(|(byte, &word)| *byte = word as u8);
            R::from_seed(seed)
        };
        Box::new(Words { generator, bits: self.bits })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![1, seed.into()]
    }
}

struct Words<R> {
    generator: R,
    bits: u32,
}

impl<R: Rng + Send> Recurrence for Words<R> {
    fn next(&mut self) -> u64 {
        if self.bits == 32 { self.generator.next_u32().into() } else { self.generator.next_u64() }
    }
}
