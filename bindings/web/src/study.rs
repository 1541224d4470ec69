//! The comparison that `nasch compare` makes.

use crate::{
    limits,
    refusal::{Refusal, Result},
    shown::at_point,
};
use nasch::{Finding, Progress, Results};
use serde_json::json;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(share: f64);
}

#[derive(Default)]
struct Reporter {
    work: AtomicU64,
    done: AtomicU64,
}

impl Progress for Reporter {
    fn begin(&self, work: u64) {
        self.work.store(work, Relaxed);
        self.done.store(0, Relaxed);
    }

    fn advance(&self, work: u64) {
        let done = self.done.fetch_add(work, Relaxed) + work;
        report_progress(done as f64 / self.work.load(Relaxed).max(1) as f64);
    }
}

/// A finished comparison.
#[wasm_bindgen]
pub struct Study(Results);

#[wasm_bindgen]
impl Study {
    /// Compares at one sweep point, or at all.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, point: Option<usize>) -> Result<Self> {
        let whole = limits::read(text)?;
        let scenario = match point {
            Some(point) => at_point(&whole, point)?,
            None => whole,
        };
        limits::check_comparison(&scenario)?;
        Ok(Self(nasch::compare_with(&scenario, &Reporter::default())?))
    }

    /// The verdicts, and the names of the CSV files.
    pub fn conclusion(&self) -> String {
        let describe = |finding: &Finding| {
            json!({
                "generator": finding.generator,
                "verdict": finding.verdict.to_string(),
                "metric": finding.metric,
                "differencePct": finding.difference_pct,
                "explanation": finding.explanation,
            })
        };
        let conclusion = json!({
            "headline": self.0.headline(),
            "findings": self.0.findings().iter().map(describe).collect::<Vec<_>>(),
            "warnings": self.0.warnings(),
            "files": self.0.csv_names(),
        });
        conclusion.to_string()
    }

    /// One of those files, as the program writes it.
    pub fn csv(&self, name: &str) -> Result<String> {
        self.0.csv(name)?.ok_or(Refusal::NoSuchFile)
    }
}
