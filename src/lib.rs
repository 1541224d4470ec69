//! Nagel–Schreckenberg traffic with any random number generator.

mod dist;
mod error;
mod experiment;
mod rng;
mod scenario;
mod simd;
mod stats;
mod text;
mod traffic;

pub use dist::{Distribution, sample_by_rejection};
pub use error::Error;
pub use experiment::{
    Finding, Results, Run, Verdict, compare,
    hunt::{Find, Hunt, hunt},
    run,
};
pub use rng::{Generator, Seed, Stream};
pub use scenario::Scenario;
