//! What `compare` concludes.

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
        ["equivalent", "equivalent", "equivalent", "biased"]
    );
    let from_the_start = desk
        .ok("nasch compare scenarios/resonance.toml --generator numerical-recipes --set road.cells=131072 \
         --set run.warmup=0 --out start --no-report --json");
    // Another program measured −20.1% over the first 200 steps, and the interval is about 0.2 wide on each side.
    assert!((from_the_start.json()["verdicts"][0]["difference_pct"].as_f64().unwrap() + 20.1).abs() < 0.4);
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
    desk.ok("nasch compare s.toml --no-report --set run.applies_to=lanes").says(&[
        "draws nothing",
        "inconclusive",
        "it was not tried",
    ]);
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

const SIGNAL: &str = "road = { kind = 'open', cells = 200, signals = [{ at = 100, green = 30, red = 30 }] }\n\
    arrivals.headway = 'exponential(mean=8)'\ncompare.tolerance = 0.05\n\
    run = { warmup = 200, steps = 200000, generators = ['lcg(m=2^31-1, a=7)'], applies_to = ['arrivals'] }";

/// Short headways follow each other with this multiplier, so the flow is right and the queue is not.
#[test]
fn a_wait_that_is_too_long_is_never_cleared_however_few_the_runs() {
    let desk = Desk::with(SIGNAL);
    let verdict = |flags: &str| {
        desk.ok(&format!("nasch compare s.toml --no-report --json {flags}")).json()["verdicts"][0].take()
    };
    let early = verdict("--set run.replications=5");
    assert_eq!(
        (early["verdict"].as_str(), early["metric"].as_str()),
        (Some("inconclusive"), Some("mean_wait"))
    );
    let needed = format!("--set run.replications={}", early["replications_needed"]);
    for flags in [&needed, "--set run.replications=2 --until-settled --out settled"] {
        let verdict = verdict(flags);
        assert_eq!(
            (verdict["verdict"].as_str(), verdict["metric"].as_str()),
            (Some("biased"), Some("mean_wait"))
        );
    }
}

/// The signed ranks of 16 pairs cannot go below 1 in 32,768.
#[test]
fn sixteen_pairs_prove_a_bias_at_any_usual_level() {
    let scenario: Scenario = format!("{SIGNAL}\ncompare.alpha = 1e-6").parse().unwrap();
    assert_eq!(nasch::compare(&scenario).unwrap().findings()[0].verdict, Verdict::Biased);
}

#[test]
fn a_sound_generator_is_cleared_only_once_it_could_have_been_accused() {
    let desk =
        Desk::with("road.cells = 1000\ntraffic = { density = 0.3, p_start = 0.3 }\nrun.metrics = ['flow']");
    // With one test at 80% of 1%, the ranks need 5 runs a side: 2/252 is below 0.008.
    desk.ok("nasch compare s.toml --set run.replications=4 --set compare.tolerance=0.05 --no-report")
        .says(&["inconclusive", "no difference could have been proven; about 5 replications"]);
    desk.ok("nasch compare s.toml --set run.replications=5 --set compare.tolerance=0.05 --no-report --fail-on inconclusive");
}

/// One fleet in twenty has a vehicle that cuts the flow to a fifth or less. A generator with 256
/// values never draws it, so its flow is about 4% too high.
#[test]
fn a_generator_that_never_draws_a_rare_vehicle_is_not_cleared() {
    for (p, reason) in [(0.0, "same flow"), (0.25, "rare fleet")] {
        let scenario: Scenario = format!(
            "road.cells = 400\ntraffic = {{ vehicles = 20, p = {p}, vmax = 'discrete([5, 1], [399, 1])', start = 'even' }}\n\
             run = {{ warmup = 300, steps = 300, metrics = ['flow'], generators = ['lagged(607, 273, m=256)'] }}"
        )
        .parse()
        .unwrap();
        let finding = |key: &str, value: u32| {
            nasch::compare(&scenario.set(key, &value.to_string()).unwrap()).unwrap().findings()[0].clone()
        };
        let findings: Vec<nasch::Finding> = (1..=20).map(|seed| finding("run.seed", seed)).collect();
        assert!(findings.iter().all(|finding| finding.verdict != Verdict::Equivalent));
        // The reference misses the vehicle too in 45% of the experiments.
        assert!(findings.iter().any(|finding| finding.explanation.contains(reason)));
        assert_eq!(finding("run.replications", 1500).verdict, Verdict::Biased);
    }
}

#[test]
fn only_a_certain_result_has_an_interval_of_no_width() {
    let desk = Desk::with(SMALL);
    let flow = |flags: &str| {
        desk.ok(&format!("nasch compare s.toml --no-report --set run.replications=16 {flags}"));
        let row = &desk.csv("output/s/comparison.csv")[1];
        (row["difference_pct"] == "0", row["ci_high_pct"] == "0", row["verdict"] == "equivalent")
    };
    for certain in ["traffic.p=0", "traffic.p=1", "traffic.density=0", "traffic.density=1"] {
        assert_eq!(flow(&format!("--set {certain}")), (true, true, true), "{certain}");
    }
    assert_eq!(flow("--set traffic.density=0.02 --set traffic.p_cruise=0"), (true, false, false));
}

#[test]
fn a_mixed_fleet_that_is_always_much_the_same_is_cleared_at_the_default() {
    let desk = Desk::with("road.cells = 1000\ntraffic = { vehicles = 200, vmax = 'uniform(4, 6)' }");
    desk.ok("nasch compare s.toml --no-report --fail-on inconclusive,biased");
}

/// A generator with four values is exact at p = 0.5, and stops a vehicle with p = 0.76 for good.
#[test]
fn a_bias_in_a_rare_fleet_that_both_sides_share_is_not_cleared() {
    let scenario: Scenario = "road.cells = 200\n\
        traffic = { vehicles = 5, p = 0.5, types = [{ name = 'a', share = 199 }, { name = 'b', p = 0.76 }] }\n\
        run = { steps = 2000, metrics = ['flow'], applies_to = ['braking'], generators = ['lagged(607, 273, m=4)'] }"
        .parse()
        .unwrap();
    for seed in 1..=10 {
        let results = nasch::compare(&scenario.set("run.seed", &seed.to_string()).unwrap()).unwrap();
        assert_ne!(results.findings()[0].verdict, Verdict::Equivalent);
    }
}

#[test]
fn the_replications_that_are_advised_for_a_gross_bias_prove_it() {
    let desk = Desk::with(
        "road.cells = 100\ntraffic.density = 0.2\nrun = { warmup = 50, steps = 50, replications = 3 }\n\
         sweep.'traffic.p' = [0.1, 0.2, 0.3, 0.4, 0.5]",
    );
    let compare = "nasch compare s.toml --generator 'remainder(pcg32, 2)' --no-report";
    let said = desk.ok(compare).says(&["inconclusive", "too low"]).out;
    let advised: u32 = said.split("about ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(advised <= 16, "{said}");
    desk.ok(&format!("{compare} --set run.replications={advised}")).says(&[" biased "]);
}
