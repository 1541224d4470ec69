//! `rng`: generators on their own.

mod draw;
mod show;
mod stream;
mod test;

use super::terminal::{Terminal, paragraph};
use crate::{
    error::Result,
    report::table::Table,
    rng::{CATALOGUE, Generator, Seed, Stream, catalogue::Facts},
};
use clap::{Args, Subcommand};
use serde_json::{Map, Value};

#[derive(Subcommand)]
pub(super) enum Rng {
    /// List the generators
    #[command(after_help = "Example:\n  nasch rng list")]
    List {
        /// Print JSON in place of a table
        #[arg(long)]
        json: bool,
    },
    /// Show a generator's recurrence, first outputs, period and theory
    #[command(after_help = "Example:\n  nasch rng show \"lcg(m=100, a=13, c=57)\" --seed 12")]
    Show(show::Show),
    /// Print numbers from a generator, one a line
    #[command(after_help = "Example:\n  nasch rng draw mt19937 -n 5 --dist \"normal(10, 2)\"")]
    Draw(draw::Draw),
    /// Put generators through the classical statistical tests
    #[command(after_help = "Example:\n  nasch rng test randu mt19937")]
    Test(test::TestArgs),
    /// Write a generator's bits as raw bytes, for dieharder, PractRand or TestU01
    #[command(after_help = "Example:\n  nasch rng stream minstd | dieharder -g 200 -a")]
    Stream(stream::StreamArgs),
}

#[derive(Args)]
pub(super) struct Seeded {
    /// The generator, as in randu or "lcg(m=100, a=13, c=57)"
    spec: String,
    #[command(flatten)]
    seeding: Seeding,
}

#[derive(Args)]
struct Seeding {
    /// One integer for the published seeding routine, or the state words with commas between
    #[arg(long, value_name = "N|W,W,...", default_value = "1")]
    seed: Seed,
}

impl Seeding {
    /// Starts a stream, with a warning if the generator or the seed is poor.
    fn start(&self, spec: &str, terminal: Terminal) -> Result<Stream> {
        let generator: Generator = spec.parse()?;
        let stream = generator.stream(self.seed.clone())?;
        terminal.warn(generator.typed_warnings().into_iter().chain(stream.seed_warnings(&self.seed)));
        Ok(stream)
    }
}

impl Seeded {
    fn start(&self, terminal: Terminal) -> Result<Stream> {
        self.seeding.start(&self.spec, terminal)
    }
}

impl Rng {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        match self {
            Self::List { json } => list(json, terminal),
            Self::Show(show) => show.execute(terminal),
            Self::Draw(draw) => draw.execute(terminal),
            Self::Test(test) => test.execute(terminal),
            Self::Stream(stream) => stream.execute(terminal),
        }
    }
}

fn list(as_json: bool, terminal: Terminal) -> Result<()> {
    let header = ["name", "year", "period", "bits", "used in", "known weakness"];
    let rows = CATALOGUE.iter().map(|entry| {
        let Facts { year, period, bits, used_in, weakness } = entry.facts;
        [entry.name(), year, period, bits, used_in, weakness].map(String::from).to_vec()
    });
    if as_json {
        let object = |row: Vec<String>| {
            header
                .iter()
                .map(|key| key.replace(' ', "_"))
                .zip(row.into_iter().map(Value::from))
                .collect::<Map<String, Value>>()
        };
        return terminal.json(&rows.map(object).collect());
    }
    let families: String = CATALOGUE
        .iter()
        .filter(|entry| entry.usage != entry.name())
        .map(|entry| paragraph(&format!("  {}", entry.usage)))
        .collect();
    terminal.print(&format!(
        "{}\nThe families take arguments, by position or by name:\n{families}",
        Table::new(header, rows).to_terminal()
    ))
}
