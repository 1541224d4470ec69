//! The closed ring against other programs and against theory.

mod support;

use support::*;

/// What `benches/textbook.cpp GENERATOR CELLS VEHICLES STEPS 13` prints.
#[test]
fn the_flow_is_that_of_the_textbook_program_to_every_digit() {
    for (generator, cells, steps, flow) in [
        ("minstd2", 1000, 2000, "0.480110500000"),
        ("numerical-recipes", 1000, 2000, "0.483681000000"),
        ("mt19937", 1000, 2000, "0.478365500000"),
        ("minstd2", 100_000, 10_000, "0.479734914000"),
        ("numerical-recipes", 100_000, 10_000, "0.479756515000"),
        ("mt19937", 100_000, 10_000, "0.479671747000"),
    ] {
        let protocol = format!(
            "warmup = 0, steps = {steps}, replications = 2, seed = 12, seeding = 'sequential', generators = ['{generator}']"
        );
        let results = run(&format!(
            "road.cells = {cells}\ntraffic = {{ density = 0.2, start = 'even' }}\nrun = {{ {protocol} }}"
        ));
        let second = results.runs().nth(1).unwrap();
        assert_eq!(
            (format!("{:.12}", second.metric("flow").unwrap()), second.draws()),
            (flow.into(), cells / 5 * steps)
        );
    }
}

/// The expected values come from a Python program written from docs/model.md and docs/draws.md.
#[test]
fn independent_seeding_placement_and_every_metric_are_as_documented() {
    let scenario = "road.cells = 100\ntraffic = { vehicles = 20, vmax = 'uniform(4, 6)', length = 'normal(2, 0.3)' }\n\
        run = { warmup = 100, steps = 200, replications = 2, seed = 7, generators = ['minstd'] }\ncompare.reference = 'minstd'";
    let results = nasch::compare(&scenario.parse().unwrap()).unwrap();
    let expected = [
        [0.3645, 1.8225, 1.60887965678, 0.273, 0.038919789311, 3.155],
        [0.36075, 1.80375, 1.6835189151, 0.3005, 0.053450327408, 3.03],
        [0.3905, 1.9525, 1.741764550678, 0.31225, 0.063401498405, 2.695],
    ];
    for (run, expected) in results.runs().zip(expected) {
        for (metric, expected) in ["flow", "mean_speed", "speed_sd", "stopped_fraction", "flow_sd", "jams"]
            .into_iter()
            .zip(expected)
        {
            assert!((run.metric(metric).unwrap() - expected).abs() < 1e-11, "{metric} of {run:?}");
        }
    }
}

#[test]
fn the_summary_has_the_exact_flow_and_the_runs_agree_with_it() {
    for (cells, vehicles, vmax, p, exact) in [
        (10, 5, 1, 0.5, 107.0 / 668.0),
        (8, 3, 1, 0.25, 0.246811224),
        (100, 50, 1, 0.5, 0.147707769),
        (1000, 500, 1, 0.5, 0.146571720),
        (12, 3, 2, 0.25, 0.402385605),
        (20, 3, 5, 0.5, 0.535061796),
        (100, 1, 5, 0.25, 0.0475),
        (100, 10, 5, 0.0, 0.5),
        (100, 30, 5, 0.0, 0.7),
        (100, 100, 5, 0.25, 0.0),
    ] {
        let desk = Desk::with(&format!(
            "road.cells = {cells}\ntraffic = {{ vehicles = {vehicles}, vmax = {vmax}, p = {p} }}\nrun.warmup = 20000"
        ));
        desk.ok("nasch run s.toml --no-report");
        let flow = &desk.csv("output/s/summary.csv")[1];
        assert!((flow["exact"].parse::<f64>().unwrap() - exact).abs() < 1e-9, "{flow:?}");
        assert_mean(
            &desk.csv("output/s/runs.csv").iter().map(|run| run["flow"].parse().unwrap()).collect::<Vec<_>>(),
            exact,
            0.0,
        );
        desk.ok("nasch run s.toml --no-report --set run.warmup=0");
        assert_eq!(desk.csv("output/s/summary.csv")[1]["exact"], "");
    }
}

#[test]
fn the_fundamental_diagram_is_that_of_another_program() {
    for (density, flow) in [(0.08, 0.3186), (0.1, 0.3163), (0.2, 0.2931), (0.5, 0.2004)] {
        let results = run(&format!(
            "road.cells = 10000\ntraffic = {{ density = {density}, p = 0.5 }}\nrun = {{ warmup = 20000, replications = 8 }}"
        ));
        assert_mean(&values(&results, "flow"), flow, 0.0004);
    }
}

#[test]
fn a_vehicle_alone_does_not_block_itself() {
    for (length, lanes) in [(1, 1), (10, 1), (15, 2), (17, 1), (20, 1)] {
        let results = run(&format!(
            "road = {{ cells = 20, lanes = {lanes} }}\ntraffic = {{ vehicles = 1, length = {length}, p = 0 }}"
        ));
        assert_eq!(values(&results, "mean_speed")[0], f64::from(5.min(20 - length)));
    }
}

#[test]
fn jams_are_joined_across_the_seam() {
    let jams = |positions: &str| {
        values(&run(&format!("road.cells = 6\ntraffic = {{ positions = {positions}, p = 1 }}")), "jams")[0]
    };
    assert_eq!(["[0, 5, 2]", "[0, 2, 4]", "[0, 1, 2, 3, 4, 5]", "[]"].map(jams), [2.0, 3.0, 1.0, 0.0]);
}

#[test]
fn a_density_is_rounded_half_up_as_a_decimal() {
    // In floating point 0.285 × 100 is just below 28.5.
    assert_eq!(values(&run("road.cells = 100\ntraffic.density = 0.285"), "density")[0], 0.29);
}

#[test]
fn a_trace_shows_the_rules_step_by_step() {
    let desk = Desk::with(
        "road.cells = 10\ntraffic = { positions = [6, 1], speeds = [0, 2], p = 0, vmax = 3, length = 2 }\nrun = { warmup = 0, steps = 2 }",
    );
    assert_eq!(desk.ok("nasch trace s.toml").out, "=2...=0...\n...=3.=1..\n....=1..=2\n");
    assert_eq!(
        desk.ok("nasch trace s.toml --csv --steps 1").out,
        "step,vehicle,lane,position,speed\n0,0,0,1,2\n0,1,0,6,0\n1,0,0,4,3\n1,1,0,7,1\n"
    );
}
