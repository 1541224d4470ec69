//! The kernels against each other, against the rules as they are documented, and against invariants.

mod grid;
mod roads;

use super::*;
use crate::{
    experiment::{Plan, RunId},
    scenario::{Point, Scenario},
    simd::InstructionSet,
};
use proptest::{prelude::*, test_runner::RngSeed};

const FIRST: RunId = RunId { generator: 0, point: 0, replication: 0 };

fn plan(text: &str) -> Option<(Plan, Point)> {
    let scenario: Scenario = text.parse().ok()?;
    Some((Plan::new(&scenario, false).unwrap(), scenario.point(0)))
}

fn state(simulation: &Simulation) -> Vec<Vehicle> {
    let mut vehicles = Vec::new();
    simulation.visit(|vehicle| vehicles.push(vehicle));
    vehicles.sort();
    vehicles
}

/// The state after the warm-up, the metrics and the draws.
type Outcome = (Vec<Vehicle>, Vec<Option<f64>>, Vec<u128>);

fn outcome(plan: &Plan, point: &Point, machine: Machine) -> Option<Outcome> {
    let mut plan = plan.clone();
    plan.instructions.level = machine.level;
    let mut simulation = Simulation::new(&point.model, plan.streams(point, FIRST), machine).ok()?;
    simulation.advance(point.warmup);
    let vehicles = state(&simulation);
    let measured = simulation.measure(point.steps, &plan.scenario.columns, &mut |_| {});
    Some((
        vehicles,
        measured.values,
        measured.streams.into_inner().iter().map(|(_, stream)| stream.draws()).collect(),
    ))
}

fn assert_kernels_agree(text: &str, threads: usize) {
    let Some((plan, point)) = plan(text) else { return };
    let sets = InstructionSet::available();
    let plain = outcome(&plan, &point, Machine { level: sets[0].level, threads: 1, plain_only: true });
    for set in sets {
        assert!(
            outcome(&plan, &point, Machine { level: set.level, threads, plain_only: false }) == plain,
            "{} differs on\n{text}",
            set.name
        );
    }
}

#[test]
fn vector_equals_plain_at_awkward_sizes() {
    let sizes = [
        (1, 0),
        (1, 1),
        (9, 1),
        (64, 64),
        (65, 65),
        (300, 63),
        (300, 64),
        (300, 65),
        (1000, 129),
        (200_000, 2),
        (70_000, 16_385),
        (u32::MAX, 3),
    ];
    for (cells, vehicles) in sizes {
        for (start, vmax) in [("jam", 5), ("random", 1), ("jam", 127), ("even", 16)] {
            let steps = if vehicles > 1000 { 40 } else { 700 };
            let text = format!(
                "road.cells = {cells}\ntraffic = {{ vehicles = {vehicles}, start = '{start}', vmax = {vmax} }}\nrun = {{ warmup = {steps}, steps = {steps} }}"
            );
            assert!(plan(&text).is_some());
            assert_kernels_agree(&text, 1);
        }
    }
}

#[test]
fn a_ring_in_segments_equals_plain() {
    for (vehicles, threads, generator, steps) in
        [(65_601, 2, "minstd", 300), (100_003, 3, "numerical-recipes", 30), (400_001, 1, "pcg32", 9)]
    {
        let traffic = format!("vehicles = {vehicles}, vmax = 'uniform(3, 40)', start = 'jam'");
        assert_kernels_agree(
            &format!(
                "road.cells = 900000\ntraffic = {{ {traffic} }}\nrun = {{ warmup = {steps}, steps = 17, generators = ['{generator}'] }}"
            ),
            threads,
        );
        let dense = format!("vehicles = {vehicles}, start = 'random'");
        assert_kernels_agree(
            &format!(
                "road.cells = {}\ntraffic = {{ {dense} }}\nrun = {{ warmup = {steps}, steps = 17, generators = ['{generator}'] }}",
                4 * vehicles
            ),
            threads,
        );
    }
}

/// Checks one step against what may never happen.
fn assert_lawful(model: &Model, step: u64, before: &[Vehicle], after: &[Vehicle]) {
    let (road, cells) = (&model.road, i64::from(model.road.cells));
    let mut taken = std::collections::BTreeSet::new();
    for vehicle in after {
        for cell in (0..vehicle.length.into())
            .map(|back: i64| i64::from(vehicle.front) - back)
            .filter(|&cell| road.is_ring || cell >= 0)
        {
            let cell = cell.rem_euclid(cells) as u32;
            assert!(taken.insert((vehicle.lane, cell)), "overlap");
            assert!(
                !road.closures(vehicle.lane.into()).any(|zone| (zone.from..=zone.to).contains(&cell)),
                "in a closed lane"
            );
        }
    }
    for old in before {
        let Some(new) = after.iter().find(|new| new.number == old.number) else {
            assert!(model.has_turnover(), "a vehicle was lost");
            continue;
        };
        assert_eq!((i64::from(old.front) + i64::from(new.speed)) % cells, i64::from(new.front));
        assert!(new.speed <= old.speed + 1 && new.lane.abs_diff(old.lane) <= u8::from(model.changes_lanes()));
        for cell in (1..=new.speed.into()).map(|ahead: u32| (old.front + ahead) % road.cells) {
            assert!(
                !road.signals.iter().any(|signal| signal.at == cell && signal.is_red(step)),
                "ran a red light"
            );
            assert!(!road.is_closed(new.lane.into(), cell, 1), "drove through a closure");
            let stays_in_lane = |other: &Vehicle| {
                after.iter().any(|later| later.number == other.number && later.lane == new.lane)
            };
            assert!(
                !before.iter().any(|other| other.front == cell && stays_in_lane(other)),
                "overtook within a lane"
            );
        }
        let limit = road
            .zones
            .iter()
            .filter(|zone| (zone.from..=zone.to).contains(&old.front))
            .filter_map(|zone| zone.vmax)
            .min();
        assert!(new.speed <= limit.unwrap_or(255), "broke a speed limit");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn vector_equals_plain_on_any_simple_road(text in roads::simple()) {
        assert_kernels_agree(&text, 1);
    }

    #[test]
    fn no_instruction_set_changes_any_road(text in roads::any()) {
        assert_kernels_agree(&text, 1);
    }

    #[test]
    fn nothing_forbidden_happens_on_any_road(text in prop_oneof![roads::any(), roads::any(), roads::simple()]) {
        let Some((plan, point)) = plan(&text) else { return Ok(()) };
        let Ok(mut simulation) = plan.start(&point, FIRST) else { return Ok(()) };
        let mut before = state(&simulation);
        for step in 0..60 {
            simulation.advance(1);
            let (after, counts) = (state(&simulation), simulation.counts());
            assert_lawful(&point.model, step, &before, &after);
            prop_assert_eq!(counts.arrived, counts.entered + counts.queued + counts.dropped);
            prop_assert_eq!(point.model.fleet.vehicles as u64 + counts.entered, counts.exited + after.len() as u64);
            before = after;
        }
    }

    #[test]
    fn the_kernels_follow_the_rules_as_written_for_a_grid_of_cells(text in roads::for_grid()) {
        let Some((plan, point)) = plan(&text) else { return Ok(()) };
        let mut simulation = plan.start(&point, FIRST).unwrap();
        let mut grid = grid::Grid::new(&point.model, state(&simulation), plan.streams(&point, FIRST));
        for _ in 0..50 {
            simulation.advance(1);
            grid.step();
            prop_assert_eq!(&state(&simulation), &grid.vehicles);
        }
    }
}

#[test]
fn most_of_the_random_roads_are_valid() {
    use proptest::{strategy::ValueTree, test_runner::TestRunner};
    let mut runner = TestRunner::deterministic();
    for strategy in [roads::simple().boxed(), roads::any().boxed(), roads::for_grid().boxed()] {
        let valid =
            (0..200).filter(|_| plan(&strategy.new_tree(&mut runner).unwrap().current()).is_some()).count();
        assert!(valid > 120, "{valid} of 200");
    }
}
