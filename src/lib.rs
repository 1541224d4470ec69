//! Nagel–Schreckenberg traffic with any random number generator.

mod dist;
mod error;
mod rng;
mod simd;
mod stats;
mod text;
mod traffic;

pub use dist::{Distribution, sample_by_rejection};
pub use error::Error;
pub use rng::{Generator, Seed, Stream};
