//! Many draws at once, in the forms that the kernels take.

use super::{CHUNK, Stream};
use crate::rng::{engine::BLOCK, vector::pack};
use fearless_simd::{Level, dispatch};

impl Stream {
    /// Writes the next outputs as `u` in [0, 1).
    pub fn fill_uniform(&mut self, numbers: &mut [f64]) {
        let mut outputs = vec![0; numbers.len().min(CHUNK)];
        for numbers in numbers.chunks_mut(CHUNK) {
            self.fill_native(&mut outputs[..numbers.len()]);
            numbers.iter_mut().zip(&outputs).for_each(|(u, &x)| *u = self.scale.uniform(x));
        }
    }

    /// Whether [`Self::fill_narrow`] serves.
    pub(in crate::rng) fn is_narrow(&mut self) -> bool {
        self.watch.is_none() && self.engine.fill_narrow(&mut [])
    }

    /// As [`Self::fill_native`], for a stream that [is narrow](Self::is_narrow).
    pub(in crate::rng) fn fill_narrow(&mut self, mut outputs: &mut [u32]) {
        self.leave_waypoint_if_due();
        while !outputs.is_empty() {
            let blocks = outputs.len() / BLOCK * BLOCK;
            if self.used == BLOCK && blocks > 0 {
                self.engine.fill_narrow(&mut outputs[..blocks]);
                self.produced += blocks as u128;
                outputs = &mut outputs[blocks..];
                continue;
            }
            if self.used == BLOCK {
                self.refill();
            }
            let (head, rest) = outputs.split_at_mut(outputs.len().min(self.buffered()));
            dispatch!(self.options.level, _ => for (narrow, &x) in head.iter_mut().zip(&self.block[self.used..]) {
                *narrow = x as u32;
            });
            self.used += head.len();
            outputs = rest;
        }
    }

    /// Takes one draw for each probability, and says whether it is below that. `outputs` is room to work in.
    pub(crate) fn fill_below(&mut self, p: &[f64], flags: &mut [bool], outputs: &mut Vec<u64>) {
        let scale = self.scale;
        let binary_step = scale.binary_step();
        outputs.resize(outputs.len().max(p.len().min(CHUNK)), 0);
        let mut done = 0;
        while done < p.len() {
            // Ending on a block's edge lets the next outputs come straight from the engine.
            let count = (p.len() - done).min(if self.used < BLOCK { self.buffered() } else { CHUNK });
            self.fill_native(&mut outputs[..count]);
            let each = flags[done..][..count].iter_mut().zip(&*outputs).zip(&p[done..]);
            match binary_step {
                Some((shift, step)) => dispatch!(self.options.level, _ => for ((flag, &x), &p) in each {
                    *flag = (x >> shift) as i64 as f64 * step < p;
                }),
                None => dispatch!(self.options.level, _ => for ((flag, &x), &p) in each {
                    *flag = scale.uniform(x) < p;
                }),
            }
            done += count;
        }
    }

    pub(in crate::rng) fn level(&self) -> Level {
        self.options.level
    }

    /// Takes `count` outputs and appends, for each, whether it is below `threshold`. Returns the
    /// bit of the first new word at which they start.
    pub(in crate::rng) fn decide(&mut self, threshold: u128, count: usize, bits: &mut Vec<u64>) -> usize {
        self.leave_waypoint_if_due();
        let level = self.options.level;
        let first_bit = self.used % 64;
        let buffered = count.min(BLOCK - self.used);
        if buffered > 0 {
            pack(level, threshold, &self.block[self.used - first_bit..], bits);
            self.used += buffered;
        }
        let mut rest = count - buffered;
        let blocks = rest / BLOCK * BLOCK;
        if blocks > 0 && self.watch.is_none() && threshold < self.scale.range() {
            let start = bits.len();
            bits.resize(start + blocks / 64, 0);
            if self.engine.decide(threshold as u64, &mut bits[start..]) {
                self.produced += blocks as u128;
                rest -= blocks;
            } else {
                bits.truncate(start);
            }
        }
        while rest > 0 {
            self.refill();
            pack(level, threshold, &self.block, bits);
            self.used = rest.min(BLOCK);
            rest -= self.used;
        }
        first_bit
    }
}
