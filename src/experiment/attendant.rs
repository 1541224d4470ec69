//! A run goes in legs, between which it can be shown, saved or stopped.

use super::Simulation;
use crate::{
    error::Result,
    progress::{self, Progress},
    system,
    traffic::Report,
};
use std::time::Instant;

/// The first leg, by the estimate in nanoseconds, which a slow generator may exceed a hundredfold.
const FIRST_LEG: f64 = 2e6;
const LEG_SECONDS: f64 = 0.08;
const MOST_GROWTH: f64 = 16.0;

/// What goes along with one run.
pub(super) trait Attendant {
    /// The run as it was left, if it need not start anew.
    fn resume(&mut self, _threads: usize) -> Result<Option<Simulation>> {
        Ok(None)
    }

    /// In seconds, if it needs pauses more often than they come anyway.
    fn longest_leg(&self) -> f64 {
        f64::INFINITY
    }

    fn report(&mut self, _report: Report) {}

    /// Between two legs. An error ends the run.
    fn pause(&mut self, _simulation: &Simulation) -> Result<()> {
        Ok(())
    }
}

impl Attendant for () {}

/// Only stops the run.
impl Attendant for &dyn Progress {
    fn pause(&mut self, _: &Simulation) -> Result<()> {
        progress::go_on(*self)
    }
}

/// Takes the steps that are left. The lengths of the legs change no number.
pub(super) fn run_to_end(simulation: &mut Simulation, attendant: &mut dyn Attendant) -> Result<()> {
    let point = simulation.point();
    let seconds = LEG_SECONDS.min(attendant.longest_leg());
    let mut leg = FIRST_LEG.min(1e9 * seconds) * point.total_steps() as f64 / point.cost();
    loop {
        let steps = (leg as u64).max(1).min(simulation.steps_left());
        let is_last = steps == simulation.steps_left();
        let begun = (system::HAS_CLOCK && !is_last).then(Instant::now);
        simulation.advance(steps, &mut |report| attendant.report(report))?;
        if is_last {
            return Ok(());
        }
        if let Some(begun) = begun {
            leg = steps as f64 * (seconds / begun.elapsed().as_secs_f64()).min(MOST_GROWTH);
        }
        simulation.check_own_numbers()?;
        attendant.pause(simulation)?;
    }
}
