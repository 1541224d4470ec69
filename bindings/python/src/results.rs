//! A finished study.

use crate::work::{self, Options};
use pyo3::prelude::*;
use std::{path::PathBuf, sync::Arc};

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Results {
    results: Arc<nasch::Results>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct Finding<'a> {
    generator: &'a str,
    verdict: String,
    metric: &'a str,
    point: Vec<(String, String)>,
    difference_pct: Option<f64>,
    p_adjusted: Option<f64>,
    explanation: &'a str,
}

impl Results {
    pub fn new(results: nasch::Results) -> Self {
        Self { warnings: results.warnings(), results: Arc::new(results) }
    }

    /// A study may have millions of runs.
    fn render<T: Send + 'static>(
        &self,
        py: Python,
        render: impl FnOnce(&nasch::Results) -> Result<T, nasch::Error> + Send + 'static,
    ) -> PyResult<T> {
        let results = self.results.clone();
        work::run(py, &Options::SILENT, move |_| render(&results))
    }
}

#[pymethods]
impl Results {
    fn findings(&self) -> Vec<Finding<'_>> {
        let findings = self.results.findings().iter().map(|finding| Finding {
            generator: &finding.generator,
            verdict: finding.verdict.to_string(),
            metric: &finding.metric,
            point: finding.point.clone(),
            difference_pct: finding.difference_pct,
            p_adjusted: finding.p_adjusted,
            explanation: &finding.explanation,
        });
        findings.collect()
    }

    fn headline(&self, py: Python) -> PyResult<String> {
        self.render(py, |results| Ok(results.headline()))
    }

    fn csv(&self, py: Python, name: String) -> PyResult<Option<String>> {
        self.render(py, move |results| results.csv(&name))
    }

    fn to_html(&self, py: Python) -> PyResult<String> {
        self.render(py, nasch::Results::to_html)
    }

    fn to_svg(&self, py: Python) -> PyResult<Option<String>> {
        self.render(py, nasch::Results::to_svg)
    }

    /// Gives notes on any file that had to make way.
    fn write(&self, py: Python, folder: PathBuf, force: bool) -> PyResult<Vec<String>> {
        self.render(py, move |results| results.write_folder(folder, force))
    }
}
