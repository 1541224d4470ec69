//! The classical statistical tests of a generator.

mod checks;
mod decision;
mod empirical;
mod fit;
mod run;
mod sample;

pub(crate) use checks::CHECKS;
pub use decision::TestResult;
pub use run::{Battery, battery, battery_with};
pub(crate) use run::{DEFAULT_ALPHA, Options, run};

#[cfg(test)]
mod tests;
