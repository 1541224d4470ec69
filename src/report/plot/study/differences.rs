//! Each generator's difference from the reference.

use super::{
    MOST_PANELS, capitalized, file_name, generators, note_on,
    sweep::{self, Abscissa, Grid},
};
use crate::{
    cold_sort::ColdSort,
    experiment::{Results, Row, Subject, Verdict},
    report::plot::{
        Figure,
        chart::{ColourBar, Look, Mark, Panel, Series, Shape},
        scale::Scale,
        style::{self, BROWN, GREY, RED},
    },
    scenario::Scenario,
    text::number::counted,
};
use std::cmp::Reverse;

const DIFFERENCE: &str = "difference from the reference (%)";
/// Up to so many sweep points get a panel each.
const MOST_POINT_PANELS: usize = 4;
const MOST_MARKS_A_PANEL: usize = 2000;
/// In all the heat maps of a figure.
const MOST_CELLS: usize = 30_000;
/// On a finer grid, outlines round every inconclusive cell would hide the colours.
const MOST_OUTLINED: usize = 12;
const OUTLINE: i32 = 9;
/// How many times further off than all others an exhausted generator may be, and still be drawn.
const MOST_OUTLYING: f64 = 5.0;

/// A row of the comparison, and where it is drawn.
pub(super) struct Placed<'a> {
    pub row: &'a Row,
    pub mark: Mark,
}

impl<'a> Placed<'a> {
    pub fn at(row: &'a Row, x: f64) -> Option<Self> {
        Some(Self { row, mark: Mark { x, y: row.test.difference_pct()?, interval: row.interval() } })
    }

    /// How much it speaks against its generator.
    pub fn weight(&self) -> (bool, u64) {
        (self.row.verdict == Verdict::Biased, self.mark.y.abs().to_bits())
    }
}

/// Outlines round the marks that are not equivalent, in colours and shapes that no generator has.
fn outlines(placed: &[Placed], radius: i32) -> impl Iterator<Item = Series> {
    let looks = [
        (Verdict::Inconclusive, GREY, Shape::HollowDiamond.sized(radius + 2)),
        (Verdict::Exhausted, BROWN, Shape::Cross.sized(radius)),
        (Verdict::Biased, RED, Shape::HollowSquare.sized(radius)),
    ];
    looks.into_iter().map(|(verdict, colour, marker)| {
        let own = placed.iter().filter(|placed| placed.row.verdict == verdict);
        let marks = own.map(|placed| Mark { interval: None, ..placed.mark }).collect();
        Series { label: verdict.to_string(), colour, look: Look::Markers(marker), marks }
    })
}

/// The marks in their generators' looks, and the outlines.
pub(super) fn judged(results: &Results, placed: &[Placed]) -> Vec<Series> {
    let by_generator = placed.chunk_by(|a, b| a.row.generator == b.row.generator).map(|own| {
        generators::unlabelled(results, own[0].row.generator, own.iter().map(|placed| placed.mark).collect())
    });
    by_generator.chain(outlines(placed, OUTLINE)).collect()
}

/// The flow's; and first that of any other metric on which a verdict of biased rests.
pub(super) fn figures(results: &Results) -> Vec<Figure> {
    let plan = results.plan();
    let metric = |column: usize| plan.scenario.columns[column].metric;
    let mut columns: Vec<usize> = Vec::new();
    let biased = results.findings().iter().filter(|finding| finding.verdict == Verdict::Biased);
    for subject in biased.map(|finding| finding.row.subject).chain(plan.compares.then_some(Subject::FLOW)) {
        if let Subject::Metric(column) = subject
            && !columns.contains(&column)
        {
            columns.push(column);
        }
    }
    let figure = |&column: &usize| {
        let name = match (column, &plan.scenario.columns[column].part) {
            (Scenario::FLOW, _) => "differences".into(),
            (_, None) => format!("differences-{}", file_name(metric(column))),
            // A type's name need not be fit for a file's.
            (_, Some(_)) => format!("differences-{}-{column}", file_name(metric(column))),
        };
        Differences::new(results, column).figure(name)
    };
    columns.iter().map(figure).collect()
}

struct Differences<'a> {
    results: &'a Results,
    column: usize,
    tested: Vec<usize>,
    /// In per cent. An exhausted generator may be 100% off, which would hide the others.
    reach: f64,
    notes: Vec<String>,
}

impl<'a> Differences<'a> {
    fn new(results: &'a Results, column: usize) -> Self {
        let rows = || results.rows.iter().filter(|row| row.subject == Subject::Metric(column));
        let size = |row: &Row| row.test.difference_pct().map(f64::abs);
        let largest =
            rows().filter(|row| row.verdict != Verdict::Exhausted).filter_map(size).reduce(f64::max);
        let tolerance = 100.0 * results.plan().scenario.tolerance;
        let reach = largest.map_or(f64::INFINITY, |largest| MOST_OUTLYING * largest.max(tolerance));
        let hidden = rows().filter_map(size).filter(|&size| size > reach).count();
        let undefined = rows().filter(|row| row.test.difference_pct().is_none()).count();
        let left_out =
            |count: usize, why: &str| format!("Not drawn: {} {why}.", counted(count as u64, "difference"));
        let notes = [
            (hidden > 0)
                .then(|| left_out(hidden, "far off the scale, of a generator that ran out of numbers")),
            (undefined > 0).then(|| left_out(undefined, "from a reference that is 0 or undefined")),
        ];
        let notes = notes.into_iter().flatten().collect();
        Self { results, column, tested: generators::tested(results), reach, notes }
    }

    fn row(&self, generator: usize, point: usize) -> &'a Row {
        self.results.row(generator, point, self.column)
    }

    fn place(&self, generator: usize, point: usize, x: f64) -> Option<Placed<'a>> {
        Placed::at(self.row(generator, point), x).filter(|placed| placed.mark.y.abs() <= self.reach)
    }

    fn panel(&self, title: String, x: Scale, placed: &[Placed]) -> Panel {
        let tolerance = Some(100.0 * self.results.plan().scenario.tolerance);
        let series = judged(self.results, placed);
        Panel { title, x, y: Scale::titled(DIFFERENCE, &[]), series, tolerance, ..Panel::default() }
    }

    /// A panel for each point, with a row for each generator.
    fn by_point(&mut self) -> Vec<Panel> {
        let plan = self.results.plan();
        self.notes.extend(generators::note(self.results));
        let panel = |point: usize| {
            let name = |&generator: &usize| match self.row(generator, point).verdict {
                Verdict::Exhausted => format!("{}: exhausted", plan.label(generator)),
                _ => plan.label(generator).into(),
            };
            let rows = self.tested.iter().enumerate();
            let placed: Vec<Placed> =
                rows.filter_map(|(row, &generator)| self.place(generator, point, row as f64)).collect();
            let names = Scale::named("", self.tested.iter().map(name).collect());
            let mut panel = self.panel(plan.scenario.place(point), names, &placed);
            panel.turn();
            panel
        };
        (0..plan.scenario.points()).map(panel).collect()
    }

    /// Those that get a panel of their own.
    fn few_generators(&mut self, most: usize) -> Vec<usize> {
        let shown = generators::at_most(most.clamp(1, MOST_PANELS), self.results);
        self.notes.extend(note_on("generators", shown.len(), self.results.plan().reference()));
        shown
    }

    fn heat_maps(&mut self, grid: &Grid) -> Vec<Panel> {
        let plan = self.results.plan();
        let shown = self.few_generators(MOST_CELLS / grid.cells.len());
        self.notes.extend(grid.note.clone());
        let is_fine = grid.fineness() > MOST_OUTLINED;
        if is_fine {
            self.notes.push("Inconclusive points are not outlined here.".into());
        }
        let size = |generator: usize, point: usize| Some(self.place(generator, point, 0.0)?.mark.y);
        let sizes = shown
            .iter()
            .flat_map(|&generator| grid.cells.iter().filter_map(move |cell| size(generator, cell.2)));
        let reach = sizes.fold(100.0 * plan.scenario.tolerance, |reach, size| reach.max(size.abs()));
        let bar =
            ColourBar { title: "difference (%)".into(), range: -reach..reach, colour: style::diverging };
        let panel = |&generator: &usize| {
            let cell = |&(x, y, point): &(usize, usize, usize)| Placed {
                row: self.row(generator, point),
                mark: Mark::at(x as f64, y as f64),
            };
            let is_outlined = |cell: &Placed| !is_fine || cell.row.verdict != Verdict::Inconclusive;
            let cells: Vec<Placed> = grid.cells.iter().map(cell).filter(is_outlined).collect();
            let heat = grid.panel(plan.label(generator), &bar, &|point| size(generator, point));
            Panel {
                series: outlines(&cells, (110 / grid.fineness() as i32).clamp(2, OUTLINE)).collect(),
                ..heat
            }
        };
        shown.iter().map(panel).collect()
    }

    /// A panel for each generator and setting of the other keys, or for each generator if those are many.
    fn along(&mut self, abscissa: &Abscissa) -> Vec<Panel> {
        let plan = self.results.plan();
        let scenario = &plan.scenario;
        let stride = sweep::stride(scenario, abscissa.axis);
        let length = scenario.axes()[abscissa.axis].len();
        let starts: Vec<usize> =
            (0..scenario.points()).filter(|point| (point / stride).is_multiple_of(length)).collect();
        let shown = self.few_generators(MOST_PANELS);
        let in_a_panel = if shown.len() * starts.len() <= MOST_PANELS { 1 } else { starts.len() };
        if in_a_panel > 1 {
            self.notes.push("Each value has a mark for every setting of the other swept keys.".into());
        }
        self.notes.extend(abscissa.note.clone());
        let marks = in_a_panel * abscissa.stops.len();
        self.notes.extend(note_on(
            "marks of each panel, the biased and then the largest,",
            MOST_MARKS_A_PANEL,
            marks,
        ));
        let panel = |generator: usize, starts: &[usize]| {
            let curve = |&start: &usize| abscissa.stops.iter().map(move |stop| (start + stop.offset, stop.x));
            let mut placed: Vec<Placed> = starts
                .iter()
                .flat_map(curve)
                .filter_map(|(point, x)| self.place(generator, point, x))
                .collect();
            placed.cold_sort_by_key(|placed| Reverse(placed.weight()));
            placed.truncate(MOST_MARKS_A_PANEL);
            let is_named =
                |axis: usize| in_a_panel == 1 && axis != abscissa.axis && scenario.axes()[axis].len() > 1;
            let mut title = match scenario.point_in_words(starts[0], &is_named).as_str() {
                "" => plan.label(generator).into(),
                others => format!("{}, with {others}", plan.label(generator)),
            };
            if placed.is_empty() && self.row(generator, starts[0]).verdict == Verdict::Exhausted {
                title += ": exhausted, and off the scale";
            }
            self.panel(title, abscissa.scale.clone(), &placed)
        };
        let of_generator =
            |generator: usize| starts.chunks(in_a_panel).map(move |starts| (generator, starts));
        shown.into_iter().flat_map(of_generator).map(|(generator, starts)| panel(generator, starts)).collect()
    }

    /// A lone generator along one key would have a panel for each mark.
    fn suits_point_panels(&self, abscissa: &Abscissa) -> bool {
        let points = self.results.plan().scenario.points();
        points <= MOST_POINT_PANELS && (self.tested.len() > 1 || abscissa.stops.len() < points)
    }

    fn figure(mut self, name: String) -> Figure {
        let scenario = &self.results.plan().scenario;
        let mut caption = "Each generator's mean less the reference's, with its 95% interval.".to_owned();
        let panels = match (Abscissa::of(self.results), Grid::of(self.results)) {
            (_, Some(grid)) => {
                caption =
                    "Each generator's mean less the reference's; the intervals are in the tables.".into();
                self.heat_maps(&grid)
            }
            (Some(abscissa), None) if !self.suits_point_panels(&abscissa) => self.along(&abscissa),
            _ => self.by_point(),
        };
        caption += " An outline marks a verdict other than equivalent.";
        let column = &scenario.columns[self.column];
        let part = column.part.as_ref().map_or(String::new(), |_| format!(" of {}", column.part_in_words()));
        let title = format!("{}{part} against the reference", capitalized(column.metric.noun()));
        Figure::new(name, title, panels).explained(caption, self.notes)
    }
}
