//! Prints the tables of docs/speed.md: `cargo bench --bench speed [-- WORD]`.
//!
//! Every figure is a ratio of two things that are timed in turn, several times, each at its best.
//! The program is timed as users run it, by the timings in its manifest. The baseline needs `g++`.

mod timing;

use serde_json::Value;
use std::{fs, path::Path, process::Command};
use timing::{Bench, SCENARIO, Timer, foreign, heading, race};

const BASELINE: &str = "× the baseline";
const TWISTER: &str = "run.generators=mt19937";

fn the_generators(bench: &Bench) {
    heading("generator");
    let against_baseline = |generator: &str, baseline: &'static str| {
        for (suffix, simd) in [("", ""), (" on AVX2", " simd=avx2")] {
            let case = format!("run.generators={generator}{simd}");
            bench
                .ratio(&format!("{generator}{suffix}"), BASELINE, &case, || bench.baseline(baseline, 20_000));
        }
    };
    for generator in ["philox4x32", "chacha8", "mt19937"] {
        against_baseline(generator, "mt19937");
    }
    against_baseline("numerical-recipes", "numerical-recipes");
    against_baseline("minstd2", "minstd2");
    for generator in ["philox4x32", "chacha8"] {
        let case = format!("run.generators={generator}");
        bench
            .ratio(&format!("{generator}, against the ceiling"), "of it", &case, || bench.ceiling(generator));
    }
    let alone = "× the crate alone";
    bench
        .ratio("mt19937, against rand_mt", alone, "run.generators=mt19937", || foreign(rand_mt::Mt::new(13)));
    bench.ratio("chacha8, against rand_chacha", alone, "run.generators=chacha8", || {
        foreign(<rand_chacha::ChaCha8Rng as nasch::rand_core::SeedableRng>::from_seed([13; 32]))
    });
}

/// Each named generator that can jump, with the best instruction set and with AVX2.
fn the_jumping_generators(bench: &Bench) {
    println!("\n| generator that can jump | × the baseline | on AVX2 |\n|---|--:|--:|");
    let listed = Command::new(env!("CARGO_BIN_EXE_nasch"))
        .args(["rng", "list", "--json"])
        .output()
        .expect("nasch starts");
    let listed: Vec<Value> = serde_json::from_slice(&listed.stdout).expect("a list of generators");
    for name in listed.iter().filter_map(|entry| entry["name"].as_str()) {
        let stream = name.parse::<nasch::Generator>().and_then(|generator| generator.stream(13));
        // These three pass over numbers by finding a short cycle, or need not.
        let only_skips = ["algorithm-k", "middle-square", "os"].contains(&name);
        let can_jump = || !only_skips && stream.is_ok_and(|mut stream| stream.skip(1 << 50).is_ok());
        if format!("{name}, which can jump").contains(&bench.filter) && can_jump() {
            let [best, avx2] =
                ["", " simd=avx2"].map(|simd| bench.program(&format!("run.generators={name}{simd}")));
            let [best, avx2, baseline] = race([best, avx2, bench.baseline("mt19937", 20_000)]);
            println!("| {name} | {:.1} | {:.1} |", best / baseline, avx2 / baseline);
        }
    }
}

/// So many tables, one in every 10,000 cells.
fn landmarks(key: &str, count: u64, table: impl Fn(u64) -> String) -> String {
    let tables: Vec<String> =
        (0..count).map(|index| format!("{{{}}}", table(10_000 * index + 5000))).collect();
    format!("{key}=[{}]", tables.join(","))
}

fn signals(count: u64) -> String {
    landmarks("road.signals", count, |at| format!("at={at},green=30,red=10"))
}

fn detectors(count: u64) -> String {
    landmarks("detectors", count, |at| format!("at={at},interval=1000"))
}

fn zones(count: u64) -> String {
    landmarks("road.zones", count, |at| format!("from={at},to={},vmax=3,p=0.5", at + 2000))
}

/// About as many leave as join.
fn ramps(count: u64) -> String {
    let on = landmarks("road.on_ramps", count, |at| format!("from={at},to={},headway=20", at + 40));
    let off = landmarks("road.off_ramps", count, |at| format!("at={},probability=0.1", at + 4000));
    format!("{on} {off} run.seeding=independent")
}

const TYPES: &str = "traffic.types=[{name='car',share=9},{name='truck',vmax=3,length=2,p=0.3}]";

fn the_roads(bench: &Bench) {
    heading("road, with mt19937");
    let of_the_basic_ring = |name: &str, case: &str, draws: f64| {
        let unit = if draws > 1.0 { "of the basic ring, a draw" } else { "of the basic ring" };
        bench.row(name, unit, || {
            let [ours, basic] = race([&format!("{TWISTER} {case}"), TWISTER].map(|case| bench.program(case)));
            (draws * ours / basic, Some(ours))
        });
    };
    let humans_and_automated = "traffic.types=[{name='human'},{name='automated',rule='automated'}]";
    for (name, case, draws) in [
        ("slow to start", "traffic.p_start=0.5", 1.0),
        ("cruise control", "traffic.p_cruise=0.05", 1.0),
        ("two types", TYPES, 1.0),
        ("two zones", &zones(2), 1.0),
        ("an on-ramp and an off-ramp", &ramps(1), 1.0),
        ("ten signals", &signals(10), 1.0),
        ("ten detectors", &detectors(10), 1.0),
        ("a random p", "traffic.p=uniform(0.1,0.4)", 1.0),
        ("speed and gap histograms", "run.histograms=speed,gap", 1.0),
        ("rule fukui-ishibashi", "traffic.rule=fukui-ishibashi", 1.0),
        ("rule takayasu", "traffic.rule=takayasu", 2.0),
        ("rule benjamin-johnson-hui", "traffic.rule=benjamin-johnson-hui", 2.0),
        ("rule time-oriented", "traffic.rule=time-oriented", 1.0),
        ("rule brake-light", "traffic.rule=brake-light road.cells=500000", 1.0),
        ("rule kkw", "traffic.rule=kkw road.cells=1500000", 1.0),
        ("rule automated, for half", humans_and_automated, 1.0),
        ("random-sequential update", "traffic.update=random-sequential", 1.0),
        ("draws tested by u > 1-p", "draws.test=u>1-p", 1.0),
    ] {
        of_the_basic_ring(name, case, draws);
    }
    for (who, draws) in [("all", 1.0), ("moving", 1.0), ("cells", 5.0)] {
        let orders = ["vehicle", "position", "reverse-position"];
        for order in &orders[usize::from(who != "moving")..] {
            of_the_basic_ring(
                &format!("draws for {who}, by {order}"),
                &format!("draws.who={who} draws.order={order}"),
                draws,
            );
        }
    }
    let lanes = |lanes: u64| {
        format!("{TWISTER} road.lanes={lanes} road.cells={} traffic.start=random", 100_000 / lanes)
    };
    for (suffix, simd) in [("", ""), (" on AVX2", " simd=avx2")] {
        for (count, rule) in [(2, "symmetric"), (2, "keep-right"), (3, "symmetric"), (3, "keep-right")] {
            let case = format!("{} traffic.lane_change={rule}{simd}", lanes(count));
            bench.ratio(&format!("{count} lanes, {rule}{suffix}"), BASELINE, &case, || {
                bench.baseline("mt19937", 20_000)
            });
        }
    }
    bench.ratio("2 lanes, two types", BASELINE, &format!("{} {TYPES}", lanes(2)), || {
        bench.baseline("mt19937", 20_000)
    });
}

/// The fastest generator shows the kernel's own cost, and the default one what most users see.
fn the_bare_roads(bench: &Bench) {
    heading("bare road");
    for vehicles in [10, 20, 40] {
        let case = format!("road.cells={} traffic.vehicles={vehicles} run.replications=16", 5 * vehicles);
        bench.ratio(&format!("rings of {vehicles} vehicles, numerical-recipes"), BASELINE, &case, || {
            bench.baseline("numerical-recipes", vehicles)
        });
    }
    let cases = [
        ("all ring metrics", "run.metrics=mean_speed,speed_sd,stopped_fraction,flow_sd,jams"),
        ("the everyday ring", "road.cells=1000 traffic.vehicles=200"),
        ("mixed vmax and length", "traffic.vmax=uniform(4,6) traffic.length=uniform(1,3)"),
        (
            "open road",
            "road.kind=open road.exit_probability=0.8 arrivals.headway=exponential(mean=2) arrivals.blocked=drop run.seeding=independent",
        ),
        (
            "ring with arrivals",
            "arrivals.headway=exponential(mean=20) arrivals.blocked=drop arrivals.trip=uniform(200,800) run.seeding=independent",
        ),
    ];
    for (name, case) in cases {
        for generator in ["philox4x32", "numerical-recipes"] {
            let basic = format!("run.generators={generator}");
            bench.ratio(
                &format!("{name}, {generator}"),
                "of the basic ring",
                &format!("{case} {basic}"),
                || bench.program(&basic),
            );
        }
    }
}

fn ring(vehicles: u64) -> String {
    format!("road.cells={} traffic.vehicles={vehicles}", 5 * vehicles)
}

fn at_scale(bench: &Bench) {
    heading("at scale");
    let batch = "run.replications=16";
    bench.ratio("a batch on two threads", "× one thread", &format!("{batch} threads=2"), || {
        bench.program(batch)
    });
    for generator in ["numerical-recipes", "philox4x32"] {
        let large = format!("{} run.generators={generator}", ring(2_000_000));
        let name = format!("one large run on two threads, {generator}");
        bench.ratio(&name, "× one thread", &format!("{large} threads=2"), || bench.program(&large));
    }
    let tenfold = |name: &str, case: &dyn Fn(u64) -> String| {
        bench.ratio(name, "of the rate of a tenth", &case(10), || bench.program(&case(1)));
    };
    for generator in ["numerical-recipes", "mt19937"] {
        for vehicles in [200_000, 2_000_000] {
            tenfold(&format!("{vehicles} vehicles, {generator}"), &|times| {
                format!("{} run.generators={generator}", ring(vehicles / 10 * times))
            });
        }
    }
    let larger = |times: u64| format!("{} {TWISTER}", ring(20_000 * times));
    tenfold("200000 vehicles, two types", &|times| format!("{} {TYPES}", larger(times)));
    tenfold("200000 vehicles, 100 each of signals, detectors and zones", &|times| {
        format!("{} {} {} {}", larger(times), signals(10 * times), detectors(10 * times), zones(10 * times))
    });
    tenfold("200000 vehicles, 10 pairs of ramps", &|times| format!("{} {}", larger(times), ramps(times)));
    let lanes = |lanes: u64, cells: u64| {
        format!(
            "{TWISTER} road.lanes={lanes} road.cells={cells} traffic.vehicles={} traffic.start=random",
            lanes * cells / 5
        )
    };
    tenfold("200000 vehicles, 2 lanes", &|times| lanes(2, 50_000 * times));
    bench.ratio("16 lanes, the most", "of the rate of 2", &lanes(16, 50_000), || {
        bench.program(&lanes(2, 50_000))
    });
    let variants = format!("traffic.p_start=0.5 traffic.p_cruise=0.05 {} {}", zones(2), signals(2));
    for (name, vehicles, case) in [
        ("the basic ring", 100_000_000, String::new()),
        ("a ring with every variant", 20_000_000, variants.clone()),
        ("that ring with two types", 20_000_000, format!("{variants} {TYPES}")),
        (
            "an open road with every variant",
            20_000_000,
            format!("{variants} road.kind=open arrivals.headway=2"),
        ),
        ("a ring with a random p", 20_000_000, "traffic.p=uniform(0.1,0.4)".into()),
    ] {
        let case =
            format!("{} {case} traffic.start=random run.steps=30 run.generators=philox4x32", ring(vehicles));
        bench.row(&format!("memory, {name}"), "bytes a vehicle", || {
            (bench.peak_memory(&case) / vehicles as f64, None)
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
    bench.row("a plan of 100,000 tiny runs", "µs a run", || (10.0 / plans_a_second(100_000)(), None));
    bench.row("a plan of a million runs, time", "× that of 100,000", || {
        let [small, large] = race([100_000, 1_000_000].map(plans_a_second));
        (small / large, None)
    });
    bench.row("a plan of a million runs, memory", "MB", || (bench.peak_memory(&tiny(1_000_000)) / 1e6, None));
}

/// So short an interval is stretched as the default one is for a huge run, which is the worst case.
fn with_checkpoints(bench: &Bench) {
    heading("checkpoints");
    for (vehicles, seconds) in [(2000, 1.0), (100_000, 2.0)] {
        bench.row(&format!("{vehicles} vehicles, checkpoints as often as can be"), "% more time", || {
            let case = format!("{} {TWISTER}", ring(vehicles));
            let steps = (seconds * bench.program(&case)() / vehicles as f64) as u64;
            let [saved, unsaved] = race(
                ["80ms", "1d"].map(|time| bench.program_over(&format!("{case} checkpoint={time}"), steps)),
            );
            (100.0 * (unsaved / saved - 1.0), Some(saved))
        });
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("case.toml"), SCENARIO)?;
    for program in ["textbook", "ceiling"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/{program}.cpp"));
        let built = Command::new("g++")
            .args(["-O3", "-march=native", "-o"])
            .arg(folder.path().join(program))
            .arg(source)
            .status();
        if !built.is_ok_and(|status| status.success()) {
            return Err("the baseline needs g++".into());
        }
    }
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let bench = Bench { folder: folder.path(), filter };
    the_generators(&bench);
    the_jumping_generators(&bench);
    the_roads(&bench);
    the_bare_roads(&bench);
    at_scale(&bench);
    with_checkpoints(&bench);
    Ok(())
}
