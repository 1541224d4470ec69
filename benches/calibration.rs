//! Prints the tables of docs/verdicts.md and docs/battery.md:
//! `cargo bench --bench calibration [-- verdicts|power|settling|battery [SEEDS]]`.

#[path = "../tests/support/calibration.rs"]
mod cases;

use nasch::{
    Generator, Scenario, Verdict,
    rand_core::{Infallible, Rng, SeedableRng, TryRng},
};
use rayon::prelude::*;

fn percent(count: usize, of: usize) -> String {
    if of == 0 { String::new() } else { format!("{:.1}%", 100.0 * count as f64 / of as f64) }
}

fn verdicts(seeds: u64) {
    println!(
        "| case | replications | experiments with a `biased` | intervals that cover the exact flow | intervals for the difference that cover 0 |\n|---|--:|--:|--:|--:|"
    );
    for (name, text) in cases::CASES {
        for replications in [2, 4, 16] {
            let tally = cases::tally(text, replications, seeds);
            println!(
                "| {name} | {replications} | {} | {} | {} |",
                percent(tally.accusations, seeds as usize),
                percent(tally.exact.0, tally.exact.1),
                percent(tally.zero.0, tally.zero.1)
            );
        }
    }
}

/// A sound generator whose `u` are all a little too large, by `SHIFT` millionths of themselves.
struct Skewed<const SHIFT: u64>(rand_pcg::Pcg32);

impl<const SHIFT: u64> TryRng for Skewed<SHIFT> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((u64::from(self.0.next_u32()) * (1_000_000 + SHIFT) / 1_000_000).min(u32::MAX.into()) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        nasch::rand_core::utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        nasch::rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

impl<const SHIFT: u64> SeedableRng for Skewed<SHIFT> {
    type Seed = [u8; 16];

    fn from_seed(seed: [u8; 16]) -> Self {
        Self(rand_pcg::Pcg32::from_seed(seed))
    }
}

/// At `vmax` 1, p = 1/2 and half density, the flow is (1 − √p)/2, so lowering p by a share d raises
/// it by 1.207 d.
fn power(seeds: u64) -> Result<(), nasch::Error> {
    println!("| bias in flow | steps | 2 replications | 4 | 16 |\n|---|--:|--:|--:|--:|");
    let (small, large) =
        (Generator::from_rng32::<Skewed<829>>("0.1%"), Generator::from_rng32::<Skewed<8336>>("1%"));
    for (generator, steps) in [(&large, 1000), (&large, 10_000), (&small, 10_000), (&small, 50_000)] {
        let scenario: Scenario = format!("road.cells = 400\ntraffic = {{ density = 0.5, vmax = 1, p = 0.5 }}\nrun = {{ steps = {steps}, metrics = ['flow'] }}").parse()?;
        let scenario = scenario.with_generators([generator.clone()])?;
        let found = |replications: u32| {
            let is_found = |seed: u64| {
                Ok(usize::from(
                    nasch::compare(
                        &scenario
                            .set("run.replications", &replications.to_string())?
                            .set("run.seed", &seed.to_string())?,
                    )?
                    .findings()[0]
                        .verdict
                        == Verdict::Biased,
                ))
            };
            (0..seeds)
                .into_par_iter()
                .map(is_found)
                .sum::<Result<usize, nasch::Error>>()
                .map(|count| percent(count, seeds as usize))
        };
        println!("| {generator} | {steps} | {} | {} | {} |", found(2)?, found(4)?, found(16)?);
    }
    Ok(())
}

/// Runs the program, since `--until-settled` is a flag of it. The tolerance takes about five looks.
fn settling(seeds: u64) -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(
        folder.path().join("case.toml"),
        "road.cells = 100\ntraffic.density = 0.2\nrun = { warmup = 100, steps = 200, replications = 4 }",
    )?;
    let exit_code = |seed: u64| {
        let flags = format!(
            "compare case.toml --until-settled --fail-on biased --no-report --threads 1 --set run.seed={seed} --out {seed}"
        );
        Ok(std::process::Command::new(env!("CARGO_BIN_EXE_nasch"))
            .args(flags.split(' '))
            .current_dir(folder.path())
            .output()?
            .status
            .code())
    };
    let codes: Vec<Option<i32>> =
        (0..seeds).into_par_iter().map(exit_code).collect::<std::io::Result<_>>()?;
    assert!(codes.iter().all(|code| matches!(code, Some(0 | 3))));
    println!(
        "--until-settled: {} of experiments hold a `biased`",
        percent(codes.iter().filter(|&&code| code == Some(3)).count(), codes.len())
    );
    Ok(())
}

fn battery(seeds: u64) -> Result<(), nasch::Error> {
    let generator: Generator = "philox4x32".parse()?;
    let batteries: Vec<nasch::Battery> = (0..seeds)
        .into_par_iter()
        .map(|seed| nasch::battery(&mut generator.stream(seed)?, 1 << 22))
        .collect::<Result<_, _>>()?;
    println!(
        "{} of {seeds} seeds fail\n\n| test | p < 0.01 | p < 0.1 | p < 0.5 | p < 0.9 |\n|---|--:|--:|--:|--:|",
        batteries.iter().filter(|battery| !battery.passed).count()
    );
    for (index, test) in batteries[0].tests.iter().enumerate() {
        let below = [0.01, 0.1, 0.5, 0.9].map(|level| {
            percent(
                batteries.iter().filter(|battery| battery.tests[index].p_value < level).count(),
                batteries.len(),
            )
        });
        println!("| {} | {} |", test.name, below.join(" | "));
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds = |usual: u64| words.get(1).map_or(Ok(usual), |seeds| seeds.parse());
    let wants = |part: &str| words.first().is_none_or(|word| word == part);
    if wants("verdicts") {
        verdicts(seeds(1000)?);
    }
    if wants("power") {
        power(seeds(200)?)?;
    }
    if wants("settling") {
        settling(seeds(1000)?)?;
    }
    if wants("battery") {
        battery(seeds(1000)?)?;
    }
    Ok(())
}
