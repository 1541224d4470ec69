//! The memory that a container or a cluster's job allows this process.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// A node whose memory Slurm does not know is said to have 1 MB, and no such limit is real.
const LEAST_MEGABYTES: u64 = 8;

/// The least limit of Linux's control groups, version 1 or 2, from this process's own up to the top.
/// `root` is the top of the file system.
///
/// A job's own group is a leaf that may lack the memory controller, where `sysinfo` finds no limit at all.
pub(super) fn of_control_groups(root: &Path) -> Option<u64> {
    let read = |name: &str| fs::read_to_string(root.join("proc/self").join(name)).ok();
    let (groups, mounts) = (read("cgroup")?, read("mountinfo")?);
    let files = groups.lines().flat_map(|group| mounts.lines().flat_map(|mount| limit_files(group, mount)));
    let text = |file: PathBuf| fs::read_to_string(root.join(file.strip_prefix("/").ok()?)).ok();
    files.flatten().filter_map(|file| text(file)?.trim().parse().ok()).min()
}

/// The files that can limit a line of `/proc/self/cgroup`, if this line of `mountinfo` shows its hierarchy.
fn limit_files(group: &str, mount: &str) -> Option<Vec<PathBuf>> {
    let (controllers, path) = group.split_once(':')?.1.split_once(':')?;
    let (place, kind) = mount.split_once(" - ")?;
    let has_memory = |list: &str| list.split(',').any(|word| word == "memory");
    let file = match kind.split(' ').collect::<Vec<&str>>()[..] {
        ["cgroup2", ..] if controllers.is_empty() => "memory.max",
        ["cgroup", _, options] if has_memory(options) && has_memory(controllers) => "memory.limit_in_bytes",
        _ => return None,
    };
    let mut fields = place.split(' ').skip(3);
    let (top, mount_point) = (fields.next()?, Path::new(fields.next()?));
    let groups = Path::new(path).strip_prefix(top).ok()?.ancestors();
    Some(groups.map(|group| mount_point.join(group).join(file)).collect())
}

/// What Slurm's variables say. Some clusters enforce that by watching, without a control group.
pub(super) fn of_slurm_job(variable: &dyn Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name: &str| variable(name)?.parse::<u64>().ok();
    let by_cpu = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    let megabytes = number("SLURM_MEM_PER_NODE").or_else(by_cpu)?;
    megabytes.checked_mul(1 << 20).filter(|_| megabytes >= LEAST_MEGABYTES)
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_2: &str = "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate";

    fn limit(groups: &str, mounts: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let own = [("proc/self/cgroup".into(), groups), ("proc/self/mountinfo".into(), mounts)];
        let limits = limits.iter().map(|(file, text)| (format!("sys/fs/cgroup/{file}"), *text));
        for (name, text) in limits.chain(own) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        of_control_groups(root.path())
    }

    #[test]
    fn the_least_limit_above_the_process_counts_and_no_other_jobs() {
        let limits = [
            ("slurm/memory.max", "9000"),
            ("slurm/job_7/memory.max", "5000"),
            ("slurm/job_7/step_batch/memory.max", "max"),
            ("slurm/job_8/memory.max", "100"),
        ];
        assert_eq!(limit("0::/slurm/job_7/step_batch/task_0", VERSION_2, &limits), Some(5000));
        assert_eq!(limit("0::/user.slice", VERSION_2, &limits), None);
    }

    #[test]
    fn version_1_is_read_beside_other_controllers() {
        let mounts = "37 36 0:33 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
            40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n\
            46 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
        let limits = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "5000"),
            ("memory/other/memory.limit_in_bytes", "100"),
        ];
        assert_eq!(limit("4:memory:/slurm/job_7/step_0\n1:cpu:/other\n0::/", mounts, &limits), Some(5000));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top() {
        let limits = [("memory.max", "700")];
        assert_eq!(limit("0::/", VERSION_2, &limits), Some(700));
        assert_eq!(limit("0::/docker/1", &VERSION_2.replace(" / ", " /docker/1 "), &limits), Some(700));
    }

    #[test]
    fn slurm_gives_memory_by_the_node_or_by_the_cpu() {
        let megabytes = |variables: &[(&str, &str)]| {
            let value = |name: &str| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into());
            of_slurm_job(&value).map(|bytes| bytes >> 20)
        };
        assert_eq!(megabytes(&[("SLURM_MEM_PER_NODE", "50"), ("SLURM_CPUS_ON_NODE", "4")]), Some(50));
        assert_eq!(megabytes(&[("SLURM_MEM_PER_CPU", "50"), ("SLURM_CPUS_ON_NODE", "4")]), Some(200));
        for unreal in ["0", "1", "much"] {
            assert_eq!(megabytes(&[("SLURM_MEM_PER_NODE", unreal)]), None);
        }
    }
}
