//! The empirical distribution function, in memory that does not grow with the sample.

use super::sample::{Setup, cell};

const MOST_SORTED: u64 = 1 << 17;
/// At this fineness the statistics are off by less than a thousandth of their own scatter.
const CELLS: usize = 1 << 19;

pub(super) enum Empirical {
    Values(Vec<f64>),
    Counts(Vec<u64>),
}

impl Empirical {
    pub fn new(setup: Setup) -> Self {
        if setup.n <= MOST_SORTED { Self::Values(Vec::new()) } else { Self::Counts(vec![0; CELLS]) }
    }

    pub fn feed(&mut self, block: &super::sample::Block) {
        match self {
            Self::Values(values) => {
                values.extend(&block.u);
                values.sort_by(f64::total_cmp);
            }
            Self::Counts(counts) => block.smooth.iter().for_each(|&u| counts[cell(u, CELLS)] += 1),
        }
    }

    pub fn n(&self) -> u64 {
        match self {
            Self::Values(values) => values.len() as u64,
            Self::Counts(counts) => counts.iter().sum(),
        }
    }

    /// At each inner edge u of the cells, u and how far the share of numbers below it exceeds it.
    pub fn excesses(counts: &[u64]) -> impl Iterator<Item = (f64, f64)> {
        let n = counts.iter().sum::<u64>() as f64;
        (1..CELLS).zip(counts).scan(0, move |below: &mut u64, (edge, count)| {
            *below += count;
            let u = edge as f64 / CELLS as f64;
            Some((u, *below as f64 / n - u))
        })
    }
}
