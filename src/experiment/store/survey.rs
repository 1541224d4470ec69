//! What one reading of all a folder's logs found, kept so that the other shards need not repeat it.
//!
//! Shards of one plan and number share no run. So whatever they store later is nothing to each other,
//! and any other study that works in the folder replaces or removes this record.

use super::{
    Ledger,
    layout::{self, STORE},
    study::Header,
};
use crate::{
    error::Result,
    experiment::{Plan, Shard},
};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

const FILE: &str = "survey.json";

#[derive(Serialize, Deserialize)]
pub(super) struct Survey {
    pub header: Header,
    shards: u32,
    /// The length of each log, by its name.
    logs: BTreeMap<String, u64>,
    /// A bit for each place in the plan, set if its run was stored.
    stored: Vec<u32>,
}

fn path(folder: &Path) -> PathBuf {
    folder.join(STORE).join(FILE)
}

fn length(log: &Path) -> u64 {
    log.metadata().map_or(0, |metadata| metadata.len())
}

impl Survey {
    /// Records a ledger that has read every log. Without the record shards only read more, so a failure
    /// is no error.
    pub fn keep(folder: &Path, ledger: &Ledger, shard: Shard) {
        let mut stored = vec![0; ledger.plan.len().div_ceil(32)];
        for index in (0..ledger.plan.len()).filter(|&index| ledger.has(index)) {
            stored[index / 32] |= 1 << (index % 32);
        }
        let mut logs = BTreeMap::new();
        logs.extend(ledger.logs().iter().map(|log| (layout::name(log), length(log))));
        let survey = Self { header: Header::new(&ledger.plan, None), shards: shard.of, logs, stored };
        let partial = path(folder).with_extension(format!("{}-of-{}", shard.number, shard.of));
        let written = fs::write(&partial, serde_json::to_vec(&survey).unwrap_or_default());
        if written.and_then(|()| fs::rename(&partial, path(folder))).is_err() {
            drop(layout::remove(&partial));
            drop(Self::discard(folder));
        }
    }

    pub fn discard(folder: &Path) -> Result<()> {
        layout::remove(&path(folder))
    }

    /// The folder's survey, if it holds for this shard: none of its logs has gone, and only those of
    /// fellow shards have come.
    pub fn for_shard(folder: &Path, plan: &Plan, shard: Shard) -> Option<Self> {
        let survey: Self = serde_json::from_slice(&fs::read(path(folder)).ok()?).ok()?;
        let names: Vec<String> = layout::logs(folder).ok()?.iter().map(|log| layout::name(log)).collect();
        let (known, new): (Vec<&String>, Vec<&String>) =
            names.iter().partition(|name| survey.logs.contains_key(*name));
        let fellows_ending = format!("-of-{}.runs", shard.of);
        let own = layout::log(folder, Some(shard));
        let holds = survey.header.is_of(plan)
            && survey.shards == shard.of
            && survey.stored.len() == plan.len().div_ceil(32)
            && known.len() == survey.logs.len()
            && new.iter().all(|name| name.ends_with(&fellows_ending))
            && survey.logs.get(&layout::name(&own)).is_none_or(|&then| length(&own) >= then);
        holds.then_some(survey)
    }

    pub fn has(&self, index: usize) -> bool {
        self.stored[index / 32] >> (index % 32) & 1 == 1
    }
}
