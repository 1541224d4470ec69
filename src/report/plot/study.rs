//! The plots of a study.

use super::{
    Figure,
    chart::{Heat, Look, Mark, Panel, RING, Scale, Series},
    style::{self, BLUE, GREY, INK, PALETTE, VERMILION},
};
use crate::{
    error::Result,
    experiment::{Results, Row, Verdict},
    scenario::Scenario,
    traffic::{self, Metric, Model},
};
use plotters::style::RGBColor;

/// More values than these on an axis are thinned out evenly.
const MOST_MARKS: usize = 120;
const MOST_HEAT_CELLS: usize = 40;
const MOST_PANELS: usize = 6;
const MOST_GENERATORS: usize = 48;
const MOST_READINGS: usize = 4000;
const FLOW: &str = "flow (vehicles a step in each lane)";
const DIFFERENCE: &str = "flow against the reference (%)";

pub(crate) fn figures(results: &Results) -> Result<Vec<Figure>> {
    let figures =
        [differences(results), fundamental_diagram(results), flow_by_key(results), detectors(results)?];
    Ok(figures.into_iter().flatten().collect())
}

/// Up to `most` of 0..count, evenly spread and with both ends.
fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let shown = count.min(most);
    (0..shown).map(move |index| index * (count - 1) / (shown - 1).max(1))
}

/// The sweep, seen as lines along one of its axes.
struct Lines<'a> {
    scenario: &'a Scenario,
    axis: usize,
    /// From one point of a line to the next.
    stride: usize,
    length: usize,
}

impl<'a> Lines<'a> {
    fn along(scenario: &'a Scenario, axis: usize) -> Self {
        Self {
            scenario,
            axis,
            stride: scenario.axes()[axis + 1..].iter().map(|axis| axis.len()).product(),
            length: scenario.axes()[axis].len(),
        }
    }

    /// The first point of each line that is shown, with the values of the other keys there.
    fn starts(&self) -> Vec<(usize, String)> {
        let start = |line: usize| line / self.stride * self.stride * self.length + line % self.stride;
        let others = |point: usize| {
            let all = self.scenario.axes().iter().zip(self.scenario.labels(point)).enumerate();
            all.filter(|(axis, _)| *axis != self.axis)
                .map(|(_, (axis, value))| format!("{} = {value}", axis.path))
                .collect::<Vec<String>>()
                .join(", ")
        };
        thinned(self.scenario.points() / self.length, MOST_PANELS)
            .map(start)
            .map(|point| (point, others(point)))
            .collect()
    }

    /// The scale of the axis, and each point of the line from `start` with its place on it.
    fn points(&self, start: usize) -> (Scale, Vec<(usize, f64)>) {
        let (axis, indices) = (&self.scenario.axes()[self.axis], thinned(self.length, MOST_MARKS));
        let labels: Vec<String> = indices.clone().map(|index| axis.label(index)).collect();
        let numbers: Option<Vec<f64>> = labels.iter().map(|label| label.parse().ok()).collect();
        let places = numbers.clone().unwrap_or_else(|| (0..labels.len()).map(|place| place as f64).collect());
        let mut points: Vec<(usize, f64)> =
            indices.map(|index| start + index * self.stride).zip(places).collect();
        points.sort_by(|a, b| a.1.total_cmp(&b.1));
        (
            if numbers.is_some() { Scale::titled(&axis.path, &[]) } else { Scale::named(&axis.path, labels) },
            points,
        )
    }
}

fn longest_axis(scenario: &Scenario) -> Option<usize> {
    (0..scenario.axes().len()).rev().max_by_key(|&axis| scenario.axes()[axis].len())
}

fn density_axis(scenario: &Scenario) -> Option<usize> {
    scenario.axes().iter().position(|axis| {
        ["traffic.density", "traffic.vehicles"].contains(&axis.path.as_str()) && axis.len() > 1
    })
}

fn generators(results: &Results) -> impl Iterator<Item = usize> {
    (0..results.plan().reference().min(MOST_GENERATORS))
        .chain(results.plan().compares.then_some(results.plan().reference()))
}

/// The reference is a wide ring and is drawn first, so that it neither hides nor is hidden.
fn by_generator(results: &Results, joined: bool, marks: impl Fn(usize) -> Vec<Mark>) -> Vec<Series> {
    let plan = results.plan();
    let mut series: Vec<Series> = (generators(results))
        .map(|generator| {
            let (colour, shape) = if generator == plan.reference() {
                (INK, RING)
            } else {
                (PALETTE[generator % PALETTE.len()], generator % RING)
            };
            Series {
                label: plan.label(generator).into(),
                colour,
                look: if joined { Look::Joined(shape) } else { Look::Markers(shape) },
                marks: marks(generator),
            }
        })
        .collect();
    series.rotate_right(usize::from(plan.compares));
    series
}

fn flow_mark(results: &Results, generator: usize, point: usize, x: Option<f64>) -> Option<Mark> {
    let flow = results.summary(generator, point, Scenario::FLOW);
    Some(Mark {
        x: x.or_else(|| results.summary(generator, point, Scenario::DENSITY).mean)?,
        y: flow.mean?,
        interval: flow.interval,
    })
}

/// The steady state of the same ring at every density, if theory gives it for all.
fn exact_curve(mut model: Model) -> Option<Series> {
    let most = (f64::from(model.road.cells) / model.fleet.common(|kind| &kind.length)?) as usize;
    let mark = |vehicles: usize| {
        model.fleet.vehicles = vehicles * model.road.lanes;
        let flow = traffic::steady_state(&model)
            .into_iter()
            .find(|(metric, _)| *metric == Metric::Flow)
            .filter(|_| !model.has_turnover())?;
        Some(Mark::at(vehicles as f64 / f64::from(model.road.cells), flow.1))
    };
    Some(Series {
        label: "exact steady state".into(),
        colour: RGBColor(175, 175, 175),
        look: Look::Curve,
        marks: thinned(most + 1, 61).map(mark).collect::<Option<_>>()?,
    })
}

fn fundamental_diagram(results: &Results) -> Option<Figure> {
    let scenario = &results.plan().scenario;
    let panel = |title: String, points: Vec<usize>, joined: bool| {
        let ends = [points[0], points[points.len() - 1]].map(|point| scenario.point(point).model);
        let rules = |model: &Model| {
            (
                model.fleet.common(|kind| &kind.vmax),
                model.fleet.common(|kind| &kind.p),
                model.fleet.common(|kind| &kind.length),
            )
        };
        let curve = (rules(&ends[0]) == rules(&ends[1])).then(|| exact_curve(ends[0].clone())).flatten();
        let measured = by_generator(results, joined, |generator| {
            points.iter().filter_map(|&point| flow_mark(results, generator, point, None)).collect()
        });
        let title = if title.is_empty() { "Fundamental diagram".into() } else { title };
        Panel {
            title,
            x: Scale::titled("density (vehicles a cell)", &[0.0]),
            y: Scale::titled(FLOW, &[0.0]),
            series: curve.into_iter().chain(measured).collect(),
            ..Panel::default()
        }
    };
    let panels = match density_axis(scenario).map(|axis| Lines::along(scenario, axis)) {
        Some(lines) => lines
            .starts()
            .into_iter()
            .map(|(start, title)| {
                panel(title, lines.points(start).1.into_iter().map(|(point, _)| point).collect(), true)
            })
            .collect(),
        None => vec![panel(String::new(), thinned(scenario.points(), MOST_MARKS).collect(), false)],
    };
    let units = scenario.units;
    let caption = format!(
        "Mean flow against density, with 95% intervals. A flow of 0.1 is {:.0} vehicles an hour, and a density of 0.1 is {:.1} vehicles a kilometre.{}",
        units.vehicles_an_hour(0.1),
        100.0 / units.cell_metres,
        if scenario.point(0).warmup == 0 {
            " These runs have no warm-up, so they need not lie on a steady-state curve."
        } else {
            ""
        }
    );
    Some(Figure { name: "fundamental-diagram", title: "Fundamental diagram".into(), caption, panels })
}

/// A colour for each pair of values of a sweep over two keys.
fn heat_panel(
    scenario: &Scenario,
    title: &str,
    heat: Heat,
    cell: impl Fn(usize) -> Option<(f64, bool)>,
) -> Panel {
    let [down, across] = [0, 1].map(|axis| &scenario.axes()[axis]);
    let [rows, columns] =
        [down, across].map(|axis| thinned(axis.len(), MOST_HEAT_CELLS).collect::<Vec<usize>>());
    let places = rows.iter().enumerate().flat_map(|(y, row)| {
        columns.iter().enumerate().map(move |(x, column)| (x, y, row * across.len() + column))
    });
    let cells = places
        .filter_map(|(x, y, point)| cell(point).map(|(value, is_marked)| (x, y, value, is_marked)))
        .collect();
    let [x, y] = [(across, &columns), (down, &rows)].map(|(axis, shown)| {
        Scale::named(&axis.path, shown.iter().map(|&index| axis.label(index)).collect())
    });
    Panel { title: title.into(), x, y, heat: Some(Heat { cells, ..heat }), ..Panel::default() }
}

/// The flow against the swept keys, where the fundamental diagram does not show that already.
fn flow_by_key(results: &Results) -> Option<Figure> {
    let (plan, scenario) = (results.plan(), &results.plan().scenario);
    let lines = Lines::along(scenario, longest_axis(scenario)?);
    let (caption, panels) = if scenario.axes().len() == 2 && scenario.axes().iter().all(|axis| axis.len() > 2)
    {
        let generator = if plan.compares { plan.reference() } else { 0 };
        let flow = |point: usize| results.summary(generator, point, Scenario::FLOW).mean;
        let range = 0.0..(0..scenario.points()).filter_map(flow).fold(1e-9, f64::max);
        let heat = Heat {
            title: "flow (vehicles a step)".into(),
            cells: Vec::new(),
            range,
            colour: style::sequential,
        };
        (
            "Mean flow in each lane for every pair of swept values.",
            vec![heat_panel(scenario, plan.label(generator), heat, |point| Some((flow(point)?, false)))],
        )
    } else if density_axis(scenario).is_none() && lines.length > 1 {
        let panel = |(start, title): (usize, String)| {
            let (x, points) = lines.points(start);
            let series = by_generator(results, x.names.is_empty() && points.len() > 2, |generator| {
                points
                    .iter()
                    .filter_map(|&(point, x)| flow_mark(results, generator, point, Some(x)))
                    .collect()
            });
            Panel {
                title: if title.is_empty() { "Flow".into() } else { title },
                x,
                y: Scale::titled(FLOW, &[0.0]),
                series,
                ..Panel::default()
            }
        };
        ("Mean flow with 95% intervals.", lines.starts().into_iter().map(panel).collect())
    } else {
        return None;
    };
    Some(Figure { name: "flow", title: "Flow across the sweep".into(), caption: caption.into(), panels })
}

/// One series for each verdict, so that shape and colour both tell it.
fn by_verdict<'a>(rows: impl Iterator<Item = (&'a Row, f64)> + Clone, sideways: bool) -> Vec<Series> {
    let looks = [
        (Verdict::Equivalent, BLUE, 0),
        (Verdict::Inconclusive, GREY, 3),
        (Verdict::Biased, VERMILION, 1),
        (Verdict::Exhausted, INK, 2),
    ];
    let mark = |(row, place): (&Row, f64)| {
        row.test.difference_pct().map(|size| Mark {
            interval: row.interval,
            ..if sideways { Mark::at(size, place) } else { Mark::at(place, size) }
        })
    };
    let series = looks.map(|(verdict, colour, shape)| Series {
        label: verdict.to_string(),
        colour,
        look: Look::Markers(shape),
        marks: rows.clone().filter(|(row, _)| row.verdict == verdict).filter_map(mark).collect(),
    });
    series.into_iter().filter(|series| !series.marks.is_empty()).collect()
}

fn differences(results: &Results) -> Option<Figure> {
    let (plan, scenario) = (Some(results.plan()).filter(|plan| plan.compares)?, &results.plan().scenario);
    let (points, tolerance) = (scenario.points(), Some(100.0 * scenario.tolerance));
    let tested = 0..plan.reference().min(MOST_GENERATORS);
    let flow = |generator: usize, point: usize| results.row(generator, point, Scenario::FLOW);
    let mut caption = "Each generator's mean flow less the reference's, with its 95% interval. The shaded band is the tolerance.";
    let panels: Vec<Panel> = if points <= 4 {
        let panel = |point: usize| Panel {
            title: if scenario.axes().is_empty() {
                "Difference in flow".into()
            } else {
                scenario.describe(point)
            },
            // One scale for all, so that the panels can be compared.
            x: Scale::titled(
                DIFFERENCE,
                &(0..points)
                    .flat_map(|point| {
                        tested.clone().filter_map(move |generator| flow(generator, point).interval)
                    })
                    .flat_map(|(low, high)| [1.05 * low, 1.05 * high])
                    .collect::<Vec<f64>>(),
            ),
            y: Scale::named("", tested.clone().map(|generator| plan.label(generator).into()).collect()),
            series: by_verdict(
                tested.clone().map(|generator| (flow(generator, point), generator as f64)),
                true,
            ),
            tolerance,
            ..Panel::default()
        };
        (0..points).map(panel).collect()
    } else if scenario.axes().len() == 2 && scenario.axes().iter().all(|axis| axis.len() > 1) {
        caption = "Each generator's mean flow less the reference's. A cross marks where it is biased or exhausted; the intervals are in the tables.";
        let panel = |generator: usize| {
            let size = (0..points)
                .filter_map(|point| flow(generator, point).test.difference_pct())
                .fold(100.0 * scenario.tolerance, |size, x| size.max(x.abs()));
            let heat = Heat {
                title: DIFFERENCE.into(),
                cells: Vec::new(),
                range: -size..size,
                colour: style::diverging,
            };
            let cell = |row: &Row| {
                Some((
                    row.test.difference_pct()?,
                    matches!(row.verdict, Verdict::Biased | Verdict::Exhausted),
                ))
            };
            heat_panel(scenario, plan.label(generator), heat, |point| cell(flow(generator, point)))
        };
        tested.map(panel).collect()
    } else {
        let lines = Lines::along(scenario, longest_axis(scenario)?);
        let in_order = || {
            (
                Scale::titled("sweep point, in the order of the tables", &[]),
                thinned(points, MOST_MARKS).map(|point| (point, point as f64)).collect(),
            )
        };
        let (x, places) = if lines.length == points { lines.points(0) } else { in_order() };
        let panel = |generator: usize| {
            let series = by_verdict(places.iter().map(|&(point, x)| (flow(generator, point), x)), false);
            Panel {
                title: plan.label(generator).into(),
                x: x.clone(),
                y: Scale::titled(DIFFERENCE, &[]),
                series,
                tolerance,
                ..Panel::default()
            }
        };
        tested.map(panel).collect()
    };
    Some(Figure {
        name: "differences",
        title: "Differences from the reference".into(),
        caption: caption.into(),
        panels,
    })
}

fn detectors(results: &Results) -> Result<Option<Figure>> {
    let plan = results.plan();
    let (detectors, generator) =
        (plan.scenario.point(0).model.detectors, if plan.compares { plan.reference() } else { 0 });
    let mut kept: Vec<(u32, Mark)> = Vec::new();
    let mut random = crate::rng::split_mix(0);
    let mut seen: u64 = 0;
    // A reservoir keeps an even sample of any number of readings.
    results.ledger.visit_readings(|id, readings| {
        for reading in readings.iter().filter(|_| id.generator == generator) {
            let entry = (reading.detector, Mark::at(reading.occupancy(), reading.flow()));
            seen += 1;
            if kept.len() < MOST_READINGS {
                kept.push(entry);
            } else if let Some(slot) = kept.get_mut((random() % seen) as usize) {
                *slot = entry;
            }
        }
        Ok(())
    })?;
    let series = detectors.iter().enumerate().map(|(index, detector)| Series {
        label: if detectors.len() <= PALETTE.len() {
            format!("at cell {}", detector.at)
        } else {
            String::new()
        },
        colour: PALETTE[index % PALETTE.len()],
        look: Look::Dots,
        marks: kept.iter().filter(|(own, _)| *own as usize == index).map(|(_, mark)| *mark).collect(),
    });
    let x = Scale::titled("occupancy (share of steps that the cell is covered)", &[0.0]);
    let panel = Panel {
        title: format!("Detectors, with {}", plan.label(generator)),
        x,
        y: Scale::titled(FLOW, &[0.0]),
        series: series.collect(),
        ..Panel::default()
    };
    let caption = "Each dot is one interval in one lane. Occupancy is the local density times the vehicles' length, and stays true in a standing jam.".into();
    Ok((!kept.is_empty()).then(|| Figure {
        name: "detectors",
        title: "What the detectors saw".into(),
        caption,
        panels: vec![panel],
    }))
}
