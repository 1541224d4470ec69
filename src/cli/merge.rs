//! `merge`.

use super::{
    conclusion::conclude,
    input::{self, Destination},
    terminal::Terminal,
};
use crate::{
    error::Result,
    experiment::{Results, Shard, store},
    report::session::{Session, command},
};
use clap::Args;
use std::{
    path::{Path, PathBuf},
    time::Instant,
};

#[derive(Args)]
#[command(mut_arg("out", |out| out.required(true).help("The folder for the results; it may be one of the shards' folders")))]
pub(super) struct Merge {
    /// The folders that the shards wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// How many shards there were, to name the missing ones even if none has started
    #[arg(long, value_name = "N", value_parser = input::count::<1, { Shard::MOST as u64 }>)]
    shards: Option<u64>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

impl Merge {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let started = Instant::now();
        let path = self.destination.path(Path::new(""));
        let (folder, ledger) = store::merge(
            &self.folders,
            self.shards.map(|shards| shards as u32),
            self.destination.claim(&path, None),
        )?;
        let command = command(&ledger.plan, false);
        let warnings = ledger.plan.scenario.warnings();
        terminal.warn(&warnings);
        let session = Session {
            command,
            started,
            simulation_seconds: 0.0,
            runs_made: 0,
            warnings,
            batteries: Vec::new(),
            wants_report: !self.destination.no_report,
        };
        conclude(folder, &Results::new(ledger), session, self.json, terminal)
    }
}
