//! The program: arguments, progress and exit codes. It is no part of the library's interface.

mod audit;
mod check;
mod conclusion;
mod gallery;
mod hunt;
mod input;
mod interrupts;
mod merge;
mod quoting;
mod rng;
mod saving;
mod slurm;
mod study;
mod terminal;
mod trace;
mod trajectory;

use crate::{
    error::{Error, Problem, Result},
    scenario::Scenario,
    simd::InstructionSet,
    system,
};
use clap::{CommandFactory, Parser, Subcommand};
use std::{ffi::OsString, process::ExitCode};
use terminal::Terminal;

/// The exit code for a verdict that `--fail-on` names.
const FAILING_VERDICT: u8 = 3;

/// Nagel-Schreckenberg traffic with any random number generator: did the generator change my result?
#[derive(Parser)]
#[command(
    name = "nasch",
    version,
    after_help = "Example:\n  nasch new resonance\n  nasch compare resonance.toml"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print no progress, warnings or notes; only results and errors
    #[arg(short, long, global = true, help_heading = "For every command")]
    quiet: bool,
    /// Threads to use; it changes no result [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = input::count::<1, 4096>, help_heading = "For every command")]
    threads: Option<u64>,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a scenario and write its results
    #[command(after_help = "Example:\n  nasch run scenarios/phantom-jam.toml --set traffic.p=0.5")]
    Run(study::RunArgs),
    /// Simulate a scenario with the reference generator too, and give a verdict on each generator
    #[command(
        after_help = "Example:\n  nasch compare scenarios/resonance.toml --generator randu --generator pcg64"
    )]
    Compare(study::Compare),
    /// Give a verdict on your own simulator, from its command, its flows or its rows
    #[command(
        after_help = "Example:\n  nasch audit ring.toml -- python3 sim.py \"{cells}\" \"{vehicles}\" \"{vmax}\" \"{p}\" \"{warmup}\" \"{steps}\" \"{seed}\"\n  nasch audit ring.toml --flows mine.csv\n  nasch audit ring.toml --trajectory rows.csv"
    )]
    Audit(audit::Audit),
    /// Show one run step by step: as rows, live, as a picture or as an animation
    #[command(
        after_help = "Example:\n  nasch trace scenarios/phantom-jam.toml --steps 30\n  nasch trace scenarios/phantom-jam.toml --watch\n  nasch trace scenarios/phantom-jam.toml --png jam.png --animate jam.gif"
    )]
    Trace(trace::Trace),
    /// Search for a scenario that a generator gets wrong
    #[command(after_help = "Example:\n  nasch hunt r250 --budget 10s")]
    Hunt(hunt::Hunt),
    /// List, explain, draw from and test generators
    #[command(subcommand, after_help = "Example:\n  nasch rng show randu")]
    Rng(rng::Rng),
    /// List the gallery, or write one of its scenarios to NAME.toml
    #[command(after_help = "Example:\n  nasch new green-wave")]
    New(gallery::New),
    /// Check a scenario, and estimate its runs, memory and time
    #[command(after_help = "Example:\n  nasch check scenarios/fundamental-diagram.toml")]
    Check(check::Check),
    /// Join the shards of a study, and write its results
    #[command(after_help = "Example:\n  nasch merge part1 part2 --out whole")]
    Merge(merge::Merge),
    /// Write, and with --submit submit, a Slurm job array and the merge that follows it
    #[command(after_help = "Example:\n  nasch slurm study.toml --shards 100 --time 2:00:00 --submit")]
    Slurm(slurm::Slurm),
    /// Print the JSON Schema of scenario files, for completion in editors
    #[command(after_help = "Example:\n  nasch schema > nasch.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(nasch completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the program on this process's arguments.
pub fn main() -> ExitCode {
    let program = std::env::current_exe().map_or(Vec::new(), |path| vec![path.into()]);
    main_as(&program, std::env::args_os().skip(1).collect()).into()
}

/// Runs the program as the whole work of another, which the words of `program` start. Returns the exit code.
pub fn main_as(program: &[OsString], arguments: Vec<OsString>) -> u8 {
    system::run_as_program(|| exit_code(program, &arguments))
}

fn exit_code(program: &[OsString], arguments: &[OsString]) -> u8 {
    if let Err(error) = quoting::check(arguments, cfg!(windows)) {
        Terminal { quiet: false }.error(&error);
        return 2;
    }
    let arguments = Arguments::parse_from(["nasch".into()].into_iter().chain(arguments.to_vec()));
    let terminal = Terminal { quiet: arguments.quiet };
    let outcome = execute(arguments, program, terminal);
    terminal.release_warnings();
    outcome.unwrap_or_else(|error| {
        terminal.error(&error);
        interrupts::pass_on();
        if matches!(error, Error::Input(_)) { 2 } else { 1 }
    })
}

fn execute(arguments: Arguments, program: &[OsString], terminal: Terminal) -> Result<u8> {
    InstructionSet::chosen()?;
    let pool = rayon_core::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.unwrap_or(0) as usize)
        .use_current_thread();
    pool.build_global().map_err(|cause| {
        Error::Failure(format!("cannot start the threads: {cause}; use fewer with --threads"))
    })?;
    match arguments.command {
        Command::Compare(compare) => return compare.execute(terminal),
        Command::Audit(audit) => return audit.execute(terminal),
        Command::Run(run) => run.execute(terminal),
        Command::Trace(trace) => trace.execute(terminal),
        Command::Hunt(hunt) => hunt.execute(terminal),
        Command::Rng(rng) => rng.execute(terminal),
        Command::New(new) => new.execute(terminal),
        Command::Check(check) => check.execute(terminal),
        Command::Merge(merge) => merge.execute(terminal),
        Command::Slurm(_) if cfg!(windows) => Err(Problem::SlurmOnWindows.into()),
        Command::Slurm(slurm) => slurm.execute(program, terminal),
        Command::Schema => terminal.stream(|out| writeln!(out, "{}", Scenario::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "nasch", &mut script);
            terminal.stream(|out| out.write_all(&script))
        }
    }?;
    Ok(0)
}
