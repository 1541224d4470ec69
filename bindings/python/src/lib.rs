//! The extension module of the Python package.
//!
//! It hands over plain values and bytes. The package in `../python` checks the arguments, and makes
//! arrays and frames. `_nasch.pyi` there has the types of all that is exported here.

mod array;
mod audit;
mod error;
mod generator;
mod own_generator;
mod results;
mod scenario;
mod shared;
mod simulation;
mod work;

use pyo3::prelude::*;
use std::ffi::OsString;

/// The `nasch` command. `program` has the words that would start it again.
#[pyfunction]
fn main(py: Python, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| nasch::cli::main_as(&program, arguments))
}

#[pymodule]
fn _nasch(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("GALLERY", nasch::GALLERY.to_vec())?;
    module.add_class::<audit::Audit>()?;
    module.add_class::<generator::Generator>()?;
    module.add_class::<generator::Stream>()?;
    module.add_class::<results::Results>()?;
    module.add_class::<scenario::Scenario>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_function(wrap_pyfunction!(audit::audit_trajectory, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}

fn sentences(warnings: &[nasch::Warning]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}
