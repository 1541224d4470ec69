//! Verdicts on a user's simulator.

use crate::{
    error::exception,
    results::Results,
    scenario::Scenario,
    sentences,
    work::{self, Job, Options},
};
use nasch::Progress;
use pyo3::{prelude::*, pybacked::PyBackedBytes};
use std::{
    fs::File,
    io::{self, Cursor, Read},
    path::PathBuf,
    sync::Arc,
};

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Audit(Arc<nasch::Audit>);

#[pymethods]
impl Audit {
    #[new]
    fn new(py: Python, scenario: &Scenario, placeholders: Vec<String>) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        work::run(py, &Options::SILENT, move |_| {
            let placeholders: Vec<&str> = placeholders.iter().map(String::as_str).collect();
            Ok(Self(Arc::new(nasch::Audit::new(&scenario, &placeholders)?)))
        })
    }

    #[staticmethod]
    fn placeholders(scenario: &Scenario) -> Vec<String> {
        nasch::Audit::placeholders(&scenario.0)
    }

    fn warnings(&self) -> Vec<String> {
        sentences(self.0.typed_warnings())
    }

    fn calls(&self, py: Python) -> PyResult<Vec<Vec<String>>> {
        let audit = self.0.clone();
        work::run(py, &Options::SILENT, move |_| audit.calls())
    }

    fn judge(&self, py: Python, flows: Vec<f64>, options: Options) -> PyResult<Results> {
        let audit = self.0.clone();
        work::run(py, &options, move |job| audit.judge(&flows, job).map(Results::new))
    }
}

#[derive(FromPyObject)]
pub enum Rows {
    Text(PyBackedBytes),
    File(PathBuf),
}

/// Tells a job how far the reading is, and ends with it.
struct Followed<'a> {
    rows: Box<dyn Read + Send>,
    job: &'a Job,
}

impl Read for Followed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.job.is_stopped() {
            return Err(io::Error::other("stopped"));
        }
        self.rows.read(buffer).inspect(|&length| self.job.advance(length as u64))
    }
}

/// The explanation, and all the findings as JSON.
#[pyfunction]
pub fn audit_trajectory(
    py: Python,
    scenario: &Scenario,
    rows: Rows,
    options: Options,
) -> PyResult<(String, String)> {
    let (length, rows): (u64, Box<dyn Read + Send>) = match rows {
        Rows::Text(text) => (text.len() as u64, Box::new(Cursor::new(text))),
        Rows::File(path) => {
            let opened = py.detach(|| File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file))));
            let (length, file) = opened.map_err(|cause| {
                exception(nasch::Error::Input(format!(
                    "cannot read {}: {cause}; check the path",
                    path.display()
                )))
            })?;
            (length, Box::new(file))
        }
    };
    let scenario = scenario.0.clone();
    work::run(py, &options, move |job| {
        job.begin(length);
        let audit = nasch::audit_trajectory(&scenario, &mut Followed { rows, job })?;
        Ok((audit.explanation, audit.json))
    })
}
