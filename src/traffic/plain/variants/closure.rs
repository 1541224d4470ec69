//! A closed stretch of a lane is a wall. Merging ahead of it is part of lane changing.

use super::{Scene, Variant};

pub(super) struct Closures;

impl Variant for Closures {
    fn limit(&self, scene: &Scene, limits: &mut [u8]) {
        scene.road.closures(scene.index).for_each(|zone| scene.stop_before(zone.from, limits));
    }

    fn bars_entry(&self, scene: &Scene, at: u32, length: u8) -> bool {
        scene.road.is_closed(scene.index, at, length)
    }
}
