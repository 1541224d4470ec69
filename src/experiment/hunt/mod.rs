//! Searches for a ring road that a generator gets wrong.
//!
//! With N draws a step a driver sees every N-th output, so N decides which outputs meet in the
//! traffic. [`clues`] finds the lags at which outputs are tied, [`candidate`] turns them into rings,
//! and [`search`] races those against each other and confirms the winner on fresh seeds.

mod candidate;
mod clues;
mod explanation;
mod find;
mod hunter;
mod pace;
mod search;
mod subject;
mod trial;

pub(crate) use find::Bias;
pub use find::Find;
pub use search::{Hunt, hunt, hunt_with};
