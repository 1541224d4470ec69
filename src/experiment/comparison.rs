//! Each generator against the reference, row by row, with Holm's correction over them all.

use super::{
    clearance::{Chance, Clearance, Doubt, Standard},
    evidence::{self, Contrast, Evidence, Protocol},
    outcome::Outcome,
    printed::{Precision, Printed},
    shares::{self, Cut},
    store::Ledger,
};
use crate::{parallel, scenario::Scenario, stats::holm};
use std::fmt;

/// Whether a generator changed the result. The first that applies is the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// One stream of a run drew more numbers than its period, or got stuck.
    Exhausted,
    /// A metric or a histogram differs from the reference's, in its mean or its spread, at the adjusted level `alpha`.
    Biased,
    /// At every point the flow and the histograms are within `tolerance`, with 95% certainty, and no
    /// metric is clearly off.
    Equivalent,
    /// There are too few replications to say.
    Inconclusive,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exhausted => "exhausted",
            Self::Biased => "biased",
            Self::Equivalent => "equivalent",
            Self::Inconclusive => "inconclusive",
        })
    }
}

/// The number that each run gives to a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    /// By its place among the scenario's columns.
    Metric(usize),
    /// The share of a histogram up to a cut.
    Share(Cut),
}

impl Subject {
    pub const FLOW: Self = Self::Metric(Scenario::FLOW);

    pub fn name(self, scenario: &Scenario) -> String {
        match self {
            Self::Metric(column) => scenario.columns[column].name(),
            Self::Share(cut) => cut.to_string(),
        }
    }

    pub fn cut(self) -> Option<Cut> {
        if let Self::Share(cut) = self { Some(cut) } else { None }
    }

    fn value(self, run: &Outcome) -> Option<f64> {
        match self {
            Self::Metric(column) => run.value(column),
            Self::Share(cut) => cut.share(run),
        }
    }
}

/// What a row is about.
#[derive(Clone, Copy)]
pub(super) struct Place {
    generator: usize,
    point: usize,
    subject: Subject,
}

/// One generator, point and subject.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub generator: usize,
    pub point: usize,
    pub subject: Subject,
    pub test: Contrast,
    /// `None` where there is no test.
    pub significance: Option<Significance>,
    pub clearance: Clearance,
    pub verdict: Verdict,
}

/// The test that speaks for a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Significance {
    pub evidence: Evidence,
    pub p_value: f64,
    pub p_adjusted: f64,
}

impl Row {
    pub fn evidence(&self) -> Option<Evidence> {
        Some(self.significance?.evidence)
    }

    pub fn p_value(&self) -> Option<f64> {
        Some(self.significance?.p_value)
    }

    /// The ends of the interval for the difference, in per cent of the reference's mean.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.clearance.interval.map(|interval| (interval.low, interval.high))
    }

    pub fn p_adjusted(&self) -> Option<f64> {
        Some(self.significance?.p_adjusted)
    }
}

/// What a point's scenario says of its runs, before any is looked at.
struct Premises {
    protocol: Protocol,
    /// One for each column.
    chances: Vec<Chance>,
    of_shares: Chance,
}

impl Premises {
    fn of(scenario: &Scenario, index: usize) -> Self {
        let point = scenario.point(index);
        // Even a fleet that both sides share may be the only one in which the generator goes wrong.
        let rare_fleet_effect = point.model.rare_fleet_effect(point.total_steps());
        let is_fixed = |column| point.model.fixes(column, point.warmup, |purpose| point.tests(purpose));
        Self {
            protocol: Protocol {
                paired: point.applies_to.is_some(),
                smooth: evidence::is_smooth(&point.model),
                fine_grained: false,
                decisive_below: scenario.alpha.max(0.1),
            },
            chances: scenario
                .columns
                .iter()
                .map(|column| Chance { is_fixed: is_fixed(column), rare_fleet_effect })
                .collect(),
            of_shares: Chance {
                is_fixed: point.model.fixes_everything(|purpose| point.tests(purpose)),
                rare_fleet_effect,
            },
        }
    }

    fn chance(&self, subject: Subject) -> Chance {
        match subject {
            Subject::Metric(column) => self.chances[column],
            Subject::Share(_) => self.of_shares,
        }
    }
}

/// For each generator and point, the metrics and then the histograms' shares.
fn places(ledger: &Ledger) -> Vec<Place> {
    let scenario = &ledger.plan.scenario;
    let series = ledger.plan.reference() * scenario.points();
    let mut places = Vec::with_capacity(series * scenario.columns.len());
    for generator in 0..ledger.plan.reference() {
        for point in 0..scenario.points() {
            let metrics = (0..scenario.columns.len()).map(Subject::Metric);
            let shares = shares::cuts(ledger, generator, point).into_iter().map(Subject::Share);
            places.extend(metrics.chain(shares).map(|subject| Place { generator, point, subject }));
        }
    }
    places
}

/// The rows in plan order.
pub(super) fn rows(ledger: &Ledger) -> Vec<Row> {
    let plan = &ledger.plan;
    let scenario = &plan.scenario;
    let premises: Vec<Premises> = parallel::map(scenario.points(), |point| Premises::of(scenario, point));
    let places = places(ledger);
    let precision = Precision::of(ledger.outcomes().filter_map(Outcome::printed_flow));
    let test = |&Place { generator, point, subject }: &Place| {
        let pairs = ledger.series(generator, point).zip(ledger.series(plan.reference(), point));
        let fine_grained =
            matches!(subject, Subject::Metric(column) if scenario.columns[column].metric.is_fine_grained);
        let protocol = Protocol { fine_grained, ..premises[point].protocol };
        if !plan.is_program(generator) || subject != Subject::FLOW {
            let values = pairs.map(|(own, reference)| (subject.value(own), subject.value(reference)));
            return Contrast { is_share: subject.cut().is_some(), ..Contrast::new(values, protocol) };
        }
        let printed: Vec<Printed> =
            ledger.series(generator, point).filter_map(Outcome::printed_flow).collect();
        let ours: Vec<f64> = printed.iter().map(|flow| flow.value).collect();
        let theirs: Vec<f64> =
            ledger.series(plan.reference(), point).filter_map(|run| subject.value(run)).collect();
        let is_fixed = premises[point].chance(subject).is_fixed;
        Contrast::of_program(&ours, &theirs, precision.rounding(&printed, is_fixed), is_fixed, protocol)
    };
    let tests: Vec<Contrast> = parallel::map(places.len(), |index| test(&places[index]));
    let standard = Standard {
        alpha: scenario.alpha,
        tolerance: scenario.tolerance,
        share: plan.share_of_errors(),
        tests: tests.iter().filter(|test| test.confirmed.is_some()).count(),
    };
    let is_untried: Vec<bool> = (0..plan.reference()).map(|generator| ledger.is_untried(generator)).collect();
    let significances = significances(&tests, standard);
    let row = |index: usize| {
        let test = tests[index];
        let significance = significances[index];
        let Place { generator, point, subject } = places[index];
        let mut clearance = Clearance::new(&test, premises[point].chance(subject), standard);
        let is_untrusted = ledger.is_exhausted(plan.reference(), point);
        if is_untrusted {
            clearance = Clearance { doubt: Some(Doubt::Untrusted), needed: None, ..clearance };
        } else if is_untried[generator] {
            clearance = Clearance { doubt: Some(Doubt::Untried), needed: None, ..clearance };
        }
        let is_proven = significance.is_some_and(|significance| significance.p_adjusted <= standard.alpha);
        let verdict = match clearance.doubt {
            _ if ledger.is_exhausted(generator, point) => Verdict::Exhausted,
            _ if is_proven && !is_untrusted => Verdict::Biased,
            None => Verdict::Equivalent,
            Some(_) => Verdict::Inconclusive,
        };
        Row { generator, point, subject, test, significance, clearance, verdict }
    };
    parallel::map(tests.len(), row)
}

/// The smaller of a row's two p-values speaks for it, unless that of the mean proves a bias too:
/// the size of a difference says more than its spread.
fn significances(tests: &[Contrast], standard: Standard) -> Vec<Option<Significance>> {
    let smaller: Vec<f64> =
        tests.iter().filter_map(|test| test.confirmed).map(|p| p.mean.min(p.spread)).collect();
    let mut adjusted = holm(&smaller).into_iter();
    let significance = |test: &Contrast| {
        let p = test.confirmed?;
        let p_adjusted = (adjusted.next()? / standard.share).min(1.0);
        Some(if p.mean <= p.spread {
            Significance { evidence: Evidence::Mean, p_value: p.mean, p_adjusted }
        } else if standard.adjusted(p.mean) <= standard.alpha {
            Significance { evidence: Evidence::Mean, p_value: p.mean, p_adjusted: standard.adjusted(p.mean) }
        } else {
            Significance { evidence: Evidence::Spread, p_value: p.spread, p_adjusted }
        })
    };
    tests.iter().map(significance).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::evidence::PValues;

    #[test]
    fn a_proven_mean_speaks_for_its_row_even_where_the_spread_is_surer() {
        let test = |mean: f64, spread: f64| Contrast {
            confirmed: Some(PValues { mean, spread }),
            ..Contrast::default()
        };
        let tests = [test(0.001, 1e-9), Contrast::default(), test(0.002, 1e-8), test(0.25, 0.5)];
        let standard = Standard { alpha: 0.01, tolerance: 0.01, share: 0.5, tests: 3 };
        let found: Vec<Option<(Evidence, f64, f64)>> = significances(&tests, standard)
            .iter()
            .map(|found| found.map(|found| (found.evidence, found.p_value, found.p_adjusted)))
            .collect();
        let expected = [
            Some((Evidence::Mean, 0.001, 0.006)),
            None,
            Some((Evidence::Spread, 1e-8, 4e-8)),
            Some((Evidence::Mean, 0.25, 0.5)),
        ];
        assert_eq!(found, expected);
    }
}
