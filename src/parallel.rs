//! Work shared out over the threads of the current `rayon` pool.
//!
//! Each use of rayon's parallel iterators compiles their whole machinery anew. All callers here share one copy.

use std::{
    ops::Range,
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
};

pub(crate) use rayon_core::current_num_threads as threads;

/// A thread that panicked while it held the mutex does not keep the others from it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Any idle thread may take any index, so a few slow ones hold up no others.
fn each(indices: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if indices.len() <= 1 {
        return indices.for_each(work);
    }
    let middle = indices.start.midpoint(indices.end);
    rayon_core::join(|| each(indices.start..middle, work), || each(middle..indices.end, work));
}

/// The value for each index below `count`, in order.
pub(crate) fn map<T: Send + Sync>(count: usize, make: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let slots: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    each(0..count, &|index| drop(slots[index].set(make(index))));
    slots.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// The value for each job, in order.
pub(crate) fn map_jobs<J: Send, T: Send + Sync>(
    jobs: impl Iterator<Item = J>,
    make: impl Fn(J) -> T + Sync,
) -> Vec<T> {
    let jobs: Vec<Mutex<Option<J>>> = jobs.map(|job| Mutex::new(Some(job))).collect();
    map(jobs.len(), |index| {
        let job = lock(&jobs[index]).take();
        make(job.expect("each index comes once"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn values_come_in_order_and_each_job_runs_once() {
        for count in [0, 1, 2, 3, 1000] {
            let mut runs = vec![0; count];
            let doubled = map_jobs(runs.iter_mut().enumerate(), |(index, runs)| {
                *runs += 1;
                2 * index
            });
            assert!(doubled.into_iter().eq((0..count).map(|index| 2 * index)));
            assert!(runs.iter().all(|&runs| runs == 1));
        }
    }

    #[test]
    fn as_many_jobs_as_threads_run_at_once() {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        let barrier = Barrier::new(5);
        let leaders = pool.install(|| map(5, |_| barrier.wait().is_leader()));
        assert_eq!(leaders.iter().filter(|&&is_leader| is_leader).count(), 1);
    }
}
