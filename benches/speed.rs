//! Prints the table of docs/speed.md: `cargo bench --bench speed [-- WORD]`.
//!
//! Every figure is a ratio of two things that are timed in turn, several times, each at its best.
//! The program is timed as users run it, by the timings in its manifest. The baseline needs `g++`.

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
const SPAN: f64 = 0.15;
const SCENARIO: &str = "road.cells = 100000\ntraffic = { vehicles = 20000, start = 'even' }\n\
    run = { warmup = 0, replications = 1, seed = 13, seeding = 'sequential', metrics = ['flow'], generators = ['numerical-recipes'] }";

struct Bench<'a> {
    folder: &'a Path,
    filter: String,
}

/// Something that can be timed again and again, and gives its rate.
type Timer<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// The best rate of each. Taking turns gives both the same share of a busy machine's quiet moments.
fn race(mut timers: [Timer; 2]) -> [f64; 2] {
    (0..TRIES).fold([f64::NAN; 2], |best, _| [0, 1].map(|side| timers[side]().max(best[side])))
}

impl Bench<'_> {
    /// `case` is `KEY=VALUE` words; `threads` and `simd` are keys too.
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
                Some(("threads", _)) => command.arg(format!("--{word}")),
                Some(("simd", level)) => command.env("NASCH_SIMD", level),
                _ => command.args(["--set", word]),
            };
        }
        command
    }

    /// Vehicle updates and seconds; `None` on a machine that lacks the instruction set.
    fn run(&self, case: &str, timing: &str) -> Option<(f64, f64)> {
        let manifest: Value =
            serde_json::from_slice(&self.command(case).stderr(Stdio::inherit()).output().ok()?.stdout)
                .ok()?;
        Some((manifest["vehicle_updates"].as_f64()?, manifest["timings"][timing].as_f64()?))
    }

    /// Vehicle updates a second, over enough steps that setting up counts for little.
    fn program(&self, case: &str) -> Timer<'_> {
        let case = case.to_owned();
        let timed = move |steps: u64| {
            self.run(&format!("{case} run.steps={steps}"), "simulation_seconds").unwrap_or((f64::NAN, SPAN))
        };
        let mut steps = 3000;
        while let (_, seconds @ ..SPAN) = timed(steps) {
            steps = (steps as f64 * (1.3 * SPAN / seconds).min(30.0)) as u64;
        }
        Box::new(move || Some(timed(steps)).map_or(0.0, |(updates, seconds)| updates / seconds))
    }

    fn baseline(&self, generator: &'static str, vehicles: u64) -> Timer<'_> {
        let steps = 25_000_000 / vehicles;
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

    /// The process's peak memory in bytes, as Linux reports it.
    fn peak_memory(&self, case: &str) -> f64 {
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

    /// `measure` gives the figure, and the rate behind it if there is one.
    fn row(&self, name: &str, target: &str, measure: impl FnOnce() -> (f64, Option<f64>)) {
        if name.contains(&self.filter) {
            let (figure, rate) = measure();
            let (is_ceiling, bound) = (
                target.starts_with('≤'),
                target.split(' ').nth(1).and_then(|bound| bound.parse::<f64>().ok()),
            );
            let met = bound.map_or("", |bound| {
                if (is_ceiling && figure <= bound) || (!is_ceiling && figure >= bound) {
                    "yes"
                } else {
                    "**no**"
                }
            });
            println!(
                "| {name} | {target} | {figure:.2} | {met} | {} |",
                rate.map_or(String::new(), |rate| format!("{:.0}", rate / 1e6))
            );
        }
    }

    /// `against` gives the timer to compare with. A ceiling is on the time, so its ratio is turned over.
    fn ratio<'a>(&'a self, name: &str, target: &str, case: &str, against: impl FnOnce() -> Timer<'a>) {
        self.row(name, target, || {
            let [ours, theirs] = race([self.program(case), against()]);
            (if target.starts_with('≤') { theirs / ours } else { ours / theirs }, Some(ours))
        });
    }
}

/// Outputs a second with no traffic.
fn bare(name: &str) -> Timer<'static> {
    let mut stream = name
        .parse::<nasch::Generator>()
        .and_then(|generator| generator.stream(13))
        .expect("a known generator");
    Box::new(move || {
        let (start, mut outputs) = (Instant::now(), [0; 1024]);
        (0..100_000).for_each(|_| stream.fill_native(black_box(&mut outputs)));
        1024e5 / start.elapsed().as_secs_f64()
    })
}

/// Words a second from another crate's generator, with no traffic.
fn foreign(mut generator: impl nasch::rand_core::Rng + 'static) -> Timer<'static> {
    Box::new(move || {
        let (start, mut bytes) = (Instant::now(), [0; 4096]);
        (0..100_000).for_each(|_| generator.fill_bytes(black_box(&mut bytes)));
        1024e5 / start.elapsed().as_secs_f64()
    })
}

fn against_the_baseline(bench: &Bench) {
    let cases = [
        ("numerical-recipes", "numerical-recipes", 45.0),
        ("randu", "numerical-recipes", 45.0),
        ("minstd2", "minstd2", 25.0),
        ("mt19937", "mt19937", 18.0),
        ("philox4x32", "mt19937", 12.0),
        ("chacha8", "mt19937", 12.0),
    ];
    for (suffix, simd, share) in [("", "", 1.0), (" on AVX2", " simd=avx2", 0.5)] {
        for (generator, baseline, target) in cases {
            bench.ratio(
                &format!("{generator}{suffix}"),
                &format!("≥ {} × the baseline", target * share),
                &format!("run.generators={generator}{simd}"),
                || bench.baseline(baseline, 20_000),
            );
        }
    }
    for generator in ["mrg32k3a", "pcg64", "xoshiro256pp"] {
        bench.ratio(
            &format!("{generator}, not vectorized"),
            "≥ 0.8 of its bare speed",
            &format!("run.generators={generator}"),
            || bare(generator),
        );
    }
    bench.ratio(
        "mt19937 with traffic, against rand_mt",
        "≥ 1 × the crate alone",
        "run.generators=mt19937",
        || foreign(rand_mt::Mt::new(13)),
    );
    bench.ratio(
        "chacha8 with traffic, against rand_chacha",
        "≥ 1 × the crate alone",
        "run.generators=chacha8",
        || foreign(<rand_chacha::ChaCha8Rng as nasch::rand_core::SeedableRng>::from_seed([13; 32])),
    );
    for vehicles in [10, 20, 40] {
        let case = format!("road.cells={} traffic.vehicles={vehicles} run.replications=16", 5 * vehicles);
        bench.ratio(&format!("rings of {vehicles} vehicles"), "≥ 5 × the baseline", &case, || {
            bench.baseline("numerical-recipes", vehicles)
        });
    }
    for rule in ["symmetric", "keep-right"] {
        let case = format!("road.lanes=2 road.cells=50000 traffic.start=random traffic.lane_change={rule}");
        bench.ratio(&format!("two lanes, {rule}"), "≥ 1 × the baseline", &case, || {
            bench.baseline("numerical-recipes", 20_000)
        });
    }
}

/// The fastest generator shows the kernel's own cost, and the default one what most users see.
fn against_the_closed_ring(bench: &Bench) {
    let cases = [
        (
            "all ring metrics",
            "≥ 0.7 of flow alone",
            "run.metrics=mean_speed,speed_sd,stopped_fraction,flow_sd,jams",
        ),
        ("the everyday ring", "≥ 0.5 of the large ring", "road.cells=1000 traffic.vehicles=200"),
        (
            "mixed vmax and length",
            "≥ 0.8 of a uniform fleet",
            "traffic.vmax=uniform(4,6) traffic.length=uniform(1,3)",
        ),
        (
            "open road",
            "≥ 0.5 of the closed ring",
            "road.kind=open road.exit_probability=0.8 arrivals.headway=exponential(mean=2) arrivals.blocked=drop run.seeding=independent",
        ),
        (
            "ring with arrivals",
            "≥ 0.5 of the closed ring",
            "arrivals.headway=exponential(mean=20) arrivals.blocked=drop arrivals.trip=uniform(200,800) run.seeding=independent",
        ),
    ];
    for (name, target, case) in cases {
        for generator in ["numerical-recipes", "philox4x32"] {
            let plain = format!("run.generators={generator}");
            bench.ratio(&format!("{name}, {generator}"), target, &format!("{case} {plain}"), || {
                bench.program(&plain)
            });
        }
    }
}

fn at_scale(bench: &Bench) {
    let ring = |vehicles: u64, generator: &str| {
        format!("road.cells={} traffic.vehicles={vehicles} run.generators={generator}", 5 * vehicles)
    };
    bench.ratio("a batch on two threads", "≥ 1.8 × one thread", "run.replications=16 threads=2", || {
        bench.program("run.replications=16")
    });
    for generator in ["numerical-recipes", "philox4x32"] {
        let large = ring(2_000_000, generator);
        bench.ratio(
            &format!("one large run on two threads, {generator}"),
            "≥ 1.6 × one thread",
            &format!("{large} threads=2"),
            || bench.program(&large),
        );
    }
    for (vehicles, generator) in [200_000, 2_000_000]
        .into_iter()
        .flat_map(|vehicles| ["numerical-recipes", "mt19937"].map(|generator| (vehicles, generator)))
    {
        let name = format!("{vehicles} vehicles, {generator}");
        bench.ratio(&name, "≤ 1.3 × the time of a tenth", &ring(vehicles, generator), || {
            bench.program(&ring(vehicles / 10, generator))
        });
    }
    for steps in [10, 300] {
        let case = format!("{} traffic.start=random run.steps={steps}", ring(100_000_000, "philox4x32"));
        bench.row(&format!("memory at 10^8 vehicles, {steps} steps"), "≤ 8 bytes a vehicle", || {
            (bench.peak_memory(&case) / 1e8, None)
        });
    }
    let tiny = |runs: u64| {
        format!(
            "road.cells=10 traffic.vehicles=2 run.steps=1 run.seeding=independent run.generators=philox4x32 run.replications={runs}"
        )
    };
    let plans_a_second = |runs: u64| -> Timer {
        Box::new(move || {
            1.0 / bench.run(&tiny(runs), "total_seconds").map_or(f64::NAN, |(_, seconds)| seconds)
        })
    };
    bench.row("a plan of 100,000 tiny runs", "≤ 20 µs a run", || (10.0 / plans_a_second(100_000)(), None));
    bench.row("a plan of a million runs, time", "≤ 12 × that of 100,000", || {
        let [small, large] = race([100_000, 1_000_000].map(plans_a_second));
        (small / large, None)
    });
    bench.row("a plan of a million runs, memory", "≤ 500 MB", || {
        (bench.peak_memory(&tiny(1_000_000)) / 1e6, None)
    });
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("case.toml"), SCENARIO)?;
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/textbook.cpp");
    let built = Command::new("g++")
        .args(["-O3", "-march=native", "-o"])
        .arg(folder.path().join("textbook"))
        .arg(source)
        .status();
    if !built.is_ok_and(|status| status.success()) {
        return Err("the baseline needs g++".into());
    }
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let bench = Bench { folder: folder.path(), filter };
    println!("| case | target | measured | met | million updates a second |\n|---|---|--:|---|--:|");
    against_the_baseline(&bench);
    against_the_closed_ring(&bench);
    at_scale(&bench);
    Ok(())
}
