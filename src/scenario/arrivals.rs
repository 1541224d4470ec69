//! The keys of the arrivals, checked against the road.

use super::{
    cells::cell,
    key::{CELL, Idle, Key, Kind, key},
    view::View,
};
use crate::{
    distribution::{Attribute, Domain},
    traffic::{Arrivals, Road},
};

/// Arrivals are drawn one by one, so their rate must be bounded.
const LEAST_MEAN_HEADWAY: f64 = 0.001;
pub(super) const HEADWAY: Kind = Kind::Attribute(Domain { least: 0.0, most: f64::MAX, whole: false });
const USE_RING: &str = "remove this, or set kind = \"ring\"";

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("arrivals", Kind::Table, "", "Vehicles that join during the run."),
    key("arrivals.headway", HEADWAY, "exponential(mean=4)", "Steps between arrivals, as a real number.")
        .counted_in("steps"),
    key("arrivals.blocked", Kind::Word(&["queue", "drop"]), "queue", "What becomes of a vehicle that cannot enter in its step of arrival.")
        .called("blocked arrivals"),
    key("arrivals.entry", Kind::Word(&["cell", "buffer"]), "cell", "Onto the entry cell, or on an open road at speed from before it, which can fill the road to capacity."),
    key("arrivals.entry_speed", Kind::Count(0, 255), "", "The speed at entry. By default the vehicle's vmax."),
    key("arrivals.at", CELL, "0", "Ring: the cell of entry.")
        .called("cell of entry")
        .if_idle(Idle::Refuse { cause: "`arrivals.at` is for a ring: an open road is driven from end to end", fix: USE_RING }),
    key("arrivals.trip", Kind::Attribute(Domain::whole(1, u32::MAX)), "", "Ring: the cells driven before leaving. By default one lap.")
        .if_idle(Idle::Refuse { cause: "`arrivals.trip` is for a ring: an open road is driven from end to end", fix: USE_RING }),
];

pub(super) fn read_headway(view: &View, path: &str) -> Option<Attribute> {
    let headway = view.attribute(path)?;
    if headway.mean < LEAST_MEAN_HEADWAY {
        view.refuse(
            path,
            "vehicles would arrive without end",
            format!("use a mean headway of at least {LEAST_MEAN_HEADWAY} steps"),
        );
    }
    Some(headway)
}

pub(super) fn read_arrivals(view: &View, road: Option<&Road>) -> Option<Arrivals> {
    let headway = read_headway(view, "arrivals.headway")?;
    let has_buffer = view.text("arrivals.entry")? == "buffer";
    if has_buffer && road?.is_ring {
        view.refuse(
            "arrivals.entry",
            "a ring has no room for a buffer before its entry",
            "set kind = \"open\", or use an on-ramp",
        );
    }
    let (at, trip) = match road? {
        Road { is_ring: true, cells, .. } => (
            cell(view, "arrivals.at", "entry")?,
            Some(view.attribute("arrivals.trip").unwrap_or(Attribute::constant((*cells).into()))),
        ),
        _ => (0, None),
    };
    let entry_speed = view.count("arrivals.entry_speed").map(|speed| speed as u8);
    Some(Arrivals {
        headway,
        drops_blocked: view.text("arrivals.blocked")? == "drop",
        entry_speed,
        has_buffer,
        at,
        trip,
    })
}
