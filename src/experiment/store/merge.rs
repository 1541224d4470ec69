//! Joins the runs of several shards, or of several studies of one scenario.

use super::{
    Claim, Folder, Ledger, layout,
    study::{self, Translation},
    survey::Survey,
};
use crate::{
    error::{Problem, Result},
    experiment::{Plan, Shard},
};
use std::path::PathBuf;

/// What one log was last asked for.
struct Part {
    log: PathBuf,
    plan: Plan,
    shard: Option<Shard>,
}

/// Gathers every generator, point and replication that the folders were asked for into one. Nothing
/// is written unless every run is there. `shards` is their number, for when not one has started.
pub(crate) fn merge(inputs: &[PathBuf], shards: Option<u32>, claim: Claim) -> Result<(Folder, Ledger)> {
    let mut logs = Vec::new();
    let mut parts = Vec::new();
    for input in inputs {
        let own_logs = layout::logs(input)?;
        parts.extend(distinct_parts(&own_logs)?);
        logs.extend(own_logs);
    }
    let plan = union(&parts)?;
    let mut gathered = Ledger::in_memory(plan.clone());
    logs.iter().try_for_each(|log| gathered.read(log).map(drop))?;
    if !gathered.is_complete() {
        // A survey may list runs that have since been lost, and the tasks that follow need a true one.
        match (inputs, shards) {
            ([only], Some(of)) => Survey::keep(only, &gathered, Shard { number: 1, of }),
            _ => inputs.iter().for_each(|input| drop(Survey::discard(input))),
        }
        return Err(incomplete(&gathered, &parts, shards).into());
    }
    let (folder, mut ledger) = Folder::open(claim, plan)?;
    ledger.copy_from(&gathered)?;
    Ok((folder, ledger))
}

fn distinct_parts(logs: &[PathBuf]) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    for log in logs {
        let Some(header) = layout::last_header(log)? else { continue };
        let shards = |shard: Option<Shard>| shard.map(|shard| shard.of);
        if !parts.iter().any(|part| header.is_of(&part.plan) && shards(part.shard) == shards(header.shard)) {
            parts.push(Part { log: log.clone(), plan: header.plan(log)?, shard: header.shard });
        }
    }
    Ok(parts)
}

/// The least plan that holds all the parts.
fn union(parts: &[Part]) -> Result<Plan> {
    // A study that has grown has shards of its smaller self too.
    let widest = parts.iter().rev().max_by_key(|part| part.plan.len()).ok_or(Problem::NothingToMerge)?;
    if let Some(part) = parts.iter().find(|part| !part.plan.has_program_of(&widest.plan)) {
        return Err(Problem::MixedPrograms { log: part.log.clone(), other: widest.log.clone() }.into());
    }
    let mut plan = widest.plan.clone();
    for part in parts {
        if study::lacking(&part.plan, &plan).is_some() {
            plan = plan.union(&part.plan)?;
        }
    }
    for part in parts {
        let translation = Translation::new(&part.plan, &plan);
        if let Some(correction) = translation.correction {
            return Err(Problem::MixedRules { log: part.log.clone(), fault: correction.fault }.into());
        }
        if part.log.parent() != widest.log.parent() && !part.plan.judges_as(&plan) {
            return Err(Problem::MixedCriteria { log: part.log.clone(), other: widest.log.clone() }.into());
        }
        if translation.has_changed_file || study::lacking(&part.plan, &plan).is_some() {
            return Err(Problem::MixedScenarios { log: part.log.clone(), other: widest.log.clone() }.into());
        }
    }
    // Runs that were added until a verdict settled keep the price of the looks that it took.
    plan.look = parts.iter().filter_map(|part| part.plan.look).max();
    Ok(plan)
}

fn incomplete(gathered: &Ledger, parts: &[Part], shards: Option<u32>) -> Problem {
    let plan = &gathered.plan;
    let runs = (plan.run_count() - gathered.outcomes().count()) as u64;
    let whole: Vec<&Part> = parts.iter().filter(|part| study::lacking(plan, &part.plan).is_none()).collect();
    let shards = shards.or(whole.iter().find_map(|part| Some(part.shard?.of)));
    match shards {
        _ if whole.is_empty() => {
            let first = plan.id((0..plan.len()).find(|&index| !gathered.has(index)).unwrap_or(0));
            Problem::UnevenStudies {
                runs,
                replication: first.replication,
                generator: plan.label(first.generator).into(),
                point: plan.scenario.describe(first.point),
            }
        }
        Some(of) => Problem::MissingShards { runs, missing: gathered.missing_shards(of), of },
        None => Problem::Unfinished { runs },
    }
}
