//! Finished runs on disk, so that nothing is lost or done twice.

mod folder;
mod ledger;
mod log;
mod merge;
mod record;
mod study;

pub(crate) use folder::{Claim, Folder, Replace, move_aside, unfinished_plan};
pub(crate) use ledger::Ledger;
pub(crate) use log::FORMAT_VERSION;
pub(crate) use merge::merge;
