//! A results folder: who may write in it, and which of its files are ours.

use super::{
    CheckpointFolder, Ledger,
    inventory::{Inventory, has_foreign_results},
    layout::{self, OWN_FILES, STORE, logs, move_aside, remove},
    study::Header,
    survey::Survey,
    tenure::Tenure,
};
use crate::{
    error::{Error, Obstacle, Problem, Result},
    experiment::{Plan, Shard},
};
use std::{
    collections::BTreeSet,
    fs::{self, File, TryLockError},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// In the store, for a moment: a folder with the logs that `--force` replaces.
const REPLACED: &str = "replaced";
const SHARD_LOCK: &str = "lock";

/// What to do with a folder that holds other results.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Replace {
    Refuse,
    MoveAside,
    Overwrite,
}

#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub path: &'a Path,
    /// Shards may share a folder; anything else has it to itself.
    pub shard: Option<Shard>,
    pub replace: Replace,
}

impl Claim<'_> {
    fn refusal(self, obstacle: Obstacle) -> Error {
        Problem::Occupied { folder: self.path.into(), obstacle }.into()
    }
}

pub(crate) struct Folder {
    pub path: PathBuf,
    /// What was done to make way, for the user to hear.
    pub notes: Vec<String>,
    written: BTreeSet<String>,
    /// The folder's, and then a shard's own. Nothing reads or writes a file that is locked, since Windows
    /// and SMB would forbid that.
    locks: Vec<File>,
}

impl Folder {
    /// Locks a folder, and reads the runs of this plan that it already holds.
    pub fn open(claim: Claim, plan: Plan) -> Result<(Self, Ledger)> {
        PendingFolder::begin(claim, &plan)?.clear_obstacle()?.discard_unused_logs()?.finish()
    }

    /// Locks a folder for results whose runs are not stored, and so have nothing in common with any that are there.
    pub fn open_empty(claim: Claim) -> Result<Self> {
        let has_runs = logs(claim.path).is_ok_and(|logs| !logs.is_empty());
        let is_used = has_runs || layout::has_results(claim.path);
        if is_used && claim.replace == Replace::Refuse {
            return Err(claim.refusal(Obstacle::Unmatched));
        }
        let folder = Self::lock(claim.path, false)?;
        if !is_used {
            return Ok(folder);
        }
        let (folder, aside) = folder.make_way(claim, Obstacle::Unmatched)?;
        discard_replaced(claim, &aside).map(|()| folder)
    }

    fn lock(path: &Path, shared: bool) -> Result<Self> {
        let unwritable = |cause: io::Error| {
            Error::from(Problem::UnwritableFolder { folder: path.into(), cause: cause.to_string() })
        };
        fs::create_dir_all(path.join(STORE))
            .and_then(|()| crate::system::check_writable(path))
            .map_err(unwritable)?;
        Ok(Self {
            path: path.into(),
            notes: Vec::new(),
            written: BTreeSet::new(),
            locks: vec![open_locked(&path.join(STORE).join("lock"), shared, path)?],
        })
    }

    /// Keeps a second process from a shard, unless that is done already.
    fn lock_shard(&mut self, shard: Option<Shard>) -> Result<()> {
        if shard.is_some() && self.locks.len() == 1 {
            let log = layout::log(&self.path, shard);
            self.locks.push(open_locked(&log.with_extension(SHARD_LOCK), false, &self.path)?);
            // The first release locks the log itself. Windows might not release this trial's lock at once.
            let is_held = |log: File| matches!(log.try_lock_shared(), Err(TryLockError::WouldBlock));
            if cfg!(unix) && File::open(log).is_ok_and(is_held) {
                return Err(Problem::Locked { folder: self.path.clone() }.into());
            }
        }
        Ok(())
    }

    /// Removes what only shards need. The folder must not be shared.
    fn end_sharing(&self) -> Result<()> {
        let is_shard_lock = |name: &String| name.starts_with("shard-") && name.ends_with(SHARD_LOCK);
        let locks = layout::names(&self.store()).into_iter().filter(is_shard_lock);
        locks.map(|name| self.store().join(name)).try_for_each(|lock| remove(&lock))?;
        Survey::discard(&self.path)
    }

    /// Spares so many shards the reading of each other's logs. The ledger is this folder's.
    pub fn expect_shards(&self, ledger: &Ledger, of: u32) {
        Survey::keep(&self.path, ledger, Shard { number: 1, of });
    }

    /// Returns the folder locked anew, and the one in whose store the old logs now lie.
    fn make_way(self, claim: Claim, obstacle: Obstacle) -> Result<(Self, PathBuf)> {
        if claim.replace == Replace::Refuse {
            return Err(claim.refusal(obstacle));
        }
        drop(self.locks);
        let alone = Self::lock(claim.path, false)?;
        let mut notes = Vec::new();
        let aside = if claim.replace == Replace::MoveAside {
            drop(alone);
            let aside = move_aside(claim.path)?;
            notes.push(format!(
                "{} held {obstacle}; that folder is now {}",
                claim.path.display(),
                aside.display()
            ));
            aside
        } else {
            alone.empty()?
        };
        Ok((Self { notes, ..Self::lock(claim.path, claim.shard.is_some())? }, aside))
    }

    /// Removes our files, and puts the logs out of the way until their runs have been looked through.
    fn empty(self) -> Result<PathBuf> {
        self.remove_stale(|_| false)?;
        self.end_sharing()?;
        self.end_tenure(Tenure::Published)?;
        self.end_tenure(Tenure::Submitted)?;
        let replaced = self.store().join(REPLACED);
        let failed = |cause: io::Error| Error::file("move the old runs to", &replaced, cause);
        fs::create_dir_all(replaced.join(STORE)).map_err(failed)?;
        for log in logs(&self.path)? {
            fs::rename(&log, replaced.join(STORE).join(log.file_name().unwrap_or_default()))
                .map_err(failed)?;
        }
        Ok(replaced)
    }

    fn store(&self) -> PathBuf {
        self.path.join(STORE)
    }

    /// Keeps the folder for a study. Publishing ends the wait for a submitted one.
    pub fn begin_tenure(&self, tenure: Tenure, plan: &Plan) -> Result<()> {
        self.write_in_store(tenure.file(), &serde_json::json!(Header::new(plan, None)).to_string())?;
        if tenure == Tenure::Published { self.end_tenure(Tenure::Submitted) } else { Ok(()) }
    }

    fn end_tenure(&self, tenure: Tenure) -> Result<()> {
        remove(&self.store().join(tenure.file()))
    }

    fn write_in_store(&self, name: &str, text: &str) -> Result<()> {
        let path = self.store().join(name);
        if fs::read_to_string(&path).is_ok_and(|old| old == text) {
            return Ok(());
        }
        let partial = self.store().join("partial");
        let written = File::create(&partial).and_then(|mut file| {
            file.write_all(text.as_bytes())?;
            file.sync_data()
        });
        written.and_then(|()| fs::rename(&partial, &path)).map_err(|cause| Error::file("write", &path, cause))
    }

    /// Writes a file so that it appears whole or not at all. A file of that name that is not ours
    /// is moved aside first.
    pub fn write(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let path = self.path.join(name);
        let partial = self.store().join("partial");
        let failed = |cause: io::Error| {
            Error::from(Problem::UnwritableResult { path: path.clone(), cause: cause.to_string() })
        };
        let whole = File::create(&partial).map(BufWriter::new).and_then(|mut file| {
            write(&mut file)?;
            file.into_inner()?.sync_data()
        });
        whole.inspect_err(|_| drop(fs::remove_file(&partial))).map_err(failed)?;
        if !layout::own_files(&self.path).iter().any(|own| own == name) {
            if path.symlink_metadata().is_ok() {
                self.notes.push(format!(
                    "{} was not written by nasch, and is now {}",
                    path.display(),
                    move_aside(&path)?.display()
                ));
            }
            let list = File::options().create(true).append(true).open(self.store().join(OWN_FILES));
            list.and_then(|mut list| list.write_all(format!("{name}\n").as_bytes())).map_err(failed)?;
        }
        self.written.insert(name.into());
        fs::rename(&partial, &path).map_err(failed)
    }

    /// The files that were written since the folder was opened.
    pub fn written(&self) -> &BTreeSet<String> {
        &self.written
    }

    /// Removes the files that we wrote for an earlier state of the study and have not written again.
    pub fn remove_stale(&self, stays: impl Fn(&str) -> bool) -> Result<()> {
        let (kept, stale): (Vec<String>, Vec<String>) = layout::own_files(&self.path)
            .into_iter()
            .partition(|name| self.written.contains(name) || stays(name));
        stale.iter().try_for_each(|name| remove(&self.path.join(name)))?;
        self.write_in_store(OWN_FILES, &kept.iter().map(|name| format!("{name}\n")).collect::<String>())
    }
}

/// A folder that is locked and read, but not yet written to.
struct PendingFolder<'a> {
    claim: Claim<'a>,
    plan: &'a Plan,
    folder: Folder,
    own_log: PathBuf,
    inventory: Inventory,
    /// The folder with the old logs, if they had to make way.
    aside: Option<PathBuf>,
}

impl<'a> PendingFolder<'a> {
    fn begin(claim: Claim<'a>, plan: &'a Plan) -> Result<Self> {
        // A refusal must not leave a store behind in somebody's folder.
        if claim.replace == Replace::Refuse
            && !claim.path.join(STORE).is_dir()
            && has_foreign_results(claim.path, plan)
        {
            return Err(claim.refusal(Obstacle::OtherScenario));
        }
        let mut folder = Folder::lock(claim.path, claim.shard.is_some())?;
        let own_log = layout::log(claim.path, claim.shard);
        // A shard is locked before its log is read, so that nobody adds to it in between.
        folder.lock_shard(claim.shard.filter(|_| own_log.exists()))?;
        let inventory = Inventory::take(claim.path, claim.shard, claim.replace == Replace::Overwrite, plan)?;
        Ok(Self { claim, plan, folder, own_log, inventory, aside: None })
    }

    fn clear_obstacle(mut self) -> Result<Self> {
        let claim = self.claim;
        let is_awaited = self.inventory.is_awaited;
        // Jobs in the queue know the folder by its name, so it cannot be moved aside.
        if is_awaited && claim.replace != Replace::Overwrite {
            return Err(claim.refusal(Obstacle::Submitted));
        }
        if let Some(obstacle) = self.inventory.obstacle.take().or(is_awaited.then_some(Obstacle::Submitted)) {
            let (folder, aside) = self.folder.make_way(claim, obstacle)?;
            self.folder = folder;
            self.aside = Some(aside);
            self.inventory = Inventory::take(claim.path, claim.shard, false, self.plan)?;
        }
        Ok(self)
    }

    fn discard_unused_logs(mut self) -> Result<Self> {
        if self.inventory.is_unused && self.claim.shard.is_none() {
            logs(self.claim.path)?
                .iter()
                .filter(|log| **log != self.own_log)
                .try_for_each(|log| remove(log))?;
            self.inventory = Inventory::empty(self.plan);
        }
        Ok(self)
    }

    /// Starts the own log, and takes over the runs of the plan that were moved aside.
    fn finish(self) -> Result<(Folder, Ledger)> {
        let Self { claim, plan, mut folder, own_log, inventory, aside } = self;
        let mut ledger = inventory.ledger;
        folder.lock_shard(claim.shard)?;
        let file = open_to_write(&own_log)?;
        ledger.write_to(&own_log, file, &inventory.own_log, claim.shard).map_err(Error::into_input)?;
        if let Some(aside) = aside {
            let old = Inventory::take(&aside, None, true, plan)?.ledger;
            ledger.copy_from(&old)?;
            ledger.copy_unfinished_from(&old)?;
            if CheckpointFolder::adopt(&aside, claim.path, plan)? {
                let aside = aside.display();
                folder
                    .notes
                    .push(format!("{aside} has runs under way; their command goes on with --out {aside}"));
            }
            discard_replaced(claim, &aside)?;
        }
        match claim.shard {
            Some(shard) if ledger.has_read_every_log() => Survey::keep(claim.path, &ledger, shard),
            Some(_) => {}
            None => {
                folder.end_sharing()?;
                CheckpointFolder::tidy(claim.path, &ledger, claim.replace == Replace::Overwrite)?;
            }
        }
        if inventory.is_judged_anew {
            folder.notes.push(
                "the stored runs are judged again, with another compare.alpha or compare.tolerance".into(),
            );
        }
        Ok((folder, ledger))
    }
}

/// A folder that was moved aside stays, but logs that are overwritten go.
fn discard_replaced(claim: Claim, aside: &Path) -> Result<()> {
    match claim.replace {
        Replace::Overwrite => fs::remove_dir_all(aside).map_err(|cause| Error::file("remove", aside, cause)),
        _ => Ok(()),
    }
}

fn open_to_write(path: &Path) -> Result<File> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
    file.map_err(|cause| Error::file("write", path, cause).into_input())
}

fn open_locked(path: &Path, shared: bool, folder: &Path) -> Result<File> {
    let file = open_to_write(path)?;
    match if shared { file.try_lock_shared() } else { file.try_lock() } {
        Err(TryLockError::WouldBlock) => Err(Problem::Locked { folder: folder.into() }.into()),
        // Some cluster file systems have no locks, and shards write files of their own anyway.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
