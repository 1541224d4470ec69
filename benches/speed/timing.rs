//! How the program and its rivals are timed.

use serde_json::Value;
use std::{
    fs,
    hint::black_box,
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

const TRIES: usize = 7;
/// A timed run is made about this long, in seconds.
const SPAN: f64 = 0.08;
pub const SCENARIO: &str = "road.cells = 100000\ntraffic = { vehicles = 20000, start = 'even' }\n\
    run = { warmup = 0, replications = 1, seed = 13, seeding = 'sequential', metrics = ['flow'], generators = ['numerical-recipes'] }";

pub struct Bench<'a> {
    pub folder: &'a Path,
    pub filter: String,
}

/// Something that can be timed again and again, and gives its rate.
pub type Timer<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// The best rate of each. Taking turns gives both the same share of a busy machine's quiet moments.
pub fn race<const SIDES: usize>(mut timers: [Timer; SIDES]) -> [f64; SIDES] {
    (0..TRIES).fold([f64::NAN; SIDES], |best, _| std::array::from_fn(|side| timers[side]().max(best[side])))
}

impl Bench<'_> {
    /// `case` is `KEY=VALUE` words; `threads`, `checkpoint` and `simd` are keys too.
    fn command(&self, case: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nasch"));
        let _ = fs::remove_dir_all(self.folder.join("out"));
        command.current_dir(self.folder).args([
            "run",
            "case.toml",
            "--out",
            "out",
            "--json",
            "--no-report",
            "--quiet",
        ]);
        command.args((!case.contains("threads=")).then_some("--threads=1"));
        for word in case.split_whitespace() {
            match word.split_once('=') {
                Some(("threads" | "checkpoint", _)) => command.arg(format!("--{word}")),
                Some(("simd", level)) => command.env("NASCH_SIMD", level),
                _ => command.args(["--set", word]),
            };
        }
        command
    }

    /// Vehicle updates and seconds; `None` on a machine that lacks the instruction set.
    pub fn run(&self, case: &str, timing: &str) -> Option<(f64, f64)> {
        let manifest: Value =
            serde_json::from_slice(&self.command(case).stderr(Stdio::inherit()).output().ok()?.stdout)
                .ok()?;
        Some((manifest["vehicle_updates"].as_f64()?, manifest["timings"][timing].as_f64()?))
    }

    /// Vehicle updates a second, over enough steps that setting up counts for little.
    pub fn program(&self, case: &str) -> Timer<'_> {
        let case = case.to_owned();
        let timed = move |steps: u64| {
            self.run(&format!("{case} run.steps={steps}"), "simulation_seconds").unwrap_or((f64::NAN, SPAN))
        };
        let mut steps = 100;
        while let (_, seconds @ ..SPAN) = timed(steps) {
            steps = (steps as f64 * (1.3 * SPAN / seconds).min(30.0)) as u64;
        }
        Box::new(move || Some(timed(steps)).map_or(0.0, |(updates, seconds)| updates / seconds))
    }

    /// As [`Self::program`], for so many steps.
    pub fn program_over(&self, case: &str, steps: u64) -> Timer<'_> {
        let case = format!("{case} run.steps={steps}");
        Box::new(move || {
            self.run(&case, "simulation_seconds").map_or(f64::NAN, |(updates, seconds)| updates / seconds)
        })
    }

    pub fn baseline(&self, generator: &'static str, vehicles: u64) -> Timer<'_> {
        let steps = 15_000_000 / vehicles;
        Box::new(move || {
            let start = Instant::now();
            let output = Command::new(self.folder.join("textbook"))
                .arg(generator)
                .args([5 * vehicles, vehicles, steps, 13].map(|number| number.to_string()))
                .output();
            assert!(output.is_ok_and(|output| output.status.success()), "the baseline failed");
            (vehicles * steps) as f64 / start.elapsed().as_secs_f64()
        })
    }

    /// Decisions a second with no traffic; not a number without AVX-512.
    pub fn ceiling(&self, generator: &'static str) -> Timer<'_> {
        Box::new(move || {
            let output = Command::new(self.folder.join("ceiling")).args([generator, "200000000"]).output();
            let printed = String::from_utf8(output.expect("the ceiling starts").stdout).unwrap_or_default();
            printed.split(' ').next().and_then(|rate| rate.parse().ok()).unwrap_or(f64::NAN)
        })
    }

    /// The process's peak memory in bytes, as Linux reports it.
    pub fn peak_memory(&self, case: &str) -> f64 {
        let (mut child, mut peak) =
            (self.command(case).stdout(Stdio::null()).spawn().expect("nasch starts"), f64::NAN);
        while child.try_wait().is_ok_and(|status| status.is_none()) {
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
            });
            peak = kilobytes.map_or(peak, |kilobytes| 1024.0 * kilobytes);
            std::thread::sleep(Duration::from_millis(2));
        }
        child.wait().expect("nasch ends");
        peak
    }

    /// `measure` gives the figure, and the rate behind it if there is one. `unit` follows the figure.
    pub fn row(&self, name: &str, unit: &str, measure: impl FnOnce() -> (f64, Option<f64>)) {
        if name.contains(&self.filter) {
            let (figure, rate) = measure();
            let rate = rate.map_or(String::new(), |rate| format!("{:.0}", rate / 1e6));
            let places = if figure < 3.0 { 2 } else { usize::from(figure < 100.0) };
            println!("| {name} | {figure:.places$} {unit} | {rate} |");
        }
    }

    /// The rate of a case over that of the timer which `against` gives.
    pub fn ratio<'a>(&'a self, name: &str, unit: &str, case: &str, against: impl FnOnce() -> Timer<'a>) {
        self.row(name, unit, || {
            let [ours, theirs] = race([self.program(case), against()]);
            (ours / theirs, Some(ours))
        });
    }
}

pub fn heading(title: &str) {
    println!("\n| {title} | measured | million updates a second |\n|---|---|--:|");
}

/// Words a second from another crate's generator, with no traffic.
pub fn foreign(mut generator: impl nasch::rand_core::Rng + 'static) -> Timer<'static> {
    Box::new(move || {
        let (start, mut bytes) = (Instant::now(), [0; 4096]);
        (0..100_000).for_each(|_| generator.fill_bytes(black_box(&mut bytes)));
        1024e5 / start.elapsed().as_secs_f64()
    })
}
