//! Joins the runs of several shards.

use super::{Claim, Folder, Ledger, folder};
use crate::{
    error::{Error, Result},
    experiment::{Plan, Shard},
    text::number::{counted, ranges},
};
use std::path::PathBuf;

/// Gathers a whole study into one folder. Nothing is written unless every run is there.
/// `shards` is their number, for when not one of them has started.
pub(crate) fn merge(inputs: &[PathBuf], shards: Option<u32>, claim: Claim) -> Result<(Folder, Ledger)> {
    let mut logs: Vec<(PathBuf, Plan, Option<Shard>)> = Vec::new();
    for input in inputs {
        for log in folder::logs(input)? {
            if let Some(header) = folder::last_header(&log)? {
                let same =
                    logs.last().filter(|(_, plan, _)| header.is_of(plan)).map(|(_, plan, _)| plan.clone());
                logs.push((log.clone(), same.map_or_else(|| header.plan(&log), Ok)?, header.shard));
            }
        }
    }
    // A study that has grown has shards of its smaller self too.
    let widest = logs.iter().rev().max_by_key(|(_, plan, shard)| (plan.len(), shard.is_some()));
    let (first, plan, shard) = widest.ok_or_else(|| {
        Error::Input("these folders hold no stored runs; give the --out folders of the shards".into())
    })?;
    let mut gathered = Ledger::in_memory(plan.clone());
    for (log, ..) in &logs {
        let contents = gathered.read(log)?;
        if !contents.is_same_study || contents.has_changed_file {
            return Err(Error::Input(format!(
                "{} is of another scenario than {}; merge only the shards of one study",
                log.display(),
                first.display()
            )));
        }
    }
    if !gathered.is_complete() {
        let lacking = counted((plan.len() - gathered.outcomes().count()) as u64, "run");
        return Err(Error::Input(match shards.or(shard.map(|shard| shard.of)) {
            Some(of) => {
                let missing = gathered.missing_shards(of);
                let (noun, verb) = if missing.len() == 1 { ("shard", "is") } else { ("shards", "are") };
                format!(
                    "{noun} {} of {of} {verb} missing or unfinished ({lacking}); run --shard {}/{of} and any others, or submit again, and then merge",
                    ranges(&missing).replace(',', ", "),
                    missing[0]
                )
            }
            None => format!("the study is unfinished, with {lacking} missing; run its command again"),
        }));
    }
    let (folder, mut ledger) = Folder::open(claim, plan.clone())?;
    ledger.copy_from(gathered)?;
    Ok((folder, ledger))
}
