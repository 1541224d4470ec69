//! The verdict on a generator, and the sentence that says it.

use super::{Evidence, Row, outcome::Wear, store::Ledger};
use crate::{
    scenario::Scenario,
    text::number::{counted, grouped, rounded},
};
use std::fmt;

/// Whether a generator changed the result. The first that applies is the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// One stream of a run drew more numbers than its period, or got stuck.
    Exhausted,
    /// A metric differs from the reference's, in its mean or its spread, at the adjusted level `alpha`.
    Biased,
    /// At every point the 95% interval for the flow lies within `tolerance`.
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

/// The verdict on one generator, with its most telling metric and sweep point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The generator's label.
    pub generator: String,
    /// The verdict.
    pub verdict: Verdict,
    /// The most telling metric.
    pub metric: String,
    /// The swept keys with their values at the most telling point.
    pub point: Vec<(String, String)>,
    /// How far the metric's mean is from the reference's, in per cent of that.
    pub difference_pct: Option<f64>,
    /// The p-value after Holm's correction; `None` if nothing varied.
    pub p_adjusted: Option<f64>,
    /// One sentence for people: how large, where, how sure, and what to do. Its wording may change.
    pub explanation: String,
    pub(crate) row: Row,
    pub(crate) replications_needed: Option<u64>,
}

impl Finding {
    /// `rows` are those of one generator.
    pub(super) fn new(ledger: &Ledger, rows: &[Row]) -> Self {
        let scenario = &ledger.plan.scenario;
        let flows = || rows.iter().filter(|row| row.column == Scenario::FLOW);
        let largest = |rows: &mut dyn Iterator<Item = &Row>, size: &dyn Fn(&Row) -> f64| {
            rows.max_by(|a, b| size(a).total_cmp(&size(b)).then(b.point.cmp(&a.point))).cloned()
        };
        let with = |verdict: Verdict| flows().filter(move |row| row.verdict == verdict);
        let row = (with(Verdict::Exhausted).next().cloned())
            .or_else(|| {
                largest(
                    &mut with(Verdict::Biased).filter(|row| row.evidence() == Some(Evidence::Mean)),
                    &|row| row.test.difference_pct().map_or(f64::MAX, f64::abs),
                )
            })
            .or_else(|| largest(&mut with(Verdict::Biased), &|row| -row.p_adjusted.unwrap_or(1.0)))
            .or_else(|| {
                largest(&mut rows.iter().filter(|row| row.verdict == Verdict::Biased), &|row| {
                    -row.p_adjusted.unwrap_or(1.0)
                })
            })
            .or_else(|| largest(&mut with(Verdict::Inconclusive), &Row::bound))
            .or_else(|| largest(&mut flows(), &Row::bound))
            .expect("every point has a flow");
        let needed = with(Verdict::Inconclusive)
            .filter_map(|row| replications_needed(row, scenario))
            .max()
            .filter(|_| row.verdict == Verdict::Inconclusive);
        Self {
            generator: ledger.plan.label(row.generator).into(),
            verdict: row.verdict,
            metric: scenario.columns[row.column].name(),
            point: scenario
                .axes()
                .iter()
                .map(|axis| axis.path.clone())
                .zip(scenario.labels(row.point))
                .collect(),
            difference_pct: row.test.difference_pct(),
            p_adjusted: row.p_adjusted,
            explanation: explain(ledger, &row, needed),
            row,
            replications_needed: needed,
        }
    }
}

/// Enough to fit the interval within the tolerance, or to prove a difference beyond it, nine times
/// in ten.
fn replications_needed(row: &Row, scenario: &Scenario) -> Option<u64> {
    let (n, tolerance) = (scenario.replications as f64, 100.0 * scenario.tolerance);
    let (size, error) = (row.test.difference_pct()?.abs(), row.test.percent(row.test.difference?.error)?);
    // What is within the noise is taken for no difference.
    let real = (size - error).max(0.0);
    let errors_to_fit = ((tolerance - real).max(0.0) / 3.6).max(real / 5.5);
    Some((n * (error / errors_to_fit).powi(2)).max(1.5 * n).max(12.0).ceil() as u64)
}

fn explain(ledger: &Ledger, row: &Row, needed: Option<u64>) -> String {
    let (plan, scenario) = (&ledger.plan, &ledger.plan.scenario);
    let place = if scenario.axes().is_empty() {
        String::new()
    } else {
        format!(" at {}", scenario.describe(row.point))
    };
    let (metric, tolerance) = (scenario.columns[row.column].name(), rounded(100.0 * scenario.tolerance, 2));
    let tolerance = if tolerance.contains('.') && !tolerance.contains('e') {
        tolerance.trim_end_matches('0').trim_end_matches('.')
    } else {
        &tolerance
    };
    let interval =
        row.interval.map_or("unknown".into(), |(low, high)| format!("{}% to {}%", signed(low), signed(high)));
    let sureness = match row.p_adjusted {
        Some(p) if p < 1e-300 => "adjusted p < 1e-300".into(),
        p => format!("adjusted p = {}", rounded(p.unwrap_or(1.0), 2)),
    };
    let (mean, reference) = (row.test.mean.unwrap_or(0.0), row.test.reference_mean.unwrap_or(0.0));
    match (row.verdict, ledger.exhaustion(row.generator, row.point), ledger.exhaustion(plan.reference(), row.point)) {
        (_, Some(wear), _) => format!("{}{place}; use a generator with a longer period.", exhaustion(wear)),
        (_, _, Some(wear)) => format!("the reference itself is exhausted: {}{place}; choose another compare.reference.", exhaustion(wear)),
        (Verdict::Biased, ..) if row.evidence() == Some(Evidence::Spread) => {
            let size = row.test.sd_ratio.map_or("varies where the reference's does not".into(), |ratio| format!("has {} times the reference's spread", rounded(ratio, 2)));
            format!("between replications, {metric} {size}{place} ({sureness}), so its error bars would mislead; use another generator here.")
        }
        (Verdict::Biased, ..) => {
            let size = match row.test.difference_pct() {
                Some(percent) => format!("{}% too {}", rounded(percent.abs(), 3), if mean < reference { "low" } else { "high" }),
                None => format!("{} where the reference has 0", rounded(mean, 3)),
            };
            format!("{metric} is {size}{place} (interval {interval}, {sureness}); use another generator here.")
        }
        (Verdict::Equivalent, ..) => {
            let everywhere = if scenario.points() > 1 { " at every point" } else { "" };
            format!("flow is within {}% of the reference's{everywhere} (95% sure; the tolerance is {tolerance}%); it will do for this scenario.", rounded(row.bound(), 2))
        }
        _ => match needed {
            Some(needed) => format!("the interval for flow{place}, {interval}, is not within the tolerance of {tolerance}%; about {} would settle it.", counted(needed, "replication")),
            None if scenario.replications == 1 => "one replication cannot show how much runs differ by chance; use at least 2, and better 16 replications.".into(),
            None => format!("too few runs have a flow to compare{place}; use more replications or steps."),
        },
    }
}

fn signed(percent: f64) -> String {
    format!("{}{}", if percent > 0.0 { "+" } else { "" }, rounded(percent, 3))
}

pub(super) fn exhaustion(wear: Wear) -> String {
    let drawn = counted(wear.draws, "number");
    match wear.period {
        0 => format!("it got stuck in a redraw, with its period unknown, in a run that drew {drawn}"),
        1 => format!(
            "a run drew {drawn} from one stream, but it got stuck at one value (period 1) after {}",
            grouped(wear.tail)
        ),
        period => format!(
            "a run drew {drawn} from one stream, {} its period is {}",
            if wear.laps() > 1.0 { "but" } else { "and got stuck;" },
            grouped(period)
        ),
    }
}
