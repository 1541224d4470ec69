//! What the page needs to know of a scenario to set up its controls and pictures.

use crate::{
    limits,
    refusal::Result,
    shown::{Shown, at_point},
};
use nasch::{Generator, Scenario};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

/// Checks a scenario, and describes one of its sweep points: by default the middle one.
#[wasm_bindgen]
pub fn overview(text: &str, point: Option<usize>) -> Result<String> {
    let scenario = limits::read(text)?;
    let point = point.filter(|&point| point < scenario.points()).unwrap_or((scenario.points() - 1) / 2);
    let alone = at_point(&scenario, point)?;
    let shown = Shown::new(&alone)?;
    // A browser cannot draw from every generator, and `Shown` has tried only the first.
    for generator in scenario.generators() {
        let mut stream = generator.stream(1)?;
        stream.next_uniform();
        stream.check()?;
    }
    let points: Vec<_> = (0..scenario.points()).filter_map(|point| scenario.swept(point)).collect();
    let generators: Vec<&str> = scenario.generators().iter().map(Generator::label).collect();
    let overview = json!({
        "text": text,
        "point": point,
        "points": points,
        "description": shown.setting("", "description"),
        "warnings": scenario.warnings(),
        "generators": generators,
        "reference": shown.setting("compare", "reference"),
        "rule": shown.setting("traffic", "rule"),
        "p": shown.setting("traffic", "p"),
        "vmax": shown.setting("traffic", "vmax"),
        "seed": shown.setting("run", "seed"),
        "cells": shown.layout.cells,
        "lanes": shown.layout.lanes,
        "isRing": shown.layout.is_ring,
        "isClosed": shown.is_closed(),
        "topSpeed": shown.layout.top_speed,
        "vehicles": shown.vehicles,
        "vehicleLength": shown.vehicle_length,
        "warmup": shown.layout.warmup,
        "lastStep": shown.steps,
        "updates": limits::updates(&nasch::workload(&alone)?),
        "family": family(&alone, &shown),
    });
    Ok(overview.to_string())
}

/// The same text for all roads that lie on one fundamental diagram: those that differ only in how many vehicles
/// there are, how they start, and how they come and go.
fn family(alone: &Scenario, shown: &Shown) -> String {
    let levelled = [
        ("traffic", "start", "random"),
        ("traffic", "start_speed", "0"),
        ("arrivals", "headway", "4"),
        ("road", "exit_probability", "1"),
    ];
    let in_effect = levelled.into_iter().filter(|(table, key, _)| shown.setting(table, key).is_some());
    let changes = [("traffic", "vehicles", "1")].into_iter().chain(in_effect);
    let level = |scenario: Scenario, (table, key, value)| {
        scenario.set(&format!("{table}.{key}"), value).unwrap_or(scenario)
    };
    changes.fold(alone.clone(), level).to_toml()
}
