//! Which checkpoint is which run's.
//!
//! A file is named by what decides its run, and not by its place in a plan, so it is found under any
//! shards and after a study has grown.

use super::{Ledger, layout, study::Header};
use crate::{
    cold_sort::ColdSort,
    error::Result,
    experiment::{Plan, RunId, snapshot::deciding_keys},
    scenario::Scenario,
    text::hex,
};
use sha2::{Digest, Sha256};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::OnceLock,
};

const FOLDER: &str = "checkpoints";
const ENDING: &str = ".checkpoint";
const PARTIAL_ENDING: &str = ".partial";
const FINGERPRINT_BYTES: usize = 16;

pub(in crate::experiment) struct CheckpointFolder<'a> {
    path: PathBuf,
    plan: &'a Plan,
    /// The plan's scenario as a store keeps it, where each value has one spelling.
    resolved: OnceLock<Result<Scenario>>,
    /// The files that were there at first, by their runs' places in the plan.
    found: BTreeMap<usize, PathBuf>,
    /// Those of no generator and point of the plan.
    pub foreign: Vec<PathBuf>,
}

/// The fingerprint in one of our files' names, and the rest of the name.
fn split(name: &str) -> Option<(&str, &str)> {
    name.split_once('-').filter(|(print, _)| {
        print.len() == 2 * FINGERPRINT_BYTES && print.bytes().all(|byte| byte.is_ascii_hexdigit())
    })
}

impl<'a> CheckpointFolder<'a> {
    /// That of a results folder. It is made with its first file.
    pub fn open(results: &Path, plan: &'a Plan) -> Result<Self> {
        let path = results.join(FOLDER);
        let mut folder =
            Self { path, plan, resolved: OnceLock::new(), found: BTreeMap::new(), foreign: Vec::new() };
        let mut names = layout::names(&folder.path);
        names.cold_sort_by(Ord::cmp);
        let mut series = None;
        for name in names {
            let Some((print, rest)) = split(&name) else { continue };
            let Some(Ok(replication)) = rest.strip_suffix(ENDING).map(str::parse::<usize>) else { continue };
            let series = match &series {
                Some(series) => series,
                None => series.insert(folder.series_by_fingerprint()?),
            };
            let path = folder.path.join(&name);
            match series.get(print) {
                None => folder.foreign.push(path),
                // A later round of settling may have further replications.
                Some(_) if replication >= plan.scenario.replications => {}
                Some(firsts) => {
                    folder.found.extend(firsts.iter().map(|first| (first + replication, path.clone())));
                }
            }
        }
        Ok(folder)
    }

    /// Of any study.
    pub(super) fn has_any(results: &Path) -> bool {
        layout::names(&results.join(FOLDER))
            .iter()
            .any(|name| split(name).is_some() && name.ends_with(ENDING))
    }

    /// The places of the first replications. Two points may come to the same runs.
    fn series_by_fingerprint(&self) -> Result<BTreeMap<String, Vec<usize>>> {
        let mut series: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        let identities = self.identities();
        for first in (0..self.plan.len()).step_by(self.plan.scenario.replications) {
            series.entry(self.fingerprint(self.plan.id(first), &identities)?).or_default().push(first);
        }
        Ok(series)
    }

    fn identities(&self) -> Vec<String> {
        (0..=self.plan.reference()).map(|generator| self.plan.identity(generator)).collect()
    }

    /// A hash of all that decides a run, beside its replication and the rules' revisions.
    fn fingerprint(&self, id: RunId, identities: &[String]) -> Result<String> {
        let resolved =
            self.resolved.get_or_init(|| Ok(Header::new(self.plan, None).plan(&self.path)?.scenario));
        let scenario = resolved.as_ref().map_err(Clone::clone)?;
        let point = scenario.point(id.point);
        let paired_with = point.applies_to.as_ref().map(|_| &identities[self.plan.reference()]);
        let keys = deciding_keys(scenario, &point, id.point);
        let all = serde_json::json!([keys, identities[id.generator], paired_with]);
        Ok(hex(&Sha256::digest(all.to_string())[..FINGERPRINT_BYTES]))
    }

    /// The name of a run's file.
    pub fn name(&self, index: usize) -> Result<String> {
        let id = self.plan.id(index);
        Ok(format!("{}-{}{ENDING}", self.fingerprint(id, &self.identities())?, id.replication))
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Where a run's file is written before it gets its name.
    pub fn partial(&self, name: &str, index: usize) -> PathBuf {
        self.file(&format!("{name}.{index}{PARTIAL_ENDING}"))
    }

    /// Unless it has gone since, as when another point with the same runs has finished.
    pub fn found(&self, index: usize) -> Option<&Path> {
        self.found.get(&index).map(PathBuf::as_path).filter(|path| !matches!(path.try_exists(), Ok(false)))
    }

    /// A file that cannot be removed costs only room, and the next command tries again.
    pub fn discard(path: &Path) {
        drop(fs::remove_file(path));
    }

    /// Takes over the plan's files from a folder that has made way. One that cannot be moved costs only time.
    /// Returns whether those of another study stay behind.
    pub(super) fn adopt(aside: &Path, results: &Path, plan: &Plan) -> Result<bool> {
        let folder = results.join(FOLDER);
        let CheckpointFolder { found, foreign, .. } = CheckpointFolder::open(aside, plan)?;
        for old in found.values() {
            let new = folder.join(old.file_name().unwrap_or_default());
            drop(fs::create_dir_all(&folder).and_then(|()| fs::rename(old, new)));
        }
        Ok(!foreign.is_empty())
    }

    /// Removes what a kill has left behind. No other process may be at work in the folder.
    pub(super) fn tidy(results: &Path, ledger: &Ledger, removes_foreign: bool) -> Result<()> {
        let folder = CheckpointFolder::open(results, &ledger.plan)?;
        let names = layout::names(&folder.path);
        let torn = names.iter().filter(|name| split(name).is_some() && name.ends_with(PARTIAL_ENDING));
        torn.for_each(|name| Self::discard(&folder.file(name)));
        let finished = folder.found.iter().filter(|(index, _)| ledger.has(**index)).map(|(_, path)| path);
        finished
            .chain(folder.foreign.iter().filter(|_| removes_foreign))
            .for_each(|path| Self::discard(path));
        folder.remove_if_empty();
        Ok(())
    }

    /// No other process may be at work in the folder.
    pub fn remove_if_empty(&self) {
        // It fails where the folder is not empty, or not there.
        drop(fs::remove_dir(&self.path));
    }
}
