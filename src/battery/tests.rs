//! The tests against worked examples, against known failures, and against sound generators.

use super::*;
use crate::rng::{Generator, Stream};
use std::io::Write;

/// Two worked examples of Banks, Carson, Nelson and Nicol, Discrete-Event System Simulation.
const HUNDRED: &str = "0.34 0.90 0.25 0.89 0.87 0.44 0.12 0.21 0.46 0.67 0.83 0.76 0.79 0.64 0.70 0.81 0.94 0.74 0.22 0.74 \
    0.96 0.99 0.77 0.67 0.56 0.41 0.52 0.73 0.99 0.02 0.47 0.30 0.17 0.82 0.56 0.05 0.45 0.31 0.78 0.05 \
    0.79 0.71 0.23 0.19 0.82 0.93 0.65 0.37 0.39 0.42 0.99 0.17 0.99 0.46 0.05 0.66 0.10 0.42 0.18 0.49 \
    0.37 0.51 0.54 0.01 0.81 0.28 0.69 0.34 0.75 0.49 0.72 0.43 0.56 0.97 0.30 0.94 0.96 0.58 0.73 0.05 \
    0.06 0.39 0.84 0.24 0.40 0.64 0.40 0.19 0.79 0.62 0.18 0.26 0.97 0.88 0.64 0.47 0.60 0.11 0.29 0.78";
const THIRTY: &str = "0.12 0.01 0.23 0.28 0.89 0.31 0.64 0.28 0.83 0.93 0.99 0.15 0.33 0.35 0.91 0.41 0.60 0.27 0.75 0.88 \
    0.68 0.49 0.05 0.43 0.95 0.58 0.19 0.36 0.69 0.87";

fn stream(name: &str, seed: u64) -> Stream {
    name.parse::<Generator>().unwrap().stream(seed).unwrap()
}

fn of_table(numbers: &str, options: Options) -> Battery {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(numbers.as_bytes()).unwrap();
    run(&mut stream(&format!("file('{}')", file.path().display()), 1), &options, &()).unwrap()
}

#[test]
fn reference() {
    let ten = "0.275 0.547 0.171 0.133 0.865 0.112 0.806 0.155 0.572 0.222";
    for (name, numbers, statistic, p_value) in [
        ("chi-square", HUNDRED, "7.0", "0.6371"),
        ("kolmogorov-smirnov", HUNDRED, "0.08", "0.5182"),
        ("kolmogorov-smirnov", ten, "0.325", "0.1933"),
        ("runs-up-down", THIRTY, "-1.638", "0.101"),
        ("runs-above-below", THIRTY, "0.0249", "0.980"),
        ("autocorrelation", THIRTY, "-1.5195", "0.129"),
    ] {
        let test =
            &of_table(numbers, Options { only: vec![name.into()], start: 3, lag: 5, ..Options::default() })
                .tests[0];
        for (ours, theirs) in [(test.statistic, statistic), (test.p_value, p_value)] {
            assert_eq!(format!("{ours:.*}", theirs.split_once('.').unwrap().1.len()), theirs, "{name}");
        }
    }
}

#[test]
fn generators_with_known_faults_fail_and_modern_ones_pass() {
    let failing = "randu numerical-recipes ansi-c borland drand48 minstd minstd2 simscript glibc-random java wichmann-hill r250 middle-square algorithm-k fibonacci mwc";
    for (names, passes) in
        [(failing, false), ("mt19937 mrg32k3a pcg64 xoshiro256pp philox4x32 chacha8 splitmix64", true)]
    {
        for name in names.split(' ') {
            // A quarter of the default size is enough.
            assert_eq!(battery(&mut stream(name, 1), 1 << 20).unwrap().passed, passes, "{name}");
        }
    }
}

/// SmallCrush fails `mwc` in its gap test of low bits, and `ran1` in its birthday spacings.
#[test]
fn lattices_show_in_the_low_bits_and_through_a_shuffle() {
    for (name, test, count) in [("mwc", "birthday-low-bits", 1 << 16), ("ran1", "birthday-fine", 1 << 22)] {
        let options = Options { count: Some(count), only: vec![test.into()], ..Options::default() };
        assert!(run(&mut stream(name, 1), &options, &()).unwrap().tests[0].p_value < 1e-9, "{name}");
        assert!(run(&mut stream("pcg32", 1), &options, &()).unwrap().passed, "{test}");
    }
}

#[test]
#[ignore = "is slow"]
fn p_values_of_a_sound_generator_are_not_too_small_at_any_resolution() {
    const SEEDS: u64 = 100;
    for (digits, count) in [(0, 12_000), (1, 5000), (2, 100), (2, 3000), (4, 12_000)] {
        let of_seed = |seed: u64| {
            let mut sound = stream("pcg64", seed);
            let unit = 10_f64.powi(digits);
            match digits {
                0 => battery(&mut sound, count).unwrap(),
                _ => of_table(
                    &(0..count)
                        .map(|_| format!("{} ", (sound.next_uniform() * unit).floor() / unit))
                        .collect::<String>(),
                    Options::default(),
                ),
            }
        };
        let batteries: Vec<Battery> = (0..SEEDS).map(of_seed).collect();
        // At alpha 0.001, four failures in 100 have a chance of 4 in a million.
        assert!(batteries.iter().filter(|battery| !battery.passed).count() < 4, "{digits} digits");
        for (check, level) in CHECKS.iter().flat_map(|check| [(check, 0.1), (check, 0.5)]) {
            let small = batteries
                .iter()
                .flat_map(|battery| &battery.tests)
                .filter(|test| test.name == check.name && test.p_value < level)
                .count();
            let bound = level * SEEDS as f64 + 4.5 * (level * (1.0 - level) * SEEDS as f64).sqrt();
            assert!((small as f64) < bound, "{} with {digits} digits: {small} below {level}", check.name);
        }
    }
}

#[test]
fn a_fit_that_is_too_good_fails() {
    let result = run(
        &mut stream("lcg(m=2^16, a=25173, c=13849)", 1),
        &Options { count: Some(1 << 16), only: vec!["chi-square".into()], ..Options::default() },
        &(),
    );
    assert!(result.as_ref().unwrap().tests[0].is_too_good && !result.unwrap().passed);
}

#[test]
fn the_low_bits_of_an_lcg_stand_out() {
    let result = battery(&mut stream("numerical-recipes", 1), 10_000).unwrap();
    let working = &result.tests.iter().find(|test| test.name == "bit-period").unwrap().working;
    assert_eq!(working[..3], ["bit  0 has period 2", "bit  1 has period 4", "bit  2 has period 8"]);
}

#[test]
fn a_constant_stream_fails_with_finite_figures() {
    for result in [
        battery(&mut stream("randu", 0), 200_000).unwrap(),
        battery(&mut stream("lcg(2, 1, 0)", 1), 50).unwrap(),
        of_table(&"0.37 ".repeat(40), Options::default()),
    ] {
        assert!(
            !result.passed
                && result
                    .tests
                    .iter()
                    .all(|test| test.statistic.is_finite() && (0.0..=1.0).contains(&test.p_value)),
            "{result:?}"
        );
    }
}
