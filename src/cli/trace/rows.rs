//! `trace` as text: a row of digits for each step, or a table.

use super::Run;
use crate::{
    cli::terminal::Terminal,
    error::{Error, Result},
    experiment::Simulation,
    report::{
        glyphs::{LEGEND, glyph},
        vehicle_table::{Extra, VehicleTable},
        wrap,
    },
    text::number::grouped,
};
use console::Term;
use std::{
    io::{self, Write},
    ops::Range,
};

const MOST_CELLS: u64 = 20_000_000;
const PANEL_GAP: &str = "   ";
/// Where panels side by side would be narrower, the lanes get a line each.
const LEAST_PANEL: usize = 16;
/// More rows only rush past on a terminal, unless they are asked for.
const TERMINAL_STEPS: u64 = 100;

/// How the rows are laid out.
pub(super) struct Rows {
    window: Range<u32>,
    is_stacked: bool,
    most_steps: u64,
}

impl Rows {
    /// A pipe gets all that was asked for, and a terminal what fits its width.
    pub fn new(run: &Run) -> Result<Self> {
        let asked = run.asked();
        let lanes = run.point.model.road.lanes;
        let Some(columns) = wrap::columns(&Term::stdout()) else {
            check_size(&asked, lanes)?;
            return Ok(Self { window: asked, is_stacked: false, most_steps: u64::MAX });
        };
        let panel = columns.saturating_sub(PANEL_GAP.len() * (lanes - 1)) / lanes;
        let is_stacked = panel < LEAST_PANEL.min(asked.len());
        let cells = asked.len().min(if is_stacked { columns } else { panel });
        Ok(Self { window: asked.start..asked.start + cells as u32, is_stacked, most_steps: TERMINAL_STEPS })
    }

    pub fn print(&self, run: &Run, asked_steps: Option<u64>, terminal: Terminal) -> Result<()> {
        let steps = asked_steps.unwrap_or(run.point.steps.min(self.most_steps));
        print_steps(run.warmed_up()?, steps, "", terminal, |simulation, _, out| self.write(simulation, out))?;
        // The notes come last, or the rows would push them off the screen.
        let road = &run.point.model.road;
        if road.lanes > 1 || !road.zones.is_empty() || !road.signals.is_empty() || road.has_ramps() {
            let lanes = match road.lanes {
                1 => "",
                _ if self.is_stacked => "one line a lane, with lane 0 last; ",
                _ => "one panel a lane, from lane 0 on; ",
            };
            terminal.note(&format!("{lanes}{LEGEND}"));
        }
        if asked_steps.is_none() && steps < run.point.steps {
            let all = grouped(run.point.steps);
            terminal.note(&format!("these are the first {steps} of {all} steps; --steps shows more"));
        }
        if self.window != run.asked() {
            let cut = format!(
                "only {} fit the terminal; choose others with --cells, or pipe the rows to less -S",
                run.describe_cells(&self.window)
            );
            match run.cells {
                Some(_) => terminal.warn([cut]),
                None => terminal.note(&cut),
            }
        }
        Ok(())
    }

    fn write(&self, simulation: &Simulation, out: &mut dyn Write) -> io::Result<()> {
        let lanes = simulation.cells(self.window.clone());
        let mut panels: Vec<Vec<u8>> =
            lanes.iter().map(|lane| lane.iter().copied().map(glyph).collect()).collect();
        if self.is_stacked {
            panels.reverse();
            panels.push(Vec::new());
        }
        out.write_all(&panels.join(if self.is_stacked { "\n" } else { PANEL_GAP }.as_bytes()))?;
        out.write_all(b"\n")
    }
}

/// Each step holds all the cells of a window in memory.
pub(super) fn check_size(window: &Range<u32>, lanes: usize) -> Result<()> {
    match window.len() as u64 * lanes as u64 {
        ..=MOST_CELLS => Ok(()),
        _ => Err(Error::Input(
            "this road is too long to show whole; choose a part, as in --cells 0-999".into(),
        )),
    }
}

pub(super) fn print_csv(run: &Run, steps: u64, extras: &[Extra], terminal: Terminal) -> Result<()> {
    let mut table = VehicleTable::new(&run.point.model.fleet, run.asked(), extras);
    print_steps(run.warmed_up()?, steps, &table.header(), terminal, |simulation, step, out| {
        table.write_step(simulation, step, out)
    })
}

/// Prints the present state, and that after each of `steps` more.
fn print_steps(
    mut simulation: Simulation,
    steps: u64,
    header: &str,
    terminal: Terminal,
    mut print: impl FnMut(&Simulation, u64, &mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut stepped = Ok(());
    terminal.stream(|out| {
        out.write_all(header.as_bytes())?;
        for step in 0..=steps {
            stepped = simulation.step(u64::from(step > 0));
            if stepped.is_err() {
                break;
            }
            print(&simulation, step, out)?;
        }
        Ok(())
    })?;
    stepped
}
