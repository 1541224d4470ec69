//! The library's errors as the package's exceptions.

use nasch::{Error, ErrorKind};
use pyo3::{import_exception, prelude::*};

import_exception!(nasch._errors, InputError);
import_exception!(nasch._errors, RunError);

pub fn exception(error: Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Invalid => "invalid",
        ErrorKind::OverLimit => "over-limit",
        ErrorKind::OutOfNumbers => "out-of-numbers",
        ErrorKind::FolderInUse => "folder-in-use",
        ErrorKind::DamagedStore => "damaged-store",
        ErrorKind::NotRepeatable => "not-repeatable",
        ErrorKind::Snapshot => "snapshot",
        _ => "failed",
    };
    match error {
        Error::Input(text) => InputError::new_err((text, kind)),
        other => RunError::new_err((other.to_string(), kind)),
    }
}
