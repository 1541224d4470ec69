//! What the array and the merge ask of Slurm.

use crate::{
    cli::input,
    error::{Error, Result},
    experiment::{Forecast, Plan},
    text::{excerpt, shell_word},
};
use clap::Args;

/// Options that describe the tasks themselves, and so do not go on to the merge. A long name also stands
/// for those that go on from it with a dash.
const OF_TASKS_ONLY: &str = "--mem --cpus --mincpus --cores --sockets --threads --extra-node-info --ntasks \
    --nodes --exclusive --gres --gpus --gpu --tmp --licenses --time --signal --begin --hold --dependency \
    --job-name --output --error -B -n -N -G -L -b -H -d -J -o -e";
const OF_MEMORY: [&str; 3] = ["--mem", "--mem-per-cpu", "--mem-per-gpu"];
/// With the fix for each.
const REFUSED: [(&[&str], &str); 5] = [
    (&["--array", "-a"], "nasch sets the array; use --shards and --at-once"),
    (&["--cpus-per-task", "-c"], "the memory depends on it; use nasch's own --cpus"),
    (&["--time", "-t"], "the warning of the limit depends on it; put --time before the --"),
    (&["--wrap"], "nasch writes the scripts"),
    (&["--test-only"], "the merge needs a real job to wait for; leave out --submit to see the scripts"),
];

/// For an interpreter around the program, the buffers of the file system, and the report.
const SPARE_MEGABYTES: [u64; 2] = [100, 250];
const MERGE_MINUTES: u64 = 60;
const WARNING_SECONDS: u64 = 60;

#[derive(Args)]
#[command(next_help_heading = "For Slurm")]
pub(super) struct Options {
    /// Slurm's partition
    #[arg(long, value_parser = setting)]
    partition: Option<String>,
    /// Slurm's time limit for each task, as in 2:00:00; one that reaches it is saved and requeued
    #[arg(long, value_parser = time)]
    time: Option<String>,
    /// CPUs, and so threads, for each task
    #[arg(long, alias = "cpus-per-task", value_name = "N", default_value = "1", value_parser = input::count::<1, 4096>)]
    cpus: u64,
    /// Memory for each task, as in 500M or 4G, or none to ask for nothing [default: from the estimate]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    mem: Option<String>,
    /// Slurm's account
    #[arg(long, value_parser = setting)]
    account: Option<String>,
    /// The most tasks that run at the same time
    #[arg(long, value_name = "N", value_parser = input::count::<1, 1_000_000>)]
    at_once: Option<u64>,
    /// The merge's time limit [default: --time, but at most an hour]
    #[arg(long, value_name = "TIME", value_parser = time)]
    merge_time: Option<String>,
    /// The merge's memory [default: from the estimate]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    merge_mem: Option<String>,
    /// Any other options of sbatch, as in -- --qos=long --constraint=avx2
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    others: Vec<String>,
}

/// An `#SBATCH` line has no safe quoting, so its value must need none.
fn setting(text: &str) -> Result<String, String> {
    (shell_word(text) == text)
        .then(|| text.into())
        .ok_or_else(|| "use only letters, digits and _ - . : , + @".into())
}

fn time(text: &str) -> Result<String, String> {
    let is_unlimited = ["infinite", "unlimited", "-1"].contains(&text.to_lowercase().as_str());
    (is_unlimited || seconds(text).is_some()).then(|| text.into()).ok_or_else(|| {
        "write it as Slurm does: 30 for minutes, 2:00:00 for hours, or 1-12 for days and hours".into()
    })
}

fn size(text: &str) -> Result<String, String> {
    let upper = text.to_uppercase();
    let size = upper.strip_suffix('B').filter(|size| size.ends_with(char::is_alphabetic)).unwrap_or(&upper);
    let number = size.strip_suffix(['K', 'M', 'G', 'T']).unwrap_or(size);
    (size == "NONE" || (number.parse::<u32>().is_ok() && !number.starts_with('+')))
        .then(|| size.into())
        .ok_or_else(|| "write a whole number of megabytes, or a size such as 500M or 4G, or none".into())
}

/// Of what [`size`] gives.
fn bytes(size: &str) -> Option<u64> {
    let number = size.trim_end_matches(char::is_alphabetic);
    let place = ["K", "M", "G", "T"].iter().position(|unit| size.ends_with(unit)).unwrap_or(1);
    Some(number.parse::<u64>().ok()?.saturating_mul(1 << (10 * (place + 1))))
}

/// With so many runs at once.
fn task_bytes(plan: &Plan, runs: usize) -> u64 {
    Forecast::bytes(plan, plan.compares, runs)
        + plan.table_bytes()
        + runs as u64 * plan.scenario.saving_bytes()
}

/// One of Slurm's times, if it is a limit.
fn minutes(time: &str) -> Option<u64> {
    Some(seconds(time)?.div_ceil(60)).filter(|&minutes| minutes > 0)
}

fn seconds(time: &str) -> Option<u64> {
    let (days, rest) = time.split_once('-').map_or((None, time), |(days, rest)| (Some(days), rest));
    let parts: Vec<u64> =
        rest.split(':').map(|part| part.parse::<u32>().ok().map(u64::from)).collect::<Option<_>>()?;
    let units = if days.is_some() || parts.len() == 3 { &[3600, 60, 1][..] } else { &[60, 1] };
    let seconds: u64 = parts.iter().zip(units).map(|(part, unit)| part * unit).sum();
    let days = u64::from(days.unwrap_or("0").parse::<u32>().ok()?);
    (parts.len() <= 3).then_some(days * 24 * 3600 + seconds)
}

/// An option for sbatch, with any words that follow it.
pub(super) type Words = Vec<String>;

fn name(option: &[String]) -> &str {
    let word = &option[0];
    if word.starts_with("--") {
        word.split('=').next().unwrap_or(word)
    } else {
        word.get(..2).unwrap_or(word)
    }
}

fn is_of_tasks_only(option: &[String]) -> bool {
    let rests = OF_TASKS_ONLY.split(' ').filter_map(|known| name(option).strip_prefix(known));
    rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// Half as much again as the estimate, since a job that passes its limit is killed.
fn with_margin(bytes: u64, spare_megabytes: u64) -> String {
    format!("{}M", (bytes + bytes / 2).div_ceil(1 << 20) + spare_megabytes)
}

impl Options {
    /// # Errors
    /// If an option for sbatch would break the study.
    pub fn check(&self) -> Result<()> {
        let refuse = |word: &str, fix: &str| {
            Err(Error::Input(format!("cannot pass {} on to sbatch: {fix}", excerpt(word))))
        };
        for option in self.others() {
            if !option[0].starts_with('-') || ["-", "--"].contains(&option[0].as_str()) {
                return refuse(&option[0], "only options may follow --, as in -- --qos=long");
            }
            // sbatch would take it for the script.
            if let Some(stray) = option.get(if option[0] == name(option) { 2 } else { 1 }) {
                return refuse(stray, "it belongs to no option; quote a value that has spaces");
            }
            // sbatch takes any start of a long name for the whole.
            let is_meant = |known: &&str| known.starts_with(name(option));
            if let Some((_, fix)) = REFUSED.iter().find(|(names, _)| names.iter().any(is_meant)) {
                return refuse(&option[0], fix);
            }
            if OF_MEMORY.contains(&name(option)) && self.mem.is_some() {
                return refuse(&option[0], "--mem gives the memory already; leave out one of them");
            }
        }
        Ok(())
    }

    fn others(&self) -> impl Iterator<Item = &[String]> {
        self.others.chunk_by(|_, next| !next.starts_with('-'))
    }

    /// Ours, and then the user's, which therefore win.
    fn list(&self, own: &[(&str, Option<String>)], is_for_tasks: bool) -> Vec<Words> {
        let shared = [("partition", self.partition.clone()), ("account", self.account.clone())];
        let given =
            own.iter().chain(&shared).filter_map(|(key, value)| Some(format!("--{key}={}", value.as_ref()?)));
        // A job that starts again must not empty its log.
        let fixed = ["--requeue".into(), "--open-mode=append".into()];
        let others = self.others().filter(|option| is_for_tasks || !is_of_tasks_only(option));
        given.chain(fixed).map(|word| vec![word]).chain(others.map(<[String]>::to_vec)).collect()
    }

    fn memory(given: Option<&String>, estimate: Option<String>) -> Option<String> {
        given.cloned().or(estimate).filter(|size| size != "NONE")
    }

    /// A task would tell this only when it has waited for its turn.
    pub fn too_little_memory(&self, plan: &Plan) -> Option<String> {
        let given = self.mem.as_deref()?;
        let needed = task_bytes(plan, 1);
        // Slurm takes 0 for all of a node's memory.
        (1..needed).contains(&bytes(given)?).then(|| {
            format!(
                "--mem {given} is less than the {} MB that one run needs; raise it, or leave it out",
                needed >> 20
            )
        })
    }

    /// `tasks` are the numbers of those to be run, out of so many `shards`.
    pub fn of_array(&self, plan: &Plan, tasks: &str, shards: u32, log: &str) -> Vec<Words> {
        let bytes = task_bytes(plan, plan.len().div_ceil(shards as usize).min(self.cpus as usize));
        let has_own_memory = self.others().any(|option| OF_MEMORY.contains(&name(option)));
        let estimate = (!has_own_memory).then(|| with_margin(bytes, SPARE_MEGABYTES[0]));
        // Slurm may send the warning up to a minute early, so a short limit gets a late one.
        let limit = self.time.as_deref().and_then(minutes);
        let warning = limit.map_or(WARNING_SECONDS, |minutes| (10 * minutes).min(WARNING_SECONDS));
        let throttle = self.at_once.map_or(String::new(), |most| format!("%{most}"));
        let own = [
            ("job-name", Some("nasch".into())),
            ("output", Some(log.into())),
            ("array", Some(format!("{tasks}{throttle}"))),
            ("cpus-per-task", Some(self.cpus.to_string())),
            ("mem", Self::memory(self.mem.as_ref(), estimate)),
            ("time", self.time.clone()),
            ("signal", Some(format!("B:USR1@{warning}"))),
        ];
        self.list(&own, true)
    }

    pub fn of_merge(&self, plan: &Plan, wants_report: bool, log: &str) -> Vec<Words> {
        // It holds the runs twice, and makes one of them again for the report's pictures.
        let bytes = Forecast::bytes(plan, plan.compares, wants_report.into())
            + plan.result_bytes(plan.compares)
            + plan.table_bytes();
        let is_refused = self.mem.as_deref() == Some("NONE");
        let estimate = (!is_refused).then(|| with_margin(bytes, SPARE_MEGABYTES[1]));
        // The tasks' limit is the only one that the partition is known to allow.
        let time = self.time.as_deref().map(|time| minutes(time).unwrap_or(u64::MAX).min(MERGE_MINUTES));
        let own = [
            ("job-name", Some("nasch-merge".into())),
            ("output", Some(log.into())),
            ("cpus-per-task", Some("1".into())),
            ("mem", Self::memory(self.merge_mem.as_ref(), estimate)),
            ("time", self.merge_time.clone().or(time.map(|minutes| minutes.to_string()))),
        ];
        self.list(&own, false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_slurms_six_forms_of_a_time_is_read() {
        let times = ["5", "5:01", "2:05:00", "1-2", "1-2:05", "1-2:05:01", "0", "UNLIMITED"];
        let expected = [Some(5), Some(6), Some(125), Some(1560), Some(1565), Some(1566), None, None];
        assert_eq!(times.map(minutes), expected);
    }

    #[test]
    fn a_size_is_given_as_slurm_takes_it() {
        assert_eq!(["500", "4g", "4GB", "none"].map(|text| size(text).unwrap()), ["500", "4G", "4G", "NONE"]);
        assert!(["", "1.5G", "-1", "+1", "4B", "G", "4 G", "4GG"].iter().all(|text| size(text).is_err()));
    }
}
