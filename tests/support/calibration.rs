//! Experiments in which every generator is sound, so that any `biased` is a false accusation.

use nasch::{Scenario, Verdict};
use rayon::prelude::*;
use std::path::Path;

pub const CASES: [(&str, &str); 9] = [
    (
        "one ring, all metrics",
        "road.cells = 100\ntraffic = { vehicles = 50, vmax = 1, p = 0.5 }\nrun = { warmup = 1000, steps = 2000 }",
    ),
    (
        "a wide sweep, all metrics",
        "road.cells = 60\ntraffic.vmax = 1\nrun = { warmup = 400, steps = 400, generators = ['philox4x32', 'mt19937'] }\n\
         [sweep]\n'traffic.density' = { from = 0.1, to = 0.9, step = 0.1 }\n'traffic.p' = [0.25, 0.5]",
    ),
    (
        "no warm-up",
        "road.cells = 100\ntraffic.start = 'jam'\nrun = { warmup = 0, steps = 20 }\nsweep.'traffic.density' = [0.05, 0.2, 0.6]",
    ),
    (
        "metrics nearly always zero",
        "road.cells = 300\nrun = { warmup = 300, steps = 300 }\nsweep.'traffic.density' = [0.04, 0.07, 0.09, 0.11]",
    ),
    (
        "slow to start, two peaks",
        "road.cells = 200\ntraffic = { p = 0.015625, p_start = 0.75, start = 'even', start_speed = 5 }\nrun = { warmup = 2000, steps = 200 }\n\
         sweep.'traffic.vehicles' = [33, 34, 35]",
    ),
    (
        "a queue near capacity",
        "road = { kind = 'open', cells = 40 }\ntraffic.vmax = 1\nrun = { warmup = 200, steps = 1000 }\nsweep.'arrivals.headway' = ['exponential(mean=3.9)', 'exponential(mean=4.2)']",
    ),
    (
        "the slowest vehicle decides",
        "road.cells = 200\ntraffic = { vehicles = 3, vmax = 'uniform(3, 6)' }\nrun = { warmup = 300, steps = 500 }",
    ),
    (
        "little noise, near jamming",
        "road.cells = 200\ntraffic = { p = 0.1, start = 'even', start_speed = 5 }\nrun = { warmup = 300, steps = 100 }\nsweep.'traffic.vehicles' = [24, 27, 30]",
    ),
    (
        "paired, by applies_to",
        "road.cells = 100\narrivals.headway = 'exponential(mean=6)'\nrun = { warmup = 100, steps = 500 }\nsweep.'run.applies_to' = [['arrivals'], ['braking']]",
    ),
];

#[derive(Default)]
pub struct Tally {
    /// Experiments with any `biased` verdict.
    pub accusations: usize,
    /// Intervals for the flow that cover the exact value, and how many have one.
    pub exact: (usize, usize),
    /// Intervals for the difference in flow that cover 0, and how many there are.
    pub zero: (usize, usize),
}

/// Of the flow's rows in a CSV file, how many have an interval that covers the truth, and how many
/// have both.
fn coverage(file: &Path, ends: [&str; 2], truth: Option<&str>) -> (usize, usize) {
    let rows = csv::Reader::from_path(file)
        .unwrap()
        .into_deserialize::<std::collections::BTreeMap<String, String>>()
        .map(Result::unwrap);
    let covers = rows.filter(|row| row["metric"] == "flow").filter_map(|row| {
        let number = |column: &str| row[column].parse::<f64>().ok();
        Some((number(ends[0])?..=number(ends[1])?).contains(&truth.map_or(Some(0.0), number)?))
    });
    covers.fold((0, 0), |(covering, all), covers| (covering + usize::from(covers), all + 1))
}

pub fn tally(text: &str, replications: u32, seeds: u64) -> Tally {
    let scenario =
        text.parse::<Scenario>().unwrap().set("run.replications", &replications.to_string()).unwrap();
    let one = |seed: u64| {
        let (results, folder) = (
            nasch::compare(&scenario.set("run.seed", &seed.to_string()).unwrap()).unwrap(),
            tempfile::tempdir().unwrap(),
        );
        results.write_csv(&folder).unwrap();
        Tally {
            accusations: results.findings().iter().any(|finding| finding.verdict == Verdict::Biased).into(),
            exact: coverage(&folder.path().join("summary.csv"), ["ci_low", "ci_high"], Some("exact")),
            zero: coverage(&folder.path().join("comparison.csv"), ["ci_low_pct", "ci_high_pct"], None),
        }
    };
    let add = |a: (usize, usize), b: (usize, usize)| (a.0 + b.0, a.1 + b.1);
    (0..seeds).into_par_iter().map(one).reduce(Tally::default, |a, b| Tally {
        accusations: a.accusations + b.accusations,
        exact: add(a.exact, b.exact),
        zero: add(a.zero, b.zero),
    })
}
