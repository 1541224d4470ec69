//! The traffic that a hunt is about.

use crate::{
    error::{Problem, Result},
    scenario::Scenario,
    traffic::{DrawStyle, Model, UseOfP, Usual},
};
use std::sync::Arc;

pub(super) struct Subject {
    /// A ring that has the rule and the update. Nothing else of it counts.
    pub(super) model: Arc<Model>,
    pub(super) styles: Vec<DrawStyle>,
}

impl Subject {
    /// # Errors
    /// If no draw can change what the rule does.
    pub fn of(scenario: &Scenario) -> Result<Self> {
        let model = scenario.point(0).model;
        let facts = &model.rule.facts;
        if facts.use_of_p == UseOfP::Never && facts.chances.iter().all(|chance| [0.0, 1.0].contains(chance)) {
            return Err(Problem::HuntWithoutChance { rule: facts.name.clone() }.into());
        }
        Ok(Self { model, styles: scenario.styles.clone() })
    }

    /// The basic rules in the default style.
    pub fn textbook() -> Result<Self> {
        Self::of(&"road.cells = 2\ntraffic.vehicles = 1".parse()?)
    }

    pub(super) fn draws_a_vehicle(&self) -> u64 {
        self.model.update.most_draws(&self.model.rule).into()
    }

    pub(super) fn has_p(&self) -> bool {
        self.model.rule.facts.use_of_p != UseOfP::Never
    }

    /// The values of a rule whose arguments suit only vehicles like its own.
    pub(super) fn own_vehicles(&self) -> Option<Usual> {
        self.model.rule.facts.usual.filter(|usual| *usual != Usual::BASIC)
    }
}
