//! What is known of a scenario key. Each table declares its keys beside the code that reads them.

use crate::distribution::Domain;

#[derive(Clone, Copy)]
pub(super) struct Key {
    /// Without indices: `road.zones.from`.
    pub path: &'static str,
    pub kind: Kind,
    /// As `--set` would take it; empty if there is none.
    pub default: &'static str,
    pub meaning: &'static str,
    /// Whether it may differ between the points of one study.
    pub can_be_swept: bool,
    pub idle: Idle,
    /// What reports call it; empty where its name will do.
    pub noun: &'static str,
    /// Empty if it has none.
    pub unit: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Table,
    /// An array of at most so many tables.
    Tables(usize),
    Text,
    Count(u64, u64),
    Counts(u64, u64),
    Real(f64, f64),
    Word(&'static [&'static str]),
    Words(&'static [&'static str]),
    /// A number or a distribution.
    Attribute(Domain),
    Seed,
    Rule,
    Generator,
    Generators,
    /// Of a distribution or a rule.
    Argument,
}

/// What to say of a key that is given, but is read at no sweep point.
#[derive(Clone, Copy)]
pub(super) enum Idle {
    Refuse {
        cause: &'static str,
        fix: &'static str,
    },
    /// For a key that a flag may well have idled. The words follow "has no effect".
    Warn(&'static str),
}

pub(super) const CELL: Kind = Kind::Count(0, u32::MAX as u64);
pub(super) const MOST_STEPS: u64 = 1_000_000_000_000_000;
pub(super) const PROBABILITY: Kind = Kind::Real(0.0, 1.0);

/// Stands for any `KEY.ARGUMENT`, such as `traffic.rule.pt`.
pub(super) const ARGUMENT: Key = key("argument", Kind::Argument, "", "");

impl Kind {
    /// Whether a value may be a call whose arguments can be set on their own.
    pub fn has_arguments(self) -> bool {
        matches!(self, Self::Attribute(_) | Self::Rule)
    }
}

pub(super) const fn names<T, const N: usize>(named: &[(&'static str, T); N]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = named[index].0;
        index += 1;
    }
    names
}

pub(super) const fn key(path: &'static str, kind: Kind, default: &'static str, meaning: &'static str) -> Key {
    let can_be_swept = !matches!(kind, Kind::Table | Kind::Tables(_) | Kind::Text | Kind::Generators);
    Key { path, kind, default, meaning, can_be_swept, idle: Idle::Warn(""), noun: "", unit: "" }
}

impl Key {
    pub const fn never_swept(self) -> Self {
        Self { can_be_swept: false, ..self }
    }

    pub const fn if_idle(self, idle: Idle) -> Self {
        Self { idle, ..self }
    }

    pub const fn called(self, noun: &'static str) -> Self {
        Self { noun, ..self }
    }

    pub const fn counted_in(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub fn table(&self) -> &'static str {
        self.path.rsplit_once('.').map_or("", |(table, _)| table)
    }

    pub fn name(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or(self.path)
    }
}
