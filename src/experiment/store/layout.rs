//! Where things lie in a results folder.

use super::{log::Reader, record::Record, study::Header};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Problem, Result},
    experiment::Shard,
};
use std::{
    fs, io,
    path::{Path, PathBuf},
};

pub(super) const STORE: &str = "store";
/// In the store: the names of the files beside it that we wrote, and so may replace.
pub(super) const OWN_FILES: &str = "files.txt";

/// Any of these means results, ours or someone else's.
pub(super) fn has_results(folder: &Path) -> bool {
    ["runs.csv", "summary.csv", "comparison.csv", "verdicts.csv", "manifest.json"]
        .iter()
        .any(|name| folder.join(name).exists())
}

/// The log of a shard, or of the whole study.
pub(super) fn log(folder: &Path, shard: Option<Shard>) -> PathBuf {
    let name =
        shard.map_or("all.runs".into(), |shard| format!("shard-{}-of-{}.runs", shard.number, shard.of));
    folder.join(STORE).join(name)
}

pub(super) fn own_files(folder: &Path) -> Vec<String> {
    let list = fs::read_to_string(folder.join(STORE).join(OWN_FILES)).unwrap_or_default();
    list.lines()
        .filter(|name| Path::new(name).file_name().is_some_and(|plain| plain == *name))
        .map(str::to_owned)
        .collect()
}

/// The last part of one of our paths.
pub(super) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// What is in a folder, if it is there.
pub(super) fn names(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| name(&entry.path())).collect()
}

pub(super) fn remove(path: &Path) -> Result<()> {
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
    let entries = fs::read_dir(&store)
        .map_err(|cause| Error::from(Problem::NoStore { folder: folder.into(), cause: cause.to_string() }))?;
    let mut logs: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "runs"))
        .collect();
    logs.cold_sort_by(Ord::cmp);
    Ok(logs)
}

/// When runs were last stored in a folder.
pub(crate) fn last_written(folder: &Path) -> Option<std::time::SystemTime> {
    logs(folder).ok()?.iter().filter_map(|log| log.metadata().ok()?.modified().ok()).max()
}

/// The header that was last written to a log.
pub(super) fn last_header(log: &Path) -> Result<Option<Header>> {
    let mut reader = Reader::open(log)?;
    let mut bytes = Vec::new();
    let mut last = None;
    while reader.next(&mut bytes)? {
        if let Some(Record::Header(header)) = Record::parse(&bytes) {
            last = Some(header);
        }
    }
    Ok(last)
}
