//! The plots of a study, chosen by what varies in it.

mod curves;
mod detectors;
mod differences;
mod flow;
mod generators;
mod histograms;
mod metrics;
mod series;
mod sweep;
#[cfg(test)]
mod tests;

pub(super) use sweep::thinned;

use super::Figure;
use crate::{
    error::Result,
    experiment::{Finding, Results, Verdict},
    text::number::grouped,
    traffic::Metric,
};

const MOST_PANELS: usize = 30;

pub(crate) struct Figures {
    /// The most telling first.
    pub main: Vec<Figure>,
    /// The metrics that nobody had to ask for.
    pub further: Vec<Figure>,
}

pub(crate) fn figures(results: &Results) -> Result<Figures> {
    let mut main = differences::figures(results);
    main.extend(flow::figures(results));
    main.extend(detectors::figure(results)?);
    let mut further = Vec::new();
    for (metric, figure) in metrics::figures(results).into_iter().chain(series::figures(results)?) {
        let is_main = metric.is_on_request || figure.name == series::OF_THE_FLOW;
        if is_main { &mut main } else { &mut further }.push(figure);
    }
    main.extend(histograms::figures(results));
    let is_of_a_histogram =
        |finding: &Finding| finding.verdict == Verdict::Biased && finding.row.subject.cut().is_some();
    let place = if results.findings().iter().any(is_of_a_histogram) { 0 } else { main.len() };
    main.splice(place..place, histograms::differences(results));
    Ok(Figures { main, further })
}

/// The note for a figure that has room for only some of its `things`.
fn note_on(things: &str, shown: usize, all: usize) -> Option<String> {
    let [shown_text, all_text] = [shown, all].map(|count| grouped(count as u64));
    (shown < all)
        .then(|| format!("Only {shown_text} of {all_text} {things} are drawn; the CSV files have all."))
}

/// The shortest and the longest cell of the study, in metres.
fn cell_lengths(results: &Results) -> (f64, f64) {
    let scenario = &results.plan().scenario;
    let metres =
        thinned(scenario.points(), 100).map(|point| scenario.units.cell_metres(&scenario.point(point).model));
    metres.fold((f64::INFINITY, 0.0), |(least, most), length| (least.min(length), most.max(length)))
}

/// For a figure with a quantity in cells.
fn note_on_cells(results: &Results) -> Option<String> {
    let (least, most) = cell_lengths(results);
    (least < most).then(|| {
        format!("The rules' cells are {least} to {most} m long, so what is in cells cannot be compared between them. The report's table of flows has km/h.")
    })
}

/// What a mark stands for.
fn caption(results: &Results) -> &'static str {
    match results.plan().scenario.replications {
        1 => "Each mark is a single run, so it has no interval.",
        _ => "The mean over the replications, with its 95% interval.",
    }
}

fn file_name(metric: Metric) -> String {
    metric.name.replace('_', "-")
}

fn capitalized(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
