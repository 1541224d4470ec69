//! `trace`: one run, step by step.

mod keyboard;
mod pictures;
mod rows;
mod watch;

use super::{
    input::{self, ScenarioFile},
    terminal::Terminal,
};
use crate::{
    error::{Error, Result},
    experiment::{Plan, RunId, Simulation},
    report::vehicle_table::Extra,
    scenario::{MOST_RUNS, Point, Scenario},
    text::number::{self, grouped},
};
use clap::Args;
use pictures::{Format, Picture};
use rows::Rows;
use std::{
    io::{self, IsTerminal},
    ops::Range,
    path::PathBuf,
};

#[derive(Args)]
pub(super) struct Trace {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// Print step,vehicle,lane,position,speed; step 0 is the state after the warm-up
    #[arg(long, conflicts_with = "watch")]
    csv: bool,
    /// Add these columns to --csv
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "csv")]
    with: Vec<Extra>,
    /// The sweep point, from 0 in the order of runs.csv
    #[arg(long, value_name = "N", default_value = "0", value_parser = index)]
    point: usize,
    /// The replication, from 0
    #[arg(long, value_name = "N", default_value = "0", value_parser = index)]
    replication: usize,
    /// Draw the space-time diagram into this PNG file
    #[arg(long, value_name = "FILE", conflicts_with = "watch")]
    png: Option<PathBuf>,
    /// Draw the space-time diagram into this SVG file
    #[arg(long, value_name = "FILE", conflicts_with = "watch")]
    svg: Option<PathBuf>,
    /// Draw the road in motion into this GIF file
    #[arg(long, value_name = "FILE", conflicts_with = "watch")]
    animate: Option<PathBuf>,
    /// Watch it live in the terminal: space pauses, n steps, + and - change the speed, q ends
    #[arg(long)]
    watch: bool,
    /// Steps to show [default: run.steps, cut to 100 for rows on a terminal, 1000 for --png and --svg,
    /// and 60 for --animate]
    #[arg(long, value_name = "N", value_parser = input::count::<0, 1_000_000_000_000_000>)]
    steps: Option<u64>,
    /// Show only these cells, as in 0-79 [default: all, or what fits a terminal or a picture]
    #[arg(long, value_name = "FROM-TO", value_parser = window)]
    cells: Option<Range<u32>>,
}

fn index(text: &str) -> Result<usize, String> {
    input::count::<0, MOST_RUNS>(text).map(|index| index as usize)
}

fn window(text: &str) -> Result<Range<u32>, String> {
    let cell = |text: &str| u32::try_from(number::parse_integer(text)?).ok();
    let window = text.split_once('-').and_then(|(from, to)| Some(cell(from)?..cell(to)?.saturating_add(1)));
    window.filter(|window| !window.is_empty()).ok_or_else(|| {
        "write the lowest and the highest cell, as in 0-79; a window cannot wrap round a ring".into()
    })
}

/// The run to show.
struct Run {
    scenario: Scenario,
    id: RunId,
    point: Point,
    /// Those of `--cells` that are on the road.
    cells: Option<Range<u32>>,
}

impl Run {
    fn new(trace: &Trace) -> Result<Self> {
        let scenario = trace.scenario.draft()?.finish()?;
        let id = RunId { generator: 0, point: trace.point, replication: trace.replication };
        Plan::check_run(&scenario, id)?;
        let point = scenario.point(id.point);
        let length = point.model.road.cells;
        let cells = trace.cells.clone().map(|cells| cells.start..cells.end.min(length));
        if cells.as_ref().is_some_and(Range::is_empty) {
            return Err(Error::Input(format!("--cells is off the road, whose cells are 0-{}", length - 1)));
        }
        Ok(Self { scenario, id, point, cells })
    }

    fn asked(&self) -> Range<u32> {
        self.cells.clone().unwrap_or(0..self.point.model.road.cells)
    }

    fn warmed_up(&self) -> Result<Simulation> {
        let mut simulation = Simulation::to_show(&self.scenario, self.id.point, self.id.replication)?;
        simulation.step(self.point.warmup)?;
        Ok(simulation)
    }

    /// The generator and the sweep point.
    fn title(&self) -> String {
        let replication = match self.id.replication {
            0 => String::new(),
            index => format!(", replication {index}"),
        };
        self.scenario.with_place(self.scenario.generators[0].label(), self.id.point) + &replication
    }

    fn describe_cells(&self, window: &Range<u32>) -> String {
        format!("cells {}-{} of {}", window.start, window.end - 1, grouped(self.point.model.road.cells))
    }
}

impl Trace {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let run = Run::new(&self)?;
        let files = [(Format::Png, &self.png), (Format::Svg, &self.svg), (Format::Gif, &self.animate)];
        let paths: Vec<&PathBuf> = files.iter().filter_map(|(_, path)| path.as_ref()).collect();
        if let Some(again) = (1..paths.len()).find(|&index| paths[..index].contains(&paths[index])) {
            let name = paths[again].display();
            return Err(Error::Input(format!(
                "two pictures would go into {name}; give each a name of its own"
            )));
        }
        let pictures: Vec<Picture> = files
            .into_iter()
            .filter_map(|(format, path)| Some(Picture::new(format, path.as_deref()?, &run, self.steps)))
            .collect::<Result<_>>()?;
        let rows = (pictures.is_empty() && !self.csv && !self.watch).then(|| Rows::new(&run)).transpose()?;
        if self.watch && !io::stdout().is_terminal() {
            return Err(Error::Input("--watch needs a terminal; leave it out to print the rows".into()));
        }
        terminal.warn(run.scenario.warnings());
        pictures.iter().try_for_each(|picture| picture.write(&run, terminal))?;
        let steps = self.steps.unwrap_or(run.point.steps);
        if self.watch {
            watch::watch(&run, steps, terminal)?;
        } else if self.csv {
            rows::print_csv(&run, steps, &self.with, terminal)?;
        } else if let Some(rows) = rows {
            rows.print(&run, self.steps, terminal)?;
        }
        if let [first, _, ..] = &run.scenario.generators[..] {
            terminal.note(&format!(
                "this is {first}, the first of the generators; one --generator chooses another"
            ));
        }
        if let points @ 2.. = run.scenario.points() {
            terminal.note(&format!(
                "this is sweep point {}, with {}; --point takes 0 to {}",
                self.point,
                run.scenario.describe(self.point),
                points - 1
            ));
        }
        Ok(())
    }
}
