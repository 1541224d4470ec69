//! `slurm`: a study as a job array, and the merge that follows it.

mod options;
pub(super) mod requeue;
mod scripts;

use super::{
    input::{self, Destination, ScenarioFile, Styles},
    saving::Saving,
    study,
    terminal::Terminal,
};
use crate::{
    error::{Error, Problem, Result},
    experiment::{
        Plan, Shard,
        store::{Folder, Tenure},
    },
    text::{
        number::{counted, grouped, ranges},
        printable, shell_word,
    },
    warning::Warning,
};
use clap::Args;
use options::{Options, Words};
use scripts::{ARRAY, ARRAY_LOG, ARRAY_VARIABLE, MERGE, MERGE_LOG, SCENARIO, SUBMIT, Scripts};
use std::{
    ffi::OsString,
    path::Path,
    process::{Command, Stdio},
};

/// Slurm's default MaxArraySize is 1,001, and indices start at 0.
const USUAL_LIMIT: u32 = 1000;

#[derive(Args)]
pub(super) struct Slurm {
    #[command(flatten)]
    scenario: ScenarioFile,
    #[command(flatten)]
    styles: Styles,
    #[command(flatten)]
    destination: Destination,
    /// How many tasks share the study
    #[arg(long, value_name = "N", value_parser = input::count::<1, { Shard::MOST as u64 }>)]
    shards: u64,
    /// Call sbatch; again after a failure, this runs only what is missing
    #[arg(long)]
    submit: bool,
    /// Do what `nasch run` does, in place of `nasch compare`
    #[arg(long)]
    no_reference: bool,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    options: Options,
}

impl Slurm {
    pub fn execute(self, program: &[OsString], terminal: Terminal) -> Result<()> {
        self.options.check()?;
        let path = self.destination.path(&self.scenario.file);
        let shards = self.shards as u32;
        let draft = self.styles.applied_to(self.scenario.draft()?);
        let scenario = study::load(draft, &path, false)?;
        let generators = scenario.generators.iter().chain([&scenario.reference]);
        if generators.flat_map(|generator| generator.sources()).any(|file| file.is_pipe()) {
            return Err(Error::Input(
                "a task cannot read from a pipe; put the numbers in a file that every node sees".into(),
            ));
        }
        let plan = Plan::for_cluster(&scenario, !self.no_reference)?;
        let text = |path: std::io::Result<std::path::PathBuf>| {
            path.ok().and_then(|path| Some(shell_word(path.to_str()?))).ok_or_else(|| {
                Error::Input("the paths of nasch and of the results must be UTF-8; use another --out".into())
            })
        };
        let words: Vec<String> = program.iter().map(|word| text(Ok(word.into()))).collect::<Result<_>>()?;
        let program = words.join(" ");
        let out = text(std::path::absolute(&path))?;
        terminal.warn(plan.scenario.warnings());
        terminal.warn((shards.min(plan.len() as u32) > USUAL_LIMIT).then(|| format!("most clusters allow {USUAL_LIMIT} tasks in an array; if sbatch refuses, use fewer --shards and more --cpus")));
        terminal.warn(unsaved(&plan));
        terminal.warn(self.options.too_little_memory(&plan));
        let (mut folder, ledger) = Folder::open(self.destination.claim(&path, None), plan)?;
        let missing = ledger.missing_shards(shards);
        let tasks = if missing.is_empty() { format!("1-{shards}") } else { ranges(&missing) };
        let scripts = Scripts { program, out, shards, opens_logs: scripts::confuses_slurm(&path) };
        let wants_report = !self.destination.no_report;
        let array = self.options.of_array(&ledger.plan, &tasks, shards, scripts.output(&ARRAY_LOG));
        let merge = self.options.of_merge(&ledger.plan, wants_report, scripts.output(&MERGE_LOG));
        let command = if self.no_reference { "run" } else { "compare" };
        let files = [
            (SCENARIO, ledger.plan.scenario.to_toml()),
            (ARRAY, scripts.array(&array, command, self.saving.checkpoint)),
            (MERGE, scripts.merge(&merge, wants_report)),
            (SUBMIT, scripts.submit(&array, &merge)),
        ];
        files
            .iter()
            .try_for_each(|(name, text)| folder.write(name, |file| file.write_all(text.as_bytes())))?;
        // From here on the scripts may be submitted by hand, which nothing would tell us.
        folder.begin_tenure(Tenure::Submitted, &ledger.plan)?;
        folder.expect_shards(&ledger, shards);
        folder.notes.iter().for_each(|note| terminal.note(note));
        // The tasks need the folder's lock.
        drop((folder, ledger));
        let share = format!("{} of {}", counted(missing.len() as u64, "shard"), grouped(shards));
        if !self.submit && missing.is_empty() {
            let merge = shell_word(&path.join(MERGE).display().to_string());
            return terminal.print(&printable(&format!(
                "Every run is stored already. This writes the results:\n  sh {merge}\n"
            )));
        }
        if !self.submit {
            return terminal.print(&printable(&format!(
                "Wrote {} for {share}, and {}. Add --submit, or submit them yourself:\n  sh {}\n",
                path.join(ARRAY).display(),
                path.join(MERGE).display(),
                shell_word(&path.join(SUBMIT).display().to_string())
            )));
        }
        let job = (!missing.is_empty()).then(|| sbatch(&path, &array, None, ARRAY)).transpose()?;
        let submitted = job.as_ref().map_or("Every run is stored already".into(), |job| {
            format!("Submitted job {job} for {share} ({tasks})")
        });
        let merge = sbatch(&path, &merge, job.as_deref(), MERGE).map_err(|error| {
            Error::Failure(format!("{error}\n{submitted}; when that is done, the same command merges them"))
        })?;
        terminal.print(&printable(&format!(
            "{submitted}. Job {merge} merges them; the results and the logs will be in {}\n",
            path.display()
        )))
    }
}

/// A task would tell this only in its log, when its time is spent.
fn unsaved(plan: &Plan) -> Option<Warning> {
    let mut generators = (0..plan.generator_count()).map(|index| plan.generator(index));
    let generator = generators.find(|generator| !generator.is_repeatable())?.to_string();
    Some(Warning::NoCheckpoint { cause: Problem::NotRepeatable { generator }.to_string() })
}

/// Submits a script from its folder, where its log then goes, and returns the job's number. The options
/// are given again, since `SBATCH_*` variables beat the script's own lines.
fn sbatch(folder: &Path, options: &[Words], after: Option<&str>, script: &str) -> Result<String> {
    let dependency = after.map(|job| format!("--dependency=afterany:{job}"));
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(dependency).args(options.iter().flatten()).arg(script);
    // A last option that lacks its value takes the script's name, and sbatch then reads standard input.
    let output = command.env_remove(ARRAY_VARIABLE).current_dir(folder).stdin(Stdio::null()).output();
    let output = output.map_err(|cause| {
        Error::Failure(format!("cannot run sbatch: {cause}; use --submit on a login node of the cluster"))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let job =
        answer.lines().last().and_then(|line| line.split(';').next()).filter(|_| output.status.success());
    job.map(|job| job.trim().into()).ok_or_else(|| {
        let said = String::from_utf8_lossy(&output.stderr);
        let fix = match said.to_lowercase().contains("memory") {
            true => "; use other --mem and --merge-mem, or --mem none where Slurm does not count memory",
            false => "",
        };
        Error::Failure(format!("sbatch refused {}: {}{fix}", folder.join(script).display(), said.trim()))
    })
}
