//! What goes along with a run of a batch: its pieces, its progress and its checkpoint.

use super::{
    Simulation,
    attendant::Attendant,
    checkpoints::{Saved, Saver},
    piece::Packer,
};
use crate::{
    error::{Problem, Result},
    progress::Progress,
    traffic::Report,
};

pub(super) struct Escort<'a, 'b, 'c> {
    packer: Packer<'b>,
    saver: Option<Saver<'a, 'b, 'c>>,
    progress: &'b dyn Progress,
    work: u64,
    /// How much of it `progress` has heard of.
    told: u64,
    /// The steps that its checkpoint had. They count as no work, or the time left would seem short.
    first_step: u64,
}

/// Of `work`, the part that so many steps are, if so many are `left`.
fn part_of(work: u64, steps: u64, left: u64) -> u64 {
    let share = steps as f64 / (steps as f64 + left as f64);
    ((share * work as f64) as u64).min(work)
}

impl<'a, 'b, 'c> Escort<'a, 'b, 'c> {
    pub fn new(
        packer: Packer<'b>,
        saver: Option<Saver<'a, 'b, 'c>>,
        progress: &'b dyn Progress,
        work: u64,
    ) -> Self {
        Self { packer, saver, progress, work, told: 0, first_step: 0 }
    }

    pub fn finish(self) -> Result<Option<Saved>> {
        self.packer.finish()?;
        self.progress.advance(self.work - self.told);
        Ok(self.saver.map(Saver::finish))
    }
}

impl Attendant for Escort<'_, '_, '_> {
    fn resume(&mut self, threads: usize) -> Result<Option<Simulation>> {
        let Some(saver) = &mut self.saver else { return Ok(None) };
        let Some((simulation, unpacked)) = saver.resume(threads)? else { return Ok(None) };
        self.packer.unpacked = unpacked;
        self.first_step = simulation.steps_taken();
        let spared = part_of(self.work, self.first_step, simulation.steps_left());
        self.work -= spared;
        saver.spare(spared);
        Ok(Some(simulation))
    }

    fn longest_leg(&self) -> f64 {
        self.saver.as_ref().map_or(f64::INFINITY, |saver| saver.interval().as_secs_f64())
    }

    fn report(&mut self, report: Report) {
        self.packer.add(report);
    }

    fn pause(&mut self, simulation: &Simulation) -> Result<()> {
        self.packer.check()?;
        let done = part_of(self.work, simulation.steps_taken() - self.first_step, simulation.steps_left());
        self.progress.advance(done - std::mem::replace(&mut self.told, done));
        let is_stopping = self.progress.is_stopped();
        if let Some(saver) = &mut self.saver {
            saver.pause(simulation, &self.packer.unpacked, is_stopping)?;
        }
        if is_stopping { Err(Problem::Stopped.into()) } else { Ok(()) }
    }
}
