//! Which stored runs belong to a plan.
//!
//! A header holds the scenario as text, and both sides are compared as this release reads them. A
//! later release can therefore add keys with defaults and still know its old runs.

use crate::{
    error::{Error, Result},
    experiment::{Plan, RunId, Shard},
    scenario::{Draft, Scenario},
};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::{collections::BTreeMap, path::Path};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Header {
    pub scenario: String,
    pub compares: bool,
    /// For each generator and then the reference, a hash of the files that it reads.
    pub contents: Vec<String>,
    pub shard: Option<Shard>,
    pub program: String,
}

impl Header {
    pub fn new(plan: &Plan, shard: Option<Shard>) -> Self {
        Self {
            scenario: plan.scenario.to_toml(),
            compares: plan.compares,
            contents: plan.contents.clone(),
            shard,
            program: env!("CARGO_PKG_VERSION").into(),
        }
    }

    pub fn is_of(&self, plan: &Plan) -> bool {
        *self == Self { program: self.program.clone(), ..Self::new(plan, self.shard) }
    }

    /// The plan as it was, without a look at its files.
    pub fn plan(&self, log: &Path) -> Result<Plan> {
        let scenario = Draft::parse(&log.display().to_string(), self.scenario.clone(), Path::new("")).check();
        let unreadable = |cause: String| {
            Error::Input(format!(
                "the scenario stored in {} by nasch {} cannot be read by this version: {cause}",
                log.display(),
                self.program
            ))
        };
        let mut plan =
            Plan::unchecked(&scenario.map_err(|error| unreadable(error.to_string()))?, self.compares)?;
        if self.contents.len() != plan.contents.len() {
            return Err(unreadable("its generators do not add up".into()));
        }
        plan.contents.clone_from(&self.contents);
        Ok(plan)
    }
}

/// Where the runs under one header go in a plan.
pub(super) struct Translation {
    /// Whether they are of the same study: a point is shared, and no file has changed.
    pub is_same_study: bool,
    pub has_changed_file: bool,
    generators: Vec<Option<usize>>,
    /// Two points of a plan may come to the same runs. `None` if every point stays where it is.
    points: Option<Vec<Vec<usize>>>,
}

impl Translation {
    pub fn new(stored: &Plan, plan: &Plan) -> Self {
        let same_reference = stored.identity(stored.reference()) == plan.identity(plan.reference());
        let without_list = |plan: &Plan| {
            let text = plan.scenario.to_toml();
            text.lines()
                .filter(|line| !["generators =", "replications ="].iter().any(|key| line.starts_with(key)))
                .collect::<String>()
        };
        let points = (!same_reference || without_list(stored) != without_list(plan)).then(|| {
            let mut places: BTreeMap<[u8; 32], Vec<usize>> = BTreeMap::new();
            fingerprints(plan)
                .into_iter()
                .enumerate()
                .for_each(|(point, print)| places.entry(print).or_default().push(point));
            fingerprints(stored)
                .iter()
                .map(|print| places.get(print).cloned().unwrap_or_default())
                .collect::<Vec<Vec<usize>>>()
        });
        let identities: Vec<String> =
            (0..plan.generator_count()).map(|generator| plan.identity(generator)).collect();
        let generators = (0..stored.generator_count())
            .map(|old| stored.identity(old))
            .map(|old| identities.iter().position(|new| *new == old))
            .collect();
        let has_changed = |old: usize| {
            (0..=plan.reference()).any(|new| {
                stored.generator(old).label() == plan.generator(new).label()
                    && stored.contents[old] != plan.contents[new]
            })
        };
        let has_changed_file = (0..=stored.reference()).any(has_changed);
        let shares_a_point =
            points.as_ref().is_none_or(|points| points.iter().any(|places| !places.is_empty()));
        Self { is_same_study: shares_a_point && !has_changed_file, has_changed_file, generators, points }
    }

    /// The places in `plan` of a stored run.
    pub fn places<'a>(&'a self, plan: &'a Plan, id: &'a RunId) -> impl Iterator<Item = usize> {
        let generator = self
            .generators
            .get(id.generator)
            .copied()
            .flatten()
            .filter(|_| id.replication < plan.scenario.replications);
        let points = self.points.as_ref().map_or(std::slice::from_ref(&id.point), |points| {
            points.get(id.point).map_or(&[], Vec::as_slice)
        });
        points
            .iter()
            .filter(|&&point| point < plan.scenario.points())
            .filter_map(move |&point| Some(plan.index(RunId { generator: generator?, point, ..*id })))
    }
}

/// For each point, a hash of all that decides its runs beside the generator.
fn fingerprints(plan: &Plan) -> Vec<[u8; 32]> {
    let (scenario, reference): (&Scenario, String) = (&plan.scenario, plan.identity(plan.reference()));
    let print = |index: usize| {
        let point = scenario.point(index);
        Sha256::digest(format!(
            "{point:?} {:?} {:?}",
            scenario.columns,
            point.applies_to.as_ref().map(|_| &reference)
        ))
        .into()
    };
    (0..scenario.points()).into_par_iter().map(print).collect()
}
