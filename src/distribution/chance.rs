//! How likely each value of an attribute is, down to the tails that no pilot sample reaches.

use super::{Attribute, Distribution, law::Law};
use crate::stats::tail;
use libm::expm1;

/// A real attribute is taken in this many equal classes.
const CLASSES: u32 = 100;
/// A tail with less chance than this is taken to be empty.
const NEVER: f64 = 1e-12;

/// A value that an attribute can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mass {
    pub value: f64,
    pub chance: f64,
}

impl Distribution {
    /// The chance of a variate of at most `x`.
    fn chance_up_to(&self, x: f64) -> f64 {
        let chance = match self.0 {
            Law::Constant(_) | Law::Discrete { .. } => {
                self.masses().iter().filter(|(value, _)| *value <= x).map(|(_, chance)| chance).sum()
            }
            Law::Uniform { min, max } => (x - min) / (max - min),
            Law::Normal { mean, sd } if x < mean => tail::normal((x - mean) / sd) / 2.0,
            Law::Normal { mean, sd } => 1.0 - tail::normal((x - mean) / sd) / 2.0,
            Law::Exponential { mean, min } => -expm1((min - x) / (mean - min)),
            Law::Triangular { min, .. } if x <= min => 0.0,
            Law::Triangular { max, .. } if x >= max => 1.0,
            Law::Triangular { min, mode, max } if x < mode => {
                (x - min) * (x - min) / (max - min) / (mode - min)
            }
            Law::Triangular { min, mode, max } => 1.0 - (max - x) * (max - x) / (max - min) / (max - mode),
            Law::Beta { a, b } => tail::beta(x, a, b),
            Law::Stable(stable) => stable.chance_up_to(x),
            Law::Levy { location, .. } if x <= location => 0.0,
            Law::Levy { scale, location } => tail::normal((scale / (x - location)).sqrt()),
        };
        // A spread of 0 gives 0/0 at the one value that there is.
        if chance.is_nan() { 1.0 } else { chance.clamp(0.0, 1.0) }
    }
}

impl Attribute {
    /// The values of a `vmax`, `length` or `p`, after rounding and redraws. A continuous `p` is
    /// given by the middles of its hundredths.
    pub fn masses(&self) -> Vec<Mass> {
        let named = self.distribution.masses().into_iter();
        let mut masses: Vec<Mass> = named.map(|(value, chance)| Mass { value, chance }).collect();
        if masses.is_empty() {
            masses = if self.domain.whole { self.whole_masses() } else { self.class_masses() };
        }
        masses.retain(|mass| mass.chance > 0.0);
        let total: f64 = masses.iter().map(|mass| mass.chance).sum();
        masses.iter_mut().for_each(|mass| mass.chance /= total);
        masses
    }

    /// The largest value that is not too rare ever to be drawn.
    pub fn largest_possible(&self) -> f64 {
        let is_named = !self.distribution.masses().is_empty();
        let possible = self.masses().into_iter().filter(|mass| is_named || mass.chance >= NEVER);
        possible.map(|mass| mass.value).fold(self.largest, f64::max)
    }

    fn whole_masses(&self) -> Vec<Mass> {
        if let Law::Uniform { min, max } = self.distribution.0 {
            return (min as u32..=max as u32)
                .map(|value| Mass { value: value.into(), chance: 1.0 })
                .collect();
        }
        self.binned(self.domain.least - 0.5, 1.0, (self.domain.most - self.domain.least) as u32 + 1)
    }

    fn class_masses(&self) -> Vec<Mass> {
        let width = (self.domain.most - self.domain.least) / f64::from(CLASSES);
        let masses = self.binned(self.domain.least, width, CLASSES);
        // All of the chance may sit on the domain's lower end.
        if masses.iter().all(|mass| mass.chance == 0.0) {
            return vec![Mass { value: self.domain.least, chance: 1.0 }];
        }
        masses
    }

    fn binned(&self, start: f64, width: f64, bins: u32) -> Vec<Mass> {
        let edge = |bin: u32| start + width * f64::from(bin);
        let up_to: Vec<f64> = (0..=bins).map(|bin| self.distribution.chance_up_to(edge(bin))).collect();
        let mass =
            |(bin, ends): (u32, &[f64])| Mass { value: edge(bin) + width / 2.0, chance: ends[1] - ends[0] };
        (0..).zip(up_to.windows(2)).map(mass).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{distribution::Domain, rng::Generator};

    fn attribute(text: &str, domain: Domain) -> Attribute {
        Attribute::new(text.parse().unwrap(), domain).unwrap()
    }

    #[test]
    fn the_chances_are_the_shares_that_sampling_gives() {
        const DRAWS: usize = 20_000;
        let whole = [
            "uniform(4, 6)",
            "normal(2, 3)",
            "exponential(mean=4, min=1)",
            "triangular(2, 4, 9)",
            "levy(1, 2)",
            "stable(1.5, 0.5, 2, 6)",
            "stable(0.7, -0.4, 1, 9)",
            "stable(1, 0.6, 2, 6)",
            "stable(1, -0.6, 2, 9)",
            "stable(1, 0, 2, 6)",
            "discrete([7, 2], [1, 3])",
        ];
        let real = ["uniform(0.2, 0.7)", "beta(2, 5)", "beta(0.5, 3)", "normal(0.1, 0.2)"];
        let whole = whole.map(|text| (attribute(text, Domain::whole(1, 255)), 0.0));
        let real = real.map(|text| (attribute(text, Domain::PROBABILITY), 0.005));
        for (attribute, half_width) in whole.into_iter().chain(real) {
            let mut stream = Generator::pilot();
            let sample: Vec<f64> = (0..DRAWS).map(|_| attribute.sample(&mut stream)).collect();
            let masses = attribute.masses();
            for edge in masses.iter().map(|mass| mass.value + half_width) {
                let expected: f64 =
                    masses.iter().filter(|mass| mass.value <= edge).map(|mass| mass.chance).sum();
                let seen = sample.iter().filter(|&&x| x <= edge).count() as f64 / DRAWS as f64;
                // Kolmogorov's bound, passed by chance less than once in 100,000 times.
                assert!((seen - expected).abs() < 2.5 / (DRAWS as f64).sqrt(), "{attribute:?} at {edge}");
            }
        }
    }

    #[test]
    fn a_far_tail_keeps_its_chance() {
        // An exponential of mean 10 passes 199.5 with the chance exp(−19.95), and 0.5 with exp(−0.05).
        let masses = attribute("exponential(mean=10)", Domain::whole(1, 255)).masses();
        let far: f64 = masses.iter().filter(|mass| mass.value >= 200.0).map(|mass| mass.chance).sum();
        assert!((far / (-19.9_f64).exp() - 1.0).abs() < 0.01, "{far}");
    }
}
