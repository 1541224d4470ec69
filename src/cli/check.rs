//! `check`: is the scenario right, and what will it cost?

use super::{input::ScenarioFile, terminal::Terminal};
use crate::{
    error::Result,
    experiment::{Estimate, Plan},
    report::table::Table,
    text::{
        number::{counted, grouped, rounded},
        printable,
    },
};
use clap::Args;
use serde_json::json;

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let plan = Plan::new(&self.scenario.draft()?.finish()?, false)?;
        terminal.warn(plan.scenario.warnings());
        let [run, compare] = Estimate::of(&plan);
        if self.json {
            let figures = |estimate: &Estimate| json!({ "runs": estimate.runs, "vehicle_updates": estimate.updates.round(), "memory_bytes": estimate.bytes, "seconds": estimate.seconds });
            let mut all = figures(&run);
            all["compare"] = figures(&compare);
            return terminal.json(&all);
        }
        let row =
            |name: &str, show: &dyn Fn(&Estimate) -> String| vec![name.into(), show(&run), show(&compare)];
        let rows = [
            row("runs", &|estimate| grouped(estimate.runs as u64)),
            row("vehicle updates", &|estimate| rounded(estimate.updates, 3)),
            row("memory", &|estimate| format!("about {} MB", grouped(estimate.bytes >> 20))),
            row(
                &format!("time on {}", counted(rayon::current_num_threads() as u64, "thread")),
                &|estimate| span(estimate.seconds),
            ),
        ];
        let file = printable(&self.scenario.file.display().to_string());
        terminal.print(&format!(
            "{file} is valid.\n\n{}",
            Table::new(["", "nasch run", "nasch compare"], rows).to_terminal()
        ))
    }
}

fn span(seconds: f64) -> String {
    let units =
        [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes"), (0.5, "")];
    match units.iter().find(|(unit, _)| seconds >= 2.0 * unit) {
        Some((_, "")) => format!("about {} seconds", rounded(seconds, 2)),
        Some((unit, name)) => format!("about {} {name}", rounded(seconds / unit, 2)),
        None => "under a second".into(),
    }
}
