//! `new`: the scenarios that are built into the program.

use super::terminal::Terminal;
use crate::{
    error::{Error, Result},
    report::table::Table,
    scenario::{GALLERY, Scenario},
    text::{fold, suggest},
};
use clap::Args;
use std::{
    fs::File,
    io::{ErrorKind, Write},
    path::Path,
};

#[derive(Args)]
pub(super) struct New {
    /// The scenario to write; without it, the gallery is listed
    name: Option<String>,
    /// Replace a file of that name
    #[arg(long)]
    force: bool,
}

impl New {
    pub fn execute(self, terminal: Terminal) -> Result<()> {
        let Some(typed) = self.name else {
            let row = |(name, text): &(&str, &str)| {
                Ok(vec![(*name).to_owned(), text.parse::<Scenario>()?.description.unwrap_or_default()])
            };
            let rows: Vec<Vec<String>> = GALLERY.iter().map(row).collect::<Result<_>>()?;
            return terminal.print(
                &(Table::new(["name", "what it shows"], rows).to_terminal()
                    + "\nWrite one with: nasch new NAME\n"),
            );
        };
        let found = GALLERY.iter().find(|(name, _)| fold(name) == fold(typed.trim_end_matches(".toml")));
        let (name, text) = found.ok_or_else(|| {
            Error::Input(format!(
                "the gallery has no `{typed}`; {}",
                suggest(&typed, &GALLERY.iter().map(|(name, _)| *name).collect::<Vec<&str>>())
            ))
        })?;
        let path = format!("{name}.toml");
        let file = if self.force { File::create(&path) } else { File::create_new(&path) };
        file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => {
                Error::Input(format!("{path} already exists; move it away, or replace it with --force"))
            }
            _ => Error::file("write", Path::new(&path), cause),
        })?;
        let command = if text.parse::<Scenario>()?.generators.len() > 1 { "compare" } else { "run" };
        terminal
            .print(&format!("Wrote {path}. Its comments say what to look for; try: nasch {command} {path}\n"))
    }
}
