//! Opens a file: sees what it holds, holds it to the limits, and questions the chosen reading.

mod binary;
mod kind;
mod text;

use super::{
    binary::Binary,
    bytes::Bytes,
    npy,
    reading::{Format, Reading},
    request::Request,
    sample::Sample,
};
use crate::{
    error::{Error, Problem, Result},
    rng::Resolution,
    system,
    warning::{Caution, Doubt, Symptom},
};
use std::io;

pub(super) struct Contents {
    pub numbers: Numbers,
    pub resolution: Resolution,
    /// What the numbers are and where they were found, in the plural.
    pub description: String,
    pub cautions: Vec<Caution>,
    pub doubt: Option<Doubt>,
}

pub(super) enum Numbers {
    Table(Vec<u64>),
    Binary(Box<Binary>),
}

impl Request {
    pub(super) fn open(&self) -> Result<Contents> {
        let file = if self.is_standard_input() { system::standard_input() } else { system::open(&self.path) };
        let (bytes, head) = file.and_then(Bytes::open).map_err(|cause| self.unreadable(cause))?;
        match self.reading.format {
            _ if head.starts_with(npy::MAGIC) => self.open_array(bytes, &head),
            Format::Binary(element) => self.open_words(bytes, &head, element),
            Format::Text | Format::Hex | Format::Bits => self.open_text(bytes, &head),
        }
    }

    fn unreadable(&self, cause: io::Error) -> Error {
        Problem::UnreadableNumbers { path: self.path.clone(), cause: cause.to_string() }.into()
    }

    /// Numbers that are just bad give no cause for doubt, unless another reading makes them uniform.
    fn doubt(&self, sample: Sample, likely: &dyn Fn() -> Option<Reading>) -> Option<Doubt> {
        let likely = || likely().map(|reading| self.offer(reading));
        let symptom = if sample.never_sets_top_bit() {
            return Some(Doubt { symptom: Symptom::TopBitUnused, likely: likely() });
        } else if sample.is_far_from_uniform() {
            Symptom::NotUniform
        } else if sample.has_constant_bits() {
            Symptom::ConstantBits
        } else {
            return None;
        };
        Some(Doubt { symptom, likely: Some(likely()?) })
    }
}
