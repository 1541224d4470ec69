//! The time series.

use super::{MOST_PANELS, capitalized, file_name, generators, metrics, note_on, sweep::most_telling};
use crate::{
    error::Result,
    experiment::{Results, RunId},
    report::plot::{
        Figure,
        chart::{Mark, Panel},
        scale::Scale,
    },
    scenario::Scenario,
    text::number::counted,
    traffic::{Interval, Metric},
};

/// The name of the flow's figure.
pub(super) const OF_THE_FLOW: &str = "series";
const MOST_MARKS: usize = 120;

/// The intervals that make one mark.
#[derive(Clone, Copy, Default)]
struct Pool {
    intervals: u64,
    starts: f64,
    values: f64,
}

/// One panel's numbers.
struct Plot {
    point: usize,
    column: usize,
    /// The steps whose intervals share a mark.
    span: u64,
    /// Where a last interval starts that is shorter than the others. Its counts would look like a collapse.
    stub: Option<u64>,
    /// By generator, and then by the mark's number.
    pools: Vec<Vec<Pool>>,
}

impl Plot {
    fn add(&mut self, generator: usize, intervals: &[Interval]) {
        self.pools.resize(self.pools.len().max(generator + 1), Vec::new());
        let pools = &mut self.pools[generator];
        pools.resize(MOST_MARKS, Pool::default());
        for interval in intervals.iter().filter(|interval| Some(interval.start) != self.stub) {
            if let Some(&Some(value)) = interval.values.get(self.column) {
                let pool = &mut pools[((interval.start / self.span) as usize).min(MOST_MARKS - 1)];
                pool.intervals += 1;
                pool.starts += interval.start as f64;
                pool.values += value;
            }
        }
    }

    fn marks(&self, generator: usize) -> Vec<Mark> {
        let mark =
            |pool: &Pool| Mark::at(pool.starts / pool.intervals as f64, pool.values / pool.intervals as f64);
        self.pools.get(generator).into_iter().flatten().filter(|pool| pool.intervals > 0).map(mark).collect()
    }

    fn panel(&self, results: &Results) -> Panel {
        let scenario = &results.plan().scenario;
        let measured = generators::together(results, true, &|generator| self.marks(generator));
        let last = measured.iter().flat_map(|series| &series.marks).fold(0.0, |last, mark| mark.x.max(last));
        let exact = results.summary(0, self.point, self.column).exact;
        let exact =
            exact.map(|value| generators::exact(true, vec![Mark::at(0.0, value), Mark::at(last, value)]));
        Panel {
            title: scenario.place(self.point),
            x: Scale::titled("measured steps before the interval", &[0.0]).of_whole_numbers(),
            y: Scale::titled(scenario.columns[self.column].metric.title, &[]),
            series: exact.into_iter().chain(measured).collect(),
            ..Panel::default()
        }
    }
}

/// The flow, and the others of the whole road that can change.
fn columns(scenario: &Scenario) -> Vec<usize> {
    let point = scenario.point(0);
    let can_change = |&index: &usize| {
        let column = &scenario.columns[index];
        index == Scenario::FLOW
            || (column.part.is_none() && !point.model.fixes(column, point.warmup, |_| true))
    };
    (0..scenario.columns.len()).filter(can_change).collect()
}

pub(super) fn figures(results: &Results) -> Result<Vec<(Metric, Figure)>> {
    let scenario = &results.plan().scenario;
    let Some(length) = scenario.series else { return Ok(Vec::new()) };
    let shown = generators::all(results);
    let most = (2 * MOST_PANELS / shown.len()).clamp(1, MOST_PANELS);
    let points = most_telling(results, scenario.points(), most, &Some);
    let mut plots = Vec::new();
    for column in columns(scenario) {
        for &point in &points {
            let steps = scenario.point(point).steps;
            let span = length * steps.div_ceil(length).div_ceil(MOST_MARKS as u64);
            let stub = (steps > length && !steps.is_multiple_of(length)).then(|| steps - steps % length);
            plots.push(Plot { point, column, span, stub, pools: Vec::new() });
        }
    }
    let is_shown = |id: RunId| points.contains(&id.point) && shown.contains(&id.generator);
    results.ledger.visit_intervals(is_shown, |id, intervals| {
        plots
            .iter_mut()
            .filter(|plot| plot.point == id.point)
            .for_each(|plot| plot.add(id.generator, intervals));
        Ok(())
    })?;
    plots.retain(|plot| plot.pools.iter().flatten().any(|pool| pool.intervals > 0));
    let figure = |plots: &[Plot]| {
        let metric = scenario.columns[plots[0].column].metric;
        let name =
            if metric == Metric::FLOW { OF_THE_FLOW.into() } else { format!("series-{}", file_name(metric)) };
        let caption = format!("The mean over the replications, in intervals of {}.", counted(length, "step"));
        let is_pooled = plots.iter().any(|plot| plot.span > length);
        let notes = [
            is_pooled.then(|| "Each mark is the mean of several neighbouring intervals.".into()),
            plots
                .iter()
                .any(|plot| plot.stub.is_some())
                .then(|| "The last interval is shorter, and not drawn.".into()),
            note_on("sweep points", points.len(), scenario.points()),
            generators::note(results),
        ];
        let title = format!("{} over time", capitalized(metric.noun()));
        let panels = plots.iter().map(|plot| plot.panel(results)).collect();
        (metric, Figure::new(name, title, panels).explained(caption, notes.into_iter().flatten().collect()))
    };
    let is_telling = |(metric, figure): &(Metric, Figure)| {
        *metric == Metric::FLOW || metric.is_on_request || metrics::varies(figure)
    };
    Ok(plots.chunk_by(|a, b| a.column == b.column).map(figure).filter(is_telling).collect())
}
