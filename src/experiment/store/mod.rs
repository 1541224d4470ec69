//! Finished runs on disk, so that nothing is lost or done twice.

mod checkpoint;
mod checkpoint_folder;
mod folder;
mod inventory;
mod layout;
mod ledger;
mod log;
mod merge;
mod record;
mod spill;
mod study;
mod survey;
mod tenure;
#[cfg(test)]
mod tests;

pub(super) use checkpoint::Checkpoint;
pub(super) use checkpoint_folder::CheckpointFolder;
pub(crate) use folder::{Claim, Folder, Replace};
pub(crate) use inventory::{under_stored_rules, with_published_replications};
pub(crate) use layout::{last_written, move_aside};
pub(crate) use ledger::Ledger;
pub(crate) use log::FORMAT_VERSION;
pub(crate) use merge::merge;
pub(crate) use tenure::{Tenure, unfinished_plan};
