//! `trace`: one run, step by step.

use super::{
    input::{self, ScenarioFile},
    terminal::Terminal,
    watch,
};
use crate::{
    error::{Error, Result},
    experiment::{Plan, RunId},
    report::{
        plot::space_time,
        strip::{LEGEND, Strip},
    },
    text::number,
    traffic::{Simulation, Vehicle},
};
use clap::Args;
use std::{
    io::{self, IsTerminal, Write},
    ops::Range,
    path::PathBuf,
};

/// A picture of more steps than this is a blur, unless it is asked for.
const PICTURE_STEPS: u64 = 1000;
const MOST_CELLS: u64 = 20_000_000;

#[derive(Args)]
pub(super) struct Trace {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// Print step,vehicle,lane,position,speed; step 0 is the state after the warm-up
    #[arg(long, conflicts_with = "watch")]
    csv: bool,
    /// Draw the space-time diagram into this file
    #[arg(long, value_name = "FILE", conflicts_with = "watch")]
    png: Option<PathBuf>,
    /// Watch it live in the terminal; Ctrl-C ends it
    #[arg(long)]
    watch: bool,
    /// Steps to show [default: run.steps; at most 1000 for --png]
    #[arg(long, value_name = "N", value_parser = input::count::<0, 1_000_000_000_000_000>)]
    steps: Option<u64>,
    /// Show only these cells, as in 0-79
    #[arg(long, value_name = "FROM-TO", value_parser = window)]
    cells: Option<Range<u32>>,
}

fn window(text: &str) -> Result<Range<u32>, String> {
    let cell = |text: &str| u32::try_from(number::parse_integer(text)?).ok();
    let window = text.split_once('-').and_then(|(from, to)| Some(cell(from)?..cell(to)?.saturating_add(1)));
    window
        .filter(|window| !window.is_empty())
        .ok_or_else(|| "write the first and the last cell, as in 0-79".into())
}

impl Trace {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let plan = Plan::first_run(&self.scenario.draft()?.finish()?)?;
        let point = plan.scenario.point(0);
        let (road, steps) = (&point.model.road, self.steps.unwrap_or(point.steps));
        let window = self.cells.clone().map_or(0..road.cells, |cells| cells.start..cells.end.min(road.cells));
        if window.is_empty() {
            return Err(Error::Input(format!(
                "--cells is off the road, whose cells are 0-{}",
                road.cells - 1
            )));
        }
        if (!self.csv || self.png.is_some()) && !self.watch && (window.len() * road.lanes) as u64 > MOST_CELLS
        {
            return Err(Error::Input(
                "this road is too long to show whole; choose a part, as in --cells 0-999".into(),
            ));
        }
        if self.watch && !io::stdout().is_terminal() {
            return Err(Error::Input("--watch needs a terminal; leave it out to print the rows".into()));
        }
        self.png.as_deref().map_or(Ok(()), input::check_writable)?;
        terminal.warn(plan.scenario.warnings());
        let show = |show: &dyn Fn(&mut Simulation) -> Result<()>| {
            let mut simulation = plan.start(&point, RunId { generator: 0, point: 0, replication: 0 })?;
            simulation.advance(point.warmup);
            show(&mut simulation)?;
            simulation.stop().into_inner().iter().try_for_each(|(_, stream)| stream.check())
        };
        if let Some(path) = &self.png {
            let shown = self.steps.unwrap_or(steps.min(PICTURE_STEPS));
            let title = [plan.label(0), &plan.scenario.describe(0)].join(" ");
            show(&|simulation| {
                input::write_file(
                    path,
                    &space_time::draw(
                        simulation,
                        Strip::new(road, window.clone()),
                        point.warmup,
                        shown,
                        point.model.fleet.top_speed(),
                        &title,
                    )?,
                )
            })?;
            terminal.note(&format!("{} shows {shown} steps", path.display()));
        }
        if self.watch {
            show(&|simulation| watch::watch(simulation, &point, window.clone(), steps))
        } else if self.csv {
            show(&|simulation| terminal.stream(|out| rows(simulation, &window, steps, out)))
        } else if self.png.is_none() {
            if road.lanes > 1 || !road.zones.is_empty() || !road.signals.is_empty() {
                terminal.note(&format!("one panel a lane, from lane 0 on; {LEGEND}"));
            }
            show(&|simulation| {
                terminal.stream(|out| {
                    digits(simulation, Strip::new(road, window.clone()), point.warmup, steps, out)
                })
            })
        } else {
            Ok(())
        }
    }
}

fn digits(
    simulation: &mut Simulation,
    mut strip: Strip,
    warmup: u64,
    steps: u64,
    out: &mut dyn Write,
) -> io::Result<()> {
    for step in 0..=steps {
        simulation.advance(u64::from(step > 0));
        strip.look(simulation, warmup + step);
        let panels: Vec<Vec<u8>> =
            strip.lanes.iter().map(|lane| lane.iter().map(|cell| cell.glyph()).collect()).collect();
        out.write_all(&panels.join(&b"   "[..]))?;
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn rows(simulation: &mut Simulation, window: &Range<u32>, steps: u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "step,vehicle,lane,position,speed")?;
    for step in 0..=steps {
        simulation.advance(u64::from(step > 0));
        let mut vehicles: Vec<Vehicle> = Vec::new();
        simulation.visit(|vehicle| vehicles.extend(window.contains(&vehicle.front).then_some(vehicle)));
        vehicles.sort_unstable();
        vehicles.iter().try_for_each(|vehicle| {
            writeln!(out, "{step},{},{},{},{}", vehicle.number, vehicle.lane, vehicle.front, vehicle.speed)
        })?;
    }
    Ok(())
}
