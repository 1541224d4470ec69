//! Files, pipes and the program's start on Linux and macOS. Systems without them get an error.

use std::{
    ffi::{OsStr, OsString},
    fs::File,
    io,
    path::Path,
};

pub(crate) use descriptors::{read_at, standard_input};

#[cfg(unix)]
mod descriptors {
    use std::{
        fs::File,
        io,
        os::{fd::AsFd, unix::fs::FileExt},
    };

    /// All copies share one cursor. `/dev/stdin` would not open a socket.
    pub(crate) fn standard_input() -> io::Result<File> {
        Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
    }

    pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.read_at(buffer, offset)
    }
}

#[cfg(not(unix))]
mod descriptors {
    use std::{
        fs::File,
        io::{self, Read, Seek, SeekFrom},
    };

    pub(crate) fn standard_input() -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(crate) fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.seek(SeekFrom::Start(offset))?;
        file.read(buffer)
    }
}

/// Whether it can be read only once, as a pipe or a device can.
pub(crate) fn is_pipe(file: &File) -> io::Result<bool> {
    Ok(!file.metadata()?.is_file())
}

/// As [`is_pipe`], without opening it.
pub(crate) fn names_pipe(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The nearest name that a folder can have.
pub(crate) fn folder_name(wanted: &OsStr) -> OsString {
    wanted.into()
}

/// Runs the whole work of the process.
pub(crate) fn run_as_program(work: impl Fn() -> u8 + Sync) -> u8 {
    work()
}
