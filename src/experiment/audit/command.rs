//! Flows from a command that is started once for each run.

use super::{child, last_number, placeholders::Template};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Mishap, Problem, Result},
    experiment::{Program, Source, plan::Runs, printed::Printed},
    scenario::Scenario,
    text::{hex, shell_word},
    warning::Warning,
};
use sha2::{Digest, Sha256};
use std::{
    env,
    fs::File,
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
    time::Duration,
};

/// An error shows so many lines of each stream, and so many characters of each line.
const SHOWN_LINES: usize = 10;
const SHOWN_CHARACTERS: usize = 200;
/// The endings by which a program is known among the words of a script, beside a path with `./`.
pub(super) const PROGRAM_ENDINGS: [&str; 17] = [
    "awk", "bat", "cmd", "exe", "jar", "java", "jl", "js", "lua", "m", "php", "pl", "ps1", "py", "r", "rb",
    "sh",
];
/// Each system has its own name for it.
const PYTHONS: [&str; 3] = ["python3", "python", "py"];

pub(crate) struct Command {
    scenario: Scenario,
    template: Template,
    timeout: Duration,
    program: Program,
}

impl Command {
    /// `timeout` holds for each run.
    ///
    /// # Errors
    /// If a placeholder is wrong, or the program is not there.
    pub fn new(words: &[String], timeout: Duration, scenario: &Scenario) -> Result<Self> {
        let template = Template::new(words, scenario)?;
        let name = template.fill(scenario, 0, 0)?.into_iter().next().unwrap_or_default();
        let executable = find_program(&name).ok_or_else(|| not_found(name))?;
        let program = Program {
            fingerprint: fingerprint(words, executable),
            arguments: ["--".into()].into_iter().chain(words.iter().cloned()).collect(),
            runs: Runs::AtEachPoint(scenario.replications),
            is_repeatable: template.has_seed(),
        };
        Ok(Self { scenario: scenario.clone(), template, timeout, program })
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.template.warnings
    }
}

impl Source for Command {
    fn program(&self) -> Program {
        self.program.clone()
    }

    fn flow(&self, point: usize, replication: usize) -> Result<Printed> {
        let words = self.template.fill(&self.scenario, point, replication)?;
        let ending = child::run(&words, self.timeout)
            .map_err(|cause| Problem::CannotStart { program: words[0].clone(), cause: cause.to_string() })?;
        let flow = match ending.status {
            None => Err(Mishap::TimedOut { seconds: self.timeout.as_secs_f64() }),
            Some(status) if !status.success() => Err(Mishap::Failed { status: status.to_string() }),
            Some(_) => last_number::flow(&ending.output),
        };
        flow.map_err(|mishap| {
            let words: Vec<String> = words.iter().map(|word| shell_word(word)).collect();
            Error::from(Problem::ProgramFailed {
                command: words.join(" "),
                mishap,
                output: last_lines(&ending.output),
                errors: last_lines(&ending.errors),
            })
        })
    }
}

fn last_lines(text: &str) -> String {
    let end = |line: &str| match line.char_indices().nth_back(SHOWN_CHARACTERS) {
        Some((start, _)) => format!("…{}", &line[start..]),
        None => line.to_owned(),
    };
    let lines = text.rsplit(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let mut shown: Vec<String> = lines.take(SHOWN_LINES).map(end).collect();
    shown.reverse();
    shown.join("\n")
}

/// The file that the system would start under this name.
fn find_program(name: &str) -> Option<PathBuf> {
    let search = env::var_os("PATH").unwrap_or_default();
    let mut folders: Vec<PathBuf> = env::split_paths(&search).collect();
    if name.contains(std::path::is_separator) {
        folders = vec![PathBuf::new()];
    }
    let names = [format!("{name}{}", env::consts::EXE_SUFFIX), name.to_owned()];
    folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file())
}

fn not_found(program: String) -> Problem {
    let is_python = PYTHONS.contains(&program.as_str());
    match PYTHONS.into_iter().find(|name| is_python && find_program(name).is_some()) {
        Some(found) => Problem::OtherPython { program, found },
        None => Problem::CannotStart { program, cause: "there is no such program".into() },
    }
}

/// A hash of the words, the program and the files that the words name.
fn fingerprint(words: &[String], executable: PathBuf) -> String {
    let mut named: Vec<PathBuf> =
        words.iter().flat_map(|word| named_paths(word)).filter(|path| path.is_file()).collect();
    named.cold_sort_by(Ord::cmp);
    named.dedup();
    let mut hash = Sha256::new_with_prefix(format!("{words:?}"));
    for path in [executable].iter().chain(&named) {
        // A program may be allowed to run and not to be read.
        hash.update(
            digest(path)
                .unwrap_or_else(|_| format!("{:?}", path.metadata().and_then(|file| file.modified())).into()),
        );
    }
    hex(&hash.finalize())
}

/// What a word may name: as it is, after `--option=`, as a class or a module, or within a script.
fn named_paths(word: &str) -> impl Iterator<Item = PathBuf> {
    let is_program = |part: &&str| {
        let is_here = part.strip_prefix('.').is_some_and(|rest| rest.starts_with(std::path::is_separator));
        let ending = Path::new(part).extension().unwrap_or_default();
        is_here || PROGRAM_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
    };
    let within = word.split(|c: char| c.is_whitespace() || "'\"();|&".contains(c)).filter(is_program);
    let value = word.split_once('=').map(|(_, value)| value);
    let modules = ["class", "py"].map(|ending| PathBuf::from(format!("{}.{ending}", word.replace('.', "/"))));
    [word].into_iter().chain(value).chain(within).map(PathBuf::from).chain(modules)
}

fn digest(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut hash = Sha256::new();
    while let block @ [_, ..] = file.fill_buf()? {
        hash.update(block);
        let length = block.len();
        file.consume(length);
    }
    Ok(hash.finalize().to_vec())
}
