//! The files of numbers that a plan's generators read, and each run's stretch of them.

use super::{Plan, indexing::RunId};
use crate::{
    error::{Problem, Result},
    experiment::allotment,
    rng::{Account, Generator},
    text::hex,
};
use sha2::{Digest, Sha256};

impl Plan {
    pub(super) fn open_files(&mut self) -> Result<()> {
        // The furthest reader of a shared pipe goes first.
        for index in (0..self.generators.len()).rev() {
            if self.generators[index].reads_files() {
                self.contents[index] = self.open_files_of(index)?;
            }
        }
        self.has_opened_files = true;
        Ok(())
    }

    /// Returns the hash of what one generator reads.
    fn open_files_of(&self, index: usize) -> Result<String> {
        let generator = &self.generators[index];
        let needed = self.numbers_needed(index);
        for source in generator.sources() {
            source.spool(needed)?;
            let is_certain = || {
                source.stretch().is_none()
                    && generator.is_file()
                    && (0..self.scenario.points())
                        .all(|point| allotment::is_exact(&self.scenario.point(point)))
            };
            if let Some(held) =
                source.count().filter(|&held| held < needed && index < self.generator_count() && is_certain())
            {
                return Err(Problem::WouldRunOut { generator: generator.to_string(), held, needed }.into());
            }
        }
        digest(generator)
    }

    /// Whether a generator gives the numbers that its runs had. For a plan from a store, a file may have
    /// changed or gone.
    pub(crate) fn has_numbers_of(&self, index: usize) -> bool {
        let generator = &self.generators[index];
        if self.has_opened_files || !generator.reads_files() {
            return true;
        }
        // A pipe is not read again to see, since it may never end. One that is open is this process's own.
        match generator.sources().iter().find(|source| source.is_pipe()) {
            Some(pipe) => pipe.is_open(),
            None => digest(generator).is_ok_and(|digest| digest == self.contents[index]),
        }
    }

    /// About how much memory its files of numbers take.
    pub(crate) fn table_bytes(&self) -> u64 {
        self.generators.iter().flat_map(Generator::sources).map(|source| source.held_bytes()).sum()
    }

    /// How a generator's files were read, while they are unchanged.
    pub(in crate::experiment) fn account(&self, index: usize) -> Option<Account> {
        self.has_numbers_of(index).then(|| self.generators[index].account())?
    }

    pub(in crate::experiment) fn numbers_needed(&self, generator: usize) -> u64 {
        self.allotments.needed(generator, self.scenario.replications)
    }

    pub(in crate::experiment) fn allotment(&self, generator: usize, id: RunId) -> Option<(u64, u64)> {
        self.allotments.of(generator, id.point, id.replication)
    }

    /// # Errors
    /// If so many draws take a run beyond its stretch of a file, into the numbers of the next run.
    pub(in crate::experiment) fn check_stretch(
        &self,
        generator: usize,
        id: RunId,
        draws: u128,
    ) -> Result<()> {
        let taken = draws + u128::from(self.generators[generator].lead_in());
        match self.allotment(generator, id) {
            Some((_, stretch)) if taken > stretch.into() => {
                let generator = self.generators[generator].to_string();
                Err(Problem::StretchTooShort { generator, taken, stretch }.into())
            }
            _ => Ok(()),
        }
    }
}

fn digest(generator: &Generator) -> Result<String> {
    let mut hash = Sha256::new();
    for source in generator.sources() {
        hash.update(source.digest()?);
    }
    Ok(hex(&hash.finalize()))
}
