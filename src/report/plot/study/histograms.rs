//! The histograms, and each generator's difference from the reference in them.

use super::{
    MOST_PANELS,
    differences::{Placed, judged},
    generators, note_on,
    sweep::most_telling,
};
use crate::{
    experiment::{Results, Row, Verdict},
    report::plot::{
        Figure,
        chart::{Mark, Panel, Series},
        scale::Scale,
    },
    stats::Moments,
    text::number::grouped,
    traffic::{self, Histogram, Quantity},
};

/// The share of the counts that may lie beyond each end of a panel.
const TAIL: f64 = 0.002;
const MOST_CLASSES: u32 = 120;

pub(super) fn figures(results: &Results) -> impl Iterator<Item = Figure> {
    let quantities = results.plan().scenario.histograms.iter();
    quantities.filter_map(|&quantity| figure(results, quantity))
}

fn axis(quantity: Quantity) -> Scale {
    Scale::titled(format!("{} ({})", quantity.name().replace('_', " "), quantity.unit()), &[])
        .of_whole_numbers()
}

fn counted(
    results: &Results,
    generator: usize,
    point: usize,
    quantity: Quantity,
) -> impl Iterator<Item = &Histogram> {
    let histograms = results.ledger.series(generator, point).filter_map(move |run| run.histogram(quantity));
    histograms.filter(|histogram| !histogram.bins.is_empty())
}

/// The values that a panel shows, in classes of equal width.
struct Classes {
    first: u32,
    width: u32,
    count: u32,
    /// The last bin, if it is shown. It comes after the classes, since it is not one value.
    overflow: Option<u32>,
}

impl Classes {
    fn covering<'a>(quantity: Quantity, histograms: impl Iterator<Item = &'a Histogram>) -> Option<Self> {
        let shares = Histogram::mean_shares(histograms);
        let past_the_tail = |shares: &mut dyn Iterator<Item = (&u32, &f64)>| {
            let mut passed = 0.0;
            shares
                .filter_map(|(&value, share)| {
                    passed += share;
                    (passed > TAIL).then_some(value)
                })
                .next()
        };
        let low = past_the_tail(&mut shares.iter())?;
        let high = past_the_tail(&mut shares.iter().rev())?;
        // What begins near the least value is shown from there.
        let least = u32::from(quantity == Quantity::JamSize);
        let first = if low <= (high / 2).max(least) { least } else { low - 1 };
        let end = (high + 1).min(quantity.overflow());
        let width = (end - first).div_ceil(MOST_CLASSES);
        let overflow = (high == quantity.overflow()).then_some(high);
        Some(Self { first, width, count: (end - first).div_ceil(width), overflow })
    }

    fn middle(&self, class: u32) -> f64 {
        let middle = f64::from(self.first + class * self.width) + f64::from(self.width - 1) / 2.0;
        self.overflow.filter(|_| class == self.count).map_or(middle, f64::from)
    }

    /// For each class, the mean share of one of its values; and then the share of the last bin.
    fn shares(&self, histogram: &Histogram) -> Vec<f64> {
        let mut shares = vec![0.0; self.count as usize + 1];
        let total = histogram.total() as f64;
        for bin in histogram.bins.iter().filter(|bin| bin.value >= self.first) {
            let class = (bin.value - self.first) / self.width;
            if bin.value == histogram.quantity.overflow() {
                shares[self.count as usize] = bin.count as f64 / total;
            } else if class < self.count {
                shares[class as usize] += bin.count as f64 / total / f64::from(self.width);
            }
        }
        shares
    }

    fn marks<'a>(&self, histograms: impl Iterator<Item = &'a Histogram>) -> Vec<Mark> {
        let runs: Vec<Vec<f64>> = histograms.map(|histogram| self.shares(histogram)).collect();
        let mark = |class: u32| {
            let moments = Moments::of(&runs.iter().map(|run| run[class as usize]).collect::<Vec<f64>>())?;
            let margin = moments.estimate().map(|estimate| estimate.margin(0.05));
            let interval =
                margin.map(|margin| ((moments.mean - margin).max(0.0), (moments.mean + margin).min(1.0)));
            Some(Mark { x: self.middle(class), y: moments.mean, interval })
        };
        (0..self.count + u32::from(self.overflow.is_some())).filter_map(mark).collect()
    }
}

fn panel(results: &Results, point: usize, quantity: Quantity) -> Option<Panel> {
    let scenario = &results.plan().scenario;
    let all = generators::all(results)
        .into_iter()
        .flat_map(|generator| counted(results, generator, point, quantity));
    let classes = Classes::covering(quantity, all)?;
    let settings = scenario.point(point);
    let exact_mark = |class: u32| {
        let first = classes.first + class * classes.width;
        let values = first..first + classes.width;
        let shares = values.map(|value| traffic::exact_share(&settings.model, quantity, value));
        Some(Mark::at(classes.middle(class), shares.sum::<Option<f64>>()? / f64::from(classes.width)))
    };
    let exact =
        (0..classes.count).map(exact_mark).collect::<Option<Vec<Mark>>>().filter(|_| settings.warmup > 0);
    let measured = generators::together(results, exact.is_none(), &|generator| {
        classes.marks(counted(results, generator, point, quantity))
    });
    Some(Panel {
        title: scenario.place(point),
        x: axis(quantity),
        y: Scale::titled("share of each value", &[0.0]),
        series: exact.map(|marks| generators::exact(true, marks)).into_iter().chain(measured).collect(),
        ..Panel::default()
    })
}

fn figure(results: &Results, quantity: Quantity) -> Option<Figure> {
    let shown = generators::all(results);
    let has_counts = |&point: &usize| {
        shown.iter().any(|&generator| counted(results, generator, point, quantity).next().is_some())
    };
    let points: Vec<usize> = (0..results.plan().scenario.points()).filter(has_counts).collect();
    let place = |point: usize| points.binary_search(&point).ok();
    let panels: Vec<Panel> = most_telling(results, points.len(), MOST_PANELS, &place)
        .into_iter()
        .filter_map(|index| panel(results, points[index], quantity))
        .collect();
    let histograms = results.runs().filter_map(|run| run.outcome.histogram(quantity));
    let overflows =
        histograms.filter_map(|histogram| histogram.bins.last()).any(|bin| bin.value == quantity.overflow());
    let is_absent = |series: &Series| series.marks.is_empty();
    let has_gaps = panels.iter().flat_map(|panel| &panel.series).any(is_absent);
    let notes = [
        has_gaps.then(|| "A generator that is missing from a panel has counted nothing there.".into()),
        Some(format!("Up to {}% of the counts are left out at each end.", 100.0 * TAIL)),
        overflows
            .then(|| format!("The value {} stands for all larger ones too.", grouped(quantity.overflow()))),
        note_on("sweep points", panels.len(), points.len()),
        generators::note(results),
    ];
    let caption = "Each value's mean share over the replications, with 95% intervals; where values are many, a mark is the mean of some neighbours.";
    let name = format!("histogram-{}", quantity.name().replace('_', "-"));
    let figure = Figure::new(name, format!("Histogram of {}", quantity.plural()), panels);
    (!figure.panels.is_empty()).then(|| figure.explained(caption, notes.into_iter().flatten().collect()))
}

/// The shares of one histogram that were tested, each at the value that it goes up to.
fn tested(rows: &[Row], quantity: Quantity) -> Vec<Placed<'_>> {
    let up_to = |row: &Row| Some(row.subject.cut().filter(|cut| cut.quantity == quantity)?.up_to);
    rows.iter().filter_map(|row| Placed::at(row, up_to(row)?.into())).collect()
}

pub(super) fn differences(results: &Results) -> Option<Figure> {
    let plan = Some(results.plan()).filter(|plan| plan.compares)?;
    let scenario = &plan.scenario;
    let panel = |generator: usize, quantity: Quantity| {
        let at = |point: usize| tested(results.rows_at(generator, point), quantity);
        let largest = (0..scenario.points()).flat_map(at).max_by_key(Placed::weight)?;
        let cited = &results.findings()[generator].row;
        let is_cited = cited.subject.cut().is_some_and(|cut| cut.quantity == quantity);
        let point = if is_cited { cited.point } else { largest.row.point };
        Some(Panel {
            title: scenario.with_place(plan.label(generator), point),
            x: axis(quantity),
            y: Scale::titled("share up to there, less the reference's (points)", &[]),
            series: judged(results, &at(point)),
            tolerance: Some(100.0 * scenario.tolerance),
            ..Panel::default()
        })
    };
    let mut shown = generators::at_most(MOST_PANELS / scenario.histograms.len().max(1), results);
    let note_on_room = note_on("generators", shown.len(), plan.reference());
    // One that is stuck may be 100 points off, which would hide the others.
    let is_exhausted = |generator: &usize| results.findings()[*generator].verdict == Verdict::Exhausted;
    let hides_exhausted = shown.iter().any(is_exhausted) && !shown.iter().all(is_exhausted);
    shown.retain(|generator| !(hides_exhausted && is_exhausted(generator)));
    let pairs = shown
        .iter()
        .flat_map(|&generator| scenario.histograms.iter().map(move |&quantity| (generator, quantity)));
    let panels: Vec<Panel> = pairs.filter_map(|(generator, quantity)| panel(generator, quantity)).collect();
    let notes = [
        (scenario.points() > 1)
            .then(|| "Each panel has only the sweep point that speaks most against its generator.".into()),
        hides_exhausted.then(|| "Generators that ran out of numbers are not drawn.".into()),
        note_on_room,
    ];
    let caption = "Each share that was tested, in percentage points with its 95% interval. An outline marks a verdict other than equivalent.";
    let figure = Figure::new("histogram-differences", "Histograms against the reference", panels);
    (!figure.panels.is_empty()).then(|| figure.explained(caption, notes.into_iter().flatten().collect()))
}
