//! What a run gives while it goes, and so leaves memory in pieces: detector readings and its series.

use crate::{
    error::Result,
    traffic::{Interval, Reading, Report},
};
use serde::{Deserialize, Serialize};
use std::mem::take;

const READINGS_A_PIECE: usize = 16_384;
const VALUES_A_PIECE: usize = 32_768;
/// About what a run holds of its series: a full piece, and its record.
pub(super) const SERIES_BYTES: u64 = 2 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Piece {
    Readings(Vec<Reading>),
    Series(Vec<Interval>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PieceKind {
    Readings,
    Series,
}

impl Piece {
    pub(super) fn kind(&self) -> PieceKind {
        match self {
            Self::Readings(_) => PieceKind::Readings,
            Self::Series(_) => PieceKind::Series,
        }
    }

    /// About what it takes in memory.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Readings(readings) => size_of_val(&readings[..]),
            Self::Series(intervals) => {
                intervals.iter().map(|interval| size_of::<Interval>() + size_of_val(&*interval.values)).sum()
            }
        }
    }
}

/// The reports of a run that fill no piece yet.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Unpacked {
    /// How many pieces went before them.
    pub pieces: u32,
    readings: Vec<Reading>,
    intervals: Vec<Interval>,
}

/// Gathers the reports of one run, and hands on each piece with its number.
pub(super) struct Packer<'a> {
    store: &'a dyn Fn(u32, Piece) -> Result<()>,
    pub unpacked: Unpacked,
    /// After a failure, nothing more is stored.
    stored: Result<()>,
}

impl<'a> Packer<'a> {
    pub fn new(store: &'a dyn Fn(u32, Piece) -> Result<()>) -> Self {
        Self { store, unpacked: Unpacked::default(), stored: Ok(()) }
    }

    pub fn add(&mut self, report: Report) {
        match report {
            Report::Reading(reading) => {
                self.unpacked.readings.push(reading);
                if self.unpacked.readings.len() == READINGS_A_PIECE {
                    self.pack_readings();
                }
            }
            Report::Interval(interval) => {
                let columns = interval.values.len();
                self.unpacked.intervals.push(interval);
                if self.unpacked.intervals.len() * columns >= VALUES_A_PIECE {
                    self.pack_series();
                }
            }
        }
    }

    /// # Errors
    /// If a piece could not be stored.
    pub fn check(&self) -> Result<()> {
        self.stored.clone()
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.unpacked.readings.is_empty() {
            self.pack_readings();
        }
        if !self.unpacked.intervals.is_empty() {
            self.pack_series();
        }
        self.stored
    }

    fn pack_readings(&mut self) {
        let piece = Piece::Readings(take(&mut self.unpacked.readings));
        self.hand_on(piece);
    }

    fn pack_series(&mut self) {
        let piece = Piece::Series(take(&mut self.unpacked.intervals));
        self.hand_on(piece);
    }

    fn hand_on(&mut self, piece: Piece) {
        if self.stored.is_ok() {
            self.stored = (self.store)(self.unpacked.pieces, piece);
        }
        self.unpacked.pieces += 1;
    }
}
