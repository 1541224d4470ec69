//! Long studies: threads, crashes, growth, shards, and what a folder may hold.

mod support;

use std::{
    fs,
    process::Stdio,
    time::{Duration, Instant},
};
use support::*;

/// Every kind of draw and of record, at points of unequal cost.
const STUDY: &str = "road = { cells = 200, lanes = 3, kind = 'open', exit_probability = 0.9, signals = [{ at = 150, green = 20, red = 10 }] }\n\
    traffic = { vmax = 'uniform(3, 5)', p_change = 0.8 }\ndetectors = [{ at = 100, interval = 50 }]\n\
    run = { warmup = 50, steps = 600, replications = 6, generators = ['minstd', 'mt19937'] }\n\
    [sweep]\n'arrivals.headway' = ['exponential(mean=2)', 9]\n'traffic.vehicles' = [0, 90]";
const COMPARE: &str = "nasch compare s.toml --no-report --json";

fn with_whole_study() -> Desk {
    let desk = Desk::with(STUDY);
    desk.ok(&format!("{COMPARE} --out whole"));
    desk
}

#[test]
fn threads_instruction_sets_and_the_resolved_scenario_change_no_byte() {
    let desk = with_whole_study();
    for (index, command) in [
        &format!("{COMPARE} --threads 1"),
        &format!("{COMPARE} --threads 7"),
        &format!("NASCH_SIMD=scalar {COMPARE}"),
        "nasch compare whole/scenario.toml",
    ]
    .iter()
    .enumerate()
    {
        desk.ok(&format!("{command} --out {index}"));
        desk.assert_same_results("whole", &index.to_string());
    }
    assert!(desk.read("2/manifest.json").contains("\"simd\": \"scalar\""));
    desk.sh(&format!("NASCH_SIMD=mmx {COMPARE}")).exits(2).says(&["scalar"]);
}

#[test]
fn a_study_that_is_killed_at_random_moments_ends_with_the_same_bytes() {
    let (desk, long) = (Desk::with(STUDY), format!("{COMPARE} --set run.replications=60"));
    let start = Instant::now();
    desk.ok(&format!("{long} --out whole"));
    let (whole, mut moments) =
        (start.elapsed(), "pcg64".parse::<nasch::Generator>().unwrap().stream(1).unwrap());
    for _ in 0..12 {
        let mut child = desk
            .command(&format!("exec {long} --out broken"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(whole.mul_f64(moments.next_uniform() / 5.0));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(desk.ok(&format!("{long} --out broken")).json()["runs_reused"].as_u64().unwrap() > 0);
    desk.assert_same_results("whole", "broken");
}

#[test]
fn a_torn_end_is_dropped_and_other_damage_is_reported() {
    let desk = with_whole_study();
    let log = fs::read(desk.path("whole/store/all.runs")).unwrap();
    for (index, length) in [0, 5, 14, 19, 300, log.len() / 2, log.len() - 3].into_iter().enumerate() {
        // A power cut may also leave zeros after the tear.
        for zeros in [0, 5000] {
            let folder = format!("torn-{index}-{zeros}");
            desk.write(&format!("{folder}/store/all.runs"), [&log[..length], &vec![0; zeros]].concat());
            desk.ok(&format!("{COMPARE} --out {folder}"));
            desk.assert_same_results("whole", &folder);
        }
    }
    desk.ok(&format!(
        "cp -r whole emptied && truncate -s 40 emptied/store/all.runs && {COMPARE} --out emptied"
    ));
    desk.assert_same_results("whole", "emptied");
    for place in [3, 15, 19, 100, log.len() / 2, log.len() - 20] {
        let mut damaged = log.clone();
        damaged[place] ^= 0x10;
        desk.write("damaged/store/all.runs", damaged);
        desk.sh(&format!("{COMPARE} --out damaged")).exits(1).says(&["damaged at byte"]);
    }
    desk.ok(&format!("{COMPARE} --out damaged --force"));
    desk.assert_same_results("whole", "damaged");
}

#[test]
fn a_failing_write_loses_nothing_and_leaves_no_partial_file() {
    let desk = with_whole_study();
    let limited =
        |kilobytes: u32| desk.sh(&format!("trap '' XFSZ; ulimit -f {kilobytes}; {COMPARE} --out full"));
    limited(30).exits(1).says(&["cannot write", "goes on from there"]);
    assert!(!desk.path("full/runs.csv").exists());
    assert!(desk.ok(&format!("{COMPARE} --out full")).json()["runs_reused"].as_u64().unwrap() > 0);
    limited(2).exits(1).says(&["runs.csv"]);
    desk.assert_same_results("whole", "full");
    desk.sh(&format!("{COMPARE} --out s.toml/inside")).exits(2).says(&["cannot write in"]);
}

#[test]
fn a_study_grows_without_repeating_a_run() {
    let desk = with_whole_study();
    let stages = [
        "--set run.replications=2 --generator mt19937 --set traffic.vehicles=90",
        "--generator mt19937 --set 'sweep.traffic.vehicles=[90]'",
        "--generator mt19937",
        "",
    ];
    let reused = stages.map(|stage| {
        desk.ok(&format!("{COMPARE} --out grown {stage}")).json()["runs_reused"].as_u64().unwrap()
    });
    assert_eq!(reused, [0, 8, 24, 48]);
    desk.assert_same_results("whole", "grown");
}

#[test]
fn other_results_are_moved_aside_or_refused_and_foreign_files_survive() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch compare s.toml");
    let first = desk.read("output/s/runs.csv");
    desk.ok("nasch run s.toml --set traffic.p=0.5").says(&["output/s.1"]);
    assert_eq!(desk.read("output/s.1/runs.csv"), first);
    desk.write("output/s.1/notes.txt", "mine");
    desk.sh("nasch run s.toml --set run.seed=2 --out output/s.1").exits(2).says(&["--force"]);
    assert_eq!(desk.read("output/s.1/runs.csv"), first);
    desk.ok("nasch run s.toml --set run.seed=2 --out output/s.1 --force");
    assert!(desk.read("output/s.1/notes.txt") == "mine" && !desk.path("output/s.1/verdicts.csv").exists());
    desk.write("foreign/runs.csv", "mine");
    desk.sh("nasch run s.toml --out foreign").exits(2);
    desk.ok("nasch run s.toml --out foreign --force");
    assert_eq!(desk.read("foreign/runs.csv.1"), "mine");
}

#[test]
fn a_second_process_in_the_same_folder_is_told() {
    let desk = Desk::with(SMALL);
    let endless = "nasch run s.toml --set run.steps=1e12 --threads 1 --shard 1/2 --out busy";
    let mut first = desk.command(&format!("exec {endless}")).spawn().unwrap();
    for _ in (0..2000).take_while(|_| {
        !fs::metadata(desk.path("busy/store/shard-1-of-2.runs")).is_ok_and(|log| log.len() > 100)
    }) {
        std::thread::sleep(Duration::from_millis(10));
    }
    let seconds = [endless, "nasch run s.toml --out busy --force"]
        .map(|command| desk.sh(&format!("timeout 20 {command}")));
    first.kill().unwrap();
    first.wait().unwrap();
    seconds.into_iter().for_each(|second| drop(second.exits(1).says(&["another nasch"])));
}

#[test]
fn any_number_of_shards_merges_to_the_bytes_of_one_run() {
    let desk = with_whole_study();
    for shards in [1, 2, 5, 80] {
        desk.ok(&format!("seq {shards} | xargs -P 4 -I @ {COMPARE} --shard @/{shards} --out shared-{shards} && nasch merge shared-{shards} --out shared-{shards} --no-report"));
        desk.assert_same_results("whole", &format!("shared-{shards}"));
    }
    let made = [1, 2, 3].map(|shard| {
        desk.ok(&format!("{COMPARE} --shard {shard}/3 --out part{shard}")).json()["runs_made"]
            .as_u64()
            .unwrap()
    });
    assert_eq!(made, [24; 3]);
    desk.sh("nasch merge part1 --out joined").exits(2).says(&["shards 2-3 of 3 are missing"]);
    desk.ok(&format!("{COMPARE} --shard 3/3 --set traffic.p=0.3 --out stranger"));
    desk.sh("nasch merge part1 part2 stranger --out joined").exits(2).says(&["another scenario"]);
    assert!(!desk.path("joined").exists());
    desk.ok("nasch merge part3 part1 part2 part1 shared-5 --out joined && rm -r part?");
    desk.assert_same_results("whole", "joined");
    assert_eq!(desk.ok(&format!("{COMPARE} --out joined")).json()["runs_reused"], 72);
    desk.assert_same_results("whole", "joined");
}

/// The study in tests/data was written by version 0.1.0, and must never be made again.
#[test]
fn a_study_stored_in_format_1_opens_whole_and_its_seed_gives_the_same_numbers() {
    let desk = Desk::new();
    desk.copy_in("tests/data/study-format-1", "expected");
    desk.copy_in("tests/data/study-format-1/store", "old/store");
    let manifest = desk.ok("nasch compare expected/scenario.toml --out old --json").json();
    assert_eq!(manifest["runs_reused"], manifest["runs"]);
    desk.assert_same_results("expected", "old");
    desk.ok("nasch compare expected/scenario.toml --out again");
    desk.assert_same_results("expected", "again");
    desk.write("newer/store/all.runs", "nasch store 99\n");
    desk.sh("nasch compare expected/scenario.toml --out newer --force").exits(2).says(&["format version 99"]);
}

#[test]
fn a_picked_seed_is_recorded_and_the_operating_systems_numbers_are_marked() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch run s.toml --set run.seed=random --out a && nasch run a/scenario.toml --out b")
        .says(&["The seed was"]);
    desk.assert_same_results("a", "b");
    desk.sh("nasch run s.toml --set run.seed=random --shard 1/2").exits(2);
    assert_eq!(
        desk.ok("nasch run s.toml --generator os --json").says(&["not repeatable"]).json()["repeatable"],
        false
    );
}

#[test]
fn check_counts_the_work_and_writes_nothing() {
    let desk = Desk::with(SMALL);
    let estimate = desk.ok("nasch check s.toml --json").json();
    assert_eq!(
        (estimate["runs"].as_u64(), estimate["compare"]["vehicle_updates"].as_f64()),
        (Some(4), Some(8.0 * 20.0 * 300.0))
    );
    assert!(!desk.path("output").exists());
}
