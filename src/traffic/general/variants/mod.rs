//! What changes the limits or the `p` that a rule sees, one a file. A road pays only for those that it has.

mod closure;
mod cruise_control;
mod signal;
mod slow_to_start;
mod zone;

pub(super) use zone::MarkedZone;

use crate::traffic::{
    lane_arrays::{Bookmark, LaneArrays},
    model::{Fleet, Model, VehicleType},
    overlay::Overlay,
    road::Road,
};
use std::hint::select_unpredictable;

/// One lane, after the lane changes and before the rule.
pub(super) struct Scene<'a> {
    pub road: &'a Road,
    pub step: u64,
    pub index: usize,
    pub lane: &'a LaneArrays,
}

pub(super) trait Variant: Send {
    /// Lowers the speeds that vehicles may reach in this step.
    fn limit(&self, _scene: &Scene, _limits: &mut Overlay) {}

    fn changes_p(&self) -> bool {
        false
    }

    /// Replaces the `p` of some vehicles for this step. If it ever does, [`Self::changes_p`] says so.
    fn set_p(&self, _scene: &Scene, _limits: &[u8], _p: &mut [f64]) {}

    /// Whether a vehicle may not be placed with its front on `at`.
    fn bars_entry(&self, _road: &Road, _step: u64, _lane: usize, _at: u32, _length: u8) -> bool {
        false
    }
}

/// A replacement for `p`, which may differ by type.
enum OtherP {
    All(f64),
    ByType(Vec<Option<f64>>),
}

impl OtherP {
    /// `None` if no vehicle has one.
    fn of(fleet: &Fleet, p: fn(&VehicleType) -> Option<f64>) -> Option<Self> {
        match fleet.shared(p) {
            Some(shared) => shared.map(Self::All),
            None => Some(Self::ByType(fleet.types.iter().map(p).collect())),
        }
    }

    /// Replaces the `p` of each vehicle to which it applies.
    #[inline(always)]
    fn put(&self, scene: &Scene, applies: impl Iterator<Item = bool>, p: &mut [f64]) {
        let each = p.iter_mut().zip(applies);
        match self {
            &Self::All(other) => each.for_each(|(p, applies)| *p = select_unpredictable(applies, other, *p)),
            Self::ByType(others) => each.enumerate().for_each(|(index, (p, applies))| {
                let other = others[usize::from(scene.lane.kind.get(index))].unwrap_or(*p);
                *p = select_unpredictable(applies, other, *p);
            }),
        }
    }
}

/// The variants that keep vehicles out of a cell.
pub(super) fn walls(model: &Model) -> Vec<Box<dyn Variant>> {
    let closures = model.road.has_closures().then(|| Box::new(closure::Closures::new(model)) as _);
    closures
        .into_iter()
        .chain(
            model
                .road
                .signals
                .iter()
                .map(|&signal| Box::new(signal::Light { signal, bookmark: Bookmark::default() }) as _),
        )
        .collect()
}

/// A model's variants. Where two set `p`, the later one wins.
pub(super) fn of(model: &Model) -> Vec<Box<dyn Variant>> {
    let mut variants: Vec<Box<dyn Variant>> = Vec::new();
    variants.extend(model.road.zones.iter().map(|zone| Box::new(MarkedZone::new(zone)) as _));
    variants.extend(walls(model));
    let p_cruise = OtherP::of(&model.fleet, |kind| kind.p_cruise);
    variants.extend(p_cruise.map(|p| Box::new(cruise_control::CruiseControl { p }) as _));
    let p_start = OtherP::of(&model.fleet, |kind| kind.p_start);
    variants.extend(p_start.map(|p| Box::new(slow_to_start::SlowToStart { p }) as _));
    variants
}
