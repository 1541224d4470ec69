//! What screening has shown of a ring.

use super::candidate::Candidate;
use crate::cold_sort::ColdSort;

/// One ring, screened. Differences are in per cent of the reference's flow.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub ring: Candidate,
    pub steps: u64,
    pub difference: f64,
    pub error: f64,
}

impl Trial {
    pub fn z(&self) -> f64 {
        self.difference.abs() / self.error
    }

    /// Clear differences come first, by their size; the others by how far they stand out.
    pub fn promise(&self) -> f64 {
        if self.z() > 8.0 { 8.0 + self.difference.abs() - 2.0 * self.error } else { self.z() }
    }

    /// Both trials of a ring as one, each weighted by its precision.
    fn pooled(self, other: Self) -> Self {
        let [own, others] = [self, other].map(|trial| 1.0 / (trial.error * trial.error));
        Self {
            ring: self.ring,
            steps: self.steps.max(other.steps),
            difference: (own * self.difference + others * other.difference) / (own + others),
            error: (own + others).sqrt().recip(),
        }
    }
}

pub(super) fn ranked(mut trials: Vec<Trial>) -> Vec<Trial> {
    trials.cold_sort_by(|a, b| b.promise().total_cmp(&a.promise()));
    trials
}

/// All that is known of each ring that is still in the race.
#[derive(Default)]
pub(super) struct Standings(Vec<Trial>);

impl Standings {
    pub fn add(&mut self, trials: &[Trial]) {
        for &trial in trials {
            match self.0.iter_mut().find(|known| known.ring == trial.ring) {
                Some(known) => *known = known.pooled(trial),
                None => self.0.push(trial),
            }
        }
    }

    pub fn remove(&mut self, ring: Candidate) {
        self.0.retain(|trial| trial.ring != ring);
    }

    /// The most promising first.
    pub fn leaders(&self) -> Vec<Trial> {
        ranked(self.0.clone())
    }
}
