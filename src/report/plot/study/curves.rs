//! A metric along one swept key. The other keys, and the parts of the traffic, make lines and panels.

use super::{
    MOST_PANELS,
    generators::{self, RADIUS},
    note_on,
    sweep::{self, Abscissa, Stop, most_telling},
};
use crate::{
    experiment::Results,
    report::plot::{
        chart::{Look, Mark, Panel, Series},
        scale::Scale,
        style,
    },
};

const MOST_LINES: usize = 6;

/// Something in which curves differ.
#[derive(Clone, Copy, PartialEq)]
enum Facet {
    Axis(usize),
    Column,
}

#[derive(Clone, Copy)]
pub(super) struct Curve {
    /// Its sweep point at the first value of the abscissa.
    pub start: usize,
    pub column: usize,
}

pub(super) struct Curves<'a> {
    pub results: &'a Results,
    pub abscissa: &'a Abscissa,
    /// Of one metric.
    pub columns: &'a [usize],
    /// The panels are thinned out to keep to this.
    pub most_marks: usize,
    /// What stands for the swept value along x, from the generator and the sweep point.
    pub measured_x: Option<&'a dyn Fn(usize, usize) -> Option<f64>>,
    /// Theory's curve, where it gives more than the swept points.
    pub theory: &'a dyn Fn(Curve) -> Option<Vec<Mark>>,
}

/// Moves the measured series a little aside from each other, within the place of each name.
fn set_apart(series: &mut [Series]) {
    let mut measured: Vec<&mut Series> =
        series.iter_mut().filter(|series| !generators::is_exact(series)).collect();
    let count = measured.len() as f64;
    let distance = (0.6 / count).min(0.12);
    for (index, series) in measured.iter_mut().enumerate() {
        series.marks.iter_mut().for_each(|mark| mark.x += distance * (index as f64 - (count - 1.0) / 2.0));
    }
}

/// All exact curves look the same, so the key can have only one name for them.
fn name_exact_alike(panels: &mut [Panel]) {
    let is_drawn = |series: &&mut Series| generators::is_exact(series) && series.look == Look::Curve;
    let mut exact: Vec<&mut Series> =
        panels.iter_mut().flat_map(|panel| &mut panel.series).filter(is_drawn).collect();
    if exact.iter().any(|series| series.label != exact[0].label) {
        exact.iter_mut().for_each(|series| series.label = "exact, for the lines that have one".into());
    }
}

impl Curves<'_> {
    fn len(&self, facet: Facet) -> usize {
        match facet {
            Facet::Axis(axis) => self.results.plan().scenario.axes()[axis].len(),
            Facet::Column => self.columns.len(),
        }
    }

    /// `curve` is at the facet's first value.
    fn at(&self, curve: Curve, facet: Facet, index: usize) -> Curve {
        match facet {
            Facet::Axis(axis) => Curve {
                start: curve.start + index * sweep::stride(&self.results.plan().scenario, axis),
                ..curve
            },
            Facet::Column => Curve { column: self.columns[index], ..curve },
        }
    }

    /// Which of the facet's values a sweep point has. All the traffic stands for its parts.
    fn value_at(&self, point: usize, facet: Facet) -> usize {
        match facet {
            Facet::Axis(axis) => point / sweep::stride(&self.results.plan().scenario, axis) % self.len(facet),
            Facet::Column => 0,
        }
    }

    fn words(&self, curve: Curve, facets: &[Facet]) -> String {
        let scenario = &self.results.plan().scenario;
        let mut words =
            vec![scenario.point_in_words(curve.start, &|axis| facets.contains(&Facet::Axis(axis)))];
        words.extend(facets.contains(&Facet::Column).then(|| scenario.columns[curve.column].part_in_words()));
        words.retain(|words| !words.is_empty());
        words.join(", ")
    }

    fn x(&self, generator: usize, curve: Curve, stop: Stop) -> Option<f64> {
        self.measured_x.map_or(Some(stop.x), |measured| measured(generator, curve.start + stop.offset))
    }

    fn marks(&self, generator: usize, curve: Curve) -> Vec<Mark> {
        let mark = |&stop: &Stop| {
            let summary = self.results.summary(generator, curve.start + stop.offset, curve.column);
            Some(Mark { x: self.x(generator, curve, stop)?, y: summary.mean?, interval: summary.interval })
        };
        self.abscissa.stops.iter().filter_map(mark).collect()
    }

    fn exact(&self, curve: Curve) -> Series {
        if let Some(marks) = (self.theory)(curve) {
            return generators::exact(true, marks);
        }
        let generator = self.results.plan().most_trusted();
        let mark = |&stop: &Stop| {
            let exact = self.results.summary(generator, curve.start + stop.offset, curve.column).exact?;
            Some(Mark::at(self.x(generator, curve, stop)?, exact))
        };
        let marks: Vec<Mark> = self.abscissa.stops.iter().filter_map(mark).collect();
        generators::exact(self.abscissa.is_ordered && marks.len() == self.abscissa.stops.len(), marks)
    }

    /// The only generator of a study needs no colour to tell it from others, so its lines can have them.
    fn lines(&self, first: Curve, facet: Facet) -> Vec<Series> {
        let curves = || (0..self.len(facet)).map(|index| self.at(first, facet, index));
        let line = |(index, curve): (usize, Curve)| {
            let (colour, shape) = style::nth_look(index + 1);
            let marker = shape.sized(RADIUS);
            Series {
                label: self.words(curve, &[facet]),
                colour,
                look: if self.abscissa.is_ordered { Look::Joined(marker) } else { Look::Markers(marker) },
                marks: self.marks(0, curve),
            }
        };
        let mut exact: Vec<(Curve, Series)> = curves()
            .map(|curve| (curve, self.exact(curve)))
            .filter(|(_, series)| !series.marks.is_empty())
            .collect();
        // Otherwise the other lines would seem to miss it.
        if let [(curve, only)] = &mut exact[..] {
            only.label = format!("{}, for {}", only.label, self.words(*curve, &[facet]));
        }
        exact.into_iter().map(|(_, series)| series).chain(curves().enumerate().map(line)).collect()
    }

    /// The panels, and notes on what they leave out.
    pub fn panels(&self, x: &Scale) -> (Vec<Panel>, Vec<String>) {
        let plan = self.results.plan();
        let axes = sweep::varying(&plan.scenario).into_iter().filter(|&axis| axis != self.abscissa.axis);
        let mut facets: Vec<Facet> = axes.map(Facet::Axis).collect();
        facets.extend((self.columns.len() > 1).then_some(Facet::Column));
        let few = facets
            .iter()
            .copied()
            .filter(|&facet| self.len(facet) <= MOST_LINES && plan.generator_count() == 1);
        let of_lines = few.max_by_key(|&facet| (facet == Facet::Column, self.len(facet)));
        facets.retain(|&facet| Some(facet) != of_lines);

        let panel = |mut index: usize| {
            let mut curve = Curve { start: 0, column: self.columns[0] };
            for &facet in facets.iter().rev() {
                curve = self.at(curve, facet, index % self.len(facet));
                index /= self.len(facet);
            }
            let mut series = match of_lines {
                Some(facet) => self.lines(curve, facet),
                None => {
                    let marks = |generator: usize| self.marks(generator, curve);
                    let measured = generators::together(self.results, self.abscissa.is_ordered, &marks);
                    [self.exact(curve)].into_iter().chain(measured).collect()
                }
            };
            if !x.names.is_empty() && !self.abscissa.is_ordered {
                set_apart(&mut series);
            }
            let y = Scale::titled(plan.scenario.columns[curve.column].metric.title, &[0.0]);
            Panel { title: self.words(curve, &facets), x: x.clone(), y, series, ..Panel::default() }
        };
        let count: usize = facets.iter().map(|&facet| self.len(facet)).product();
        let lines = of_lines.map_or(generators::all(self.results).len(), |facet| self.len(facet));
        let most = (self.most_marks / (lines * self.abscissa.stops.len())).clamp(1, MOST_PANELS);
        let notes =
            [note_on("panels", most, count), self.abscissa.note.clone(), generators::note(self.results)];
        let panel_of = |point: usize| {
            Some(facets.iter().fold(0, |index, &facet| index * self.len(facet) + self.value_at(point, facet)))
        };
        let shown = most_telling(self.results, count, most, &panel_of);
        let mut panels: Vec<Panel> = shown.into_iter().map(panel).collect();
        if of_lines.is_some() {
            name_exact_alike(&mut panels);
        }
        (panels, notes.into_iter().flatten().collect())
    }
}
