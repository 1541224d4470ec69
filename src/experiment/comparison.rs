//! Each generator against the reference, row by row, with Holm's correction over them all.

use super::{
    Evidence, Verdict,
    evidence::{self, Protocol, Test},
    store::Ledger,
};
use crate::{stats::holm, traffic::Metric};
use rayon::prelude::*;

/// One generator, point and metric.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub generator: usize,
    pub point: usize,
    pub column: usize,
    pub test: Test,
    /// In per cent of the reference's mean.
    pub interval: Option<(f64, f64)>,
    pub p_adjusted: Option<f64>,
    pub verdict: Verdict,
}

impl Row {
    pub fn evidence(&self) -> Option<Evidence> {
        Some(self.test.p_value?.1)
    }

    /// The end of the interval that is further from zero, in per cent.
    pub fn bound(&self) -> f64 {
        self.interval.map_or(f64::INFINITY, |(low, high)| low.abs().max(high.abs()))
    }
}

/// The rows in plan order. `share` is the part of the error rates that this look may spend: 1,
/// unless the data are looked at more than once.
pub(super) fn rows(ledger: &Ledger, share: f64) -> Vec<Row> {
    let (plan, scenario) = (&ledger.plan, &ledger.plan.scenario);
    let protocol = |point: usize| {
        let point = scenario.point(point);
        Protocol {
            paired: point.applies_to.is_some(),
            smooth: evidence::is_smooth(&point.model),
            fine_grained: false,
            decisive_below: scenario.alpha.max(0.1),
        }
    };
    let protocols: Vec<Protocol> = (0..scenario.points()).into_par_iter().map(protocol).collect();
    let row = |index: usize| {
        let (series, column) = (index / scenario.columns.len(), index % scenario.columns.len());
        let (generator, point) = (series / protocols.len(), series % protocols.len());
        let pairs = ledger.series(generator, point).zip(ledger.series(plan.reference(), point));
        let fine_grained = matches!(scenario.columns[column].metric, Metric::Flow | Metric::MeanSpeed);
        let test = Test::new(
            pairs.map(|(own, reference)| (own.value(column), reference.value(column))),
            Protocol { fine_grained, ..protocols[point] },
        );
        Row {
            generator,
            point,
            column,
            interval: test.interval_pct(0.05 * share),
            test,
            p_adjusted: None,
            verdict: Verdict::Inconclusive,
        }
    };
    let mut rows: Vec<Row> =
        (0..plan.reference() * protocols.len() * scenario.columns.len()).into_par_iter().map(row).collect();
    let mut adjusted =
        holm(&rows.iter().filter_map(|row| Some(row.test.p_value?.0)).collect::<Vec<f64>>()).into_iter();
    for series in rows.chunks_mut(scenario.columns.len()) {
        let [exhausted, untrusted] = [series[0].generator, plan.reference()]
            .map(|generator| ledger.exhaustion(generator, series[0].point).is_some());
        for row in series {
            row.p_adjusted = row.test.p_value.and_then(|_| adjusted.next()).map(|p| (p / share).min(1.0));
            row.verdict = match row.p_adjusted {
                _ if exhausted => Verdict::Exhausted,
                _ if untrusted => Verdict::Inconclusive,
                Some(p) if p <= scenario.alpha => Verdict::Biased,
                _ if row.bound() <= 100.0 * scenario.tolerance => Verdict::Equivalent,
                _ => Verdict::Inconclusive,
            };
        }
    }
    rows
}
