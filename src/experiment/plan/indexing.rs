//! The order of a plan's generators and runs.

use super::Plan;
use crate::rng::Generator;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RunId {
    pub generator: usize,
    pub point: usize,
    pub replication: usize,
}

impl Plan {
    /// How many generators have runs.
    pub fn generator_count(&self) -> usize {
        self.scenario.generators.len() + usize::from(self.compares)
    }

    /// The reference's place among the generators.
    pub fn reference(&self) -> usize {
        self.scenario.generators.len()
    }

    /// The generator most likely to show how the traffic itself behaves.
    pub fn most_trusted(&self) -> usize {
        if self.compares { self.reference() } else { 0 }
    }

    pub fn generator(&self, index: usize) -> &Generator {
        &self.generators[index]
    }

    pub fn label(&self, generator: usize) -> &str {
        if generator == self.reference() { "reference" } else { self.generators[generator].label() }
    }

    /// A run, in words.
    pub fn describe(&self, RunId { generator, point, replication }: RunId) -> String {
        format!("replication {replication} of {}{}", self.label(generator), self.scenario.at(point))
    }

    /// The places for runs. A program may leave some empty.
    pub fn len(&self) -> usize {
        self.generator_count() * self.scenario.points() * self.scenario.replications
    }

    pub fn index(&self, id: RunId) -> usize {
        (id.generator * self.scenario.points() + id.point) * self.scenario.replications + id.replication
    }

    pub fn id(&self, index: usize) -> RunId {
        let series = index / self.scenario.replications;
        let points = self.scenario.points();
        RunId {
            generator: series / points,
            point: series % points,
            replication: index % self.scenario.replications,
        }
    }
}
