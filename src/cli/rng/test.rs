//! `rng test`.

use super::Seeding;
use crate::{
    battery::{self, Battery, DEFAULT_ALPHA, Options},
    cli::{
        input,
        terminal::{Terminal, paragraph},
    },
    error::Result,
    report::{csv, json, tables},
    rng::Stream,
    text::number,
};
use clap::Args;
use serde_json::Value;

#[derive(Args)]
pub(in crate::cli) struct TestArgs {
    /// The generators, as in randu or "file(numbers.txt)"
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<String>,
    #[command(flatten)]
    seeding: Seeding,
    /// How many numbers [default: a whole file, or else 2^22]
    #[arg(short, long = "count", value_name = "N", value_parser = input::count::<1, { 1 << 50 }>)]
    n: Option<u64>,
    /// Make only this test, as in chi-square; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// The chance that a sound generator fails, over all the tests together
    #[arg(long, default_value_t = DEFAULT_ALPHA, value_parser = level)]
    alpha: f64,
    /// The bins of chi-square [default: 10 for a small sample]
    #[arg(long, value_name = "N", value_parser = input::count::<2, 1_000_000>)]
    bins: Option<u64>,
    /// The lag of autocorrelation
    #[arg(long, value_name = "N", default_value = "1", value_parser = input::count::<1, { 1 << 50 }>)]
    lag: u64,
    /// The first number of autocorrelation, counted from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = input::count::<1, { 1 << 50 }>)]
    start: u64,
    /// Print the working, as a textbook would
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    explain: bool,
    /// Print JSON: an object, or an array of them for several generators
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV: one row for each generator and test
    #[arg(long)]
    csv: bool,
}

fn level(text: &str) -> Result<f64, String> {
    number::parse_real(text)
        .filter(|&alpha| alpha > 0.0 && alpha < 1.0)
        .ok_or_else(|| "use a number between 0 and 1, such as 0.05".into())
}

impl TestArgs {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let streams: Vec<Stream> =
            self.specs.iter().map(|spec| self.seeding.start(spec, terminal)).collect::<Result<_>>()?;
        let options = Options {
            count: self.n,
            alpha: self.alpha,
            only: self.only,
            bins: self.bins.map(|bins| bins as usize),
            lag: self.lag,
            start: self.start,
        };
        let spinner = terminal.spinner();
        let test = |mut stream: Stream| {
            spinner.say(&format!("testing {}", stream.generator()));
            Ok((stream.generator().label().to_owned(), battery::run(&mut stream, &options, &())?))
        };
        let batteries: Vec<(String, Battery)> = streams.into_iter().map(test).collect::<Result<_>>()?;
        drop(spinner);
        if self.csv {
            return terminal.stream(|out| csv::batteries(&batteries, out));
        }
        if self.json {
            let mut all: Vec<Value> =
                batteries.iter().map(|(label, battery)| json::battery(label, battery)).collect();
            return terminal.json(&if all.len() == 1 { all.remove(0) } else { all.into() });
        }
        let mut text = String::new();
        for (label, battery) in batteries.iter().filter(|_| self.explain) {
            text.extend(battery.remark.iter().map(|remark| paragraph(&format!("{label}: {remark}")) + "\n"));
            for test in &battery.tests {
                text += &paragraph(&format!("{} of {label}. A failure means: {}", test.name, test.meaning));
                text.extend(test.working.iter().map(|line| paragraph(&format!("  {line}"))));
                text.push('\n');
            }
        }
        text += &match &batteries[..] {
            [(label, battery)] => {
                let summary = format!("{label}: {}", battery.explanation());
                tables::battery(battery).to_terminal() + "\n" + &paragraph(&summary)
            }
            several => {
                let readings: String = tables::readings(several).iter().map(|line| paragraph(line)).collect();
                tables::batteries(several).to_terminal()
                    + if readings.is_empty() { "" } else { "\n" }
                    + &readings
            }
        };
        terminal.print(&text)
    }
}
