//! `hunt`.

use super::{
    input::{self, Styles},
    terminal::{Terminal, paragraph},
};
use crate::{
    error::{Error, Result},
    experiment::{
        hunt::{Find, hunt_with},
        store::move_aside,
    },
    report::{json, plot},
    rng::Generator,
    scenario::Draft,
    text::{number::grouped, printable, shell_word},
};
use clap::Args;
use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

#[derive(Args)]
pub(super) struct Hunt {
    /// The generator, as in randu or "lcg(m=2^32, a=69069, c=1)", or "file(-, format=u32le)" for an endless pipe
    spec: String,
    /// Give the rule, the update or how the loop draws, as in traffic.rule=kkw or draws.who=moving; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    styles: Styles,
    /// How long the search may take, as in 30s or 5m
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = input::duration)]
    budget: Duration,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value = "1", value_parser = input::count::<0, { u64::MAX }>)]
    seed: u64,
    /// The folder for the find [default: output/hunt-GENERATOR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print JSON in place of sentences
    #[arg(long)]
    json: bool,
}

impl Hunt {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let generator: Generator = self.spec.parse()?;
        let like = self.styles.applied_to(Draft::of_draws_alone(&self.set)).check()?;
        let words: Vec<&str> = generator
            .label()
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(12)
            .collect();
        let folder =
            self.out.unwrap_or_else(|| Path::new("output").join(format!("hunt-{}", words.join("-"))));
        // The folder itself is made only if there is something to put in it.
        input::check_writable(
            &folder
                .ancestors()
                .find(|ancestor| ancestor.exists())
                .unwrap_or(Path::new("."))
                .join("found.toml.new"),
        )?;
        terminal.warn(generator.typed_warnings());
        let spinner = terminal.spinner_within(self.budget);
        let hunt = hunt_with(&generator, Some(&like), self.budget, self.seed, &spinner)?;
        drop(spinner);
        let scenario = folder.join("found.toml");
        let picture = folder.join("bias-by-vehicles.svg");
        let mut text = paragraph(&hunt.explanation);
        if let Some(find) = &hunt.find {
            fs::create_dir_all(&folder).map_err(|cause| Error::file("make", &folder, cause))?;
            for path in [&scenario, &picture].into_iter().filter(|path| path.symlink_metadata().is_ok()) {
                terminal.note(&format!(
                    "the earlier {} is now {}",
                    path.display(),
                    move_aside(path)?.display()
                ));
            }
            input::write_file(&scenario, find.scenario.to_toml().as_bytes())?;
            input::write_plot(&picture, &plot::generator::bias_by_vehicles(generator.label(), find))?;
            text += &printable(&format!(
                "\n{}\nThe bias against the number of {} is in {}\n",
                how_to_repeat(&generator, find, &scenario),
                find.unit,
                picture.display()
            ));
        }
        if self.json {
            terminal.json(&json::hunt(
                generator.label(),
                &hunt,
                hunt.find.as_ref().map(|_| scenario.as_path()),
            ))
        } else {
            terminal.print(&text)
        }
    }
}

/// A pipe's numbers are gone, so its find is seen again with new ones from the same program.
fn how_to_repeat(generator: &Generator, find: &Find, scenario: &Path) -> String {
    let command = format!("nasch compare {}", shell_word(&scenario.display().to_string()));
    let Some(pipe) = generator.sources().first().map(|source| source.path()) else {
        return format!("See it for yourself: {command}");
    };
    let numbers = find.draws_a_step * find.scenario.point(0).steps * find.scenario.replications as u64;
    let command = match pipe.ends_with("-") || pipe == Path::new("/dev/stdin") {
        true => format!("YOUR_PROGRAM | {command}"),
        false => format!("let your program write to {} again, and run {command}", pipe.display()),
    };
    format!(
        "See it for yourself: {command}\nThat copies {} numbers from the pipe to a temporary file.",
        grouped(numbers)
    )
}
