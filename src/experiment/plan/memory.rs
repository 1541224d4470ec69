//! Whether a plan's runs and results fit in memory.

use super::Plan;
use crate::{
    error::{Problem, Result},
    experiment::{
        Row, comparison::Place, evidence::Contrast, memory::Limit, piece::SERIES_BYTES, shares::MOST_CUTS,
    },
    scenario::Scenario,
    text::number::grouped,
    traffic::{Bin, Histogram},
};

/// About what a finished run takes in memory, beside 8 bytes a metric and its histograms.
const BYTES_A_RUN: u64 = 250;
/// About what a sweep point takes, beside its runs and its rows of a comparison.
const BYTES_A_POINT: u64 = 160;

impl Plan {
    /// About how many bytes the results take, with or without the reference.
    pub fn result_bytes(&self, compares: bool) -> u64 {
        let scenario = &self.scenario;
        let tested = self.reference() as u64;
        let columns = scenario.columns.len() as u64;
        let runs = (tested + u64::from(compares)) * scenario.replications as u64;
        let histograms = scenario.histograms.len() as u64;
        let histogram_bytes =
            histograms * size_of::<Histogram>() as u64 + scenario.most_bins * size_of::<Bin>() as u64;
        let cuts = scenario.most_bins.min(histograms * MOST_CUTS);
        let rows = if compares { tested * (columns + cuts) } else { 0 };
        // The places and contrasts are held while the rows are made from them.
        let row_bytes = (size_of::<Row>() + size_of::<Place>() + size_of::<Contrast>()) as u64;
        let run_bytes = BYTES_A_RUN + 8 * columns + histogram_bytes;
        scenario.points() as u64 * (BYTES_A_POINT + runs * run_bytes + rows * row_bytes)
    }

    /// About how many bytes the largest run needs while it is made and stored.
    pub(in crate::experiment) fn running_bytes(scenario: &Scenario) -> u64 {
        scenario.run_bytes() + scenario.series.map_or(0, |_| SERIES_BYTES)
    }

    /// How many runs fit in memory at once, beside so many bytes of results.
    ///
    /// # Errors
    /// If not even one does.
    pub(in crate::experiment) fn runs_at_once(scenario: &Scenario, results: u64) -> Result<usize> {
        let run = Self::running_bytes(scenario).max(1);
        let mut most = usize::MAX;
        for limit in Limit::all() {
            if run + results > limit.room() {
                let megabytes = (run + results).div_ceil(1 << 20);
                return Err(if run >= results {
                    let cause = format!("one run needs about {} MB, over {limit}", grouped(megabytes));
                    scenario.too_large(cause, &format!("use fewer vehicles{}", limit.remedy()))
                } else {
                    Problem::ResultsTooLarge { megabytes, limit: limit.to_string(), remedy: limit.remedy() }
                        .into()
                });
            }
            let fitting = limit.shared_room().saturating_sub(results) / run;
            most = most.min(fitting.max(1).try_into().unwrap_or(usize::MAX));
        }
        Ok(most)
    }
}
