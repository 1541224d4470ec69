//! A library user's own `rand_core` generator.

use super::prelude::*;
use rand_core::{Rng, SeedableRng};
use std::marker::PhantomData;

/// Its state is a flag, then the seed's bytes (flag 0) or one integer for `seed_from_u64` (flag 1).
struct Custom<R> {
    bits: u32,
    kind: PhantomData<fn() -> R>,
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
}

impl<R> Custom<R> {
    fn new(bits: u32) -> Self {
        Self { bits, kind: PhantomData }
    }
}

impl<R: Rng + SeedableRng + Send + 'static> Family for Custom<R> {
    fn scale(&self) -> OutputScale {
        OutputScale::Range(1 << self.bits)
    }

    fn recurrence(&self) -> String {
        format!("next_u{} of {}", self.bits, std::any::type_name::<R>())
    }

    fn word_limits(&self) -> Vec<Word> {
        [vec![0], vec![255; R::Seed::default().as_mut().len()]].concat()
    }

    fn start(&self, state: &[Word], _: StreamOptions) -> Box<dyn Engine> {
        let generator = if state[0] == 1 {
            R::seed_from_u64(state[1] as u64)
        } else {
            let mut seed = R::Seed::default();
            seed.as_mut().iter_mut().zip(&state[1..]).for_each(|(byte, &word)| *byte = word as u8);
            R::from_seed(seed)
        };
        Box::new(UserEngine { generator, bits: self.bits })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![1, seed.into()]
    }

    fn is_own(&self) -> bool {
        true
    }
}

struct UserEngine<R> {
    generator: R,
    bits: u32,
}

impl<R: Rng + Send> Recurrence for UserEngine<R> {
    fn next(&mut self) -> u64 {
        if self.bits == 32 { self.generator.next_u32().into() } else { self.generator.next_u64() }
    }
}
