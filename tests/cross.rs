//! The program on another machine against the native one, which the other tests hold to outside values.
//!
//! `.ci/cross` puts the shell words that start the other program in `NASCH_OTHER`. Without that variable, the
//! other program is the native one on its oldest instruction set.

mod support;

use rayon::prelude::*;
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::Stdio,
    time::Duration,
};
use support::*;

const RELEASE: &str = "tests/data/release-1";

/// Two folders that start alike, one for each program.
struct Pair {
    native: Desk,
    other: Desk,
}

fn other_program() -> String {
    std::env::var("NASCH_OTHER")
        .unwrap_or_else(|_| format!("env NASCH_SIMD=scalar '{}'", env!("CARGO_BIN_EXE_nasch")))
}

fn is_windows() -> bool {
    other_program().starts_with("wine ")
}

/// The shell line, with the other program as `nasch`.
fn on_other(line: &str) -> String {
    format!("PATH=$PWD/bin:$PATH; {line}")
}

/// Every file below a folder, but for those with times, absolute paths, or runs in the order in which they ended.
fn comparable_files(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    let mut paths = vec![root.to_owned()];
    while let Some(path) = paths.pop() {
        if ["bin", "store", "manifest.json", "report.html"].iter().any(|name| path.ends_with(name)) {
            continue;
        } else if path.is_dir() {
            paths.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let bytes = fs::read(&path).unwrap();
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            let kept = lines.filter(|line| !line.starts_with(b"files_in = ")).flatten().copied().collect();
            files.insert(path.strip_prefix(root).unwrap().to_owned(), kept);
        }
    }
    files
}

impl Pair {
    fn with(scenario: &str) -> Self {
        let pair = Self { native: Desk::with(scenario), other: Desk::with(scenario) };
        pair.other.write("script", format!("#!/usr/bin/env bash\nexec {} \"$@\"\n", other_program()));
        pair.other.ok("install -D script bin/nasch && rm script");
        pair
    }

    fn copy_in(&self, from: &str, to: &str) {
        self.native.copy_in(from, to);
        self.other.copy_in(from, to);
    }

    /// Asserts that each line succeeds and prints the same with both programs, and that all leave the same files.
    fn agree_on<T: AsRef<str> + Sync>(&self, lines: &[T]) {
        assert!(!lines.is_empty());
        lines.par_iter().map(T::as_ref).for_each(|line| {
            let said = [self.native.ok(line), self.other.ok(&on_other(line))];
            let [native, other] = said.map(|said| (said.out + &said.err).replace('\\', "/"));
            assert_eq!(native, other, "{line}");
        });
        let [native, other] = [&self.native, &self.other].map(|desk| comparable_files(&desk.path("")));
        assert_eq!(native.keys().collect::<Vec<_>>(), other.keys().collect::<Vec<_>>());
        let differing: Vec<&PathBuf> = native.keys().filter(|name| native[*name] != other[*name]).collect();
        assert!(differing.is_empty(), "these differ: {differing:?}");
    }
}

/// A run of `s.toml` for each list of changed keys.
fn runs_with(changes: &[&[&str]]) -> Vec<String> {
    let line = |(index, keys): (usize, &&[&str])| {
        let flags: String = keys.iter().map(|key| format!(" --set '{key}'")).collect();
        format!("nasch run s.toml --no-report --out out-{index}{flags}")
    };
    changes.iter().enumerate().map(line).collect()
}

#[test]
#[ignore = "for .ci/cross"]
fn the_first_releases_scenarios_and_stores_give_the_same_results() {
    let pair = Pair::with("");
    pair.copy_in(&format!("{RELEASE}/runs"), "old");
    let names = fs::read_dir(pair.native.path("old")).unwrap().map(|entry| entry.unwrap().file_name());
    // Whole, they would take an hour under qemu.
    let cut = |name: &str| match name {
        _ if is_windows() => "",
        "sizes" => "--set 'sweep.traffic.vehicles=[1, 64, 65, 3000]'",
        _ if name.starts_with("gallery-") => "--set run.replications=1 --set run.warmup=5 --set run.steps=10",
        _ => "--set run.replications=1",
    };
    let mut lines: Vec<String> = names
        .filter_map(|name| Some(name.to_str()?.strip_suffix(".toml")?.to_owned()))
        .map(|name| format!("nasch compare old/{name}.toml --no-report {}", cut(&name)))
        .collect();
    let stores =
        ["shards", "one-closure/store", "staggered/store", "closed/store", "../study-format-1/store"];
    for (index, store) in stores.iter().enumerate() {
        pair.copy_in(&format!("{RELEASE}/{store}"), &format!("old-{index}/store"));
        lines.push(format!("nasch merge old-{index} --out opened-{index} --no-report"));
    }
    pair.agree_on(&lines);
}

#[test]
#[ignore = "for .ci/cross"]
fn every_kernel_rule_and_style_of_drawing_gives_the_same_runs() {
    let pair = Pair::with(
        "road.cells = 3001\nrun = { warmup = 30, steps = 100, replications = 1 }\nsweep.'traffic.density' = [0.03, 0.15]",
    );
    // Speeds from 16 on no longer fit a table of one vector.
    let speeds = "sweep.traffic.vmax=[1, 5, 15, 16, 100]";
    let rules = "sweep.traffic.rule=[nasch, fukui-ishibashi, takayasu, benjamin-johnson-hui, time-oriented, \
        brake-light, kkw, automated]";
    let observed =
        ["run.histograms=[speed, gap, headway, jam_size]", "run.series=25", "detectors=[{at = 7}]"];
    let open = ["road.kind=open", "arrivals.headway=exponential(mean=3)"];
    pair.agree_on(&runs_with(&[
        &[speeds],
        &[speeds, "run.metrics=flow"],
        &["traffic.vmax=uniform(2, 40)", "traffic.length=uniform(1, 3)"],
        &[speeds, open[0], open[1]],
        &[
            "sweep.traffic.vmax=[1, 5, 7]",
            "sweep.road.lanes=[2, 3]",
            "sweep.traffic.lane_change=[symmetric, keep-right]",
        ],
        &[speeds, observed[0], observed[1], observed[2]],
        &[
            "run.metrics=[jam_speed, energy_loss]",
            "traffic.start=jam",
            "traffic.p_start=0.6",
            "traffic.p_cruise=0.01",
        ],
        &[rules, "traffic.density=0.05", "sweep.road.lanes=[1, 2]"],
        &["traffic.update=random-sequential", "traffic.vmax=1", open[0], open[1]],
        &[
            "sweep.draws.who=[all, moving, cells]",
            "sweep.draws.order=[position, reverse-position]",
            "sweep.road.lanes=[1, 2]",
        ],
        &["sweep.draws.test=[\"u <= p\", \"u > 1-p\"]", "traffic.p=beta(2, 5)"],
    ]));
}

#[test]
#[ignore = "for .ci/cross"]
fn every_generator_gives_the_same_draws_one_by_one_and_in_bulk() {
    let pair = Pair::with(
        "road.cells = 20000\ntraffic.density = 0.2\nrun = { warmup = 0, steps = 40, replications = 1 }\n\
         sweep.'traffic.p' = [0.3, 'uniform(0.1, 0.5)']",
    );
    let list = pair.native.ok("nasch rng list --json").json();
    let names = list.as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap());
    // The first release's scenarios have the other families that need arguments.
    let flags: String = names
        .filter(|name| *name != "os" && name.parse::<nasch::Generator>().is_ok())
        .chain(["uniform-real(minstd)", "remainder(glibc-random, 100)"])
        .map(|name| format!(" --generator '{name}'"))
        .collect();
    pair.agree_on(&[
        format!("nasch run s.toml --no-report {flags}"),
        format!("NASCH_SIMD=scalar nasch run s.toml --no-report --out scalar {flags}"),
        "nasch rng draw xoshiro256pp --skip 1e15 -n 5".into(),
        "nasch rng show randu".into(),
        "nasch rng test randu pcg32 -n 1e5 --json".into(),
        "nasch rng stream chacha8 -n 100000 > bytes".into(),
    ]);
    let entropy = [(); 2].map(|()| pair.other.ok(&on_other("nasch rng draw os -n 4")).out);
    assert_ne!(entropy[0], entropy[1]);
}

#[test]
#[ignore = "for .ci/cross"]
fn every_distribution_gives_the_same_digits() {
    let distributions = [
        "uniform(2, 7)",
        "normal(10, 2)",
        "exponential(mean=4, min=1)",
        "triangular(1, 2, 7)",
        "beta(2, 5)",
        "beta(0.3, 2)",
        "stable(1.5, 0.5)",
        "stable(1, -0.3)",
        "levy(1, 2)",
        "discrete([1, 2], [9, 1])",
    ];
    Pair::with("")
        .agree_on(&distributions.map(|name| format!("nasch rng draw pcg64 -n 3000 --dist '{name}'")));
}

#[test]
#[ignore = "for .ci/cross"]
fn verdicts_plots_and_traces_are_the_same() {
    let short = "--set run.warmup=300 --set run.steps=200 --set run.replications=3";
    Pair::with(SMALL).agree_on(&[
        &format!("nasch compare scenarios/on-ramp.toml {short}"),
        "nasch compare s.toml --generator randu --set 'sweep.traffic.density=[0, 0.2, 1]' --set run.histograms=gap",
        "nasch trace s.toml --set traffic.p=0.75 --steps 200 | nasch audit s.toml --trajectory - --json",
        "nasch trace s.toml --steps 50 --png picture.png",
    ]);
}

#[test]
#[ignore = "for .ci/cross"]
fn numbers_come_from_files_pipes_and_redirections() {
    let pair = Pair::with(SMALL);
    let folder = "'Zoë & Ann (2)'";
    pair.agree_on(&[format!("mkdir {folder} && nasch rng stream pcg32 -n 400000 > {folder}/words")]);
    let run = "nasch run s.toml --no-report --generator 'file(-, format=u32le)'";
    pair.agree_on(&[
        format!("nasch rng draw 'file(\"Zoë & Ann (2)/words\", format=u32le)' > {folder}/drawn"),
        format!("nasch rng stream pcg32 | {run} --out {folder}/piped"),
        format!("{run} --generator 'file(-, format=u32be)' --out twice < {folder}/words"),
        "nasch rng draw pcg32 -n 5000 | nasch rng test 'file(-)' --json".into(),
        "nasch rng stream pcg32 | head -c 100 > start".into(),
        "! nasch rng draw 'file(scenarios)'".into(),
    ]);
}

#[test]
#[ignore = "for .ci/cross"]
fn a_folder_is_resumed_grown_moved_aside_and_overwritten() {
    let pair = Pair::with(&format!("{SMALL}[[detectors]]\nat = 5\ninterval = 50"));
    for flags in ["", "", "--set run.replications=6", "--set traffic.p=0.5", "--set traffic.p=0.6 --force"] {
        pair.agree_on(&[format!("nasch compare s.toml --no-report {flags}")]);
    }
}

#[test]
#[ignore = "for .ci/cross"]
fn shards_from_both_machines_merge_on_either() {
    let Pair { other: desk, .. } = Pair::with(&format!("{SMALL}[[detectors]]\nat = 5\ninterval = 50"));
    desk.ok("nasch compare s.toml --no-report --out whole && nasch compare s.toml --shard 1/2 --out shards");
    desk.ok(&on_other(
        "nasch compare s.toml --shard 2/2 --out shards && nasch merge shards --out other --no-report",
    ));
    desk.ok("nasch merge shards --out native --no-report");
    desk.assert_same_results("whole", "other");
    desk.assert_same_results("whole", "native");
}

#[test]
#[ignore = "for .ci/cross"]
fn a_killed_study_goes_on_to_the_same_bytes() {
    // Wine is fast, and the study must last until it is killed.
    let cells = if is_windows() { 5000 } else { 200 };
    let Pair { other: desk, .. } = Pair::with(&format!(
        "road.cells = {cells}\ntraffic.density = 0.2\ndetectors = [{{ at = 5, interval = 500 }}]\n\
         run = {{ warmup = 0, steps = 2000, replications = 20, generators = ['mt19937'], histograms = ['gap'] }}",
    ));
    let compare = "nasch compare s.toml --no-report --threads 1 --json";
    let stored = || desk.path("killed/store/all.runs").metadata().map_or(0, |log| log.len());
    desk.ok(&format!("{compare} --out whole"));
    let whole = desk.path("whole/store/all.runs").metadata().unwrap().len();
    for quarters in [1, 2] {
        let mut command = desk.command(&on_other(&format!("exec {compare} --out killed")));
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        while stored() < whole * quarters / 4 {
            assert_eq!(child.try_wait().unwrap(), None, "it ended before it could be killed");
            std::thread::sleep(Duration::from_millis(2));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let said = desk.ok(&on_other(&format!("{compare} --out killed"))).json();
    assert!((1..said["runs"].as_u64().unwrap()).contains(&said["runs_reused"].as_u64().unwrap()), "{said}");
    desk.assert_same_results("whole", "killed");
}

#[test]
#[ignore = "for .ci/cross"]
fn a_checkpoint_passes_from_one_machine_to_the_other_and_back() {
    let Pair { other: desk, .. } = Pair::with(
        "road.cells = 100000\ntraffic.density = 0.2\nrun = { warmup = 0, steps = 150000, replications = 1 }",
    );
    let run = "nasch run s.toml --no-report --threads 1";
    desk.ok(&format!("{run} --out whole"));
    let saved = || desk.sh("cat killed/checkpoints/*.checkpoint").out;
    let killed = format!("exec {run} --checkpoint 5ms --out killed 2>>log");
    for line in [killed.clone(), on_other(&killed)] {
        let before = saved();
        let mut child = desk.command(&line).spawn().unwrap();
        while saved() == before {
            assert_eq!(child.try_wait().unwrap(), None, "it ended before it could be killed");
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    desk.ok(&format!("{run} --out killed 2>>log"));
    assert_eq!(desk.read("log").matches("from its checkpoint").count(), 2, "{}", desk.read("log"));
    desk.assert_same_results("whole", "killed");
}

#[test]
#[ignore = "for .ci/cross"]
fn an_audit_finds_starts_and_ends_a_program() {
    let pair = Pair::with(SMALL);
    pair.agree_on(&["nasch audit s.toml --no-report -- nasch rng draw pcg32 -n 1 --seed '{seed}'"]);
    let endless =
        "nasch audit s.toml --out endless --threads 1 --timeout 1s -- nasch rng stream pcg32 --seed '{seed}'";
    pair.other.sh(&on_other(endless)).exits(1).says(&["nasch rng stream pcg32", "--timeout"]);
}

#[test]
#[ignore = "for .ci/cross"]
fn a_printed_call_can_be_pasted_into_the_machines_shell() {
    let Pair { other: desk, .. } = Pair::with("");
    let file = if is_windows() { r"my runs\a^b.txt" } else { "my runs/a^b.txt" };
    desk.write("my runs/a^b.txt", desk.ok("nasch rng draw pcg32 --native -n 2000").out);
    let hint = desk.sh(&on_other(&format!("nasch rng draw 'file({file})'"))).err;
    let start = hint.find("file(").unwrap() - 1;
    let end = hint.rfind(')').unwrap() + 2;
    desk.write("pasted.bat", format!("nasch rng draw {} -n 3\n", &hint[start..end]));
    let shell = if is_windows() { "wine cmd /q /c" } else { "sh" };
    desk.ok(&on_other(&format!("{shell} pasted.bat"))).says(&[&desk.ok("nasch rng draw pcg32 -n 3").out]);
}

#[test]
#[ignore = "for .ci/cross"]
fn windows_alone_refuses_single_quotes_and_slurm_and_renames_a_folder_that_it_cannot_have() {
    let Pair { other: desk, .. } = Pair::with(SMALL);
    let refuses = |line: &str, text: &str| desk.sh(&on_other(line)).err.contains(text);
    assert_eq!(refuses("nasch rng draw \"'lcg(m=100,\" \"a=13)'\"", "cmd.exe"), is_windows());
    assert_eq!(refuses("nasch slurm s.toml --shards 2 --out jobs", "cluster"), is_windows());
    desk.ok(&on_other("cp s.toml 'last .toml' && nasch run 'last .toml' --no-report"));
    assert!(desk.path(if is_windows() { "output/last _" } else { "output/last " }).join("runs.csv").exists());
}
