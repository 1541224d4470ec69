//! Random number generators: their names, seeding, streams and theory.

pub(crate) mod catalogue;
mod cycle;
mod decisions;
mod engine;
mod exchange;
mod expand;
mod family;
mod file;
mod generator;
pub(crate) mod hints;
mod lanes;
mod names;
mod ranks;
mod scale;
mod seed;
mod start;
mod stream;
pub(crate) mod theory;
mod vector;

pub use generator::Generator;
pub use seed::Seed;
pub use stream::Stream;

pub(crate) use cycle::{Cycle, Period};
pub(crate) use decisions::Decisions;
pub(crate) use engine::StreamOptions;
pub(crate) use expand::split_mix;
pub(crate) use family::CATALOGUE;
pub(crate) use file::{Account, Rounding};
pub(crate) use ranks::Ranker;
pub(crate) use scale::{OutputScale, Resolution};
pub(crate) use stream::SavedStream;

#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
