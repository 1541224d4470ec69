//! Whether a row that is not biased may be called equivalent, and what it would take.

use super::evidence::{Contrast, Evidence};
use crate::stats::rank;

/// The chance that an interval misses.
pub(super) const MISS: f64 = 0.05;
/// A difference that lies this many half-intervals beyond the tolerance is off, however many tests there are.
const FAR: f64 = 3.0;

/// Why a row is not cleared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The reference is exhausted.
    Untrusted,
    /// The generator drew nothing.
    Untried,
    /// Fewer than two runs have a value.
    TooFew,
    /// It is clearly off, but not proven at the level `alpha`.
    Unproven(Evidence),
    /// The interval is not within the tolerance.
    Wide,
    /// The runs are all equal, though chance has a say in them.
    EqualRuns,
    /// A fleet that the runs may all have missed could move it past the tolerance.
    RareFleet,
    /// No difference, however large, could be `biased` with this many runs and tests.
    OutOfReach,
}

/// What one look at the data may spend, and what it must show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Standard {
    pub alpha: f64,
    pub tolerance: f64,
    /// This look's part of the error rates: 1, unless the data are looked at more than once.
    pub share: f64,
    /// The rows that have a test.
    pub tests: usize,
}

/// What the scenario lets chance do to a metric.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chance {
    /// Whether no draw of the generator can change it.
    pub is_fixed: bool,
    /// The share by which a rare fleet could.
    pub rare_fleet_effect: f64,
}

/// An interval for a difference, in per cent of the reference's mean, or for a share in percentage points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Clearance {
    pub interval: Option<Interval>,
    /// The largest difference, in per cent, that the runs leave open. It allows for what they may have missed.
    pub bound: f64,
    /// `None` if the row is cleared.
    pub doubt: Option<Doubt>,
    /// About how many replications would end the doubt.
    pub needed: Option<u64>,
}

impl Standard {
    /// A p-value after Bonferroni's correction, which is at least Holm's.
    pub fn adjusted(self, p: f64) -> f64 {
        (p * self.tests.max(1) as f64 / self.share).min(1.0)
    }

    /// Whether a rank test of so many runs can prove anything.
    fn is_in_reach(self, evidence: Evidence, runs: usize) -> bool {
        self.adjusted(rank::least_p(runs) / evidence.weight()) <= self.alpha
    }

    fn can_prove(self, evidence: Evidence, test: &Contrast) -> bool {
        match test.imbalance {
            Some(sizes) => self.adjusted(sizes.least_rank_p / evidence.weight()) <= self.alpha,
            None => self.is_in_reach(evidence, test.runs),
        }
    }

    fn runs_to_reach(self, evidence: Evidence, from: usize) -> u64 {
        (from..).find(|&runs| self.is_in_reach(evidence, runs)).unwrap_or(from) as u64
    }

    /// The largest share of all runs that so many could have missed, on either side.
    fn unseen(self, runs: usize) -> f64 {
        -libm::expm1(libm::log(MISS * self.share / 2.0) / runs as f64)
    }

    /// The inverse of [`Self::unseen`].
    fn runs_to_see(self, unseen: f64) -> f64 {
        libm::log(MISS * self.share / 2.0) / libm::log1p(-unseen.min(1.0))
    }
}

impl Chance {
    /// The share of the mean by which a run unlike all that were seen could be off.
    fn effect_of_an_unseen_run(self, runs_are_equal: bool) -> f64 {
        match (self.is_fixed, runs_are_equal) {
            (true, _) => 0.0,
            // Equal runs show nothing of what an unequal one is like.
            (false, true) => self.rare_fleet_effect.max(1.0),
            (false, false) => self.rare_fleet_effect,
        }
    }
}

impl Interval {
    fn round(centre: Option<f64>, half_width: f64) -> Option<Self> {
        let centre = centre.filter(|_| half_width.is_finite())?;
        Some(Self { low: centre - half_width, high: centre + half_width })
    }
}

impl Clearance {
    pub(super) fn new(test: &Contrast, chance: Chance, standard: Standard) -> Self {
        let Some(difference) = test.difference else {
            return Self { interval: None, bound: f64::INFINITY, doubt: Some(Doubt::TooFew), needed: None };
        };
        let margin = difference.margin(MISS * standard.share);
        let are_equal = test.has_equal_runs && !chance.is_fixed;
        let effect = chance.effect_of_an_unseen_run(are_equal);
        // From here on, sizes are in per cent of the contrast's whole.
        let unseen_pct = 100.0 * effect * standard.unseen(test.runs);
        let margin_pct = test.percent(margin).unwrap_or(f64::INFINITY);
        let size_pct = test.difference_pct().map_or(f64::INFINITY, f64::abs);
        let tolerance_pct = 100.0 * standard.tolerance;
        let rounding_pct = test.percent(test.rounding).unwrap_or(f64::INFINITY);
        let bound = size_pct + rounding_pct + libm::hypot(margin_pct, unseen_pct);
        let is_exact = chance.is_fixed && margin == 0.0;
        let is_provable = is_exact || test.is_normal || standard.can_prove(Evidence::Mean, test);
        let doubt = match unproven(test, margin, standard) {
            Some(evidence) => Some(Doubt::Unproven(evidence)),
            None if size_pct + rounding_pct + margin_pct > tolerance_pct => Some(Doubt::Wide),
            None if bound > tolerance_pct && are_equal => Some(Doubt::EqualRuns),
            None if bound > tolerance_pct => Some(Doubt::RareFleet),
            None => (!is_provable).then_some(Doubt::OutOfReach),
        };
        Self {
            interval: Interval::round(
                test.difference_pct(),
                rounding_pct + if margin == 0.0 { unseen_pct } else { margin_pct },
            ),
            bound,
            doubt,
            needed: doubt.and_then(|doubt| runs_needed(doubt, test, effect, standard)),
        }
    }
}

/// The test by which a row is clearly off, if it is.
fn unproven(test: &Contrast, margin: f64, standard: Standard) -> Option<Evidence> {
    let p = test.unconfirmed?;
    let excess = test.beyond_rounding(test.difference?).value - standard.tolerance * test.whole()?.abs();
    if excess > margin && (excess > FAR * margin || standard.adjusted(p.mean) <= MISS) {
        return Some(Evidence::Mean);
    }
    // The F test alone is trusted only with a bell curve, and only until a rank test can speak.
    let is_unheard = test.is_normal && !standard.can_prove(Evidence::Spread, test);
    (is_unheard && standard.adjusted(p.spread) <= standard.alpha).then_some(Evidence::Spread)
}

/// Enough to fit the interval within the tolerance, or to prove a difference beyond it, nine times
/// in ten.
fn runs_needed(doubt: Doubt, test: &Contrast, effect: f64, standard: Standard) -> Option<u64> {
    /// The standard errors within which the tolerance must lie, and the difference must not.
    const TO_FIT: f64 = 3.6;
    const TO_PROVE: f64 = 5.5;
    let difference = test.difference?;
    let runs = test.imbalance.map_or(test.runs as f64, |sizes| sizes.even_runs);
    let in_reach = |evidence: Evidence| standard.runs_to_reach(evidence, test.runs + 1);
    // What is within the noise is taken for no difference.
    let real = (difference.value.abs() - difference.error).max(0.0);
    let room = (standard.tolerance * test.whole()?.abs() - real - test.rounding).max(0.0);
    let provable = (real - test.rounding).max(0.0);
    let by_noise = match difference.error {
        0.0 => 0.0,
        error => runs * num_traits::pow(error / (room / TO_FIT).max(provable / TO_PROVE), 2),
    };
    let by_unseen = match test.percent(real).map(|real_pct| standard.tolerance - real_pct / 100.0) {
        Some(left) if left > 0.0 && effect > 0.0 => standard.runs_to_see(left / effect),
        _ => 0.0,
    };
    let least = match doubt {
        Doubt::Untrusted | Doubt::Untried | Doubt::TooFew => return None,
        Doubt::OutOfReach => return Some(in_reach(Evidence::Mean)),
        Doubt::Unproven(Evidence::Spread) => return Some(in_reach(Evidence::Spread)),
        Doubt::Unproven(Evidence::Mean) => by_noise.max(1.5 * runs),
        Doubt::Wide => libm::hypot(by_noise, by_unseen).max(1.5 * runs).max(12.0),
        Doubt::EqualRuns | Doubt::RareFleet => by_noise + by_unseen,
    };
    least.is_finite().then(|| (least.ceil() as u64).max(in_reach(Evidence::Mean)))
}

#[cfg(test)]
mod tests;
