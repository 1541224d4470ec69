//! The finished runs of a plan: in memory, and on disk as they come.

mod unfinished;

use super::{
    layout,
    log::{self, Log, Reader},
    record::{self, Record},
    spill::{Kept, Spill},
    study::{Header, Translation},
    survey::Survey,
};
use crate::{
    error::Result,
    experiment::{
        Plan, RunId, Shard,
        outcome::{CycleUse, Outcome},
        piece::{Piece, PieceKind},
    },
    traffic::{Correction, Interval, Reading},
};
use std::{
    collections::BTreeMap,
    fs::File,
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) struct Ledger {
    pub plan: Plan,
    outcomes: Vec<Option<Outcome>>,
    /// Where each numbered piece of each run lies.
    pieces: Pieces,
    /// The pieces that no outcome has followed, by the log that was read. A checkpoint may count on them.
    unfinished: BTreeMap<PathBuf, Pieces>,
    spill: Spill,
    /// The logs that were read.
    logs: Vec<PathBuf>,
    writer: Option<(Log, Option<Shard>)>,
    /// For a shard, in place of the other logs.
    survey: Option<Survey>,
}

/// By the run's place and the piece's number.
type Pieces = BTreeMap<(usize, u32), Shelved>;

/// A piece that is not at hand.
struct Shelved {
    kind: PieceKind,
    shelf: Shelf,
}

enum Shelf {
    /// In a study that has no folder.
    Loose(Kept),
    InLog {
        path: Arc<Path>,
        offset: u64,
    },
}

/// What a log turned out to hold.
#[derive(Default)]
pub(super) struct Contents {
    /// The length of its whole records.
    pub whole: u64,
    pub last_header: Option<Header>,
    pub has_runs: bool,
    /// Whether it has pieces of the plan's runs that no outcome has followed.
    pub has_unfinished_runs: bool,
    /// Whether it has pieces of any study's runs.
    pub has_pieces: bool,
    pub is_same_study: bool,
    pub has_changed_file: bool,
    /// What keeps some of its runs from the plan, though they are of its scenario.
    pub correction: Option<&'static Correction>,
}

impl Contents {
    /// What stands for the logs that a survey has seen.
    pub fn surveyed(header: Header) -> Self {
        Self { last_header: Some(header), is_same_study: true, ..Self::default() }
    }
}

impl Ledger {
    pub fn in_memory(plan: Plan) -> Self {
        Self {
            outcomes: vec![None; plan.len()],
            plan,
            pieces: BTreeMap::new(),
            unfinished: BTreeMap::new(),
            spill: Spill::new(),
            logs: Vec::new(),
            writer: None,
            survey: None,
        }
    }

    /// Takes from a log the runs that belong to the plan.
    pub(super) fn read(&mut self, path: &Path) -> Result<Contents> {
        let mut reader = Reader::open(path)?;
        let shared: Arc<Path> = path.into();
        let mut contents = Contents::default();
        let mut bytes = Vec::new();
        let mut translation: Option<Translation> = None;
        // Pieces count only once the outcome of their run has followed them.
        let mut pending: Pieces = BTreeMap::new();
        contents.whole = reader.offset;
        while reader.next(&mut bytes)? {
            let offset = std::mem::replace(&mut contents.whole, reader.offset);
            match (Record::parse(&bytes), &translation) {
                (Some(Record::Header(header)), _) => {
                    let new = translation.insert(Translation::new(&header.plan(path)?, &self.plan));
                    contents.is_same_study |= new.is_same_study;
                    contents.has_changed_file |= new.has_changed_file;
                    contents.last_header = Some(header);
                }
                (Some(Record::Piece(id, number, piece)), Some(translation)) => {
                    contents.has_pieces = true;
                    for index in translation.places(&self.plan, &id) {
                        let shelf = Shelf::InLog { path: shared.clone(), offset };
                        pending.insert((index, number), Shelved { kind: piece.kind(), shelf });
                    }
                }
                (Some(Record::Outcome(id, outcome)), Some(translation)) => {
                    contents.has_runs = true;
                    contents.correction = contents.correction.or(translation.correction);
                    for index in translation.places(&self.plan, &id) {
                        if outcome.values.len() != self.plan.scenario.columns.len() {
                            return Err(log::damaged(path, offset));
                        }
                        let pieces: Vec<((usize, u32), Shelved)> =
                            pending.extract_if((index, 0)..(index + 1, 0), |_, _| true).collect();
                        if self.outcomes[index].is_none() {
                            self.outcomes[index] = Some(outcome.clone());
                            self.pieces.extend(pieces);
                        }
                    }
                }
                _ => return Err(log::damaged(path, offset)),
            }
        }
        self.logs.push(path.into());
        contents.has_unfinished_runs = !pending.is_empty();
        self.unfinished.insert(path.into(), pending);
        Ok(contents)
    }

    /// Takes the runs that a survey lists for stored, though it does not have their outcomes.
    pub(super) fn rely_on(&mut self, survey: Survey) {
        self.survey = Some(survey);
    }

    pub(super) fn has_read_every_log(&self) -> bool {
        self.survey.is_none()
    }

    pub(super) fn logs(&self) -> &[PathBuf] {
        &self.logs
    }

    /// The name of the log that it writes.
    pub(in crate::experiment) fn own_log(&self) -> String {
        self.writer.as_ref().map_or(String::new(), |(log, _)| layout::name(&log.path))
    }

    /// From now on, stores each run in this log, whose first `contents.whole` bytes stay.
    pub(super) fn write_to(
        &mut self,
        path: &Path,
        file: File,
        contents: &Contents,
        shard: Option<Shard>,
    ) -> Result<()> {
        self.writer = Some((Log::resume(path, file, contents.whole)?, shard));
        if !self.logs.iter().any(|log| log == path) {
            self.logs.push(path.into());
        }
        if contents.last_header == Some(Header::new(&self.plan, shard)) {
            Ok(())
        } else {
            self.write_header()
        }
    }

    fn write_header(&mut self) -> Result<()> {
        let Some((log, shard)) = &mut self.writer else { return Ok(()) };
        let mut bytes = Vec::new();
        record::put_header(&mut bytes, &Header::new(&self.plan, *shard));
        log.append(&bytes).and_then(|_| log.sync())
    }

    /// Takes another plan of the same study, keeping every run that is in the logs.
    pub fn replan(&mut self, plan: Plan) -> Result<()> {
        let old = std::mem::replace(self, Self::in_memory(plan));
        self.writer = old.writer;
        old.logs.iter().try_for_each(|log| self.read(log).map(drop))?;
        self.write_header()
    }

    pub(in crate::experiment) fn add(&mut self, outcomes: Vec<(usize, Outcome)>) -> Result<()> {
        if let Some((log, _)) = &mut self.writer {
            let mut bytes = Vec::new();
            outcomes
                .iter()
                .for_each(|(index, outcome)| record::put_outcome(&mut bytes, self.plan.id(*index), outcome));
            log.append(&bytes)?;
        }
        outcomes.into_iter().for_each(|(index, outcome)| self.outcomes[index] = Some(outcome));
        Ok(())
    }

    pub(in crate::experiment) fn add_piece(&mut self, index: usize, number: u32, piece: Piece) -> Result<()> {
        let kind = piece.kind();
        let shelf = match &mut self.writer {
            Some((log, _)) => {
                let mut bytes = Vec::new();
                record::put_piece(&mut bytes, self.plan.id(index), number, &piece);
                Shelf::InLog { offset: log.append(&bytes)?, path: log.path.as_path().into() }
            }
            None => Shelf::Loose(self.spill.keep(piece)?),
        };
        self.pieces.insert((index, number), Shelved { kind, shelf });
        Ok(())
    }

    /// Copies the runs that it lacks from another ledger of the same plan.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let mut reader = None;
        for index in (0..self.plan.len()).filter(|&index| !self.has(index)).collect::<Vec<usize>>() {
            for (&(_, number), shelved) in other.pieces.range((index, 0)..(index + 1, 0)) {
                self.add_piece(index, number, fetch(&other.spill, &mut reader, &shelved.shelf)?)?;
            }
            self.add(other.outcomes[index].clone().map(|outcome| (index, outcome)).into_iter().collect())?;
        }
        self.sync()
    }

    /// Shows the detector readings in plan order.
    pub fn visit_readings(&self, mut visit: impl FnMut(RunId, &[Reading]) -> Result<()>) -> Result<()> {
        self.visit_pieces(PieceKind::Readings, &|_| true, &mut |id, piece| {
            if let Piece::Readings(readings) = piece { visit(id, &readings) } else { Ok(()) }
        })
    }

    /// Shows the time series of some runs, in plan order.
    pub fn visit_intervals(
        &self,
        is_wanted: impl Fn(RunId) -> bool,
        mut visit: impl FnMut(RunId, &[Interval]) -> Result<()>,
    ) -> Result<()> {
        self.visit_pieces(PieceKind::Series, &is_wanted, &mut |id, piece| {
            if let Piece::Series(intervals) = piece { visit(id, &intervals) } else { Ok(()) }
        })
    }

    fn visit_pieces(
        &self,
        kind: PieceKind,
        is_wanted: &dyn Fn(RunId) -> bool,
        visit: &mut dyn FnMut(RunId, Piece) -> Result<()>,
    ) -> Result<()> {
        let mut reader = None;
        for (&(index, _), shelved) in &self.pieces {
            let id = self.plan.id(index);
            if shelved.kind == kind && is_wanted(id) {
                visit(id, fetch(&self.spill, &mut reader, &shelved.shelf)?)?;
            }
        }
        Ok(())
    }

    pub fn has_readings(&self) -> bool {
        self.pieces.values().any(|shelved| shelved.kind == PieceKind::Readings)
    }

    pub(in crate::experiment) fn sync(&mut self) -> Result<()> {
        self.writer.as_mut().map_or(Ok(()), |(log, _)| log.sync())
    }

    /// Whether nothing is left to do at this place of the plan.
    pub fn has(&self, index: usize) -> bool {
        self.is_stored(index) || !self.plan.has_run(self.plan.id(index))
    }

    fn is_stored(&self, index: usize) -> bool {
        self.outcomes[index].is_some() || self.survey.as_ref().is_some_and(|survey| survey.has(index))
    }

    /// How many runs are known to be stored.
    pub fn stored(&self) -> usize {
        (0..self.outcomes.len()).filter(|&index| self.is_stored(index)).count()
    }

    pub fn is_complete(&self) -> bool {
        (0..self.outcomes.len()).all(|index| self.has(index))
    }

    /// The finished runs, in plan order.
    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().flatten()
    }

    /// As [`Self::outcomes`], each with its place.
    pub fn runs(&self) -> impl Iterator<Item = (RunId, &Outcome)> {
        let places = self.outcomes.iter().enumerate();
        places.filter_map(|(index, outcome)| Some((self.plan.id(index), outcome.as_ref()?)))
    }

    /// The finished replications of one generator at one point.
    pub fn series(&self, generator: usize, point: usize) -> impl Iterator<Item = &Outcome> {
        self.outcomes[self.plan.index(RunId { generator, point, replication: 0 })..]
            [..self.plan.scenario.replications]
            .iter()
            .flatten()
    }

    /// The first stream of those replications that is exhausted.
    pub(in crate::experiment) fn exhaustion(&self, generator: usize, point: usize) -> Option<CycleUse> {
        self.series(generator, point)
            .map(|outcome| outcome.cycle_use)
            .find(|cycle_use| cycle_use.is_exhausted())
    }

    pub fn is_exhausted(&self, generator: usize, point: usize) -> bool {
        self.exhaustion(generator, point).is_some()
    }

    /// Whether `run.applies_to` has left a generator nothing to draw.
    pub fn is_untried(&self, generator: usize) -> bool {
        let mut runs = (0..self.plan.scenario.points()).flat_map(|point| self.series(generator, point));
        runs.all(|run| run.draws == 0) && self.plan.scenario.point(0).applies_to.is_some()
    }

    /// The shards, of so many, that lack runs.
    pub fn missing_shards(&self, shards: u32) -> Vec<u32> {
        let dealt = Shard::deal(&self.plan, shards).into_iter().zip(&self.outcomes);
        dealt
            .filter(|(_, outcome)| outcome.is_none())
            .map(|(shard, _)| shard)
            .collect::<std::collections::BTreeSet<u32>>()
            .into_iter()
            .collect()
    }
}

/// Reads one piece, keeping its log open for the next.
fn fetch(spill: &Spill, open: &mut Option<(Arc<Path>, Reader)>, shelf: &Shelf) -> Result<Piece> {
    let (path, offset) = match shelf {
        Shelf::Loose(kept) => return spill.fetch(kept),
        Shelf::InLog { path, offset } => (path, offset),
    };
    let reader = match open {
        Some((last, reader)) if last == path => reader,
        _ => &mut open.insert((path.clone(), Reader::open(path)?)).1,
    };
    let mut bytes = Vec::new();
    reader.seek(*offset)?;
    match reader.next(&mut bytes)?.then(|| Record::parse(&bytes)).flatten() {
        Some(Record::Piece(_, _, piece)) => Ok(piece),
        _ => Err(log::damaged(path, *offset)),
    }
}
