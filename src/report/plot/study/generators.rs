//! The generators of a study, each with the colour and the marker that it has in every plot.

use super::note_on;
use crate::{
    cold_sort::ColdSort,
    experiment::{Results, Verdict},
    report::plot::{
        chart::{Look, Mark, Series, Shape},
        style::{self, INK},
    },
};
use plotters::style::RGBColor;

const THEORY: RGBColor = RGBColor(185, 185, 185);
/// As many as there are looks.
const MOST_GENERATORS: usize = 35;
pub(super) const RADIUS: i32 = 4;
/// Up to so many markers on one spot are drawn ever smaller, so that each shows.
const MOST_NESTED: usize = 4;

/// Those under test.
pub(super) fn tested(results: &Results) -> Vec<usize> {
    at_most(MOST_GENERATORS, results)
}

/// Of too many, those with a verdict against them are kept first.
pub(super) fn at_most(most: usize, results: &Results) -> Vec<usize> {
    let verdict = |generator: usize| results.findings().get(generator).map(|finding| finding.verdict);
    let mut tested: Vec<usize> = (0..results.plan().reference()).collect();
    tested.cold_sort_by_key(|&generator| match verdict(generator) {
        Some(Verdict::Biased | Verdict::Exhausted) => 0,
        Some(Verdict::Inconclusive) => 1,
        _ => 2,
    });
    tested.truncate(most);
    tested.cold_sort_by_key(|&generator| generator);
    tested
}

/// With any reference last.
pub(super) fn all(results: &Results) -> Vec<usize> {
    let plan = results.plan();
    tested(results).into_iter().chain(plan.compares.then_some(plan.reference())).collect()
}

pub(super) fn note(results: &Results) -> Option<String> {
    note_on("generators", MOST_GENERATORS, results.plan().reference())
}

/// The reference is a ring, so that it neither hides nor is hidden.
pub(super) fn look(results: &Results, generator: usize) -> (RGBColor, Shape) {
    if generator == results.plan().reference() {
        return (INK, Shape::Ring);
    }
    // Only those that are drawn count, so that no two of them look alike.
    style::nth_look(tested(results).partition_point(|&other| other < generator))
}

/// Without a label, for where its name stands beside it.
pub(super) fn unlabelled(results: &Results, generator: usize, marks: Vec<Mark>) -> Series {
    let (colour, shape) = look(results, generator);
    Series { label: String::new(), colour, look: Look::Markers(shape.sized(RADIUS + 1)), marks }
}

/// A series for each generator.
pub(super) fn together(
    results: &Results,
    is_joined: bool,
    marks: &dyn Fn(usize) -> Vec<Mark>,
) -> Vec<Series> {
    let plan = results.plan();
    let count = plan.reference();
    let radius = |generator: usize| match count {
        2 => RADIUS + 1 - 2 * generator as i32,
        3..=MOST_NESTED => RADIUS - 2 + (count - generator) as i32,
        _ => RADIUS,
    };
    let series = |generator: usize| {
        let (colour, shape) = look(results, generator);
        let marker = shape.sized(if generator == count { radius(0) + 3 } else { radius(generator) });
        Series {
            label: plan.label(generator).into(),
            colour,
            look: if is_joined { Look::Joined(marker) } else { Look::Markers(marker) },
            marks: marks(generator),
        }
    };
    all(results).into_iter().map(series).collect()
}

/// What theory gives, as a curve or at single points.
pub(super) fn exact(is_curve: bool, marks: Vec<Mark>) -> Series {
    match is_curve {
        true => Series { label: "exact".into(), colour: THEORY, look: Look::Curve, marks },
        false => Series {
            label: "exact value".into(),
            colour: THEORY,
            look: Look::Markers(Shape::Plus.sized(12)),
            marks,
        },
    }
}

pub(super) fn is_exact(series: &Series) -> bool {
    series.colour == THEORY
}
