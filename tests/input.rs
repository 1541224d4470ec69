//! Scenario files as people save them, and what is said of wrong ones.

mod support;

use proptest::{prelude::*, test_runner::RngSeed};
use support::*;

#[test]
fn a_scenario_means_the_same_however_it_was_saved() {
    let text = format!("description = \"Straße\"\n{SMALL}");
    let desk = Desk::with(&text);
    desk.ok("nasch run s.toml --out plain --no-report");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cp1252: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let spelled = ["1e2", "1_00", "100.0", "\"100\""]
        .map(|cells| text.replace("cells = 100", &format!("cells = {cells}")));
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace("[road]", "[Road]").replace("warmup", "Warm_Up"),
    ];
    for (index, bytes) in
        texts.into_iter().chain(spelled).map(String::into_bytes).chain([utf16, cp1252]).enumerate()
    {
        desk.write("v.toml", bytes);
        desk.ok(&format!("nasch run v.toml --out {index} --no-report"));
        assert_eq!(desk.read(&format!("{index}/scenario.toml")), desk.read("plain/scenario.toml"));
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_fix_and_nothing_is_written() {
    // Each case is line 2, before a ring of 100 cells.
    for (line, said) in [
        ("traffic.densty = 0.2", "did you mean `density`?"),
        ("run.vmax = 5", "`traffic.vmax`"),
        ("traffic = { vehicles = 5, p = 1.5 }", "from 0 to 1"),
        ("traffic = { vehicles = 5, p = nan }", "from 0 to 1"),
        ("traffic = { vehicles = 12, length = 10 }", "at most 10 fit"),
        ("traffic = { vehicles = 10, length = 'normal(10, 2)' }", "at most 7 fit"),
        ("traffic = { positions = [3, 4], length = 2 }", "3 and 4 overlap"),
        ("traffic = { positions = [99, 0], length = 2 }", "99 and 0 overlap"),
        ("traffic = { positions = [100] }", "off the road"),
        ("traffic = { positions = [1, 5], speeds = [1] }", "one speed for each"),
        ("traffic = { vehicles = 5, density = 0.1 }", "keep one"),
        ("traffic = { vehicles = 5, start_speed = 6 }", "at most 5"),
        ("traffic.density = 20", "for 20% write 0.2"),
        ("traffic.vehicles = 10.000", "write 10000"),
        ("traffic.p = 0,25", "traffic.p = 0.25"),
        ("traffic.p = .25", "traffic.p = 0.25"),
        ("traffic.p = 25%", "traffic.p = 0.25"),
        ("traffic.start = even", "\"even\""),
        ("traffic.start = “even”", "curly quotes"),
        ("run.steps = 10,000", "run.steps = 10000"),
        ("run.steps = 0", "from 1"),
        (r#"run.generators = ["file('C:\data\x.txt')"]"#, "backslash"),
        (r#"run.generators = ["file('C:\new\table.txt')"]"#, "backslash"),
        ("run.generators = ['mt19973']", "did you mean `mt19937`?"),
        ("run.generators = ['randu', 'RANDU']", "listed twice"),
        ("arrivals.headway = 'exponential(4)'", "exponential(mean=4) or exponential(rate=4)"),
        ("arrivals.headway = 0", "without end"),
        ("traffic = { vehicles = 5, vmax = 'normal(-50, 1)' }", "mostly stays there"),
        ("traffic.vehicles = 5\nroad.exit_probability = 0.5", "a ring has no exit"),
        ("road.kind = 'open'\narrivals.trip = 50", "is for a ring"),
        ("road.zones = [{ from = 90, to = 120, vmax = 2 }]", "off the road"),
        ("road.zones = [{ from = 9, to = 12, closed_lanes = [1] }]", "no lane 1"),
        ("road.signals = [{ at = 100, green = 5, red = 5 }]", "off the road"),
        ("detectors = [{ at = 100 }]", "off the road"),
        ("traffic.types = [{ name = 'a', share = -1 }]", "from 0"),
        ("traffic.types = [{ name = 'a', share = 0 }]", "share of 0"),
        ("traffic.vehicles = 5\nrun.metrics = ['mean_wait']", "needs [arrivals]"),
        ("sweep.'traffic.vehicles' = [5, 101]", "at traffic.vehicles = 101"),
        ("sweep.'traffic.density' = { from = 0.1, to = 0.5, step = 0 }", "larger than 0"),
    ] {
        let desk = Desk::with(&format!("# A comment\n{line}\nroad.cells = 100"));
        desk.sh("nasch compare s.toml")
            .exits(2)
            .says(&[&format!("s.toml:{}:", 1 + line.lines().count()), said]);
        assert!(!desk.path("output").exists());
    }
}

#[test]
fn all_of_a_files_mistakes_are_reported_together() {
    let desk = Desk::with(
        "[road]\ncells = 100\nlanse = 2\n[traffic]\nvehicles = 200\n[run]\nsteps = -1\ngenerators = ['nope']\n",
    );
    desk.sh("nasch run s.toml --set compare.alpha=2").exits(2).says(&[
        "s.toml:3:",
        "s.toml:5:",
        "s.toml:7:",
        "s.toml:8:",
        "--set:1:",
    ]);
    desk.write("s.toml", "[road]\ncells = 1,000\n[traffic]\np = .5\ndensity = 20\nvmax = 5\nlenght = 2\n");
    desk.sh("nasch run s.toml").exits(2).says(&["s.toml:2:", "s.toml:4:", "s.toml:5:", "s.toml:7:"]);
}

#[test]
fn each_limit_is_refused_before_anything_is_allocated() {
    let desk = Desk::with(SMALL);
    desk.write("huge.toml", format!("{SMALL}#{}", "x".repeat(16 << 20)));
    let nested = format!("--generator '{}randu{}'", "shuffle(".repeat(16), ")".repeat(16));
    for flags in [
        "--set road.cells=2^32",
        "--set road.cells=4e9 --set traffic.density=0.5",
        "--set road.cells=4e9 --set traffic.vehicles=1000000001",
        "--set road.cells=4e9 --set traffic.vehicles=9e8",
        "--set road.lanes=17",
        "--set traffic.vmax=256",
        "--set traffic.length=256",
        "--set run.replications=10000001",
        "--set run.replications=6e6",
        "--set 'sweep.traffic.p={from=0, to=1, step=1e-12}'",
        "--set 'sweep.traffic.p={from=0, to=1, step=1e-5}' --set 'sweep.run.seed={from=0, to=1e5, step=1}'",
        &nested,
    ] {
        desk.sh(&format!("ulimit -v 1000000; timeout 20 nasch compare s.toml {flags}"))
            .exits(2)
            .says(&["limit"]);
    }
    desk.sh("nasch run huge.toml").exits(2).says(&["16 MB"]);
    desk.sh("nasch run /dev/zero").exits(2).says(&["16 MB"]);
}

#[test]
fn a_flag_that_sweeps_some_keys_of_a_table_keeps_the_others() {
    let scenario: nasch::Scenario = "road.cells = 100\ntraffic = { vehicles = 20, p = 0.7 }".parse().unwrap();
    let nested = scenario.set("sweep.traffic", "{ vmax = [1, 2] }").unwrap().to_toml();
    assert_eq!(nested, scenario.set("sweep.traffic.vmax", "[1, 2]").unwrap().to_toml());
    assert!(nested.contains("p = 0.7"));
    assert!(scenario.set("sweep.traffic", "{ density = [0.1, 0.2], vehicles = [1, 2] }").is_err());
}

#[test]
fn a_sweep_steps_in_decimals_with_its_first_key_slowest() {
    let desk = Desk::with(&format!(
        "{SMALL}[sweep]\ntraffic.p = {{ from = 0.1, to = 0.3, step = 0.1 }}\nroad.lanes = [2, 1]\ntraffic.start = ['jam']"
    ));
    desk.ok("nasch run s.toml --set run.replications=1 --no-report");
    let text = desk.read("output/s/runs.csv");
    let starts: Vec<String> =
        text.lines().map(|line| line.split(',').skip(1).take(3).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        starts,
        [
            "traffic.p road.lanes traffic.start",
            "0.1 2 jam",
            "0.1 1 jam",
            "0.2 2 jam",
            "0.2 1 jam",
            "0.3 2 jam",
            "0.3 1 jam"
        ]
    );
    assert!(!text.contains("NaN") && desk.csv("output/s/runs.csv")[1]["lane_changes"].is_empty());
}

fn fragments() -> impl Strategy<Value = String> {
    let keys = "road road.cells road.kind road.lanes road.zones road.zones.0.from road.signals traffic traffic.density traffic.positions traffic.speeds traffic.vmax \
        traffic.length traffic.types traffic.types.0 arrivals arrivals.at detectors run.seed run.generators run.metrics sweep sweep.traffic.p sweep.road.cells compare.reference é";
    let values = "0 1 3 -1 0.5 1e99 true 1979-05-27 '' 'open' 'random' [] [1,1] [[2]] [{}] {} [{from=1,to=2,closed_lanes=[0]}] [{name='a'}] {from=1,to=3,step=1} 'levy(1)' '(' \"\\é .5 0,5";
    let pick = |words: &'static str| proptest::sample::select(words.split_whitespace().collect::<Vec<_>>());
    (pick(keys), pick(values)).prop_map(|(key, value)| format!("{key}={value}"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_scenario_panics_and_any_that_is_valid_reads_back(lines in proptest::collection::vec(fragments(), 0..3), flag in fragments()) {
        let (key, value) = flag.split_once('=').unwrap();
        let scenario = format!("road.cells = 9\ntraffic.vehicles = 2\nrun.steps = 3\nrun.warmup = 1\n{}", lines.join("\n")).parse::<nasch::Scenario>();
        if let Ok(scenario) = scenario.and_then(|scenario| scenario.set(key, value)) {
            prop_assert_eq!(scenario.to_toml().parse::<nasch::Scenario>().unwrap().to_toml(), scenario.to_toml());
            prop_assert!(nasch::compare(&scenario).unwrap().runs().count() >= 32);
        }
    }
}

#[test]
fn a_vehicle_that_may_be_longer_than_its_ring_is_refused_however_rare() {
    let desk = Desk::with("road.cells = 50\nrun = { warmup = 0, steps = 300, replications = 1 }");
    let run = |flags: &str| desk.sh(&format!("nasch run s.toml --no-report {flags}"));
    for vehicles in ["arrivals.headway=30", "traffic.vehicles=1"] {
        for length in
            ["discrete([1, 51], [1e15, 1])", "exponential(mean=3)", "normal(30, 4)", "levy(0.001, 1)"]
        {
            run(&format!("--set {vehicles} --set 'traffic.length={length}'")).exits(2).says(&["ring of 50"]);
        }
        for length in ["discrete([1, 50, 200], [9999, 1, 0])", "exponential(mean=1.5)", "normal(30, 2)"] {
            run(&format!("--set {vehicles} --set 'traffic.length={length}'")).exits(0);
        }
    }
}

/// Each draw of this file is so near 1 that it makes a length of 52.
#[test]
fn a_generator_that_draws_the_impossible_gets_no_vehicle_onto_too_short_a_ring() {
    let desk = Desk::with(
        "road.cells = 50\ntraffic.length = 'exponential(mean=1.5)'\narrivals.headway = 3\n\
         run = { warmup = 0, steps = 20, replications = 1, generators = ['file(\"u.txt\")'] }",
    );
    desk.write("u.txt", "0.999999999999999\n".repeat(2000));
    for flags in ["", "--set road.lanes=2"] {
        desk.ok(&format!("nasch run s.toml --no-report {flags}"));
        let run = &desk.csv("output/s/runs.csv")[0];
        assert_eq!((run["entered"].as_str(), run["queued"].as_str()), ("0", "6"));
    }
}
