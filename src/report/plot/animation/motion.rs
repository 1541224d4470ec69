//! Where the vehicles are between two steps.

use crate::{
    experiment::Simulation,
    traffic::{Road, Vehicle},
};
use std::{collections::BTreeMap, ops::Range};

/// A vehicle whose front is further from the window cannot reach into it within a step, however long or fast.
const REACH: u32 = 2 * u8::MAX as u32;
/// The lane of a ramp, to the right of lane 0.
const RAMP_LANE: f64 = -1.0;

#[derive(Clone, Copy)]
pub(super) struct Pose {
    /// The cell of its front, which may lie before or beyond the road.
    pub front: f64,
    pub lane: f64,
    pub opacity: f64,
}

impl Pose {
    fn of(vehicle: &Vehicle) -> Self {
        Self { front: vehicle.position.into(), lane: vehicle.lane.into(), opacity: 1.0 }
    }
}

/// One vehicle in one step.
pub(super) struct Move {
    from: Pose,
    to: Pose,
    pub speed: u8,
    pub length: u8,
}

impl Move {
    fn new(vehicle: &Vehicle, from: Pose, to: Pose) -> Self {
        Self { from, to, speed: vehicle.speed, length: vehicle.length }
    }

    pub fn at(&self, share: f64) -> Pose {
        let between = |part: fn(&Pose) -> f64| part(&self.from) + share * (part(&self.to) - part(&self.from));
        Pose {
            front: between(|pose| pose.front),
            lane: between(|pose| pose.lane),
            opacity: between(|pose| pose.opacity),
        }
    }

    fn driving(before: &Vehicle, after: &Vehicle, road: &Road) -> Self {
        let from = Pose::of(before);
        let distance = road.distance(before.position, after.position).unwrap_or(0);
        Self::new(after, from, Pose { front: from.front + f64::from(distance), ..Pose::of(after) })
    }

    fn entering(vehicle: &Vehicle, road: &Road) -> Self {
        let to = Pose::of(vehicle);
        let is_from_ramp = vehicle.lane == 0
            && road.on_ramps.iter().any(|ramp| (ramp.from..=ramp.to).contains(&vehicle.position));
        let lane = if is_from_ramp { RAMP_LANE } else { to.lane };
        // Only the ends of an open road hide a vehicle by themselves.
        let opacity = f64::from(!is_from_ramp && !road.is_ring);
        Self::new(vehicle, Pose { front: to.front - f64::from(vehicle.speed.max(1)), lane, opacity }, to)
    }

    /// Its last speed is not known, so it keeps the one before.
    fn leaving(vehicle: &Vehicle, road: &Road) -> Self {
        let from = Pose::of(vehicle);
        let speed = vehicle.speed.max(1);
        let is_near =
            |at: u32| road.distance(vehicle.position, at).is_some_and(|ahead| ahead <= vehicle.vmax.into());
        let takes_ramp = vehicle.lane == 0 && road.off_ramps.iter().any(|ramp| is_near(ramp.at));
        let lane = if takes_ramp { RAMP_LANE } else { from.lane };
        Self {
            speed,
            ..Self::new(vehicle, from, Pose { front: from.front + f64::from(speed), lane, opacity: 0.0 })
        }
    }
}

/// The vehicles in and near a window, by their numbers.
pub(super) struct Sighting(BTreeMap<u64, Vehicle>);

impl Sighting {
    pub fn of(simulation: &Simulation, window: &Range<u32>) -> Self {
        let road = &simulation.point().model.road;
        let is_within =
            |from: u32, to: u32| road.distance(from, to).is_some_and(|distance| distance <= REACH);
        let mut vehicles = BTreeMap::new();
        simulation.traffic().visit(|vehicle| {
            let at = vehicle.position;
            if window.contains(&at) || is_within(at, window.start) || is_within(window.end - 1, at) {
                vehicles.insert(vehicle.number, vehicle);
            }
        });
        Self(vehicles)
    }

    pub fn at_rest(&self) -> Vec<Move> {
        self.0.values().map(|vehicle| Move::new(vehicle, Pose::of(vehicle), Pose::of(vehicle))).collect()
    }

    pub fn moves_to(&self, next: &Self, road: &Road) -> Vec<Move> {
        let gone = self.0.values().filter(|vehicle| !next.0.contains_key(&vehicle.number));
        let present = next.0.values().map(|after| match self.0.get(&after.number) {
            Some(before) => Move::driving(before, after, road),
            None => Move::entering(after, road),
        });
        gone.map(|vehicle| Move::leaving(vehicle, road)).chain(present).collect()
    }
}
