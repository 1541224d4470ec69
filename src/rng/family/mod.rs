//! The generators, one family a file, and their catalogue.

mod algorithm_k;
mod chacha;
mod combined;
mod custom;
mod derived;
mod dotnet;
mod file;
mod glibc_random;
mod java_double;
mod knuth_b;
mod lagged;
mod lcg;
mod lcg_estimate;
mod mersenne_twister;
mod middle_square;
mod mrg;
mod mrg32k3a;
mod mwc;
mod named_lcg;
mod node;
mod numpy_default_rng;
mod os;
mod pcg;
mod philox;
mod r250;
mod ran;
mod ranlux;
mod remainder;
pub(super) mod splitmix;
mod taus88;
mod tausworthe;
mod top_bits;
mod twister_calls;
mod uniform_real;
mod uniforms;
mod wichmann_hill;
mod xorshift;
mod xoshiro;

use super::catalogue::Catalogue;

/// Every generator that has a name, in the order of `rng list`. The parser, the schema, the docs
/// and the tests are fed from here too.
pub(crate) const CATALOGUE: Catalogue = Catalogue(&[
    twister_calls::ENTRIES,
    numpy_default_rng::ENTRIES,
    java_double::ENTRIES,
    dotnet::ENTRIES,
    node::ENTRIES,
    named_lcg::ENTRIES,
    glibc_random::ENTRIES,
    r250::ENTRIES,
    taus88::ENTRIES,
    wichmann_hill::ENTRIES,
    knuth_b::ENTRIES,
    ran::ENTRIES,
    ranlux::ENTRIES,
    mwc::ENTRIES,
    mrg32k3a::ENTRIES,
    mersenne_twister::ENTRIES,
    splitmix::ENTRIES,
    xorshift::ENTRIES,
    xoshiro::ENTRIES,
    pcg::ENTRIES,
    philox::ENTRIES,
    chacha::ENTRIES,
    algorithm_k::ENTRIES,
    os::ENTRIES,
    middle_square::ENTRIES,
    lcg::ENTRIES,
    lagged::ENTRIES,
    mrg::ENTRIES,
    tausworthe::ENTRIES,
    uniform_real::ENTRIES,
    remainder::ENTRIES,
    combined::ENTRIES,
    file::ENTRIES,
]);

/// What every family's file needs.
mod prelude {
    pub(super) use crate::rng::{
        Cycle, Generator, OutputScale, StreamOptions,
        catalogue::{Constructor, Entry, Facts, Place},
        engine::{BLOCK, Engine, Family, Recurrence, Word},
        exchange::Exchange,
        lanes::{BinaryJump, Lanewise},
    };
    pub(super) use crate::text::{
        call::{Argument, Term},
        fault::Fault,
        number,
    };
    pub(super) use std::sync::Arc;
}
