//! Each metric against what varies: the swept keys, or else the generator.

use super::{capitalized, caption, curves::Curves, file_name, generators, note_on_cells, sweep::Abscissa};
use crate::{
    experiment::Results,
    report::plot::{
        Figure,
        chart::{Mark, Panel},
        scale::Scale,
    },
    traffic::{Metric, Part},
};

/// In a figure of the flow, and in one of another metric.
pub(super) const MOST_MARKS_OF_FLOW: usize = 20_000;
const MOST_MARKS: usize = 5_000;

/// All but the flow of the whole road, and those that are the same throughout.
pub(super) fn figures(results: &Results) -> Vec<(Metric, Figure)> {
    let scenario = &results.plan().scenario;
    let abscissa = Abscissa::of(results);
    let has_turnover =
        [0, scenario.points() - 1].iter().any(|&point| scenario.point(point).model.has_turnover());
    let of_metric = |&metric: &Metric| {
        let columns: Vec<usize> =
            (0..scenario.columns.len()).filter(|&column| scenario.columns[column].metric == metric).collect();
        let name = match columns.len() {
            0 => return None,
            _ if metric == Metric::DENSITY && !has_turnover => return None,
            _ if metric != Metric::FLOW => file_name(metric),
            1 => return None,
            _ => "flow-by-type".into(),
        };
        let figure = figure(results, abscissa.as_ref(), &columns, &name)?;
        (metric.is_on_request || varies(&figure)).then_some((metric, figure))
    };
    Metric::ALL.iter().filter_map(of_metric).collect()
}

pub(super) fn varies(figure: &Figure) -> bool {
    let mut values = figure.panels.iter().flat_map(|panel| {
        let marks = panel.series.iter().flat_map(|series| &series.marks);
        marks.map(|mark| if panel.is_sideways() { mark.x } else { mark.y })
    });
    values.next().is_some_and(|first| values.any(|value| value != first))
}

/// `None` where it would be a single dot.
pub(super) fn figure(
    results: &Results,
    abscissa: Option<&Abscissa>,
    columns: &[usize],
    name: &str,
) -> Option<Figure> {
    let plan = results.plan();
    let metric = plan.scenario.columns[columns[0]].metric;
    let (against, (panels, mut notes)) = match abscissa {
        Some(abscissa) => {
            let most_marks = if metric == Metric::FLOW { MOST_MARKS_OF_FLOW } else { MOST_MARKS };
            let curves =
                Curves { results, abscissa, columns, most_marks, measured_x: None, theory: &|_| None };
            (
                plan.scenario.axis_in_words(&plan.scenario.axes()[abscissa.axis]),
                curves.panels(&abscissa.scale),
            )
        }
        None if (0..plan.generator_count())
            .filter(|&generator| plan.measures(generator, columns[0]))
            .count()
            > 1 =>
        {
            let panels = columns.iter().map(|&column| by_generator(results, column, columns.len() > 1));
            ("generator".into(), (panels.collect(), generators::note(results).into_iter().collect()))
        }
        None => return None,
    };
    let parts = match plan.scenario.columns[columns[columns.len() - 1]].part {
        None => "",
        Some(Part::Type(_)) => " and type",
        Some(Part::OnRamp(_) | Part::OffRamp(_)) => " and ramp",
    };
    let title = format!("{} by {against}{parts}", capitalized(metric.noun()));
    notes.extend(note_on_cells(results).filter(|_| metric.title.contains("cell")));
    Some(Figure::new(name, title, panels).explained(caption(results), notes))
}

/// Without a sweep, a row for each generator.
fn by_generator(results: &Results, column: usize, has_parts: bool) -> Panel {
    let plan = results.plan();
    let shown = generators::all(results);
    let measured = shown.iter().enumerate().map(|(row, &generator)| {
        let summary = results.summary(generator, 0, column);
        let mark = summary.mean.map(|x| Mark { x, y: row as f64, interval: summary.interval });
        generators::unlabelled(results, generator, mark.into_iter().collect())
    });
    let across = |value: f64| vec![Mark::at(value, -0.5), Mark::at(value, shown.len() as f64 - 0.5)];
    let exact = results.summary(0, 0, column).exact.map(|value| generators::exact(true, across(value)));
    let column = &plan.scenario.columns[column];
    Panel {
        title: if has_parts { column.part_in_words() } else { String::new() },
        x: Scale::titled(column.metric.title, &[]),
        y: Scale::named("", shown.iter().map(|&generator| plan.label(generator).into()).collect()),
        series: exact.into_iter().chain(measured).collect(),
        ..Panel::default()
    }
}
