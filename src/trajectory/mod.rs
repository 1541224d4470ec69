//! The audit of a trajectory: whether one lane's history, written by any program, is one that a
//! scenario could have produced, and if not, which known mistake explains it.
//!
//! An [`Audit`] takes one [`Row`] after the other and keeps only the last. [`read`] feeds it from text.

mod audit;
mod course;
mod evidence;
mod findings;
mod habit;
mod link;
mod misreading;
mod naming;
mod overlap;
mod read;
mod row;
mod situation;
mod summary;
mod trial;
mod wording;

pub(crate) use audit::Audit;
pub(crate) use findings::Findings;
pub(crate) use read::read;
pub use summary::{TrajectoryAudit, audit_trajectory};
