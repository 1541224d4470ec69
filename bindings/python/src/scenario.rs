//! Scenarios, and the studies of them.

use crate::{
    error::exception,
    generator::Generator,
    results::Results,
    sentences,
    work::{self, Options},
};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Scenario(pub nasch::Scenario);

/// Checking a scenario visits every sweep point, and reads the files that it names.
fn checked(
    py: Python,
    make: impl FnOnce() -> Result<nasch::Scenario, nasch::Error> + Send + 'static,
) -> PyResult<Scenario> {
    work::run(py, &Options::SILENT, |_| make()).map(Scenario)
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn parse(py: Python, text: String, folder: PathBuf) -> PyResult<Self> {
        checked(py, move || nasch::Scenario::parse_in(&text, folder))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        checked(py, || nasch::Scenario::load(path))
    }

    fn set(&self, py: Python, changes: Vec<(String, String)>) -> PyResult<Self> {
        let scenario = self.0.clone();
        checked(py, move || {
            let changes: Vec<(&str, &str)> = changes.iter().map(|(key, value)| (&**key, &**value)).collect();
            scenario.set_all(&changes)
        })
    }

    fn with_all_styles(&self, py: Python) -> PyResult<Self> {
        let scenario = self.0.clone();
        checked(py, move || scenario.with_all_styles())
    }

    fn with_generators(&self, generators: Vec<PyRef<Generator>>) -> PyResult<Self> {
        let generators = generators.iter().map(|generator| generator.0.clone());
        self.0.clone().with_generators(generators).map(Self).map_err(exception)
    }

    fn generators(&self) -> Vec<Generator> {
        self.0.generators().iter().cloned().map(Generator).collect()
    }

    fn points(&self) -> usize {
        self.0.points()
    }

    fn swept(&self, point: usize) -> Vec<(String, String)> {
        self.0.swept(point).unwrap_or_default()
    }

    fn text(&self) -> &str {
        self.0.text()
    }

    fn picked_seed(&self) -> Option<u64> {
        self.0.picked_seed()
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn warnings(&self) -> Vec<String> {
        sentences(&self.0.typed_warnings())
    }

    fn study(&self, py: Python, compares: bool, options: Options) -> PyResult<Results> {
        let scenario = self.0.clone();
        let study = if compares { nasch::compare_with } else { nasch::run_with };
        work::run(py, &options, move |job| study(&scenario, job).map(Results::new))
    }
}
