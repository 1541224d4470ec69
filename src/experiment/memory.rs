//! How much memory this process may use.

use super::allowance;
use crate::text::number::grouped;
use std::{
    env, fmt, fs,
    hint::black_box,
    path::Path,
    sync::{LazyLock, Mutex},
};
use sysinfo::System;

/// The address space that glibc's allocator sets aside for a thread, if that much is left.
const ARENA: u64 = 64 << 20;
/// Buffers, the progress bar's stack, and the report's charts.
const WORKING_BYTES: u64 = 8 << 20;

/// Read once, since a hunt makes many plans and a cluster has many mounts.
static GROUP_LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| allowance::of_control_groups(Path::new("/")));

/// One bound on the memory of this process.
pub(super) struct Limit {
    name: &'static str,
    total: u64,
    /// How much of it the program has taken, or must keep for itself.
    taken: u64,
    /// How much more must stay free while several threads allocate.
    kept_for_threads: u64,
    /// Whether memory counts once it is reserved, and one byte too many aborts the process.
    is_strict: bool,
}

impl Limit {
    /// The machine's memory, the container's or the job's, and the limits that the process has of its own.
    pub fn all() -> Vec<Self> {
        let job = allowance::of_slurm_job(&|name| env::var(name).ok());
        let limits = [
            job.map(|total| Self::allowed("the Slurm job's memory", total)),
            Self::of_machine(),
            GROUP_LIMIT.map(|total| Self::allowed("the memory of this job or container (cgroup)", total)),
            Self::of_pointers(),
            Self::of_address_space(),
            Self::of_data(),
        ];
        limits.into_iter().flatten().collect()
    }

    /// Whoever passes such a limit is killed, so an eighth is kept for the error of the estimate.
    fn allowed(name: &'static str, total: u64) -> Self {
        Self { name, total, taken: total / 8 + WORKING_BYTES, kept_for_threads: 0, is_strict: false }
    }

    /// WebAssembly has no other limit that can be read.
    fn of_pointers() -> Option<Self> {
        let name = "a 32-bit program";
        (usize::BITS == 32).then_some(Self {
            name,
            total: 1 << 31,
            taken: 0,
            kept_for_threads: 0,
            is_strict: false,
        })
    }

    fn of_machine() -> Option<Self> {
        let mut system = System::new().ok()?;
        system.refresh_memory();
        let total = system.total_memory();
        let name = "this machine's memory";
        (total > 0).then_some(Self { name, total, taken: 0, kept_for_threads: 0, is_strict: false })
    }

    fn of_address_space() -> Option<Self> {
        let total = own_figure("limits", "Max address space")?;
        // Each thread takes its arena now, so that it is counted. In turn, since taking one needs
        // twice its size for a moment.
        let turn = Mutex::new(());
        rayon_core::broadcast(|_| {
            let _turn = turn.lock();
            black_box(vec![0_u8; 4096]);
        });
        let used = 1024 * own_figure("status", "VmSize:").unwrap_or(0);
        // Wherever one more arena fits, it may go at any moment: to the progress bar's thread, or
        // to a thread that got none and tries again at every allocation.
        let late_arena = if total.saturating_sub(used) >= ARENA { ARENA } else { 0 };
        Some(Self {
            name: "address space (ulimit -v)",
            total,
            taken: used + late_arena + WORKING_BYTES,
            // A thread without an arena takes a page for each allocation, and one with a full arena a new one.
            kept_for_threads: ARENA,
            is_strict: true,
        })
    }

    fn of_data() -> Option<Self> {
        let total = own_figure("limits", "Max data size").filter(|&total| total > 0)?;
        let taken = 1024 * own_figure("status", "VmData:").unwrap_or(0) + WORKING_BYTES;
        Some(Self { name: "data size (ulimit -d)", total, taken, kept_for_threads: 0, is_strict: true })
    }

    /// How many bytes of an estimate fit. A strict limit needs half as much again, for the error of
    /// the estimate and for what vectors reserve without using it.
    pub fn room(&self) -> u64 {
        self.fitting(self.total.saturating_sub(self.taken))
    }

    /// As [`Self::room`], for work on several threads.
    pub fn shared_room(&self) -> u64 {
        self.fitting(self.total.saturating_sub(self.taken + self.kept_for_threads))
    }

    fn fitting(&self, free: u64) -> u64 {
        if self.is_strict { free / 3 * 2 } else { free }
    }

    /// What a user can do, beside asking for less.
    pub fn remedy(&self) -> &'static str {
        match (self.is_strict, self.taken) {
            (true, _) => ", raise the limit, or leave more of it with fewer --threads",
            (false, 1..) => ", or ask for more memory, as with --mem",
            (false, 0) => "",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the limit of {}, {} MB", self.name, grouped(self.total >> 20))?;
        if self.taken > 0 {
            write!(f, ", which leaves room for {} MB", grouped(self.room() >> 20))?;
        }
        Ok(())
    }
}

/// Whether about so many bytes more are within every limit.
pub(crate) fn has_room_for(bytes: u64) -> bool {
    Limit::all().iter().all(|limit| bytes <= limit.room())
}

/// The number after a label in one of Linux's files on this process.
fn own_figure(file: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(format!("/proc/self/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
