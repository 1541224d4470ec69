//! The plain kernel: positions in arrays, every feature, and one loop for each rule.

mod braking;
mod detector;
mod lane;
mod lane_change;
mod rules;
mod screen;
mod traffic;
mod variants;

pub(crate) use detector::Reading;
pub(super) use rules::next_speed;
pub(super) use traffic::Traffic;
