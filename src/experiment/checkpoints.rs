//! When the runs of a batch are saved, and how they go on.

use super::{
    Plan, Simulation, has_room_for,
    piece::Unpacked,
    snapshot::check_revisions,
    store::{Checkpoint, CheckpointFolder, Ledger},
};
use crate::{
    error::{ErrorKind, Problem, Result},
    parallel::{self, lock},
    text::number::grouped,
    warning::Warning,
};
use std::{
    collections::BTreeSet,
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

/// A run works at least so many times as long as its last save took, which makes saving 1.25% of its time.
const WORK_PER_SAVE: u32 = 80;
/// What the first save is taken to cost. Saves of ten million vehicles took 100 to 280 ns for each.
const TIME_A_VEHICLE: Duration = Duration::from_nanos(300);
/// A save counts as at most this much longer than four times the one before. The rest is taken for a stall, such
/// as a suspended job's, after which the run must not go unsaved for days.
const MOST_SLOWING: Duration = Duration::from_secs(1);
/// A smaller save fits within the error of the estimate of memory.
const NOTABLE_BYTES: u64 = 1 << 20;

/// Hears what becomes of checkpoints. Several threads call it at once.
pub(crate) trait Listener: Sync {
    fn note(&self, text: &str);
    fn warn(&self, warning: Warning);
    /// So many of the units of work that lay ahead were done before a checkpoint.
    fn spare(&self, work: u64);
}

/// What a save that `took` so long is believed to cost.
fn believed_cost(took: Duration, last: Duration) -> Duration {
    took.min(4 * last + MOST_SLOWING)
}

/// The checkpoints of one command.
pub(crate) struct Checkpoints<'a> {
    /// The results folder.
    folder: &'a Path,
    interval: Duration,
    listener: &'a dyn Listener,
    warned: Mutex<BTreeSet<String>>,
    has_gained: AtomicBool,
    has_lost: AtomicBool,
}

impl<'a> Checkpoints<'a> {
    pub const USUAL_INTERVAL: Duration = Duration::from_secs(60);

    pub fn new(folder: &'a Path, interval: Duration, listener: &'a dyn Listener) -> Self {
        let [has_gained, has_lost] = [false; 2].map(AtomicBool::new);
        Self { folder, interval, listener, warned: Mutex::default(), has_gained, has_lost }
    }

    /// Whether the same command would now have less to do than this one had.
    pub fn has_gained(&self) -> bool {
        self.has_gained.load(Ordering::Relaxed)
    }

    /// Whether a run that was stopped could not be saved.
    pub fn has_lost(&self) -> bool {
        self.has_lost.load(Ordering::Relaxed)
    }

    /// Many runs meet the same trouble, and it is told once.
    fn warn(&self, warning: Warning) {
        if lock(&self.warned).insert(warning.to_string()) {
            self.listener.warn(warning);
        }
    }

    fn wait_after(&self, cost: Duration) -> Duration {
        self.interval.max(cost * WORK_PER_SAVE)
    }

    /// Whoever asks for a shorter interval than usual gets the first save on time, and not by a guess.
    fn first_wait(&self, vehicles: usize) -> Duration {
        let guessed = if self.interval < Self::USUAL_INTERVAL { 0 } else { vehicles as u32 };
        self.wait_after(TIME_A_VEHICLE * guessed)
    }

    pub(super) fn for_plan(&'a self, plan: &'a Arc<Plan>) -> Result<Keeper<'a>> {
        let folder = CheckpointFolder::open(self.folder, plan)?;
        if let Some(first) = folder.foreign.first() {
            let first = first.display().to_string();
            self.warn(Warning::ForeignCheckpoints { first, count: folder.foreign.len() as u64 });
        }
        Ok(Keeper { checkpoints: self, plan, folder, room: Room::of(plan), turn: Mutex::new(()) })
    }
}

/// How many saves fit in memory beside the runs.
#[derive(Clone, Copy)]
enum Room {
    All,
    /// Beside so many runs.
    OneAtATime(usize),
    Lacking,
}

impl Room {
    fn of(plan: &Plan) -> Self {
        let saving = plan.scenario.saving_bytes();
        let results = plan.result_bytes(plan.compares);
        let runs = parallel::threads().min(plan.len()).min(plan.most_at_once) as u64;
        let all = results + runs * (Plan::running_bytes(&plan.scenario) + saving);
        if saving < NOTABLE_BYTES || has_room_for(all) {
            return Self::All;
        }
        Plan::runs_at_once(&plan.scenario, results + saving).map_or(Self::Lacking, Self::OneAtATime)
    }
}

/// The checkpoints of one batch.
pub(super) struct Keeper<'a> {
    checkpoints: &'a Checkpoints<'a>,
    plan: &'a Arc<Plan>,
    pub folder: CheckpointFolder<'a>,
    room: Room,
    turn: Mutex<()>,
}

impl<'a> Keeper<'a> {
    pub fn most_at_once(&self) -> usize {
        if let Room::OneAtATime(runs) = self.room { runs } else { usize::MAX }
    }

    fn take_turn(&self) -> Option<MutexGuard<'_, ()>> {
        (!matches!(self.room, Room::All)).then(|| lock(&self.turn))
    }

    pub fn saver<'b, 'c>(
        &'a self,
        index: usize,
        vehicles: usize,
        ledger: &'b Mutex<&'c mut Ledger>,
    ) -> Saver<'a, 'b, 'c> {
        let wait = self.checkpoints.first_wait(vehicles);
        let found = self.folder.found(index);
        let name = found.and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
        let cost = TIME_A_VEHICLE * vehicles as u32;
        Saver { keeper: self, ledger, index, name, due: Instant::now() + wait, cost, is_repeating: false }
    }

    /// A run is in the log, and needs its checkpoint no more.
    pub fn end(&self, saved: Saved, ledger: &Mutex<&mut Ledger>) -> Result<()> {
        self.checkpoints.has_gained.store(true, Ordering::Relaxed);
        let Some(name) = saved.0 else { return Ok(()) };
        lock(ledger).sync()?;
        CheckpointFolder::discard(&self.folder.file(&name));
        Ok(())
    }
}

/// The name of a finished run's checkpoint, if it may have one.
pub(super) struct Saved(Option<String>);

/// The checkpoint of one run.
pub(super) struct Saver<'a, 'b, 'c> {
    keeper: &'a Keeper<'a>,
    ledger: &'b Mutex<&'c mut Ledger>,
    index: usize,
    /// Known once there may be a file.
    name: Option<String>,
    due: Instant,
    /// Of the last save, or a guess.
    cost: Duration,
    /// Whether it does the work of an unusable checkpoint again, which is no gain.
    is_repeating: bool,
}

impl Saver<'_, '_, '_> {
    pub fn interval(&self) -> Duration {
        self.keeper.checkpoints.interval
    }

    pub fn spare(&self, work: u64) {
        self.keeper.checkpoints.listener.spare(work);
    }

    /// The run as its checkpoint has it, if that can be trusted.
    pub fn resume(&mut self, threads: usize) -> Result<Option<(Simulation, Unpacked)>> {
        let Keeper { checkpoints, plan, folder, .. } = self.keeper;
        let Some(path) = folder.found(self.index) else { return Ok(None) };
        let cause = match self.restore(path, threads) {
            Ok((simulation, log, unpacked)) => {
                if lock(self.ledger).recover_pieces(self.index, &log, unpacked.pieces)? {
                    checkpoints.listener.note(&format!(
                        "resuming: {} from its checkpoint at step {} of {}",
                        plan.describe(plan.id(self.index)),
                        grouped(simulation.steps_taken()),
                        grouped(simulation.point().total_steps())
                    ));
                    return Ok(Some((simulation, unpacked)));
                }
                "the store has lost its earlier detector readings or series".into()
            }
            // The advice after the cause is for those who restore a snapshot themselves.
            Err(error) if error.kind() == ErrorKind::Snapshot => error.detail().split("; ").take(1).collect(),
            // A read may succeed next time, and to start anew would overwrite days of work.
            Err(error) => return Err(error),
        };
        checkpoints.warn(Warning::UnusableCheckpoint { file: path.display().to_string(), cause });
        self.is_repeating = true;
        Ok(None)
    }

    fn restore(&self, path: &Path, threads: usize) -> Result<(Simulation, String, Unpacked)> {
        let plan = self.keeper.plan;
        let _turn = self.keeper.take_turn();
        let Checkpoint { run, revisions, log, unpacked, traffic } = Checkpoint::read(path)?;
        if Some(run) != self.name {
            return Err(Problem::WrongSnapshot { cause: "it is of another run".into() }.into());
        }
        let id = plan.id(self.index);
        let point = plan.scenario.point(id.point);
        check_revisions(&revisions, &point.model)?;
        Ok((Simulation::resume(plan.clone(), point, id, threads, traffic)?, log, unpacked))
    }

    /// Saves the run if it is time, or if it is stopping. Where that fails, it goes on unsaved.
    pub fn pause(&mut self, simulation: &Simulation, unpacked: &Unpacked, is_stopping: bool) -> Result<()> {
        let begun = Instant::now();
        if begun < self.due && !is_stopping {
            return Ok(());
        }
        let checkpoints = self.keeper.checkpoints;
        // A checkpoint must not reach the disk before the pieces that it counts on.
        if unpacked.pieces > 0 {
            lock(self.ledger).sync()?;
        }
        match self.save(simulation, unpacked) {
            Ok(()) => drop(checkpoints.has_gained.fetch_or(!self.is_repeating, Ordering::Relaxed)),
            Err(error) => {
                checkpoints.has_lost.fetch_or(is_stopping, Ordering::Relaxed);
                checkpoints.warn(Warning::NoCheckpoint { cause: error.detail().into() });
            }
        }
        self.cost = believed_cost(begun.elapsed(), self.cost);
        self.due = Instant::now() + checkpoints.wait_after(self.cost);
        Ok(())
    }

    fn save(&mut self, simulation: &Simulation, unpacked: &Unpacked) -> Result<()> {
        let Keeper { plan, folder, room, .. } = self.keeper;
        if matches!(room, Room::Lacking) {
            let megabytes = plan.scenario.saving_bytes().div_ceil(1 << 20);
            return Err(Problem::NoRoomToSave { megabytes }.into());
        }
        let _turn = self.keeper.take_turn();
        let traffic = simulation.traffic().save()?;
        let name = match &self.name {
            Some(name) => name,
            None => self.name.insert(folder.name(self.index)?),
        };
        let checkpoint = Checkpoint {
            run: name.clone(),
            revisions: plan.revisions.clone(),
            log: lock(self.ledger).own_log(),
            unpacked: unpacked.clone(),
            traffic,
        };
        checkpoint.write(&folder.file(name), &folder.partial(name, self.index))
    }

    pub fn finish(self) -> Saved {
        Saved(self.name)
    }
}

#[cfg(test)]
mod tests;
