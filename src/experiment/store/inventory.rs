//! What a folder holds of a plan, and what stands in that plan's way.

use super::{
    CheckpointFolder, Ledger,
    layout::{self, logs},
    ledger::Contents,
    study::{self, Translation},
    survey::Survey,
    tenure::Tenure,
};
use crate::{
    error::{Error, Obstacle, Result},
    experiment::{Plan, Shard},
};
use std::{fs, path::Path};

pub(super) struct Inventory {
    /// With the runs of the plan that are stored.
    pub ledger: Ledger,
    pub own_log: Contents,
    /// Of the runs and results that are there.
    pub obstacle: Option<Obstacle>,
    /// Whether a study that the plan does not hold has been submitted.
    pub is_awaited: bool,
    /// Whether the plan has another `alpha` or `tolerance` than the verdicts that are there.
    pub is_judged_anew: bool,
    /// Whether nothing in the folder is worth keeping.
    pub is_unused: bool,
}

impl Inventory {
    pub fn empty(plan: &Plan) -> Self {
        Self {
            ledger: Ledger::in_memory(plan.clone()),
            own_log: Contents::default(),
            obstacle: None,
            is_awaited: false,
            is_judged_anew: false,
            is_unused: true,
        }
    }

    /// With `forgives_damage`, a damaged store is an obstacle and no error.
    pub fn take(folder: &Path, shard: Option<Shard>, forgives_damage: bool, plan: &Plan) -> Result<Self> {
        match Self::read(folder, shard, plan) {
            Err(Error::Failure(_)) if forgives_damage => {
                Ok(Self { obstacle: Some(Obstacle::OtherScenario), is_unused: false, ..Self::empty(plan) })
            }
            inventory => inventory,
        }
    }

    fn read(folder: &Path, shard: Option<Shard>, plan: &Plan) -> Result<Self> {
        let mut ledger = Ledger::in_memory(plan.clone());
        let own_path = layout::log(folder, shard);
        let own_log = if own_path.exists() { ledger.read(&own_path)? } else { Contents::default() };
        let others: Vec<Contents> = match shard.and_then(|shard| Survey::for_shard(folder, plan, shard)) {
            Some(survey) => {
                let surveyed = Contents::surveyed(survey.header.clone());
                ledger.rely_on(survey);
                vec![surveyed]
            }
            None => {
                let others = logs(folder)?.into_iter().filter(|log| *log != own_path);
                others.map(|log| ledger.read(&log)).collect::<Result<_>>()?
            }
        };
        let all = || others.iter().chain([&own_log]);
        // Another shard may be at work on its first run.
        let has_begun = shard.is_some() && others.iter().any(|log| log.last_header.is_some());
        let has_runs = all().any(|log| log.has_runs || log.has_unfinished_runs);
        // Another study's run under way cannot go on without its readings and series.
        let is_counted_on = all().any(|log| log.has_pieces) && CheckpointFolder::has_any(folder);
        let is_used = has_begun || has_runs || is_counted_on || has_foreign_results(folder, plan);
        let published = Tenure::Published.plan(folder)?;
        let obstacle =
            if !is_used {
                None
            } else if let Some(obstacle) = other_program(all(), plan) {
                Some(obstacle)
            } else if all().any(|log| log.has_changed_file) {
                Some(Obstacle::ChangedFile)
            } else if let Some(correction) = all().find_map(|log| log.correction) {
                Some(Obstacle::OtherRules { fault: correction.fault })
            } else if !all().any(|log| log.is_same_study) {
                let stored = published.as_ref().filter(|stored| {
                    plan.scenario.seed_was_picked && stored.scenario.state_words().is_empty()
                });
                Some(stored.map_or(Obstacle::OtherScenario, |stored| {
                    Obstacle::OtherSeed(stored.scenario.point(0).seed)
                }))
            } else {
                let unmerged = unmerged_plans(folder, all(), shard, plan)?;
                published
                    .iter()
                    .chain(&unmerged)
                    .find_map(|kept| study::lacking(kept, plan))
                    .map(Obstacle::Larger)
            };
        let is_awaited = Tenure::Submitted
            .plan(folder)?
            .is_some_and(|kept| study::lacking(&kept, plan).is_some() || !kept.judges_as(plan));
        let is_judged_anew =
            obstacle.is_none() && published.is_some_and(|published| !published.judges_as(plan));
        Ok(Self { ledger, own_log, obstacle, is_awaited, is_judged_anew, is_unused: !is_used })
    }
}

/// An audit shares its folder with nothing but an audit of the same program.
fn other_program<'a>(logs: impl Iterator<Item = &'a Contents>, plan: &Plan) -> Option<Obstacle> {
    logs.filter_map(|log| log.last_header.as_ref()).find_map(|header| {
        match (&header.audited, &plan.program) {
            (Some(stored), Some(own)) => {
                (stored.fingerprint != own.fingerprint).then_some(Obstacle::OtherProgram)
            }
            (Some(_), None) => Some(Obstacle::Audit),
            (None, Some(_)) => Some(Obstacle::NoAudit),
            (None, None) => None,
        }
    })
}

/// The other plans that a merge of the folder would gather: those of shards, and for a shard any.
fn unmerged_plans<'a>(
    folder: &Path,
    logs: impl Iterator<Item = &'a Contents>,
    shard: Option<Shard>,
    plan: &Plan,
) -> Result<Vec<Plan>> {
    let headers = logs.filter_map(|log| log.last_header.as_ref());
    let gathered = headers.filter(|header| header.shard.or(shard).is_some() && !header.is_of(plan));
    gathered.map(|header| header.plan(&layout::log(folder, header.shard))).collect()
}

/// Results of this very scenario are no obstacle, even if their store is lost.
pub(super) fn has_foreign_results(folder: &Path, plan: &Plan) -> bool {
    let is_same =
        fs::read_to_string(folder.join("scenario.toml")).is_ok_and(|text| text == plan.scenario.to_toml());
    let is_repeat =
        is_same && plan.program.is_none() && (plan.compares || !folder.join("verdicts.csv").exists());
    layout::has_results(folder) && !is_repeat
}

/// The plan under the older rules of a folder's study, if the folder holds all of its runs. Such a
/// study opens as it is, but gets no new runs.
pub(crate) fn under_stored_rules(folder: &Path, shard: Option<Shard>, plan: &Plan) -> Option<Plan> {
    // A survey of this plan has met no older rules, and spares a shard the reading of another's log.
    if shard.is_some_and(|shard| Survey::for_shard(folder, plan, shard).is_some()) {
        return None;
    }
    let log = logs(folder).ok()?.into_iter().next()?;
    let header = layout::last_header(&log).ok()?.filter(|header| header.revisions != plan.revisions)?;
    Translation::new(&header.plan(&log).ok()?, plan).correction?;
    let mut old = plan.clone();
    old.revisions = header.revisions;
    let inventory = Inventory::read(folder, None, &old).ok()?;
    (inventory.obstacle.is_none() && inventory.ledger.is_complete()).then_some(old)
}

/// The plan with the replications of the folder's results, if those are all that it lacks.
pub(crate) fn with_published_replications(folder: &Path, plan: &Plan) -> Option<Plan> {
    let published = Tenure::Published.plan(folder).ok()??;
    let grown = plan.with_replications(published.scenario.replications.max(plan.scenario.replications));
    study::lacking(&published, &grown).is_none().then_some(grown)
}
