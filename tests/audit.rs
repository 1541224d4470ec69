//! `nasch audit` with a command or a table of flows.

mod support;

use support::*;

const RING: &str = "road.cells = 100\ntraffic.density = 0.2\ncompare.tolerance = 0.05\n\
                    run = { warmup = 100, steps = 400, replications = 8 }\n";
const SWEEP: &str = "sweep.'traffic.density' = [0.2, 0.5]\n";
/// With p = 0 the flow is min(vmax·ρ, 1 − ρ): here 0.5 and 0.6.
const FIXED: &str = "road.cells = 100\ntraffic.p = 0\nrun = { warmup = 100, steps = 50, replications = 8 }\n\
                     sweep.'traffic.density' = [0.1, 0.4]\n";
/// Takes the vehicles, p and the seed, and notes each call.
const SIMULATOR: &str = r#"echo "$*" >> calls
[ -e broken ] && [ "$3" = 4 ] && exit 1
out=$(mktemp -d runs.XXXXXX)
nasch run s.toml -q --threads 1 --no-report --out $out --set traffic.vehicles=$1 --set traffic.p=$2 \
    --set run.seed=$3 --set run.replications=1 --set run.metrics=flow > /dev/null
echo "flow=$(tail -1 $out/runs.csv | cut -d, -f4)"
"#;
const AUDIT: &str = "nasch audit s.toml --no-report";
const COMMAND: &str = "-- bash sim.sh {vehicles} {p} {seed}";

fn with_simulator(scenario: &str) -> Desk {
    let desk = Desk::with(scenario);
    desk.write("sim.sh", SIMULATOR);
    desk
}

fn calls(desk: &Desk) -> usize {
    desk.read("calls").lines().count()
}

/// A table of sound flows at the densities of `SWEEP`, with so many rows at each.
fn table(rows: [usize; 2], print: impl Fn(f64, f64) -> String) -> String {
    let results = run(&format!("{RING}{SWEEP}"));
    let mut text = String::from("density,flow\n");
    for run in results.runs() {
        let density = run.metric("density").unwrap();
        if run.replication() < rows[usize::from(density > 0.3)] {
            text += &format!("{density},{}\n", print(run.metric("flow").unwrap(), density));
        }
    }
    text
}

fn audit_table(desk: &Desk, table: impl AsRef<[u8]>, flags: &str) -> Said {
    desk.write("t.csv", table);
    desk.sh(&format!("{AUDIT} --flows t.csv {flags}"))
}

#[track_caller]
fn assert_verdict(said: Said, verdict: &str) -> Said {
    let said = said.exits(0);
    assert_eq!(said.json()["verdicts"][0]["verdict"], verdict, "{}", said.out);
    said
}

#[test]
fn a_sound_command_is_cleared_and_gets_the_files_of_compare() {
    let desk = with_simulator(RING);
    assert_verdict(desk.sh(&format!("nasch audit s.toml --json --out o {COMMAND}")), "equivalent");
    let mut calls: Vec<String> = desk.read("calls").lines().map(String::from).collect();
    calls.sort();
    assert_eq!(calls, (1..=8).map(|seed| format!("20 0.25 {seed}")).collect::<Vec<_>>());
    let labels: Vec<String> = desk.csv("o/runs.csv").iter().map(|row| row["generator"].clone()).collect();
    assert_eq!(labels, [["program"; 8], ["reference"; 8]].concat());
    assert_eq!(desk.csv("o/comparison.csv").len(), 1);
    assert!(desk.read("o/report.html").contains("nasch audit scenario.toml -- bash sim.sh"));
    assert!(desk.path("o/differences.svg").exists() && !desk.path("o/space-time.png").exists());
}

#[test]
fn a_command_with_the_wrong_p_is_biased() {
    let said = with_simulator(RING)
        .sh(&format!("{AUDIT} --fail-on biased -- bash sim.sh {{vehicles}} 0.4 {{seed}}"));
    said.exits(3).says(&["program", "too low", "a mistake or a bad generator", "--trajectory"]);
}

#[test]
fn runs_resume_and_grow_but_never_pass_to_another_program() {
    let desk = with_simulator(RING);
    let audit = |flags: &str| desk.sh(&format!("{AUDIT} --threads 1 --out o {flags} {COMMAND}"));
    desk.write("broken", "");
    audit("").exits(1);
    desk.ok("nasch merge o --out m; rm broken").says(&["unfinished"]);
    audit("").exits(0).says(&["3 runs of 16"]);
    assert_eq!(calls(&desk), 4 + 5);
    audit("--set run.replications=9").exits(0);
    assert_eq!(calls(&desk), 10);
    audit("").exits(2).says(&["9 replications"]);
    desk.ok("nasch merge o --out m --no-report").says(&["program"]);
    desk.assert_same_results("o", "m");
    desk.sh("nasch compare o/scenario.toml --out o").exits(2).says(&["an audit"]);
    desk.ok("nasch compare o/scenario.toml --out c --no-report");
    desk.sh("nasch merge o c --out both").exits(2).says(&["not audits of the same"]);
    desk.sh(&format!("{AUDIT} --out c {COMMAND}")).exits(2).says(&["not those of an audit"]);
    desk.sh(&format!("{AUDIT} --out o {COMMAND} more")).exits(2).says(&["another program"]);
    desk.write("sim.sh", format!("{SIMULATOR}# changed\n"));
    audit("--set run.replications=9").exits(2).says(&["another program", "--force"]);
    desk.assert_same_results("o", "m");
    audit("--force").exits(0).says(&["8 runs of 16"]);
    assert_eq!(calls(&desk), 18);
}

#[test]
fn audits_of_one_command_at_other_points_merge_into_the_whole_sweep() {
    let desk = with_simulator(RING);
    for (out, densities) in [("a", "0.2"), ("b", "0.5"), ("whole", "0.2, 0.5")] {
        let flags =
            format!("--out {out} --set run.replications=2 --set 'sweep.traffic.density=[{densities}]'");
        desk.ok(&format!("{AUDIT} {flags} {COMMAND}"));
    }
    desk.ok("nasch merge a b --out m --no-report");
    desk.assert_same_results("m", "whole");
}

#[test]
fn a_command_that_gives_no_flow_gets_an_error_with_its_last_output() {
    let desk = Desk::with(RING);
    for (script, texts) in [
        ("echo 0.47; echo oh dear >&2; exit 7", ["7", "| oh dear"]),
        ("echo all done", ["no number", "| all done"]),
        ("echo 0.2 nan", ["`nan`", "| 0.2 nan"]),
        ("echo flow -0.47", ["`-0.47`", "no flow"]),
        ("echo waiting; sleep 5 & exec sleep 60", ["--timeout", "| waiting"]),
        ("exec yes 0.47", ["--timeout", "| 0.47"]),
    ] {
        desk.sh(&format!("{AUDIT} --out o --timeout 1s -- bash -c '{script}' {{seed}}"))
            .exits(1)
            .says(&texts);
    }
    desk.sh(&format!("{AUDIT} -- 'bash sim.sh'")).exits(2).says(&["cannot start", "no shell"]);
}

#[test]
fn a_child_that_holds_the_pipes_does_not_hold_up_the_audit() {
    let desk = Desk::with(RING);
    let script =
        "(for i in $(seq 300); do [ -e s.toml ] || exit; sleep 0.1; done; touch outlasted) & echo 0.48";
    desk.ok(&format!("{AUDIT} --set run.replications=1 -- bash -c '{script}'"));
    assert!(!desk.path("outlasted").exists());
    assert_eq!(desk.csv("output/s/runs.csv").len(), 1 + 16);
}

#[test]
fn wrong_and_missing_placeholders_are_named() {
    let desk = Desk::with(&format!("{RING}{SWEEP}"));
    desk.sh(&format!("{AUDIT} -- echo {{vehicels}}")).exits(2).says(&["did you mean `vehicles`"]);
    desk.sh(&format!("{AUDIT} --set 'traffic.vmax=uniform(3, 5)' -- echo {{vmax}}"))
        .exits(2)
        .says(&["one number"]);
    assert!(!desk.path("output").exists());
    desk.ok(&format!("{AUDIT} -- echo 'a {{sead}}' 0.4")).says(&[
        "pass it {traffic.density}",
        "no {seed}",
        "{sead} is no",
    ]);
}

#[test]
fn a_program_that_ignores_its_seed_is_not_cleared_nor_accused() {
    let said =
        with_simulator(RING).sh(&format!("{AUDIT} --json -- bash sim.sh {{vehicles}} {{p}} 1 {{seed}}"));
    assert_verdict(said, "inconclusive").says(&["repeat the same flow"]);
}

#[test]
fn rounding_neither_accuses_nor_clears() {
    let desk = Desk::with(&format!("{RING}{SWEEP}"));
    let strict = "--json --set compare.tolerance=0.02";
    let rounded = table([8, 8], |flow, _| format!("{flow:.2}"));
    assert_verdict(audit_table(&desk, rounded, strict), "inconclusive").says(&["print more digits"]);
    let truncated = table([8, 8], |flow, _| format!("{:.1}", (flow * 10.0).floor() / 10.0));
    assert_verdict(audit_table(&desk, truncated, strict), "inconclusive").says(&["print more digits"]);
    assert_verdict(
        audit_table(&desk, table([8, 8], |flow, _| format!("{:.2}", 0.8 * flow)), strict),
        "biased",
    );
}

#[test]
fn a_flow_that_no_draw_can_change_is_held_to_its_digits() {
    let desk = Desk::with(FIXED);
    for (flows, verdict) in [
        (["0.5", "0.6"], "inconclusive"),
        (["0.5", "0.6000000000000003"], "equivalent"),
        (["0.5000", "0.6100"], "biased"),
    ] {
        let rows = format!("0.1,{}\n0.4,{}\n", flows[0], flows[1]).repeat(8);
        assert_verdict(audit_table(&desk, format!("density,flow\n{rows}"), "--json"), verdict);
    }
}

#[test]
fn one_value_a_point_is_judged_only_where_no_rank_test_is_needed() {
    let desk = Desk::with(&format!("{RING}{SWEEP}"));
    let flags = "--json --set run.replications=16 --set compare.tolerance=0.1";
    assert_verdict(audit_table(&desk, table([1, 1], |flow, _| flow.to_string()), flags), "equivalent");
    let wrong = table([1, 1], |flow, _| (1.3 * flow).to_string());
    assert_verdict(audit_table(&desk, &wrong, flags), "biased");
    assert_verdict(audit_table(&desk, &wrong, "--json --set traffic.p_start=0.25"), "inconclusive")
        .says(&["one value"]);
}

#[test]
fn points_may_have_different_numbers_of_rows() {
    let desk = Desk::with(&format!("{RING}{SWEEP}"));
    desk.write("t.csv", table([8, 3], |flow, _| flow.to_string()));
    desk.ok("nasch audit s.toml --flows t.csv --out o --set run.replications=4 && nasch merge o --out m --no-report");
    let counts: Vec<String> = desk
        .csv("o/summary.csv")
        .iter()
        .filter(|row| row["metric"] == "flow")
        .map(|row| row["n"].clone())
        .collect();
    assert_eq!(counts, ["8", "3", "8", "8"]);
    assert_eq!(desk.csv("o/runs.csv").len(), 27);
    desk.assert_same_results("o", "m");
}

#[test]
fn a_slip_of_units_is_named_only_if_it_fits() {
    let desk = Desk::with(&format!("{RING}{SWEEP}"));
    let scaled = |factor: fn(f64) -> f64| {
        audit_table(&desk, table([8, 8], |flow, density| (flow * factor(density)).to_string()), "")
    };
    scaled(|density| 1.0 / density).says(&["biased", "mean speed"]);
    scaled(|_| 100.0).says(&["biased", "percentage"]);
    assert!(!scaled(|_| 5.0).says(&["biased"]).out.contains("look like"));
}

#[test]
fn the_references_rows_of_a_comparison_are_not_held_against_themselves() {
    let desk = Desk::with(RING);
    for (seeding, out) in [("independent", "a"), ("sequential", "b")] {
        let flags = format!("--no-report --set run.seeding={seeding}");
        desk.ok(&format!("nasch compare s.toml {flags} && grep -v ^philox output/s/runs.csv > t.csv"));
        desk.ok(&format!("nasch audit s.toml {flags} --flows t.csv --out {out}"));
        let flows: Vec<String> =
            desk.csv(&format!("{out}/runs.csv")).iter().map(|row| row["flow"].clone()).collect();
        assert_ne!(flows[..8], flows[8..]);
    }
    desk.sh(&format!("{AUDIT} --flows output/s/runs.csv")).exits(2).says(&["another generator"]);
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let desk = Desk::with(FIXED);
    let utf16 = "\u{feff}density\tflow\r\n0.1\t0.501\r\n0.4\t0.602".encode_utf16().flat_map(u16::to_le_bytes);
    let texts = [
        "density,flow\n0.1,0.501\n0.4,0.602\n",
        "```csv\ndensity,flow\n-,[veh/step]\n0.1,0.501\n0.4,0.602\n```",
        "sep=;\nFlow\n;;\nTraffic.Density;Note;FLOW (veh/step)\n0,40;a;0,602\n\n0,10;\"b;\nc\";0,501\n",
        "\"flow\",\"density\",\n\"0,501\",\"0,1\",\n# a remark\n60.2%,40%,\n",
        "# density   flow\n 1.0e-01  5.01e-01\n 0.4000000000000001  6.02e-01\n",
    ];
    for bytes in texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([utf16.collect()]) {
        audit_table(&desk, bytes, "--out o").exits(0);
        let runs = desk.csv("o/runs.csv");
        assert_eq!([&runs[0]["flow"], &runs[1]["flow"]], ["0.501", "0.602"]);
    }
    audit_table(&desk, "flow\n0,501\n", "--set traffic.density=0.1").exits(0);
    assert_eq!(desk.csv("output/s/runs.csv")[0]["flow"], "0.501");
}

#[test]
fn what_could_be_misread_in_a_table_is_an_error_that_names_it() {
    let desk = Desk::with(FIXED);
    for (table, texts) in [
        ("density,flow\n0.1,0.5\n0.4,0.6\n0.3,0.7", ["t.csv:4", "traffic.density = `0.3`"]),
        ("density,flow\n0.1,0.5", ["no row", "traffic.density = 0.4"]),
        ("density,flow\n0.1,#DIV/0!\n0.4,", ["`#DIV/0!` is no flow", "has no flow"]),
        ("density,flow\n0,1,0,5", ["t.csv:2", "more cells"]),
        ("density,flow,p\n0.1,0.5,0.25", ["p = 0.25", "the scenario has 0"]),
        ("run,density,flow\nMean,0.1,0.5", ["t.csv:2", "sums up"]),
        ("rho,flow\n0.1,0.5", ["has no column", "`density`"]),
        ("0.1,0.5", ["t.csv", "no column named `flow`"]),
    ] {
        audit_table(&desk, table, "").exits(2).says(&texts);
    }
    assert!(!desk.path("output").exists());
}

#[test]
fn a_change_to_a_file_that_the_command_does_not_name_is_noticed() {
    let desk = Desk::with(RING);
    desk.write("main.sh", "source lib/rules.sh");
    let audit = |flags: &str, digits: &str| {
        desk.write("lib/rules.sh", format!("echo 0.{digits}$1"));
        desk.sh(&format!("{AUDIT} {flags} -- bash main.sh {{seed}}"))
    };
    audit("--fail-on biased", "100").exits(3);
    audit("--fail-on biased", "100").exits(3).says(&["16 runs of 16"]);
    audit("--out output/s", "490").exits(2).says(&["another program"]);
    audit("--fail-on biased", "490").says(&["another program", "output/s.1"]);
    assert_eq!(desk.csv("output/s/runs.csv")[0]["flow"], "0.4901");
    assert_eq!(desk.csv("output/s.1/runs.csv")[0]["flow"], "0.1001");
    audit("--force", "200").exits(0);
    assert_eq!(desk.csv("output/s/runs.csv")[0]["flow"], "0.2001");
}

#[test]
fn slips_that_no_rule_explains_are_named() {
    let desk = Desk::with(RING);
    desk.ok(&format!("{AUDIT} -- echo {{seed}} 0")).says(&["one whole number is divided by another"]);
    desk.ok(&format!("{AUDIT} -- echo 0.48 with seed 7{{seed}}.0")).says(&["the last number printed"]);
    desk.write("t.csv", "flow,note\n0.4812,\"first\n0.9,x\n0.9,y\n");
    desk.sh(&format!("{AUDIT} --flows t.csv")).exits(2).says(&["quote"]);
    desk.write("t.csv", "density  mean speed  flow  sd\n0.2  2.4  0.48  0.007\n");
    desk.sh(&format!("{AUDIT} --flows t.csv")).exits(2).says(&["fewer cells"]);
    desk.write("t.csv", "density,mean flow\n0.2,0.48\n");
    desk.sh(&format!("{AUDIT} --flows t.csv")).exits(2).says(&["no column named `flow`"]);
    desk.write("t.csv", "flow,steps\n0.4812,5\n");
    desk.sh(&format!("{AUDIT} --flows t.csv")).exits(2).says(&["steps = 5"]);
    let words =
        "--set run.seed=[1,2] --set run.seeding=sequential --set run.generators=mwc --set run.replications=1";
    desk.sh(&format!("{AUDIT} {words} -- echo 0.5")).exits(2).says(&["a whole number as run.seed"]);
}
