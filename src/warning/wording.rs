//! What each warning says.

use super::Warning;
use crate::text::{
    at_point,
    number::{counted, grouped, rounded},
};
use std::fmt;

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IdleKey { key, reason: "" } => write!(f, "{key} has no effect"),
            Self::IdleKey { key, reason } => {
                let comma = if reason.starts_with("since ") { "," } else { "" };
                write!(f, "{key} has no effect{comma} {reason}")
            }
            Self::UnlikeCells { metres, other } => write!(
                f,
                "the types' rules assume cells of {metres} m and of {other} m, and km/h use the first; \
                 give the types one scale by vmax and length, and set road.cell_metres"
            ),
            Self::StrandedVehicles {} => write!(
                f,
                "vehicles will wait for ever at the closed lane, since nobody changes lanes; set traffic.lane_change and p_change"
            ),
            Self::NotRepeatable { generator } => {
                write!(f, "results from {generator} are not repeatable: no seed brings its numbers back")
            }
            Self::NoCheckpoint { cause } => {
                write!(f, "a run under way gets no checkpoint, so an interruption loses its work: {cause}")
            }
            Self::UnusableCheckpoint { file, cause } => {
                write!(f, "the checkpoint {file} is ignored, and its run starts anew: {cause}")
            }
            Self::ForeignCheckpoints { first, count } => write!(
                f,
                "ignoring {} of another study, such as {first}; that study's command goes on from there, \
                 with --force if it must replace this one's results. This command with --force removes them",
                counted(*count, "checkpoint")
            ),
            Self::FlawedGenerator { generator, flaw } => write!(f, "{generator}: {flaw}"),
            Self::DoubtfulReading { file, doubt } => write!(f, "{file}: {doubt}"),
            Self::SeedReduced { generator, most } => {
                write!(f, "{generator} takes seeds up to {most}, and reduces a larger one to that range")
            }
            Self::SeedNegative { generator, seed } => {
                write!(f, "{generator} takes signed seeds of 32 bits, so this one stands for {seed}")
            }
            Self::SeedMeansNone { generator } => write!(
                f,
                "the real {generator} picks a seed of its own when given 0, so it will not repeat these \
                 numbers; use another seed"
            ),
            Self::SeedBitDropped { generator, same_as } => write!(
                f,
                "{generator} drops the top bit of initseq, its second word, and gives the same numbers as with \
                 {same_as} there"
            ),
            Self::SeedSticks { generator, steps } => write!(
                f,
                "this seed is degenerate: {generator} sticks at one value after {}; try another",
                counted(*steps, "step")
            ),
            Self::SeedCycles { generator, period } => write!(
                f,
                "from this seed {generator} has a period of only {}; another seed may do better",
                grouped(*period)
            ),
            Self::SeedMissesPeriod { generator } => {
                write!(f, "this seed is degenerate: {generator} misses its longest period; try another")
            }
            Self::OldRules { fault } => write!(
                f,
                "these runs are from an earlier revision of a rule, in which {fault}; make them anew with --force"
            ),
            Self::NoSeed {} => write!(
                f,
                "the program is given no {{seed}}, so its runs are all alike or unrepeatable; pass it {{seed}}"
            ),
            Self::KeyNotPassed { key } => {
                write!(f, "{key} is swept, but the program never receives it; pass it {{{key}}}")
            }
            Self::StrayBraces { name, meant } => {
                write!(f, "{{{name}}} is no placeholder, and stays as it is; did you mean {{{meant}}}?")
            }
            Self::DidNotFit { runs } => write!(
                f,
                "metrics are empty in {}, whose vehicles did not fit on the road; use fewer or shorter ones",
                counted(*runs, "run")
            ),
            Self::Backlog { point, queued, arrived, at_entry, at_ramps, buffer_helps } => write!(
                f,
                "demand exceeds capacity{}: {} of {} arrivals never enter, so mean_wait grows with the run; \
                 use a longer headway{}{}",
                at_point(point),
                grouped(*queued),
                grouped(*arrived),
                match (at_entry, at_ramps) {
                    (false, _) => " on the ramps",
                    (true, false) => ", or blocked = \"drop\"",
                    (true, true) => " at the entry or on the ramps",
                },
                match buffer_helps {
                    true => ". A lane admits 0.5 a step, and more with arrivals.entry = \"buffer\"",
                    false => "",
                }
            ),
            Self::BlindHistogram { quantity, point, last_bin: None } => {
                write!(f, "the histogram `{quantity}` has counted nothing{}; use more steps", at_point(point))
            }
            Self::BlindHistogram { quantity, point, last_bin: Some(last) } => write!(
                f,
                "most of the histogram `{quantity}` is in its last bin{}, so differences above {} go unseen",
                at_point(point),
                grouped(*last)
            ),
            Self::Drift { metric, point, share, warmup, has_verdicts } => write!(
                f,
                "the {metric} still {} by {}% after the warm-up{}{}; try --set run.warmup={warmup}",
                if *share < 0.0 { "rises" } else { "falls" },
                rounded(100.0 * share.abs(), 2),
                at_point(point),
                if *has_verdicts { " (the verdicts hold)" } else { "" }
            ),
            Self::Overlap { generators, percent } => write!(
                f,
                "replications of {} probably overlap, as they draw up to {}% of the period; use fewer or shorter runs",
                generators.join(", "),
                rounded(*percent, 2)
            ),
            Self::IdlePurposes {} => write!(
                f,
                "the generators were not tried, since nothing is drawn for run.applies_to; list other purposes"
            ),
            Self::Exhausted { generator, draws, tail, period } => write!(
                f,
                "{generator} is exhausted: {}; use a generator with a longer period",
                exhaustion(*draws, *tail, *period)
            ),
        }
    }
}

/// How a stream was used up, for a warning or a verdict. A `period` of 0 is unknown.
pub(crate) fn exhaustion(draws: u64, tail: u64, period: u64) -> String {
    let drawn = counted(draws, "number");
    match period {
        0 => format!("it got stuck in a redraw, with its period unknown, in a run that drew {drawn}"),
        1 => format!(
            "a run drew {drawn} from one stream, but it got stuck at one value (period 1) after {}",
            grouped(tail)
        ),
        _ => format!(
            "a run drew {drawn} from one stream, {} its period is {}",
            if draws > period.saturating_add(tail) { "but" } else { "and got stuck;" },
            grouped(period)
        ),
    }
}
