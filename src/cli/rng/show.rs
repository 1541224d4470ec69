//! `rng show`.

use super::{Seeded, draw};
use crate::{
    cli::{
        input,
        terminal::{Terminal, paragraph},
    },
    error::Result,
    report::{plot, table::Table},
    rng::{
        CATALOGUE, Cycle, Period, Stream,
        catalogue::Facts,
        theory::{congruence::Congruence, lattice::Planes},
    },
    text::number::{grouped, modulus, rounded},
};
use clap::Args;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

const FIRST_OUTPUTS: usize = 10;
const PLOTTED: usize = 12_000;
const LOW_BITS: u32 = 8;

#[derive(Args)]
pub(in crate::cli) struct Show {
    #[command(flatten)]
    seeded: Seeded,
    /// Draw its pairs, and its triples edge on to their planes, into this .png or .svg file
    #[arg(long, value_name = "FILE", value_parser = input::plot_path)]
    plot: Option<PathBuf>,
    /// Where theory gives no period, give up the search for one after so many outputs
    #[arg(long, value_name = "N", default_value = "10^8", value_parser = input::count::<1024, { u64::MAX }>)]
    limit: u64,
    /// Print JSON in place of text
    #[arg(long)]
    json: bool,
}

/// The same facts for people and for programs.
#[derive(Default)]
struct Sheet {
    text: String,
    fields: Map<String, Value>,
}

impl Sheet {
    fn say(&mut self, line: impl AsRef<str>) {
        self.text += &paragraph(line.as_ref());
    }

    fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.fields.insert(key.into(), value.into());
    }
}

/// A JSON number of any size.
fn whole(number: u128) -> Value {
    number.to_string().parse().unwrap_or(Value::Null)
}

fn exactly(cycle: Option<&Cycle>) -> Option<u128> {
    if let Period::Exactly(period) = cycle?.period { Some(period) } else { None }
}

impl Show {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        self.plot.as_deref().map_or(Ok(()), input::check_writable)?;
        let mut stream = self.seeded.start(terminal)?;
        let generator = stream.generator().clone();
        let mut sheet = Sheet::default();
        sheet.say(format!("{generator}: {}", generator.recurrence()));
        if let Some(Facts { year, used_in, weakness, .. }) = CATALOGUE
            .iter()
            .find(|entry| entry.usage == entry.name() && entry.usage == generator.label())
            .map(|entry| entry.facts)
        {
            let year = if year == "-" { String::new() } else { format!("Year: {year}. ") };
            sheet.say(format!("{year}Used in: {used_in}. Known weakness: {weakness}."));
        }
        let outputs: Vec<String> = (0..FIRST_OUTPUTS)
            .map_while(|_| Some(draw::native(&mut stream)).filter(|_| stream.check().is_ok()))
            .collect();
        sheet.say(format!("First outputs: {}", outputs.join(", ")));
        if let Some(account) = generator.account() {
            sheet.say(&account.reading);
            sheet.set("reading", account.reading);
        }
        sheet.set("generator", generator.label());
        sheet.set("recurrence", generator.recurrence());
        sheet.set("bits", generator.resolution().bits());
        sheet.set(
            "first_outputs",
            outputs.iter().map(|output| output.parse().unwrap_or(Value::Null)).collect::<Value>(),
        );
        let cycle = stream.search_cycle(self.limit.into());
        self.describe_cycle(&mut sheet, &stream, cycle.as_ref());
        if let Some((map, hidden_bits)) = generator.congruence() {
            describe_period(&mut sheet, map, stream.state()[0] as u64, exactly(cycle.as_ref()));
            describe_structure(&mut sheet, map, hidden_bits, stream.state()[0] as u64);
        } else if let Some(map) = generator.lattice() {
            sheet.say(format!(
                "From one draw to the next, the leading bits follow x(n) = ({} x(n-1) + {}) mod {}.",
                map.a,
                map.c,
                modulus(map.m.get())
            ));
            describe_lattice(&mut sheet, map);
        }
        if let Some(path) = &self.plot {
            let u: Vec<f64> = (0..PLOTTED)
                .map_while(|_| Some(stream.next_uniform()).filter(|_| stream.check().is_ok()))
                .collect();
            input::write_plot(
                path,
                &plot::generator::tuples(
                    generator.label(),
                    &u,
                    generator.lattice().map(|map| Planes::of(map, 3)),
                ),
            )?;
        }
        if self.json { terminal.json(&sheet.fields.into()) } else { terminal.print(&sheet.text) }
    }

    fn describe_cycle(&self, sheet: &mut Sheet, stream: &Stream, cycle: Option<&Cycle>) {
        let generator = stream.generator();
        let has_cycle = generator.is_repeatable() && !generator.reads_files();
        let method = if stream.known_cycle().is_some() { "theory" } else { "cycle detection" };
        sheet.say(match cycle {
            Some(Cycle { tail, period }) => format!("From this seed: tail {}, period {period} (by {method}).", grouped(*tail)),
            None if has_cycle => format!("From this seed: no cycle was found in {} outputs, where the search gave up; --limit searches further.", grouped(self.limit)),
            None => "It has no period: its numbers come from outside.".into(),
        });
        sheet.set("tail", cycle.map(|cycle| cycle.tail));
        sheet.set("period", exactly(cycle).map(whole));
        sheet.set("period_text", cycle.map(|cycle| cycle.period.to_string()));
        sheet.set("searched", (has_cycle && cycle.is_none()).then_some(self.limit));
        sheet.set("full_period", Value::Null);
    }
}

fn describe_period(sheet: &mut Sheet, map: Congruence, seed: u64, period: Option<u128>) {
    let m = map.m.get();
    let conditions = map.hull_dobell();
    sheet.set("parameters", json!({ "m": whole(m), "a": map.a, "c": map.c }));
    sheet.set("full_period", period == Some(m));
    sheet.set(
        "hull_dobell",
        conditions
            .iter()
            .map(|condition| json!({ "condition": condition.statement, "met": condition.failure.is_none() }))
            .collect::<Value>(),
    );
    sheet.text += &format!(
        "\nHull-Dobell conditions for the full period m, which it {}:\n",
        if period == Some(m) { "has" } else { "does not have" }
    );
    for condition in conditions {
        sheet.say(format!(
            "  {}: {}",
            condition.statement,
            condition.failure.map_or("met".into(), |failure| format!("not met ({failure})"))
        ));
    }
    if map.c == 0 {
        let best = map.best_multiplicative_period();
        let own = exactly(Some(&map.cycle(map.best_seed_from(0))));
        let rule = match map.m.factors()[..] {
            [(_, 1)] => "m - 1, for a primitive root of the prime m and any seed but 0",
            [(2, 4..)] => "m/4, for a = 3 or 5 (mod 8) and an odd seed",
            _ => "Carmichael's function of m",
        };
        let verb = |holds: bool| if holds { "reaches" } else { "does not reach" };
        let seed_note = if own == Some(best) && !map.is_best_seed(seed) { " with other seeds" } else { "" };
        sheet.say(format!(
            "With c = 0 the best period is {} ({rule}). This multiplier {} it{seed_note}; this seed {} it.",
            grouped(best),
            verb(own == Some(best)),
            verb(period == Some(best))
        ));
        sheet.set("multiplicative", json!({ "best_period": whole(best), "multiplier_reaches_it": own == Some(best), "seed_reaches_it": period == Some(best) }));
    }
}

fn describe_structure(sheet: &mut Sheet, map: Congruence, hidden_bits: u32, seed: u64) {
    sheet.text.push('\n');
    if let Some((correlation, error)) = map.greenberger() {
        sheet.say(format!(
            "Greenberger's lag-1 correlation: {}, within {}.",
            rounded(correlation, 4),
            rounded(error, 3)
        ));
        sheet.set("greenberger", json!({ "correlation": correlation, "bound": error }));
    }
    let low_bits = (hidden_bits + 1..=map.m.get().trailing_zeros()).take(LOW_BITS as usize);
    let periods: Vec<u128> =
        low_bits.filter_map(|bits| exactly(Some(&map.modulo(1 << bits).cycle(seed % (1 << bits))))).collect();
    sheet.say(match periods.len() {
        0 => "Since m is odd, the low bits have no short period of their own.".into(),
        _ => format!(
            "Periods of the lowest 1, 2, ... bits of the output: {}.",
            periods.iter().map(u128::to_string).collect::<Vec<String>>().join(", ")
        ),
    });
    sheet.set("low_bit_periods", periods.into_iter().map(whole).collect::<Value>());
    describe_lattice(sheet, map);
}

fn describe_lattice(sheet: &mut Sheet, map: Congruence) {
    let all: Vec<Planes> = (2..=8).map(|dimensions| Planes::of(map, dimensions)).collect();
    let spacing = |planes: &Planes| 1.0 / (planes.nu_squared() as f64).sqrt();
    let row = |planes: &Planes| {
        vec![
            planes.normal.len().to_string(),
            grouped(planes.nu_squared()),
            rounded(spacing(planes), 3),
            grouped(planes.count()),
            format!("{:.3}", planes.merit(map.m.get())),
            format!("{:?}", planes.normal),
        ]
    };
    sheet.text += "\nSpectral test (merit 1 is the best that this m allows):\n";
    sheet.text +=
        &Table::new(["dimensions", "nu^2", "spacing", "planes", "merit", "normal"], all.iter().map(row))
            .to_terminal();
    let fields = |planes: &Planes| json!({ "dimensions": planes.normal.len(), "nu_squared": whole(planes.nu_squared()), "spacing": spacing(planes), "planes": planes.count(), "merit": planes.merit(map.m.get()), "normal": planes.normal });
    sheet.set("spectral", all.iter().map(fields).collect::<Value>());
}
