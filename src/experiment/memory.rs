//! How much memory this process may use.

use sysinfo::System;

/// The least of the machine's memory, the container's and the process's own limit, in bytes.
pub(super) fn limit() -> u64 {
    let system = System::new().ok().map(|mut system| {
        system.refresh_memory();
        system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory).min(system.total_memory())
    });
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let own = limits.lines().filter_map(|line| {
        line.strip_prefix("Max address space")
            .or(line.strip_prefix("Max data size"))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    });
    own.chain(system).filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX)
}
