//! The vehicles on a road, in the compact form that every kernel starts from.

use super::{
    drivers::{Driver, Drivers},
    model::Model,
    vehicle::{Attributes, Member, Vehicle},
};
use serde::{Deserialize, Serialize};

/// A value for each vehicle, stored once while all have the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Each<T> {
    Same(T),
    Own(Vec<T>),
}

impl<T: Copy + PartialEq> Each<T> {
    pub fn get(&self, vehicle: usize) -> T {
        match self {
            Self::Same(value) => *value,
            Self::Own(values) => values[vehicle],
        }
    }

    fn covers(&self, count: usize) -> bool {
        !matches!(self, Self::Own(values) if values.len() != count)
    }

    /// The vehicles must come in order, from 0.
    pub fn set(&mut self, vehicle: usize, count: usize, value: T) {
        match self {
            Self::Same(same) if vehicle == 0 => *same = value,
            _ => self.put(vehicle, count, value),
        }
    }

    /// In any order, if it began with the value of one of the vehicles.
    fn put(&mut self, vehicle: usize, count: usize, value: T) {
        match self {
            Self::Same(same) if *same == value => {}
            Self::Same(same) => {
                *self = Self::Own(vec![*same; count]);
                self.put(vehicle, count, value);
            }
            Self::Own(values) => values[vehicle] = value,
        }
    }
}

/// Vehicles that were just placed come in the order of dealing, and all others in that of their
/// numbers. On a road of one lane, either goes once round a closed ring.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lineup {
    pub front: Vec<u32>,
    pub lane: Each<u8>,
    /// It is cut to the vehicle's `vmax` when it is read.
    pub speed: Each<u8>,
    pub kind: Each<u8>,
    pub vmax: Each<u8>,
    pub length: Each<u8>,
    /// Of vehicles that were just placed, only where they draw it. Otherwise their types have it.
    pub p: Each<f64>,
    pub state: Each<u32>,
    pub entered: Each<Option<u64>>,
    pub trip: Each<Option<u32>>,
    /// How many with lower numbers have left. `None` until the vehicles have been numbered.
    pub gone_before: Option<Each<u64>>,
}

impl Lineup {
    /// So many vehicles of which nothing is known yet.
    pub fn blank(count: usize) -> Self {
        Self {
            front: vec![0; count],
            lane: Each::Same(0),
            speed: Each::Same(0),
            kind: Each::Same(0),
            vmax: Each::Same(0),
            length: Each::Same(0),
            p: Each::Same(0.0),
            state: Each::Same(0),
            entered: Each::Same(None),
            trip: Each::Same(None),
            gone_before: None,
        }
    }

    /// Of the vehicles that `visit` shows, in any order. They are never all held whole, which would take
    /// many times the memory of their run.
    pub fn of(visit: impl Fn(&mut dyn FnMut(Vehicle))) -> Self {
        let mut count = 0;
        let mut end = 0;
        visit(&mut |vehicle| (count, end) = (count + 1, end.max(vehicle.number + 1)));
        // Unless some have left, a vehicle's number is its place.
        let mut numbers = Vec::new();
        if end != count as u64 {
            numbers.reserve_exact(count);
            visit(&mut |vehicle| numbers.push(vehicle.number));
            numbers.sort_unstable();
        }
        let mut lineup = Self::blank(count);
        let mut gone_before = Each::Same(0);
        let mut is_first = true;
        visit(&mut |vehicle| {
            let index = numbers.binary_search(&vehicle.number).unwrap_or(vehicle.number as usize);
            macro_rules! put {
                ($($each:expr => $value:expr),*) => {$(
                    if is_first { $each = Each::Same($value) } else { $each.put(index, count, $value) }
                )*};
            }
            lineup.front[index] = vehicle.position;
            put!(
                lineup.lane => vehicle.lane,
                lineup.speed => vehicle.speed,
                lineup.kind => vehicle.type_index,
                lineup.vmax => vehicle.vmax,
                lineup.length => vehicle.length,
                lineup.p => vehicle.p,
                lineup.state => vehicle.state,
                lineup.entered => vehicle.entered,
                lineup.trip => vehicle.trip,
                gone_before => vehicle.number - index as u64
            );
            is_first = false;
        });
        Self { gone_before: Some(gone_before), ..lineup }
    }

    pub fn len(&self) -> usize {
        self.front.len()
    }

    pub fn speed(&self, index: usize) -> u8 {
        self.speed.get(index).min(self.vmax.get(index))
    }

    fn attributes(&self, index: usize) -> Attributes {
        Attributes {
            kind: self.kind.get(index),
            vmax: self.vmax.get(index),
            length: self.length.get(index),
            p: self.p.get(index),
        }
    }

    pub fn member(&self, index: usize, driver: u32) -> Member {
        let standing = Member::new(self.attributes(index), driver);
        Member {
            front: self.front[index],
            speed: self.speed(index),
            state: self.state.get(index),
            ..standing
        }
    }

    /// `rank` is the vehicle's place [by position](Self::by_position), which numbers those just placed.
    pub fn driver(&self, index: usize, rank: usize) -> Driver {
        Driver {
            number: self.gone_before.as_ref().map_or(rank as u64, |gone| index as u64 + gone.get(index)),
            entered: self.entered.get(index),
            trip: self.trip.get(index),
        }
    }

    /// Adds the drivers of one lane that is in order of position, and gives each one's key less its index.
    pub fn add_drivers(&self, drivers: &mut Drivers) -> Each<u32> {
        let mut offsets = Each::Same(0);
        for index in 0..self.len() {
            offsets.set(index, self.len(), drivers.add(self.driver(index, index)).wrapping_sub(index as u32));
        }
        offsets
    }

    /// Whether every vehicle is whole, of a known type, on the road, and clear of the others.
    pub fn fits(&self, model: &Model) -> bool {
        let count = self.len();
        let is_whole = [&self.lane, &self.speed, &self.kind, &self.vmax, &self.length]
            .iter()
            .all(|each| each.covers(count))
            && self.p.covers(count)
            && self.state.covers(count)
            && self.entered.covers(count)
            && self.trip.covers(count)
            && self.gone_before.as_ref().is_some_and(|each| each.covers(count));
        let is_on_the_road = |index: usize| {
            self.front[index] < model.road.cells
                && usize::from(self.lane.get(index)) < model.road.lanes
                && model.fleet.can_have(self.attributes(index))
                && (!model.keeps_order() || self.driver(index, index) == Driver::from_the_start(index as u64))
        };
        let is_whole = is_whole && (!model.keeps_order() || count == model.fleet.vehicles);
        is_whole && (0..count).all(is_on_the_road) && !self.has_overlap(model)
    }

    fn has_overlap(&self, model: &Model) -> bool {
        let order = self.by_position();
        // On a ring, the last of a lane is also behind its first, a lap earlier.
        let laps = if model.road.is_ring { 2 } else { 1 };
        let mut behind = vec![i64::MIN; model.road.lanes];
        (0..laps).any(|lap| {
            order.iter().map(|&index| index as usize).any(|index| {
                let front = i64::from(self.front[index]) + lap * i64::from(model.road.cells);
                let follower = std::mem::replace(&mut behind[usize::from(self.lane.get(index))], front);
                follower > front - i64::from(self.length.get(index))
            })
        })
    }

    /// The indices by position, and then by lane.
    pub fn by_position(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.len() as u32).collect();
        order.sort_unstable_by_key(|&index| (self.front[index as usize], self.lane.get(index as usize)));
        order
    }
}
