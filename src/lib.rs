//! Nagel–Schreckenberg traffic with any random number generator, and a verdict on whether the
//! generator changed the result.
//!
//! A [`Scenario`] says what to simulate. [`run`] simulates it, and [`compare`] also holds each
//! generator against a trusted one.
//!
//! ```
//! use nasch::{Scenario, Verdict};
//!
//! let scenario: Scenario = r#"
//!     road.cells = 32768
//!     traffic = { density = 0.5, vmax = 1, p = 0.5, start = "even" }
//!     run = { warmup = 0, steps = 200, generators = ["randu", "mt19937"] }
//! "#
//! .parse()?;
//!
//! let results = nasch::compare(&scenario)?;
//! for finding in results.findings() {
//!     println!("{}: {}", finding.generator, finding.explanation);
//! }
//! assert_eq!(results.findings()[0].verdict, Verdict::Biased);
//! # Ok::<(), nasch::Error>(())
//! ```
//!
//! A [`Simulation`] is one run that you hold, step, look at and save. A [`Rule`] of your own takes the
//! place of the basic rules in all of these.
//!
//! A [`Generator`] is one of ours, by name, or any of yours that implements the traits of
//! [`rand_core`]. Its [`Stream`]s work wherever `rand` takes a generator, feed a [`Distribution`],
//! and can be put through the classical tests with [`battery()`]. [`hunt()`] searches for a
//! scenario that a generator gets wrong. An [`Audit`] and [`audit_trajectory`] judge a simulator of your own.
//!
//! Long work has a form that ends in `_with`, which a [`Progress`] can follow and stop.
//!
//! The default feature `cli` builds the program and its plots. A library user can turn it off.

// Without the program, what only it calls is idle.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
// A seed must give the same numbers on every system.
#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod battery;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cold_sort;
mod distribution;
mod error;
mod experiment;
mod parallel;
mod progress;
mod report;
mod rng;
mod scenario;
mod simd;
mod stats;
mod system;
mod text;
mod traffic;
mod trajectory;
mod warning;

pub use battery::{Battery, TestResult, battery, battery_with};
pub use distribution::{Distribution, sample_by_rejection};
pub use error::{Error, ErrorKind};
pub use experiment::audit::Audit;
pub use experiment::hunt::{Find, Hunt, hunt, hunt_with};
pub use experiment::{
    Cell, Finding, Layout, Results, Run, Simulation, Snapshot, Verdict, Workload, compare, compare_with, run,
    run_with, workload,
};
pub use progress::Progress;
pub use rand_core;
pub use rng::{Generator, Seed, Stream};
pub use scenario::{GALLERY, Scenario};
pub use traffic::{Draws, Lane, Moves, Rule, Vehicle};
pub use trajectory::{TrajectoryAudit, audit_trajectory};
pub use warning::Warning;
