//! A ring of up to two lanes as a grid of cells, written from the rules and sharing no code with
//! the kernels.

use crate::traffic::{LaneChange, Model, Purpose, Streams, Vehicle};

pub struct Grid<'a> {
    model: &'a Model,
    pub vehicles: Vec<Vehicle>,
    streams: Streams,
}

impl<'a> Grid<'a> {
    pub fn new(model: &'a Model, vehicles: Vec<Vehicle>, streams: Streams) -> Self {
        Self { model, vehicles, streams }
    }

    fn is_taken(&self, lane: u8, cell: i64) -> bool {
        let cells = i64::from(self.model.road.cells);
        self.vehicles.iter().any(|vehicle| {
            vehicle.lane == lane
                && (i64::from(vehicle.front) - cell).rem_euclid(cells) < vehicle.length.into()
        })
    }

    /// Empty cells from `from` on in a direction, or `None` in an empty lane.
    fn free(&self, lane: u8, from: i64, direction: i64) -> Option<i64> {
        (0..self.model.road.cells.into()).find(|distance| self.is_taken(lane, from + direction * distance))
    }

    fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.vehicles.len()).collect();
        if self.model.road.lanes > 1 {
            order.sort_by_key(|&index| (self.vehicles[index].lane, self.vehicles[index].front));
        }
        order
    }

    pub fn step(&mut self) {
        let (fleet, cells) = (&self.model.fleet, self.model.road.cells);
        let (vmax, p) = (fleet.types[0].vmax.mean as i64, fleet.types[0].p.mean);
        let mut next = self.vehicles.clone();
        for index in self.order().into_iter().filter(|_| fleet.lane_change != LaneChange::None) {
            let Vehicle { lane, front, length, speed, .. } = self.vehicles[index];
            let (other, front, length, speed) =
                (1 - lane, i64::from(front), i64::from(length), i64::from(speed));
            let has_reason = self.free(lane, front + 1, 1).unwrap() < speed + 1
                || (fleet.lane_change == LaneChange::KeepRight && other == 0);
            let is_safe = (0..length).all(|back| !self.is_taken(other, front - back))
                && self.free(other, front + 1, 1).unwrap_or(i64::from(cells) - length) > speed + 1
                && self.free(other, front - length, -1).is_none_or(|gap| gap > vmax);
            if has_reason
                && is_safe
                && (fleet.p_change == 1.0 || self.streams.get(Purpose::Lanes).next_uniform() < fleet.p_change)
            {
                next[index].lane = other;
            }
        }
        self.vehicles.clone_from(&next);
        for index in self.order() {
            let Vehicle { lane, front, speed, .. } = self.vehicles[index];
            let mut new =
                (i64::from(speed) + 1).min(vmax).min(self.free(lane, i64::from(front) + 1, 1).unwrap());
            let p = fleet
                .p_start
                .filter(|_| speed == 0)
                .or(fleet.p_cruise.filter(|_| i64::from(speed) == vmax && new == vmax))
                .unwrap_or(p);
            if self.streams.get(Purpose::Braking).next_uniform() < p && new > 0 {
                new -= 1;
            }
            (next[index].speed, next[index].front) = (new as u8, (front + new as u32) % cells);
        }
        self.vehicles = next;
    }
}
