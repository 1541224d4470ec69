//! The test of one metric at one point.
//!
//! With sound generators the two samples have the same distribution, but it need not be normal.
//! Where it may have peaks or steps, a few replications can fall apart by chance and Welch's test
//! would call that certain. There a rank test, whose level holds for any distribution, must agree.

use crate::{
    stats::{Estimate, Moments, rank},
    traffic::Model,
};

/// The share of a row's level that goes to the test of the mean; the rest goes to the spread.
const MEAN_WEIGHT: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Evidence {
    Mean,
    /// The spread between replications.
    Spread,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Protocol {
    /// Whether replications share the streams that are not under test.
    pub paired: bool,
    /// Whether the metric is a sum of many small effects, and so close to normal.
    pub smooth: bool,
    /// Whether it is so even if the generator's own values tie.
    pub fine_grained: bool,
    /// A p-value above this decides nothing, and needs no rank test.
    pub decisive_below: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Test {
    pub mean: Option<f64>,
    pub reference_mean: Option<f64>,
    /// `None` with fewer than two replications.
    pub difference: Option<Estimate>,
    pub sd_ratio: Option<f64>,
    /// `None` also where both sides are the same, which is not a test.
    pub p_value: Option<(f64, Evidence)>,
}

/// Whether a model's runs all settle about one state. Metastable jams, signals that lock onto a
/// whole number of vehicles, and attributes drawn once for good can each give several.
pub(super) fn is_smooth(model: &Model) -> bool {
    let (fleet, is_noisy) = (&model.fleet, |p: f64| (0.1..=0.9).contains(&p));
    let is_quenched = fleet.is_random() && fleet.vehicles > 0;
    model.has_basic_rules() && !is_quenched && fleet.present().all(|kind| is_noisy(kind.p.mean))
}

impl Test {
    /// Takes each replication's value on both sides.
    pub(super) fn new(pairs: impl Iterator<Item = (Option<f64>, Option<f64>)>, protocol: Protocol) -> Self {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for (own, reference) in
            pairs.filter(|(own, reference)| !protocol.paired || own.and(*reference).is_some())
        {
            ours.extend(own);
            theirs.extend(reference);
        }
        let (a, b) = (Moments::of(&ours), Moments::of(&theirs));
        let test = Self { mean: a.map(|a| a.mean), reference_mean: b.map(|b| b.mean), ..Self::default() };
        let Some((a, b)) = a.zip(b) else { return test };
        let minus = |x: &[f64], y: &[f64]| -> Vec<f64> { x.iter().zip(y).map(|(x, y)| x - y).collect() };
        let difference = if protocol.paired {
            Moments::of(&minus(&ours, &theirs)).and_then(Moments::estimate)
        } else {
            a.minus(b)
        };
        let (Some(difference), Some(spread_p)) = (difference, a.spread_p_value(b)) else { return test };
        let sd_ratio = a.variance.zip(b.variance).filter(|(_, b)| *b > 0.0).map(|(a, b)| (a / b).sqrt());
        let test = Self { difference: Some(difference), sd_ratio, ..test };
        if difference.value == 0.0 && difference.error == 0.0 {
            return test;
        }
        let confirmed = |p: f64, x: &[f64], y: &[f64]| match (p < protocol.decisive_below, protocol.paired) {
            (false, _) => p,
            (true, false) => p.max(rank::rank_sum(x, y)),
            (true, true) => p.max(rank::signed_rank(&minus(x, y))),
        };
        let own = if protocol.fine_grained { &[][..] } else { &ours };
        // Differences of counts can be equal but for rounding, which is a tie too.
        let varies = difference.error > 1e-7 * difference.value.abs();
        let is_normal = protocol.smooth && varies && !rank::has_ties(theirs.iter().chain(own).copied());
        let mean_p =
            if is_normal { difference.p_value() } else { confirmed(difference.p_value(), &ours, &theirs) }
                / MEAN_WEIGHT;
        let [x, y] = rank::distances(&ours, &theirs);
        let spread_p = confirmed(spread_p, &x, &y) / (1.0 - MEAN_WEIGHT);
        Self {
            p_value: Some(if spread_p < mean_p.min(1.0) {
                (spread_p, Evidence::Spread)
            } else {
                (mean_p.min(1.0), Evidence::Mean)
            }),
            ..test
        }
    }

    /// An amount as a percentage of the reference's mean.
    pub fn percent(&self, amount: f64) -> Option<f64> {
        let reference = self.reference_mean?;
        if reference == 0.0 { (amount == 0.0).then_some(0.0) } else { Some(100.0 * amount / reference) }
    }

    pub fn difference_pct(&self) -> Option<f64> {
        self.percent(self.mean? - self.reference_mean?)
    }

    /// The interval for the difference that misses with probability `alpha`, in per cent.
    pub fn interval_pct(&self, alpha: f64) -> Option<(f64, f64)> {
        let (centre, margin) = (self.difference_pct()?, self.percent(self.difference?.margin(alpha))?);
        Some((centre - margin, centre + margin))
    }
}
