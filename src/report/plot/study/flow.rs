//! The flow against the density, and against the other swept keys.

use super::{
    MOST_PANELS, caption, cell_lengths,
    curves::{Curve, Curves},
    generators,
    metrics::{self, MOST_MARKS_OF_FLOW},
    note_on, note_on_cells,
    sweep::{Abscissa, Grid, most_telling, thinned},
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
/// A fundamental diagram needs so many columns: of swept densities, and of those that come out of another sweep.
const LEAST_SWEPT_COLUMNS: usize = 3;
const LEAST_COLUMNS: usize = 4;

pub(super) fn figures(results: &Results) -> Vec<Figure> {
    let abscissa = Abscissa::of(results);
    // An open road forgets the density that it started with.
    let is_fundamental =
        |abscissa: &&Abscissa| abscissa.is_density && columns(results) >= LEAST_SWEPT_COLUMNS;
    let figures = match abscissa.as_ref().filter(is_fundamental) {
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
    let shown = most_telling(results, points, MOST_SCATTERED, &Some);
    let marks = |generator: usize| {
        let mark = |point: usize| {
            let flow = results.summary(generator, point, Scenario::FLOW);
            Some(Mark { x: density(results, generator, point)?, y: flow.mean?, interval: flow.interval })
        };
        shown.iter().copied().filter_map(mark).collect()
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

fn fundamental_diagram(
    results: &Results,
    panels: Vec<Panel>,
    remark: &str,
    mut notes: Vec<String>,
) -> Figure {
    let scenario = &results.plan().scenario;
    let density = match cell_lengths(results) {
        (least, most) if least < most => String::new(),
        (metres, _) => format!(", and a density of 0.1 is {:.1} vehicles a kilometre", 100.0 / metres),
    };
    notes.extend(note_on_cells(results));
    let hourly = scenario.units.vehicles_an_hour(0.1);
    let mut caption =
        format!("{}{remark} A flow of 0.1 is {hourly:.0} vehicles an hour{density}.", caption(results));
    if thinned(scenario.points(), 100).any(|point| scenario.point(point).warmup == 0) {
        caption += " Runs without a warm-up need not lie on a steady-state curve.";
    }
    Figure::new("fundamental-diagram", "Fundamental diagram", panels).explained(caption, notes)
}

fn heat_map(results: &Results) -> Option<Figure> {
    let plan = results.plan();
    let grid = Grid::of(results)?;
    let most = (MOST_MARKS_OF_FLOW / grid.cells.len()).clamp(2, MOST_PANELS);
    let mut shown = generators::at_most(most - usize::from(plan.compares), results);
    shown.extend(plan.compares.then_some(plan.reference()));
    let flow = |generator: usize, point: usize| results.summary(generator, point, Scenario::FLOW).mean;
    // The colours span the intervals too, so that noise does not look like a pattern.
    let ends = |generator: usize, point: usize| {
        let summary = results.summary(generator, point, Scenario::FLOW);
        summary.interval.or(summary.mean.map(|mean| (mean, mean))).map(|(low, high)| [low.max(0.0), high])
    };
    let flows = || {
        let cells =
            shown.iter().flat_map(|&generator| grid.cells.iter().map(move |cell| (generator, cell.2)));
        cells.filter_map(|(generator, point)| ends(generator, point)).flatten()
    };
    let highest = flows().fold(1e-9, f64::max);
    let range = flows().fold(0.9 * highest, f64::min)..highest;
    let bar = ColourBar { title: "flow (vehicles a step)".into(), range, colour: style::sequential };
    let panel = |&generator: &usize| grid.panel(plan.label(generator), &bar, &|point| flow(generator, point));
    let notes = [grid.note.clone(), note_on("generators", shown.len(), plan.generator_count())];
    let figure = Figure::new("flow-map", "Flow across the sweep", shown.iter().map(panel).collect());
    Some(figure.explained("The mean flow in each lane.", notes.into_iter().flatten().collect()))
}
