//! Algorithm AS 183 (Wichmann and Hill, 1982). It equals one LCG with a 45-bit modulus, and the
//! state of that LCG is its native output here.

use super::prelude::*;
use crate::rng::theory::{congruence::Congruence, modular::Modulus};
use num_integer::lcm;

const MODULI: [u64; 3] = [30_269, 30_307, 30_323];
const MULTIPLIERS: [u64; 3] = [171, 172, 170];
pub(in crate::rng) const RANGE: u64 = MODULI[0] * MODULI[1] * MODULI[2];
/// The inverse of `RANGE / m` modulo each m.
const INVERSES: [u64; 3] = [26_478, 26_070, 8037];

/// The published `u`, rounding included, of the three states that `x` stands for.
pub(in crate::rng) fn uniform(x: u64) -> f64 {
    let [a, b, c] = [0, 1, 2].map(|part| (x * INVERSES[part] % MODULI[part]) as f64 / MODULI[part] as f64);
    let sum = a + b + c;
    sum - f64::from(sum as u32)
}

pub(in crate::rng) struct WichmannHill;

impl Family for WichmannHill {
    fn scale(&self) -> Scale {
        Scale::WichmannHill
    }

    fn recurrence(&self) -> String {
        "x = 171 x mod 30269, y = 172 y mod 30307, z = 170 z mod 30323; u = (x/30269 + y/30307 + z/30323) mod 1".into()
    }

    fn word_limits(&self) -> Vec<Word> {
        MODULI.map(|m| Word::from(m - 1)).to_vec()
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        Box::new(State(std::array::from_fn(|i| state[i] as u64)))
    }

    fn lengthen(&self, state: &mut [Word]) {
        state.iter_mut().for_each(|word| *word = (*word).max(1));
    }

    fn cycle(&self, state: &[Word]) -> Option<Cycle> {
        let live = state.iter().zip(MODULI).filter(|(word, _)| **word != 0);
        Some(Cycle::pure(live.map(|(_, m)| u128::from(m - 1)).fold(1, lcm)))
    }
}

struct State([u64; 3]);

impl Recurrence for State {
    fn next(&mut self) -> u64 {
        self.0 = [0, 1, 2].map(|part| self.0[part] * MULTIPLIERS[part] % MODULI[part]);
        (0..3).map(|part| self.0[part] * (RANGE / MODULI[part])).sum::<u64>() % RANGE
    }

    fn leap(&mut self, outputs: u128) -> bool {
        let map =
            |part: usize| Congruence { m: Modulus::new(MODULI[part].into()), a: MULTIPLIERS[part], c: 0 };
        self.0 = [0, 1, 2].map(|part| map(part).power(outputs).next(self.0[part]));
        true
    }
}
