//! The keys of the runs: their length, their seeds and their generators.

use super::{
    key::{Key, Kind, MOST_STEPS, key, names},
    metrics,
    value::{Setting, Value},
    view::View,
};
use crate::{
    rng::Generator,
    traffic::{Purpose, Quantity},
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) const MOST_RUNS: u64 = 10_000_000;
const PURPOSES: [&str; Purpose::NAMED.len()] = names(&Purpose::NAMED);
const QUANTITIES: [&str; Quantity::NAMED.len()] = names(&Quantity::NAMED);

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("run", Kind::Table, "", "The runs."),
    key("run.warmup", Kind::Count(0, MOST_STEPS), "1000", "Steps before measuring.")
        .called("warm-up").counted_in("steps"),
    key("run.steps", Kind::Count(1, MOST_STEPS), "10000", "Measured steps.")
        .called("measured steps"),
    key("run.replications", Kind::Count(1, MOST_RUNS), "16", "Runs for each generator and sweep point.")
        .never_swept(),
    key("run.seed", Kind::Seed, "1", "A whole number, random to pick one and record it, or a list of state words for one sequential run."),
    key("run.generators", Kind::Generators, "philox4x32", "The generators to run."),
    key("run.seeding", Kind::Word(&["independent", "sequential"]), "independent", "A hashed stream for each purpose, or one stream seeded with seed + replication."),
    key("run.applies_to", Kind::Words(&PURPOSES), "", "Gives the generator only these purposes; the others take the reference's streams.")
        .called("draws under test"),
    key("run.metrics", Kind::Words(&metrics::NAMES), "", "What to measure beside density and flow. By default all that apply, but for jam_speed and energy_loss.")
        .never_swept(),
    key("run.histograms", Kind::Words(&QUANTITIES), "", "What to count for histograms.csv, and to test in a comparison.")
        .never_swept(),
    key("run.series", Kind::Count(0, MOST_STEPS), "", "The steps in one interval of series.csv; 0 for none.")
        .never_swept(),
    key("run.files_in", Kind::Text, "", "The folder that paths in file(...) start from. By default the scenario's own."),
];

pub(super) struct Schedule {
    pub warmup: u64,
    pub steps: u64,
    pub seed: u64,
    pub state_words: Option<Arc<[u128]>>,
    pub is_sequential: bool,
}

pub(super) fn read_schedule(view: &View) -> Option<Schedule> {
    let is_sequential = view.text("run.seeding")? == "sequential";
    let state_words = view.value("run.seed")?.state_words();
    let seed = match &state_words {
        Some(words) => {
            check_state_words(view, is_sequential);
            words.iter().fold(0, |sum: u64, &word| sum.wrapping_add(word as u64))
        }
        None => view.count("run.seed")?,
    };
    Some(Schedule {
        warmup: view.count("run.warmup")?,
        steps: view.count("run.steps")?,
        seed,
        state_words,
        is_sequential,
    })
}

fn check_state_words(view: &View, is_sequential: bool) {
    if !is_sequential {
        view.refuse(
            "run.seed",
            "a list of state words needs sequential seeding",
            "add seeding = \"sequential\"; or, to try several seeds, write \"run.seed\" = [...] under [sweep]",
        );
    }
    if view.given("run.replications").is_some() && view.count("run.replications") > Some(1) {
        view.refuse(
            "run.replications",
            "state words start one stream, so every replication would be the same",
            "use 1 replication, or a whole number as the seed",
        );
    }
}

/// The purposes that the generator under test serves, if not all.
pub(super) fn read_purposes(view: &View) -> Option<Vec<Purpose>> {
    let applies_to = view
        .words("run.applies_to", &Purpose::NAMED)
        .filter(|purposes| purposes.len() < Purpose::NAMED.len());
    if applies_to.as_ref().is_some_and(Vec::is_empty) {
        view.refuse(
            "run.applies_to",
            "the generator would apply to nothing",
            "list a purpose such as \"braking\", or remove the line",
        );
    }
    applies_to
}

pub(super) fn read_replications(view: &View, has_state_words: bool) -> Option<u64> {
    view.count("run.replications").map(|replications| if has_state_words { 1 } else { replications })
}

/// The folder that paths in `file(...)` start from, given the scenario's own.
pub(super) fn read_files_in(view: &View, folder: &Path) -> PathBuf {
    folder.join(view.text("run.files_in").unwrap_or(""))
}

pub(super) fn read_generator(view: &View, named: &Setting, folder: &Path) -> Option<Generator> {
    let Value::Text(text) = &named.value else { return None };
    // A path in a flag starts from the working folder.
    let here = std::env::current_dir().ok().filter(|here| {
        named.at.source.is_flag && here.join(folder).canonicalize().ok() != here.canonicalize().ok()
    });
    let generator =
        here.map_or_else(|| Generator::parse(text, folder), |here| Generator::parse_anchored(text, &here));
    generator.map_err(|fault| view.mistakes.borrow_mut().push(named.at.mistake_within(text, fault))).ok()
}

pub(super) fn read_generators(view: &View, folder: &Path) -> Option<Vec<Generator>> {
    let list = view.list("run.generators")?;
    if !(1..=1000).contains(&list.len()) {
        view.refuse(
            "run.generators",
            format!("{} generators are listed", list.len()),
            "list from 1 to the limit of 1,000",
        );
        return None;
    }
    let read: Vec<Option<Generator>> = list.iter().map(|named| read_generator(view, named, folder)).collect();
    let generators: Vec<Generator> = read.into_iter().collect::<Option<_>>()?;
    if let Some(again) = first_repeat(&generators) {
        view.refuse_at(
            &list[again].at,
            format!("{} is listed twice", generators[again]),
            "remove one: both would give the same runs",
        );
    }
    Some(generators)
}

pub(super) fn first_repeat(generators: &[Generator]) -> Option<usize> {
    (1..generators.len())
        .find(|&index| generators[..index].iter().any(|earlier| earlier.label() == generators[index].label()))
}
