//! A run under way, saved.
//!
//! As bytes it is the line `nasch snapshot 1`, a line with the CRC-32 of the rest, and JSON.

use super::{Plan, RunId};
use crate::{
    error::{Error, Problem, Result},
    scenario::{Point, Scenario},
    text::{excerpt, hex},
    traffic::{Model, Revisions, SavedTraffic},
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, fmt};

const MAGIC: &str = "nasch snapshot ";
const FORMAT_VERSION: u32 = 1;

/// A [`Simulation`](crate::Simulation) at one moment. It is the same, and goes on with the same
/// numbers, on any machine and instruction set.
///
/// ```
/// use nasch::{Simulation, Snapshot};
///
/// let scenario = "road.cells = 100\ntraffic.vehicles = 20".parse()?;
/// let mut simulation = Simulation::new(&scenario)?;
/// simulation.step(30)?;
/// let bytes = simulation.snapshot()?.to_bytes();
/// simulation.step(70)?;
///
/// let mut restored = Simulation::restore(&scenario, &Snapshot::from_bytes(&bytes)?)?;
/// restored.step(70)?;
/// assert_eq!(restored.vehicles(), simulation.vehicles());
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Snapshot(Contents);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Contents {
    generator: String,
    point: usize,
    replication: usize,
    premises: Premises,
    revisions: Revisions,
    traffic: SavedTraffic,
}

/// All else that decides a run, by name. A key that has its default is left out, so that a later
/// release may add keys.
type Premises = BTreeMap<String, String>;

fn wrong(cause: impl Into<String>) -> Error {
    Problem::WrongSnapshot { cause: cause.into() }.into()
}

/// All that a scenario says of the runs at its point of that index.
pub(super) fn deciding_keys(scenario: &Scenario, point: &Point, index: usize) -> Premises {
    let mut premises = scenario.changed_keys(index);
    let columns: Vec<String> = scenario.columns.iter().map(|column| column.name()).collect();
    premises.insert("run.metrics".into(), columns.join(", "));
    let observations = &point.model.observations;
    if !observations.histograms.is_empty() {
        let names: Vec<&str> = observations.histograms.iter().map(|quantity| quantity.name()).collect();
        premises.insert("run.histograms".into(), names.join(", "));
    }
    premises.extend(observations.series.map(|steps| ("run.series".into(), steps.to_string())));
    premises.insert("traffic.rule".into(), format!("{:?}", point.model.rule));
    premises
}

fn premises(plan: &Plan, point: &Point, id: RunId) -> Result<Premises> {
    let mut premises = deciding_keys(&plan.scenario, point, id.point);
    for generator in plan.generators_of(point, id) {
        let files = plan.generator(generator).sources();
        for (index, file) in files.iter().enumerate() {
            let digest = hex(&file.digest()?);
            premises.insert(format!("file {index} of {}", plan.label(generator)), digest);
        }
    }
    Ok(premises)
}

/// # Errors
/// Unless a run of this model that was begun under these revisions can go on under today's.
pub(super) fn check_revisions(saved: &Revisions, model: &Model) -> Result<()> {
    if let Some(correction) = saved.difference(&Revisions::current(), model) {
        let fault = correction.fault;
        return Err(wrong(format!("it was made under an earlier revision of a rule, in which {fault}")));
    }
    match saved.unknown() {
        Some(rule) => {
            Err(wrong(format!("it was made by a newer nasch, with another rule for {}", excerpt(rule))))
        }
        None => Ok(()),
    }
}

impl Snapshot {
    pub(super) fn new(plan: &Plan, point: &Point, id: RunId, traffic: SavedTraffic) -> Result<Self> {
        Ok(Self(Contents {
            generator: plan.label(id.generator).into(),
            point: id.point,
            replication: id.replication,
            premises: premises(plan, point, id)?,
            revisions: Revisions::current(),
            traffic,
        }))
    }

    pub(super) fn find_run(&self, scenario: &Scenario) -> Result<RunId> {
        let Contents { generator: label, point, replication, .. } = &self.0;
        let generator = scenario.generators.iter().position(|generator| generator.label() == label);
        let missing = || wrong(format!("its generator, {}, is not in the scenario", excerpt(label)));
        if *point >= scenario.points() || *replication >= scenario.replications {
            return Err(wrong(format!(
                "the scenario lacks its run, replication {replication} at sweep point {point}"
            )));
        }
        Ok(RunId { generator: generator.ok_or_else(missing)?, point: *point, replication: *replication })
    }

    /// The saved traffic, if it is that of this run.
    pub(super) fn traffic_for(&self, plan: &Plan, point: &Point, id: RunId) -> Result<SavedTraffic> {
        let saved = &self.0.premises;
        let wanted = premises(plan, point, id)?;
        let differing = saved.keys().chain(wanted.keys()).filter(|key| saved.get(*key) != wanted.get(*key));
        // The default metrics follow from other keys, which then tell more.
        if let Some(key) = differing.min_by_key(|key| *key == "run.metrics") {
            let [there, here] =
                [saved, &wanted].map(|all| all.get(key).map_or("the default".into(), |value| excerpt(value)));
            return Err(wrong(match there == here {
                true => format!("{key} differs from the scenario's"),
                false => format!("{key} is {there} in the snapshot, but {here} in the scenario"),
            }));
        }
        check_revisions(&self.0.revisions, &point.model)?;
        Ok(self.0.traffic.clone())
    }

    /// The snapshot as bytes, to keep in a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let json = serde_json::to_vec(&self.0).expect("every key is text");
        let mut bytes = format!("{MAGIC}{FORMAT_VERSION}\n{:08x}\n", crc32fast::hash(&json)).into_bytes();
        bytes.extend(json);
        bytes
    }

    /// Reads what [`Self::to_bytes`] gave. A checksum finds accidental damage, but not forgery.
    ///
    /// # Errors
    /// If the bytes are damaged, cut short, or in the format of a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut parts = bytes.splitn(3, |&byte| byte == b'\n');
        let mut line = || str::from_utf8(parts.next()?).ok();
        match line().and_then(|line| line.strip_prefix(MAGIC)?.parse::<u32>().ok()) {
            Some(FORMAT_VERSION) => {}
            Some(version) => {
                return Err(wrong(format!("it has format version {version}, which needs a newer nasch")));
            }
            None => return Err(wrong("these bytes are not a snapshot")),
        }
        let checksum = line();
        let json = parts.next().filter(|json| checksum == Some(&format!("{:08x}", crc32fast::hash(json))));
        let contents = json.and_then(|json| serde_json::from_slice(json).ok());
        contents.map(Self).ok_or_else(|| wrong("it is damaged or cut short"))
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot")
            .field("generator", &self.0.generator)
            .field("replication", &self.0.replication)
            .finish_non_exhaustive()
    }
}
