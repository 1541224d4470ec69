//! One long run: real signals, real kills and a really full disk.

#![cfg(unix)]

mod support;

use std::{
    fs,
    os::unix::process::ExitStatusExt,
    process::{Child, Stdio},
    time::{Duration, Instant},
};
use support::*;

const ROAD: &str = "road = { cells = 2000, lanes = 2 }\ntraffic = { density = 0.2, p_change = 0.8 }\n\
    detectors = [{ at = 100, interval = 2 }]\n\
    run = { warmup = 100, steps = 20000, replications = 1, series = 50, histograms = ['gap'] }";
const RUN: &str = "nasch run s.toml --no-report";
const ENDLESS: &str = "--set run.steps=1e12 --set detectors.0.interval=1e9 --set run.series=0";

fn checkpoints(desk: &Desk) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(desk.path("out/checkpoints")).into_iter().flatten().flatten();
    let whole = entries.filter(|entry| entry.path().extension().is_some_and(|ending| ending == "checkpoint"));
    whole.filter_map(|entry| fs::read(entry.path()).ok()).collect()
}

fn start(desk: &Desk, line: &str) -> Child {
    desk.command(&format!("exec {line} --out out"))
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Returns false if the program ended first.
fn wait_for(child: &mut Child, condition: impl Fn() -> bool) -> bool {
    let begun = Instant::now();
    while !condition() {
        if begun.elapsed() > Duration::from_secs(60) {
            child.kill().unwrap();
        }
        if child.try_wait().unwrap().is_some() {
            return false;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    true
}

fn start_and_wait_for_a_save(desk: &Desk, line: &str) -> Option<Child> {
    let before = checkpoints(desk);
    let mut child = start(desk, &format!("{line} --checkpoint 5ms"));
    wait_for(&mut child, || checkpoints(desk).iter().any(|file| !before.contains(file))).then_some(child)
}

/// Kills it up to `longest` after each new checkpoint.
fn assert_survives_kills(desk: &Desk, command: &str, kills: usize, longest: Duration) {
    desk.ok(&format!("{command} --out whole"));
    let mut moments = "pcg64".parse::<nasch::Generator>().unwrap().stream(1).unwrap();
    let machines = ["--threads 1", "--threads 3", "--shard 1/1"];
    let mut told = String::new();
    for turn in 0..kills {
        let simd = ["scalar", "auto"][turn % 2];
        let line = format!("env NASCH_SIMD={simd} {command} {}", machines[turn % 3]);
        let Some(mut child) = start_and_wait_for_a_save(desk, &line) else { break };
        std::thread::sleep(longest.mul_f64(moments.next_uniform()));
        child.kill().unwrap();
        told += &Said::from(child.wait_with_output().unwrap()).err;
    }
    told += &desk.ok(&format!("{command} --out out")).err;
    assert!(told.contains("from its checkpoint at step") && !told.contains("starts anew"), "{told}");
    desk.assert_same_results("whole", "out");
    assert!(!desk.path("out/checkpoints").exists());
}

#[test]
fn a_run_that_is_killed_goes_on_to_the_same_bytes() {
    assert_survives_kills(&Desk::with(ROAD), RUN, 3, Duration::from_millis(10));
}

#[test]
#[ignore = "is slow"]
fn the_gallerys_studies_survive_many_kills() {
    for name in ["resonance", "trucks", "on-ramp", "brake-lights", "lane-closure", "tasep"] {
        let command = format!(
            "nasch compare scenarios/{name}.toml --no-report --set run.steps=8000 --set run.replications=2 --set run.series=10"
        );
        assert_survives_kills(&Desk::new(), &command, 12, Duration::from_millis(40));
    }
}

#[test]
#[ignore = "is slow"]
fn a_ring_that_threads_share_survives_kills() {
    let ring = "road.cells = 2000000\ntraffic.density = 0.2\nrun = { steps = 25000, replications = 1 }";
    assert_survives_kills(&Desk::with(ring), RUN, 3, Duration::from_millis(100));
}

fn step_resumed(said: &Said) -> u64 {
    let step = said.err.split("at step ").nth(1).and_then(|rest| rest.split(' ').next());
    step.unwrap_or_else(|| panic!("{}", said.err)).replace(',', "").parse().unwrap()
}

/// Sends a signal once the run is under way, which its first piece in the log shows.
fn signalled(desk: &Desk, line: &str, signals: &str) -> (Option<i32>, Said) {
    let length = || fs::metadata(desk.path("out/store/all.runs")).map_or(0, |log| log.len());
    let before = length();
    let mut child = start(desk, &format!("{line} --set run.steps=1e12 --set detectors.0.interval=1"));
    assert!(wait_for(&mut child, || length() > before + 100_000));
    desk.ok(&format!("for signal in {signals}; do kill -$signal {}; done", child.id()));
    wait_for(&mut child, || false);
    let output = child.wait_with_output().unwrap();
    (output.status.signal(), output.into())
}

#[test]
fn ctrl_c_and_sigterm_save_at_once_and_nohup_still_holds() {
    let desk = Desk::with(&ROAD.replace("cells = 2000", "cells = 200"));
    // Tests that run as a background job inherit an ignored Ctrl-C.
    let heeding = if cfg!(target_os = "linux") { "env --default-signal=INT" } else { "" };
    let (signal, first) = signalled(&desk, &format!("{heeding} {RUN}"), "INT");
    first.says(&["the work so far is saved"]);
    assert_eq!((signal, checkpoints(&desk).len()), (Some(2), 1));
    let (signal, second) = signalled(&desk, &format!("nohup {RUN}"), "HUP TERM");
    assert_eq!(signal, Some(15));
    assert!(step_resumed(&second) >= 8192);
    assert!(step_resumed(&signalled(&desk, RUN, "TERM").1) > step_resumed(&second));
}

#[test]
fn a_run_from_a_pipe_is_said_to_be_unsaved() {
    let desk = Desk::with("road.cells = 100\ntraffic.vehicles = 20\nrun = { steps = 10, replications = 1 }");
    let piped = "--generator 'file(-, format=u32le)' --checkpoint 1e-9s";
    desk.ok(&format!("{RUN} {piped} --set run.warmup=5000 < <(nasch rng stream pcg32)"))
        .says(&["gets no checkpoint", "cannot be repeated"]);
}

#[test]
fn a_quick_look_in_between_costs_no_checkpoint_and_only_force_removes_one() {
    let desk = Desk::with(ROAD);
    let killed = |line: &str| {
        let mut child = start_and_wait_for_a_save(&desk, line).unwrap();
        child.kill().unwrap();
        Said::from(child.wait_with_output().unwrap())
    };
    killed(&format!("{RUN} {ENDLESS}"));
    desk.ok(&format!("{RUN} --set run.steps=10 --out out")).says(&["1 checkpoint of another study"]);
    let saved = checkpoints(&desk);
    let mut child = start(&desk, &format!("{RUN} {ENDLESS} --force"));
    assert!(wait_for(&mut child, || !desk.path("out/runs.csv").exists()));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(checkpoints(&desk), saved);
    desk.ok(&format!("{RUN} --set run.steps=10 --out out --force && test ! -e out/checkpoints"));
}

#[test]
fn a_quick_look_in_between_costs_no_readings_of_a_run_under_way() {
    let desk = Desk::with(&ROAD.replace("cells = 2000", "cells = 200"));
    signalled(&desk, RUN, "TERM");
    desk.sh(&format!("{RUN} --set run.steps=10 --out out")).exits(2).says(&["--force"]);
    desk.ok(&format!("mkdir output && mv out output/s && {RUN} --set run.steps=10 && mv output/s.1 out"))
        .says(&["goes on with --out output/s.1"]);
    assert!(step_resumed(&signalled(&desk, RUN, "TERM").1) > 0);
}

#[test]
fn a_failure_in_one_run_stops_the_others_and_is_told() {
    let desk = Desk::with(ROAD);
    let line = format!("{RUN} {ENDLESS} --set run.replications=2 --threads 2");
    let mut child = start(&desk, &format!("{line} --checkpoint 5ms"));
    assert!(wait_for(&mut child, || checkpoints(&desk).len() == 2));
    child.kill().unwrap();
    child.wait().unwrap();
    desk.ok("for file in out/checkpoints/*-1.checkpoint; do echo nasch checkpoint 2 > $file; done");
    let said = desk.sh(&format!("timeout 60 {line} --out out")).says(&["format version 2"]);
    assert_ne!(said.code, Some(124));
}

#[test]
fn a_checkpoint_that_cannot_be_read_now_is_kept() {
    let desk = Desk::with(ROAD);
    let line = format!("{RUN} {ENDLESS}");
    let mut child = start_and_wait_for_a_save(&desk, &line).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let again = format!("timeout 60 {line} --out out");
    desk.ok("cd out/checkpoints; for file in *.checkpoint; do echo nasch checkpoint 2 > $file; done");
    desk.sh(&again).says(&["format version 2"]);
    assert_eq!(checkpoints(&desk), [b"nasch checkpoint 2\n"]);
    desk.ok("cd out/checkpoints; for file in *.checkpoint; do rm $file; mkdir $file; done");
    desk.sh(&again).exits(1).says(&["cannot read"]);
}

#[test]
fn a_checkpoint_moves_to_a_new_folder_with_its_readings_or_is_said_to_stay() {
    let desk = Desk::with(&format!("{ROAD}\nsweep.'run.steps' = [10, 1e12]").replace("steps = 20000, ", ""));
    // The results of two generators keep the folder from a study of one.
    desk.ok(&format!("{RUN} --set sweep.run.steps=[10] --generator pcg32 --generator mmix --out out"));
    let one = format!("{RUN} --generator pcg32");
    let until_saved = |line: &str| {
        let log = || fs::metadata(desk.path("out/store/all.runs")).map_or(0, |log| log.len());
        let before = log();
        let mut child = start(&desk, &format!("{line} --threads 1"));
        assert!(wait_for(&mut child, || log() > before + 300_000));
        desk.ok(&format!("kill {}", child.id()));
        Said::from(child.wait_with_output().unwrap())
    };
    until_saved(&format!("{one} --generator mmix"));
    let resumed = until_saved(&format!("{one} --force"));
    assert!(step_resumed(&resumed) > 0 && !resumed.err.contains("starts anew"), "{}", resumed.err);
    desk.ok(&format!("mkdir output && mv out output/s && {RUN} --set sweep.run.steps=[10] --set run.seed=2"))
        .says(&["goes on with --out output/s.1"]);
}

#[test]
#[ignore = "needs root, to mount a small file system"]
fn a_disk_that_fills_up_loses_no_checkpoint_and_no_result() {
    let desk =
        Desk::with(&ROAD.replace("steps = 20000", "steps = 400000").replace("interval = 2", "interval = 10"));
    // The mount is seen only by this script, and ends with it.
    let script = format!(
        r#"set -eu
        mkdir disk && mount -t tmpfs -o size=30m none disk
        run='{RUN} --out disk/out --checkpoint 20ms'
        $run & until ls disk/out/checkpoints/*.checkpoint; do sleep 0.01; done; kill $!; wait $! || true
        cp disk/out/checkpoints/*.checkpoint before
        cat /dev/zero >disk/filler || true
        if $run 2>full.log; then exit 9; fi
        cmp before disk/out/checkpoints/*
        rm disk/filler && $run 2>resumed.log && cp -r disk/out out"#
    );
    desk.write("full.sh", script);
    desk.ok(&format!("{RUN} --out whole && timeout 100 unshare --mount bash full.sh"));
    desk.ok("cat full.log").says(&["No space left", "goes on from there"]);
    desk.ok("cat resumed.log").says(&["from its checkpoint"]);
    desk.assert_same_results("whole", "out");
}
