//! Which kernel runs a model, and what that costs.

use super::{
    drivers::Driver,
    general,
    kernel::KernelKind,
    lineup::Lineup,
    model::{Model, Update},
    occupancy, vector,
};

/// The first that serves a model runs it. The general kernel takes what none of them does.
const FAST_KERNELS: &[KernelKind] = &[vector::RING, vector::TURNOVER, vector::PLANES];

impl Model {
    pub(super) fn kernel(&self) -> &'static KernelKind {
        FAST_KERNELS.iter().find(|kind| (kind.serves)(self)).unwrap_or(&general::GENERAL)
    }

    /// About how many nanoseconds a vehicle's update takes. Shards are dealt by this, so the figure
    /// for a road may never change, however fast its kernel becomes.
    pub fn update_cost(&self) -> f64 {
        match (vector::RING.serves)(self) {
            true => 0.15,
            false if (vector::TURNOVER.serves)(self) => 0.2,
            false if self.update == Update::RandomSequential => 15.0,
            false if self.sorts_by_number() => 25.0,
            false if !self.rule.is_basic && !self.rule.is_own => 8.0,
            false if self.changes_lanes() => 4.0,
            false => 1.5,
        }
    }

    /// About how many nanoseconds a step takes for the draws of its cells. It may never change either.
    pub fn cells_cost(&self) -> f64 {
        self.cell_draws() as f64 * if self.picks_bonds() { 5.0 } else { 0.2 }
    }

    /// About how many bytes more a vehicle takes while its run is saved or restored.
    pub fn saving_bytes_a_vehicle(&self) -> u64 {
        // Its place, lane, speed and state, and its rank while it is checked; its attributes; its records.
        14 + if self.fleet.is_random() { 11 } else { 0 } + if self.has_turnover() { 40 } else { 0 }
    }

    /// As [`Self::saving_bytes_a_vehicle`], for the most vehicles of a run of so many steps.
    pub fn saving_bytes(&self, steps: u64) -> u64 {
        occupancy::peak_vehicles(self, steps) as u64 * self.saving_bytes_a_vehicle()
    }

    /// About the most bytes that a run of so many steps holds at once.
    pub fn run_bytes(&self, steps: u64) -> u64 {
        let vehicles = occupancy::peak_vehicles(self, steps);
        let records = occupancy::peak_entrants(self, steps, vehicles) * size_of::<Driver>() as f64;
        let running =
            (self.kernel().bytes)(self, vehicles) + records + self.observation_bytes(steps, vehicles);
        running.max(Lineup::drawing_bytes(self)) as u64
    }
}
