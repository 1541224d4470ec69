//! A task that has saved its runs puts itself back into the queue.

use crate::{
    cli::{interrupts::Postponement, terminal::Terminal},
    error::{Error, Problem, Result},
};
use std::{
    env,
    process::Command,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

/// A controller that a whole array asks at once may time out.
const TRIES: u32 = 3;
/// No try starts later, since by default Slurm kills a task 30 seconds after its signal.
const PATIENCE: Duration = Duration::from_secs(12);

static WARNED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Listens for SIGUSR1, which our scripts ask Slurm for when a task's end is near. SIGTERM waits too, so
/// that a task which is preempted while it reads its files is still requeued.
pub(in crate::cli) fn heed_signals() -> Postponement {
    // Without it, the task is still saved when its time is over.
    #[cfg(unix)]
    drop(signal_hook::flag::register(signal_hook::consts::SIGUSR1, WARNED.clone()));
    Postponement::begin()
}

pub(in crate::cli) fn was_warned() -> bool {
    WARNED.load(Ordering::Relaxed)
}

/// Requeues this task if its time limit or a preemption has stopped it, and not if its user has.
pub(in crate::cli) fn if_cut_short(has_gained: bool, terminal: Terminal) -> Result<()> {
    // One task's SLURM_JOB_ID is that of the whole array.
    let (Ok(array), Ok(task)) = (env::var("SLURM_ARRAY_JOB_ID"), env::var("SLURM_ARRAY_TASK_ID")) else {
        return Ok(());
    };
    let job = format!("{array}_{task}");
    let restarts = env::var("SLURM_RESTART_COUNT").unwrap_or("0".into());
    match cause(&scontrol(&["show", "job", &job])?, &restarts, was_warned()) {
        None => return Ok(()),
        // It would meet the same limit for ever.
        Some(Cause::TimeLimit) if !has_gained => return Err(Problem::NotRequeued { cause: None }.into()),
        Some(_) => {}
    }
    terminal.note(&format!("requeuing task {job}"));
    scontrol(&["requeue", &job]).map(drop)
}

#[derive(Debug, PartialEq)]
enum Cause {
    TimeLimit,
    Preemption,
}

/// From what `scontrol show job` says. Once a job is ending, its state no longer tells why.
fn cause(shown: &str, restarts: &str, was_warned: bool) -> Option<Cause> {
    let field = |name: &str| shown.split_whitespace().find_map(|word| word.strip_prefix(name));
    let is_requeued_already = field("Restarts=").is_some_and(|count| count != restarts);
    let is_near_its_end = was_warned && field("JobState=") == Some("RUNNING");
    let is_preempted = field("PreemptTime=").is_some_and(|time| time != "None");
    if is_requeued_already {
        None
    } else if is_preempted {
        Some(Cause::Preemption)
    } else {
        (is_near_its_end || field("Reason=") == Some("TimeLimit")).then_some(Cause::TimeLimit)
    }
}

fn scontrol(arguments: &[&str]) -> Result<String> {
    // The tasks should not all ask again in the same moment.
    let pause = Duration::from_millis(500 + u64::from(std::process::id()) % 1500);
    let begun = Instant::now();
    for _ in 1..TRIES {
        match ask_scontrol(arguments) {
            Err(_) if begun.elapsed() < PATIENCE => thread::sleep(pause),
            answer => return answer,
        }
    }
    ask_scontrol(arguments)
}

fn ask_scontrol(arguments: &[&str]) -> Result<String> {
    let failed = |cause: String| Error::from(Problem::NotRequeued { cause: Some(cause) });
    let output = Command::new("scontrol").args(arguments).output();
    let output = output.map_err(|cause| failed(format!("cannot run scontrol: {cause}")))?;
    match output.status.code() {
        Some(0) => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        // A requeue signals every process of the job, and may reach scontrol first.
        None if arguments[0] == "requeue" => Ok(String::new()),
        None => Err(failed("scontrol was ended by a signal".into())),
        Some(_) => {
            Err(failed(format!("scontrol says \"{}\"", String::from_utf8_lossy(&output.stderr).trim())))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fields are as Slurm 22.05 showed them to a task that had just got each signal.
    #[test]
    fn only_a_time_limit_or_a_preemption_that_slurm_does_not_follow_up_cuts_a_task_short() {
        for (shown, was_warned, expected) in [
            ("JobState=RUNNING Reason=None Restarts=2 PreemptTime=None", true, Some(Cause::TimeLimit)),
            ("JobState=RUNNING Reason=None Restarts=2 PreemptTime=None", false, None),
            ("JobState=COMPLETING Reason=TimeLimit Restarts=2", false, Some(Cause::TimeLimit)),
            (
                "JobState=COMPLETING Reason=None Restarts=2 PreemptTime=2026-12-24T11:17:33",
                false,
                Some(Cause::Preemption),
            ),
            ("JobState=COMPLETING Reason=None Restarts=3", true, None),
            ("JobState=COMPLETING Reason=None Restarts=2", false, None),
            ("JobState=COMPLETING Reason=None Restarts=2", true, None),
        ] {
            assert_eq!(cause(shown, "2", was_warned), expected, "{shown}");
        }
    }
}
