//! The shell scripts of a study on Slurm.

use super::options::Words;
use crate::text::shell_word;
use std::{path::Path, time::Duration};

pub(super) const SCENARIO: &str = "slurm-scenario.toml";
pub(super) const ARRAY: &str = "slurm-array.sh";
pub(super) const MERGE: &str = "slurm-merge.sh";
pub(super) const SUBMIT: &str = "slurm-submit.sh";
/// It would make an array of the merge, and no option undoes that.
pub(super) const ARRAY_VARIABLE: &str = "SBATCH_ARRAY_INX";
const THREADS: &str = r#"--threads "${SLURM_CPUS_PER_TASK:-1}""#;

/// The name of a job's log, as Slurm and as a shell would make it.
pub(super) struct Log {
    pattern: &'static str,
    in_shell: &'static str,
}

pub(super) const ARRAY_LOG: Log =
    Log { pattern: "nasch-%A_%a.log", in_shell: "nasch-${SLURM_ARRAY_JOB_ID:-}_$SLURM_ARRAY_TASK_ID.log" };
pub(super) const MERGE_LOG: Log =
    Log { pattern: "nasch-merge-%j.log", in_shell: "nasch-merge-$SLURM_JOB_ID.log" };

pub(super) struct Scripts {
    /// The words that start nasch, quoted.
    pub program: String,
    /// The whole path of the results, quoted.
    pub out: String,
    pub shards: u32,
    /// Whether the scripts must open their logs themselves.
    pub opens_logs: bool,
}

/// Slurm expands `%` and `\` in the whole path of a log, and has no way to write both a backslash and a
/// job's number.
pub(super) fn confuses_slurm(folder: &Path) -> bool {
    let paths = [std::path::absolute(folder), folder.canonicalize()];
    paths.iter().flatten().any(|path| path.to_string_lossy().contains(['%', '\\']))
}

fn quoted(options: &[Words]) -> String {
    let line = |option: &Words| option.iter().map(|word| shell_word(word)).collect::<Vec<String>>().join(" ");
    options.iter().map(|option| format!(" \\\n    {}", line(option))).collect()
}

impl Scripts {
    /// For sbatch's `--output`.
    pub fn output(&self, log: &Log) -> &'static str {
        if self.opens_logs { "/dev/null" } else { log.pattern }
    }

    fn opening(&self, options: &[Words], log: &Log, remark: &str) -> String {
        let directive = |option: &Words| match option.iter().all(|word| shell_word(word) == *word) {
            true => format!("#SBATCH {}\n", option.join(" ")),
            false => format!("# An option that needs quotes is only in {SUBMIT}.\n"),
        };
        let directives: String = options.iter().map(directive).collect();
        let redirection = match self.opens_logs {
            true => format!("[ -z \"${{SLURM_JOB_ID:-}}\" ] || exec >>\"$out/{}\" 2>&1\n", log.in_shell),
            false => String::new(),
        };
        format!("#!/bin/sh\n{directives}\n# {remark}\nset -eu\nout={}\n{redirection}", self.out)
    }

    pub fn array(&self, options: &[Words], command: &str, checkpoint: Option<Duration>) -> String {
        let Self { program, shards, .. } = self;
        let remark =
            "Each task does one share of the study, and goes on from what is already stored or saved.";
        let checkpoint =
            checkpoint.map_or(String::new(), |time| format!(" --checkpoint {}s", time.as_secs_f64()));
        format!(
            "{}# Slurm's warning of the time limit must not end the task before nasch listens for it.\n\
             trap '' USR1\n\
             exec {program} {command} \"$out/{SCENARIO}\" --out \"$out\" --requeue{checkpoint} \\\n    \
             --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" {THREADS}\n",
            self.opening(options, &ARRAY_LOG, remark)
        )
    }

    pub fn merge(&self, options: &[Words], wants_report: bool) -> String {
        let Self { program, shards, .. } = self;
        let remark = "It follows the array with --dependency=afterany, so it runs even if a task has failed, and says which.";
        let report = if wants_report { "" } else { " --no-report" };
        format!(
            "{}exec {program} merge \"$out\" --out \"$out\" --shards {shards} {THREADS}{report}\n",
            self.opening(options, &MERGE_LOG, remark)
        )
    }

    pub fn submit(&self, array: &[Words], merge: &[Words]) -> String {
        format!(
            "#!/bin/sh\n\
             # Submits the array and its merge. SBATCH_* variables beat #SBATCH lines, so the options are given again.\n\
             set -eu\ncd {}\nunset {ARRAY_VARIABLE}\n\
             array=$(sbatch --parsable{} \\\n    {ARRAY})\n\
             echo \"Submitted job $array for the shards\"\n\
             merge=$(sbatch --parsable --dependency=\"afterany:${{array%%;*}}\"{} \\\n    {MERGE})\n\
             echo \"Job $merge merges them\"\n",
            self.out,
            quoted(array),
            quoted(merge)
        )
    }
}
