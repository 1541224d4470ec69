//! The detectors' keys.

use super::{
    cells::cell,
    key::{CELL, Key, Kind, MOST_STEPS, key},
    view::View,
};
use crate::traffic::Detector;

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("detectors", Kind::Tables(1000), "", "Loop detectors, written to detectors.csv.")
        .called("detector"),
    key("detectors.at", CELL, "", "The detector's cell. Required.")
        .called("position").counted_in("cells"),
    key("detectors.interval", Kind::Count(1, MOST_STEPS), "60", "Steps in one reading."),
];

pub(super) fn read_detectors(view: &View) -> Option<Vec<Detector>> {
    view.tables("detectors", |table| {
        Some(Detector {
            at: cell(view, &format!("{table}.at"), "detector")?,
            interval: view.count(&format!("{table}.interval"))?,
        })
    })
}
