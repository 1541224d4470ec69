//! The rules of Nagel and Schreckenberg (1992). All vehicles apply them at once, to the state
//! before the step.

fn accelerate(speed: u8, vmax: u8) -> u8 {
    speed.saturating_add(1).min(vmax)
}

fn follow(speed: u8, gap: u8) -> u8 {
    speed.min(gap)
}

/// `dawdles` is `u < p` for this vehicle's draw.
fn randomize(speed: u8, dawdles: bool) -> u8 {
    speed.saturating_sub(dawdles.into())
}

/// The first three rules. A gap above 255 is as good as 255.
#[inline(always)]
pub(in crate::traffic) fn next_speed(speed: u8, vmax: u8, gap: u8, dawdles: bool) -> u8 {
    randomize(follow(accelerate(speed, vmax), gap), dawdles)
}

/// The fourth rule, for a vehicle that stays short of the road's last cell.
#[inline(always)]
pub(super) fn drive(front: u32, speed: u8) -> u32 {
    front.wrapping_add(speed.into())
}
