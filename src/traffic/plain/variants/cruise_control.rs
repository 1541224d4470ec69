//! Cruise control (Nagel and Paczuski, 1995): a vehicle that was at `vmax` and can stay there has
//! another `p`.

use super::{Scene, Variant};

pub(super) struct CruiseControl {
    pub p: f64,
}

impl Variant for CruiseControl {
    fn changes_p(&self) -> bool {
        true
    }

    fn set_p(&self, scene: &Scene, limits: &[u8], p: &mut [f64]) {
        for (((p, &speed), &vmax), &limit) in
            p.iter_mut().zip(&scene.lane.speed).zip(&scene.lane.vmax).zip(limits)
        {
            *p = std::hint::select_unpredictable(speed.min(limit) == vmax, self.p, *p);
        }
    }
}
