//! A results folder: who may write in it, and which of its files are ours.

use super::{Ledger, ledger::Contents, log::Reader, record::Record, study::Header};
use crate::{
    error::{Error, Result},
    experiment::{Plan, Shard},
};
use std::{
    collections::BTreeSet,
    fs::{self, File, TryLockError},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

const STORE: &str = "store";
/// In the store: the names of the files beside it that we wrote, and so may replace.
const OWN_FILES: &str = "files.txt";
/// Any of these without a store means someone else's results.
const RESULT_FILES: [&str; 5] =
    ["runs.csv", "summary.csv", "comparison.csv", "verdicts.csv", "manifest.json"];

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

pub(crate) struct Folder {
    pub path: PathBuf,
    /// What was done to make way, for the user to hear.
    pub notes: Vec<String>,
    written: BTreeSet<String>,
    lock: File,
}

impl Folder {
    /// Locks a folder, and reads the runs of this plan that it already holds.
    pub fn open(claim: Claim, plan: Plan) -> Result<(Self, Ledger)> {
        // Results of this very scenario are no obstacle, even if their store is lost.
        let is_repeat = || {
            fs::read_to_string(claim.path.join("scenario.toml"))
                .is_ok_and(|text| text == plan.scenario.to_toml())
        };
        let has_results = RESULT_FILES.iter().any(|name| claim.path.join(name).exists()) && !is_repeat();
        if has_results && claim.replace == Replace::Refuse && !claim.path.join(STORE).is_dir() {
            return Err(holds_other_results(claim.path, false));
        }
        let mut folder = Self::lock(claim.path, claim.shard.is_some())?;
        let own = folder.store().join(
            claim
                .shard
                .map_or("all.runs".into(), |shard| format!("shard-{}-of-{}.runs", shard.number, shard.of)),
        );
        let mut ledger = Ledger::in_memory(plan);
        // A shard's log is locked before it is read, so that nobody adds to it in between.
        let mut file = own.exists().then(|| open_locked(&own, false, claim.path)).transpose()?;
        let (mut contents, mut is_used, mut is_same, mut has_changed_file) =
            (Contents::default(), has_results, false, false);
        for log in logs(claim.path)? {
            let found = match ledger.read(&log) {
                Err(Error::Failure(_)) if claim.replace == Replace::Overwrite => {
                    Contents { has_runs: true, has_changed_file: true, ..Contents::default() }
                }
                found => found?,
            };
            // Another shard may be at work on its first run.
            is_used |= found.has_runs || (claim.shard.is_some() && log != own && found.last_header.is_some());
            is_same |= found.is_same_study;
            has_changed_file |= found.has_changed_file;
            if log == own {
                contents = found;
            }
        }
        if is_used && (!is_same || has_changed_file) {
            file = None;
            folder = folder.make_way(claim, has_changed_file)?;
            (ledger, contents) = (Ledger::in_memory(ledger.plan), Contents::default());
        } else if !is_used && claim.shard.is_none() {
            logs(claim.path)?.iter().filter(|log| **log != own).try_for_each(|log| remove(log))?;
            (ledger, contents) = (Ledger::in_memory(ledger.plan), Contents::default());
        }
        let file = file.map_or_else(|| open_locked(&own, false, claim.path), Ok)?;
        ledger.write_to(&own, file, &contents, claim.shard).map_err(Error::into_input)?;
        Ok((folder, ledger))
    }

    fn lock(path: &Path, shared: bool) -> Result<Self> {
        let unwritable = |cause: io::Error| {
            Error::Input(format!(
                "cannot write in {}: {cause}; choose another folder with --out",
                path.display()
            ))
        };
        fs::create_dir_all(path.join(STORE))
            .and_then(|()| tempfile::tempfile_in(path))
            .map_err(unwritable)?;
        Ok(Self {
            path: path.into(),
            notes: Vec::new(),
            written: BTreeSet::new(),
            lock: open_locked(&path.join(STORE).join("lock"), shared, path)?,
        })
    }

    fn make_way(self, claim: Claim, has_changed_file: bool) -> Result<Self> {
        if claim.replace == Replace::Refuse {
            return Err(holds_other_results(&self.path, has_changed_file));
        }
        drop(self.lock);
        let alone = Self::lock(claim.path, false)?;
        let mut notes = Vec::new();
        if claim.replace == Replace::MoveAside {
            drop(alone);
            notes.push(format!(
                "{} held other results, which are now in {}",
                claim.path.display(),
                move_aside(claim.path)?.display()
            ));
        } else {
            alone.remove_stale(|_| false)?;
            logs(claim.path)?.iter().try_for_each(|log| remove(log))?;
            drop(alone);
        }
        Ok(Self { notes, ..Self::lock(claim.path, claim.shard.is_some())? })
    }

    fn store(&self) -> PathBuf {
        self.path.join(STORE)
    }

    fn own_files(&self) -> Vec<String> {
        let list = fs::read_to_string(self.store().join(OWN_FILES)).unwrap_or_default();
        list.lines()
            .filter(|name| Path::new(name).file_name().is_some_and(|plain| plain == *name))
            .map(str::to_owned)
            .collect()
    }

    /// Writes a file so that it appears whole or not at all. A file of that name that is not ours
    /// is moved aside first.
    pub fn write(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let (path, partial) = (self.path.join(name), self.store().join("partial"));
        let failed = |cause: io::Error| {
            Error::file(
                "write",
                &path,
                format!("{cause}; the runs are stored, so the same command will write it once there is room"),
            )
        };
        let whole = File::create(&partial).map(BufWriter::new).and_then(|mut file| {
            write(&mut file)?;
            file.into_inner()?.sync_data()
        });
        whole.inspect_err(|_| drop(fs::remove_file(&partial))).map_err(failed)?;
        if !self.own_files().iter().any(|own| own == name) {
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
        let (kept, stale): (Vec<String>, Vec<String>) =
            self.own_files().into_iter().partition(|name| self.written.contains(name) || stays(name));
        stale.iter().try_for_each(|name| remove(&self.path.join(name)))?;
        let list = self.store().join(OWN_FILES);
        let names: String = kept.iter().map(|name| format!("{name}\n")).collect();
        let partial = self.store().join("partial");
        fs::write(&partial, names)
            .and_then(|()| fs::rename(&partial, &list))
            .map_err(|cause| Error::file("write", &list, cause))
    }
}

fn holds_other_results(path: &Path, has_changed_file: bool) -> Error {
    let which = if has_changed_file {
        "results made from other contents of a file(...)"
    } else {
        "the results of another scenario"
    };
    Error::Input(format!(
        "{} holds {which}; choose another folder with --out, or replace them with --force",
        path.display()
    ))
}

fn open_locked(path: &Path, shared: bool, folder: &Path) -> Result<File> {
    let file = File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .map_err(|cause| Error::file("write", path, cause).into_input())?;
    match if shared { file.try_lock_shared() } else { file.try_lock() } {
        Err(TryLockError::WouldBlock) => Err(Error::Failure(format!(
            "another nasch is already working in {}, which is locked; wait for it, or use another --out",
            folder.display()
        ))),
        // Some cluster file systems have no locks, and shards write files of their own anyway.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::file("remove", path, cause)),
        _ => Ok(()),
    }
}

/// Renames a file or folder to the first free `NAME.1`, `NAME.2` and so on.
pub(crate) fn move_aside(path: &Path) -> Result<PathBuf> {
    let aside = (1_u64..)
        .map(|number| path.with_added_extension(number.to_string()))
        .find(|aside| aside.symlink_metadata().is_err())
        .unwrap_or_default();
    fs::rename(path, &aside).map_err(|cause| Error::file("move aside", path, cause))?;
    Ok(aside)
}

/// The logs in a results folder, in order of name.
pub(super) fn logs(folder: &Path) -> Result<Vec<PathBuf>> {
    let store = folder.join(STORE);
    let entries = fs::read_dir(&store).map_err(|cause| {
        Error::Input(format!(
            "{} holds no stored runs ({cause}); give the --out folder of a run or a shard",
            folder.display()
        ))
    })?;
    let mut logs: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "runs"))
        .collect();
    logs.sort();
    Ok(logs)
}

/// The header that was last written to a log.
pub(super) fn last_header(log: &Path) -> Result<Option<Header>> {
    let (mut reader, mut bytes, mut last) = (Reader::open(log)?, Vec::new(), None);
    while reader.next(&mut bytes)? {
        if let Some(Record::Header(header)) = Record::parse(&bytes) {
            last = Some(header);
        }
    }
    Ok(last)
}

/// The plan of a folder's study, if it was begun and has not been finished.
pub(crate) fn unfinished_plan(folder: &Path) -> Option<Plan> {
    let log = logs(folder).ok()?.into_iter().next().filter(|_| !folder.join("manifest.json").exists())?;
    last_header(&log).ok()??.plan(&log).ok()
}
