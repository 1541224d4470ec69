//! Which run, cells and steps a space–time diagram shows.

use super::{Diagram, lane_height};
use crate::{
    error::Result,
    experiment::{Finding, Results, RunId, Simulation, Verdict, has_room_for},
    report::plot::study::thinned,
    scenario::{Point, Scenario},
    text::number::grouped,
};
use std::{collections::BTreeMap, ops::Range, sync::Arc};

/// In lengths of the shortest vehicle: a road up to the first is shown whole, and of a longer one the second.
const LONGEST_WHOLE: u32 = 1200;
const WINDOW: u32 = 450;
/// A report spends at most so many nanoseconds on a picture's warm-up, and so many bytes on its run.
const WARM_UP: f64 = 1e9;
const MOST_BYTES: u64 = 200 << 20;
/// The most that one lane of a picture takes: its pixels, the canvas and the files.
const BYTES_A_LANE: u64 = 6 << 20;
const MOST_CANDIDATES: usize = 200;
/// A table of all the stretches of a long road would take more memory than its vehicles.
const MOST_STRETCHES: usize = 10_000;

/// One sweep point, as one generator drives it, or as a faulty one and the reference do.
pub(crate) struct Scene {
    pub views: Vec<View>,
    /// The sweep point in words; empty without a sweep.
    pub place: String,
    pub caption: String,
}

pub(crate) struct View {
    /// The file's name, without its ending.
    pub name: &'static str,
    pub generator: String,
    /// For its own file.
    pub title: String,
    pub diagram: Diagram,
}

/// The whole road; or of a long one a stretch, with the approach to its first landmark if it has any.
pub(crate) fn window(point: &Point) -> Range<u32> {
    let road = &point.model.road;
    // Rules with short cells have long vehicles.
    let scale = point.model.fleet.present().map(|kind| kind.length.smallest as u32).min().unwrap_or(1).max(1);
    if road.cells <= LONGEST_WHOLE * scale {
        return 0..road.cells;
    }
    let Some(landmark) = first_landmark(point) else { return 0..WINDOW * scale };
    let length = 2 * WINDOW * scale;
    let start = landmark.saturating_sub(length * 2 / 3).min(road.cells - length);
    start..start + length
}

fn first_landmark(point: &Point) -> Option<u32> {
    let road = &point.model.road;
    let zones = road.zones.iter().map(|zone| zone.from);
    let signals = road.signals.iter().map(|signal| signal.at);
    let ramps = road.on_ramps.iter().map(|ramp| ramp.from).chain(road.off_ramps.iter().map(|ramp| ramp.at));
    zones.chain(signals).chain(ramps).min()
}

/// Of the stretches of this length, the one where speeds differ most.
fn liveliest_stretch(simulation: &Simulation, length: u32) -> Range<u32> {
    #[derive(Clone, Copy, Default)]
    struct Speeds {
        count: f32,
        sum: f32,
        squares: f32,
    }
    let cells = simulation.layout().cells;
    let mut stretches: BTreeMap<u32, Speeds> = BTreeMap::new();
    simulation.traffic().visit(|vehicle| {
        let index = vehicle.position / length;
        if stretches.len() == MOST_STRETCHES && !stretches.contains_key(&index) {
            return;
        }
        let speeds = stretches.entry(index).or_default();
        speeds.count += 1.0;
        speeds.sum += f32::from(vehicle.speed);
        speeds.squares += f32::from(vehicle.speed).powi(2);
    });
    // Where all speeds are alike, any vehicles are better than none.
    let spread =
        |speeds: &Speeds| speeds.squares - speeds.sum.powi(2) / speeds.count.max(1.0) + speeds.count.min(1.0);
    let best = stretches.iter().rev().max_by(|a, b| spread(a.1).total_cmp(&spread(b.1)));
    let start = (best.map_or(0, |(&index, _)| index) * length).min(cells - length);
    start..start + length
}

/// The point where much traffic is held up and yet much of it moves: jams amid free flow.
fn liveliest_point(results: &Results) -> usize {
    let plan = results.plan();
    let liveliness = |point: usize| {
        let flow = results.summary(plan.most_trusted(), point, Scenario::FLOW);
        let density = results.summary(plan.most_trusted(), point, Scenario::DENSITY).mean?;
        let top_speed = f64::from(plan.scenario.point(point).model.fleet.top_speed());
        let freedom = (flow.mean? / density / top_speed).min(1.0);
        let weight = if flow.sd == Some(0.0) { 0.1 } else { 1.0 };
        Some(weight * flow.mean? * (1.001 - freedom) * freedom.sqrt()).filter(|score| score.is_finite())
    };
    let scores = thinned(plan.scenario.points(), MOST_CANDIDATES)
        .filter_map(|point| Some((point, liveliness(point)?)));
    scores.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(point, _)| point)
}

/// Of the biased or exhausted generators, the one whose flow is furthest off.
fn worst(results: &Results) -> Option<&Finding> {
    let size = |finding: &Finding| {
        let flow = results.row(finding.row.generator, finding.row.point, Scenario::FLOW);
        flow.test.difference_pct().map_or(0.0, f64::abs)
    };
    let is_faulty = |finding: &&Finding| matches!(finding.verdict, Verdict::Biased | Verdict::Exhausted);
    results.findings().iter().filter(is_faulty).max_by(|a, b| size(a).total_cmp(&size(b)))
}

pub(crate) fn of_study(results: &Results) -> Result<Option<Scene>> {
    let plan = results.plan();
    let (generators, index) = match worst(results) {
        Some(finding) => (vec![finding.row.generator, plan.reference()], finding.row.point),
        None => (vec![0], liveliest_point(results)),
    };
    let point = plan.scenario.point(index);
    let model = &point.model;
    let run_bytes = model.run_bytes(point.total_steps());
    // A picture is not worth gigabytes, nor a failure over a file that only the shards could read.
    // Runs under an earlier rule cannot be made again, nor can those of a program.
    if plan.missing_correction().is_some()
        || plan.program.is_some()
        || run_bytes > MOST_BYTES
        || !has_room_for(run_bytes + model.road.lanes as u64 * BYTES_A_LANE)
        || !generators.iter().all(|&generator| plan.has_numbers_of(generator))
    {
        return Ok(None);
    }
    let vehicles = model.typical_vehicles(point.total_steps());
    let warmup =
        point.warmup.min((WARM_UP / (vehicles * model.update_cost() + model.cells_cost() + 20.0)) as u64);
    let affordable = (WARM_UP / (5.0 * vehicles + model.cells_cost() + 1.0)) as u64 + 1;
    let steps = point.steps.min(lane_height(model.road.lanes) as u64 / 2).min(affordable);
    let mut cells = window(&point);
    let remark = if warmup < point.warmup { " (still warming up)" } else { "" };
    let mut views = Vec::new();
    for (&generator, name) in generators.iter().zip(["space-time", "space-time-reference"]) {
        let id = RunId { generator, point: index, replication: 0 };
        let Ok(mut simulation) = Simulation::of_plan(Arc::new(plan.clone()), id) else { return Ok(None) };
        simulation.step(warmup)?;
        // Two generators are held side by side on a stretch that favours neither.
        if generators.len() == 1 && first_landmark(&point).is_none() {
            cells = liveliest_stretch(&simulation, cells.len() as u32);
        }
        let diagram = Diagram::record(&mut simulation, cells.clone(), steps)?;
        let label = format!("{}{remark}", plan.label(generator));
        views.push(View { name, title: plan.scenario.with_place(&label, index), generator: label, diagram });
    }
    let mut caption = String::from(
        "Each line is a vehicle of replication 0, which drives to the right as time runs down. Dark bands are jams.",
    );
    if cells.len() < model.road.cells as usize {
        caption += &format!(
            " These are {} of the {} cells.",
            grouped(cells.len() as u64),
            grouped(model.road.cells)
        );
    }
    Ok(Some(Scene { views, place: plan.scenario.place(index), caption }))
}
