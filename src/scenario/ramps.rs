//! The keys of the ramps, checked against the road and the vehicles.

use super::{
    arrivals::{HEADWAY, read_headway},
    cells::{cell, last_cell},
    key::{CELL, Key, Kind, PROBABILITY, key},
    view::View,
};
use crate::traffic::{Model, OffRamp, OnRamp, Routes, VehicleType};
use std::sync::Arc;

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("road.on_ramps", Kind::Tables(1000), "", "Stretches along which vehicles join lane 0, each with a queue of its own.")
        .called("on-ramp"),
    key("road.on_ramps.from", CELL, "", "The ramp's first cell. Required.")
        .called("first cell"),
    key("road.on_ramps.to", CELL, "", "Its last cell; the road's length also means its end. Required.")
        .called("last cell"),
    key("road.on_ramps.headway", HEADWAY, "exponential(mean=10)", "Steps between its arrivals, as a real number.")
        .counted_in("steps"),
    key("road.off_ramps", Kind::Tables(1000), "", "Cells at which vehicles of lane 0 may leave.")
        .called("off-ramp"),
    key("road.off_ramps.at", CELL, "", "The ramp's cell. Required.")
        .called("position").counted_in("cells"),
    key("road.off_ramps.probability", PROBABILITY, "", "The chance that a vehicle of lane 0 leaves there. Required."),
];

pub(super) fn read_on_ramp(view: &View, table: &str) -> Option<OnRamp> {
    let path = |name: &str| format!("{table}.{name}");
    let from = cell(view, &path("from"), "ramp's start");
    let to = last_cell(view, &path("to"), "ramp's end");
    let headway = read_headway(view, &path("headway"));
    if from? > to? {
        view.refuse(
            &path("to"),
            "this ramp ends before it starts",
            "swap `from` and `to`; it cannot cross a ring's seam",
        );
        return None;
    }
    Some(OnRamp { from: from?, to: to?, headway: headway? })
}

pub(super) fn read_off_ramp(view: &View, table: &str) -> Option<OffRamp> {
    let path = |name: &str| format!("{table}.{name}");
    let at = cell(view, &path("at"), "off-ramp");
    if view.value(&path("probability")).is_none() {
        view.refuse(table, "this off-ramp has no `probability`", "add a line such as `probability = 0.2`");
    }
    if at == Some(0) && view.text("road.kind")? == "open" {
        view.refuse(&path("at"), "nobody drives onto cell 0 of an open road", "move the off-ramp further on");
    }
    Some(OffRamp { at: at?, probability: view.real(&path("probability"))? })
}

/// Refuses a ramp that some vehicle could never use, since one at the head of a queue would block it for good.
pub(super) fn check(view: &View, model: &Model, longest: u8) {
    let road = &model.road;
    let needs = |kind: &VehicleType| {
        OnRamp::cells_needed(kind.length.largest_possible() as u8, kind.vmax.largest_possible() as u8)
    };
    let needed = model.fleet.present().map(needs).max().unwrap_or(1);
    let has_dead_ends = road.has_closures() && model.changes_lanes() && !road.on_ramps.is_empty();
    let routes = has_dead_ends.then(|| Routes::new(&Arc::new(road.clone()), longest));
    let is_closed = |from: u32, to: u32| road.closures(0).any(|zone| zone.from <= to && from <= zone.to);
    for (index, &OnRamp { from, to, .. }) in road.on_ramps.iter().enumerate() {
        let path = format!("road.on_ramps.{index}.to");
        if to - from + 1 < needed {
            view.refuse(
                &path,
                "this ramp is too short for some vehicles to join an empty road",
                format!("make it at least {needed} cells long: a vehicle's length and 0.55 of its vmax"),
            );
        } else if is_closed(from, to) {
            view.refuse(&path, "lane 0 is closed beside this ramp", "move the ramp or the zone");
        } else if routes.as_ref().is_some_and(|routes| !routes.is_passable(0, to)) {
            view.refuse(&path, "this ramp leads into a dead end of lane 0", "move the ramp or a zone");
        }
    }
    for (index, _) in road.off_ramps.iter().enumerate().filter(|(_, ramp)| is_closed(ramp.at, ramp.at)) {
        let path = format!("road.off_ramps.{index}.at");
        view.refuse(&path, "lane 0 is closed at this ramp", "move the ramp or the zone");
    }
}
