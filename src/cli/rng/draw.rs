//! `rng draw`.

use super::Seeded;
use crate::{
    cli::{input, terminal::Terminal},
    distribution::Distribution,
    error::{Error, Result},
    report::plot,
    rng::{Stream, hints},
    text::number::{self, grouped},
};
use clap::Args;
use std::path::PathBuf;

const MOST_PLOTTED: u64 = 10_000_000;

#[derive(Args)]
pub(in crate::cli) struct Draw {
    #[command(flatten)]
    seeded: Seeded,
    /// How many [default: 10, or 10000 with --plot]
    #[arg(short, long = "count", value_name = "N", value_parser = input::count::<0, { u64::MAX }>)]
    n: Option<u64>,
    /// Print the generator's own whole numbers in place of u
    #[arg(long, conflicts_with_all = ["dist", "plot"])]
    native: bool,
    /// Print variates of this distribution, as in "exponential(mean=4)"
    #[arg(long)]
    dist: Option<String>,
    /// First pass over so many outputs, as in 1e15
    #[arg(long, value_name = "N", default_value = "0", value_parser = skip)]
    skip: u128,
    /// Draw a histogram against the density into this .png or .svg file, in place of printing
    #[arg(long, value_name = "FILE", value_parser = input::plot_path)]
    plot: Option<PathBuf>,
}

fn skip(text: &str) -> Result<u128, String> {
    number::parse_integer(text).ok_or_else(|| "use a whole number, such as 1000 or 10^15".into())
}

/// The next output as text. A generator without whole outputs of its own gives `u`.
pub(super) fn native(stream: &mut Stream) -> String {
    if stream.scale().is_whole() {
        stream.next_native().to_string()
    } else {
        stream.next_uniform().to_string()
    }
}

impl Draw {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let distribution: Distribution = self.dist.as_deref().unwrap_or("uniform(0, 1)").parse()?;
        let count = self.n.unwrap_or(if self.plot.is_some() { 10_000 } else { 10 });
        let mut stream = self.seeded.start(terminal)?;
        if let Some(calls) =
            hints::calls_of(stream.generator().label()).filter(|_| !self.native && self.dist.is_none())
        {
            terminal.note(&format!(
                "{} is the bare engine; for the numbers that a program gets from this seed, use {calls}",
                stream.generator()
            ));
        }
        stream.skip(self.skip)?;
        let mut made = 0;
        let mut sample = Vec::new();
        let is_sound = |stream: &Stream| !stream.is_stuck() && stream.real_draws() == stream.draws();
        if let Some(path) = &self.plot {
            if !(1..=MOST_PLOTTED).contains(&count) {
                return Err(Error::Input(format!(
                    "a histogram takes from 1 to {} values; change -n",
                    grouped(MOST_PLOTTED)
                )));
            }
            input::check_writable(path)?;
            sample.extend(
                (0..count)
                    .map_while(|_| Some(distribution.sample(&mut stream)).filter(|_| is_sound(&stream))),
            );
            made = sample.len() as u64;
        } else {
            terminal.stream(|out| {
                while made < count {
                    let value = if self.native {
                        native(&mut stream)
                    } else {
                        number::exact(distribution.sample(&mut stream))
                    };
                    if !is_sound(&stream) {
                        break;
                    }
                    writeln!(out, "{value}")?;
                    made += 1;
                }
                Ok(())
            })?;
        }
        if stream.real_draws() < stream.draws() {
            stream.generator().check_files()?;
            // The rest would take as many numbers each as those so far.
            let each = ((stream.draws() - self.skip) as f64 / (made + 1) as f64).round().max(1.0) as u128;
            return stream.check_for(self.skip + each * u128::from(count));
        }
        if stream.is_stuck() {
            return Err(Error::Failure(format!(
                "{} is stuck: after {made} variates, every try is rejected; use another generator or seed",
                stream.generator()
            )));
        }
        self.plot.map_or(Ok(()), |path| {
            input::write_plot(
                &path,
                &plot::generator::histogram(stream.generator().label(), &distribution, sample),
            )
        })
    }
}
