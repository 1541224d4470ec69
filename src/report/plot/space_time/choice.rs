//! Which runs and steps the space–time diagram of a study shows.

use super::{Diagram, lane_height, window};
use crate::{
    error::Result,
    experiment::{Finding, Results, RunId, Simulation, Verdict, has_room_for},
    report::plot::study::thinned,
    scenario::Scenario,
    text::number::grouped,
};
use std::sync::Arc;

/// A report spends at most so many nanoseconds on a picture's warm-up, and so many bytes on its run.
const WARM_UP: f64 = 1e9;
const MOST_BYTES: u64 = 200 << 20;
/// The most that one lane of a picture takes: its pixels, the canvas and the files.
const BYTES_A_LANE: u64 = 6 << 20;
const MOST_CANDIDATES: usize = 200;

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
    let mut cells = 0..0;
    let remark = if warmup < point.warmup { " (still warming up)" } else { "" };
    let mut views = Vec::new();
    for (&generator, name) in generators.iter().zip(["space-time", "space-time-reference"]) {
        let id = RunId { generator, point: index, replication: 0 };
        let Ok(mut simulation) = Simulation::of_plan(Arc::new(plan.clone()), id) else { return Ok(None) };
        simulation.step(warmup)?;
        if views.is_empty() {
            cells = if generators.len() == 1 { window::liveliest } else { window::impartial }(&simulation);
        }
        let diagram = Diagram::record(&mut simulation, cells.clone(), steps)?;
        let label = format!("{}{remark}", plan.label(generator));
        views.push(View { name, title: plan.scenario.with_place(&label, index), generator: label, diagram });
    }
    let mut caption = String::from(
        "Each line is a vehicle of replication 0, which drives to the right as time runs down. Dark bands are jams.",
    );
    let part = |shown: u64, all: u64, things: &str| {
        (shown < all).then(|| format!("{} of the {} {things}", grouped(shown), grouped(all)))
    };
    let parts = [
        part(cells.len() as u64, model.road.cells.into(), "cells"),
        part(steps, point.steps, "measured steps"),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    if !parts.is_empty() {
        caption += &format!(" These are {}.", parts.join(" and "));
    }
    Ok(Some(Scene { views, place: plan.scenario.place(index), caption }))
}
