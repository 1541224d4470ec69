//! A finished study.

use super::{
    Batch, Finding, Plan, Row, RunId, Source, Subject, comparison, diagnosis, outcome::Outcome, store::Ledger,
};
use crate::{
    error::Result,
    parallel,
    progress::Progress,
    scenario::Scenario,
    stats::{Estimate, Moments, tail},
    system,
    traffic::{self, Metric, Quantity},
    warning::Warning,
};
use std::{
    collections::BTreeMap,
    fmt,
    time::{Duration, Instant},
};

/// Simulates every generator, sweep point and replication of a scenario.
///
/// The runs share the threads of the current `rayon` pool; their number changes no result.
///
/// ```
/// let scenario = "road.cells = 100\ntraffic = { density = 0.1, p = 0 }".parse()?;
/// let results = nasch::run(&scenario)?;
/// assert!(results.runs().all(|run| run.metric("flow") == Some(0.5)));
/// # Ok::<(), nasch::Error>(())
/// ```
///
/// # Errors
/// If the plan is over a limit, or a file runs out of numbers.
pub fn run(scenario: &Scenario) -> Result<Results> {
    run_with(scenario, &())
}

/// As [`run`], telling `progress` how it gets on.
///
/// # Errors
/// As [`run`], and if it is stopped.
pub fn run_with(scenario: &Scenario, progress: &dyn Progress) -> Result<Results> {
    Results::in_memory(Plan::new(scenario, false)?, None, progress)
}

/// As [`run`], with the reference generator too, and a verdict on each generator.
///
/// ```
/// let scenario: nasch::Scenario = "road.cells = 1000\ntraffic.density = 0.2".parse()?;
/// let scenario = scenario.set("run.generators", "[mt19937, middle-square]")?;
/// let results = nasch::compare(&scenario)?;
/// assert_eq!(results.findings()[0].verdict, nasch::Verdict::Equivalent);
/// assert_eq!(results.findings()[1].verdict, nasch::Verdict::Exhausted);
/// # Ok::<(), nasch::Error>(())
/// ```
///
/// # Errors
/// As [`run`].
pub fn compare(scenario: &Scenario) -> Result<Results> {
    compare_with(scenario, &())
}

/// As [`compare`], telling `progress` how it gets on.
///
/// # Errors
/// As [`run_with`].
pub fn compare_with(scenario: &Scenario, progress: &dyn Progress) -> Result<Results> {
    Results::in_memory(Plan::new(scenario, true)?, None, progress)
}

/// The runs of a study, and the verdicts if it was a comparison.
pub struct Results {
    pub(crate) ledger: Ledger,
    /// Empty unless the plan compares.
    pub(crate) rows: Vec<Row>,
    findings: Vec<Finding>,
    /// For each point, the steady-state values that theory gives.
    exact: Vec<Vec<(Metric, f64)>>,
    /// Student's t for a 95% interval from all the replications, which millions of rows may need.
    quantile: f64,
    /// By the runs, if the library made them.
    pub(crate) time_taken: Duration,
    /// Of how the runs were made, which the runs themselves do not show.
    pub(super) earlier_warnings: Vec<Warning>,
}

/// One run of a study.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    plan: &'a Plan,
    pub(crate) id: RunId,
    pub(crate) outcome: &'a Outcome,
}

/// One metric over the replications.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub n: usize,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    /// The 95% interval for the mean.
    pub interval: Option<(f64, f64)>,
    pub exact: Option<f64>,
}

impl Results {
    /// A plan with a program needs its `source`.
    pub(super) fn in_memory(
        plan: Plan,
        source: Option<&dyn Source>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let begun = system::HAS_CLOCK.then(Instant::now);
        let mut ledger = Ledger::in_memory(plan);
        let batch = Batch { progress, ..Batch::WHOLE };
        match source {
            Some(source) => batch.run_with(source, &mut ledger),
            None => batch.run(&mut ledger),
        }?;
        Ok(Self { time_taken: begun.map_or(Duration::ZERO, |begun| begun.elapsed()), ..Self::new(ledger) })
    }

    /// The ledger is complete.
    pub(crate) fn new(ledger: Ledger) -> Self {
        let scenario = &ledger.plan.scenario;
        let rows = if ledger.plan.compares { comparison::rows(&ledger) } else { Vec::new() };
        let findings = rows
            .chunk_by(|a, b| a.generator == b.generator)
            .map(|rows| Finding::new(&ledger, rows))
            .collect();
        let exact = |point: usize| {
            let point = scenario.point(point);
            let mut known = if point.warmup > 0 { traffic::steady_state(&point.model) } else { Vec::new() };
            known.extend(traffic::exact_observations(&point.model, point.warmup));
            known
        };
        // A sweep over seeds or steps has the same road at every point.
        let has_one_road = scenario.swept_keys().all(|key| key.starts_with("run.") && key != "run.warmup");
        let exact = if has_one_road {
            vec![exact(0); scenario.points()]
        } else {
            parallel::map(scenario.points(), exact)
        };
        let quantile = tail::student_quantile(0.05, scenario.replications.max(2) as f64 - 1.0);
        Self {
            ledger,
            rows,
            findings,
            exact,
            quantile,
            time_taken: Duration::ZERO,
            earlier_warnings: Vec::new(),
        }
    }

    /// The runs by generator (the reference last), sweep point and replication.
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.ledger.runs().map(|(id, outcome)| Run { plan: self.plan(), id, outcome })
    }

    /// The verdict on each generator, in the scenario's order. Empty after [`run`].
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// What the runs give cause to doubt, such as too short a warm-up.
    pub fn warnings(&self) -> Vec<String> {
        self.typed_warnings().iter().map(Warning::to_string).collect()
    }

    /// As [`Self::warnings`], for a program to tell apart.
    pub fn typed_warnings(&self) -> Vec<Warning> {
        [self.earlier_warnings.clone(), diagnosis::warnings(&self.ledger)].concat()
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.ledger.plan
    }

    pub(crate) fn row(&self, generator: usize, point: usize, column: usize) -> &Row {
        &self.rows_at(generator, point)[column]
    }

    /// One for each column, and then those of the histograms.
    pub(crate) fn rows_at(&self, generator: usize, point: usize) -> &[Row] {
        let first_at =
            |point: usize| self.rows.partition_point(|row| (row.generator, row.point) < (generator, point));
        &self.rows[first_at(point)..first_at(point + 1)]
    }

    /// All but those of the metrics that a program does not give.
    pub(crate) fn measured_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| match row.subject {
            Subject::Metric(column) => self.plan().measures(row.generator, column),
            Subject::Share(_) => true,
        })
    }

    pub(crate) fn summary(&self, generator: usize, point: usize, column: usize) -> Summary {
        let values: Vec<f64> =
            self.ledger.series(generator, point).filter_map(|outcome| outcome.value(column)).collect();
        let moments = Moments::of(&values);
        let column = &self.plan().scenario.columns[column];
        let has_all = values.len() == self.plan().scenario.replications;
        let margin =
            |estimate: Estimate| if has_all { estimate.error * self.quantile } else { estimate.margin(0.05) };
        Summary {
            n: values.len(),
            mean: moments.map(|moments| moments.mean),
            sd: moments.and_then(|moments| moments.variance).map(f64::sqrt),
            interval: moments
                .and_then(Moments::estimate)
                .map(|estimate| (estimate.value - margin(estimate), estimate.value + margin(estimate))),
            exact: self.exact[point]
                .iter()
                .find(|(metric, _)| column.part.is_none() && *metric == column.metric)
                .map(|(_, value)| *value),
        }
    }
}

impl<'a> Run<'a> {
    /// The generator's label, or `reference`.
    pub fn generator(&self) -> &'a str {
        self.plan.label(self.id.generator)
    }

    /// The value of a swept key, such as `traffic.p`, as the CSV files have it.
    pub fn swept(&self, key: &str) -> Option<String> {
        let place = self.plan.scenario.swept_keys().position(|swept| swept == key)?;
        Some(self.plan.scenario.labels(self.id.point).swap_remove(place))
    }

    /// The replication, from 0.
    pub fn replication(&self) -> usize {
        self.id.replication
    }

    /// A metric by its column name; `None` if it is undefined or was not measured.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.outcome.value(self.plan.scenario.columns.iter().position(|column| column.name() == name)?)
    }

    /// A histogram by its name in `run.histograms`: the count of each value that occurred. `None` if it
    /// was not counted.
    pub fn histogram(&self, name: &str) -> Option<BTreeMap<u32, u64>> {
        Some(self.outcome.histogram(Quantity::named(name)?)?.to_map())
    }

    /// How many outputs it took from its generator, warm-up included.
    pub fn draws(&self) -> u64 {
        self.outcome.draws
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results")
            .field("runs", &self.plan().run_count())
            .field("findings", &self.findings)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("generator", &self.generator())
            .field("replication", &self.replication())
            .finish_non_exhaustive()
    }
}
