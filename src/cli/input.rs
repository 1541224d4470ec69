//! The arguments that several commands share, and how their values are read.

use crate::{
    error::{Error, Result},
    experiment::{
        Shard,
        store::{Claim, Replace},
    },
    report::plot::Figure,
    scenario::Draft,
    system,
    text::number,
};
use clap::Args;
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

#[derive(Args)]
pub(super) struct ScenarioFile {
    /// The scenario, a TOML file
    pub file: PathBuf,
    /// Change one key, as in traffic.p=0.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Use this generator in place of the scenario's; may be repeated
    #[arg(long, value_name = "SPEC")]
    generator: Vec<String>,
}

impl ScenarioFile {
    pub fn draft(&self) -> Result<Draft> {
        let mut draft = Draft::load(&self.file)?;
        self.set.iter().for_each(|assignment| draft.set(assignment));
        draft.set_generators(&self.generator);
        Ok(draft)
    }
}

#[derive(Args)]
pub(super) struct Styles {
    /// Try the eight pairs of draws.who and draws.order together
    #[arg(long)]
    all_styles: bool,
}

impl Styles {
    pub fn applied_to(&self, mut draft: Draft) -> Draft {
        if self.all_styles {
            draft.sweep_styles();
        }
        draft
    }
}

#[derive(Args)]
pub(super) struct Destination {
    /// The folder for the results [default: output/NAME, for NAME.toml]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace the results of another scenario in that folder
    #[arg(long)]
    force: bool,
    /// Write no plots and no HTML
    #[arg(long)]
    pub no_report: bool,
}

impl Destination {
    pub fn path(&self, scenario: &Path) -> PathBuf {
        // A file named "...toml" has the stem "..".
        let stem = scenario.file_stem().filter(|stem| Path::new(stem).file_name().is_some());
        self.out.clone().unwrap_or_else(|| {
            Path::new("output").join(system::folder_name(stem.unwrap_or("scenario".as_ref())))
        })
    }

    pub fn claim<'a>(&self, path: &'a Path, shard: Option<Shard>) -> Claim<'a> {
        let replace = match (self.force, &self.out) {
            (true, _) => Replace::Overwrite,
            (false, None) => Replace::MoveAside,
            (false, Some(_)) => Replace::Refuse,
        };
        Claim { path, shard, replace }
    }
}

pub(super) fn count<const LEAST: u64, const MOST: u64>(text: &str) -> Result<u64, String> {
    let count = number::parse_integer(text)
        .and_then(|count| u64::try_from(count).ok())
        .filter(|count| (LEAST..=MOST).contains(count));
    count.ok_or_else(|| format!("use a whole number from {LEAST} to {}", number::grouped(MOST)))
}

/// `30s`, `500ms`, `5m`, `2h`, or a bare number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let amount = text.trim_end_matches(char::is_alphabetic);
    let units =
        [("", 1.0), ("s", 1.0), ("ms", 1e-3), ("m", 60.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    let unit = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text[amount.len()..]));
    let seconds = number::parse_real(amount)
        .zip(unit)
        .map(|(amount, (_, unit))| amount * unit)
        .filter(|&seconds| seconds > 0.0 && seconds < 1e9);
    let time = seconds.map(Duration::from_secs_f64).filter(|time| !time.is_zero());
    time.ok_or_else(|| "write a time such as 30s, 5m or 2h".into())
}

/// Checks, before the work, that a file can be written there.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let probe = if path.is_dir() {
        Err(std::io::ErrorKind::IsADirectory.into())
    } else if path.exists() {
        Ok(())
    } else {
        system::check_writable(folder)
    };
    probe.map_err(|cause| {
        Error::Input(format!("cannot write {}: {cause}; choose another path", path.display()))
    })
}

pub(super) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    std::fs::write(path, bytes).map_err(|cause| Error::file("write", path, cause))
}

/// Unlike `Path::extension`, this also sees the ending of a file named `.svg`.
pub(super) fn has_ending(path: &Path, ending: &str) -> bool {
    path.to_string_lossy().to_lowercase().ends_with(&format!(".{ending}"))
}

pub(super) fn plot_path(text: &str) -> Result<PathBuf, String> {
    let is_picture = ["png", "svg"].iter().any(|ending| has_ending(Path::new(text), ending));
    is_picture.then(|| text.into()).ok_or_else(|| "the name must end in .png or .svg".into())
}

pub(super) fn write_plot(path: &Path, figure: &Figure) -> Result<()> {
    let is_svg = has_ending(path, "svg");
    write_file(path, &if is_svg { figure.to_svg()?.into_bytes() } else { figure.to_png()? })
}
