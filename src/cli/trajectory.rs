//! `audit --trajectory`: a verdict on the rows that a program wrote.

use super::{
    input,
    terminal::{Terminal, paragraph},
};
use crate::{
    error::{Error, Problem, Result},
    scenario::Scenario,
    trajectory::{self, Audit, Findings},
};
use serde_json::Value;
use std::{
    fs::{self, File},
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

const FILE_NAME: &str = "trajectory.json";

/// Whether the trajectory at `path`, or on standard input for `-`, is consistent with the scenario.
/// `out` is a folder, as for every command, unless its name ends in `.json`.
pub(super) fn execute(
    scenario: &Scenario,
    path: &Path,
    out: Option<&Path>,
    json: bool,
    terminal: Terminal,
) -> Result<bool> {
    let audit = Audit::new(scenario)?;
    let target = out.map(target).transpose()?;
    let findings = examine(audit, path, terminal)?;
    findings.notes.iter().for_each(|note| terminal.note(note));
    let report = findings.to_json();
    if json {
        terminal.json(&report)?;
    } else {
        terminal.print(&findings.paragraphs().iter().map(|text| paragraph(text)).collect::<String>())?;
    }
    if let Some(target) = target {
        save(&target, &report, terminal)?;
    }
    Ok(findings.is_consistent())
}

fn examine(mut audit: Audit, path: &Path, terminal: Terminal) -> Result<Findings> {
    let spinner = terminal.spinner();
    spinner.say("reading the trajectory");
    let unreadable = |cause: String| Problem::UnreadableTrajectory { cause };
    if path != Path::new("-") {
        let mut file = File::open(path)
            .map_err(|cause| unreadable(format!("{}: {cause}; check the path", path.display())))?;
        trajectory::read(&mut file, &mut audit)?;
    } else if io::stdin().is_terminal() {
        return Err(unreadable("nothing is piped in; pipe your program's rows, or name a file".into()).into());
    } else {
        trajectory::read(&mut io::stdin().lock(), &mut audit)?;
    }
    audit.finish()
}

/// The file for the findings. It is checked before the work, since a pipe cannot be read again.
fn target(out: &Path) -> Result<PathBuf> {
    let is_file = !out.is_dir() && out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    let target = if is_file { out.to_owned() } else { out.join(FILE_NAME) };
    if target.exists() && !holds_findings(&target) {
        return Err(Error::Input(format!(
            "{} exists and is no audit of a trajectory; move it, or choose another --out",
            target.display()
        )));
    }
    // Folders are made only once there is something to write.
    let missing = target.ancestors().take_while(|path| !path.as_os_str().is_empty() && !path.exists());
    input::check_writable(missing.last().unwrap_or(&target))?;
    Ok(target)
}

fn holds_findings(path: &Path) -> bool {
    let is_small_file = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
    let read = || serde_json::from_slice::<Value>(&fs::read(path).ok()?).ok();
    is_small_file
        && read()
            .is_some_and(|old| ["verdict", "first_impossible_move"].iter().all(|key| old.get(key).is_some()))
}

fn save(target: &Path, report: &Value, terminal: Terminal) -> Result<()> {
    if target.exists() {
        terminal.note(&format!("this replaces the earlier audit in {}", target.display()));
    }
    if let Some(folder) = target.parent() {
        fs::create_dir_all(folder).map_err(|cause| Error::file("create", folder, cause))?;
    }
    input::write_file(target, format!("{report:#}\n").as_bytes())
}
