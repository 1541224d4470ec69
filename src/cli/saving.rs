//! `--checkpoint`, and batches that a signal saves and stops.

use super::{
    input,
    interrupts::{self, Postponement},
    slurm::requeue,
    terminal::Terminal,
};
use crate::{
    error::{ErrorKind, Problem, Result},
    experiment::{Batch, Checkpoints, Listener},
    progress::Progress,
    warning::Warning,
};
use clap::Args;
use std::{
    io::{self, IsTerminal},
    path::Path,
    time::Duration,
};

#[derive(Args)]
pub(super) struct Saving {
    /// How often a run under way is saved, as in 30s, 5m or 2h; Ctrl-C and SIGTERM save at once [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = input::duration)]
    pub checkpoint: Option<Duration>,
}

impl Listener for Terminal {
    fn note(&self, text: &str) {
        Terminal::note(*self, text);
    }

    fn warn(&self, warning: Warning) {
        Terminal::warn(*self, [warning]);
    }

    fn spare(&self, work: u64) {
        self.shorten_bar(work);
    }
}

/// A bar that a signal stops.
struct Stoppable<'a> {
    bar: &'a dyn Progress,
    postponement: &'a Postponement,
}

impl Progress for Stoppable<'_> {
    fn begin(&self, work: u64) {
        self.bar.begin(work);
    }

    fn advance(&self, work: u64) {
        self.bar.advance(work);
    }

    fn is_stopped(&self) -> bool {
        self.postponement.is_interrupted() || requeue::was_warned()
    }
}

impl Saving {
    /// Gives `work` a batch with a bar and with checkpoints in `folder`. A Slurm task that `requeues` goes
    /// back into the queue if its time is over.
    pub fn with_batch<T>(
        &self,
        folder: &Path,
        requeues: bool,
        terminal: Terminal,
        work: impl FnOnce(Batch) -> Result<T>,
    ) -> Result<T> {
        let checkpoints =
            Checkpoints::new(folder, self.checkpoint.unwrap_or(Checkpoints::USUAL_INTERVAL), &terminal);
        let postponement = Postponement::begin();
        if io::stderr().is_terminal() {
            interrupts::allow_impatience();
        }
        let bar = terminal.bar();
        let progress = &Stoppable { bar: &bar, postponement: &postponement };
        let done = work(Batch { progress, checkpoints: Some(&checkpoints), ..Batch::WHOLE });
        drop(bar);
        let Err(error) = done else { return done };
        postponement.keep();
        if error.kind() != ErrorKind::Stopped {
            return Err(error);
        }
        if requeues {
            requeue::if_cut_short(checkpoints.has_gained(), terminal)?;
        }
        Err(Problem::Interrupted { is_saved: !checkpoints.has_lost() }.into())
    }
}
