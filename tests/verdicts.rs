//! What `compare` concludes.

#[path = "support/calibration.rs"]
mod calibration;
mod support;

use nasch::{
    Generator, Scenario, Verdict,
    rand_core::{Infallible, Rng, SeedableRng, TryRng},
};
use support::*;

#[test]
fn the_main_job_finds_the_resonance_and_nothing_else() {
    let desk = Desk::new();
    desk.sh("nasch compare scenarios/resonance.toml --fail-on biased")
        .exits(3)
        .says(&["too low at road.cells = 131072"]);
    let flows: Vec<Row> = desk
        .csv("output/resonance/comparison.csv")
        .into_iter()
        .filter(|row| row["metric"] == "flow")
        .collect();
    assert_eq!(
        flows.iter().map(|row| row["verdict"].as_str()).collect::<Vec<_>>(),
        ["equivalent", "biased", "equivalent", "equivalent"]
    );
    // Another program measured −20.1%, and the interval is about 0.1 wide on each side.
    assert!((flows[1]["difference_pct"].parse::<f64>().unwrap() + 20.1).abs() < 0.3);
    let header =
        |name: &str| desk.read(&format!("output/resonance/{name}.csv")).lines().next().unwrap().to_owned();
    assert_eq!(
        header("runs"),
        "generator,road.cells,replication,density,flow,mean_speed,speed_sd,stopped_fraction,flow_sd,jams,draws"
    );
    assert_eq!(header("summary"), "generator,road.cells,metric,n,mean,sd,ci_low,ci_high,exact");
    assert!(header("comparison").starts_with("generator,road.cells,metric,mean,reference_mean,difference_pct,ci_low_pct,ci_high_pct,p_value,p_adjusted,verdict"));
    assert!(header("verdicts").starts_with("generator,verdict,road.cells,metric,difference_pct,p_adjusted"));
}

#[test]
fn the_everyday_ring_clears_even_randu_while_the_battery_does_not() {
    let verdict = &Desk::new()
        .ok("nasch compare scenarios/everyday.toml --generator randu --battery --json --fail-on inconclusive")
        .json()["verdicts"][0];
    assert_eq!(
        (verdict["verdict"].as_str(), verdict["battery"].as_str()),
        (Some("equivalent"), Some("fail"))
    );
}

#[test]
fn sound_generators_are_seldom_accused_and_intervals_cover() {
    const SEEDS: u64 = 100;
    let (mut accusations, mut experiments) = (0, 0.0);
    for (index, (name, text)) in calibration::CASES.into_iter().enumerate() {
        for replications in [2, 4].into_iter().chain((index == 0).then_some(16)) {
            let tally = calibration::tally(text, replications, SEEDS);
            // At alpha 0.01, seven in a hundred have a chance below 1 in 10,000.
            assert!(tally.accusations < 7, "{name} with {replications}");
            (accusations, experiments) = (accusations + tally.accusations, experiments + SEEDS as f64);
            for (covering, all) in [tally.exact, tally.zero].into_iter().filter(|_| index < 2) {
                assert!(
                    covering as f64 / all as f64 > 0.95 - 4.0 * (0.05 * 0.95 / SEEDS as f64).sqrt(),
                    "{name} with {replications}"
                );
            }
        }
    }
    assert!((accusations as f64) < 0.01 * experiments + 3.0 * (0.01 * experiments).sqrt());
}

#[test]
fn nothing_varying_is_equivalent_and_one_replication_is_not() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch compare s.toml --set traffic.p=0 --set traffic.start=even --fail-on inconclusive")
        .says(&["equivalent"]);
    desk.sh("nasch compare s.toml --set run.replications=1 --fail-on inconclusive")
        .exits(3)
        .says(&["one replication cannot"]);
    desk.ok("nasch compare s.toml --fail-on biased").says(&["inconclusive", "replications would settle it"]);
}

/// Sound numbers, but always the same ones.
struct OneStream(rand_pcg::Pcg64);

impl SeedableRng for OneStream {
    type Seed = [u8; 1];

    fn from_seed(_: [u8; 1]) -> Self {
        Self(rand_pcg::Pcg64::seed_from_u64(0))
    }
}

impl TryRng for OneStream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

#[test]
fn a_generator_that_ignores_its_seed_is_biased_by_its_spread() {
    let scenario: Scenario = "road.cells = 200\ntraffic = { density = 0.2, start = 'even' }\nrun = { steps = 500, replications = 32 }".parse().unwrap();
    let results =
        nasch::compare(&scenario.with_generators([Generator::from_rng32::<OneStream>("deaf")]).unwrap())
            .unwrap();
    let desk = Desk::new();
    results.write_csv(desk.path("out")).unwrap();
    assert_eq!(results.findings()[0].verdict, Verdict::Biased);
    assert!(
        desk.csv("out/comparison.csv")
            .iter()
            .any(|row| row["evidence"] == "spread" && row["verdict"] == "biased" && row["sd_ratio"] == "0")
    );
}

#[test]
fn a_generator_is_exhausted_just_past_its_period() {
    let desk = Desk::with(
        "road.cells = 10\ntraffic = { vehicles = 1, start = 'even' }\nrun = { warmup = 0, replications = 2 }",
    );
    for (generator, period, named) in [
        ("lcg(m=1024, a=5, c=1)", 1024, "1,025 numbers from one stream, but its period is 1,024"),
        ("mrg(m=31, a=[1, 7])", 960, "its period is 960"),
    ] {
        let compare = |steps: u32| {
            desk.ok(&format!(
                "nasch compare s.toml --no-report --generator '{generator}' --set run.steps={steps}"
            ))
        };
        assert!(!compare(period).out.contains("exhausted"), "{generator}");
        compare(period + 1).says(&["exhausted", named]);
    }
}

#[test]
fn a_stuck_generator_ends_in_a_verdict_and_never_in_a_hang() {
    let desk = Desk::new();
    let generators = "--generator 'lcg(m=16, a=0, c=0)' --generator 'middle-square(2)' --generator 'shuffle(middle-square)' --generator 'lcg(m=16, a=1, c=0)'";
    desk.ok(&format!("nasch compare scenarios/arrivals.toml --set run.steps=3000 --set 'traffic.length=normal(0, 5)' --set traffic.vehicles=5 {generators}"));
    assert!(desk.csv("output/arrivals/verdicts.csv").iter().all(|row| row["verdict"] == "exhausted"));
    desk.ok("nasch compare scenarios/everyday.toml --set compare.reference=middle-square")
        .says(&["inconclusive", "the reference itself is exhausted"]);
}

#[test]
fn applies_to_pairs_the_runs_and_locates_the_cause() {
    let desk = Desk::with(
        "road.cells = 8192\ntraffic = { density = 0.5, vmax = 1, p = 'uniform(0.4, 0.6)', start = 'even' }\nrun = { warmup = 0, steps = 100, generators = ['lcg(2^24, 16598013, 12820163)'] }",
    );
    let advice = desk.ok("nasch compare s.toml --no-report").says(&["biased", "run.applies_to"]).out;
    advice.lines().filter(|line| line.starts_with("  nasch")).for_each(|line| drop(desk.ok(line)));
    let verdict =
        |purpose: &str| desk.csv(&format!("output/s/only-{purpose}/verdicts.csv"))[0]["verdict"].clone();
    assert!(verdict("braking") == "biased" && verdict("attributes") != "biased");
    desk.ok("nasch compare s.toml --no-report --set run.applies_to=lanes").says(&["draws nothing"]);
    assert!(desk.csv("output/s/comparison.csv").iter().all(|row| row["mean"] == row["reference_mean"]));
}

#[test]
fn until_settled_adds_replications_and_keeps_to_its_budget() {
    let desk = Desk::with(SMALL);
    let settled = desk.ok("nasch compare s.toml --until-settled --json --no-report").json();
    assert!(
        settled["verdicts"][0]["verdict"] == "equivalent" && settled["replications"].as_u64().unwrap() > 4
    );
    desk.ok("nasch compare s.toml --until-settled --budget 300ms --set compare.tolerance=1e-7 --no-report")
        .says(&["the budget ended", "inconclusive"]);
}

#[test]
fn drift_and_overlap_get_warnings_and_a_settled_ring_none() {
    let ring = "road.cells = 2000\ntraffic = { density = 0.1, start = 'jam' }\n";
    for replications in [1, 16] {
        let warnings =
            run(&format!("{ring}run = {{ warmup = 10, steps = 1000, replications = {replications} }}"))
                .warnings();
        let suggested = warnings[0].split("run.warmup=").nth(1).unwrap();
        assert!(
            run(&format!(
                "{ring}run = {{ warmup = {suggested}, steps = 1000, replications = {replications} }}"
            ))
            .warnings()
            .is_empty()
        );
    }
    assert!(
        run(&format!("{ring}run.generators = ['lcg(2^26, 69069, 1)']"))
            .warnings()
            .iter()
            .any(|warning| warning.contains("overlap"))
    );
}

#[test]
fn a_hunt_finds_a_scenario_that_is_biased_under_other_seeds() {
    let desk = Desk::new();
    let hunt = desk.ok("nasch hunt 'lcg(m=2^32, a=69069, c=1)' --budget 8s --out find --json").json();
    assert!(hunt["found"] == true && desk.path("find/bias-by-vehicles.svg").exists(), "{hunt}");
    for seed in [1, 2] {
        desk.sh(&format!(
            "nasch compare {} --set run.seed={seed} --no-report --fail-on biased",
            hunt["scenario"]
        ))
        .exits(3)
        .says(&["biased"]);
    }
}

#[test]
fn a_hunt_accuses_neither_a_sound_generator_nor_a_short_one() {
    let desk = Desk::new();
    desk.ok("nasch hunt philox4x32 --budget 2s").says(&["No bias was found", "would have shown"]);
    desk.ok("nasch hunt 'lcg(100, 13, 57)' --budget 1s --json")
        .says(&["\"found\": false", "period is only 20"]);
    assert!(!desk.path("output").exists());
}
