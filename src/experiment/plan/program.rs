//! A plan whose first generator is somebody's program, and so has runs that come from outside.

use super::{Plan, indexing::RunId};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

/// What a plan and its store know of a program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Program {
    /// A hash of all that is known to decide its flows, beside the scenario.
    pub fingerprint: String,
    /// What follows the scenario in a `nasch audit` that repeats this one; empty for a function.
    pub arguments: Vec<String>,
    pub runs: Runs,
    pub is_repeatable: bool,
}

/// How many runs a program has. The reference has at least as many.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Runs {
    AtEachPoint(usize),
    ByPoint(Vec<usize>),
}

impl Runs {
    pub fn at(&self, point: usize) -> usize {
        match self {
            Self::AtEachPoint(runs) => *runs,
            Self::ByPoint(runs) => runs.get(point).copied().unwrap_or(0),
        }
    }

    pub fn most(&self) -> usize {
        match self {
            Self::AtEachPoint(runs) => *runs,
            Self::ByPoint(runs) => runs.iter().copied().max().unwrap_or(0),
        }
    }

    pub fn total(&self, points: usize) -> usize {
        (0..points).map(|point| self.at(point)).sum()
    }
}

impl Plan {
    /// The plan with a program in the place of its one generator.
    pub(in crate::experiment) fn with_program(mut self, program: Program) -> Self {
        self.generators[0] = self.generators[0].relabelled("program");
        self.contents[0].clone_from(&program.fingerprint);
        // The program may be nasch itself, or its table the reference's rows of a comparison.
        let index = self.reference();
        let reference = &self.generators[index];
        self.generators[index] = reference.relabelled(&format!("{reference} of an audit"));
        Self { program: Some(program), ..self }
    }

    pub fn is_program(&self, generator: usize) -> bool {
        generator == 0 && self.program.is_some()
    }

    /// Whether both have the same program, or neither has one.
    pub(in crate::experiment) fn has_program_of(&self, other: &Self) -> bool {
        let [own, other] =
            [self, other].map(|plan| plan.program.as_ref().map(|program| &program.fingerprint));
        own == other
    }

    /// Whether a generator's runs give this column. Those of a program give only the flow.
    pub fn measures(&self, generator: usize, column: usize) -> bool {
        column == Scenario::FLOW || !self.is_program(generator)
    }

    pub fn has_run(&self, id: RunId) -> bool {
        let program = self.program.as_ref().filter(|_| self.is_program(id.generator));
        program.is_none_or(|program| id.replication < program.runs.at(id.point))
    }

    /// The most runs that the first generator has at a point.
    pub(in crate::experiment) fn tested_replications(&self) -> usize {
        self.program.as_ref().map_or(self.scenario.replications, |program| program.runs.most())
    }

    pub fn run_count(&self) -> usize {
        let points = self.scenario.points();
        self.program.as_ref().map_or(self.len(), |program| {
            self.len() - points * self.scenario.replications + program.runs.total(points)
        })
    }
}
