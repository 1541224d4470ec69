//! The generators, one family a file.

pub(super) mod algorithm_k;
pub(super) mod chacha;
pub(super) mod combined;
pub(super) mod custom;
pub(super) mod file;
pub(super) mod knuth_b;
pub(super) mod lagged;
pub(super) mod lcg;
pub(super) mod mersenne_twister;
pub(super) mod middle_square;
pub(super) mod mrg;
pub(super) mod mrg32k3a;
pub(super) mod mwc;
pub(super) mod os;
pub(super) mod pcg;
pub(super) mod philox;
pub(super) mod splitmix;
mod table;
pub(super) mod taus88;
pub(super) mod tausworthe;
pub(super) mod wichmann_hill;
pub(super) mod xoshiro;

/// What every family's file needs.
mod prelude {
    pub(super) use crate::rng::{
        Cycle, Generator, Scale, Setting,
        catalogue::Place,
        engine::{BLOCK, Engine, Family, Recurrence, Word},
    };
    pub(super) use crate::text::{call::Term, fault::Fault, number};
}
