//! Which cells of a long road a picture shows.

use crate::{experiment::Simulation, traffic::Road};
use std::{collections::BTreeMap, ops::Range};

/// In lengths of the shortest vehicle: a road up to the first is shown whole, and of a longer one the second,
/// or twice that at a landmark.
const LONGEST_WHOLE: u32 = 1200;
const WINDOW: u32 = 450;
/// A table of all the stretches of a long road would take more memory than its vehicles.
const MOST_STRETCHES: usize = 10_000;

/// Of the vehicles in a stretch.
#[derive(Clone, Copy, Default)]
struct Speeds {
    count: f32,
    sum: f32,
    squares: f32,
}

impl Speeds {
    fn add(&mut self, speed: u8) {
        self.count += 1.0;
        self.sum += f32::from(speed);
        self.squares += f32::from(speed).powi(2);
    }

    fn presence(&self) -> f32 {
        self.count.min(1.0)
    }

    /// Where all speeds are alike, any vehicles are better than none.
    fn spread(&self) -> f32 {
        self.squares - self.sum.powi(2) / self.count.max(1.0) + self.presence()
    }
}

/// The whole road; or of a long one the stretch where speeds differ most, which is at a landmark if it has any.
pub(crate) fn liveliest(simulation: &Simulation) -> Range<u32> {
    choose(simulation, Speeds::spread)
}

/// For generators side by side. Without a landmark, it is the first stretch with vehicles, which favours neither.
pub(super) fn impartial(simulation: &Simulation) -> Range<u32> {
    let has_landmarks = landmarks(&simulation.point().model.road).next().is_some();
    choose(simulation, if has_landmarks { Speeds::spread } else { Speeds::presence })
}

fn landmarks(road: &Road) -> impl Iterator<Item = u32> {
    let zones = road.zones.iter().map(|zone| zone.from);
    let signals = road.signals.iter().map(|signal| signal.at);
    let ramps = road.on_ramps.iter().map(|ramp| ramp.from).chain(road.off_ramps.iter().map(|ramp| ramp.at));
    zones.chain(signals).chain(ramps)
}

/// The first of the stretches with the most merit.
fn choose(simulation: &Simulation, merit: fn(&Speeds) -> f32) -> Range<u32> {
    let model = &simulation.point().model;
    let road = &model.road;
    let scale = model.fleet.shortest_length();
    if road.cells <= LONGEST_WHOLE * scale {
        return 0..road.cells;
    }
    let has_landmarks = landmarks(road).next().is_some();
    let length = if has_landmarks { 2 * WINDOW * scale } else { WINDOW * scale };
    let last = road.cells - length;
    let approach = length * 2 / 3;
    let mut stretches: BTreeMap<u32, Speeds> = BTreeMap::new();
    for landmark in landmarks(road) {
        stretches.entry(landmark.saturating_sub(approach).min(last)).or_default();
        // A picture cannot wrap round the ring, so the rest of the approach is a stretch of its own.
        if road.is_ring && landmark < approach {
            stretches.entry(last).or_default();
        }
    }
    simulation.traffic().visit(|vehicle| {
        if !has_landmarks && stretches.len() < MOST_STRETCHES {
            stretches.entry((vehicle.position / length * length).min(last)).or_default();
        }
        let starts = vehicle.position.saturating_sub(length - 1)..=vehicle.position;
        stretches.range_mut(starts).for_each(|(_, speeds)| speeds.add(vehicle.speed));
    });
    let best = stretches.iter().rev().max_by(|a, b| merit(a.1).total_cmp(&merit(b.1)));
    let start = best.map_or(0, |(&start, _)| start);
    start..start + length
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(steps: u64, text: &str) -> Simulation {
        let mut simulation = Simulation::new(&text.parse().unwrap()).unwrap();
        simulation.step(steps).unwrap();
        simulation
    }

    #[test]
    fn the_queue_is_in_view_across_the_seam_and_at_any_of_the_landmarks() {
        let ring = "road.cells = 5000\ntraffic.density = 0.05\n";
        let red = format!("{ring}road.signals = [{{ at = 0, green = 1, red = 1000 }}]");
        assert!(liveliest(&after(300, &red)).contains(&4999));
        let zones = "road.zones = [{ from = 100, to = 150, vmax = 4 }, { from = 4000, to = 4050, vmax = 1, p = 0.7 }]";
        let simulation = after(1000, &format!("{ring}{zones}"));
        assert!(liveliest(&simulation).contains(&3990) && impartial(&simulation).contains(&3990));
    }

    #[test]
    fn a_long_ring_is_shown_where_its_vehicles_are() {
        let simulation = after(0, "road.cells = 100000\ntraffic.positions = [70000, 70001]");
        assert!(liveliest(&simulation).contains(&70000) && impartial(&simulation).contains(&70000));
    }
}
