//! Signals that end the program, put off until it has tidied up.

use crate::parallel::lock;
use signal_hook::{consts::signal, flag, low_level};
use std::{
    ffi::c_int,
    sync::{
        Arc, LazyLock, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    thread,
    time::Duration,
};

#[cfg(unix)]
const ENDING: &[c_int] = &[signal::SIGINT, signal::SIGTERM, signal::SIGHUP, signal::SIGQUIT];
#[cfg(not(unix))]
const ENDING: &[c_int] = &[signal::SIGINT, signal::SIGTERM];
/// What a shell shows after Ctrl-C. On Windows a signal's default ends with 3, which here means a verdict.
const INTERRUPTED: c_int = 130;

/// A handler cannot be taken away again, so these tell it what to do.
struct Flags {
    ends_at_once: Arc<AtomicBool>,
    /// Whether a further Ctrl-C does.
    is_impatient: Arc<AtomicBool>,
    /// The signal that was put off, or 0.
    caught: Arc<AtomicUsize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags =
        Flags { ends_at_once: Arc::new(true.into()), is_impatient: Arc::default(), caught: Arc::default() };
    let end_if = |signal, condition: &Arc<AtomicBool>| match cfg!(windows) {
        true => flag::register_conditional_shutdown(signal, INTERRUPTED, condition.clone()),
        false => flag::register_conditional_default(signal, condition.clone()),
    };
    for &signal in ENDING.iter().filter(|&&signal| !is_ignored(signal)) {
        // A signal that cannot be caught ends the program at once.
        if signal == signal::SIGINT {
            let _ = end_if(signal, &flags.is_impatient);
        }
        let _ = end_if(signal, &flags.ends_at_once)
            .and_then(|_| flag::register_usize(signal, flags.caught.clone(), signal as usize));
    }
    flags
});

/// How many postponements live.
static LIVING: Mutex<usize> = Mutex::new(0);

/// What `nohup` or a shell has turned off must stay off. Only Linux tells which that is; elsewhere all but
/// the usual two are left alone.
fn is_ignored(signal: c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(![signal::SIGINT, signal::SIGTERM].contains(&signal), |mask| mask >> (signal - 1) & 1 == 1)
}

/// Once a signal waits, a further Ctrl-C does not, whatever the program is busy with. That begins a moment
/// later, since `timeout` sends its signal twice.
pub(super) fn allow_impatience() {
    const MOMENT: Duration = Duration::from_millis(50);
    let watch = || {
        while FLAGS.caught.load(SeqCst) == 0 {
            thread::sleep(MOMENT);
        }
        thread::sleep(MOMENT);
        FLAGS.is_impatient.store(true, SeqCst);
    };
    // Without the thread, every Ctrl-C waits.
    drop(thread::Builder::new().spawn(watch));
}

/// While any lives, such a signal waits. It takes effect when the last is dropped.
pub(super) struct Postponement(());

impl Postponement {
    pub fn begin() -> Self {
        let mut living = lock(&LIVING);
        *living += 1;
        FLAGS.ends_at_once.store(false, SeqCst);
        Self(())
    }

    pub fn is_interrupted(&self) -> bool {
        FLAGS.caught.load(SeqCst) != 0
    }

    /// For a caller whose usual end is Ctrl-C. Any other signal still takes effect.
    pub fn dismiss_ctrl_c(self) {
        let _ = FLAGS.caught.compare_exchange(signal::SIGINT as usize, 0, SeqCst, SeqCst);
    }

    /// Puts the signal off until [`pass_on`], so that an error can be shown first.
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl Drop for Postponement {
    fn drop(&mut self) {
        let mut living = lock(&LIVING);
        *living -= 1;
        if *living == 0 {
            end_if_caught();
        }
    }
}

/// At the program's end, lets a signal take effect that is still put off.
pub(super) fn pass_on() {
    if *lock(&LIVING) > 0 {
        end_if_caught();
    }
}

fn end_if_caught() {
    FLAGS.ends_at_once.store(true, SeqCst);
    match FLAGS.caught.swap(0, SeqCst) {
        0 => {}
        _ if cfg!(windows) => std::process::exit(INTERRUPTED),
        // Ending by the signal itself also stops a shell's loop. It fails only for an unknown one.
        signal => drop(low_level::emulate_default_handler(signal as c_int)),
    }
}
