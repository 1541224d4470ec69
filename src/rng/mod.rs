//! Random number generators: their names, seeding, streams and theory.

mod bits;
pub(crate) mod catalogue;
mod cycle;
mod decisions;
mod engine;
mod family;
mod generator;
mod lanes;
mod scale;
mod seed;
mod stream;
pub(crate) mod theory;

pub use generator::Generator;
pub use seed::Seed;
pub use stream::Stream;

pub(crate) use cycle::{Cycle, Period};
pub(crate) use decisions::Decisions;
pub(crate) use engine::Setting;
pub(crate) use scale::{Resolution, Scale};
pub(crate) use seed::split_mix;

#[cfg(test)]
mod tests;
