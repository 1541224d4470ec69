//! Plots of a generator on its own: its tuples, its variates, and what a hunt found.

use super::{
    Figure,
    chart::{Look, Mark, Panel, Series, Shape},
    scale::Scale,
    style::{BLUE, INK, RED, SKY},
};
use crate::{
    distribution::Distribution,
    experiment::hunt::{Bias, Find},
    rng::theory::lattice::Planes,
    text::number::grouped,
};

const BINS: usize = 60;

/// Successive pairs, and successive triples seen along their planes if they have any.
pub(crate) fn tuples(label: &str, u: &[f64], planes: Option<Planes>) -> Figure {
    let dots =
        |marks: Vec<Mark>| vec![Series { label: String::new(), colour: BLUE, look: Look::Dots, marks }];
    let [x, y] = ["u(n)", "u(n+1)"].map(|title| Scale::titled(title, &[0.0, 1.0]));
    let pairs = Panel {
        title: "pairs".into(),
        x,
        y,
        series: dots(u.windows(2).map(|pair| Mark::at(pair[0], pair[1])).collect()),
        is_square: true,
        ..Panel::default()
    };
    let planes = planes.or_else(|| Planes::seen_in(u));
    let normal: [f64; 3] =
        planes.as_ref().map_or([1.0, 1.0, 1.0], |planes| [0, 1, 2].map(|axis| planes.normal[axis] as f64));
    // Any direction at right angles to the normal lies in the planes, and shows them edge on.
    let along =
        if normal[0] == 0.0 && normal[1] == 0.0 { [1.0, 0.0, 0.0] } else { [-normal[1], normal[0], 0.0] };
    let project =
        |triple: &[f64], onto: [f64; 3]| triple.iter().zip(onto).map(|(u, weight)| u * weight).sum::<f64>();
    let length = project(&along, along).sqrt();
    let triples = Panel {
        title: planes.map_or("triples: no planes were found".into(), |planes| {
            format!("triples, edge on to their planes: at most {}", grouped(planes.count()))
        }),
        x: Scale::titled(format!("{} u(n) {:+} u(n+1) {:+} u(n+2)", normal[0], normal[1], normal[2]), &[]),
        y: Scale::titled("distance at right angles to that", &[]),
        series: dots(
            u.windows(3)
                .map(|triple| Mark::at(project(triple, normal), project(triple, along) / length))
                .collect(),
        ),
        is_square: true,
        ..Panel::default()
    };
    Figure::new("tuples", format!("Successive numbers of {label}"), vec![pairs, triples])
}

/// A histogram against the density. Long tails are left out of view, but not out of the count.
pub(crate) fn histogram(label: &str, distribution: &Distribution, mut sample: Vec<f64>) -> Figure {
    sample.sort_by(f64::total_cmp);
    let n = sample.len() as f64;
    let bars = |width: f64, marks: Vec<Mark>| Series {
        label: format!("{} variates from {label}", grouped(sample.len() as u64)),
        colour: SKY,
        look: Look::Bars(width),
        marks,
    };
    let count = |low: f64, high: f64| {
        (sample.partition_point(|&x| x < high) - sample.partition_point(|&x| x < low)) as f64
    };
    let masses = distribution.masses();
    let panel = |measure: &str, view: [f64; 2], series: Vec<Series>| Panel {
        x: Scale::titled("value", &view),
        y: Scale::titled(measure, &[0.0]),
        series,
        ..Panel::default()
    };
    let panel = if masses.is_empty() {
        let quantile =
            |share: f64| sample.get((share * (n - 1.0)) as usize).map_or(0.0, |x| x.clamp(-1e200, 1e200));
        let reach = 4.0 * (quantile(0.75) - quantile(0.25));
        let low = quantile(0.0).max(quantile(0.25) - reach);
        let high = quantile(1.0).min(quantile(0.75) + reach);
        let (low, high) = if high - low > 1e-9 * high.abs() {
            (low, high.next_up())
        } else {
            (low - 1.0 - 1e-6 * low.abs(), high + 1.0 + 1e-6 * low.abs())
        };
        let bins = BINS.min(n.sqrt() as usize + 1);
        let at = |share: f64| low + share * (high - low);
        let width = (high - low) / bins as f64;
        let bar = |bin: usize| {
            Mark::at(
                at((bin as f64 + 0.5) / bins as f64),
                count(at(bin as f64 / bins as f64), at((bin + 1) as f64 / bins as f64)) / n / width,
            )
        };
        let curve = (0..200)
            .map(|step| at((f64::from(step) + 0.5) / 200.0))
            .filter_map(|x| Some(Mark::at(x, distribution.density(x)?)))
            .collect();
        panel(
            "density",
            [low, high],
            vec![
                bars(width, (0..bins).map(bar).collect()),
                Series { label: "exact".into(), colour: INK, look: Look::Curve, marks: curve },
            ],
        )
    } else {
        let (low, high) =
            masses.iter().fold((f64::MAX, f64::MIN), |(low, high), &(x, _)| (low.min(x), high.max(x)));
        let width = if high > low { (high - low) / (4 * masses.len()) as f64 } else { 0.5 };
        let seen = masses.iter().map(|&(x, _)| Mark::at(x, count(x, x.next_up()) / n)).collect();
        let exact = Series {
            label: "exact".into(),
            colour: INK,
            look: Look::Markers(Shape::Diamond.sized(4)),
            marks: masses.iter().map(|&(x, mass)| Mark::at(x, mass)).collect(),
        };
        panel("probability", [low - width, high + width], vec![bars(width, seen), exact])
    };
    Figure::new("histogram", distribution.to_string(), vec![panel])
}

impl Find {
    /// The bias against the number of vehicles, as an SVG picture. It needs the feature `cli`.
    ///
    /// # Errors
    /// If it cannot be drawn.
    pub fn to_svg(&self) -> crate::error::Result<String> {
        bias_by_vehicles(self.scenario.generators[0].label(), self).to_svg()
    }
}

pub(crate) fn bias_by_vehicles(label: &str, find: &Find) -> Figure {
    let mark = |(place, bias): (usize, &Bias)| Mark {
        x: bias.difference_pct,
        y: place as f64,
        interval: Some(bias.interval),
    };
    let rows = || find.scan.iter().enumerate();
    let measured = Series {
        label: String::new(),
        colour: BLUE,
        look: Look::Markers(Shape::Disc.sized(5)),
        marks: rows().map(mark).collect(),
    };
    let found = rows().filter(|(_, bias)| bias.stride == find.stride);
    let found = Series {
        label: "the find".into(),
        colour: RED,
        look: Look::Markers(Shape::HollowSquare.sized(9)),
        marks: found.map(|row| Mark { interval: None, ..mark(row) }).collect(),
    };
    let panel = Panel {
        x: Scale::titled("flow against the reference (%), with 95% interval", &[]),
        y: Scale::named(find.unit, find.scan.iter().map(|bias| grouped(bias.stride)).collect()),
        series: vec![measured, found],
        tolerance: Some(0.0),
        ..Panel::default()
    };
    Figure::new("bias-by-vehicles", format!("Bias of {label} by the number of {}", find.unit), vec![panel])
}
