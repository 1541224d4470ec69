//! How the loop draws: `[draws]`, `--all-styles`, and hunts in a style or on a pipe.

mod support;

use support::*;

/// The results of plain loops in Python and C, from an even start with no warm-up.
#[test]
fn every_style_moves_the_very_cells_that_a_plain_loop_does() {
    let loops = csv::Reader::from_path(project("tests/data/draw-styles.csv")).unwrap();
    let rows: Vec<Row> = loops.into_deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 11);
    for row in rows {
        let [generator, seed, cells, vehicles, vmax, p, steps, who, order, test] =
            ["generator", "seed", "cells", "vehicles", "vmax", "p", "steps", "who", "order", "test"]
                .map(|key| &row[key]);
        let results = run(&format!(
            "road.cells = {cells}\ntraffic = {{ vehicles = {vehicles}, vmax = {vmax}, p = {p}, start = 'even' }}\n\
             draws = {{ who = '{who}', order = '{order}', test = '{test}' }}\n\
             run = {{ warmup = 0, steps = {steps}, replications = 1, seed = {seed}, seeding = 'sequential', generators = ['{generator}'] }}"
        ));
        let [moved, cells, steps] =
            [&row["cells_moved"], cells, steps].map(|text| text.parse::<f64>().unwrap());
        assert_eq!(values(&results, "flow"), [moved / (cells * steps)], "{row:?}");
    }
}

#[test]
fn naming_the_default_is_the_same_study_and_the_same_snapshot() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch run s.toml --out a --no-report");
    let named = "--set draws.who=all --set draws.order=vehicle --set 'draws.test=u<p'";
    assert_eq!(
        desk.ok(&format!("nasch run s.toml --out a --no-report --json {named}")).json()["runs_reused"],
        4
    );
    desk.sh("nasch run s.toml --out a --set draws.order=position").exits(2);

    let scenario: nasch::Scenario = SMALL.parse().unwrap();
    let snapshot = nasch::Simulation::new(&scenario).unwrap().snapshot().unwrap();
    let restore =
        |order: &str| nasch::Simulation::restore(&scenario.set("draws.order", order).unwrap(), &snapshot);
    assert!(restore("vehicle").is_ok());
    assert!(restore("position").unwrap_err().to_string().contains("draws.order"));
}

#[test]
fn all_styles_grows_out_of_a_plain_comparison_and_is_repeated_by_its_scenario_and_by_shards() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch compare s.toml --out a --no-report").says(&["every vehicle"]);
    let grown = desk.ok("nasch compare s.toml --out a --all-styles --json").json();
    assert_eq!(grown["runs_reused"], 2 * 4);
    let pair = |row: &Row| format!("{} {}", row["draws.who"], row["draws.order"]);
    assert_eq!(desk.csv("a/runs.csv").iter().map(pair).collect::<std::collections::BTreeSet<_>>().len(), 8);
    desk.ok("nasch compare a/scenario.toml --out b --no-report");
    desk.assert_same_results("a", "b");
    desk.ok("for i in 1 2; do nasch compare s.toml --all-styles --shard $i/2 --out part$i; done");
    desk.ok(
        "nasch compare s.toml --out plain --no-report && nasch merge plain part1 part2 --out c --no-report",
    );
    desk.assert_same_results("a", "c");
    desk.ok("nasch slurm s.toml --all-styles --shards 2 --out d");
    assert_eq!(desk.read("d/slurm-scenario.toml"), desk.read("a/scenario.toml"));
    desk.sh("nasch compare s.toml --all-styles --set draws.who=cells").exits(2).says(&["leave out one"]);
}

/// Modulo 2^24, outputs 2^12 apart are barely random, and only a loop over the cells has that stride.
#[test]
fn all_styles_names_the_worst_case_and_a_single_style_warns_of_others() {
    let ring = "road.cells = 4096\ntraffic = { vehicles = 509, start = 'even' }\n\
                run = { warmup = 0, steps = 150, replications = 8, metrics = ['flow'], generators = ['lcg(m=2^24, a=1664525, c=1)', 'pcg32'] }\n\
                compare.tolerance = 0.05";
    let desk = Desk::with(ring);
    let verdicts = |flags: &str| {
        desk.ok(&format!("nasch compare s.toml --no-report --json {flags}")).json()["verdicts"].take()
    };
    let says = |verdict: &serde_json::Value, text: &str| {
        assert!(verdict["explanation"].as_str().unwrap().contains(text), "{verdict}")
    };
    says(&verdicts("")[0], "every vehicle, in vehicle order; another loop may differ (try --all-styles).");
    let all = verdicts("--all-styles");
    assert!(all[0]["verdict"] == "biased" && all[0]["point"]["draws.who"] == "cells", "{all}");
    says(&all[0], "the worst case: a loop that draws for every cell");
    says(&all[1], "all 8 styles of drawing that were tried.");
}

#[test]
fn keys_joined_by_commas_are_swept_together() {
    let desk = Desk::with(&format!("{SMALL}[sweep]\n'traffic.vmax, traffic.length' = [[5, 1], [3, 2], 1]"));
    let points = |flags: &str| {
        desk.ok(&format!("nasch run s.toml --no-report --out a --force --set run.replications=1 {flags}"));
        let point = |row: &Row| {
            ["traffic.vmax", "traffic.length"].map(|key| row.get(key).map_or("-", String::as_str)).concat()
        };
        desk.csv("a/runs.csv").iter().map(point).collect::<Vec<String>>()
    };
    assert_eq!(points(""), ["51", "32", "11"]);
    assert_eq!(points("--set traffic.vmax=2"), ["-1", "-2"]);
    for (sweep, cause) in [
        ("traffic.p, traffic.vmax=[[0.5]]", "one value for each"),
        ("traffic.p, traffic.p=[0.5]", "swept twice"),
        ("traffic.p, compare.alpha=[0.1]", "cannot be swept"),
    ] {
        desk.sh(&format!("nasch check s.toml --set 'sweep.{sweep}'")).exits(2).says(&[cause]);
    }
}

#[test]
fn cells_that_draw_count_towards_the_period_a_file_and_the_forecast() {
    let desk = Desk::with(&format!("{SMALL}[draws]\nwho = 'cells'"));
    let short = "nasch compare s.toml --no-report --generator 'lcg(m=2^14, a=1229, c=1)' --fail-on exhausted";
    desk.sh(short).exits(3);
    desk.ok(&format!("{short} --set draws.who=all"));
    let file = "nasch run s.toml --no-report --generator 'file(words, format=u32le)'";
    desk.write("words", vec![7; 4 * 4 * (20 + 100 * 300) - 4]);
    desk.sh(file).exits(2).says(&["120,080"]);
    desk.write("words", vec![7; 4 * 4 * (20 + 100 * 300)]);
    desk.ok(file);
    let forecast = desk.ok("nasch check s.toml --set road.cells=4e9 --set traffic.vehicles=9 --json").json();
    assert!(
        forecast["seconds"].as_f64() > Some(10.0) && forecast["memory_bytes"].as_u64() < Some(50 << 20),
        "{forecast}"
    );
}

/// So weak that a small ring shows it, even on a slow machine.
const WEAK: &str = "'lcg(m=2^32, a=1, c=16777217)'";

#[test]
#[ignore = "is slow"]
fn a_hunt_in_a_style_finds_a_ring_of_that_style() {
    let desk = Desk::new();
    let hunt = desk.ok(&format!("nasch hunt {WEAK} --set draws.who=cells --budget 8s --out find --json"));
    assert_eq!(hunt.json()["draws"]["who"], "cells");
    hunt.says(&["draws for every cell"]);
    desk.sh("nasch compare find/found.toml --set run.seed=5 --no-report --fail-on biased")
        .exits(3)
        .says(&["cell"]);
    desk.sh("nasch hunt randu --set traffic.p=0.5").exits(2).says(&["only the keys of [draws]"]);
    desk.sh("nasch hunt randu --set draws.who=cell").exits(2).says(&["did you mean `cells`"]);
}

#[test]
#[ignore = "is slow"]
fn a_hunt_reads_an_endless_pipe_and_says_how_to_see_its_find_again() {
    let desk = Desk::new();
    let hunt = "nasch hunt 'file(-, format=u32le)' --out find";
    desk.ok(&format!("nasch rng stream {WEAK} | {hunt} --budget 8s"))
        .says(&["YOUR_PROGRAM | nasch compare find/found.toml"]);
    desk.sh(&format!("nasch rng stream {WEAK} | nasch compare find/found.toml --no-report --fail-on biased"))
        .exits(3);
    desk.ok(&format!("nasch rng stream pcg32 | {hunt} --budget 1s")).says(&["No bias was found"]);
    desk.sh(&format!("head -c 40000 /dev/zero | {hunt}"))
        .exits(1)
        .says(&["the pipe ended after 10,000 numbers"]);
    desk.write("words", [7; 400]);
    desk.sh(&format!("{hunt} < words")).exits(2).says(&["more than a file"]);
    desk.sh("echo 0.5 | nasch hunt 'file(-)'").exits(2).says(&["format=u32le"]);
}

#[test]
fn the_plot_of_all_styles_names_each() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch compare s.toml --all-styles --out o");
    // A long name is broken into lines.
    let svg = desk.read("o/differences.svg");
    let texts = svg.split('>').filter_map(|rest| rest.split('<').next());
    let plot = texts.flat_map(str::split_whitespace).collect::<Vec<&str>>().join(" ");
    for row in desk.csv("o/comparison.csv") {
        assert!(plot.contains(&format!("{}, {}", row["draws.who"], row["draws.order"])), "{row:?}");
    }
}
