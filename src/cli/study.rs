//! `run` and `compare`.

use super::{
    FAILING_VERDICT,
    conclusion::conclude,
    input::{self, Destination, ScenarioFile, Styles},
    saving::Saving,
    slurm::requeue,
    terminal::{Terminal, paragraph},
};
use crate::{
    battery::{self, Battery},
    error::{Error, Result},
    experiment::{
        Batch, Finding, Plan, Results, Shard, Verdict, settle,
        store::{self, Claim, Folder, Replace},
    },
    report::session::{Session, command},
    rng::StreamOptions,
    scenario::{Draft, Scenario},
    text::{number::counted, shell_word},
};
use clap::{Args, ValueEnum};
use std::{
    path::Path,
    time::{Duration, Instant},
};

#[derive(Args)]
pub(super) struct RunArgs {
    #[command(flatten)]
    scenario: ScenarioFile,
    #[command(flatten)]
    styles: Styles,
    #[command(flatten)]
    destination: Destination,
    /// Do only share I of N, counted from 1; `nasch merge` joins the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    saving: Saving,
    /// As a task of a Slurm array, go back into the queue when the time is over
    #[arg(long, requires = "shard", hide = true)]
    requeue: bool,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
pub(super) struct Compare {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    extras: Extras,
}

#[derive(Args, Default)]
struct Extras {
    /// Double the replications until no verdict is inconclusive, or the budget ends
    #[arg(long, conflicts_with = "shard")]
    until_settled: bool,
    /// How long --until-settled may take, as in 30s, 5m or 2h [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = input::duration, requires = "until_settled")]
    budget: Option<Duration>,
    /// Put the verdict of `nasch rng test` beside that of the traffic
    #[arg(long, conflicts_with = "shard")]
    battery: bool,
    /// Exit with 3 if a generator gets one of these verdicts, as in biased,exhausted
    #[arg(long, value_name = "VERDICT", value_delimiter = ',', ignore_case = true, conflicts_with = "shard")]
    fail_on: Vec<FailOn>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FailOn {
    Inconclusive,
    Biased,
    Exhausted,
}

/// Reads a scenario. One that picks its seed takes that of an unfinished study, which then resumes.
pub(super) fn load(mut draft: Draft, folder: &Path, until_settled: bool) -> Result<Scenario> {
    let picks_seed = draft.picks_seed();
    let unfinished = picks_seed.then(|| store::unfinished_plan(folder, until_settled)).flatten();
    if let Some(plan) = unfinished.filter(|plan| plan.scenario.state_words().is_empty()) {
        draft.set(&format!("run.seed={}", plan.scenario.point(0).seed));
    }
    let mut scenario = draft.finish()?;
    if until_settled && !scenario.state_words().is_empty() {
        return Err(Error::Input("--until-settled adds replications, and state words give only one; use a whole number as run.seed".into()));
    }
    scenario.seed_was_picked = picks_seed;
    Ok(scenario)
}

/// The plan as the folder has it: settling goes on from the replications that it had reached, and
/// a finished study keeps the rules that it was run under.
fn as_stored(plan: Plan, claim: Claim, until_settled: bool) -> Plan {
    let goes_on = claim.replace != Replace::Overwrite;
    if !until_settled {
        return goes_on
            .then(|| store::under_stored_rules(claim.path, claim.shard, &plan))
            .flatten()
            .unwrap_or(plan);
    }
    let asked = plan.scenario.replications;
    let mut plan =
        goes_on.then(|| store::with_published_replications(claim.path, &plan)).flatten().unwrap_or(plan);
    plan.look = Some(1 + (plan.scenario.replications / asked).ilog2());
    plan
}

impl RunArgs {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        self.study(None, terminal).map(drop)
    }

    /// `extras` are there if it is a comparison. A shard has no results.
    fn study(&self, extras: Option<&Extras>, terminal: Terminal) -> Result<Option<Results>> {
        let started = Instant::now();
        let _postponement = self.requeue.then(requeue::heed_signals);
        let path = self.destination.path(&self.scenario.file);
        let draft = self.styles.applied_to(self.scenario.draft()?);
        if self.shard.is_some() && draft.picks_seed() {
            return Err(Error::Input("each shard would pick a seed of its own; give one with --set run.seed=N, or use `nasch slurm`".into()));
        }
        let compares = extras.is_some();
        let none = Extras::default();
        let extras = extras.unwrap_or(&none);
        let plan = Plan::new(&load(draft, &path, extras.until_settled)?, compares)?;
        let warnings = plan.scenario.warnings();
        terminal.warn(&warnings);
        let claim = self.destination.claim(&path, self.shard);
        let (mut folder, mut ledger) = Folder::open(claim, as_stored(plan, claim, extras.until_settled))?;
        folder.notes.drain(..).for_each(|note| terminal.note(&note));
        if let stored @ 1.. = ledger.stored() {
            terminal.note(&format!(
                "resuming: {} of {} already stored",
                counted(stored as u64, "run"),
                ledger.plan.len()
            ));
        }
        let begun = Instant::now();
        let (results, runs_made) = if extras.until_settled {
            let deadline = started + extras.budget.unwrap_or(Duration::from_secs(60));
            self.saving
                .with_batch(&path, false, terminal, |batch| settle::until_settled(ledger, batch, deadline))?
        } else {
            let work = |batch: Batch| Batch { shard: self.shard, ..batch }.run(&mut ledger);
            let made = self.saving.with_batch(&path, self.requeue, terminal, work)?;
            if let Some(shard) = self.shard {
                return self.report_shard(shard, made, &path, terminal).map(|()| None);
            }
            (Results::new(ledger), made)
        };
        let simulation_seconds = begun.elapsed().as_secs_f64();
        if extras.until_settled {
            let is_open = results.findings().iter().any(Finding::is_unsettled);
            let replications = counted(results.plan().scenario.replications as u64, "replication");
            terminal.note(&if is_open {
                format!("the budget ended at {replications}; the same command goes on from there")
            } else {
                format!("settled with {replications}")
            });
        }
        let batteries = if extras.battery { batteries(results.plan(), terminal) } else { Vec::new() };
        let session = Session {
            command: command(results.plan(), extras.battery),
            started,
            simulation_seconds,
            runs_made,
            warnings,
            batteries,
            wants_report: !self.destination.no_report,
        };
        conclude(folder, &results, session, self.json, terminal)?;
        Ok(Some(results))
    }

    fn report_shard(&self, shard: Shard, made: usize, path: &Path, terminal: Terminal) -> Result<()> {
        if self.json {
            return terminal.json(&serde_json::json!({ "shard": shard.to_string(), "runs_made": made, "out": path.display().to_string() }));
        }
        let folder = shell_word(&path.display().to_string());
        terminal.print(&paragraph(&format!("Shard {shard} is done, with {}. When all are, merge them, naming any other shards' folders too: nasch merge {folder} --out {folder}", counted(made as u64, "new run"))))
    }
}

impl Compare {
    pub fn execute(self, terminal: Terminal) -> Result<u8> {
        let results = self.run.study(Some(&self.extras), terminal)?;
        let is_named = |verdict: Verdict| match verdict {
            Verdict::Equivalent => false,
            Verdict::Inconclusive => self.extras.fail_on.contains(&FailOn::Inconclusive),
            Verdict::Biased => self.extras.fail_on.contains(&FailOn::Biased),
            Verdict::Exhausted => self.extras.fail_on.contains(&FailOn::Exhausted),
        };
        let mut verdicts = results.iter().flat_map(Results::findings).map(|finding| finding.verdict);
        if verdicts.clone().any(is_named) {
            return Ok(FAILING_VERDICT);
        }
        let missed = verdicts.find(|verdict| {
            !self.extras.fail_on.is_empty() && matches!(verdict, Verdict::Biased | Verdict::Exhausted)
        });
        terminal.warn(missed.map(|verdict| format!("a generator is {verdict}, which --fail-on does not name; to catch that too, use --fail-on biased,exhausted")));
        Ok(0)
    }
}

fn batteries(plan: &Plan, terminal: Terminal) -> Vec<(String, Battery)> {
    let setting = StreamOptions { level: plan.instructions.level, file_offset: 0 };
    let seed = plan.scenario.point(0).seed;
    let test = |generator: &crate::rng::Generator| {
        let spinner = terminal.spinner();
        spinner.say(&format!("testing {generator}"));
        let tested = battery::run(
            &mut generator.independent(&format!("{seed}:{generator}:battery"), setting),
            &battery::Options::default(),
            &(),
        );
        drop(spinner);
        tested
            .inspect_err(|error| terminal.warn([error.to_string()]))
            .ok()
            .map(|battery| (generator.label().to_owned(), battery))
    };
    plan.scenario.generators.iter().filter_map(test).collect()
}
