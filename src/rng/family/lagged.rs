//! Fibonacci and lagged Fibonacci generators (Mitchell and Moore, 1958), with R250 (Kirkpatrick and
//! Stoll, 1981) and glibc's `random`. Each output is tied to the two that it was made from.

use super::prelude::*;
use crate::rng::{
    seed,
    theory::{binary::ShiftRegister, modular::Modulus},
};
use std::{cell::Cell, sync::OnceLock};

pub(super) const LONGEST_LAG: u128 = 50_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Xor,
}

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    General,
    R250,
    Glibc,
}

/// `x(n) = x(n − lags[0]) op x(n − lags[1])`
pub(in crate::rng) struct Lagged {
    rule: Rule,
    variant: Variant,
    is_primitive: OnceLock<Option<bool>>,
}

#[derive(Clone, Copy)]
struct Rule {
    lags: [usize; 2],
    operation: Operation,
    m: Modulus,
}

impl Rule {
    fn order(self) -> usize {
        self.lags[0].max(self.lags[1])
    }
}

impl Lagged {
    pub(super) fn new(lags: [usize; 2], operation: Operation, m: u128) -> Self {
        Self {
            rule: Rule { lags, operation, m: Modulus::new(m) },
            variant: Variant::General,
            is_primitive: OnceLock::new(),
        }
    }

    pub fn r250() -> Self {
        Self {
            variant: Variant::R250,
            is_primitive: Some(true).into(),
            ..Self::new([250, 147], Operation::Xor, 1 << 32)
        }
    }

    pub fn glibc() -> Self {
        Self { variant: Variant::Glibc, ..Self::new([31, 3], Operation::Add, 1 << 32) }
    }

    pub fn parse_fibonacci(call: &Term, _: Place) -> Result<Generator, Fault> {
        let [m] = call.bind(["m"])?;
        let m = m.integer_or(1 << 32, 2..=1 << 64)?;
        Ok(Generator::new(
            format!("fibonacci(m={})", number::modulus(m)),
            Self::new([2, 1], Operation::Add, m),
        ))
    }

    pub fn parse(call: &Term, _: Place) -> Result<Generator, Fault> {
        use Operation::{Add, Subtract, Xor};
        let [r, s, op, modulus] = call.bind(["r", "s", "op", "m"])?;
        let mut lags = [r.integer(1..=LONGEST_LAG)? as usize, s.integer(1..=LONGEST_LAG)? as usize];
        let names = [("add", Add), ("subtract", Subtract), ("xor", Xor), ("sub", Subtract)];
        let operation = op.choice(&names)?.unwrap_or(Add);
        let m = modulus.integer_or(1 << 32, 2..=1 << 64)?;
        if lags[0] == lags[1] {
            return Err(s.fault("the two lags are the same", "use two lags such as 55 and 24"));
        }
        if operation == Xor && !m.is_power_of_two() {
            return Err(modulus.fault("xor needs a modulus that is a power of two", "use m=2^32"));
        }
        if operation != Subtract && lags[0] < lags[1] {
            lags.reverse();
        }
        let label = format!(
            "lagged({}, {}, op={}, m={})",
            lags[0],
            lags[1],
            names[operation as usize].0,
            number::modulus(m)
        );
        Ok(Generator::new(label, Self::new(lags, operation, m)))
    }

    pub(super) fn is_primitive(&self) -> Option<bool> {
        *self.is_primitive.get_or_init(|| ShiftRegister::new(self.rule.lags.to_vec()).is_primitive())
    }
}

impl Family for Lagged {
    fn scale(&self) -> Scale {
        Scale::Range(self.rule.m.get() >> u32::from(self.variant == Variant::Glibc))
    }

    fn recurrence(&self) -> String {
        let Rule { lags: [r, s], operation, m } = self.rule;
        let hidden =
            if self.variant == Variant::Glibc { "; the output is x without its low bit" } else { "" };
        format!(
            "x(n) = (x(n-{r}) {} x(n-{s})) mod {}{hidden}",
            ["+", "-", "xor"][operation as usize],
            number::modulus(m.get())
        )
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![self.rule.m.largest.into(); self.rule.order()]
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        let values = state.iter().map(|&word| word as u64).collect();
        Box::new(History { rule: self.rule, values, hidden_bits: u32::from(self.variant == Variant::Glibc) })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        match self.variant {
            Variant::R250 => seed_r250(seed),
            Variant::Glibc => seed_glibc(seed as u32),
            Variant::General => seed::from_split_mix(self, seed),
        }
    }

    fn seed_limit(&self) -> u64 {
        if self.variant == Variant::General { u64::MAX } else { u32::MAX.into() }
    }

    fn lengthen(&self, state: &mut [Word]) {
        if state.iter().fold(
            self.rule.m.get(),
            |shared, &word| if shared == 1 { 1 } else { num_integer::gcd(shared, word) },
        ) != 1
        {
            state[0] = 1;
        }
    }

    /// For a primitive trinomial and m = 2^e, by Brent (1994).
    fn cycle(&self, state: &[Word]) -> Option<Cycle> {
        let Rule { operation, m, .. } = self.rule;
        let (order, all) = (self.rule.order(), state.iter().fold(0, |all, word| all | word));
        if all == 0 {
            return Some(Cycle::pure(1));
        }
        // Of order 2, only Fibonacci's own recurrence doubles its period with each bit.
        if !m.is_power_of_two()
            || self.is_primitive() != Some(true)
            || (order == 2 && operation == Operation::Subtract)
        {
            return None;
        }
        let doublings = if operation == Operation::Xor {
            0
        } else {
            (m.get().ilog2() - 1 - all.trailing_zeros()) as usize
        };
        Some(match (order + doublings, doublings) {
            (..128, _) => Cycle::pure(((1 << order) - 1) << doublings),
            (_, 0) => Cycle::vast(format!("2^{order}-1")),
            _ => Cycle::vast(format!("2^{doublings} (2^{order}-1)")),
        })
    }

    fn flaws(&self) -> Vec<String> {
        let [r, s] = self.rule.lags;
        let mut flaws = Vec::new();
        if self.rule.m.is_power_of_two() && self.is_primitive() == Some(false) {
            flaws.push(format!(
                "x^{r} + x^{s} + 1 is not primitive, so the period falls short; (55, 24) and (607, 273) are"
            ));
        }
        if self.rule.order() < 17 {
            flaws.push(
                "each output follows from two that came just before, so some orders of three never occur"
                    .into(),
            );
        }
        flaws
    }
}

/// As the GNU Scientific Library does it.
fn seed_r250(seed: u64) -> Vec<Word> {
    let outputs = std::iter::successors(Some(seed.max(1) as u32), |x| Some(x.wrapping_mul(69_069)));
    let mut words: Vec<u32> = outputs.skip(1).take(250).collect();
    for bit in 0..32 {
        words[7 * bit + 3] = words[7 * bit + 3] & u32::MAX >> bit | 1 << (31 - bit);
    }
    words.into_iter().map(Word::from).collect()
}

/// As `srandom` does it, which takes the seed as signed.
fn seed_glibc(seed: u32) -> Vec<Word> {
    let minstd = |&x: &u32| Some((i64::from(x.cast_signed()) * 16_807).rem_euclid(i32::MAX.into()) as u32);
    let mut r: Vec<u32> = std::iter::successors(Some(seed.max(1)), minstd).take(31).collect();
    r.extend_from_within(..3);
    for n in 34..344 {
        r.push(r[n - 31].wrapping_add(r[n - 3]));
    }
    r[344 - 31..].iter().map(|&word| word.into()).collect()
}

/// The sequence so far, oldest first; what is no longer needed is dropped now and then.
struct History {
    rule: Rule,
    values: Vec<u64>,
    hidden_bits: u32,
}

impl History {
    fn extend(&mut self, count: usize) {
        let m = self.rule.m;
        match self.rule.operation {
            Operation::Add => self.extend_with(count, |x, y| m.add(x, y)),
            Operation::Subtract => self.extend_with(count, |x, y| m.subtract(x, y)),
            Operation::Xor => self.extend_with(count, |x, y| x ^ y),
        }
    }

    fn extend_with(&mut self, count: usize, operation: impl Fn(u64, u64) -> u64) {
        let ([r, s], start) = (self.rule.lags, self.values.len());
        self.values.resize(start + count, 0);
        let values = Cell::from_mut(&mut self.values[..]).as_slice_of_cells();
        for ((new, x), y) in values[start..].iter().zip(&values[start - r..]).zip(&values[start - s..]) {
            new.set(operation(x.get(), y.get()));
        }
    }

    fn forget(&mut self) {
        self.values.drain(..self.values.len() - self.rule.order());
    }
}

impl Engine for History {
    fn fill(&mut self, outputs: &mut [u64]) {
        for block in outputs.chunks_mut(BLOCK) {
            if self.values.len() > 2 * self.rule.order() + 4 * BLOCK {
                self.forget();
            }
            self.extend(block.len());
            let fresh = &self.values[self.values.len() - block.len()..];
            block.iter_mut().zip(fresh).for_each(|(output, x)| *output = x >> self.hidden_bits);
        }
    }

    fn jump(&mut self, outputs: u128) -> bool {
        let Rule { lags: [r, s], operation, m } = self.rule;
        let order = self.rule.order();
        self.forget();
        match operation {
            Operation::Add => m.jump(&[(r, 1), (s, 1)], &mut self.values, outputs),
            Operation::Subtract => m.jump(&[(r, 1), (s, m.largest)], &mut self.values, outputs),
            Operation::Xor => {
                self.extend(order);
                self.values = ShiftRegister::new(vec![r, s]).jump(&self.values, 1, order, outputs);
            }
        }
        true
    }
}
