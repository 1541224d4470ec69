//! Runs what a ledger still lacks, in parallel.

use super::{
    Checkpoints, Plan, Shard, Source, checkpoints::Keeper, escort::Escort, outcome::Outcome, piece::Packer,
    store::Ledger,
};
use crate::{
    error::{ErrorKind, Result},
    parallel::{self, lock},
    progress::{self, Progress},
};
use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::Instant,
};

/// Tiny runs are taken and stored together, up to about this many nanoseconds of work.
const TASK_COST: f64 = 1e6;

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub shard: Option<Shard>,
    /// No run starts after this.
    pub deadline: Option<Instant>,
    pub progress: &'a dyn Progress,
    /// For a ledger in a folder.
    pub checkpoints: Option<&'a Checkpoints<'a>>,
}

impl Batch<'_> {
    pub const WHOLE: Self = Self { shard: None, deadline: None, progress: &(), checkpoints: None };

    /// Returns how many runs it made. They use the threads of the current `rayon` pool.
    pub fn run(self, ledger: &mut Ledger) -> Result<usize> {
        let plan = Arc::new(ledger.plan.clone());
        let tasks = self.tasks(ledger, false);
        let keeper = self.checkpoints.map(|checkpoints| checkpoints.for_plan(&plan)).transpose()?;
        let at_once = keeper.as_ref().map_or(usize::MAX, Keeper::most_at_once);
        let made = self.work_off(ledger, &tasks, at_once, &|task, threads, ledger, progress| {
            task.run(&plan, threads, ledger, progress, keeper.as_ref())
        });
        if let Some(keeper) = keeper.filter(|_| self.shard.is_none()) {
            keeper.folder.remove_if_empty();
        }
        made
    }

    /// As [`Self::run`], for a plan with a program. Its runs come first, so that one which fails at
    /// once leaves nothing in the folder that would stand in the way of the mended one.
    pub fn run_with(self, source: &dyn Source, ledger: &mut Ledger) -> Result<usize> {
        Ok(self.fetch(source, ledger)? + self.run(ledger)?)
    }

    /// Only the program's runs.
    pub fn fetch(self, source: &dyn Source, ledger: &mut Ledger) -> Result<usize> {
        let plan = ledger.plan.clone();
        let tasks = self.tasks(ledger, true);
        self.work_off(ledger, &tasks, usize::MAX, &|task, _, ledger, progress| {
            task.fetch(&plan, source, ledger).inspect(|()| progress.advance(task.work))
        })
    }

    fn work_off(self, ledger: &mut Ledger, tasks: &[Task], at_once: usize, work: &Work) -> Result<usize> {
        self.progress.begin(tasks.iter().map(|task| task.work).fold(0, u64::saturating_add));
        let workers = parallel::threads().min(tasks.len()).min(ledger.plan.most_at_once).min(at_once).max(1);
        let threads_a_run = parallel::threads() / workers;
        let next = AtomicUsize::new(0);
        let made = AtomicUsize::new(0);
        let shared = Mutex::new(&mut *ledger);
        let team = Team { progress: self.progress, has_failed: AtomicBool::new(false) };
        let run_task = |task: &Task| -> Result<()> {
            progress::go_on(&team)?;
            work(task, threads_a_run, &shared, &team)?;
            made.fetch_add(task.runs.len(), Ordering::Relaxed);
            Ok(())
        };
        let work_on = |_| {
            let in_time = |_: &&Task| self.deadline.is_none_or(|deadline| Instant::now() < deadline);
            let mut queue =
                std::iter::from_fn(|| tasks.get(next.fetch_add(1, Ordering::Relaxed)).filter(in_time));
            queue.try_for_each(run_task).inspect_err(|_| team.has_failed.store(true, Ordering::Relaxed))
        };
        let errors = parallel::map(workers, work_on).into_iter().filter_map(Result::err);
        // The cause comes before the stops that it has brought about.
        let cause = errors.min_by_key(|error| error.kind() == ErrorKind::Stopped);
        cause.map_or(Ok(()), Err).and(ledger.sync())?;
        Ok(made.into_inner())
    }

    /// The runs that are due, in plan order: those from outside, or the others.
    fn tasks(self, ledger: &Ledger, from_outside: bool) -> Vec<Task> {
        let plan = &ledger.plan;
        let costs = plan.costs();
        let dealt = self.shard.map(|shard| Shard::deal(plan, shard.of));
        let is_own =
            |index: usize| dealt.as_ref().map(|dealt| dealt[index]) == self.shard.map(|shard| shard.number);
        let mut tasks = Vec::new();
        let firsts = (0..plan.len()).step_by(plan.scenario.replications);
        for first in firsts.filter(|&first| plan.is_program(plan.id(first).generator) == from_outside) {
            let series = first..first + plan.scenario.replications;
            let due: Vec<u32> = series
                .filter(|&index| !ledger.has(index) && is_own(index))
                .map(|index| index as u32)
                .collect();
            let cost = costs[plan.id(first).point];
            // Nothing tells how long a run from outside takes.
            let together = if from_outside { 1 } else { ((TASK_COST / cost) as usize).max(1) };
            for runs in due.chunks(together) {
                tasks.push(Task {
                    runs: runs.into(),
                    work: ((cost / 1000.0) as u64).saturating_mul(runs.len() as u64),
                });
            }
        }
        tasks
    }
}

/// The workers of a batch. When one fails, the others save their runs and stop.
struct Team<'a> {
    progress: &'a dyn Progress,
    has_failed: AtomicBool,
}

impl Progress for Team<'_> {
    fn advance(&self, work: u64) {
        self.progress.advance(work);
    }

    fn is_stopped(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed) || self.progress.is_stopped()
    }
}

/// Does a task, with so many threads.
type Work<'a> = dyn Fn(&Task, usize, &Mutex<&mut Ledger>, &dyn Progress) -> Result<()> + Sync + 'a;

/// Replications of one generator at one point, which are stored together.
struct Task {
    /// Their indices in the plan; at least one.
    runs: Box<[u32]>,
    work: u64,
}

impl Task {
    fn fetch(&self, plan: &Plan, source: &dyn Source, ledger: &Mutex<&mut Ledger>) -> Result<()> {
        self.runs.iter().map(|&index| index as usize).try_for_each(|index| {
            let id = plan.id(index);
            let flow = source.flow(id.point, id.replication)?;
            let outcome = Outcome::of_flow(flow, plan.scenario.columns.len());
            lock(ledger).add(vec![(index, outcome)])
        })
    }

    fn run(
        &self,
        plan: &Arc<Plan>,
        threads: usize,
        ledger: &Mutex<&mut Ledger>,
        progress: &dyn Progress,
        keeper: Option<&Keeper>,
    ) -> Result<()> {
        let point = plan.scenario.point(plan.id(self.runs[0] as usize).point);
        let mut outcomes = Vec::new();
        let mut saved = Vec::new();
        for index in self.runs.iter().map(|&index| index as usize) {
            let store = |number, piece| lock(ledger).add_piece(index, number, piece);
            let work = self.work / self.runs.len() as u64;
            let saver = keeper.map(|keeper| keeper.saver(index, point.model.fleet.vehicles, ledger));
            let mut escort = Escort::new(Packer::new(&store), saver, progress, work);
            outcomes.push((index, Outcome::of(plan, &point, plan.id(index), threads, &mut escort)?));
            saved.extend(escort.finish()?);
        }
        lock(ledger).add(outcomes)?;
        keeper.map_or(Ok(()), |keeper| saved.into_iter().try_for_each(|saved| keeper.end(saved, ledger)))
    }
}
