//! Warnings about a study's results that no verdict carries.

use super::{
    outcome::{CycleUse, Outcome},
    shares::{self, Blind},
    store::Ledger,
};
use crate::{
    scenario::{Point, Scenario},
    stats::{Estimate, Moments},
    traffic::PARTS,
    warning::Warning,
};

/// A drift smaller than this share of the value is not worth a word.
const LEAST_DRIFT: f64 = 0.002;
/// The metrics in `Outcome::parts`.
const SERIES: [&str; 2] = ["flow", "density"];

pub(super) fn warnings(ledger: &Ledger) -> Vec<Warning> {
    let checks: [fn(&Ledger) -> Option<Warning>; 7] =
        [old_rules, misfit, backlog, drift, overlap, idle_purposes, blind_histogram];
    checks.iter().filter_map(|check| check(ledger)).chain(exhausted(ledger)).collect()
}

fn old_rules(ledger: &Ledger) -> Option<Warning> {
    Some(Warning::OldRules { fault: ledger.plan.missing_correction()?.fault })
}

/// Without a comparison there is no verdict to say it.
fn exhausted(ledger: &Ledger) -> impl Iterator<Item = Warning> {
    (0..ledger.plan.reference()).filter(|_| !ledger.plan.compares).filter_map(|generator| {
        let CycleUse { draws, tail, period, .. } =
            (0..ledger.plan.scenario.points()).find_map(|point| ledger.exhaustion(generator, point))?;
        Some(Warning::Exhausted { generator: ledger.plan.label(generator).into(), draws, tail, period })
    })
}

fn misfit(ledger: &Ledger) -> Option<Warning> {
    let count = ledger.outcomes().filter(|outcome| outcome.value(Scenario::FLOW).is_none()).count();
    (count > 0).then_some(Warning::DidNotFit { runs: count as u64 })
}

fn blind_histogram(ledger: &Ledger) -> Option<Warning> {
    let Blind { quantity, point, is_empty } = shares::blind(ledger)?;
    Some(Warning::BlindHistogram {
        quantity: quantity.name(),
        point: ledger.plan.scenario.describe(point),
        last_bin: (!is_empty).then_some(quantity.overflow()),
    })
}

/// The means over the runs of one point.
struct Demand {
    point: usize,
    queued: f64,
    arrived: f64,
}

/// A stable queue stays far below the square root of the arrivals; one that only grows passes it.
fn backlog(ledger: &Ledger) -> Option<Warning> {
    let scenario = &ledger.plan.scenario;
    let mean = |point: usize, count: fn(&Outcome) -> u64| {
        ledger.series(ledger.plan.most_trusted(), point).map(count).sum::<u64>() as f64
            / scenario.replications as f64
    };
    let worst = (0..scenario.points())
        .map(|point| Demand {
            point,
            queued: mean(point, |run| run.queued),
            arrived: mean(point, |run| run.arrived),
        })
        .filter(|demand| demand.queued > 2.0 * demand.arrived.sqrt() + 5.0)
        .max_by(|a, b| a.queued.total_cmp(&b.queued))?;
    let model = scenario.point(worst.point).model;
    let queuing = model.arrivals.as_ref().filter(|arrivals| !arrivals.drops_blocked);
    Some(Warning::Backlog {
        at_entry: queuing.is_some(),
        at_ramps: !model.road.on_ramps.is_empty(),
        buffer_helps: queuing.is_some_and(|arrivals| model.is_limited_by_entry(arrivals)),
        point: scenario.describe(worst.point),
        queued: worst.queued as u64,
        arrived: worst.arrived as u64,
    })
}

struct Drift {
    point: usize,
    metric: &'static str,
    /// How far the first quarter of the measured steps is from the second half.
    share: f64,
    /// The first part that is no longer off.
    settled_part: usize,
}

fn drift(ledger: &Ledger) -> Option<Warning> {
    let scenario = &ledger.plan.scenario;
    let worst = (0..scenario.points())
        .flat_map(|point| (0..SERIES.len()).filter_map(move |series| drift_of(ledger, point, series)))
        .max_by(|a, b| a.share.abs().total_cmp(&b.share.abs()))?;
    let point = scenario.point(worst.point);
    let least = if worst.settled_part < PARTS / 2 {
        2 * (point.warmup + point.steps * worst.settled_part as u64 / PARTS as u64)
    } else {
        4 * point.total_steps()
    };
    let unit = 10_u64.pow(least.max(1).ilog10());
    Some(Warning::Drift {
        metric: worst.metric,
        point: scenario.describe(worst.point),
        share: worst.share,
        warmup: least.next_multiple_of(unit),
        has_verdicts: ledger.plan.compares,
    })
}

/// `None` if chance could explain it.
fn drift_of(ledger: &Ledger, index: usize, series: usize) -> Option<Drift> {
    let generator =
        Some(ledger.plan.most_trusted()).filter(|&generator| !ledger.is_exhausted(generator, index))?;
    let runs: Vec<[f64; PARTS]> =
        ledger.series(generator, index).map(|run| run.parts[series].map(f64::from)).collect();
    let mean = |parts: &[f64]| parts.iter().sum::<f64>() / parts.len() as f64;
    let over_runs =
        |figure: &dyn Fn(&[f64; PARTS]) -> f64| Moments::of(&runs.iter().map(figure).collect::<Vec<f64>>());
    let late = over_runs(&|run| mean(&run[PARTS / 2..]))?.mean;
    let lead = over_runs(&|run| mean(&run[..PARTS / 4]) - mean(&run[PARTS / 2..]))?;
    let size = Some(lead.mean / late.max(late + lead.mean)).filter(|size| size.abs() > LEAST_DRIFT)?;
    // With few replications, the scatter of the late parts stands in for the scatter between runs.
    let estimate = lead.estimate().filter(|_| runs.len() >= 4).or_else(|| {
        let variance =
            over_runs(&|run| Moments::of(&run[PARTS / 2..]).and_then(|late| late.variance).unwrap_or(0.0))?
                .mean;
        Some(Estimate {
            value: lead.mean,
            error: (variance / runs.len() as f64).sqrt(),
            freedom: 3.0 * runs.len() as f64,
        })
    })?;
    if estimate.p_value() > 0.002 / ledger.plan.scenario.points() as f64
        || size.abs() < ripple(&ledger.plan.scenario.point(index))
    {
        return None;
    }
    let is_settled = |&part: &usize| {
        over_runs(&|run| run[part] - late)
            .is_some_and(|off| off.mean.abs() < (LEAST_DRIFT * late).max(3.0 * estimate.error))
    };
    let settled_part = (1..PARTS).find(is_settled).unwrap_or(PARTS);
    Some(Drift { point: index, metric: SERIES[series], share: size, settled_part })
}

/// What parts that cut a signal's cycle can differ by with no drift at all.
fn ripple(point: &Point) -> f64 {
    let cycle = point.model.road.signals.iter().map(|signal| signal.green + signal.red).max().unwrap_or(0);
    if point.steps < PARTS as u64 { f64::INFINITY } else { 2.0 * cycle as f64 / point.steps as f64 }
}

/// n stretches that each cover a share s of a cycle miss each other with a chance of about
/// exp(−n(n − 1)s).
fn overlap(ledger: &Ledger) -> Option<Warning> {
    let plan = &ledger.plan;
    let n = ledger.plan.scenario.replications as f64;
    let mut generators = Vec::new();
    let mut percent: f64 = 0.0;
    for generator in 0..plan.generator_count() {
        let runs = (0..plan.scenario.points()).flat_map(|point| ledger.series(generator, point));
        let most_used = runs.map(|run| run.cycle_use).max_by(|a, b| a.laps().total_cmp(&b.laps()));
        if let Some(cycle_use) = most_used.filter(|cycle_use| !cycle_use.is_exhausted())
            && n * (n - 1.0) * cycle_use.laps() > std::f64::consts::LN_2
        {
            generators.push(plan.label(generator).to_owned());
            percent = percent.max(100.0 * n * cycle_use.laps());
        }
    }
    (!generators.is_empty()).then_some(Warning::Overlap { generators, percent })
}

fn idle_purposes(ledger: &Ledger) -> Option<Warning> {
    (0..ledger.plan.reference())
        .all(|generator| ledger.is_untried(generator))
        .then_some(Warning::IdlePurposes {})
}
