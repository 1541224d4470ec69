//! The race between rings, and the confirmation of its winner.

use super::{
    candidate::{self, Candidate},
    explanation::{self, Coverage},
    find::Find,
    hunter::{CLEAR, Hunter},
    subject::Subject,
    trial::{Standings, Trial, ranked},
};
use crate::{
    error::{Problem, Result},
    progress::Progress,
    rng::Generator,
    scenario::Scenario,
    text::number::counted,
};
use std::time::Duration;

/// The first round's share of the budget for the rings that clues point to.
const CLUED_SHARE: f64 = 0.14;
/// And for the others.
const GENERAL_SHARE: f64 = 0.17;
const LATER_ROUNDS: [Round; 2] = [Round { going_on: 24, share: 0.15 }, Round { going_on: 5, share: 0.12 }];

/// For the rings that were too large for the first round, if nothing has been found.
const LEFT_OUT_SHARE: f64 = 0.2;
/// What is repeated for as long as the budget lasts.
const FURTHER_ROUND: Round = Round { going_on: 8, share: 0.06 };
/// With less of the budget left, nothing more could be confirmed.
const LAST_SHARE: f64 = 0.02;

struct Round {
    /// How many rings take part.
    going_on: usize,
    /// Of the budget.
    share: f64,
}

/// What a [`hunt`] came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// The scenario that the generator gets wrong, if one was confirmed.
    pub find: Option<Find>,
    /// What was searched and found, for people. Its wording may change.
    pub explanation: String,
    pub(crate) rings_tried: usize,
    /// The bias, in per cent, that would have stood out on a typical ring.
    pub(crate) sensitivity_pct: Option<f64>,
    /// The period, if it was too short for some of the rings.
    pub(crate) limiting_period: Option<u64>,
}

/// Searches for a ring road on which a generator gives another flow than the reference does.
///
/// The generator is known only by its outputs and its period. The search fits its effort to the
/// budget, so the same seed may lead to another find on another machine.
///
/// # Errors
/// If the generator reads a file, since a hunt takes billions of numbers, or a pipe that ends.
pub fn hunt(generator: &Generator, budget: Duration, seed: u64) -> Result<Hunt> {
    hunt_with(generator, None, budget, seed, &())
}

/// As [`hunt`], telling `progress` each stage. The rings take their rule, update and styles of drawing
/// from the scenario `like`, if there is one.
///
/// # Errors
/// As [`hunt`], and if it is stopped.
pub fn hunt_with(
    generator: &Generator,
    like: Option<&Scenario>,
    budget: Duration,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Hunt> {
    let subject = &like.map_or_else(Subject::textbook, Subject::of)?;
    let stage: &dyn Fn(&str) = &|what| progress.stage(what);
    if !crate::system::HAS_CLOCK {
        return Err(Problem::NoClock.into());
    }
    for source in generator.sources() {
        if !source.read_onwards()? {
            return Err(Problem::HuntInFile.into());
        }
    }
    let (mut hunter, clues) = Hunter::new(generator, subject, budget, seed, progress)?;
    let mut candidates = candidate::candidates(&clues, subject);
    // Where every p is rounded, that is the flaw to show.
    if !candidates.general.iter().all(|ring| ring.is_rounded_by(generator)) {
        candidates.retain(|ring| !ring.is_rounded_by(generator));
    }
    let wanted = candidates.len();
    candidates.retain(|ring| hunter.most_steps(*ring) >= 16);
    let possible = candidates.len();
    let limiting_period = hunter.period.filter(|_| possible < wanted);
    stage(&format!("screening {}", counted(possible as u64, "ring")));
    let mut first_round = hunter.screen(&candidates.clued, CLUED_SHARE)?;
    first_round.extend(hunter.screen(
        &candidates.general,
        GENERAL_SHARE + if candidates.clued.is_empty() { CLUED_SHARE } else { 0.0 },
    )?);
    let mut standings = Standings::default();
    standings.add(&first_round);
    let mut leaders = ranked(first_round.clone());
    for Round { going_on, share } in LATER_ROUNDS {
        if leaders.first().is_none_or(|best| best.z() > CLEAR && best.difference.abs() > 2.0) {
            break;
        }
        // With a small bias the first ranking is mostly noise, and a clue counts for more.
        let (clued, others): (Vec<&Trial>, Vec<&Trial>) =
            leaders.iter().partition(|trial| candidates.clued.contains(&trial.ring) || trial.z() > 4.0);
        let few = if clued.is_empty() { going_on } else { going_on / 5 };
        let rings: Vec<Candidate> = clued
            .iter()
            .take(going_on * 2 / 3)
            .chain(others.iter().take(few))
            .map(|trial| trial.ring)
            .collect();
        stage(&format!("looking closer at {}", counted(rings.len() as u64, "ring")));
        let trials = hunter.screen(&rings, share)?;
        standings.add(&trials);
        if !trials.is_empty() {
            leaders = ranked(trials);
        }
    }
    let mut find = confirm_first(
        &mut hunter,
        leaders.iter().filter(|trial| trial.z() > 3.0).take(4),
        &mut standings,
        stage,
    )?;
    let mut tried = first_round;
    if find.is_none() {
        let is_untried = |ring: &Candidate| tried.iter().all(|trial| trial.ring != *ring);
        let untried: Vec<Candidate> =
            candidates.clued.into_iter().chain(candidates.general).filter(is_untried).collect();
        stage("screening the rings that were left out");
        let late = ranked(hunter.screen(&untried, LEFT_OUT_SHARE)?);
        standings.add(&late);
        find = confirm_first(
            &mut hunter,
            late.iter().filter(|trial| trial.z() > 4.5).take(2),
            &mut standings,
            stage,
        )?;
        tried.extend(late);
    }
    if find.is_none() {
        find = use_up_budget(&mut hunter, &mut standings, stage)?;
    }
    let mut errors: Vec<f64> = tried.iter().map(|trial| trial.error).collect();
    errors.sort_by(f64::total_cmp);
    let sensitivity_pct = errors.get(errors.len() / 2).map(|error| 4.0 * error);
    let coverage = Coverage { subject, tried: &tried, sensitivity_pct, limiting_period };
    let explanation = match &find {
        Some(find) => explanation::of_find(find, generator),
        None => explanation::of_nothing(&coverage, generator),
    };
    let explanation = generator.account().map(|account| account.around(&explanation)).unwrap_or(explanation);
    Ok(Hunt { find, explanation, rings_tried: tried.len(), sensitivity_pct, limiting_period })
}

/// A ring that fails leaves the race, so that none gets a second chance of a false alarm.
fn confirm_first<'a>(
    hunter: &mut Hunter,
    trials: impl Iterator<Item = &'a Trial>,
    standings: &mut Standings,
    stage: &dyn Fn(&str),
) -> Result<Option<Find>> {
    for trial in trials {
        stage("confirming on fresh seeds");
        if let Some(find) = hunter.confirm(trial, stage)? {
            return Ok(Some(find));
        }
        standings.remove(trial.ring);
    }
    Ok(None)
}

/// Goes back to the rings that stand out most over all their trials. One that led by chance sinks,
/// and makes room for one that was dropped too early.
fn use_up_budget(
    hunter: &mut Hunter,
    standings: &mut Standings,
    stage: &dyn Fn(&str),
) -> Result<Option<Find>> {
    let Round { going_on, share } = FURTHER_ROUND;
    while hunter.share_left() > LAST_SHARE {
        let leaders = standings.leaders().into_iter().map(|trial| trial.ring);
        let rings: Vec<Candidate> =
            leaders.filter(|&ring| hunter.affords(ring, share)).take(going_on).collect();
        if rings.is_empty() {
            break;
        }
        stage(&format!("looking again at {}", counted(rings.len() as u64, "ring")));
        let trials = ranked(hunter.screen(&rings, share)?);
        standings.add(&trials);
        let leaders = standings.leaders();
        let holds_up = |trial: &&Trial| {
            trial.z() > 3.0 && leaders.iter().any(|pooled| pooled.ring == trial.ring && pooled.z() > 4.5)
        };
        if let Some(find) = confirm_first(hunter, trials.iter().filter(holds_up).take(1), standings, stage)? {
            return Ok(Some(find));
        }
    }
    Ok(None)
}
