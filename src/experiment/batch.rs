//! Runs what a ledger still lacks, in parallel.

use super::{RunId, Shard, outcome::Outcome, store::Ledger};
use crate::{error::Result, traffic::Reading};
use rayon::prelude::*;
use std::{
    ops::Range,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
    time::Instant,
};

/// Tiny runs are taken and stored together, up to about this many nanoseconds of work.
const TASK_COST: f64 = 1e6;
/// Detector readings leave memory in pieces of this many.
const READINGS_A_PIECE: usize = 16_384;

/// Hears how a batch is getting on, in units of estimated work.
pub(crate) trait Progress: Sync {
    fn begin(&self, _work: u64) {}
    fn advance(&self, _work: u64) {}
}

impl Progress for () {}

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub shard: Option<Shard>,
    /// No run starts after this.
    pub deadline: Option<Instant>,
    pub progress: &'a dyn Progress,
}

impl Batch<'_> {
    pub const WHOLE: Self = Self { shard: None, deadline: None, progress: &() };

    /// Returns how many runs it made. They use the threads of the current `rayon` pool.
    pub fn run(self, ledger: &mut Ledger) -> Result<usize> {
        let plan = ledger.plan.clone();
        let (costs, replications) = (plan.costs(), plan.scenario.replications);
        let dealt = self.shard.map(|shard| (shard.number, Shard::deal(&plan, shard.of)));
        let is_due: Vec<bool> = (0..plan.len())
            .map(|index| !ledger.has(index) && dealt.as_ref().is_none_or(|(own, dealt)| dealt[index] == *own))
            .collect();
        let due = |task: &Range<usize>| task.clone().filter(|&index| is_due[index]);
        let work = |task: &Range<usize>| {
            (costs[plan.id(task.start).point] / 1000.0) as u64 * due(task).count() as u64
        };
        let mut tasks: Vec<Range<usize>> = Vec::new();
        for first in (0..plan.len()).step_by(replications) {
            let length = ((TASK_COST / costs[plan.id(first).point]) as usize).max(1);
            let pieces = (first..first + replications)
                .step_by(length)
                .map(|start| start..(start + length).min(first + replications));
            tasks.extend(pieces.filter(|task| due(task).next().is_some()));
        }
        self.progress.begin(tasks.iter().map(work).fold(0, u64::saturating_add));
        let workers = rayon::current_num_threads().min(tasks.len()).min(plan.most_at_once).max(1);
        let threads_a_run = rayon::current_num_threads() / workers;
        let (next, made, shared) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(&mut *ledger));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let run_task = |task: &Range<usize>| -> Result<()> {
            let id = plan.id(task.start);
            let point = plan.scenario.point(id.point);
            let mut outcomes = Vec::new();
            for index in due(task) {
                let (mut readings, mut piece, mut stored): (Vec<Reading>, u32, Result<()>) =
                    (Vec::new(), 0, Ok(()));
                let mut flush = |readings: &mut Vec<Reading>| {
                    stored = stored.clone().and_then(|()| lock().add_readings(index, piece, readings));
                    piece += 1;
                    readings.clear();
                };
                let outcome = Outcome::of(
                    &plan,
                    &point,
                    RunId { replication: index % replications, ..id },
                    threads_a_run,
                    &mut |reading| {
                        readings.push(reading);
                        if readings.len() == READINGS_A_PIECE {
                            flush(&mut readings);
                        }
                    },
                )?;
                if !readings.is_empty() {
                    flush(&mut readings);
                }
                stored?;
                outcomes.push((index, outcome));
            }
            made.fetch_add(outcomes.len(), Ordering::Relaxed);
            lock().add(outcomes)?;
            self.progress.advance(work(task));
            Ok(())
        };
        let work_on = |_| {
            let in_time = |_: &&Range<usize>| self.deadline.is_none_or(|deadline| Instant::now() < deadline);
            let mut queue =
                std::iter::from_fn(|| tasks.get(next.fetch_add(1, Ordering::Relaxed)).filter(in_time));
            queue.try_for_each(run_task).inspect_err(|_| next.store(tasks.len(), Ordering::Relaxed))
        };
        (0..workers).into_par_iter().with_max_len(1).try_for_each(work_on)?;
        ledger.sync()?;
        Ok(made.into_inner())
    }
}
