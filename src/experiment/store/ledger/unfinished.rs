//! The detector readings and series of runs under way, on which their checkpoints count.

use super::{Ledger, Pieces, fetch};
use crate::error::{Error, Result};
use std::path::Path;

impl Ledger {
    /// Takes up the first pieces of a run from the log of that name or from its own, or returns false if
    /// both lack some. A run's pieces lie in one log with its outcome, so those of another log are copied.
    pub(in crate::experiment) fn recover_pieces(
        &mut self,
        index: usize,
        log: &str,
        count: u32,
    ) -> Result<bool> {
        let Some((own, _)) = self.writer.as_ref().filter(|_| count > 0) else { return Ok(count == 0) };
        let own = own.path.clone();
        if let Some(pieces) = self.take_unfinished(&own.with_file_name(log), index, count)? {
            match own.ends_with(log) {
                true => self.pieces.extend(pieces),
                false => self.copy_pieces(&pieces)?,
            }
            return Ok(true);
        }
        Ok(self.take_unfinished(&own, index, count)?.map(|pieces| self.pieces.extend(pieces)).is_some())
    }

    /// A log is read again only if the last reading lacks some.
    fn take_unfinished(&mut self, log: &Path, index: usize, count: u32) -> Result<Option<Pieces>> {
        let wanted = (index, 0)..(index, count);
        let has_all = |pieces: &Pieces| pieces.range(wanted.clone()).count() == count as usize;
        let exists = || log.try_exists().map_err(|cause| Error::file("read", log, cause));
        if !self.unfinished.get(log).is_some_and(has_all) && exists()? {
            let mut fresh = Self::in_memory(self.plan.clone());
            fresh.read(log)?;
            self.unfinished.append(&mut fresh.unfinished);
        }
        let Some(pieces) = self.unfinished.get_mut(log).filter(|pieces| has_all(pieces)) else {
            return Ok(None);
        };
        let mut taken = Pieces::new();
        taken.extend(pieces.extract_if(wanted, |_, _| true));
        Ok(Some(taken))
    }

    /// Writes pieces that lie in another log into its own.
    fn copy_pieces(&mut self, pieces: &Pieces) -> Result<()> {
        let mut reader = None;
        for (&(index, number), shelved) in pieces {
            if !self.has(index) {
                self.add_piece(index, number, fetch(&self.spill, &mut reader, &shelved.shelf)?)?;
            }
        }
        Ok(())
    }

    /// Copies what the checkpoints of another ledger of the same plan count on.
    pub(in crate::experiment::store) fn copy_unfinished_from(&mut self, other: &Self) -> Result<()> {
        other.unfinished.values().try_for_each(|pieces| self.copy_pieces(pieces))?;
        self.sync()
    }
}
