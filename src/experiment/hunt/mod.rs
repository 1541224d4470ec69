//! Searches for a ring road that a generator gets wrong.
//!
//! A driver sees every N-th output, so the number of vehicles N decides which outputs meet in the
//! traffic. [`clues`] finds the lags at which outputs are tied, [`ring`] turns them into rings,
//! and [`search`] races those against each other and confirms the winner on fresh seeds.

mod clues;
mod hunter;
mod ring;
mod search;

pub(crate) use search::hunt_with;
pub use search::{Find, Hunt, hunt};
