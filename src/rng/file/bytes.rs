//! The bytes of a file or a pipe, read from any place.

use crate::system;
use std::{
    fs::File,
    io::{self, BufReader, Cursor, Read, Seek, SeekFrom},
};

/// So much is looked at when a file is opened, to see what it holds.
pub(super) const HEAD_BYTES: usize = 1 << 14;

pub(super) struct Bytes {
    /// The file itself, or a copy of the pipe's start.
    file: Option<File>,
    pipe: Option<Pipe>,
}

struct Pipe {
    reader: Box<dyn Read + Send>,
    bytes_read: u64,
    has_ended: bool,
    /// Set once every read is to take the next bytes, whatever place it asks for.
    reads_onwards: bool,
}

impl Pipe {
    fn copy(&mut self, wanted: u64, target: &mut dyn io::Write) -> io::Result<u64> {
        let length = io::copy(&mut (&mut self.reader).take(wanted), target)?;
        self.bytes_read += length;
        self.has_ended |= length < wanted;
        Ok(length)
    }
}

/// Reads on from an offset of its own, since all readers of standard input share one cursor.
struct ReaderAt<'a> {
    file: &'a File,
    offset: u64,
}

impl Read for ReaderAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        system::read_at(self.file, buffer, self.offset).inspect(|&length| self.offset += length as u64)
    }
}

/// Under Wine, a file on standard input has no metadata.
fn length_of(mut file: &File) -> io::Result<u64> {
    file.metadata().map(|metadata| metadata.len()).or_else(|_| file.seek(SeekFrom::End(0)))
}

impl Bytes {
    /// Also returns the first [`HEAD_BYTES`], which stay to be read.
    pub fn open(file: File) -> io::Result<(Self, Vec<u8>)> {
        let mut head = Vec::new();
        if !system::is_pipe(&file)? {
            ReaderAt { file: &file, offset: 0 }.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
            return Ok((Self { file: Some(file), pipe: None }, head));
        }
        (&file).take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        // A terminal would wait for a second end of file.
        let rest = file.take(if head.len() < HEAD_BYTES { 0 } else { u64::MAX });
        let reader = Box::new(Cursor::new(head.clone()).chain(rest));
        let pipe = Pipe { reader, bytes_read: 0, has_ended: false, reads_onwards: false };
        Ok((Self { file: None, pipe: Some(pipe) }, head))
    }

    pub fn is_pipe(&self) -> bool {
        self.pipe.is_some()
    }

    /// How many can be read in any order; unknown for a pipe that was not copied.
    pub fn length(&self) -> Option<u64> {
        length_of(self.file.as_ref()?).ok()
    }

    /// Also known for a pipe that ended within its head.
    pub fn known_length(&self, head: &[u8]) -> Option<u64> {
        self.length().or((head.len() < HEAD_BYTES).then_some(head.len() as u64))
    }

    /// How many there are at least.
    pub fn seen(&self) -> u64 {
        self.pipe.as_ref().map(|pipe| pipe.bytes_read).or(self.length()).unwrap_or(0)
    }

    /// Whether there may be more than [`Self::seen`].
    pub fn may_go_on(&self) -> bool {
        self.pipe.as_ref().is_some_and(|pipe| !pipe.has_ended)
    }

    /// Makes each read go on where the last one stopped. Returns false unless this is a pipe of which
    /// nothing is kept.
    pub fn read_onwards(&mut self) -> bool {
        let (None, Some(pipe)) = (&self.file, &mut self.pipe) else { return false };
        if !pipe.reads_onwards {
            let reader = std::mem::replace(&mut pipe.reader, Box::new(io::empty()));
            pipe.reader = Box::new(BufReader::with_capacity(1 << 16, reader));
            pipe.reads_onwards = true;
        }
        true
    }

    /// How many bytes a pipe that is read onwards gave, if it has ended.
    pub fn ended_after(&self) -> Option<u64> {
        self.pipe.as_ref().filter(|pipe| pipe.reads_onwards && pipe.has_ended).map(|pipe| pipe.bytes_read)
    }

    /// Makes the first `bytes` readable in any order, by copying them out of a pipe.
    pub fn spool(&mut self, bytes: u64) -> io::Result<()> {
        let Some(pipe) = &mut self.pipe else { return Ok(()) };
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(system::temporary_file()?),
        };
        pipe.reads_onwards = false;
        let held = file.seek(SeekFrom::End(0))?;
        pipe.copy(bytes.saturating_sub(held), file).map(drop)
    }

    /// Fills the buffer as far as the bytes go, and says how far that was.
    pub fn read_at(&mut self, offset: u64, mut buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len() as u64;
        Ok(self.copy(offset, wanted, &mut buffer)? as usize)
    }

    /// Adds bytes to `start`, which holds the first ones, until it has `length` or they end.
    pub fn extend(&mut self, start: &mut Vec<u8>, length: u64) -> io::Result<()> {
        let held = start.len() as u64;
        start.reserve(self.length().unwrap_or(0).min(length).saturating_sub(held) as usize);
        self.copy(held, length.saturating_sub(held), start).map(drop)
    }

    fn copy(&mut self, offset: u64, wanted: u64, target: &mut dyn io::Write) -> io::Result<u64> {
        match (&mut self.file, &mut self.pipe) {
            (Some(file), _) if offset <= length_of(file)? => {
                io::copy(&mut ReaderAt { file, offset }.take(wanted), target)
            }
            (None, Some(pipe)) => {
                if !pipe.reads_onwards {
                    let gap = (offset.checked_sub(pipe.bytes_read))
                        .ok_or_else(|| io::Error::other("a pipe can be read only once"))?;
                    pipe.copy(gap, &mut io::sink())?;
                }
                pipe.copy(wanted, target)
            }
            _ => Ok(0),
        }
    }
}
