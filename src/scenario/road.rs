//! The road's keys, checked against each other.

use super::{
    cells::{cell, last_cell},
    key::{CELL, Idle, Key, Kind, MOST_STEPS, PROBABILITY, key},
    ramps::{read_off_ramp, read_on_ramp},
    view::View,
};
use crate::traffic::{Model, Road, Signal, Usual, Zone};

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("road", Kind::Table, "", "The road."),
    key("road.kind", Kind::Word(&["ring", "open"]), "ring", "A closed ring, or a road with two ends.")
        .called("kind of road"),
    key("road.cells", Kind::Count(1, u32::MAX as u64), "", "The length of the road. Required.")
        .called("road length").counted_in("cells"),
    key("road.lanes", Kind::Count(1, 16), "1", "The number of lanes. Lane 0 is the right one.")
        .called("number of lanes"),
    key("road.exit_probability", PROBABILITY, "1", "Open road: the chance that the exit is open in a step.")
        .if_idle(Idle::Refuse { cause: "a ring has no exit", fix: "remove this, or set kind = \"open\"" }),
    key("road.cell_metres", Kind::Real(1e-6, 1e6), "7.5", "The length of a cell, for reports.")
        .never_swept(),
    key("road.step_seconds", Kind::Real(1e-6, 1e6), "1", "The duration of a step, for reports.")
        .never_swept(),
    key("road.zones", Kind::Tables(1000), "", "Stretches with rules of their own.")
        .called("zone"),
    key("road.zones.from", CELL, "", "The zone's first cell. Required.")
        .called("first cell"),
    key("road.zones.to", CELL, "", "Its last cell; the road's length also means its end. Required.")
        .called("last cell"),
    key("road.zones.vmax", Kind::Count(1, 255), "", "A speed limit.")
        .called("speed limit").counted_in("cells a step"),
    key("road.zones.p", PROBABILITY, "", "Replaces each vehicle's p.")
        .called("slow-down chance"),
    key("road.zones.closed_lanes", Kind::Counts(0, 15), "", "Lanes that nobody may enter here."),
    key("road.zones.merge", Kind::Count(1, u32::MAX as u64), "50", "How many cells before a closure vehicles start to leave its lane.")
        .called("merging distance").counted_in("cells")
        .if_idle(Idle::Warn("without closed_lanes")),
    key("road.signals", Kind::Tables(1000), "", "Traffic lights across all lanes.")
        .called("signal"),
    key("road.signals.at", CELL, "", "The cell just past the stop line. Required.")
        .called("position").counted_in("cells"),
    key("road.signals.green", Kind::Count(0, MOST_STEPS), "", "Steps of green. Required.")
        .called("green time").counted_in("steps"),
    key("road.signals.red", Kind::Count(0, MOST_STEPS), "", "Steps of red. Required.")
        .called("red time").counted_in("steps"),
    key("road.signals.offset", Kind::Count(0, MOST_STEPS), "0", "A step at which green begins.")
        .counted_in("steps"),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    /// `None` where each point takes that of its rule.
    pub(super) given_metres: Option<f64>,
    pub step_seconds: f64,
}

impl Units {
    pub fn vehicles_an_hour(self, flow: f64) -> f64 {
        flow * 3600.0 / self.step_seconds
    }

    pub fn cell_metres(self, model: &Model) -> f64 {
        let of_rule = model.fleet.present().next().map_or(Usual::BASIC, |kind| kind.usual);
        self.given_metres.unwrap_or(of_rule.cell_metres)
    }

    pub fn kilometres_an_hour(self, model: &Model, speed: f64) -> f64 {
        speed * self.cell_metres(model) / self.step_seconds * 3.6
    }
}

pub(super) fn read_units(view: &View) -> Option<Units> {
    let metres = view.real("road.cell_metres")?;
    let given_metres = view.given("road.cell_metres").map(|_| metres);
    Some(Units { given_metres, step_seconds: view.real("road.step_seconds")? })
}

pub(super) fn read_road(view: &View) -> Option<Road> {
    let cells = view.required("road.cells", 1000);
    let zones = view.tables("road.zones", |table| read_zone(view, table));
    let signals = view.tables("road.signals", |table| {
        let at = cell(view, &format!("{table}.at"), "signal");
        let [green, red] = ["green", "red"].map(|name| view.required(&format!("{table}.{name}"), 30));
        if green? + red? == 0 {
            view.refuse(
                &format!("{table}.green"),
                "this signal is never green and never red",
                "give `green` or `red` some steps",
            );
            return None;
        }
        Some(Signal { at: at?, green: green?, red: red?, offset: view.count(&format!("{table}.offset"))? })
    });
    let on_ramps = view.tables("road.on_ramps", |table| read_on_ramp(view, table));
    let off_ramps = view.tables("road.off_ramps", |table| read_off_ramp(view, table));
    let is_ring = view.text("road.kind")? == "ring";
    let exit_probability = if is_ring { 1.0 } else { view.real("road.exit_probability")? };
    Some(Road {
        is_ring,
        cells: cells? as u32,
        lanes: view.count("road.lanes")? as usize,
        exit_probability,
        zones: zones?,
        signals: signals?,
        on_ramps: on_ramps?,
        off_ramps: off_ramps?,
    })
}

fn read_zone(view: &View, table: &str) -> Option<Zone> {
    let path = |name: &str| format!("{table}.{name}");
    let from = cell(view, &path("from"), "zone's start");
    let to = last_cell(view, &path("to"), "zone's end");
    let lanes = view.count("road.lanes")?;
    let closed = view.counts(&path("closed_lanes")).unwrap_or_default();
    if ["vmax", "p", "closed_lanes"].iter().all(|name| view.value(&path(name)).is_none()) {
        view.refuse(table, "this zone changes nothing", "give it `vmax`, `p` or `closed_lanes`");
    }
    if let Some(lane) = closed.iter().find(|&&lane| lane >= lanes) {
        view.refuse(
            &path("closed_lanes"),
            format!("the road has no lane {lane}"),
            format!("its lanes are numbered 0 to {}", lanes - 1),
        );
    } else if (0..lanes).all(|lane| closed.contains(&lane)) {
        view.refuse(
            &path("closed_lanes"),
            "this closes every lane, so that nobody can pass",
            "leave one open",
        );
    }
    if from? > to? {
        view.refuse(
            &path("to"),
            "this zone ends before it starts",
            "swap `from` and `to`; across a ring's seam, use two zones",
        );
        return None;
    }
    let merge = if closed.is_empty() { 0 } else { view.count(&path("merge"))? as u32 };
    let vmax = view.count(&path("vmax")).map(|vmax| vmax as u8);
    let p = view.real(&path("p"));
    Some(Zone {
        from: from?,
        to: to?,
        vmax,
        p,
        closed_lanes: closed.into_iter().map(|lane| lane as usize).collect(),
        merge,
    })
}
