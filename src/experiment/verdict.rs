//! The verdict on a generator, and the row that tells it best.

use super::{
    clearance::Doubt,
    comparison::{Row, Subject, Verdict},
    evidence::Evidence,
    explanation::{explain, style_note, with_readings},
    program_explanation,
    store::Ledger,
};
use crate::traffic::{Column, Metric};

/// The flow gives way to a metric that is off by this many times as much.
const OUTWEIGHS: f64 = 10.0;

/// The verdict on one generator, with its most telling metric and sweep point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The generator's label.
    pub generator: String,
    /// The verdict.
    pub verdict: Verdict,
    /// The most telling metric, or a share of a histogram such as `gap<=3`.
    pub metric: String,
    /// The swept keys with their values at the most telling point.
    pub point: Vec<(String, String)>,
    /// How far the metric's mean is from the reference's, in per cent of that; for a share, in
    /// percentage points.
    pub difference_pct: Option<f64>,
    /// The p-value after Holm's correction; `None` if nothing varied.
    pub p_adjusted: Option<f64>,
    /// For people: how large, where, how sure, what to do, and for which style of drawing it holds. Its
    /// wording may change.
    pub explanation: String,
    pub(crate) row: Row,
    pub(crate) replications_needed: Option<u64>,
}

impl Finding {
    /// `rows` are those of one generator.
    pub(super) fn new(ledger: &Ledger, rows: &[Row]) -> Self {
        let scenario = &ledger.plan.scenario;
        let row = most_telling(rows, &scenario.columns, scenario.tolerance).clone();
        // One proven difference settles a verdict, while `equivalent` needs every row.
        let needed = match row.clearance.doubt {
            Some(Doubt::Unproven(_)) => row.clearance.needed,
            _ => rows.iter().filter(|row| keeps_open(row)).filter_map(|row| row.clearance.needed).max(),
        };
        let needed = needed.filter(|_| row.verdict == Verdict::Inconclusive);
        let keys = scenario.swept_keys().map(String::from);
        Self {
            generator: ledger.plan.label(row.generator).into(),
            verdict: row.verdict,
            metric: row.subject.name(scenario),
            point: keys.zip(scenario.labels(row.point)).collect(),
            difference_pct: row.test.difference_pct(),
            p_adjusted: row.p_adjusted(),
            explanation: match ledger.plan.program {
                // A program draws in its own style.
                Some(_) => program_explanation::explain(ledger, rows, &row, needed),
                None => {
                    let verdict = format!("{} {}", explain(ledger, &row, needed), style_note(scenario, &row));
                    with_readings(ledger, &row, verdict)
                }
            },
            row,
            replications_needed: needed,
        }
    }

    /// Whether more replications would bring it nearer to a verdict.
    pub(crate) fn is_unsettled(&self) -> bool {
        self.verdict == Verdict::Inconclusive
            && !matches!(self.row.clearance.doubt, Some(Doubt::Untrusted | Doubt::Untried))
    }
}

fn is_flow(row: &Row) -> bool {
    row.subject == Subject::FLOW
}

/// Any doubt of the flow or of a histogram counts. Other metrics need not be shown equivalent, only not be clearly off.
fn keeps_open(row: &Row) -> bool {
    let is_off = row.clearance.doubt == Some(Doubt::Unproven(Evidence::Mean));
    row.verdict == Verdict::Inconclusive && (is_flow(row) || row.subject.cut().is_some() || is_off)
}

fn size(row: &Row) -> f64 {
    row.test.difference_pct().map_or(f64::INFINITY, f64::abs)
}

/// The first of the rows with the largest figure.
fn largest<'a>(
    rows: impl DoubleEndedIterator<Item = &'a Row>,
    figure: impl Fn(&Row) -> f64,
) -> Option<&'a Row> {
    rows.rev().max_by(|a, b| figure(a).total_cmp(&figure(b)))
}

/// The row that has the generator's verdict and shows it best.
fn most_telling<'a>(rows: &'a [Row], columns: &[Column], tolerance: f64) -> &'a Row {
    let with = |verdict: Verdict| rows.iter().filter(move |row| row.verdict == verdict);
    let largest_effect =
        |is_wanted: &dyn Fn(&Row) -> bool| largest_effect(rows, is_wanted, columns, tolerance);
    let is_biased_in_mean =
        |row: &Row| row.verdict == Verdict::Biased && row.evidence() == Some(Evidence::Mean);
    let is_off = |row: &Row| {
        row.verdict == Verdict::Inconclusive && row.clearance.doubt == Some(Doubt::Unproven(Evidence::Mean))
    };
    let sureness = |row: &Row| -row.p_adjusted().unwrap_or(1.0);
    let bound = |row: &Row| row.clearance.bound;
    with(Verdict::Exhausted)
        .find(|row| is_flow(row))
        .or_else(|| largest_effect(&is_biased_in_mean))
        .or_else(|| largest(with(Verdict::Biased).filter(|row| is_flow(row)), sureness))
        .or_else(|| largest(with(Verdict::Biased), sureness))
        .or_else(|| largest_effect(&is_off))
        .or_else(|| largest(rows.iter().filter(|row| keeps_open(row)), bound))
        .or_else(|| largest(rows.iter().filter(|row| is_flow(row)), bound))
        .expect("every point has a flow")
}

/// The flow is what users ask about, so its largest effect leads if that matters and no other metric
/// dwarfs it.
fn largest_effect<'a>(
    rows: &'a [Row],
    is_wanted: &dyn Fn(&Row) -> bool,
    columns: &[Column],
    tolerance: f64,
) -> Option<&'a Row> {
    let wanted = || rows.iter().filter(|row| is_wanted(row));
    let Some(flow) = largest(wanted().filter(|row| is_flow(row)), size) else {
        return largest(wanted(), size);
    };
    // The flow's deviation from step to step is tiny on a large road, so that any bias multiplies it.
    let is_flow_sd = |row: &Row| matches!(row.subject, Subject::Metric(column) if columns[column].metric == Metric::FLOW_SD);
    let is_rival = |row: &&Row| !is_flow_sd(row) && size(row).is_finite();
    // On a ring the mean speed is off by just as much, but for rounding.
    let lead = if size(flow) > 100.0 * tolerance { OUTWEIGHS } else { 1.0 + 1e-6 };
    largest(wanted().filter(is_rival), size).filter(|rival| size(rival) > lead * size(flow)).or(Some(flow))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::{clearance::Clearance, comparison::Significance, evidence::Contrast};

    const FLOW: usize = 1;
    const WAIT: usize = 2;
    const FLOW_SD: usize = 3;

    fn row(column: usize, difference_pct: f64, verdict: Verdict) -> Row {
        let test = Contrast {
            mean: Some(100.0 + difference_pct),
            reference_mean: Some(100.0),
            ..Contrast::default()
        };
        let doubt = (verdict == Verdict::Inconclusive).then_some(Doubt::Wide);
        let clearance = Clearance { interval: None, bound: difference_pct.abs(), doubt, needed: None };
        let significance = Some(Significance { evidence: Evidence::Mean, p_value: 0.0, p_adjusted: 0.0 });
        Row {
            generator: 0,
            point: 0,
            subject: Subject::Metric(column),
            test,
            significance,
            clearance,
            verdict,
        }
    }

    fn biased(column: usize, difference_pct: f64) -> Row {
        row(column, difference_pct, Verdict::Biased)
    }

    fn spread(column: usize, p_adjusted: f64) -> Row {
        let significance = Some(Significance { evidence: Evidence::Spread, p_value: 0.0, p_adjusted });
        Row { significance, ..biased(column, 50.0) }
    }

    fn off(column: usize, difference_pct: f64) -> Row {
        let mut row = row(column, difference_pct, Verdict::Inconclusive);
        row.clearance.doubt = Some(Doubt::Unproven(Evidence::Mean));
        row
    }

    fn leader(rows: &[Row]) -> usize {
        let columns = [Metric::DENSITY, Metric::FLOW, Metric::MEAN_WAIT, Metric::FLOW_SD].map(Column::of);
        let leader = most_telling(rows, &columns, 0.01);
        rows.iter().position(|row| std::ptr::eq(row, leader)).unwrap()
    }

    #[test]
    fn the_largest_established_effect_leads() {
        assert_eq!(leader(&[biased(FLOW, 1.6), biased(FLOW, -23.5), off(FLOW, 40.0), biased(FLOW, 23.5)]), 1);
        assert_eq!(leader(&[biased(FLOW, 1.6), biased(WAIT, -23.5)]), 1);
        assert_eq!(leader(&[biased(FLOW, -20.0), biased(WAIT, 150.0), biased(FLOW_SD, 900.0)]), 0);
        assert_eq!(leader(&[biased(FLOW, 0.5), biased(WAIT, 0.75)]), 1);
        assert_eq!(leader(&[biased(WAIT, 0.5), biased(FLOW, 0.5)]), 1);
        assert_eq!(leader(&[spread(FLOW, 0.0), biased(WAIT, 2.0), biased(FLOW_SD, 3.0)]), 2);
        assert_eq!(leader(&[spread(WAIT, 0.0), spread(FLOW, 0.005), spread(FLOW, 0.001)]), 2);
        assert_eq!(leader(&[off(FLOW, 9.0), spread(WAIT, 0.005), spread(WAIT, 0.001)]), 2);
        assert_eq!(
            leader(&[
                biased(FLOW, 9.0),
                row(WAIT, 0.0, Verdict::Exhausted),
                row(FLOW, 0.0, Verdict::Exhausted)
            ]),
            2
        );
    }

    #[test]
    fn another_metric_keeps_the_verdict_open_only_if_it_is_clearly_off() {
        let cleared = |difference_pct: f64| row(FLOW, difference_pct, Verdict::Equivalent);
        let wide = |column: usize, difference_pct: f64| row(column, difference_pct, Verdict::Inconclusive);
        assert_eq!(leader(&[cleared(0.25), wide(WAIT, 30.0), cleared(0.5)]), 2);
        assert_eq!(leader(&[cleared(0.5), wide(FLOW, 30.0), off(WAIT, 23.0)]), 2);
        assert_eq!(leader(&[cleared(0.5), wide(FLOW, 0.125), wide(FLOW, 0.25), wide(WAIT, 9.0)]), 2);
    }
}
