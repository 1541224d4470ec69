//! `audit`.

use super::{
    FAILING_VERDICT,
    conclusion::conclude,
    input::{self, Destination},
    saving::Saving,
    study,
    terminal::Terminal,
    trajectory,
};
use crate::{
    error::Result,
    experiment::{
        Batch, Results, Source, Verdict,
        audit::{self, Command, FlowTable},
    },
    report::session::{Session, command},
    scenario::{Draft, Scenario},
    text::number::counted,
};
use clap::{ArgGroup, Args, ValueEnum};
use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

const TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Args)]
#[command(
    group(ArgGroup::new("program").required(true)),
    override_usage = "nasch audit [OPTIONS] <FILE> -- <COMMAND>...\n       nasch audit [OPTIONS] <FILE> --flows <TABLE>\n       nasch audit [OPTIONS] <FILE> --trajectory <ROWS>"
)]
pub(super) struct Audit {
    /// The scenario that the program is meant to simulate, a TOML file
    file: PathBuf,
    /// The program and its arguments, with any of {cells}, {vehicles}, {density}, {vmax}, {p}, {warmup},
    /// {steps}, {seed} and the swept keys; the last number that it prints is its flow
    #[arg(last = true, value_name = "COMMAND", group = "program")]
    command: Vec<String>,
    /// In place of a command, a table with a column `flow` and one for each swept key
    #[arg(long, value_name = "TABLE", group = "program")]
    flows: Option<PathBuf>,
    /// In place of a command, the road in each step, to find a mistake in; - is standard input
    #[arg(long, value_name = "ROWS", group = "program")]
    trajectory: Option<PathBuf>,
    /// How long one run of the command may take, as in 30s, 5m or 2h [default: 10m]
    #[arg(long, value_name = "TIME", value_parser = input::duration, conflicts_with_all = ["flows", "trajectory"])]
    timeout: Option<Duration>,
    /// Change one key, as in traffic.p=0.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    saving: Saving,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    /// Exit with 3 if the program gets one of these verdicts, as in biased,inconclusive; inconsistent counts as biased
    #[arg(long, value_name = "VERDICT", value_delimiter = ',', ignore_case = true)]
    fail_on: Vec<FailOn>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FailOn {
    Inconclusive,
    // A trajectory's word for it.
    #[value(alias = "inconsistent")]
    Biased,
    // No program is, but a script may pass the list that it gives to `compare`.
    #[value(hide = true)]
    Exhausted,
}

impl Audit {
    pub fn execute(self, terminal: Terminal) -> Result<u8> {
        let mut draft = Draft::load(&self.file)?;
        self.set.iter().for_each(|assignment| draft.set(assignment));
        let fails = if let Some(rows) = &self.trajectory {
            let out = self.destination.out.as_deref();
            let is_consistent = trajectory::execute(&draft.finish()?, rows, out, self.json, terminal)?;
            !is_consistent && self.fail_on.contains(&FailOn::Biased)
        } else {
            let scenario = study::load(draft, &self.destination.path(&self.file), false)?;
            let results = self.compare(&audit::prepare(&scenario)?, terminal)?;
            results.findings().iter().any(|finding| match finding.verdict {
                Verdict::Biased => self.fail_on.contains(&FailOn::Biased),
                Verdict::Inconclusive => self.fail_on.contains(&FailOn::Inconclusive),
                Verdict::Equivalent | Verdict::Exhausted => false,
            })
        };
        Ok(if fails { FAILING_VERDICT } else { 0 })
    }

    fn compare(&self, scenario: &Scenario, terminal: Terminal) -> Result<Results> {
        let started = Instant::now();
        let mut warnings = scenario.warnings();
        let source: Box<dyn Source> = match &self.flows {
            Some(table) => Box::new(FlowTable::read(table, scenario)?),
            None => {
                let command = Command::new(&self.command, self.timeout.unwrap_or(TIMEOUT), scenario)?;
                warnings.extend(command.warnings().iter().map(ToString::to_string));
                Box::new(command)
            }
        };
        let plan = audit::plan(scenario, &*source)?;
        terminal.warn(&warnings);
        let path = self.destination.path(&self.file);
        let (mut folder, mut ledger) =
            audit::open_folder(self.destination.claim(&path, None), plan, &*source)?;
        folder.notes.drain(..).for_each(|note| terminal.note(&note));
        if let stored @ 1.. = ledger.outcomes().count() {
            let stored = counted(stored as u64, "run");
            terminal.note(&format!("resuming: {stored} of {} already stored", ledger.plan.run_count()));
        }
        let bar = terminal.bar();
        let begun = Instant::now();
        // The program's runs cannot be saved, so a signal does not wait for them.
        let fetched = Batch { progress: &bar, ..Batch::WHOLE }.fetch(&*source, &mut ledger)?;
        drop(bar);
        let runs_made =
            fetched + self.saving.with_batch(&path, false, terminal, |batch| batch.run(&mut ledger))?;
        let session = Session {
            command: command(&ledger.plan, false),
            started,
            simulation_seconds: begun.elapsed().as_secs_f64(),
            runs_made,
            warnings,
            batteries: Vec::new(),
            wants_report: !self.destination.no_report,
        };
        let results = Results::new(ledger);
        conclude(folder, &results, session, self.json, terminal)?;
        Ok(results)
    }
}
