//! What only an operating system can give: entropy, temporary files and the time. A browser gets an error.
//! `host` has what Windows does differently.

#[cfg_attr(windows, path = "system/windows.rs")]
#[cfg_attr(not(windows), path = "system/posix.rs")]
mod host;

pub(crate) use host::{folder_name, is_pipe, names_pipe, read_at, run_as_program, standard_input};
pub(crate) use target::{HAS_CLOCK, check_writable, fill_with_entropy, temporary_file};

use std::{fs::File, io, path::Path};

/// Whether a write failed because the reader has gone.
pub(crate) fn is_closed_pipe(cause: &io::Error) -> bool {
    const PIPE_NOT_CONNECTED: i32 = 233;
    cause.kind() == io::ErrorKind::BrokenPipe
        || (cfg!(windows) && cause.raw_os_error() == Some(PIPE_NOT_CONNECTED))
}

/// Opens a file or a pipe for reading. Of a folder, Windows would only say that access is denied.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let is_folder = !names_pipe(path) && path.is_dir();
    if is_folder { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) }
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod target {
    use std::{
        env,
        fs::{self, File},
        io,
        path::Path,
    };

    pub(crate) fn fill_with_entropy(bytes: &mut [u8]) -> io::Result<()> {
        getrandom::fill(bytes).map_err(|cause| io::Error::other(cause.to_string()))
    }

    /// A file without a name, which is gone once it is closed.
    pub(crate) fn temporary_file() -> io::Result<File> {
        nameless_file(&env::temp_dir())
    }

    pub(crate) fn check_writable(folder: &Path) -> io::Result<()> {
        nameless_file(folder).map(drop)
    }

    fn nameless_file(folder: &Path) -> io::Result<File> {
        let mut random = [0; 16];
        fill_with_entropy(&mut random)?;
        let path = folder.join(format!(".nasch-{:x}", u128::from_le_bytes(random)));
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.read(true).write(true).create_new(true).open(&path)?;
        // Rust opens files so that Windows allows this too.
        fs::remove_file(&path)?;
        Ok(file)
    }

    pub(crate) const HAS_CLOCK: bool = true;
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod target {
    use std::{fs::File, io, path::Path};

    pub(crate) fn fill_with_entropy(_: &mut [u8]) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this WebAssembly build has no source of entropy"))
    }

    pub(crate) fn temporary_file() -> io::Result<File> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this WebAssembly build has no files"))
    }

    pub(crate) fn check_writable(_: &Path) -> io::Result<()> {
        temporary_file().map(drop)
    }

    pub(crate) const HAS_CLOCK: bool = false;
}
