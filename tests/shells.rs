//! What differs between shells and systems, as far as it shows on any of them.

mod support;

use std::{fs, io::Write, os::fd::OwnedFd, os::unix::net::UnixStream};
use support::*;

/// Whether sh, cmd.exe and PowerShell all make the same words of a line.
fn is_portable(line: &str) -> bool {
    let pieces = line.split(" #").next().unwrap().split('"');
    pieces.enumerate().all(|(index, piece)| match index % 2 {
        0 => !piece.contains(['\'', '^', '{', '(', '[', '\\', '$', '`', '%', '*', ';', '&', '<', '@']),
        _ => !piece.contains(['$', '`', '%', '!']),
    })
}

#[test]
fn the_commands_of_the_manual_the_gallery_and_the_help_suit_every_shell() {
    let files = ["docs", "scenarios"].into_iter().flat_map(|folder| fs::read_dir(project(folder)).unwrap());
    let paths = files.map(|entry| entry.unwrap().path()).chain([project("README.md")]);
    let mut texts: Vec<String> = paths.filter_map(|path| fs::read_to_string(path).ok()).collect();
    // These two show the example of each of their commands.
    let helps = "for under in '' rng; do for name in $(nasch $under --help | grep -o '^  [a-z]*  '); do \
        nasch $under help $name; done; done";
    texts.push(Desk::new().ok(helps).out);
    let lines =
        texts.iter().flat_map(|text| text.lines()).map(|line| line.trim_start_matches(['$', '#', ' ']));
    let is_command = |line: &&str| {
        line.starts_with("nasch ")
            && (line.contains(" -") || line.contains(" '") || line.contains('^'))
            && !line.contains(['`', '<'])
    };
    let commands: Vec<&str> = lines.filter(is_command).collect();
    assert!(commands.len() > 40 && commands.iter().any(|line| line.starts_with("nasch rng show \"lcg")));
    let unfit: Vec<&&str> = commands.iter().filter(|line| !is_portable(line)).collect();
    assert!(unfit.is_empty(), "write these on one line, with double quotes: {unfit:#?}");
}

/// Node and some shells start a program so.
#[test]
fn standard_input_may_be_a_socket() {
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(b"0.25\n0.5\n").unwrap();
    drop(ours);
    let desk = Desk::new();
    let output = desk.command("nasch rng draw 'file(-)' -n 2").stdin(OwnedFd::from(theirs)).output();
    assert_eq!(Said::from(output.unwrap()).exits(0).out, "0.25\n0.5\n");
}

#[test]
fn two_generators_each_read_all_of_a_file_on_standard_input() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch rng stream pcg32 -n 400000 > words");
    let [named, redirected] = [("words", "named"), ("-", "redirected")].map(|(path, out)| {
        let generators =
            format!("--generator 'file({path}, format=u32le)' --generator 'file({path}, format=u32be)'");
        desk.ok(&format!("nasch run s.toml --no-report --out {out} {generators} < words"));
        desk.csv(&format!("{out}/runs.csv")).iter().map(|row| row["flow"].clone()).collect::<Vec<String>>()
    });
    assert_eq!(named, redirected);
}

#[test]
fn an_audit_names_the_python_that_the_machine_has() {
    let desk = Desk::with(SMALL);
    desk.write("bin/py", "");
    let audit = |program: &str| {
        desk.sh(&format!("PATH=bin $(which nasch) audit s.toml -- {program} sim.py")).exits(2)
    };
    audit("python3").says(&["write `py`"]);
    assert!(!audit("ruby").err.contains("`py`"));
}
