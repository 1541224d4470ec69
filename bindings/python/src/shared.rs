//! A value that several Python threads may hold, and that long work takes to another thread.

use crate::work::{self, Job, Options};
use pyo3::prelude::*;
use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError},
    thread,
    time::Duration,
};

pub struct Shared<T>(Arc<Mutex<T>>);

impl<T: Send + 'static> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    /// Waits without the GIL, which the holder may need, and with an ear for Ctrl-C.
    pub fn lock(&self, py: Python) -> PyResult<MutexGuard<'_, T>> {
        loop {
            match self.0.try_lock() {
                Ok(guard) => return Ok(guard),
                Err(TryLockError::Poisoned(poisoned)) => return Ok(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => py.detach(|| thread::sleep(Duration::from_millis(1))),
            }
            py.check_signals()?;
        }
    }

    /// As [`work::run`], with the value.
    pub fn run<R: Send + 'static>(
        &self,
        py: Python,
        options: &Options,
        work: impl FnOnce(&mut T, &Job) -> Result<R, nasch::Error> + Send + 'static,
    ) -> PyResult<R> {
        let value = self.0.clone();
        work::run(py, options, move |job| {
            work(&mut value.lock().unwrap_or_else(PoisonError::into_inner), job)
        })
    }
}
