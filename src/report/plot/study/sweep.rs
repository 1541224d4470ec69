//! How a sweep is laid out on a plot: along one key, or as a grid of two.

use super::note_on;
use crate::{
    cold_sort::ColdSort,
    experiment::{Results, Row, Verdict},
    report::plot::{
        chart::{ColourBar, Heat, HeatCell, Panel},
        scale::Scale,
    },
    scenario::{Axis, Scenario},
};
use std::collections::BTreeSet;

/// More values than these on an axis are thinned out evenly.
const MOST_NUMBERS: usize = 500;
const MOST_NAMES: usize = 60;
const MOST_HEAT_CELLS: usize = 100;
/// Up to so many numbers are spaced evenly if some would otherwise lie on top of each other.
const MOST_SPACED_EVENLY: usize = 16;

/// Up to `most` of 0..count, evenly spread and with both ends.
pub(in crate::report::plot) fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let shown = count.min(most);
    (0..shown).map(move |index| (index as u64 * (count as u64 - 1) / (shown as u64 - 1).max(1)) as usize)
}

/// Up to `most` of 0..count, in order. Those at which a verdict of biased lies come first, then any others at
/// which a generator is biased, and then the rest evenly. `place` says which of them shows a sweep point.
pub(super) fn most_telling(
    results: &Results,
    count: usize,
    most: usize,
    place: &dyn Fn(usize) -> Option<usize>,
) -> Vec<usize> {
    let biased = |rows: &mut dyn Iterator<Item = &Row>| {
        let mut places = BTreeSet::new();
        places.extend(rows.filter(|row| row.verdict == Verdict::Biased).filter_map(|row| place(row.point)));
        places.into_iter().collect()
    };
    let tiers: [Vec<usize>; 3] = [
        biased(&mut results.findings().iter().map(|finding| &finding.row)),
        biased(&mut results.rows.iter()),
        thinned(count, most).collect(),
    ];
    let mut chosen = BTreeSet::new();
    for mut tier in tiers {
        tier.retain(|index| !chosen.contains(index));
        chosen.extend(thinned(tier.len(), most - chosen.len()).map(|index| tier[index]));
    }
    chosen.into_iter().collect()
}

/// The values of an axis: `most`, evenly spread, and up to as many more at which a generator is biased.
fn shown_values(results: &Results, axis: usize, most: usize) -> Vec<usize> {
    let scenario = &results.plan().scenario;
    let length = scenario.axes()[axis].len();
    let stride = stride(scenario, axis);
    let mut values = BTreeSet::new();
    values.extend(thinned(length, most));
    let rows = results.findings().iter().map(|finding| &finding.row).chain(&results.rows);
    for row in rows.filter(|row| row.verdict == Verdict::Biased) {
        if values.len() < 2 * most {
            values.insert(row.point / stride % length);
        }
    }
    values.into_iter().collect()
}

/// The axes with more than one value.
pub(super) fn varying(scenario: &Scenario) -> Vec<usize> {
    (0..scenario.axes().len()).filter(|&axis| scenario.axes()[axis].len() > 1).collect()
}

/// From one point to that with the axis's next value.
pub(super) fn stride(scenario: &Scenario, axis: usize) -> usize {
    scenario.axes()[axis + 1..].iter().map(Axis::len).product()
}

fn is_density(axis: &Axis) -> bool {
    ["traffic.density", "traffic.vehicles"].contains(&axis.path.as_str())
}

/// The value of one key, or of several that are swept together and have the same.
fn number(label: &str) -> Option<f64> {
    let first = label.split(", ").next()?;
    first.parse().ok().filter(|_| label.split(", ").all(|other| other == first))
}

/// What a plot writes for an axis.
struct Labels<'a> {
    axis: &'a Axis,
    title: String,
    /// Of calls that differ only in their last number, all before that, which the title then has.
    stem: String,
}

impl<'a> Labels<'a> {
    fn of(scenario: &Scenario, axis: &'a Axis) -> Self {
        let first = axis.label(0);
        let stem = &first[..first.rfind(['(', '=', ' ']).map_or(0, |place| place + 1)];
        let calls =
            Self { axis, title: format!("{}: {stem}x)", scenario.axis_in_words(axis)), stem: stem.into() };
        match (0..axis.len()).all(|value| calls.argument(value).is_some()) {
            true => calls,
            false => Self { axis, title: scenario.axis_title(axis), stem: String::new() },
        }
    }

    fn argument(&self, value: usize) -> Option<String> {
        let label = self.axis.label(value);
        let argument = label.strip_prefix(&self.stem)?.strip_suffix(')')?;
        argument.parse::<f64>().is_ok().then(|| argument.into())
    }

    fn name(&self, value: usize) -> String {
        self.argument(value).unwrap_or_else(|| self.axis.label(value))
    }
}

/// One value of the axis along x.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// From the first point of a curve to this one.
    pub offset: usize,
    pub x: f64,
}

/// The swept key that plots have along x.
pub(super) struct Abscissa {
    pub axis: usize,
    pub scale: Scale,
    /// From left to right.
    pub stops: Vec<Stop>,
    pub is_density: bool,
    /// Whether a line from each value to the next means anything.
    pub is_ordered: bool,
    pub note: Option<String>,
}

impl Abscissa {
    /// The density if that is swept, and otherwise the key with the most values.
    pub fn of(results: &Results) -> Option<Self> {
        let scenario = &results.plan().scenario;
        let merit =
            |axis: &Axis| (is_density(axis) && axis.len() > 2, axis.len(), number(&axis.label(0)).is_some());
        let index = varying(scenario).into_iter().max_by_key(|&axis| merit(&scenario.axes()[axis]))?;
        let axis = &scenario.axes()[index];
        let labels = Labels::of(scenario, axis);
        let in_order = |most: usize| {
            let numbered = |value: usize| Some((value, number(&labels.name(value))?));
            let values: Option<Vec<(usize, f64)>> =
                shown_values(results, index, most).into_iter().map(numbered).collect();
            let mut values = values.filter(|_| axis.path != "run.seed")?;
            values.cold_sort_by(|a, b| a.1.total_cmp(&b.1));
            Some(values)
        };
        let mut values = in_order(MOST_NUMBERS).unwrap_or_default();
        let is_ordered = values.len() > 2;
        let mut scale = Scale::titled(&labels.title, &[]);
        scale.is_whole = values.iter().all(|(_, x)| x.fract() == 0.0);
        if !reads_as_a_scale(&values, is_density(axis)) {
            let order: Vec<usize> = match in_order(MOST_NAMES) {
                Some(values) => values.into_iter().map(|(value, _)| value).collect(),
                None => shown_values(results, index, MOST_NAMES),
            };
            scale.names = order.iter().map(|&value| labels.name(value)).collect();
            scale.title += if is_ordered { ", not to scale" } else { "" };
            values = order.into_iter().enumerate().map(|(place, value)| (value, place as f64)).collect();
        }
        let stride = stride(scenario, index);
        Some(Self {
            axis: index,
            note: note_on("swept values", values.len(), axis.len()),
            stops: values.into_iter().map(|(value, x)| Stop { offset: value * stride, x }).collect(),
            scale,
            is_density: is_density(axis) && is_ordered,
            is_ordered,
        })
    }
}

/// The values are in order.
fn reads_as_a_scale(values: &[(usize, f64)], is_density: bool) -> bool {
    let [(_, low), _, .., (_, high)] = *values else { return false };
    let is_crowded = values.windows(2).any(|pair| pair[1].1 - pair[0].1 < (high - low) / 60.0);
    high - low > 1e-9 * high.abs() && (is_density || !is_crowded || values.len() > MOST_SPACED_EVENLY)
}

/// A sweep over two keys, as the cells of a heat map.
pub(super) struct Grid {
    scales: [Scale; 2],
    /// The column, the row and the sweep point of each cell.
    pub cells: Vec<(usize, usize, usize)>,
    pub note: Option<String>,
}

impl Grid {
    /// If exactly two keys vary, each over more than two values.
    pub fn of(results: &Results) -> Option<Self> {
        let scenario = &results.plan().scenario;
        let mut pair: [usize; 2] = varying(scenario).try_into().ok()?;
        let axis = |index: usize| &scenario.axes()[index];
        if pair.iter().any(|&index| axis(index).len() <= 2) {
            return None;
        }
        let shown = |index: usize| {
            let labels = Labels::of(scenario, axis(index));
            let size = |value: &usize| number(&labels.name(*value));
            let mut values = shown_values(results, index, MOST_HEAT_CELLS);
            if values.iter().all(|value| size(value).is_some()) {
                values.cold_sort_by(|a, b| size(a).unwrap_or(0.0).total_cmp(&size(b).unwrap_or(0.0)));
            }
            values.into_iter()
        };
        let scale = |index: usize| {
            let labels = Labels::of(scenario, axis(index));
            Scale::named(&labels.title, shown(index).map(|value| labels.name(value)).collect())
        };
        // Long names have more room on the left than below, and so have many.
        let needs_room =
            |index: usize| (scale(index).names.iter().any(|name| name.len() > 8), axis(index).len() > 16);
        if needs_room(pair[1]) <= needs_room(pair[0]) {
            pair.reverse();
        }
        let [across, up] = pair;
        let [column_stride, row_stride] = pair.map(|index| stride(scenario, index));
        let columns = shown(across);
        let row = |(y, row): (usize, usize)| {
            columns
                .clone()
                .enumerate()
                .map(move |(x, column)| (x, y, column * column_stride + row * row_stride))
        };
        let cells: Vec<(usize, usize, usize)> = shown(up).enumerate().flat_map(row).collect();
        Some(Self {
            scales: pair.map(scale),
            note: note_on("sweep points", cells.len(), scenario.points()),
            cells,
        })
    }

    /// The most cells in one direction.
    pub fn fineness(&self) -> usize {
        self.scales[0].names.len().max(self.scales[1].names.len())
    }

    pub fn panel(&self, title: &str, bar: &ColourBar, value: &dyn Fn(usize) -> Option<f64>) -> Panel {
        let cell = |&(x, y, point): &(usize, usize, usize)| Some(HeatCell { x, y, value: value(point)? });
        let heat = Heat { bar: bar.clone(), cells: self.cells.iter().filter_map(cell).collect() };
        let [x, y] = self.scales.clone();
        Panel { title: title.into(), x, y, heat: Some(heat), ..Panel::default() }
    }
}
