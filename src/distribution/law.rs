//! The distributions, and how each turns draws into a variate.

use super::{rejection, stable::Stable};
use crate::rng::Stream;
use libm::{cos, exp, log1p};
use std::f64::consts::TAU;

/// A distribution, named as in a scenario file.
///
/// ```
/// let headway: nasch::Distribution = "exponential(mean=4)".parse()?;
/// let mut stream = "mt19937".parse::<nasch::Generator>()?.stream(1)?;
/// assert!(headway.sample(&mut stream) >= 0.0);
/// assert_eq!(stream.draws(), 1);
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(pub(super) Law);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Law {
    Constant(f64),
    Uniform {
        min: f64,
        max: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    /// `mean` includes `min`.
    Exponential {
        mean: f64,
        min: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Beta {
        a: f64,
        b: f64,
    },
    Stable(Stable),
    Levy {
        scale: f64,
        location: f64,
    },
    Discrete {
        values: Vec<f64>,
        weights: Vec<f64>,
    },
}

impl Distribution {
    /// The next variate. It is always finite, and a constant draws nothing.
    pub fn sample(&self, stream: &mut Stream) -> f64 {
        let x = match self.0 {
            Law::Constant(value) => value,
            Law::Uniform { min, max } => min + (max - min) * stream.next_uniform(),
            Law::Normal { mean, sd } => {
                let radius = (2.0 * exponential(stream.next_uniform())).sqrt();
                mean + sd * radius * cos(TAU * stream.next_uniform())
            }
            Law::Exponential { mean, min } => min + (mean - min) * exponential(stream.next_uniform()),
            Law::Triangular { min, mode, max } => match stream.next_uniform() {
                u if u * (max - min) < mode - min => min + (u * (max - min) * (mode - min)).sqrt(),
                u => max - ((1.0 - u) * (max - min) * (max - mode)).sqrt(),
            },
            Law::Beta { a, b } => rejection::beta(a, b, stream),
            Law::Stable(stable) => stable.sample(stream),
            Law::Levy { scale, location } => Stable::levy(scale, location).sample(stream),
            Law::Discrete { ref values, ref weights } => values[pick(weights, stream)],
        };
        x.clamp(f64::MIN, f64::MAX)
    }

    /// The density at `x`, or `None` for a constant or a discrete choice.
    pub(crate) fn density(&self, x: f64) -> Option<f64> {
        let within = |min: f64, max: f64, density: f64| if (min..=max).contains(&x) { density } else { 0.0 };
        Some(match self.0 {
            Law::Constant(_) | Law::Discrete { .. } => return None,
            Law::Uniform { min, max } => within(min, max, 1.0 / (max - min)),
            Law::Normal { mean, sd } => exp(-num_traits::pow((x - mean) / sd, 2) / 2.0) / (sd * TAU.sqrt()),
            Law::Exponential { mean, min } => {
                within(min, f64::MAX, exp((min - x) / (mean - min)) / (mean - min))
            }
            Law::Triangular { min, mode, max } => {
                let height = if x < mode {
                    (x - min) / (mode - min)
                } else if x > mode {
                    (max - x) / (max - mode)
                } else {
                    1.0
                };
                within(min, max, 2.0 * height / (max - min))
            }
            Law::Beta { a, b } => within(0.0, 1.0, rejection::beta_density(a, b)(x)),
            Law::Stable(stable) => stable.density(x),
            Law::Levy { scale, location } => Stable::levy(scale, location).density(x),
        })
    }

    /// The rate of the Poisson process that these headways make, if they make one.
    pub(crate) fn poisson_rate(&self) -> Option<f64> {
        if let Law::Exponential { mean, min: 0.0 } = self.0 { Some(1.0 / mean) } else { None }
    }

    /// The values of a constant or a discrete choice, each with its probability.
    pub(crate) fn masses(&self) -> Vec<(f64, f64)> {
        match &self.0 {
            Law::Constant(value) => vec![(*value, 1.0)],
            Law::Discrete { values, weights } => values
                .iter()
                .zip(weights)
                .map(|(&value, weight)| (value, weight / weights.iter().sum::<f64>()))
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// A standard exponential variate, by inversion.
pub(super) fn exponential(u: f64) -> f64 {
    -log1p(-u)
}

/// An index chosen in proportion to `weights`, by inversion. A certain choice draws nothing.
pub(crate) fn pick(weights: &[f64], stream: &mut Stream) -> usize {
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    if weights[..last].iter().all(|&weight| weight == 0.0) {
        return last;
    }
    let target = stream.next_uniform() * weights.iter().sum::<f64>();
    let mut sum = 0.0;
    let passes = |weight: &f64| {
        sum += weight;
        target < sum
    };
    weights.iter().position(passes).unwrap_or(last)
}
