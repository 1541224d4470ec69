//! What `posix.rs` does, on Windows.

use std::{
    ffi::{OsStr, OsString},
    fs::File,
    io,
    os::windows::{fs::FileExt, io::AsHandle},
    panic,
    path::{self, Component, Path, Prefix},
    thread,
};
use winapi_util::console::Console;

/// What the main thread has on Linux and macOS. Here it may have 1 MB.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn standard_input() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

/// Metadata cannot tell: only files on a disk have them for sure.
pub(crate) fn is_pipe(file: &File) -> io::Result<bool> {
    Ok(!winapi_util::file::typ(file)?.is_disk())
}

/// Asking for its metadata would connect to it, so this goes by the name: `\\.\pipe\numbers` or `NUL`.
pub(crate) fn names_pipe(path: &Path) -> bool {
    path::absolute(path).is_ok_and(|path| match path.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
        _ => false,
    })
}

/// Windows keeps names such as `aux` for devices, and drops a last dot or space from some paths but not all.
pub(crate) fn folder_name(wanted: &OsStr) -> OsString {
    let mut name = wanted.to_owned();
    if names_pipe(Path::new(wanted)) || wanted.to_string_lossy().ends_with(['.', ' ']) {
        name.push("_");
    }
    name
}

pub(crate) fn run_as_program(work: impl Fn() -> u8 + Sync) -> u8 {
    // The classic console prints escape codes as they are until it is told not to.
    for mut console in [Console::stdout(), Console::stderr()].into_iter().flatten() {
        console.set_virtual_terminal_processing(true).unwrap_or(());
    }
    thread::scope(|scope| match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
