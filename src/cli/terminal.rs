//! Results to standard output; progress, warnings and errors to standard error.

use super::interrupts::Postponement;
use crate::{
    error::{Error, Result},
    parallel::lock,
    progress::Progress,
    report::wrap,
    text::printable,
};
use console::{StyledObject, Term, style};
use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use std::{
    fmt,
    io::{self, BufWriter, IsTerminal, Write},
    sync::Mutex,
    thread,
    time::{Duration, Instant},
};

/// How long a warning waits for the answer. Whoever has started longer work may want to stop it.
const PATIENCE: Duration = Duration::from_secs(5);
const LOOK_INTERVAL: Duration = Duration::from_millis(20);

/// The warnings that wait for the answer.
struct Held {
    warnings: Vec<String>,
    since: Instant,
    postponement: Postponement,
}

static HELD: Mutex<Option<Held>> = Mutex::new(None);
/// The bar on the screen, which must make way for a message.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

#[derive(Clone, Copy)]
pub(super) struct Terminal {
    pub quiet: bool,
}

impl Terminal {
    /// Writes to standard output. A reader that has had enough and closed the pipe is no error.
    pub fn stream(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(cause) if !crate::system::is_closed_pipe(&cause) => {
                Err(Error::Failure(format!("cannot write the output: {cause}")))
            }
            _ => Ok(()),
        }
    }

    /// Text for people. On a terminal, lines that are too long are broken at words, unless they are indented,
    /// as commands to copy are.
    pub fn print(self, text: &str) -> Result<()> {
        let text = fitted(text, &Term::stdout(), |line| line.starts_with(' '));
        self.stream(|out| out.write_all(text.as_bytes()))
    }

    pub fn json(self, value: &serde_json::Value) -> Result<()> {
        self.stream(|out| writeln!(out, "{value:#}"))
    }

    pub fn note(self, text: &str) {
        if !self.quiet {
            say(style("note").bold(), text);
        }
    }

    /// Holds warnings back until the command has given its answer, has failed or is interrupted, or has
    /// worked for a few seconds.
    pub fn warn<T: ToString>(self, warnings: impl IntoIterator<Item = T>) {
        for warning in warnings.into_iter().filter(|_| !self.quiet).map(|warning| warning.to_string()) {
            let mut held = lock(&HELD);
            if let Some(held) = &mut *held {
                held.warnings.push(warning);
                continue;
            }
            let postponement = Postponement::begin();
            *held = Some(Held { warnings: vec![warning], since: Instant::now(), postponement });
            if thread::Builder::new().spawn(release_in_time).is_err() {
                release(&mut held);
            }
        }
    }

    /// Shows the warnings that are held back.
    pub fn release_warnings(self) {
        release(&mut lock(&HELD));
    }

    pub fn error(self, error: &Error) {
        say(style("error").red().bold(), &error.to_string());
    }

    /// A bar with the time left, if someone is watching.
    pub fn bar(self) -> Bar {
        self.indicator("{spinner} {wide_bar} {percent:>3}%  {elapsed} gone{left}")
    }

    /// Takes work off the bar on the screen, where there turns out to be less.
    pub fn shorten_bar(self, work: u64) {
        lock(&BAR).iter().for_each(|bar| bar.dec_length(work));
    }

    pub fn spinner(self) -> Bar {
        self.indicator("{spinner} {elapsed} {wide_msg}")
    }

    pub fn spinner_within(self, budget: Duration) -> Bar {
        self.indicator(&format!("{{spinner}} {{elapsed}} of at most {budget:?}: {{wide_msg}}"))
    }

    fn indicator(self, template: &str) -> Bar {
        if self.quiet || !io::stderr().is_terminal() {
            return Bar(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(1).with_style(style.with_key("left", time_left));
        bar.enable_steady_tick(Duration::from_millis(200));
        *lock(&BAR) = Some(bar.clone());
        Bar(bar)
    }
}

/// There is no estimate until some work is done.
fn time_left(state: &ProgressState, out: &mut dyn fmt::Write) {
    if state.pos() > 0 {
        let _ = write!(out, ", {:#} left", HumanDuration(state.eta()));
    }
}

fn release(held: &mut Option<Held>) {
    let Some(Held { warnings, postponement, .. }) = held.take() else { return };
    warnings.iter().for_each(|warning| say(style("warning").yellow().bold(), warning));
    drop(postponement);
}

fn release_in_time() {
    loop {
        thread::sleep(LOOK_INTERVAL);
        let mut held = lock(&HELD);
        if held
            .as_ref()
            .is_none_or(|held| held.postponement.is_interrupted() || held.since.elapsed() >= PATIENCE)
        {
            return release(&mut held);
        }
    }
}

fn say(kind: StyledObject<&str>, text: &str) {
    // An excerpt of a user's file has marks under it, which must keep their places.
    let is_excerpt = |line: &str| line.starts_with(|c: char| c == ' ' || c.is_ascii_digit());
    let text = fitted(&format!("{}: {}\n", kind.for_stderr(), printable(text)), &Term::stderr(), is_excerpt);
    // With standard error gone there is nobody left to tell.
    let write = || drop(io::stderr().write_all(text.as_bytes()));
    match &*lock(&BAR) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// The text with the lines broken that are too long for a terminal.
fn fitted(text: &str, stream: &Term, stays_whole: impl Fn(&str) -> bool) -> String {
    let Some(columns) = wrap::columns(stream) else { return text.into() };
    let fit = |line: &str| match console::measure_text_width(line) <= columns || stays_whole(line) {
        true => line.to_owned(),
        false => wrap::prose(line, columns),
    };
    text.split('\n').map(fit).collect::<Vec<String>>().join("\n")
}

/// A paragraph of any text, indented or not, broken at spaces to fit a terminal. A pipe gets one line.
pub(super) fn paragraph(text: &str) -> String {
    let line = printable(text).replace('\n', " ");
    wrap::columns(&Term::stdout()).map(|columns| wrap::prose(&line, columns)).unwrap_or(line) + "\n"
}

/// It leaves the screen when dropped.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn say(&self, message: &str) {
        self.0.set_message(printable(message));
    }
}

impl Progress for Bar {
    fn begin(&self, work: u64) {
        self.0.reset();
        self.0.set_length(work);
    }

    fn advance(&self, work: u64) {
        self.0.inc(work);
    }

    fn stage(&self, what: &str) {
        self.say(what);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        *lock(&BAR) = None;
        self.0.finish_and_clear();
    }
}
