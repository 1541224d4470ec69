//! `trace --watch`: the road, live.

use super::{Run, keyboard::Keyboard};
use crate::{
    cli::{interrupts::Postponement, terminal::Terminal},
    error::{Error, Result},
    experiment::{Cell, Simulation},
    parallel::lock,
    report::{
        glyphs::{LEGEND, glyph},
        wrap,
    },
    text::{number::counted, printable},
};
use console::{Key, Term, measure_text_width, style, truncate_str};
use std::{
    io::{self, Write},
    ops::Range,
    panic,
    sync::Mutex,
    thread,
    time::{Duration, Instant},
};

/// Steps a second.
const RATES: [u32; 10] = [1, 2, 4, 8, 15, 30, 60, 120, 250, 500];
const FIRST_RATE: usize = 3;
/// How often the keys and the terminal's size are looked at.
const TICK: Duration = Duration::from_millis(16);
/// Each figure has its own place, so that nothing jumps from step to step.
const FIGURE_WIDTH: usize = 16;
const ENTER: &str = "\x1b[?1049h\x1b[?25l";
const LEAVE: &str = "\x1b[?25h\x1b[?1049l";

/// The keyboard, if there is one, of the screen that is open. A panic, which ends the program without
/// dropping anything, finds it here.
static OPEN: Mutex<Option<Option<Keyboard>>> = Mutex::new(None);

/// The terminal's other screen, without a cursor and with single keys, for as long as this lives.
struct Screen;

impl Screen {
    fn open() -> io::Result<Self> {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            Self::close();
            report(panic);
        }));
        *lock(&OPEN) = Some(Keyboard::open());
        let screen = Self;
        Self::write(ENTER).map(|()| screen)
    }

    fn close() {
        if OPEN.try_lock().is_ok_and(|mut open| open.take().is_some()) {
            // A terminal that has gone needs no restoring.
            let _ = Self::write(LEAVE);
        }
    }

    fn write(text: &str) -> io::Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }

    fn show(&self, lines: &[String]) -> io::Result<()> {
        Self::write(&format!("\x1b[H{}\x1b[J", lines.join("\x1b[K\r\n")))
    }

    fn pressed(&self) -> Vec<Key> {
        let mut open = lock(&OPEN);
        open.iter_mut().flatten().flat_map(Keyboard::pressed).collect()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        Self::close();
    }
}

struct Player<'a> {
    run: &'a Run,
    simulation: Simulation,
    step: u64,
    last_step: u64,
    /// Its place in `RATES`.
    rate: usize,
    is_paused: bool,
    is_over: bool,
    /// When the next step is to be taken.
    due: Instant,
    /// The cells on the screen.
    window: Range<u32>,
}

pub(super) fn watch(run: &Run, steps: u64, terminal: Terminal) -> Result<()> {
    let simulation = run.warmed_up()?;
    // On the other screen they would be lost. Here they are seen again after it.
    terminal.release_warnings();
    let due = Instant::now();
    let mut player = Player {
        run,
        simulation,
        step: 0,
        last_step: steps,
        rate: FIRST_RATE,
        is_paused: false,
        is_over: false,
        due,
        window: run.asked(),
    };
    player.due += player.interval();
    let postponement = Postponement::begin();
    let played = player.play(&postponement);
    postponement.dismiss_ctrl_c();
    played
}

impl Player<'_> {
    fn play(&mut self, postponement: &Postponement) -> Result<()> {
        let failed = |cause: io::Error| Error::Failure(format!("cannot use the terminal: {cause}"));
        let screen = Screen::open().map_err(failed)?;
        let mut drawn = None;
        while !self.is_over && !postponement.is_interrupted() {
            let size = Term::stdout().size();
            let state = (size, self.step, self.rate, self.is_paused, self.window.start);
            if drawn.replace(state) != Some(state) {
                screen.show(&self.frame(size.0.into(), size.1.into())).map_err(failed)?;
            }
            thread::sleep(TICK);
            screen.pressed().into_iter().try_for_each(|key| self.obey(&key))?;
            self.keep_time()?;
        }
        Ok(())
    }

    fn interval(&self) -> Duration {
        Duration::from_secs(1) / RATES[self.rate]
    }

    fn obey(&mut self, key: &Key) -> Result<()> {
        let shift = (self.window.len() as u32).div_ceil(2);
        match key {
            Key::Char('q' | 'Q') | Key::Escape | Key::CtrlC => self.is_over = true,
            Key::Char(' ' | 'p') => self.is_paused = !self.is_paused,
            Key::Char('n' | '.') => {
                self.is_paused = true;
                self.advance()?;
            }
            Key::Char('+' | '=') | Key::ArrowUp => self.rate = (self.rate + 1).min(RATES.len() - 1),
            Key::Char('-' | '_') | Key::ArrowDown => self.rate = self.rate.saturating_sub(1),
            Key::ArrowLeft => self.move_to(self.window.start.saturating_sub(shift), self.window.len()),
            Key::ArrowRight => self.move_to(self.window.start.saturating_add(shift), self.window.len()),
            _ => {}
        }
        self.due = self.due.min(Instant::now() + self.interval());
        Ok(())
    }

    /// Shows so many cells, or all that were asked for, from as near to `start` as they allow.
    fn move_to(&mut self, start: u32, cells: usize) {
        let asked = self.run.asked();
        let cells = cells.min(asked.len()) as u32;
        let start = start.clamp(asked.start, asked.end - cells);
        self.window = start..start + cells;
    }

    /// Takes the steps that are due, but for no longer than a tick, so that a large road still heeds the keys.
    fn keep_time(&mut self) -> Result<()> {
        let now = Instant::now();
        if self.is_paused {
            self.due = now + self.interval();
        }
        while self.due <= now && !self.is_over && now.elapsed() < TICK {
            self.is_over = self.step == self.last_step;
            self.advance()?;
            self.due += self.interval();
        }
        self.due = self.due.max(now);
        Ok(())
    }

    fn advance(&mut self) -> Result<()> {
        if self.step < self.last_step {
            self.simulation.step(1)?;
            self.step += 1;
        }
        Ok(())
    }

    /// As much of the road as fits, folded to the terminal's width, with the left lane on top.
    fn frame(&mut self, height: usize, width: usize) -> Vec<String> {
        // Erasing the rest of a full line would erase its last cell.
        let width = width.max(2) - 1;
        let road = &self.run.point.model.road;
        let mut keys = vec![
            "q quit",
            if self.is_paused { "space go on" } else { "space pause" },
            "n step",
            "+ faster",
            "- slower",
            "arrows move",
        ];
        let legend = packed(LEGEND.split("   "), width);
        let mut lines = wrap::cell(&printable(&self.run.title()).replace('\n', " "), width);
        lines.extend(packed(self.figures().map(|figure| format!("{figure:FIGURE_WIDTH$}")), width));
        let needed = lines.len() + 1 + packed(&keys, width).len();
        let has_legend = height >= needed + legend.len() + 2 * (road.lanes + 1);
        let room = height.saturating_sub(needed + if has_legend { legend.len() } else { 0 } + 1);
        self.move_to(self.window.start, (room / (road.lanes + 1)).max(1) * width);
        if self.window == self.run.asked() {
            keys.pop();
        }
        lines.extend(packed([self.run.describe_cells(&self.window)], width));
        lines.extend(packed(&keys, width).iter().map(|line| style(line).bold().to_string()));
        lines.extend(legend.iter().filter(|_| has_legend).map(|line| style(line).dim().to_string()));
        // On a low terminal the road matters more than the words above it.
        lines.truncate(height.saturating_sub(road.lanes + 1));
        let lanes = self.simulation.cells(self.window.clone());
        for start in (0..self.window.len()).step_by(width) {
            lines.push(String::new());
            lines.extend(
                lanes
                    .iter()
                    .rev()
                    .map(|lane| lane[start..].iter().take(width).map(paint).collect::<String>()),
            );
        }
        if lines.len() > height {
            lines.truncate(height.max(1) - 1);
            lines.extend(packed(["too low for all lanes"], width));
        }
        lines
    }

    fn figures(&self) -> [String; 4] {
        let mut vehicles = 0_u64;
        let mut speeds = 0_u64;
        self.simulation.traffic().visit(|vehicle| {
            vehicles += 1;
            speeds += u64::from(vehicle.speed);
        });
        [
            format!("step {}", self.step),
            if self.is_paused { "paused".into() } else { format!("{}/s", counted(RATES[self.rate], "step")) },
            counted(vehicles, "vehicle"),
            format!("mean speed {:.2}", speeds as f64 / vehicles.max(1) as f64),
        ]
    }
}

/// Lines of whole items.
fn packed(items: impl IntoIterator<Item = impl AsRef<str>>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        let item = item.as_ref();
        match lines.last_mut().filter(|line| measure_text_width(line) + 3 + measure_text_width(item) <= width)
        {
            Some(line) => line.extend(["   ", item]),
            None => lines.push(truncate_str(item, width, "…").into_owned()),
        }
    }
    lines
}

fn paint(&cell: &Cell) -> String {
    let glyph = style(char::from(glyph(cell)));
    match cell {
        Cell::Front(0) | Cell::Body(0) | Cell::Red => glyph.red().bold(),
        Cell::Front(_) | Cell::Body(_) | Cell::Green => glyph.cyan(),
        _ => glyph.dim(),
    }
    .to_string()
}
