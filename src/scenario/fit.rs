//! Whether the vehicles fit on the road.

use super::{passage, ramps, value::Value, view::View};
use crate::{
    text::number::counted,
    traffic::{Model, Spot, Start, open_ranges},
};
use num_traits::pow;

/// Random lengths must fit with this many standard deviations to spare.
const SPARE_DEVIATIONS: f64 = 4.0;

pub(super) fn check(view: &View, model: &Model) {
    let longest = model.fleet.present().map(|kind| kind.length.largest as u8).max().unwrap_or(1);
    match &model.fleet.start {
        Start::Explicit(spots) => check_spots(view, model, spots, longest),
        _ => check_count(view, model, longest),
    }
    if !view.is_stored {
        check_longest(view, model);
    }
}

/// Whether the longest vehicle that may ever be drawn can get onto the road and along it.
fn check_longest(view: &View, model: &Model) {
    let road = &model.road;
    let lengths = model.fleet.present().map(|kind| kind.length.largest_possible() as u8);
    let longest = lengths.max().unwrap_or(1);
    passage::check(view, model, longest);
    ramps::check(view, model, longest);
    // Initial vehicles that plainly do not fit have been refused already.
    let has_vehicles = model.has_inflow() || (model.fleet.vehicles > 0 && view.mistakes.borrow().is_empty());
    let is_closed = |at: u32| (0..road.lanes).all(|lane| road.is_closed(lane, at, longest));
    if road.is_ring && has_vehicles && u32::from(longest) > road.cells {
        view.refuse(
            "road.cells",
            format!(
                "a vehicle of length {longest} can be drawn, and can never enter a ring of {} cells",
                road.cells
            ),
            "use a longer ring, or lengths that stay below that",
        );
    } else if model.arrivals.as_ref().is_some_and(|arrivals| is_closed(arrivals.at)) {
        view.refuse("arrivals.at", "every lane is closed at the entry", "move the entry or a zone");
    }
}

fn check_count(view: &View, model: &Model, longest: u8) {
    let fleet = &model.fleet;
    let road = &model.road;
    let mean = fleet.common(|kind| &kind.length).unwrap_or_else(|| fleet.mean(|kind| kind.length.mean));
    let sd = fleet.mean(|kind| pow(kind.length.sd, 2) + pow(kind.length.mean - mean, 2)).sqrt();
    let needed = |count: u64| {
        (count as f64 * mean + SPARE_DEVIATIONS * sd * (count as f64).sqrt())
            .min(count as f64 * f64::from(longest))
    };
    let lane_holds = |lane: usize| {
        let ranges = open_ranges(road, lane);
        let usable = |size: u64| if ranges.len() > 1 { size - size % u64::from(longest) } else { size };
        let room: u64 = ranges.iter().map(|range| usable(range.len() as u64)).sum();
        let mut fits = 0;
        let mut too_many = room + 1;
        while too_many - fits > 1 {
            let middle = (fits + too_many) / 2;
            if needed(middle) <= room as f64 { fits = middle } else { too_many = middle }
        }
        fits
    };
    // Vehicles are dealt in turn, so the first lane to fill decides.
    let most =
        (0..road.lanes).map(|lane| lane_holds(lane) * road.lanes as u64 + lane as u64).min().unwrap_or(0);
    let count = fleet.vehicles as u64;
    if count > most {
        let (length, about) =
            if sd > 0.0 { (format!("about {mean:.1}"), "up to ") } else { (mean.to_string(), "") };
        let closed = if road.has_closures() { ", some of them closed" } else { "" };
        let lanes = if road.lanes > 1 { format!(" in each of {} lanes", road.lanes) } else { String::new() };
        let cause = format!(
            "{} of length {length} need {about}{:.0} cells, but the road has {}{lanes}{closed}",
            counted(count, "vehicle"),
            needed(count),
            road.cells
        );
        match view.given("traffic.density") {
            Some(_) => view.refuse(
                "traffic.density",
                cause,
                format!(
                    "at most {most} fit, a density of {}",
                    (most as f64 / road.area() as f64 * 1e4).floor() / 1e4
                ),
            ),
            None => view.refuse("traffic.vehicles", cause, format!("at most {most} fit")),
        }
    }
}

fn check_spots(view: &View, model: &Model, spots: &[Spot], longest: u8) {
    let road = &model.road;
    let refuse = |spot: &Spot, cause: String, fix: String| {
        let mut listed = view
            .list("traffic.positions")
            .unwrap_or_default()
            .iter()
            .skip(spot.lane.into())
            .step_by(road.lanes);
        let own = listed
            .rfind(|element| matches!(element.value, Value::Count(front) if front == u64::from(spot.front)));
        view.refuse_at(own.map_or(view.location("traffic.positions"), |element| &element.at), cause, fix);
    };
    for lane in 0..road.lanes {
        let members: Vec<&Spot> = spots.iter().filter(|spot| usize::from(spot.lane) == lane).collect();
        let seam = members
            .last()
            .zip(members.first())
            .filter(|_| road.is_ring)
            .map(|(last, first)| (*last, *first, road.cells - (last.front - first.front)));
        let mut pairs =
            members.windows(2).map(|pair| (pair[0], pair[1], pair[1].front - pair[0].front)).chain(seam);
        if let Some((behind, ahead, _)) = pairs.find(|(_, _, spacing)| *spacing < longest.into()) {
            let may = if model.fleet.common(|kind| &kind.length).is_some() { "" } else { "may " };
            refuse(
                ahead,
                format!("the vehicles at {} and {} {may}overlap", behind.front, ahead.front),
                format!("a position is the front cell; keep them at least {longest} apart"),
            );
        }
        if let Some(spot) = members.iter().find(|spot| road.is_closed(lane, spot.front, longest)) {
            refuse(
                spot,
                format!("the vehicle at {} stands where lane {lane} is closed", spot.front),
                "move it; positions are dealt to the lanes in turn".into(),
            );
        }
    }
}
