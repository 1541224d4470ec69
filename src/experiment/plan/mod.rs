//! Every (generator, point, replication) of a study.

mod files;
mod indexing;
mod memory;
mod program;
mod seeding;

use super::allotment::Allotments;
use crate::{
    error::{Problem, Result},
    rng::Generator,
    scenario::{MOST_RUNS, Scenario},
    simd::InstructionSet,
    traffic::{Correction, Machine, Revisions},
};
pub(crate) use indexing::RunId;
pub(crate) use program::{Program, Runs};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub scenario: Scenario,
    pub compares: bool,
    pub instructions: InstructionSet,
    /// The scenario's, then the reference, which has runs only if the plan compares.
    generators: Vec<Generator>,
    /// For each of those, a hash of the files that it reads, or nothing.
    pub(super) contents: Vec<String>,
    /// Whether those hashes were made from the files at hand, and not taken from a store.
    has_opened_files: bool,
    allotments: Arc<Allotments>,
    /// Today's, unless the plan was read from a store.
    pub(super) revisions: Revisions,
    /// Which look at the data this is, from 1, if replications are added until the verdicts settle.
    pub look: Option<u32>,
    /// What makes the runs of the first generator, if they come from outside.
    pub program: Option<Program>,
    /// How many runs fit in memory at once.
    pub(super) most_at_once: usize,
}

impl Plan {
    /// # Errors
    /// If the plan is over a limit, or a file is known to be too short for it.
    pub fn new(scenario: &Scenario, compares: bool) -> Result<Self> {
        let mut plan = Self::counted(scenario, compares)?;
        plan.most_at_once = Self::runs_at_once(scenario, plan.result_bytes(compares))?;
        plan.open_files()?;
        Ok(plan)
    }

    /// As [`Self::new`], for runs on other machines, which need not fit in this one's memory.
    pub fn for_cluster(scenario: &Scenario, compares: bool) -> Result<Self> {
        let mut plan = Self::counted(scenario, compares)?;
        plan.open_files()?;
        Ok(plan)
    }

    fn counted(scenario: &Scenario, compares: bool) -> Result<Self> {
        let plan = Self::unchecked(scenario, compares)?;
        if plan.len() as u64 > MOST_RUNS {
            return Err(Problem::TooManyRuns { runs: plan.len() as u64, most: MOST_RUNS }.into());
        }
        Ok(plan)
    }

    /// # Errors
    /// If the scenario has no such run.
    pub fn check_run(scenario: &Scenario, id: RunId) -> Result<()> {
        let counts = [
            ("generator", id.generator, scenario.generators.len()),
            ("sweep point", id.point, scenario.points()),
            ("replication", id.replication, scenario.replications),
        ];
        if let Some((what, index, count)) = counts.into_iter().find(|(_, index, count)| index >= count) {
            return Err(Problem::NoSuchRun { what, index, count }.into());
        }
        Ok(())
    }

    /// A plan of which only one run will be made.
    pub(in crate::experiment) fn for_run(scenario: &Scenario, id: RunId) -> Result<Self> {
        Self::check_run(scenario, id)?;
        Self::runs_at_once(scenario, 0)?;
        let plan = Self::unchecked(scenario, false)?;
        for generator in plan.generators_of(&scenario.point(id.point), id) {
            let end = plan.allotment(generator, id).map_or(0, |(first, length)| first.saturating_add(length));
            plan.generators[generator].sources().iter().try_for_each(|source| source.spool(end))?;
        }
        Ok(plan)
    }

    /// A plan that has looked at no file and no limit.
    pub(in crate::experiment) fn unchecked(scenario: &Scenario, compares: bool) -> Result<Self> {
        seeding::check_state_words(scenario)?;
        let generators: Vec<Generator> =
            scenario.generators.iter().chain([&scenario.reference]).cloned().collect();
        Ok(Self {
            scenario: scenario.clone(),
            compares,
            instructions: InstructionSet::chosen()?,
            contents: vec![String::new(); generators.len()],
            has_opened_files: false,
            allotments: Arc::new(Allotments::new(scenario, &generators)),
            generators,
            revisions: Revisions::current(),
            look: None,
            program: None,
            most_at_once: usize::MAX,
        })
    }

    pub fn with_replications(&self, replications: usize) -> Self {
        let mut plan = self.clone();
        plan.scenario.replications = replications;
        plan
    }

    /// The plan with twice the replications.
    pub(in crate::experiment) fn next_look(&self) -> Self {
        Self {
            look: Some(self.look.unwrap_or(1) + 1),
            ..self.with_replications(2 * self.scenario.replications)
        }
    }

    /// The part of `alpha`, and of the intervals' 5%, that this plan may spend. Each look at the data
    /// is another chance to be wrong, so look k gets 1/(k(k + 1)). These shares sum to 1.
    pub(in crate::experiment) fn share_of_errors(&self) -> f64 {
        self.look.map_or(1.0, |look| 1.0 / (f64::from(look) * f64::from(look + 1)))
    }

    /// Whether both would give the same runs the same verdicts.
    pub fn judges_as(&self, other: &Self) -> bool {
        let criteria = |plan: &Self| [plan.scenario.alpha, plan.scenario.tolerance];
        !(self.compares && other.compares) || criteria(self) == criteria(other)
    }

    /// The plan with the generators, sweep values and replications of both, and the rest of `self`.
    pub(in crate::experiment) fn union(&self, other: &Self) -> Result<Self> {
        let mut union =
            Self::unchecked(&self.scenario.union(&other.scenario)?, self.compares || other.compares)?;
        if let Some(program) = &self.program {
            let twin = other.program.as_ref().filter(|other| other.runs.most() > program.runs.most());
            union = union.with_program(twin.unwrap_or(program).clone());
        }
        let known = || [self, other].into_iter().flat_map(|plan| plan.generators.iter().zip(&plan.contents));
        for (generator, contents) in union.generators.iter().zip(&mut union.contents) {
            contents.clear();
            contents.extend(
                known().find(|(old, _)| old.label() == generator.label()).map(|(_, old)| old.as_str()),
            );
        }
        union.revisions = [self, other]
            .into_iter()
            .find(|plan| plan.missing_correction().is_some())
            .map_or_else(Revisions::current, |plan| plan.revisions.clone());
        Ok(union)
    }

    /// A correction that came after the plan's runs were made, and would change some of them.
    pub fn missing_correction(&self) -> Option<&'static Correction> {
        let current = Revisions::current();
        let mut points = (0..self.scenario.points()).take_while(|_| self.revisions != current);
        points.find_map(|point| self.revisions.difference(&current, &self.scenario.point(point).model))
    }

    /// About how many nanoseconds one run of each point takes. The same on every machine.
    pub fn costs(&self) -> Vec<f64> {
        (0..self.scenario.points()).map(|point| self.scenario.point(point).cost()).collect()
    }

    pub fn machine(&self, threads: usize) -> Machine {
        Machine { level: self.instructions.level, threads, plain_only: false }
    }
}
