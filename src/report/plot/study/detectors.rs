//! The detectors' scatter plots.

use super::{MOST_PANELS, generators, note_on};
use crate::{
    error::Result,
    experiment::Results,
    report::plot::{
        Figure,
        chart::{Look, Mark, Panel, Series},
        scale::Scale,
    },
    traffic::Metric,
};

const MOST_READINGS: usize = 2000;

/// An even sample of one detector's readings.
#[derive(Clone, Default)]
struct Sample {
    marks: Vec<Mark>,
    seen: u64,
}

pub(super) fn figure(results: &Results) -> Result<Option<Figure>> {
    let plan = results.plan();
    let scenario = &plan.scenario;
    let detectors = scenario.point(0).model.detectors.clone();
    let generator = plan.most_trusted();
    let mut samples = vec![Sample::default(); detectors.len().min(MOST_PANELS)];
    let mut random = crate::rng::split_mix(0);
    // A reservoir keeps an even sample of any number of readings.
    results.ledger.visit_readings(|id, readings| {
        for reading in readings.iter().filter(|_| id.generator == generator) {
            let Some(sample) = samples.get_mut(reading.detector as usize) else { continue };
            let mark = Mark::at(reading.occupancy(), reading.flow());
            sample.seen += 1;
            if sample.marks.len() < MOST_READINGS {
                sample.marks.push(mark);
            } else if let Some(slot) = sample.marks.get_mut((random() % sample.seen) as usize) {
                *slot = mark;
            }
        }
        Ok(())
    })?;
    let drawn: usize = samples.iter().map(|sample| sample.marks.len()).sum();
    let notes = [
        note_on(
            "readings, picked at random,",
            drawn,
            samples.iter().map(|sample| sample.seen as usize).sum(),
        ),
        note_on("detectors", samples.len(), detectors.len()),
        (scenario.points() > 1)
            .then(|| "All sweep points are drawn together; detectors.csv tells them apart.".into()),
        (plan.generator_count() > 1).then(|| "The other generators' readings are in detectors.csv.".into()),
    ];
    let panel = |(index, sample): (usize, Sample)| Panel {
        title: match scenario.swept_keys().any(|key| key == format!("detectors.{index}.at")) {
            true => format!("detector {index}, at each of its places"),
            false => format!("at cell {}", detectors[index].at),
        },
        x: Scale::titled("occupancy (share of the time)", &[0.0]),
        y: Scale::titled(Metric::FLOW.title, &[0.0]),
        series: vec![Series {
            label: plan.label(generator).into(),
            colour: generators::look(results, generator).0,
            look: Look::Dots,
            marks: sample.marks,
        }],
        ..Panel::default()
    };
    let caption = "Each dot is one interval in one lane, from all the replications. Occupancy is the local density \
                   times the vehicles' length, and stays true in a standing jam.";
    let panels = samples.into_iter().enumerate().map(panel).collect();
    let figure = Figure::new("detectors", "What the detectors saw", panels);
    Ok((drawn > 0).then(|| figure.explained(caption.to_owned(), notes.into_iter().flatten().collect())))
}
