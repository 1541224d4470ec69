//! Flows from a function that the library's user calls.

use super::placeholders::{Placeholder, Template};
use crate::{
    error::{Problem, Result},
    experiment::{Program, Results, Source, plan::Runs, printed::Printed},
    progress::Progress,
    scenario::Scenario,
    warning::Warning,
};
use sha2::{Digest, Sha256};

/// A verdict on a simulator of your own. You call it as [`Self::calls`] says, and hand in its flows.
///
/// ```
/// let scenario = "road.cells = 100\ntraffic = { density = 0.1, p = 0 }".parse()?;
/// let audit = nasch::Audit::new(&scenario, &["density", "seed"])?;
/// let too_slow = |arguments: &Vec<String>| 4.0 * arguments[0].parse::<f64>().unwrap();
/// let flows: Vec<f64> = audit.calls()?.iter().map(too_slow).collect();
/// assert_eq!(audit.judge(&flows, &())?.findings()[0].verdict, nasch::Verdict::Biased);
/// assert_eq!(audit.judge(&[0.5; 16], &())?.findings()[0].verdict, nasch::Verdict::Equivalent);
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Debug)]
pub struct Audit {
    scenario: Scenario,
    names: Vec<String>,
    template: Template,
}

impl Audit {
    /// What a simulator can be told of each run: `cells`, `vehicles`, `seed` and so on, and the swept keys.
    pub fn placeholders(scenario: &Scenario) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (name, _) in Placeholder::all(scenario) {
            if names.iter().all(|known| known != name) {
                names.push(name.into());
            }
        }
        names
    }

    /// For a simulator that is meant to run this scenario, and takes these placeholders.
    ///
    /// # Errors
    /// If a placeholder is unknown, or has no one value at some sweep point.
    pub fn new(scenario: &Scenario, placeholders: &[&str]) -> Result<Self> {
        let scenario = super::prepare(scenario)?;
        let known = Self::placeholders(&scenario);
        if let Some(name) = placeholders.iter().find(|name| !known.iter().any(|known| known == *name)) {
            return Err(Problem::UnknownPlaceholder { name: (*name).into(), known }.into());
        }
        let words: Vec<String> = placeholders.iter().map(|name| format!("{{{name}}}")).collect();
        let names = placeholders.iter().map(|&name| name.into()).collect();
        Ok(Self { template: Template::new(&words, &scenario)?, names, scenario })
    }

    /// What the placeholders leave out, such as the seed.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.template.warnings
    }

    /// For each sweep point and replication, the values of the placeholders.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn calls(&self) -> Result<Vec<Vec<String>>> {
        (0..self.count()).map(|call| self.values(call)).collect()
    }

    fn count(&self) -> usize {
        self.scenario.points() * self.scenario.replications
    }

    fn values(&self, call: usize) -> Result<Vec<String>> {
        let replications = self.scenario.replications;
        self.template.fill(&self.scenario, call / replications, call % replications)
    }

    /// Holds the flow of each call against the reference. The generator's label is `program`.
    ///
    /// A flow may have been rounded to the digits that it shows, unless no draw can change it.
    ///
    /// # Errors
    /// If there is not one flow of 0 or more for each call, or it is stopped.
    pub fn judge(&self, flows: &[f64], progress: &dyn Progress) -> Result<Results> {
        if flows.len() != self.count() {
            return Err(Problem::FlowCount { given: flows.len(), needed: self.count() }.into());
        }
        let is_fixed: Vec<bool> = (0..self.scenario.points())
            .map(|point| self.scenario.point(point))
            .map(|point| point.model.fixes(&self.scenario.columns[Scenario::FLOW], point.warmup, |_| true))
            .collect();
        let mut printed = Vec::new();
        for (call, &value) in flows.iter().enumerate() {
            let Some(flow) = Printed::parse(&format!("{value:?}")).filter(|flow| flow.is_flow()) else {
                let named =
                    self.names.iter().zip(self.values(call)?).map(|(name, value)| format!("{name}={value}"));
                return Err(
                    Problem::NotAFlow { value, call: named.collect::<Vec<String>>().join(", ") }.into()
                );
            };
            // There a function's 0.5 is exact, and it has no way to give more digits.
            printed.push(if is_fixed[call / self.scenario.replications] { flow.as_exact() } else { flow });
        }
        let source = Returned { audit: self, flows: printed };
        let mut results = Results::in_memory(super::plan(&self.scenario, &source)?, Some(&source), progress)?;
        results.earlier_warnings = self.template.warnings.clone();
        Ok(results)
    }
}

struct Returned<'a> {
    audit: &'a Audit,
    flows: Vec<Printed>,
}

impl Source for Returned<'_> {
    fn program(&self) -> Program {
        let hash = Sha256::digest(format!("{:?}", self.flows));
        Program {
            fingerprint: crate::text::hex(&hash),
            arguments: Vec::new(),
            runs: Runs::AtEachPoint(self.audit.scenario.replications),
            is_repeatable: self.audit.template.has_seed(),
        }
    }

    fn flow(&self, point: usize, replication: usize) -> Result<Printed> {
        Ok(self.flows[point * self.audit.scenario.replications + replication])
    }
}
