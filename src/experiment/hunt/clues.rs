//! The lags at which a generator's outputs are tied, found from the outputs alone.

use crate::{cold_sort::ColdSort, parallel, progress::Progress, rng::Stream, stats::fourier::Signal};
use fearless_simd::{Level, dispatch};
use std::time::{Duration, Instant};

/// A clue must stand this many standard deviations out, among millions of lags.
const LEAST_Z: f64 = 6.0;
const MOST_PAIRS: usize = 24;
const MOST_TRIPLES: usize = 6;
/// Words of 64 decisions in the first look at each triple.
const GLANCE: usize = 64;
/// The clock is read after so many of the triples' longer lags.
const LAGS_AT_ONCE: usize = 64;

/// When the search for clues must end.
#[derive(Clone, Copy)]
pub(super) struct Due<'a> {
    pub at: Instant,
    pub progress: &'a dyn Progress,
}

impl Due<'_> {
    fn time_left(self) -> Duration {
        if self.progress.is_stopped() {
            Duration::ZERO
        } else {
            self.at.saturating_duration_since(Instant::now())
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Clues {
    /// Lags at which two outputs are correlated, the strongest first.
    pub pairs: Vec<usize>,
    /// Pairs of lags at which three outputs are tied, the shortest first.
    pub triples: Vec<[usize; 2]>,
}

impl Clues {
    /// Studies up to `most` outputs, a power of two, and triples with lags up to `reach`. A slow source
    /// or a slow machine reaches as far as it can by `due`.
    pub fn find(stream: &mut Stream, most: usize, due: Due, reach: usize, level: Level) -> Self {
        let start = Instant::now();
        let mut u: Vec<f32> = Vec::with_capacity(most);
        while u.is_empty() || (u.len() < most && start.elapsed() < due.time_left()) {
            u.extend((0..u.len().max(64)).map(|_| stream.next_uniform() as f32));
        }
        let (pairs, triples) =
            rayon_core::join(|| pairs(affordable(&u, due)), || triples(&u, reach, due, level));
        Self { pairs, triples }
    }
}

/// The outputs whose pairs can be studied in time, to judge by the first few.
fn affordable<'a>(u: &'a [f32], due: Due) -> &'a [f32] {
    let few = u.len().min(1 << 14);
    let start = Instant::now();
    std::hint::black_box(pairs(&u[..few]));
    let seconds_an_output = start.elapsed().as_secs_f64() / few as f64;
    let count = (due.time_left().as_secs_f64() / seconds_an_output) as usize;
    &u[..1 << count.clamp(few, u.len()).ilog2()]
}

/// The circular autocorrelation at every lag at once, by the Fourier transform. The real part
/// carries the decisions at p = 1/2 and the imaginary part those at p = 1/4.
fn pairs(u: &[f32]) -> Vec<usize> {
    let centred = |u: f32, p: f32| (f32::from(u < p) - p) / (p * (1.0 - p)).sqrt();
    let decisions = |p: f32| u.iter().map(|&u| centred(u, p)).collect();
    let sums = Signal { real: decisions(0.5), imaginary: decisions(0.25) }.autocorrelation();
    // The two series have a correlation of 1/√3, so a sum of their products has the variance 2 + 2/3.
    let z = |lag: usize| f64::from(sums[lag].abs()) / (u.len() as f64 * 8.0 / 3.0).sqrt();
    let mut lags: Vec<usize> = (1..u.len() / 2).filter(|&lag| z(lag) > LEAST_Z).collect();
    lags.cold_sort_by(|&a, &b| z(b).total_cmp(&z(a)));
    // The shortest lags make the cheapest rings, so a few of them stay whatever their strength.
    let mut shortest = lags.clone();
    shortest.cold_sort_by(Ord::cmp);
    lags.truncate(MOST_PAIRS / 2);
    lags.extend(shortest.into_iter().take(MOST_PAIRS / 2));
    lags
}

/// Three independent draws are all below 1/4 once in 64 times. If one is the sum, difference or
/// xor of the others, that happens at least twice as often.
fn triples(u: &[f32], reach: usize, due: Due, level: Level) -> Vec<[usize; 2]> {
    let reach = reach.min(u.len() / 4);
    let length = (u.len() - reach).min(1 << 18) / 64;
    if length < GLANCE {
        return Vec::new();
    }
    let word = |first: usize| {
        u[first..first + 64].iter().rev().fold(0_u64, |word, &u| word << 1 | u64::from(u < 0.25))
    };
    let words: Vec<u64> = (0..reach + 64 * GLANCE).map(word).collect();
    let shifted: Vec<[u64; GLANCE]> =
        (0..reach).map(|lag| std::array::from_fn(|index| words[lag + 64 * index])).collect();
    let z = |count: u32, words: usize| (f64::from(count) - words as f64) / (1.3 * words as f64).sqrt();
    let glance = |long: usize| {
        let both: [u64; GLANCE] = std::array::from_fn(|index| shifted[0][index] & shifted[long][index]);
        // Given how often the outer two coincide, the third joins them one time in four.
        let outer = f64::from(both.iter().map(|word| word.count_ones()).sum::<u32>());
        let least = (outer / 4.0 + 5.0 * (outer * 3.0 / 16.0).sqrt()) as u64;
        let mut found = Vec::new();
        dispatch!(level, _ => for (short, middle) in shifted[..long].iter().enumerate().skip(1) {
            if both.iter().zip(middle).map(|(a, b)| u64::from((a & b).count_ones())).sum::<u64>() > least && found.len() < 4 {
                found.push([long - short, long]);
            }
        });
        found
    };
    let holds = |&[short, long]: &[usize; 2]| {
        let count = (0..length).map(|index| {
            (word(64 * index) & word(64 * index + long - short) & word(64 * index + long)).count_ones()
        });
        z(count.sum(), length) > 2.0 * LEAST_Z
    };
    let mut suspects: Vec<[usize; 2]> = Vec::new();
    for first in (2..reach).step_by(LAGS_AT_ONCE).take_while(|_| !due.time_left().is_zero()) {
        let found = parallel::map(LAGS_AT_ONCE.min(reach - first), |offset| glance(first + offset));
        suspects.extend(found.concat());
    }
    // The shortest are the likeliest, and are checked however late it is.
    let in_time = |&(index, _): &(usize, [usize; 2])| index < MOST_TRIPLES || !due.time_left().is_zero();
    let checked = suspects.into_iter().take(2000).enumerate().take_while(in_time);
    checked.map(|(_, lags)| lags).filter(holds).take(MOST_TRIPLES).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Generator;

    fn clues(name: &str) -> Clues {
        Clues::find(
            &mut name.parse::<Generator>().unwrap().stream(12345).unwrap(),
            1 << 18,
            Due { at: Instant::now() + Duration::from_secs(3600), progress: &() },
            700,
            Level::new(),
        )
    }

    #[test]
    fn the_lags_of_a_recurrence_are_found_from_its_outputs() {
        assert_eq!(clues("r250").triples[0], [147, 250]);
        assert_eq!(clues("lagged(607, 273, op=subtract)").triples[0], [273, 607]);
        assert_eq!(clues("lcg(m=2^31-1, a=3)").pairs[0], 1);
    }

    #[test]
    fn a_sound_generator_gives_no_clue() {
        let clues = clues("chacha20");
        assert!(clues.pairs.is_empty() && clues.triples.is_empty(), "{clues:?}");
    }
}
