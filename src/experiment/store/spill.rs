//! The pieces of a study that has no folder: in memory while they are few.

use crate::{
    error::{Error, Result},
    experiment::piece::Piece,
    parallel::lock,
    system,
};
use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Mutex,
};

const MOST_BYTES_IN_MEMORY: usize = 32 << 20;

pub(super) struct Spill {
    /// How many more bytes may stay in memory.
    room: usize,
    file: Option<Mutex<File>>,
}

pub(super) enum Kept {
    InMemory(Piece),
    InFile { offset: u64, length: usize },
}

fn failed(cause: io::Error) -> Error {
    Error::file("keep detector readings or a series in", Path::new("a temporary file"), cause)
}

impl Spill {
    pub fn new() -> Self {
        Self { room: MOST_BYTES_IN_MEMORY, file: None }
    }

    pub fn keep(&mut self, piece: Piece) -> Result<Kept> {
        if self.room < piece.bytes() && self.file.is_none() {
            match system::temporary_file() {
                Ok(file) => self.file = Some(Mutex::new(file)),
                // Memory is all there is.
                Err(_) => self.room = usize::MAX,
            }
        }
        let Some(file) = &self.file else {
            self.room -= piece.bytes();
            return Ok(Kept::InMemory(piece));
        };
        let mut file = lock(file);
        let bytes = serde_json::to_vec(&piece).map_err(|cause| failed(cause.into()))?;
        let offset = file.seek(SeekFrom::End(0)).map_err(failed)?;
        file.write_all(&bytes).map_err(failed)?;
        Ok(Kept::InFile { offset, length: bytes.len() })
    }

    pub fn fetch(&self, kept: &Kept) -> Result<Piece> {
        let (offset, length) = match *kept {
            Kept::InMemory(ref piece) => return Ok(piece.clone()),
            Kept::InFile { offset, length } => (offset, length),
        };
        let file = self.file.as_ref().ok_or_else(|| failed(io::ErrorKind::NotFound.into()))?;
        let mut file = lock(file);
        let mut bytes = vec![0; length];
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).map_err(failed)?;
        serde_json::from_slice(&bytes).map_err(|cause| failed(cause.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::traffic::{Interval, Reading};

    #[test]
    fn readings_beyond_the_room_go_to_a_file_and_all_come_back() {
        let mut spill = Spill { room: 3 * size_of::<Reading>(), file: None };
        let piece =
            |start: u64| Piece::Readings(vec![Reading { start, covered: u64::MAX, ..Reading::default() }; 2]);
        let kept: Vec<Kept> = (0..3).map(|start| spill.keep(piece(start)).unwrap()).collect();
        assert!(matches!(kept[..], [Kept::InMemory(_), Kept::InFile { .. }, Kept::InFile { .. }]));
        for start in [2, 0, 1] {
            assert_eq!(spill.fetch(&kept[start]).unwrap(), piece(start as u64));
        }
        let series = Piece::Series(vec![Interval { start: 7, values: [Some(0.1 + 0.2), None].into() }]);
        let kept = spill.keep(series.clone()).unwrap();
        assert_eq!(spill.fetch(&kept).unwrap(), series);
    }

    #[test]
    fn readings_stay_in_memory_until_they_have_filled_the_room() {
        let mut spill = Spill { room: 3 * size_of::<Reading>(), file: None };
        let kept = [(); 4].map(|()| spill.keep(Piece::Readings(vec![Reading::default()])).unwrap());
        assert_eq!(kept.map(|kept| matches!(kept, Kept::InMemory(_))), [true, true, true, false]);
    }
}
