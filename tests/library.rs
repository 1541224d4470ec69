//! What the library offers to a program that has its own window, files or simulator.

mod support;

use nasch::{Cell, ErrorKind, Generator, Progress, Scenario, Simulation, Verdict};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use support::*;

fn scenario(text: &str) -> Scenario {
    text.parse().unwrap()
}

/// Stops the work once it has heard of so many pieces.
#[derive(Default)]
struct Listener {
    work: AtomicU64,
    done: AtomicU64,
    pieces: AtomicU64,
    patience: Option<u64>,
}

impl Progress for Listener {
    fn begin(&self, work: u64) {
        self.work.store(work, Relaxed);
    }

    fn advance(&self, work: u64) {
        self.done.fetch_add(work, Relaxed);
        self.pieces.fetch_add(1, Relaxed);
    }

    fn is_stopped(&self) -> bool {
        self.patience.is_some_and(|patience| self.pieces.load(Relaxed) >= patience)
    }
}

#[test]
fn progress_adds_up_to_the_work_and_moves_within_a_run_that_it_can_stop() {
    let listener = Listener::default();
    nasch::compare_with(&scenario(SMALL), &listener).unwrap();
    assert!(listener.work.load(Relaxed) > 0 && listener.done.load(Relaxed) == listener.work.load(Relaxed));

    let endless =
        scenario("road.cells = 1000\ntraffic.density = 0.2\nrun = { steps = 1e11, replications = 1 }");
    let listener = Listener { patience: Some(2), ..Listener::default() };
    assert_eq!(nasch::run_with(&endless, &listener).unwrap_err().kind(), ErrorKind::Stopped);
    assert!((1..listener.work.load(Relaxed)).contains(&listener.done.load(Relaxed)));
}

#[test]
fn a_hunt_and_a_battery_can_be_stopped() {
    let stopped = Listener { patience: Some(0), ..Listener::default() };
    let generator: Generator = "pcg32".parse().unwrap();
    let hunt = nasch::hunt_with(&generator, None, std::time::Duration::from_secs(600), 1, &stopped);
    assert_eq!(hunt.unwrap_err().kind(), ErrorKind::Stopped);
    let battery = nasch::battery_with(&mut generator.stream(1).unwrap(), Some(1 << 30), &stopped);
    assert_eq!(battery.unwrap_err().kind(), ErrorKind::Stopped);
}

#[test]
fn the_library_writes_the_programs_folder_and_the_program_goes_on_from_it() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch compare s.toml --out program");
    let results = nasch::compare(&scenario(SMALL)).unwrap();
    results.write_folder(desk.path("library"), false).unwrap();
    desk.assert_same_results("program", "library");
    assert_eq!(desk.read("library/differences.svg"), results.to_svg().unwrap().unwrap());
    for name in results.csv_names() {
        assert_eq!(results.csv(name).unwrap().unwrap(), desk.read(&format!("program/{name}")));
    }
    let manifest = desk.ok("nasch compare s.toml --out library --json").json();
    assert_eq!(manifest["runs_reused"], manifest["runs"]);
}

#[test]
fn other_results_in_a_folder_are_replaced_only_on_request() {
    let desk = Desk::new();
    let unrepeatable = scenario(SMALL).set("run.generators", "[os]").unwrap();
    for [first, second] in
        [[&scenario(SMALL), &scenario(SMALL).set("traffic.p", "0.9").unwrap()], [&unrepeatable; 2]]
    {
        let [first, second] = [first, second].map(|scenario| nasch::run(scenario).unwrap());
        first.write_folder(desk.path("out"), true).unwrap();
        assert!(second.write_folder(desk.path("out"), false).is_err());
        assert_eq!(Some(desk.read("out/runs.csv")), first.csv("runs.csv").unwrap());
        second.write_folder(desk.path("out"), true).unwrap();
        assert_eq!(Some(desk.read("out/runs.csv")), second.csv("runs.csv").unwrap());
    }
}

#[test]
fn numbers_from_a_function_drive_as_the_generator_that_gives_them() {
    let python: Generator = "python".parse().unwrap();
    let given = python.clone();
    let own = Generator::from_uniforms("own", move |seed| {
        let mut stream = given.stream(seed).unwrap();
        move |block: &mut [f64]| {
            block.iter_mut().for_each(|u| *u = stream.next_uniform());
            Ok(())
        }
    });
    let scenario = scenario(SMALL).set("run.seeding", "sequential").unwrap();
    let flows = |generator| {
        values(&nasch::run(&scenario.clone().with_generators([generator]).unwrap()).unwrap(), "flow")
    };
    assert_eq!(flows(own), flows(python));
}

#[test]
fn a_function_that_fails_or_leaves_the_unit_interval_ends_the_study() {
    for (outcome, cause) in [(Err("no more".to_owned()), "no more"), (Ok(()), "1.5")] {
        let own = Generator::from_uniforms("own", move |_| {
            let outcome = outcome.clone();
            move |block: &mut [f64]| {
                block.fill(1.5);
                outcome.clone()
            }
        });
        let error = nasch::compare(&scenario(SMALL).with_generators([own]).unwrap()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn an_audited_function_is_judged_by_its_flows() {
    let scenario = scenario("road.cells = 1000\ntraffic.density = 0.2\nrun.steps = 4000");
    let audit = nasch::Audit::new(&scenario, &["seed"]).unwrap();
    let flows = values(&nasch::run(&scenario).unwrap(), "flow");
    assert_eq!(audit.calls().unwrap()[..2], [["1"], ["2"]]);
    for (factor, verdict) in [(1.0, Verdict::Equivalent), (1.05, Verdict::Biased)] {
        let flows: Vec<f64> = flows.iter().map(|flow| factor * flow).collect();
        assert_eq!(audit.judge(&flows, &()).unwrap().findings()[0].verdict, verdict);
    }
    assert!(
        audit.judge(&flows[1..], &()).is_err() && audit.judge(&vec![f64::NAN; flows.len()], &()).is_err()
    );
}

#[test]
fn a_halted_vehicle_starts_again_from_where_it_stood() {
    let scenario =
        scenario("road.cells = 8\ntraffic = { positions = [0, 4], vmax = 2, start_speed = 2, p = 0 }");
    let mut simulation = Simulation::new(&scenario).unwrap();
    simulation.halt(0).unwrap();
    simulation.step(1).unwrap();
    let mut expected = [Cell::Empty; 8];
    expected[1] = Cell::Front(1);
    expected[6] = Cell::Front(2);
    assert_eq!(simulation.cells(0..8), [expected]);
    assert!(simulation.halt(2).is_err());
}

/// The top bits of a sound generator, as fractions.
fn of_few_bits(bits: i32) -> nasch::Generator {
    nasch::Generator::from_uniforms("few", move |seed| {
        let mut stream = "pcg64".parse::<nasch::Generator>().unwrap().stream(seed).unwrap();
        move |block: &mut [f64]| {
            block.fill_with(|| (stream.next_uniform() * 2_f64.powi(bits)).floor() / 2_f64.powi(bits));
            Ok(())
        }
    })
}

#[test]
fn a_sound_function_passes_the_battery_however_few_bits_it_gives() {
    for bits in [15, 24, 53] {
        let battery = nasch::battery(&mut of_few_bits(bits).stream(1).unwrap(), 1 << 20).unwrap();
        assert!(battery.passed, "{bits} bits: {}", battery.explanation());
    }
}

#[test]
fn an_own_generator_outlasts_another_folder_of_files_and_its_failure_ends_an_endless_run() {
    let failing = nasch::Generator::from_uniforms("failing", |_| |_: &mut [f64]| Err("no power".to_owned()));
    let endless: nasch::Scenario =
        "road.cells = 100\ntraffic = { density = 0.2, start = 'even' }\nrun.steps = 1e12".parse().unwrap();
    let scenario = endless.with_generators([failing]).unwrap().set("run.files_in", ".").unwrap();
    assert_eq!(scenario.generators()[0].label(), "failing");
    assert!(nasch::run(&scenario).unwrap_err().to_string().contains("no power"));
}
