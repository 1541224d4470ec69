//! Tausworthe's shift-register generator (1965): bit i is the xor of bits i − r and i − q, and an
//! output is the next l bits. Three bits always sum to zero.

use super::{
    lagged::{LONGEST_LAG, Lagged, Operation},
    prelude::*,
};
use crate::rng::{Period, seed};

pub(in crate::rng) struct Tausworthe {
    r: usize,
    q: usize,
    l: usize,
    /// The bits after the first q.
    bits: Lagged,
}

impl Tausworthe {
    pub fn parse(call: &Term, _: Place) -> Result<Generator, Fault> {
        let [r, q, l] = call.bind(["r", "q", "l"])?;
        let q = q.integer(2..=LONGEST_LAG)? as usize;
        let (r, l) = (r.integer(1..=q as u128 - 1)? as usize, l.integer(1..=64)? as usize);
        let bits = Lagged::new([q, r], Operation::Xor, 2);
        Ok(Generator::new(format!("tausworthe(r={r}, q={q}, l={l})"), Self { r, q, l, bits }))
    }

    /// The widths of the state words, which hold the first q bits, earliest highest.
    fn widths(&self) -> impl Iterator<Item = usize> {
        (0..self.q).step_by(64).map(|first| (self.q - first).min(64))
    }

    fn first_bits(&self, state: &[Word]) -> Vec<Word> {
        state
            .iter()
            .zip(self.widths())
            .flat_map(|(word, width)| (0..width).rev().map(move |bit| word >> bit & 1))
            .collect()
    }
}

impl Family for Tausworthe {
    fn scale(&self) -> Scale {
        Scale::Range(1 << self.l)
    }

    fn recurrence(&self) -> String {
        format!(
            "B(i) = B(i-{}) xor B(i-{}); an output is the next {} bits, the first highest",
            self.r, self.q, self.l
        )
    }

    fn word_limits(&self) -> Vec<Word> {
        self.widths().map(|width| (1 << width) - 1).collect()
    }

    fn start(&self, state: &[Word], setting: Setting) -> Box<dyn Engine> {
        // Going back q bits makes the seed bits the first that come out.
        let mut bits = [vec![0; self.q], self.first_bits(state)].concat();
        for i in (0..self.q).rev() {
            bits[i] = bits[i + self.q] ^ bits[i + self.q - self.r];
        }
        Box::new(Words { bits: self.bits.start(&bits[..self.q], setting), buffer: vec![0; BLOCK * self.l] })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        if self.q <= 64 { vec![(seed & self.seed_limit()).into()] } else { seed::from_split_mix(self, seed) }
    }

    fn seed_limit(&self) -> u64 {
        self.word_limits()[0] as u64
    }

    fn lengthen(&self, state: &mut [Word]) {
        if state.iter().all(|&word| word == 0) {
            state[0] = 1;
        }
    }

    fn cycle(&self, state: &[Word]) -> Option<Cycle> {
        Some(match self.bits.cycle(&self.first_bits(state))?.period {
            Period::Exactly(bits) => Cycle::pure(bits / num_integer::gcd(bits, self.l as u128)),
            Period::Vast(formula) => Cycle::vast(formula),
        })
    }

    fn flaws(&self) -> Vec<String> {
        let Self { r, q, l, .. } = *self;
        let flaws = [
            (self.bits.is_primitive() == Some(false))
                .then(|| format!("x^{q} + x^{r} + 1 is not primitive, so the bits repeat before 2^{q}-1")),
            (q < 24).then(|| {
                format!("its bits repeat after 2^{q}-1 at most, which most runs outlast; use a larger q")
            }),
            (l > q).then(|| format!("an output has {l} bits, but only {q} of them are free")),
        ];
        flaws.into_iter().flatten().collect()
    }
}

struct Words {
    bits: Box<dyn Engine>,
    /// The bits of one block.
    buffer: Vec<u64>,
}

impl Engine for Words {
    fn fill(&mut self, outputs: &mut [u64]) {
        for block in outputs.chunks_mut(BLOCK) {
            self.bits.fill(&mut self.buffer);
            for (output, bits) in block.iter_mut().zip(self.buffer.chunks(self.buffer.len() / BLOCK)) {
                *output = bits.iter().fold(0, |word, bit| word << 1 | bit);
            }
        }
    }

    fn jump(&mut self, outputs: u128) -> bool {
        outputs.checked_mul((self.buffer.len() / BLOCK) as u128).is_some_and(|bits| self.bits.jump(bits))
    }
}
