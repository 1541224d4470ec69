//! What each problem says: the cause, then the fix.

use super::{
    numbers::advice,
    problem::{Mishap, Obstacle, Problem, Unreadable},
};
use crate::text::{
    at_point, excerpt,
    number::{counted, grouped, ranges},
    suggest,
};
use std::fmt::{self, Display};

/// Without the heading of its kind.
impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { action, path, cause } => write!(f, "cannot {action} {}: {cause}", path.display()),
            Self::UnreadableScenario { path, cause } => write!(
                f,
                "cannot read {}: {cause}; check the path, or start from a scenario of `nasch new`",
                path.display()
            ),
            Self::UnreadableNumbers { path, cause } => {
                write!(f, "cannot read {}: {cause}; check the path in file(...)", path.display())
            }
            Self::PartialWord { path, length, word_bytes, likely } => write!(
                f,
                "{} holds {length} bytes; it must hold one or more whole words of {word_bytes} bytes; {}",
                path.display(),
                advice(likely.as_deref(), "check format=... in file(...)")
            ),
            Self::NotText { path, likely } => write!(
                f,
                "{} is not text; {}",
                path.display(),
                advice(
                    likely.as_deref(),
                    "no binary format makes it look uniform, so give the one that it was written in with \
                     format=... in file(...)"
                )
            ),
            Self::Archive { path, kind } => {
                write!(f, "{} is {kind}; unpack it, or save the numbers as .csv or .npy", path.display())
            }
            Self::FlawedArray { path, flaw } => write!(f, "{} {flaw}", path.display()),
            Self::ColumnOfWords { path } => {
                write!(
                    f,
                    "{} is read as raw words, which have no columns; leave out column=...",
                    path.display()
                )
            }
            Self::StrayNumber { path, place, value, range, likely } => write!(
                f,
                "number {} of {} is {value}, which is not {range}; {}",
                grouped(*place),
                path.display(),
                advice(likely.as_deref(), "correct the file, or the options of file(...)")
            ),
            Self::UnreadableTrajectory { cause } => write!(f, "cannot read the trajectory: {cause}"),
            Self::Plot { cause } => {
                write!(f, "cannot draw a plot: {cause}; --no-report writes the results without plots")
            }
            Self::ScenarioTooLarge { path } => write!(
                f,
                "{} is over 16 MB, the limit for a scenario file; use `vehicles` and `start` in place of \
                 long lists",
                path.display()
            ),
            Self::TableTooLarge { path } => write!(
                f,
                "{} is over 256 MB, the limit for a table; write the numbers in binary, or as .npy",
                path.display()
            ),
            Self::PipedArrayTooLarge { path } => write!(
                f,
                "the array in {} is over 4 GB, the limit for one in a pipe; save it to a file",
                path.display()
            ),
            Self::TooManyRuns { runs, most } => write!(
                f,
                "with the reference the plan has {} runs, over the limit of {}; use fewer replications",
                grouped(*runs),
                grouped(*most)
            ),
            Self::ResultsTooLarge { megabytes, limit, remedy } => write!(
                f,
                "the results of this plan need about {} MB, over {limit}; use fewer runs{remedy}",
                grouped(*megabytes)
            ),
            Self::SkipTooLong => write!(f, "that skip is too long; use less than 2^126"),
            Self::CannotJump { generator } => {
                write!(f, "{generator} cannot jump ahead, so it must draw what it skips; skip at most 10^10")
            }
            Self::InstructionSet { variable, wanted, available } => write!(
                f,
                "{variable}={wanted} is not an instruction set of this machine; unset it, or use one of {}",
                available.join(", ")
            ),
            Self::GeneratorLabels => {
                write!(f, "give at least one generator, each with a label of its own that is not `reference`")
            }
            Self::NoSuchRun { what, index, count } => write!(
                f,
                "there is no {what} {index}: the scenario has {}; count from 0",
                counted(*count as u64, what)
            ),
            Self::AuditOfStateWords => {
                write!(f, "an audit cannot give state words to its runs; use a whole number as run.seed")
            }
            Self::Unjudgeable { feature, fix } => {
                write!(f, "a trajectory cannot be judged against a scenario with {feature}; {fix}")
            }
            Self::NamelessRule => write!(f, "the rule's name is empty; give it one"),
            Self::EndlessRedraw { rule, step } => write!(
                f,
                "by step {step}, the rule `{}` or a distribution drew without end; use a generator that does \
                 not get stuck, or raise the rule's most_draws",
                excerpt(rule)
            ),
            Self::NoClock => {
                write!(f, "this WebAssembly build has no clock, which a hunt needs; hunt with the program")
            }
            Self::DoesNotFit => {
                write!(f, "the lengths that were drawn do not fit on the road; use fewer or shorter vehicles")
            }
            Self::Stopped => write!(f, "the work was not finished"),
            Self::Interrupted { is_saved: true } => {
                write!(f, "the work so far is saved, and the same command goes on from there")
            }
            Self::Interrupted { is_saved: false } => write!(
                f,
                "not every run under way could be saved; the same command goes on from the stored runs and \
                 any earlier checkpoints"
            ),
            Self::NoRoomToSave { megabytes } => write!(
                f,
                "saving a run takes about {} MB more, which is over the limit of memory; raise that limit",
                grouped(*megabytes)
            ),
            Self::NotRequeued { cause: None } => write!(
                f,
                "this task has neither stored nor saved anything new in its time, and so is not requeued; \
                 mend what the warnings name, or give it a longer --time, and submit again"
            ),
            Self::NotRequeued { cause: Some(cause) } => {
                write!(f, "this task could not be requeued: {cause}; submit again, and it goes on from there")
            }
            Self::NoSuchVehicle { number } => {
                write!(f, "there is no vehicle {number} on the road; take a number from the present vehicles")
            }
            Self::FlowCount { given, needed } => {
                write!(f, "the audit has {given} flows, but needs {needed}; give one for each call, in order")
            }
            Self::NotAFlow { value, call } => write!(
                f,
                "the function gave {value} for ({call}), which is no flow; return the cells moved, over \
                 steps × cells × lanes"
            ),
            Self::RulePanicked => write!(f, "the rule panicked in the middle of a step; start the run again"),
            Self::IllegalMove { rule, run, step, vehicle, speed, allowed } => write!(
                f,
                "in step {step} of {run}, the rule `{rule}` gave vehicle {vehicle} the speed {speed}, but at \
                 most {allowed} is allowed; keep within its limit, and within its gap plus the leader's new speed"
            ),
            Self::UnknownPlaceholder { name, known } => write!(
                f,
                "there is no placeholder {{{0}}} (for that very text, write {{{{{0}}}}}); {1}",
                excerpt(name),
                suggest(name, &known.iter().map(String::as_str).collect::<Vec<&str>>())
            ),
            Self::NoSingleValue { name, point } => write!(
                f,
                "{{{name}}} stands for one number, but the vehicles differ in {name}{}, by a distribution \
                 or by type; give them all one value, or build theirs into the program and leave {{{name}}} out",
                at_point(point)
            ),
            Self::CannotStart { program, cause } => write!(
                f,
                "cannot start `{program}`: {cause}; no shell reads the command, so give the program and each \
                 argument as a word of its own, as in -- python3 sim.py \"{{seed}}\"; an executable in this \
                 folder is ./sim, not sim"
            ),
            Self::OtherPython { program, found } => {
                write!(
                    f,
                    "cannot start `{program}`: there is no such program; on this machine, write `{found}`"
                )
            }
            Self::SingleQuotes { text } => write!(
                f,
                "the single quotes of '{text}' reached nasch, as they do in cmd.exe; put double quotes around an \
                 argument and single ones within it, as in \"file('my table.txt')\""
            ),
            Self::SlurmOnWindows => write!(
                f,
                "the scripts for Slurm name the paths of the machine that writes them; copy the scenario to the \
                 cluster, and give this command there"
            ),
            Self::BareBraces => write!(
                f,
                "PowerShell took a word in braces for a script; put each placeholder in quotes, as in \"{{cells}}\""
            ),
            Self::ProgramFailed { command, mishap, output, errors } => {
                write!(f, "`{command}` {mishap}")?;
                if output.is_empty() && errors.is_empty() {
                    return write!(f, "\nIt printed nothing.");
                }
                let streams = [("output", output), ("error", errors)];
                streams.iter().filter(|(_, text)| !text.is_empty()).try_for_each(|(name, text)| {
                    write!(f, "\nThe end of its standard {name}:")?;
                    text.lines().try_for_each(|line| write!(f, "\n  | {line}"))
                })
            }
            Self::UnreadableFlows { path, cause } => write!(
                f,
                "cannot read {}: {cause}; give --flows a table that is saved as CSV or text",
                path.display()
            ),
            Self::NoFlowColumn { path } => write!(
                f,
                "{} has no column named `flow`; give that very name to the column of flows, in a header such as \
                 density,flow",
                path.display()
            ),
            Self::PointsWithoutRows { path, first, .. } if first.iter().all(String::is_empty) => {
                write!(f, "{} has no row below its header; add one for each run", path.display())
            }
            Self::PointsWithoutRows { path, first, count } => write!(
                f,
                "{} has no row for {}: {}{}; add rows, or sweep only the values that the table has",
                path.display(),
                counted(*count, "sweep point"),
                first.join("; "),
                if *count > first.len() as u64 { " and more" } else { "" }
            ),
            Self::UnwritableFolder { folder, cause } => {
                write!(f, "cannot write in {}: {cause}; choose another folder with --out", folder.display())
            }
            Self::UnwritableLog { path, cause } => write!(
                f,
                "cannot write {}: {cause}; the runs stored so far are safe; make room, and the same \
                 command goes on from there",
                path.display()
            ),
            Self::UnwritableResult { path, cause } => write!(
                f,
                "cannot write {}: {cause}; the runs are stored, so the same command will write it once \
                 there is room and no other program holds it open",
                path.display()
            ),
            Self::Locked { folder } => write!(
                f,
                "another nasch is already working in {}, which is locked; wait for it, or use another --out",
                folder.display()
            ),
            Self::Occupied { folder, obstacle } => write!(
                f,
                "{} holds {obstacle}; {}choose another folder with --out, or replace what is there with \
                 --force",
                folder.display(),
                way_round(obstacle)
            ),
            Self::NoStore { folder, cause } => write!(
                f,
                "{} holds no stored runs ({cause}); give the --out folder of a run or a shard",
                folder.display()
            ),
            Self::DamagedLog { path, offset } => write!(
                f,
                "{} is damaged at byte {offset}; delete that file to make its runs again, or start over \
                 with --force",
                path.display()
            ),
            Self::DamagedTenure { path, cause } => {
                write!(f, "{} is damaged ({cause}); delete it, or use --force", path.display())
            }
            Self::NewerFormat { path, version, known } => write!(
                f,
                "{} has format version {version}, but this nasch knows only version {known}; use a \
                 newer nasch",
                path.display()
            ),
            Self::StoredScenario { log, program, cause } => write!(
                f,
                "the scenario stored in {} by nasch {program} cannot be read by this version: {cause}",
                log.display()
            ),
            Self::NothingToMerge => {
                write!(f, "these folders hold no stored runs; give the --out folders of the shards")
            }
            Self::MixedRules { log, fault } => write!(
                f,
                "{} holds {}; make the older ones again, in another folder",
                log.display(),
                Obstacle::OtherRules { fault }
            ),
            Self::MixedCriteria { log, other } => write!(
                f,
                "{} was judged with another compare.alpha or compare.tolerance than {}; run `nasch compare` in \
                 one folder with those of the other, which needs no new runs, and then merge",
                log.display(),
                other.display()
            ),
            Self::MixedScenarios { log, other } => write!(
                f,
                "{} is of another scenario than {}; merge only studies that differ in nothing but their \
                 generators, sweep values and replications",
                log.display(),
                other.display()
            ),
            Self::MixedPrograms { log, other } => write!(
                f,
                "{} and {} are not audits of the same command or table; an audit merges with nothing else",
                log.display(),
                other.display()
            ),
            Self::UnevenStudies { runs, replication, generator, point } => write!(
                f,
                "together these folders lack {}, such as replication {replication} of {generator}{}; every \
                 generator needs every sweep point and replication, so grow each study to that with --out, \
                 and then merge",
                counted(*runs, "run"),
                at_point(point)
            ),
            Self::MissingShards { runs, missing, of } => write!(
                f,
                "{} {} of {of} {} missing or unfinished ({}); name every folder that has shards, \
                 or else run --shard {}/{of} and any others, or submit again, and then merge",
                if missing.len() == 1 { "shard" } else { "shards" },
                ranges(missing).replace(',', ", "),
                if missing.len() == 1 { "is" } else { "are" },
                counted(*runs, "run"),
                missing[0]
            ),
            Self::Unfinished { runs } => write!(
                f,
                "the study is unfinished, with {} missing; run its command again",
                counted(*runs, "run")
            ),
            Self::WouldRunOut { generator, held, needed } => write!(
                f,
                "{generator}: the numbers would run out: the file holds {}, but {} are needed, since each \
                 run takes its own stretch; use a longer file, or fewer steps or replications",
                counted(*held, "number"),
                grouped(*needed)
            ),
            Self::RanOut { generator, reason, needed } => {
                write!(f, "{generator}: {reason}, but {} were needed", counted(*needed, "number"))
            }
            Self::RanOutInStudy { by_one_run, needed, stretch } => write!(
                f,
                "{by_one_run} by one run, and {} by all of them, in stretches of {}; use a longer file, or \
                 a shorter stretch=... in file(...)",
                grouped(*needed),
                grouped(*stretch)
            ),
            Self::StretchTooShort { generator, taken, stretch } => write!(
                f,
                "{generator}: a run needed {} numbers, but its stretch of the file has {}; give a longer \
                 one with stretch=... in file(...), or raise most_draws in a rule of your own",
                grouped(*taken),
                grouped(*stretch)
            ),
            Self::NoEntropy { cause } => write!(f, "cannot pick a seed: {cause}; give one as run.seed"),
            Self::NotASeed => write!(
                f,
                "a seed is a whole number from 0 to 2^64-1, or state words with commas between them"
            ),
            Self::SeedWordCount { generator, needed, given } => write!(
                f,
                "{generator} has {}, but the seed has {given}; give them all, or one integer",
                counted(*needed as u64, "state word")
            ),
            Self::SeedWordTooLarge { generator, word, most } => {
                write!(f, "the seed word {word} is too large for {generator}; use at most {most}")
            }
            Self::NotRepeatable { generator } => write!(
                f,
                "the numbers of {generator} cannot be repeated, so a run with them cannot be saved or \
                 restored; use a generator with a seed, or write the numbers to a file first"
            ),
            Self::CannotGoBack { generator, outputs } => {
                write!(f, "{generator}: cannot go back over {outputs} outputs to save it")
            }
            Self::DamagedState { generator } => {
                write!(f, "cannot restore {generator}: the saved state is damaged; start the run again")
            }
            Self::StateOfOtherGenerator { generator, saved } => write!(
                f,
                "cannot restore {generator}: the saved state is that of `{}`; start the run again",
                excerpt(saved)
            ),
            Self::StateOfOtherSeed { generator } => write!(
                f,
                "cannot restore {generator}: the state was saved with another seed or other numbers; start \
                 the run again"
            ),
            Self::WrongSnapshot { cause } => {
                write!(f, "{cause}; use it as it was saved, with its own scenario, or start the run again")
            }
            Self::UnknownTest { name, known } => {
                write!(f, "there is no test named `{name}`; {}", suggest(name, known))
            }
            Self::SampleRanOut { generator, count, needed } => write!(
                f,
                "{generator}: the numbers ran out after {count}, but {needed} were needed; give more, or \
                 lower -n"
            ),
            Self::NoTestApplies { count, test, reason } => write!(
                f,
                "no test can be made on {}: {test} is skipped, since it {reason}",
                counted(*count, "number")
            ),
            Self::HuntWithoutChance { rule } => write!(
                f,
                "a hunt has no meaning for the rule {rule}, under which no draw decides anything; hunt under \
                 the rule of the vehicles that it shares the road with"
            ),
            Self::HuntInFile => write!(
                f,
                "a hunt draws billions of numbers, more than a file or a table in text holds; pipe binary \
                 words without end into \"file(-, format=u32le)\", or try the file with `nasch rng test` or \
                 `nasch compare`"
            ),
            Self::PipeEnded { generator, count } => write!(
                f,
                "{generator}: the pipe ended after {}, before the hunt did; let the program write until \
                 the pipe closes",
                counted(*count, "number")
            ),
        }
    }
}

fn way_round(obstacle: &Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Larger(_) => "ask for all of that again, ",
        Obstacle::Submitted => "let it finish, ",
        _ => "",
    }
}

impl Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherScenario => f.write_str("the results of another scenario"),
            Self::Unmatched => {
                f.write_str("results, and runs that cannot be repeated are never taken for the same")
            }
            Self::OtherSeed(seed) => {
                write!(
                    f,
                    "finished results, and this command has picked a new seed (--set run.seed={seed} gives theirs)"
                )
            }
            Self::ChangedFile => f.write_str("results made from other contents of a file(...)"),
            Self::Audit => f.write_str("the results of an audit"),
            Self::NoAudit => f.write_str("results that are not those of an audit"),
            Self::OtherProgram => f.write_str(
                "the audit of another program (the command, a file that it names, or the table has changed)",
            ),
            Self::OtherRules { fault } => write!(
                f,
                "runs under another revision of a rule, which cannot be mixed with these (before it was \
                 corrected, {fault})"
            ),
            Self::Larger(lacking) => write!(f, "results with {lacking}, which this command would remove"),
            Self::Submitted => {
                f.write_str("another study that was given to Slurm, whose jobs may still be queued")
            }
        }
    }
}

impl Display for Mishap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed { status } => {
                write!(f, "failed ({status}); run it by hand to see why, and mind that here it gets no input")
            }
            Self::TimedOut { seconds } => {
                write!(
                    f,
                    "had not ended after {seconds} s, and was stopped; if it needs longer, raise --timeout"
                )
            }
            Self::NoNumber => {
                f.write_str("printed no number; have it print its flow last, on standard output")
            }
            Self::NoFlow { printed } => write!(
                f,
                "printed `{}` as its last number, which is no flow; have it end with one such as 0.4792",
                excerpt(printed)
            ),
        }
    }
}

impl Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { mistakes } => f.write_str(mistakes),
            Self::GeneratorCount => f.write_str("its generators do not add up"),
            Self::LaterRevision { rule } => {
                write!(f, "its runs follow a later revision of the rule for {rule}; use a newer nasch")
            }
        }
    }
}
