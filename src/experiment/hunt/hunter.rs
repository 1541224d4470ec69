//! Tries rings within a budget of time: cheaply to screen them, and in full to confirm one.

use super::{
    candidate::{self, Candidate},
    clues::{Clues, Due},
    find::{Bias, Find},
    pace::{Pace, Timing},
    subject::Subject,
    trial::Trial,
};
use crate::{
    cold_sort::ColdSort,
    error::{Problem, Result},
    experiment::{Batch, Evidence, Plan, Results, RunId, Verdict, outcome::Outcome, store::Ledger},
    parallel,
    progress::{self, OnlyStops, Progress},
    rng::{Cycle, Generator, Period, StreamOptions, split_mix},
    scenario::Scenario,
    simd::InstructionSet,
    stats::Moments,
};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

const SCREEN_REPLICATIONS: usize = 6;
/// Runs are this long at least, where the period allows it.
const LEAST_STEPS: u64 = 100;
/// A find must reach this twice on fresh seeds. It then shows under any seed.
const CONFIRMED_BELOW: f64 = 1e-7;
/// Standard errors that a confirmation is sized for.
pub(super) const CLEAR: f64 = 12.0;
/// The share of the budget that is planned for. The rest absorbs wrong estimates.
const PLANNED: f64 = 0.98;

pub(super) struct Hunter<'a> {
    generator: &'a Generator,
    subject: &'a Subject,
    progress: &'a dyn Progress,
    budget: f64,
    deadline: Instant,
    /// No run starts after this, even if its ring then stays unfinished.
    last_start: Instant,
    seeds: Box<dyn FnMut() -> u64 + Sync>,
    pub period: Option<u64>,
    pace: Pace,
}

impl<'a> Hunter<'a> {
    pub fn new(
        generator: &'a Generator,
        subject: &'a Subject,
        budget: Duration,
        seed: u64,
        progress: &'a dyn Progress,
    ) -> Result<(Self, Clues)> {
        progress.stage("studying its outputs");
        let start = Instant::now();
        let level = InstructionSet::chosen()?.level;
        let mut stream =
            generator.independent(&format!("{seed}:hunt"), StreamOptions { level, file_offset: 0 });
        // A program behind a pipe may take a while to start, which says nothing of its pace.
        stream.next_native();
        let first_output = Instant::now();
        stream.fill_native(&mut [0; 4096]);
        let seconds = budget.as_secs_f64().clamp(1e-3, 1e7);
        let after = |share: f64| start + Duration::from_secs_f64(share * seconds);
        // A twentieth of the budget, at the generator's own pace and 60 ns a number for the analysis.
        let affordable = (seconds / 20.0 / (first_output.elapsed().as_secs_f64() / 4096.0 + 6e-8)) as u128;
        let period = match stream.search_cycle(affordable.min(1 << 24)) {
            Some(Cycle { tail, period: Period::Exactly(period) }) => {
                u64::try_from(period + u128::from(tail)).ok()
            }
            _ => None,
        };
        let count = affordable
            .min(period.map_or(u128::MAX, |period| (period / 2).into()))
            .clamp(64, 2 * u128::from(candidate::LONGEST_STRIDE));
        let reach = (1800.0 * seconds.sqrt()).min(10_000.0) as usize;
        let due = Due { at: after(0.2), progress };
        let clues = Clues::find(&mut stream, 1 << count.ilog2(), due, reach, level);
        let runs_at_once = if generator.reads_files() { 1 } else { parallel::threads() };
        let mut hunter = Self {
            generator,
            subject,
            progress,
            budget: seconds,
            deadline: after(PLANNED),
            last_start: after(1.03),
            seeds: Box::new(split_mix(seed)),
            period,
            pace: Pace::new(runs_at_once.min(2 * SCREEN_REPLICATIONS), seconds / 1000.0),
        };
        hunter.check_supply()?;
        for &style in &subject.styles {
            let tiny = hunter.time(Candidate::probe(4, style, subject))?;
            let large = hunter.time(Candidate::probe(4096, style, subject))?;
            hunter.pace.learn(tiny, large);
        }
        Ok((hunter, clues))
    }

    /// Doubles a run until it is long enough to time. On a busy machine any one run may be held up,
    /// so two must be that long, and the fastest counts.
    fn time(&self, ring: Candidate) -> Result<Timing> {
        let mut timing = Timing { ring, seconds_a_step: f64::INFINITY };
        let mut steps = 1;
        let mut long_runs = 0;
        while long_runs < 2 {
            let plan = self.plan(ring, steps, 1, 0)?;
            let start = Instant::now();
            let is_late = self.outcomes(plan)?.is_none();
            let seconds = start.elapsed().as_secs_f64();
            timing.seconds_a_step = timing.seconds_a_step.min(seconds / steps as f64);
            long_runs += u32::from(is_late || seconds > (self.budget / 2000.0).min(0.005));
            steps *= 2;
        }
        Ok(timing)
    }

    /// # Errors
    /// If a pipe has ended or failed. That is the cause of whatever else went wrong in the runs.
    fn check_supply(&self) -> Result<()> {
        self.generator.check_files()?;
        match self.generator.sources().iter().find_map(|source| source.ended_after()) {
            Some(count) => Err(Problem::PipeEnded { generator: self.generator.to_string(), count }.into()),
            None => Ok(()),
        }
    }

    /// A seed that a scenario file can hold as a plain integer.
    fn fresh_seed(&mut self) -> u64 {
        (self.seeds)() >> 33
    }

    /// A run takes at most an eighth of the period, so that a bias is not just the cycle repeating.
    pub fn most_steps(&self, ring: Candidate) -> u64 {
        self.period.map_or(u64::MAX, |period| period / 8 / self.draws_a_step(ring))
    }

    fn draws_a_step(&self, ring: Candidate) -> u64 {
        ring.stride() * self.subject.draws_a_vehicle()
    }

    fn seconds_left(&self) -> f64 {
        self.deadline.saturating_duration_since(Instant::now()).as_secs_f64()
    }

    /// Of the budget.
    pub fn share_left(&self) -> f64 {
        self.seconds_left() / self.budget
    }

    fn least_steps(&self, ring: Candidate) -> u64 {
        LEAST_STEPS.min(self.most_steps(ring))
    }

    /// The seconds that screening takes of a share of the budget. As much again is left to confirm in.
    fn screening_time(&self, share: f64) -> f64 {
        (share * self.budget).min(self.seconds_left() / 2.0)
    }

    /// Whether a ring's shortest screening fits in half a share of the budget.
    pub fn affords(&self, ring: Candidate, share: f64) -> bool {
        self.pace.seconds(ring, self.least_steps(ring)) * SCREEN_REPLICATIONS as f64
            <= self.screening_time(share) / 2.0
    }

    /// Gives each ring an equal part of the time. Rings too large for that get what they need,
    /// cheapest first, out of some more.
    pub fn screen(&mut self, rings: &[Candidate], share: f64) -> Result<Vec<Trial>> {
        let time = self.screening_time(share);
        let each = time / SCREEN_REPLICATIONS as f64 / rings.len().max(1) as f64;
        let least_seconds = |ring: &Candidate| self.pace.seconds(*ring, self.least_steps(*ring));
        let mut rings = rings.to_vec();
        rings.cold_sort_by(|a, b| least_seconds(a).total_cmp(&least_seconds(b)));
        let mut spare = time / SCREEN_REPLICATIONS as f64 * 0.7;
        rings.retain(|ring| {
            spare -= (least_seconds(ring) - each).max(0.0);
            spare >= 0.0
        });
        let seed = self.fresh_seed();
        let stop = self.deadline.min(Instant::now() + Duration::from_secs_f64(2.0 * time));
        let mut trials = Vec::new();
        for (index, ring) in rings.into_iter().enumerate().take_while(|_| Instant::now() < stop) {
            let seconds_a_step = (self.pace.seconds(ring, 1001) - self.pace.seconds(ring, 1)) / 1000.0;
            let steps =
                ((0.8 * each / seconds_a_step) as u64).clamp(self.least_steps(ring), self.most_steps(ring));
            trials.extend(self.try_ring(
                ring,
                two_digits(steps),
                SCREEN_REPLICATIONS,
                seed + index as u64,
            )?);
        }
        Ok(trials)
    }

    fn plan(&self, ring: Candidate, steps: u64, replications: usize, seed: u64) -> Result<Plan> {
        let mut plan =
            Plan::unchecked(&ring.scenario(self.subject, self.generator, steps, replications, seed)?, true)?;
        // Runs that read a pipe side by side would each get a part of the other's numbers.
        if self.generator.reads_files() {
            plan.most_at_once = 1;
        }
        Ok(plan)
    }

    /// The generator's and the reference's by turns; `None` if the time ran out.
    fn outcomes(&self, plan: Plan) -> Result<Option<Vec<Outcome>>> {
        let plan = Arc::new(plan);
        let point = plan.scenario.point(0);
        let run = |index: usize| {
            let id = RunId { generator: index % 2, point: 0, replication: index / 2 };
            progress::go_on(self.progress)?;
            (Instant::now() < self.last_start)
                .then(|| Outcome::of(&plan, &point, id, 1, &mut { self.progress }))
                .transpose()
        };
        let outcomes = if plan.scenario.replications == 1 || plan.most_at_once == 1 {
            (0..plan.len()).map(run).collect()
        } else {
            parallel::map(plan.len(), run).into_iter().collect()
        };
        self.check_supply().and(outcomes)
    }

    /// `None` if the time ran out.
    fn compare(&self, plan: Plan) -> Result<Option<Results>> {
        let mut ledger = Ledger::in_memory(plan);
        let made =
            Batch { deadline: Some(self.last_start), progress: &OnlyStops(self.progress), ..Batch::WHOLE }
                .run(&mut ledger);
        self.check_supply().and(made)?;
        Ok(ledger.is_complete().then(|| Results::new(ledger)))
    }

    /// `None` if a run outlasted the period, nothing varied, or the time ran out.
    fn try_ring(
        &mut self,
        ring: Candidate,
        steps: u64,
        replications: usize,
        seed: u64,
    ) -> Result<Option<Trial>> {
        let plan = self.plan(ring, steps, replications, seed)?;
        let start = Instant::now();
        let Some(outcomes) = self.outcomes(plan)? else { return Ok(None) };
        self.pace.note(ring, steps, replications, start.elapsed().as_secs_f64());
        let side = |first: usize| {
            Moments::of(
                &outcomes
                    .iter()
                    .skip(first)
                    .step_by(2)
                    .filter_map(|outcome| outcome.value(Scenario::FLOW))
                    .collect::<Vec<f64>>(),
            )
        };
        let trial = side(0).zip(side(1)).and_then(|(own, reference)| {
            let difference =
                own.minus(reference).filter(|difference| difference.error > 0.0 && reference.mean > 0.0)?;
            Some(Trial {
                ring,
                steps,
                difference: 100.0 * difference.value / reference.mean,
                error: 100.0 * difference.error / reference.mean,
            })
        });
        Ok(trial.filter(|_| !outcomes.iter().any(|outcome| outcome.cycle_use.is_exhausted())))
    }

    /// Runs the very comparison that the user will run, twice, on seeds that played no part so far.
    pub fn confirm(&mut self, trial: &Trial, stage: &dyn Fn(&str)) -> Result<Option<Find>> {
        let Trial { ring, steps, .. } = *trial;
        // Replications that went round the cycle again and again would only repeat its chance ups and downs.
        let distinct = self
            .period
            .map_or(f64::MAX, |period| 2.0 * period as f64 / (steps * self.draws_a_step(ring)) as f64);
        let mut wanted = SCREEN_REPLICATIONS as f64 * num_traits::pow(CLEAR / trial.z(), 2);
        let mut passes = 0;
        let mut replications = 0;
        loop {
            if passes == 0 {
                let affordable = 0.45 * self.seconds_left() / self.pace.seconds(ring, steps);
                let next = wanted.min(distinct).clamp(16.0, 10_000.0).min(affordable) as usize;
                if next <= replications || affordable < 8.0 {
                    return Ok(None);
                }
                replications = next;
            }
            let seed = self.fresh_seed();
            let Some(results) = self.compare(self.plan(ring, steps, replications, seed)?)? else {
                return Ok(None);
            };
            let row = results.row(0, 0, Scenario::FLOW);
            let same_way = |percent: &f64| percent * trial.difference > 0.0 && row.verdict == Verdict::Biased;
            let (Some(difference_pct), Some((p_value, Evidence::Mean)), Some(interval)) = (
                row.test.difference_pct().filter(same_way),
                row.p_value().zip(row.evidence()),
                row.interval(),
            ) else {
                return Ok(None);
            };
            if p_value < CONFIRMED_BELOW {
                passes += 1;
            } else {
                passes = 0;
                wanted = 4.0 * replications as f64;
            }
            if passes == 2 {
                stage("trying the counts round the find");
                let mut scan = self.scan(ring, steps)?;
                scan.push(Bias { stride: ring.stride(), difference_pct, interval });
                scan.cold_sort_by_key(|bias| bias.stride);
                return Ok(Some(Find {
                    scenario: results.plan().scenario.clone(),
                    difference_pct,
                    p_value,
                    vehicles: ring.vehicles,
                    stride: ring.stride(),
                    draws_a_step: self.draws_a_step(ring),
                    unit: ring.unit(),
                    scan,
                }));
            }
        }
    }

    fn scan(&mut self, found: Candidate, steps: u64) -> Result<Vec<Bias>> {
        let seed = self.fresh_seed();
        let mut scan = Vec::new();
        let mut time = (0.1 * self.budget).min(0.8 * self.seconds_left());
        let replications = ((time / 12.0 / self.pace.seconds(found, steps)) as usize).clamp(3, 16);
        for ring in found.neighbours() {
            if steps > self.most_steps(ring).saturating_mul(4) {
                continue;
            }
            time -= self.pace.seconds(ring, steps) * replications as f64;
            if time < 0.0 {
                break;
            }
            if let Some(Trial { difference, error, .. }) = self.try_ring(ring, steps, replications, seed)? {
                let margin = error * crate::stats::tail::student_quantile(0.05, replications as f64 - 1.0);
                scan.push(Bias {
                    stride: ring.stride(),
                    difference_pct: difference,
                    interval: (difference - margin, difference + margin),
                });
            }
        }
        Ok(scan)
    }
}

/// Rounded down to two significant digits, which reads better in a scenario file.
fn two_digits(steps: u64) -> u64 {
    steps - steps % 10_u64.pow(steps.max(10).ilog10() - 1)
}
