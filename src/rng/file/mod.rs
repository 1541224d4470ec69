//! Numbers from a file or a pipe: a table in text, or binary numbers.

mod binary;
mod bytes;
mod decoder;
mod element;
mod fineness;
mod likely;
mod npy;
mod open;
mod reading;
mod request;
mod rounding;
mod sample;
mod table;

pub(super) use element::Kind;
pub(super) use reading::{Bounds, Column, FORMATS, Format, Reading, Values};
pub(super) use request::Request;
pub(crate) use rounding::Rounding;

use super::{OutputScale, Resolution};
use crate::{
    error::{Error, Result},
    system,
    text::number::counted,
    warning::{Caution, Warning},
};
use binary::Binary;
use decoder::Decoder;
use open::{Contents, Numbers};
use sha2::{Digest, Sha256};
use std::{
    path::Path,
    sync::{Arc, OnceLock},
};

/// A file of numbers. It is opened when first needed, and once.
#[derive(Clone)]
pub(crate) struct NumberFile {
    request: Arc<Request>,
    contents: Arc<OnceLock<Result<Contents>>>,
}

/// What a verdict says of the files behind it.
#[derive(Clone, Debug)]
pub(crate) struct Account {
    /// Sentences that say how each was read, and how many numbers it held.
    pub reading: String,
    /// Why that reading is implausible, if it is: a clause in lower case.
    pub doubt: Option<String>,
}

impl Account {
    /// A verdict's sentences with this account. A doubt comes first, since the rest then says little
    /// about the generator.
    pub fn around(&self, verdict: &str) -> String {
        let doubt = self.doubt.as_ref().map_or(String::new(), |doubt| format!("{doubt}; as it was read, "));
        format!("{doubt}{verdict} {}", self.reading)
    }

    /// `None` if none of the files is open.
    pub fn of(files: &[&NumberFile]) -> Option<Self> {
        let readings: Vec<String> = files.iter().filter_map(|file| file.sentence()).collect();
        let doubt = files.iter().find_map(|file| Some(file.opened()?.doubt.as_ref()?.about(&file.name())));
        (!readings.is_empty()).then(|| Self { reading: readings.join(" "), doubt })
    }
}

impl NumberFile {
    pub(super) fn new(request: Request) -> Self {
        Self { request: request.into(), contents: Arc::default() }
    }

    /// Its scale, if the options tell it.
    pub(super) fn stated_scale(&self) -> Option<OutputScale> {
        match (self.request.reading.format, self.request.reading.values) {
            (Format::Binary(element), values) => Some(Decoder::new(element, values).scale()),
            (_, values) => Some(OutputScale::Range(values?.bounds().range())),
        }
    }

    /// Opens the file only if its options do not tell.
    pub(super) fn scale(&self) -> OutputScale {
        let found = || Some(self.contents().ok()?.resolution.scale);
        self.stated_scale().or_else(found).unwrap_or(OutputScale::Float)
    }

    /// How many values its numbers can take, as far as they show it.
    pub(super) fn resolution(&self) -> Resolution {
        let full = self.scale().resolution();
        if full.scale.is_whole() {
            full
        } else {
            self.contents().map_or(full, |contents| contents.resolution)
        }
    }

    /// Whether it is a pipe, whose numbers are gone with this process even if they were copied.
    pub fn is_pipe(&self) -> bool {
        self.request.is_standard_input() || system::names_pipe(self.path())
    }

    pub fn path(&self) -> &Path {
        &self.request.path
    }

    /// How many numbers each run of a scenario is given, if the user said so.
    pub fn stretch(&self) -> Option<u64> {
        self.request.stretch
    }

    pub fn load(&self) -> Result<()> {
        self.contents().map(|_| ())
    }

    pub fn is_open(&self) -> bool {
        self.opened().is_some()
    }

    /// # Errors
    /// If a read stopped at something other than the file's end.
    pub fn check(&self) -> Result<()> {
        self.binary()?.and_then(Binary::fault).map_or(Ok(()), |fault| Err(fault.clone()))
    }

    /// How many numbers it holds; unknown for a pipe of words.
    pub fn count(&self) -> Option<u64> {
        match &self.contents().ok()?.numbers {
            Numbers::Table(numbers) => Some(numbers.len() as u64),
            Numbers::Binary(binary) => binary.count(),
        }
    }

    /// About the most memory that it takes: a table's text and numbers, and nothing for words.
    pub fn held_bytes(&self) -> u64 {
        let Some(Contents { numbers: Numbers::Table(numbers), .. }) = self.opened() else { return 0 };
        size_of_val(&numbers[..]) as u64 + self.path().metadata().map_or(0, |metadata| metadata.len())
    }

    /// Makes each stream go on where the last one stopped reading, so only one may be in use at a
    /// time. Returns false, having done nothing, unless this is a pipe of words.
    pub fn read_onwards(&self) -> Result<bool> {
        // A table is read whole when it is opened.
        let is_binary = matches!(self.request.reading.format, Format::Binary(_));
        Ok(is_binary && self.binary()?.is_some_and(|binary| binary.bytes().read_onwards()))
    }

    /// How many numbers a pipe that is read onwards gave, if it has ended.
    pub fn ended_after(&self) -> Option<u64> {
        let binary = self.binary().ok()??;
        Some(binary.bytes().ended_after()? / binary.width())
    }

    /// Makes the first `numbers` readable in any order, by copying them out of a pipe.
    pub fn spool(&self, numbers: u64) -> Result<()> {
        let Some(binary) = self.binary()?.filter(|binary| binary.npy.is_none()) else { return Ok(()) };
        (binary.bytes().spool(numbers.saturating_mul(binary.width())))
            .map_err(|cause| Error::file("make a temporary copy of", self.path(), cause))
    }

    /// A hash of its numbers. A pipe must have been spooled.
    pub fn digest(&self) -> Result<[u8; 32]> {
        let mut hash = Sha256::new();
        match &self.contents()?.numbers {
            Numbers::Table(numbers) => numbers.iter().for_each(|x| hash.update(x.to_le_bytes())),
            Numbers::Binary(binary) => binary.hash(&mut hash)?,
        }
        Ok(hash.finalize().into())
    }

    /// Reads numbers from `position` on, and counts them in `count`, also where it then fails.
    pub(super) fn read(&self, position: u64, outputs: &mut [u64], count: &mut usize) -> Result<()> {
        match &self.contents()?.numbers {
            Numbers::Binary(binary) => binary.read(position, outputs, count)?,
            Numbers::Table(numbers) => {
                let rest = numbers.get(position as usize..).unwrap_or_default();
                *count = outputs.iter_mut().zip(rest).map(|(output, &x)| *output = x).count();
            }
        }
        Ok(())
    }

    /// The chance of a `u` below `p`, if its numbers are sound but for their steps. It must be open.
    pub fn chance_below(&self, p: f64) -> f64 {
        let scale = self.scale();
        if scale.is_whole() {
            return scale.threshold(p) as f64 / scale.range() as f64;
        }
        let mut natives = vec![0; fineness::TELLING_COUNT];
        let mut count = 0;
        // The numbers before a fault tell as much.
        let _ = self.read(0, &mut natives, &mut count);
        Rounding::of(&natives[..count]).chance_below(p)
    }

    /// What is questionable in how it was read; nothing until it is open.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let Some(contents) = self.opened() else { return Vec::new() };
        let doubt = contents.doubt.iter().map(|doubt| doubt.about("it"));
        let warning = |doubt: String| Warning::DoubtfulReading { file: self.request.label(), doubt };
        contents.cautions.iter().map(Caution::to_string).chain(doubt).map(warning).collect()
    }

    fn name(&self) -> String {
        if self.is_pipe() { "the pipe".into() } else { self.request.spelling.clone() }
    }

    fn sentence(&self) -> Option<String> {
        let contents = self.opened()?;
        let (count, may_go_on) = match &contents.numbers {
            Numbers::Binary(binary) if binary.npy.is_none() => {
                let bytes = binary.bytes();
                (bytes.seen() / binary.width(), bytes.may_go_on())
            }
            _ => (self.count()?, contents.cautions.contains(&Caution::PipeCut)),
        };
        Some(format!(
            "{} was read as {}, and held {}{}.",
            if self.is_pipe() { "The pipe".into() } else { format!("The file {}", self.request.spelling) },
            contents.description,
            if may_go_on { "at least " } else { "" },
            counted(count, "number")
        ))
    }

    fn contents(&self) -> Result<&Contents> {
        self.contents.get_or_init(|| self.request.open()).as_ref().map_err(Clone::clone)
    }

    fn opened(&self) -> Option<&Contents> {
        self.contents.get()?.as_ref().ok()
    }

    fn binary(&self) -> Result<Option<&Binary>> {
        Ok(if let Numbers::Binary(binary) = &self.contents()?.numbers { Some(binary) } else { None })
    }
}
