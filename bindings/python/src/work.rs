//! Work that may be long: without the GIL, on threads of its own, while the caller's thread looks out
//! for Ctrl-C and shows the progress.
//!
//! The threads end with the call. A pool that outlived it would be dead in the child of a `fork`.

use crate::error::{RunError, exception};
use nasch::Progress;
use pyo3::prelude::*;
use std::{
    cell::RefCell,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(50);
/// Work that has not ended this long after it was told to stop is left to end by itself.
const GRACE: Duration = Duration::from_millis(400);
/// As much as a main thread has on Linux, since a user's generator runs here.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    static CURRENT: RefCell<Option<Arc<Job>>> = const { RefCell::new(None) };
}

/// How a caller wants work done.
#[derive(FromPyObject)]
pub struct Options {
    /// 0 for one on each core.
    threads: usize,
    /// Makes an object with `update(seconds, share, stage)` and `close()`.
    meter: Option<Py<PyAny>>,
}

impl Options {
    /// For what is seldom long, and has no progress to tell.
    pub const SILENT: Self = Self { threads: 0, meter: None };
}

/// What the caller and the threads of one call share.
#[derive(Default)]
pub struct Job {
    total: AtomicU64,
    done: AtomicU64,
    stage: Mutex<String>,
    is_stopped: AtomicBool,
    is_abandoned: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Job {
    /// The job that this thread works for.
    pub fn current() -> Arc<Self> {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Ends the job. The caller gets the first such exception in place of any result.
    pub fn fail(&self, exception: PyErr) {
        let mut first = lock(&self.exception);
        if first.is_none() {
            *first = Some(exception);
        }
        self.abandon();
    }

    fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
        self.is_stopped.store(true, Relaxed);
    }

    /// Whether nobody wants its result any more, so that it may call no more Python code.
    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    fn share(&self) -> Option<f64> {
        let total = self.total.load(Relaxed);
        (total > 0).then(|| self.done.load(Relaxed) as f64 / total as f64)
    }

    fn check(&self) -> PyResult<()> {
        lock(&self.exception).take().map_or(Ok(()), Err)
    }
}

impl Progress for Job {
    fn begin(&self, work: u64) {
        self.done.store(0, Relaxed);
        self.total.store(work, Relaxed);
    }

    fn advance(&self, work: u64) {
        self.done.fetch_add(work, Relaxed);
    }

    fn stage(&self, what: &str) {
        *lock(&self.stage) = what.into();
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}

/// Does brief work on this thread.
pub fn here<T>(work: impl FnOnce() -> Result<T, nasch::Error>) -> PyResult<T> {
    let job = Arc::new(Job::default());
    let outer = CURRENT.replace(Some(job.clone()));
    let result = work();
    CURRENT.set(outer);
    job.check()?;
    result.map_err(exception)
}

/// Does work of any length.
pub fn run<T: Send + 'static>(
    py: Python,
    options: &Options,
    work: impl FnOnce(&Job) -> Result<T, nasch::Error> + Send + 'static,
) -> PyResult<T> {
    let job = Arc::new(Job::default());
    let (sender, mut receiver) = mpsc::channel();
    let own_job = job.clone();
    let threads = start(&job, options.threads, move || {
        // Nobody listens to a job that was abandoned.
        let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(|| work(&own_job))));
    })?;
    let mut wait = |time: Duration| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    let mut lookout = Lookout { begun: Instant::now(), options, meter: None };
    let ended = loop {
        match wait(TICK) {
            Ok(outcome) => break Ok(outcome),
            Err(RecvTimeoutError::Disconnected) => unreachable!("every job sends its outcome"),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(exception) = lookout.look(py, &job) {
            break Err(exception);
        }
    };
    job.is_stopped.store(true, Relaxed);
    if ended.is_ok() || wait(GRACE).is_ok() {
        py.detach(|| threads.into_iter().for_each(|thread| drop(thread.join())));
    }
    job.abandon();
    let closed = lookout.close(py);
    let outcome = ended?;
    job.check().and(closed)?;
    outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)).map_err(exception)
}

/// Starts `task` in a new pool, whose threads end after it.
fn start(
    job: &Arc<Job>,
    threads: usize,
    task: impl FnOnce() + Send + 'static,
) -> PyResult<Vec<JoinHandle<()>>> {
    let mut handles = Vec::new();
    let builder = rayon_core::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
        let job = job.clone();
        handles.push(thread::Builder::new().name("nasch".into()).stack_size(STACK_BYTES).spawn(|| {
            CURRENT.set(Some(job));
            worker.run();
        })?);
        Ok(())
    });
    let pool = builder.build().map_err(|cause| {
        RunError::new_err(format!("cannot start the threads: {cause}; use fewer with threads="))
    })?;
    pool.spawn(task);
    Ok(handles)
}

/// What the caller's thread does while it waits.
struct Lookout<'a> {
    begun: Instant,
    options: &'a Options,
    meter: Option<Py<PyAny>>,
}

impl Lookout<'_> {
    fn look(&mut self, py: Python, job: &Job) -> PyResult<()> {
        py.check_signals()?;
        job.check()?;
        if self.meter.is_none() {
            self.meter = self.options.meter.as_ref().map(|make| make.call0(py)).transpose()?;
        }
        if let Some(meter) = &self.meter {
            let stage = lock(&job.stage).clone();
            meter.call_method1(py, "update", (self.begun.elapsed().as_secs_f64(), job.share(), stage))?;
        }
        Ok(())
    }

    fn close(self, py: Python) -> PyResult<()> {
        self.meter.map_or(Ok(()), |meter| meter.call_method0(py, "close").map(drop))
    }
}
