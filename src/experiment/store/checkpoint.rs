//! One run under way, in a file.
//!
//! It is the line `nasch checkpoint 1`, a line with the CRC-32 of the rest, and JSON. A large one is never
//! held in memory as text.

use super::layout;
use crate::{
    error::{Error, Problem, Result},
    experiment::piece::Unpacked,
    traffic::{Revisions, SavedTraffic},
};
use serde::{Deserialize, Serialize};
use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write},
    path::Path,
};

const MAGIC: &str = "nasch checkpoint ";
const FORMAT_VERSION: u32 = 1;
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
pub(in crate::experiment) struct Checkpoint {
    /// The name of its file, which stands for all that decides the run.
    pub run: String,
    pub revisions: Revisions,
    /// The name of the log that has the run's pieces so far.
    pub log: String,
    pub unpacked: Unpacked,
    pub traffic: SavedTraffic,
}

/// Passes bytes on, and sums them.
struct Summing<W> {
    inner: W,
    sum: crc32fast::Hasher,
}

impl<W: Write> Summing<W> {
    fn buffered(inner: W) -> BufWriter<Self> {
        BufWriter::with_capacity(BUFFER_BYTES, Self { inner, sum: crc32fast::Hasher::new() })
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes).inspect(|&length| self.sum.update(&bytes[..length]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

fn heading(checksum: u32) -> String {
    format!("{MAGIC}{FORMAT_VERSION}\n{checksum:08x}\n")
}

impl Checkpoint {
    /// The file that is at `path` stays until this one is whole and on the disk.
    pub fn write(&self, path: &Path, partial: &Path) -> Result<()> {
        let written = self.write_whole(partial).and_then(|()| fs::rename(partial, path));
        written.map_err(|cause| {
            // A full disk needs the room for results.
            drop(layout::remove(partial));
            Error::file("write", path.parent().unwrap_or(path), cause)
        })
    }

    fn write_whole(&self, path: &Path) -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = File::create(path)?;
        file.write_all(heading(0).as_bytes())?;
        let mut body = Summing::buffered(&file);
        serde_json::to_writer(&mut body, self)?;
        let checksum = body.into_inner()?.sum.finalize();
        file.rewind()?;
        file.write_all(heading(checksum).as_bytes())?;
        file.sync_data()
    }

    /// Only an error of the kind `Snapshot` means that the file is of no use.
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |cause: io::Error| Error::file("read", path, cause);
        let mut file = BufReader::with_capacity(BUFFER_BYTES, File::open(path).map_err(unreadable)?);
        let [first, second] = [line(&mut file).map_err(unreadable)?, line(&mut file).map_err(unreadable)?];
        let version = first.strip_prefix(MAGIC).and_then(|rest| rest.trim_end().parse::<u32>().ok());
        if let Some(version) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(Problem::NewerFormat { path: path.into(), version, known: FORMAT_VERSION }.into());
        }
        let found = first + &second;
        let is_whole = found == heading(checksum(&mut file).map_err(unreadable)?);
        file.seek(SeekFrom::Start(found.len() as u64)).map_err(unreadable)?;
        match is_whole.then(|| serde_json::from_reader(file)) {
            Some(Ok(checkpoint)) => Ok(checkpoint),
            Some(Err(cause)) if cause.is_io() => Err(unreadable(cause.into())),
            _ => Err(Problem::WrongSnapshot { cause: "it is damaged or cut short".into() }.into()),
        }
    }
}

fn line(file: &mut impl BufRead) -> io::Result<String> {
    let mut line = Vec::new();
    file.take(40).read_until(b'\n', &mut line)?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}

fn checksum(rest: &mut impl Read) -> io::Result<u32> {
    let mut summing = Summing::buffered(io::sink());
    io::copy(rest, &mut summing)?;
    Ok(summing.into_inner()?.sum.finalize())
}
