//! The flow against the density, and against the other swept keys.

use super::{
    MOST_PANELS,
    curves::{Curve, Curves},
    generators,
    metrics::{self, CAPTION, MOST_MARKS_OF_FLOW},
    note_on,
    sweep::{Abscissa, Grid, thinned},
};
use crate::{
    cold_sort::ColdSort,
    experiment::Results,
    report::plot::{
        Figure,
        chart::{ColourBar, Mark, Panel},
        scale::Scale,
        style,
    },
    scenario::Scenario,
    traffic::{self, Metric, Model},
};

const MOST_SCATTERED: usize = 1000;
/// Densities closer than this share of the highest make one column of dots.
const COLUMN: f64 = 0.03;
const LEAST_COLUMNS: usize = 4;

pub(super) fn figures(results: &Results) -> Vec<Figure> {
    let abscissa = Abscissa::of(results);
    let figures = match abscissa.as_ref().filter(|abscissa| abscissa.is_density) {
        Some(abscissa) => [Some(along_density(results, abscissa)), heat_map(results), None],
        None => [
            heat_map(results),
            metrics::figure(results, abscissa.as_ref(), &[Scenario::FLOW], "flow"),
            scattered(results),
        ],
    };
    figures.into_iter().flatten().collect()
}

/// A program gives no density, and has the reference's.
fn density(results: &Results, generator: usize, point: usize) -> Option<f64> {
    let plan = results.plan();
    let measuring = if plan.measures(generator, Scenario::DENSITY) { generator } else { plan.reference() };
    results.summary(measuring, point, Scenario::DENSITY).mean
}

/// How many columns of dots a scatter plot against the density would have.
fn columns(results: &Results) -> usize {
    let points = thinned(results.plan().scenario.points(), MOST_SCATTERED);
    let mut densities: Vec<f64> =
        points.filter_map(|point| density(results, results.plan().most_trusted(), point)).collect();
    densities.cold_sort_by(f64::total_cmp);
    let width = COLUMN * densities.last().unwrap_or(&0.0);
    densities.dedup_by(|next, first| *next - *first <= width);
    densities.len()
}

/// The steady state of the same ring at every number of vehicles up to `most`, if theory gives it for all.
fn exact_curve(mut model: Model, most: usize) -> Option<Vec<Mark>> {
    let mark = |vehicles: usize| {
        model.fleet.vehicles = vehicles * model.road.lanes;
        let (_, flow) =
            traffic::steady_state(&model).into_iter().find(|(metric, _)| *metric == Metric::FLOW)?;
        (!model.has_turnover()).then(|| Mark::at(vehicles as f64 / f64::from(model.road.cells), flow))
    };
    thinned(most + 1, 121).map(mark).collect()
}

fn along_density(results: &Results, abscissa: &Abscissa) -> Figure {
    let scenario = &results.plan().scenario;
    let theory = |curve: Curve| {
        let densest = scenario.point(curve.start + abscissa.stops.last()?.offset);
        let most = densest.model.fleet.vehicles / densest.model.road.lanes;
        exact_curve(Model::clone(&densest.model), most).filter(|_| densest.warmup > 0)
    };
    let curves = Curves {
        results,
        abscissa,
        columns: &[Scenario::FLOW],
        most_marks: MOST_MARKS_OF_FLOW,
        measured_x: Some(&|generator, point| density(results, generator, point)),
        theory: &theory,
    };
    let (panels, notes) = curves.panels(&Scale::titled(Metric::DENSITY.title, &[0.0]));
    fundamental_diagram(results, panels, "", notes)
}

/// Where the density is not swept, but comes out different from point to point.
fn scattered(results: &Results) -> Option<Figure> {
    if columns(results) < LEAST_COLUMNS {
        return None;
    }
    let points = results.plan().scenario.points();
    let marks = |generator: usize| {
        let mark = |point: usize| {
            let flow = results.summary(generator, point, Scenario::FLOW);
            Some(Mark { x: density(results, generator, point)?, y: flow.mean?, interval: flow.interval })
        };
        thinned(points, MOST_SCATTERED).filter_map(mark).collect()
    };
    let panel = Panel {
        x: Scale::titled(Metric::DENSITY.title, &[0.0]),
        y: Scale::titled(Metric::FLOW.title, &[0.0]),
        series: generators::together(results, false, &marks),
        ..Panel::default()
    };
    let notes = [note_on("sweep points", MOST_SCATTERED, points), generators::note(results)];
    let remark = " Each mark is a sweep point, at the density that it came to.";
    Some(fundamental_diagram(results, vec![panel], remark, notes.into_iter().flatten().collect()))
}

fn fundamental_diagram(results: &Results, panels: Vec<Panel>, remark: &str, notes: Vec<String>) -> Figure {
    let scenario = &results.plan().scenario;
    let sample = || thinned(scenario.points(), 100).map(|point| scenario.point(point));
    let metres: Vec<f64> = sample().map(|point| scenario.units.cell_metres(&point.model)).collect();
    let density = match metres.iter().all(|&length| length == metres[0]) {
        true => format!("a density of 0.1 is {:.1} vehicles a kilometre", 100.0 / metres[0]),
        false => "each rule has its own length of a cell".into(),
    };
    let hourly = scenario.units.vehicles_an_hour(0.1);
    let mut caption =
        format!("{CAPTION}{remark} A flow of 0.1 is {hourly:.0} vehicles an hour, and {density}.");
    if sample().any(|point| point.warmup == 0) {
        caption += " Runs without a warm-up need not lie on a steady-state curve.";
    }
    Figure::new("fundamental-diagram", "Fundamental diagram", panels).explained(caption, notes)
}

fn heat_map(results: &Results) -> Option<Figure> {
    let plan = results.plan();
    let grid = Grid::of(results)?;
    let mut shown = generators::all(results);
    shown.truncate((MOST_MARKS_OF_FLOW / grid.cells.len()).clamp(1, MOST_PANELS));
    let flow = |generator: usize, point: usize| results.summary(generator, point, Scenario::FLOW).mean;
    let flows = || {
        shown.iter().flat_map(|&generator| grid.cells.iter().filter_map(move |cell| flow(generator, cell.2)))
    };
    let highest = flows().fold(1e-9, f64::max);
    let range = flows().fold(0.9 * highest, f64::min)..highest;
    let bar = ColourBar { title: "flow (vehicles a step)".into(), range, colour: style::sequential };
    let panel = |&generator: &usize| grid.panel(plan.label(generator), &bar, &|point| flow(generator, point));
    let notes = [grid.note.clone(), note_on("generators", shown.len(), plan.generator_count())];
    let figure = Figure::new("flow-map", "Flow across the sweep", shown.iter().map(panel).collect());
    Some(figure.explained("The mean flow in each lane.", notes.into_iter().flatten().collect()))
}
