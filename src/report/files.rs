//! Everything that a study leaves in its folder.

use super::{
    csv, html,
    plot::{
        self,
        space_time::{self, Scene},
    },
    session::{self, Session},
};
use crate::{
    error::Result,
    experiment::{
        Plan, Results,
        store::{Claim, FORMAT_VERSION, Folder, Replace, Tenure},
    },
    parallel,
    scenario::Scenario,
};
use serde_json::{Value, json};
use std::{path::Path, time::Instant};

impl Results {
    /// Writes the folder that the program would: the CSV files, the report with its plots, and the
    /// store. Runs that it could not repeat, such as those of your own generator, are not stored.
    /// Returns notes on any file that had to make way. It needs the feature `cli`.
    ///
    /// # Errors
    /// If the folder cannot be written, or holds other results and `replace` is false.
    pub fn write_folder(&self, path: impl AsRef<Path>, replace: bool) -> Result<Vec<String>> {
        let plan = self.plan();
        let replace = if replace { Replace::Overwrite } else { Replace::Refuse };
        let claim = Claim { path: path.as_ref(), shard: None, replace };
        // The picture calls the user's generator, whose failure must not cost the results that are replaced.
        let scene = (replace == Replace::Overwrite).then(|| space_time::of_study(self)).transpose()?;
        // Stored runs of `os` would differ from these, and so count as other results.
        let mut folder = if plan.scenario.has_own_parts() || !is_repeatable(plan) {
            Folder::open_empty(claim)?
        } else {
            let (folder, mut stored) = Folder::open(claim, plan.clone())?;
            stored.copy_from(&self.ledger)?;
            folder
        };
        let session = Session {
            command: session::command(plan, false),
            started: Instant::now().checked_sub(self.time_taken).unwrap_or_else(Instant::now),
            simulation_seconds: self.time_taken.as_secs_f64(),
            runs_made: plan.run_count(),
            warnings: [plan.scenario.warnings(), self.warnings()].concat(),
            batteries: Vec::new(),
            wants_report: true,
        };
        write_with(&mut folder, self, &session, scene)?;
        Ok(folder.notes)
    }
}

fn is_repeatable(plan: &Plan) -> bool {
    (0..plan.generator_count()).all(|generator| plan.generator(generator).is_repeatable())
        && plan.program.as_ref().is_none_or(|program| program.is_repeatable)
}

/// Writes the files, the manifest last, and returns that.
pub(crate) fn write(folder: &mut Folder, results: &Results, session: &Session) -> Result<Value> {
    write_with(folder, results, session, None)
}

/// Unless the scene is `drawn` already, that is done when the CSV files are safe.
fn write_with(
    folder: &mut Folder,
    results: &Results,
    session: &Session,
    drawn: Option<Option<Scene>>,
) -> Result<Value> {
    let plan = results.plan();
    let scenario = &plan.scenario;
    let remark = if scenario.has_own_parts() {
        "# This study had a program's own generator or rule, which only that program can run.\n"
    } else {
        folder.begin_tenure(Tenure::Published, plan)?;
        if plan.program.is_some() { "# An audit: the program stands in for run.generators.\n" } else { "" }
    };
    folder.write("scenario.toml", |out| write!(out, "{remark}{}", scenario.to_toml()))?;
    csv::files(results).try_for_each(|(name, write)| folder.write(name, |out| write(results, out)))?;
    if !session.batteries.is_empty() {
        folder.write("battery.csv", |out| csv::batteries(&session.batteries, out))?;
    }
    if session.wants_report {
        let figures = plot::study::figures(results)?;
        let scene = drawn.map_or_else(|| space_time::of_study(results), Ok)?;
        for figure in figures.main.iter().chain(&figures.further) {
            let svg = figure.to_svg()?;
            folder.write(&format!("{}.svg", figure.name), |out| out.write_all(svg.as_bytes()))?;
        }
        for view in scene.iter().flat_map(|scene| &scene.views) {
            let png = view.diagram.to_png(&view.title)?;
            folder.write(&format!("{}.png", view.name), |out| out.write_all(&png))?;
            let svg = view.diagram.to_svg(&view.title, space_time::WIDE)?;
            folder.write(&format!("{}.svg", view.name), |out| out.write_all(svg.as_bytes()))?;
        }
        let page = html::page(results, session, &figures, scene.as_ref())?;
        folder.write("report.html", |out| out.write_all(page.as_bytes()))?;
    }
    let density = |run: crate::experiment::Run| run.outcome.value(Scenario::DENSITY).unwrap_or(0.0);
    let cell_steps: Vec<f64> = (0..scenario.points())
        .map(|point| scenario.point(point))
        .map(|point| point.model.road.area() as f64 * point.total_steps() as f64)
        .collect();
    let first = scenario.point(0);
    // As text, since most readers of JSON would round a wide word.
    let words = first.state_words.map(|words| words.iter().map(u128::to_string).collect::<Vec<String>>());
    let manifest = json!({
        "format_version": FORMAT_VERSION,
        "program_version": env!("CARGO_PKG_VERSION"),
        "command": session.command,
        "seed": words.map_or(json!(first.seed), |words| json!(words)),
        "repeatable": is_repeatable(plan),
        "simd": plan.instructions.name,
        "threads": parallel::threads(),
        "runs": plan.run_count(),
        "runs_reused": plan.run_count().saturating_sub(session.runs_made),
        "replications": scenario.replications,
        "vehicle_updates": results.runs().map(|run| density(run) * cell_steps[run.id.point]).sum::<f64>().round(),
        "timings": { "simulation_seconds": session.simulation_seconds, "total_seconds": session.started.elapsed().as_secs_f64() },
        "files": folder.written(),
        "warnings": session.warnings,
    });
    folder.write("manifest.json", |out| writeln!(out, "{manifest:#}"))?;
    // The scripts of a cluster run can be submitted again, and the battery's verdicts still hold.
    folder.remove_stale(|name| name.starts_with("slurm-") || name == "battery.csv")?;
    Ok(manifest)
}
