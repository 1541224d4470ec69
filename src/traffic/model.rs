//! A road and its traffic, as checked by the scenario reader.

use super::{
    observation::Observations,
    road::Road,
    rule::{ChosenRule, Usual},
    style::{DrawStyle, Order, Who},
    vehicle::Attributes,
};
use crate::{
    distribution::{self, Attribute},
    rng::Stream,
};

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub road: Road,
    pub fleet: Fleet,
    /// That of all the types together.
    pub rule: ChosenRule,
    pub update: Update,
    pub draws: DrawStyle,
    pub arrivals: Option<Arrivals>,
    pub detectors: Vec<Detector>,
    pub observations: Observations,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Detector {
    pub at: u32,
    pub interval: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Fleet {
    /// How many are on the road at the start.
    pub vehicles: usize,
    pub start: Start,
    /// A distribution also replaces the speeds of an explicit start.
    pub start_speed: Attribute,
    /// At least one. A fleet without named types has one without a name.
    pub types: Vec<VehicleType>,
    pub shares: Vec<f64>,
    pub lane_change: LaneChange,
    pub p_change: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Start {
    Random,
    Even,
    Jam,
    /// In order of position.
    Explicit(Vec<Spot>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub front: u32,
    pub lane: u8,
    pub speed: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct VehicleType {
    pub name: Option<String>,
    pub vmax: Attribute,
    pub length: Attribute,
    pub p: Attribute,
    pub p_start: Option<f64>,
    pub p_cruise: Option<f64>,
    pub rule: ChosenRule,
    /// The defaults that it had.
    pub usual: Usual,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Update {
    Parallel,
    RandomSequential,
}

impl Update {
    pub const NAMED: [(&str, Self); 2] =
        [("parallel", Self::Parallel), ("random-sequential", Self::RandomSequential)];

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, update)| *update == self).map_or("", |(name, _)| name)
    }

    /// What a vehicle takes in a step. Picks come to each once on average.
    pub fn most_draws(self, rule: &ChosenRule) -> u32 {
        if self == Self::RandomSequential { 2 } else { rule.most_draws() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LaneChange {
    Symmetric,
    KeepRight,
    None,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrivals {
    pub headway: Attribute,
    pub drops_blocked: bool,
    pub entry_speed: Option<u8>,
    /// Whether vehicles come at speed from before cell 0, and not onto that cell.
    pub has_buffer: bool,
    /// The cell of entry; 0 on an open road.
    pub at: u32,
    /// On a ring, the cells driven before leaving.
    pub trip: Option<Attribute>,
}

impl Arrivals {
    /// The speed at which a vehicle with this `vmax` enters.
    pub(super) fn speed_of(&self, vmax: u8) -> u8 {
        self.entry_speed.map_or(vmax, |speed| speed.min(vmax))
    }
}

impl Fleet {
    /// Draws the type, then `vmax`, `length` and `p`.
    pub(super) fn draw(&self, stream: &mut Stream) -> Attributes {
        let kind = distribution::pick(&self.shares, stream);
        let VehicleType { vmax, length, p, .. } = &self.types[kind];
        Attributes {
            kind: kind as u8,
            vmax: vmax.sample(stream) as u8,
            length: length.sample(stream) as u8,
            p: p.sample(stream),
        }
    }

    /// Whether a vehicle could have drawn these.
    pub(super) fn can_have(&self, Attributes { kind, vmax, length, p }: Attributes) -> bool {
        let allows = |attribute: &Attribute, value: f64| {
            attribute.as_constant().map_or(value <= attribute.bound(), |constant| value == constant)
        };
        let is_present = self.shares.get(usize::from(kind)).is_some_and(|&share| share > 0.0);
        is_present && vmax > 0 && length > 0 && {
            let kind = &self.types[usize::from(kind)];
            allows(&kind.vmax, vmax.into()) && allows(&kind.length, length.into()) && allows(&kind.p, p)
        }
    }

    /// No vehicle has a higher `vmax`.
    pub(super) fn fastest(&self) -> u8 {
        let most = |kind: &VehicleType| kind.vmax.as_constant().unwrap_or_else(|| kind.vmax.bound()) as u8;
        self.present().map(most).max().unwrap_or(1)
    }

    /// The types that can occur.
    pub fn present(&self) -> impl Iterator<Item = &VehicleType> {
        self.types.iter().zip(&self.shares).filter(|(_, share)| **share > 0.0).map(|(kind, _)| kind)
    }

    /// The value of an attribute, if every vehicle has the same.
    pub fn common(&self, attribute: impl Fn(&VehicleType) -> &Attribute) -> Option<f64> {
        self.shared(|kind| attribute(kind).as_constant()).flatten()
    }

    /// What every vehicle has, if all have the same.
    pub fn shared<'a, T: PartialEq>(&'a self, value: impl Fn(&'a VehicleType) -> T) -> Option<T> {
        let mut values = self.present().map(value);
        values.next().filter(|first| values.all(|value| value == *first))
    }

    /// The rule for a lane of these vehicles. `None` if a user's rule would have to share one.
    pub fn rule(&self) -> Option<ChosenRule> {
        let by_type = || self.types.iter().map(|kind| &kind.rule).collect::<Vec<&ChosenRule>>();
        self.shared(|kind| &kind.rule).cloned().or_else(|| ChosenRule::by_type(&by_type()))
    }

    /// The `p` of each type, unless some vehicles draw their own.
    pub(super) fn p_by_type(&self) -> Option<Vec<f64>> {
        let is_fixed = self.present().all(|kind| kind.p.as_constant().is_some());
        is_fixed.then(|| self.types.iter().map(|kind| kind.p.as_constant().unwrap_or(0.0)).collect())
    }

    /// Whether making a vehicle takes any draw.
    pub fn is_random(&self) -> bool {
        self.present().count() > 1
            || self.present().any(|kind| {
                [&kind.vmax, &kind.length, &kind.p].iter().any(|attribute| attribute.as_constant().is_none())
            })
    }

    /// Whether the vehicles at the start draw their speeds.
    pub fn draws_speeds(&self) -> bool {
        self.vehicles > 0 && self.start_speed.as_constant().is_none()
    }

    /// Every length that a vehicle can have, and perhaps some more, in ascending order.
    pub(super) fn lengths(&self) -> Vec<u8> {
        let range = |kind: &VehicleType| match kind.length.as_constant() {
            Some(length) => length as u8..=length as u8,
            None => 1..=kind.length.bound() as u8,
        };
        let ranges: Vec<_> = self.present().map(range).collect();
        (1..=u8::MAX).filter(|length| ranges.iter().any(|range| range.contains(length))).collect()
    }

    /// The highest `vmax` that is at all likely.
    pub fn top_speed(&self) -> u8 {
        self.present().map(|kind| kind.vmax.largest as u8).max().unwrap_or(1)
    }

    /// In cells. Rules with short cells have long vehicles.
    pub fn shortest_length(&self) -> u32 {
        self.present().map(|kind| kind.length.smallest as u32).min().unwrap_or(1).max(1)
    }

    pub fn has_named_types(&self) -> bool {
        self.types[0].name.is_some()
    }

    /// The mean of a figure over the types, by share.
    pub fn mean(&self, figure: impl Fn(&VehicleType) -> f64) -> f64 {
        self.types.iter().zip(&self.shares).map(|(kind, share)| share * figure(kind)).sum::<f64>()
            / self.shares.iter().sum::<f64>()
    }
}

impl Model {
    /// Whether vehicles come or go.
    pub fn has_turnover(&self) -> bool {
        self.arrivals.is_some() || !self.road.is_ring || self.road.has_ramps()
    }

    /// The headways of the road's own arrivals, and then of each on-ramp.
    pub fn headways(&self) -> impl Iterator<Item = &Attribute> {
        let own = self.arrivals.iter().map(|arrivals| &arrivals.headway);
        own.chain(self.road.on_ramps.iter().map(|ramp| &ramp.headway))
    }

    /// Whether anyone arrives, by whatever way.
    pub fn has_inflow(&self) -> bool {
        self.headways().next().is_some()
    }

    /// How many arrive in so many steps, on average.
    pub fn expected_arrivals(&self, steps: f64) -> f64 {
        self.headways().fold(0.0, |sum, headway| sum + steps / headway.mean)
    }

    /// About how many enter in a step, if the road has room.
    pub(super) fn entry_rate(&self) -> f64 {
        let own = self.arrivals.as_ref().map_or(0.0, |arrivals| {
            // Without a buffer, an entrant blocks its lane's entry for the next step.
            let steps_each = if arrivals.has_buffer { 1.0 } else { 2.0 };
            (1.0 / arrivals.headway.mean).min(self.road.lanes as f64 / steps_each)
        });
        self.road.on_ramps.iter().fold(own, |sum, ramp| sum + (1.0 / ramp.headway.mean).min(1.0))
    }

    /// Whether more arrive than the cell of entry admits, on a road that could have a buffer and might carry more.
    pub fn is_limited_by_entry(&self, arrivals: &Arrivals) -> bool {
        let could_have_buffer = !self.road.is_ring && self.update == Update::Parallel && !arrivals.has_buffer;
        let is_faster_than_long = self.fleet.mean(|kind| kind.vmax.mean - kind.length.mean) > 0.0;
        could_have_buffer && is_faster_than_long && arrivals.headway.mean * (self.road.lanes as f64) < 2.0
    }

    /// About how many cells an entrant drives. On a ring with an on-ramp, it may never leave.
    pub(super) fn way(&self) -> f64 {
        if self.road.is_ring && !self.road.on_ramps.is_empty() {
            return f64::INFINITY;
        }
        let trip = self.arrivals.as_ref().and_then(|arrivals| arrivals.trip.as_ref());
        trip.map_or(f64::from(self.road.cells), |trip| trip.mean)
    }

    /// The style that the road would have if the scenario named none.
    pub fn default_draws(&self) -> DrawStyle {
        DrawStyle::default_on(&self.road, self.arrivals.as_ref())
    }

    /// Whether the vehicles' numbers run round the road in order, for good.
    pub(super) fn keeps_order(&self) -> bool {
        self.road.lanes == 1 && !self.has_turnover()
    }

    /// Whether the order of the draws takes a sort of the vehicles in every step.
    pub(super) fn sorts_by_number(&self) -> bool {
        self.draws.order == Order::Vehicle && !self.keeps_order()
    }

    /// The draws that go to the cells in a step; 0 where vehicles draw.
    pub fn cell_draws(&self) -> u64 {
        match self.draws.who {
            _ if self.picks_bonds() => 2 * (self.road.area() + self.road.lanes as u64),
            Who::Cells => self.road.area(),
            _ => 0,
        }
    }

    /// Whether the update picks among the bonds between cells, the entry and the exit included.
    pub fn picks_bonds(&self) -> bool {
        self.update == Update::RandomSequential && !self.road.is_ring
    }

    /// The chance that a pick of a lane's entry brings a vehicle. There is one a step on average.
    pub fn entry_chance(&self) -> f64 {
        let rate = self.arrivals.as_ref().and_then(|arrivals| arrivals.headway.distribution.poisson_rate());
        rate.unwrap_or(0.0) / self.road.lanes as f64
    }

    /// How its loop draws, in plain words.
    pub fn describe_loop(&self) -> String {
        match self.update {
            Update::RandomSequential => "a loop that takes two draws for each random pick".into(),
            Update::Parallel if self.rule.is_own => format!("the rule's own draws, {}", self.draws.order),
            Update::Parallel => self.draws.to_string(),
        }
    }

    /// Whether every pair of `draws.who` and `draws.order` has a meaning for it.
    pub fn takes_all_styles(&self) -> bool {
        self.update == Update::Parallel
            && (self.rule.is_basic || (self.rule.has_one_draw() && self.road.lanes == 1))
    }

    pub fn changes_lanes(&self) -> bool {
        self.road.lanes > 1 && self.fleet.lane_change != LaneChange::None && self.fleet.p_change > 0.0
    }

    /// The most vehicles that can be on the road within so many steps.
    pub fn most_vehicles(&self, steps: u64) -> u64 {
        let initial = self.fleet.vehicles as u64;
        if !self.has_inflow() {
            return initial;
        }
        let expected = self.expected_arrivals(steps as f64);
        let entering = (steps.saturating_mul((self.road.lanes + self.road.on_ramps.len()) as u64))
            .min((1.5 * expected + 6.0 * expected.sqrt() + 10.0) as u64);
        let shortest = self.fleet.present().map(|kind| kind.length.smallest as u64).min().unwrap_or(1);
        initial
            .saturating_add(entering)
            .min((self.road.area() / shortest + self.road.lanes as u64).max(initial))
    }

    /// About how many vehicles are on the road, for estimates of time.
    pub fn typical_vehicles(&self, steps: u64) -> f64 {
        let stay = self.way() / self.fleet.mean(|kind| kind.vmax.mean - kind.p.mean).max(0.1);
        let passing = stay.min(steps as f64 / 2.0) * self.entry_rate();
        (self.fleet.vehicles as f64 + passing).min(self.road.area() as f64)
    }
}
