//! Binary numbers, raw or in a `.npy` file. They are read as they are needed.

use super::{bytes::Bytes, decoder::Decoder, npy::Npy};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Problem, Result},
    parallel::lock,
};
use sha2::{Digest, Sha256};
use std::{
    io,
    path::PathBuf,
    sync::{Mutex, MutexGuard, OnceLock},
};

/// Elements of an array that lie this near each other are fetched in one read.
const NEAR_BYTES: u64 = 512;
const MOST_BYTES_AT_ONCE: u64 = 1 << 20;

pub(super) struct Binary {
    pub decoder: Decoder,
    pub npy: Option<Npy>,
    path: PathBuf,
    bytes: Mutex<Bytes>,
    /// The first failure of a read.
    fault: OnceLock<Error>,
}

impl Binary {
    pub fn new(path: PathBuf, bytes: Bytes, decoder: Decoder, npy: Option<Npy>) -> Self {
        Self { decoder, npy, path, bytes: Mutex::new(bytes), fault: OnceLock::new() }
    }

    pub fn bytes(&self) -> MutexGuard<'_, Bytes> {
        lock(&self.bytes)
    }

    /// The size of a number.
    pub fn width(&self) -> u64 {
        self.decoder.element.bytes as u64
    }

    /// Unknown for a pipe that was not copied.
    pub fn count(&self) -> Option<u64> {
        self.npy.as_ref().map(Npy::count).or_else(|| Some(self.bytes().length()? / self.width()))
    }

    pub fn fault(&self) -> Option<&Error> {
        self.fault.get()
    }

    pub fn hash(&self, hash: &mut Sha256) -> Result<()> {
        // Runs that took an array's header for words must not pass for runs of its numbers.
        if self.npy.is_some() {
            hash.update("array");
        }
        let mut bytes = self.bytes();
        let mut buffer = vec![0; 1 << 16];
        for offset in (0..).step_by(buffer.len()) {
            match bytes.read_at(offset, &mut buffer).map_err(|cause| self.unreadable(cause))? {
                0 => break,
                length => hash.update(&buffer[..length]),
            }
        }
        Ok(())
    }

    fn unreadable(&self, cause: io::Error) -> Error {
        Error::file("read", &self.path, cause)
    }

    /// Reads numbers from `position` on, and counts them in `count`, also where it then fails.
    pub fn read(&self, position: u64, outputs: &mut [u64], count: &mut usize) -> Result<()> {
        let decoded = self.fetch(position, outputs.len()).and_then(|bytes| {
            for (output, number) in outputs.iter_mut().zip(bytes.chunks_exact(self.decoder.element.bytes)) {
                *output = (self.decoder.native(number))
                    .ok_or_else(|| self.stray(position + *count as u64, number, None))?;
                *count += 1;
            }
            Ok(())
        });
        decoded.inspect_err(|fault| drop(self.fault.set(fault.clone())))
    }

    /// The error for a number that is outside its range.
    pub fn stray(&self, position: u64, number: &[u8], likely: Option<String>) -> Error {
        Problem::StrayNumber {
            path: self.path.clone(),
            place: position + 1,
            value: self.decoder.shown(number),
            range: self.decoder.bounds.map_or("from 0 to 1".into(), |bounds| bounds.to_string()),
            likely,
        }
        .into()
    }

    /// The bytes of up to `wanted` numbers from `position` on, in reading order.
    pub fn fetch(&self, position: u64, wanted: usize) -> Result<Vec<u8>> {
        let left = self.npy.as_ref().map_or(u64::MAX, |npy| npy.count().saturating_sub(position));
        let mut buffer = vec![0; (left.min(wanted as u64) * self.width()) as usize];
        let length = match &self.npy {
            _ if buffer.is_empty() => Ok(0),
            None => self.bytes().read_at(position.saturating_mul(self.width()), &mut buffer),
            Some(npy) if npy.is_in_order() => self.bytes().read_at(npy.offset(position), &mut buffer),
            Some(npy) => self.gather(npy, position, &mut buffer),
        };
        buffer.truncate(length.map_err(|cause| self.unreadable(cause))?);
        Ok(buffer)
    }

    /// Fills the buffer with elements that lie apart, as in a column or in Fortran's order.
    fn gather(&self, npy: &Npy, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        struct Wanted {
            offset: u64,
            slot: usize,
        }
        let width = self.decoder.element.bytes;
        let wanted = |slot: usize| Wanted { offset: npy.offset(position + slot as u64), slot };
        let mut elements: Vec<Wanted> = (0..buffer.len() / width).map(wanted).collect();
        elements.cold_sort_by_key(|element| element.offset);
        let are_near = |a: &Wanted, b: &Wanted| {
            b.offset - a.offset <= NEAR_BYTES
                && a.offset / MOST_BYTES_AT_ONCE == b.offset / MOST_BYTES_AT_ONCE
        };
        let mut bytes = self.bytes();
        let mut span = Vec::new();
        for run in elements.chunk_by(are_near) {
            let first = run[0].offset;
            span.resize((run[run.len() - 1].offset - first) as usize + width, 0);
            if bytes.read_at(first, &mut span)? < span.len() {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            for element in run {
                buffer[element.slot * width..][..width]
                    .copy_from_slice(&span[(element.offset - first) as usize..][..width]);
            }
        }
        Ok(buffer.len())
    }
}
