//! The end of a study: its files, and what the user is told.

use super::terminal::{Terminal, paragraph};
use crate::{
    error::Result,
    experiment::{Results, Verdict, store::Folder},
    report::{files, json, session::Session, tables},
    text::{printable, shell_word},
    traffic::Purpose,
};
use std::path::Path;

const MOST_ROWS: usize = 40;

/// Writes the files, and then tells the user.
pub(super) fn conclude(
    mut folder: Folder,
    results: &Results,
    mut session: Session,
    as_json: bool,
    terminal: Terminal,
) -> Result<()> {
    let found = results.warnings();
    terminal.warn(&found);
    session.warnings.extend(found);
    let mut manifest = files::write(&mut folder, results, &session)?;
    folder.notes.iter().for_each(|note| terminal.note(note));
    if as_json {
        manifest["out"] = folder.path.display().to_string().into();
        manifest["verdicts"] = json::verdicts(results, &session.batteries);
        manifest["flows"] = json::flows(results);
        return terminal.json(&manifest);
    }
    let scenario = &results.plan().scenario;
    let mut text =
        scenario.description.as_deref().map_or(String::new(), |description| paragraph(description) + "\n");
    if results.plan().compares {
        text += &(tables::verdicts(results, &session.batteries).to_terminal() + "\n");
        text.extend(
            results
                .findings()
                .iter()
                .map(|finding| paragraph(&format!("{}: {}", finding.generator, finding.explanation))),
        );
        text.extend(locate(results, &folder.path));
    } else {
        text += &tables::flows(results, MOST_ROWS).to_terminal();
    }
    let seed = if scenario.seed_was_picked {
        format!("The seed was {}. ", scenario.point(0).seed)
    } else {
        String::new()
    };
    let start = if session.wants_report { "; start with report.html" } else { "" };
    terminal.print(&format!(
        "{text}\n{seed}Results are in {}{start}\n",
        printable(&folder.path.display().to_string())
    ))
}

/// The commands that show which kind of draw a bias comes from.
fn locate(results: &Results, folder: &Path) -> Option<String> {
    let finding = results.findings().iter().find(|finding| finding.verdict == Verdict::Biased);
    let finding = finding.filter(|_| results.plan().program.is_none())?;
    let point =
        Some(results.plan().scenario.point(finding.row.point)).filter(|point| point.applies_to.is_none())?;
    let purposes: Vec<Purpose> = Purpose::of(&point.model).collect();
    let folder = |name: &str| shell_word(&folder.join(name).display().to_string());
    let line = |purpose: &Purpose| {
        format!(
            "  nasch compare {} --set run.applies_to={} --out {}\n",
            folder("scenario.toml"),
            purpose.name(),
            folder(&format!("only-{}", purpose.name()))
        )
    };
    let has_other_draws =
        purposes.iter().any(|purpose| !matches!(purpose, Purpose::Braking | Purpose::Placement));
    has_other_draws.then(|| {
        printable(&format!(
            "\nTo locate the cause, give the generators one purpose at a time:\n{}",
            purposes.iter().rev().map(line).collect::<String>()
        ))
    })
}
