//! The keys that say how the loop takes its braking draws.

use super::{
    draft::Draft,
    key::{Key, Kind, key, names},
    source::Location,
    view::View,
};
use crate::{
    text::fold,
    traffic::{Arrivals, ChosenRule, Comparison, DrawStyle, Order, Road, Update, Who},
};
use std::path::Path;

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("draws", Kind::Table, "", "How the loop takes its braking draws."),
    key("draws.who", Kind::Word(&names(&Who::NAMED)), "all", "Who draws: every vehicle, those with v > 0 after following, or every cell.")
        .called("choice of who draws"),
    key("draws.order", Kind::Word(&names(&Order::NAMED)), "", "The order of the draws. By default vehicle on a closed ring of one lane, and otherwise by position.")
        .called("order of draws"),
    key("draws.test", Kind::Word(&names(&Comparison::NAMED)), "u < p", "When a draw u slows a vehicle down.")
        .called("test of a draw"),
];

/// What `--all-styles` sweeps together.
const PAIR: [&str; 2] = ["draws.who", "draws.order"];

pub(super) fn meaning<T: Copy>(view: &View, path: &str, named: &[(&str, T)]) -> Option<T> {
    let word = view.text(path)?;
    named.iter().find(|(name, _)| *name == word).map(|(_, meaning)| *meaning)
}

pub(super) fn read_draws(
    view: &View,
    road: &Road,
    arrivals: Option<&Arrivals>,
    rule: &ChosenRule,
    update: Update,
) -> Option<DrawStyle> {
    let default = DrawStyle::default_on(road, arrivals);
    let who = meaning(view, "draws.who", &Who::NAMED)?;
    let order = meaning(view, "draws.order", &Order::NAMED).unwrap_or(default.order);
    let test = meaning(view, "draws.test", &Comparison::NAMED)?;
    if update == Update::RandomSequential {
        for (path, differs) in [("draws.who", who != default.who), ("draws.order", order != default.order)] {
            if differs {
                let cause = format!(
                    "`{path}` has no meaning for the random-sequential update, which draws for its picks"
                );
                view.refuse(path, cause, "remove it, or --all-styles, which sets it");
            }
        }
    } else if !rule.is_basic {
        let name = rule.name();
        let refuse = |path: &str, reason: &str, fix: &str| {
            view.refuse(path, format!("`{path}` has no meaning for the rule {name}, {reason}"), fix);
        };
        if who != default.who && rule.is_own {
            refuse("draws.who", "which takes its own draws", "remove it, and let the rule say who draws");
        } else if who != default.who && !rule.has_one_draw() {
            refuse(
                "draws.who",
                "which takes two draws for a vehicle",
                "remove it, or --all-styles, which sets it: every vehicle takes both",
            );
        }
        if test != default.test && rule.is_own {
            refuse("draws.test", "which takes its own draws", "remove it, and let the rule compare");
        }
        if order == Order::Vehicle && road.lanes > 1 {
            refuse(
                "draws.order",
                "which draws lane by lane, while \"vehicle\" is one order across all lanes",
                "use \"position\" or \"reverse-position\"",
            );
        }
    }
    Some(DrawStyle::new(who, order, test))
}

impl Draft {
    /// A closed ring of one lane, on which flags may set only the rule, the update and how the loop draws.
    pub fn of_draws_alone(assignments: &[String]) -> Self {
        let mut draft = Self::parse("ring", "road.cells = 1000\ntraffic.vehicles = 1".into(), Path::new(""));
        for assignment in assignments {
            let mut parts = assignment.split(['.', '=']).map(|part| fold(&part.replace(['"', '\''], "")));
            let [table, key] = [(); 2].map(|()| parts.next().unwrap_or_default());
            if table == "draws" || (table == "traffic" && ["rule", "update"].contains(&key.as_str())) {
                draft.set(assignment);
            } else {
                draft.mistakes.push(Location::whole("--set", assignment.clone(), true).mistake(
                    "a hunt chooses its own roads and runs, so it takes only the keys of [draws], the rule and the update",
                    "set draws.who, draws.order, draws.test, traffic.rule or traffic.update",
                ));
            }
        }
        draft
    }

    /// Sweeps every distinct pair of `who` and `order` in place of the file's, as `--all-styles` does.
    pub fn sweep_styles(&mut self) {
        let set = PAIR.iter().filter_map(|path| Some(&self.settings.get(*path)?.at));
        let swept = self.axes.iter().filter(|axis| axis.keys().any(|path| PAIR.contains(&path)));
        let flags: Vec<Location> =
            set.chain(swept.map(|axis| &axis.at)).filter(|at| at.source.is_flag).cloned().collect();
        self.mistakes.extend(flags.iter().map(|at| {
            at.mistake("--all-styles tries every `who` and `order`", "leave out one of the two flags")
        }));
        let pair = |style: DrawStyle| {
            let values = style.keys().filter(|(key, _)| *key != "test").map(|(_, value)| value);
            toml::Value::from(values.collect::<Vec<&str>>())
        };
        let pairs = toml::Value::from(DrawStyle::pairs().map(pair).collect::<Vec<toml::Value>>());
        self.set(&format!("sweep.{}={pairs}", PAIR.join(", ")));
    }
}
