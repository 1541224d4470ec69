//! The xor of three Tausworthe generators (L'Ecuyer, 1996). It is linear over GF(2).

use super::prelude::*;
use crate::rng::theory::binary;

/// The degree k, the tap q and the step s of each part.
const PARTS: [(u32, u32, u32); 3] = [(31, 13, 12), (29, 2, 4), (28, 3, 17)];

pub(in crate::rng) struct Taus88;

impl Family for Taus88 {
    fn scale(&self) -> Scale {
        Scale::Range(1 << 32)
    }

    fn recurrence(&self) -> String {
        "the xor of three shift registers with (k, q, s) = (31, 13, 12), (29, 2, 4) and (28, 3, 17)".into()
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![u32::MAX.into(); 3]
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        Box::new(State(std::array::from_fn(|i| state[i] as u32)))
    }

    fn lengthen(&self, state: &mut [Word]) {
        for (word, (k, _, _)) in state.iter_mut().zip(PARTS) {
            if *word >> (32 - k) == 0 {
                *word += 1 << (32 - k);
            }
        }
    }

    fn cycle(&self, state: &[Word]) -> Option<Cycle> {
        let live = state.iter().zip(PARTS).filter(|(word, (k, _, _))| **word >> (32 - k) != 0);
        Some(Cycle::pure(live.map(|(_, (k, _, _))| (1_u128 << k) - 1).product()))
    }
}

struct State([u32; 3]);

#[inline]
fn step(x: u32, (k, q, s): (u32, u32, u32)) -> u32 {
    (x & u32::MAX << (32 - k)) << s ^ (x << q ^ x) >> (k - s)
}

impl Recurrence for State {
    fn next(&mut self) -> u64 {
        self.0 = [0, 1, 2].map(|part| step(self.0[part], PARTS[part]));
        (self.0[0] ^ self.0[1] ^ self.0[2]).into()
    }

    fn leap(&mut self, outputs: u128) -> bool {
        for (x, part) in self.0.iter_mut().zip(PARTS) {
            let mut state = [(*x).into()];
            binary::jump_state(&mut state, 32, 31, outputs, |[x]| *x = step(*x as u32, part).into());
            *x = state[0] as u32;
        }
        true
    }
}
