//! A run that the caller holds: stepping, looking, saving and restoring.

mod support;

use nasch::{Error, ErrorKind, Generator, Run, Scenario, Simulation, Snapshot};
use support::*;

const BUSY: &str = "road = { cells = 200, lanes = 3, signals = [{ at = 150, green = 20, red = 10 }] }\n\
    traffic = { vehicles = 30, p_change = 0.8, types = [{ name = 'car', share = 3 }, { name = 'truck', length = 3, vmax = 3 }] }\n\
    arrivals.headway = 'exponential(mean=3)'\ndetectors = [{ at = 100 }]\n\
    run = { warmup = 50, steps = 300, replications = 2, generators = ['minstd', 'shuffle(mt19937)'] }\n\
    [sweep]\n'road.kind' = ['ring', 'open']\n'run.seeding' = ['independent', 'sequential']";

fn scenario(text: &str) -> Scenario {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn through_bytes(scenario: &Scenario, simulation: &Simulation) -> Simulation {
    let bytes = simulation.snapshot().unwrap().to_bytes();
    Simulation::restore(scenario, &Snapshot::from_bytes(&bytes).unwrap()).unwrap()
}

/// Steps to the end in uneven pieces, through a snapshot after each.
#[track_caller]
fn assert_ends_as(run: Run, scenario: &Scenario, mut simulation: Simulation) {
    for steps in [0, 1, 48, 2, 7, 100] {
        simulation.step(steps).unwrap();
        simulation = through_bytes(scenario, &simulation);
    }
    simulation.step(simulation.steps_left()).unwrap();
    assert!(simulation.metric("flow") > Some(0.0));
    for (name, value) in simulation.metrics() {
        assert_eq!(value, run.metric(&name), "{name} of {run:?}");
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, text: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(text), "{:?}: {error}", error.kind());
}

#[test]
fn every_run_of_a_study_can_be_held_and_ends_as_in_the_batch() {
    let scenario = scenario(BUSY);
    let results = nasch::run(&scenario).unwrap();
    assert_eq!(results.runs().count(), 16);
    for (index, run) in results.runs().enumerate() {
        assert_ends_as(
            run,
            &scenario,
            Simulation::of_run(&scenario, index / 8, index / 2 % 4, index % 2).unwrap(),
        );
    }
    for (run, what) in [([2, 0, 0], "generator"), ([0, 4, 0], "sweep point"), ([0, 0, 2], "replication")] {
        assert_refused(Simulation::of_run(&scenario, run[0], run[1], run[2]), ErrorKind::Invalid, what);
    }
}

#[test]
fn a_users_generator_is_replayed_and_a_file_is_found_again() {
    let desk = Desk::with(
        "road.cells = 100\ntraffic.vehicles = 20\nrun = { warmup = 50, steps = 200, replications = 2, generators = ['file(\"u.txt\")'] }",
    );
    desk.ok("nasch rng draw pcg32 -n 10040 > u.txt");
    let from_file = Scenario::load(desk.path("s.toml")).unwrap();
    let own = from_file.clone().with_generators([Generator::from_rng64::<rand_pcg::Pcg64>("mine")]).unwrap();
    for scenario in [&from_file, &own] {
        let results = nasch::run(scenario).unwrap();
        assert_ends_as(
            results.runs().nth(1).unwrap(),
            scenario,
            Simulation::of_run(scenario, 0, 0, 1).unwrap(),
        );
    }

    let mut simulation = Simulation::of_run(&from_file, 0, 0, 1).unwrap();
    let snapshot = simulation.snapshot().unwrap();
    // The placement takes 20 numbers, and each step 20 more.
    simulation.step(250).unwrap();
    assert_refused(simulation.step(1), ErrorKind::OutOfNumbers, "10,060 numbers were needed");
    assert_refused(simulation.snapshot(), ErrorKind::OutOfNumbers, "10,060 numbers were needed");
    desk.ok("echo 0.5 >> u.txt");
    let changed = Scenario::load(desk.path("s.toml")).unwrap();
    assert_refused(Simulation::restore(&changed, &snapshot), ErrorKind::Snapshot, "file");
}

#[test]
fn the_vehicles_and_the_metrics_so_far_are_those_worked_by_hand() {
    let scenario = scenario(
        "road = { kind = 'open', cells = 20 }\nrun = { warmup = 1, steps = 2 }\n\
         traffic = { positions = [6, 1], speeds = [0, 2], p = 0, types = [{ name = 'none', share = 0 }, { name = 'van', vmax = 3, length = 2 }] }",
    );
    let mut simulation = Simulation::new(&scenario).unwrap();
    let seen = |simulation: &Simulation| -> Vec<(u64, u32, u8, Option<u32>)> {
        simulation.vehicles().iter().map(|it| (it.number, it.position, it.speed, it.gap)).collect()
    };
    assert_eq!(seen(&simulation), [(0, 1, 2, Some(3)), (1, 6, 0, None)]);
    let first = simulation.vehicles()[0];
    assert_eq!(
        (first.type_index, first.lane, first.length, first.vmax, first.p, first.state),
        (1, 0, 2, 3, 0.0, 0)
    );
    simulation.step(1).unwrap();
    assert_eq!(seen(&simulation), [(0, 4, 3, Some(1)), (1, 7, 1, None)]);
    assert_eq!(
        (simulation.metric("flow"), simulation.metric("exited"), simulation.steps_left()),
        (None, Some(0.0), 2)
    );
    simulation.step(1).unwrap();
    assert_eq!(
        (simulation.metric("flow"), simulation.metric("mean_speed.van")),
        (Some(3.0 / 20.0), Some(1.5))
    );
    // Measuring goes on past run.steps: the speeds are 1 and 2, then 2 and 3, then 3 and 3.
    simulation.step(2).unwrap();
    assert_eq!((simulation.metric("flow"), simulation.metric("nothing")), (Some(14.0 / 60.0), None));
    assert_eq!((simulation.steps_taken(), simulation.steps_left()), (4, 0));
}

#[test]
fn a_simulation_outlives_its_scenario_and_moves_to_another_thread() {
    let mut simulation = Simulation::new(&scenario(SMALL)).unwrap();
    let flow = std::thread::spawn(move || simulation.step(300).map(|()| simulation.metric("flow")));
    assert_eq!(flow.join().unwrap().unwrap(), Some(values(&run(SMALL), "flow")[0]));
}

#[test]
fn a_snapshot_goes_only_with_its_own_run() {
    let scenario = scenario(SMALL);
    let snapshot = Simulation::of_run(&scenario, 0, 0, 3).unwrap().snapshot().unwrap();
    let restore = |key: &str, value: &str| Simulation::restore(&scenario.set(key, value).unwrap(), &snapshot);
    for (key, value, named) in [
        ("traffic.p", "0.5", "traffic.p is the default in the snapshot, but 0.5"),
        ("road.cells", "101", "road.cells is 100 in the snapshot, but 101"),
        ("run.seed", "2", "run.seed"),
        ("run.metrics", "flow", "run.metrics"),
        ("arrivals.at", "0", "arrivals"),
        ("run.generators", "randu", "philox4x32"),
    ] {
        assert_refused(restore(key, value), ErrorKind::Snapshot, named);
    }
    for (key, value) in [
        ("traffic.p", "0.25"),
        ("run.replications", "9"),
        ("run.generators", "randu, philox4x32"),
        ("compare.alpha", "0.5"),
        ("description", "the same run"),
        ("sweep.traffic.p", "[0.25, 0.5]"),
    ] {
        assert_eq!(restore(key, value).unwrap().snapshot().unwrap(), snapshot, "{key}");
    }
}

#[test]
fn damaged_bytes_are_never_taken_for_a_snapshot() {
    let bytes = Simulation::new(&scenario(SMALL)).unwrap().snapshot().unwrap().to_bytes();
    for place in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[place] ^= 1;
        for damaged in [&flipped[..], &bytes[..place]] {
            assert_eq!(Snapshot::from_bytes(damaged).unwrap_err().kind(), ErrorKind::Snapshot);
        }
    }
    assert_refused(Snapshot::from_bytes(b"nasch snapshot 99\n"), ErrorKind::Snapshot, "newer nasch");
}

#[test]
fn the_numbers_of_the_system_and_of_a_pipe_are_said_not_to_repeat() {
    let desk = Desk::new();
    let mut writer =
        desk.command("mkfifo new && mv new pipe && exec nasch rng stream pcg32 > pipe").spawn().unwrap();
    while !desk.path("pipe").exists() {
        assert!(writer.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    for generator in ["os".into(), format!("file({:?}, format=u32le)", desk.path("pipe"))] {
        let scenario = scenario(SMALL).with_generators([generator.parse().unwrap()]).unwrap();
        let mut simulation = Simulation::new(&scenario).unwrap();
        simulation.step(10).unwrap();
        assert_refused(simulation.snapshot(), ErrorKind::NotRepeatable, "cannot be repeated");
        simulation.step(10).unwrap();
    }
    writer.wait().unwrap();
}

#[test]
fn detector_readings_need_no_temporary_file() {
    const MARK: &str = "NASCH_TEST_WITHOUT_TMPDIR";
    if std::env::var_os(MARK).is_some() {
        nasch::compare(&scenario(BUSY)).unwrap().write_csv("library").unwrap();
        return;
    }
    let desk = Desk::with(BUSY);
    let this_test =
        format!("{:?} --exact detector_readings_need_no_temporary_file", std::env::current_exe().unwrap());
    desk.ok(&format!(
        "{MARK}=1 TMPDIR=nowhere {this_test} && nasch compare s.toml --no-report --out program"
    ));
    assert!(desk.path("library/detectors.csv").exists());
    desk.assert_same_results("program", "library");
}

#[test]
fn an_edited_snapshot_with_a_right_checksum_is_refused_if_its_state_is_impossible() {
    use serde_json::{Value, json};
    let scenario = scenario(
        "road = { cells = 50, lanes = 2 }\ntraffic = { vehicles = 3, length = 2 }\ndetectors = [{ at = 5 }]",
    );
    let bytes = Simulation::new(&scenario).unwrap().snapshot().unwrap().to_bytes();
    let whole: Value =
        serde_json::from_slice(bytes.splitn(3, |&byte| byte == b'\n').last().unwrap()).unwrap();
    let restore = |place: &str, value: Value| {
        let mut edited = whole.clone();
        *edited["traffic"].pointer_mut("/road/lineup/lane").unwrap() = json!({ "Same": 1 });
        *edited["traffic"].pointer_mut("/road/lineup/front").unwrap() = json!([1, 3, 49]);
        *edited["traffic"].pointer_mut(place).unwrap() = value;
        let text = edited.to_string();
        let bytes = format!("nasch snapshot 1\n{:08x}\n{text}", crc32fast::hash(text.as_bytes()));
        Simulation::restore(&scenario, &Snapshot::from_bytes(bytes.as_bytes()).unwrap())
    };
    restore("/road/step", json!(1)).unwrap().step(10).unwrap();
    for (place, value) in [
        ("/road/lineup/lane", json!({ "Same": 2 })),
        ("/road/lineup/kind", json!({ "Same": 1 })),
        ("/road/lineup/speed", json!({ "Own": [0] })),
        ("/road/lineup/front", json!([1, 2, 40])),
        ("/road/lineup/front", json!([0, 3, 49])),
        ("/road/lineup/front", json!([1, 3, 50])),
        ("/road/readings/0/detector", json!(1)),
        ("/road/step", json!(1_000_000)),
        ("/streams", json!([])),
    ] {
        assert_refused(restore(place, value), ErrorKind::Snapshot, "impossible");
    }
}

#[test]
fn a_run_ends_in_the_step_in_which_its_file_does() {
    let desk = Desk::new();
    desk.write("u.txt", "0.75\n".repeat(105));
    let from_file = |traffic: &str| {
        let file = desk.path("u.txt").display().to_string();
        Simulation::new(&scenario(&format!(
            "road.cells = 1000\ntraffic = {traffic}\nrun = {{ warmup = 0, generators = [\"file('{file}')\"] }}"
        )))
    };
    let mut simulation = from_file("{ vehicles = 10, start = 'even' }").unwrap();
    assert_refused(simulation.step(u64::MAX), ErrorKind::OutOfNumbers, "u.txt");
    assert_eq!(simulation.steps_taken(), 11);
    assert_eq!(simulation.metric("flow"), None);
    assert_refused(from_file("{ vehicles = 200 }"), ErrorKind::OutOfNumbers, "u.txt");
}

#[test]
fn a_pipe_serves_a_later_run_after_an_earlier_one() {
    let desk = Desk::new();
    desk.ok("mkfifo pipe; nasch rng stream pcg32 | head -c 1000000 > words || true");
    let mut writer = desk.command("exec cat words > pipe").spawn().unwrap();
    let ends = ["pipe", "words"].map(|name| {
        let file = format!("file('{}', format=u32le)", desk.path(name).display());
        let scenario = scenario(SMALL).set("run.generators", &file).unwrap();
        [0, 3].map(|replication| {
            let mut simulation = Simulation::of_run(&scenario, 0, 0, replication).unwrap();
            simulation.step(300).unwrap();
            simulation.vehicles()
        })
    });
    assert_eq!(ends[0], ends[1]);
    writer.wait().unwrap();
}

#[test]
fn a_scenario_is_made_again_from_its_text_its_folder_and_its_picked_seed() {
    let desk = Desk::new();
    desk.write("u.txt", "0.25 0.5 0.75");
    let text =
        "road.cells = 9\ntraffic.vehicles = 1\nrun = { seed = 'random', generators = ['file(u.txt)'] }";
    desk.write("ring.toml", text);
    let loaded = Scenario::load(desk.path("ring.toml")).unwrap();
    assert_eq!(loaded.text(), text);
    let seed = loaded.picked_seed().unwrap().to_string();
    let again = Scenario::parse_in(text, desk.path("")).unwrap().set("run.seed", &seed).unwrap();
    assert_eq!(again.to_toml(), loaded.to_toml());
    assert_eq!(again.picked_seed(), None);
    assert_eq!(again.with_all_styles().unwrap().points(), 8);

    let generator = Generator::parse_in("file(u.txt)", desk.path("")).unwrap();
    assert_eq!(generator.label(), "file(\"u.txt\")");
    assert_eq!(generator.stream(1).unwrap().next_uniform(), 0.25);
}
