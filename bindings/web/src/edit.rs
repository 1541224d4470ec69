//! A control's change to a scenario, written into its text so that the comments stay.

use crate::{
    limits,
    overview::overview,
    refusal::Result,
    shown::{Change, Shown, at_point, changed},
};
use nasch::Scenario;
use toml_edit::{DocumentMut, Item, Key, TableLike, Value};
use wasm_bindgen::prelude::wasm_bindgen;

/// A scenario has one of these ways to say which vehicles there are at the start.
const FLEET_KEYS: [&str; 4] = ["traffic.density", "traffic.vehicles", "traffic.positions", "traffic.speeds"];

const VMAX: &str = "traffic.vmax";

/// Sets each key to its value as `--set` does, and gives the overview of the new text.
#[wasm_bindgen]
pub fn edit(text: &str, point: usize, keys: Vec<String>, values: Vec<String>) -> Result<String> {
    apply(text, point, keys.into_iter().zip(values).collect())
}

/// As [`edit`] for `traffic.rule`. Some rules bring longer vehicles, which would not fit on a closed ring, so a
/// bare one grows with them, and so does a `vmax` that the text has fixed.
#[wasm_bindgen(js_name = editRule)]
pub fn edit_rule(text: &str, point: usize, rule: &str) -> Result<String> {
    let alone = at_point(&limits::read(text)?, point)?;
    let before = Shown::new(&alone)?;
    let mut changes = vec![("traffic.rule".to_owned(), rule.to_owned())];
    if before.is_bare_ring() {
        let lone_vehicle = alone.set("traffic.vehicles", "1")?;
        let after = Shown::new(&lone_vehicle.set("traffic.rule", rule)?)?;
        let growth = after.vehicle_length / Shown::new(&lone_vehicle)?.vehicle_length;
        if growth != 1.0 {
            let cells = (f64::from(before.layout.cells) * growth).ceil();
            changes.push(("road.cells".into(), cells.to_string()));
            changes.push(("traffic.vehicles".into(), before.vehicles.to_string()));
            if let Some(vmax) = speed(&before, "vmax").filter(|&vmax| speed(&after, "vmax") == Some(vmax)) {
                changes.push((VMAX.into(), (vmax * growth).round().clamp(1.0, 255.0).to_string()));
            }
        }
    }
    apply(text, point, changes)
}

fn speed(shown: &Shown, key: &str) -> Option<f64> {
    shown.setting("traffic", key)?.parse().ok()
}

/// Vehicles cannot start faster than a new `vmax`.
fn slower_start(before: &Scenario, point: usize, changes: &[Change]) -> Option<Change> {
    let (_, vmax) = changes.iter().find(|(key, _)| key == VMAX)?;
    let start = speed(&Shown::new(&at_point(before, point).ok()?).ok()?, "start_speed")?;
    (start > vmax.parse().ok()?).then(|| ("traffic.start_speed".into(), vmax.clone()))
}

fn apply(text: &str, point: usize, mut changes: Vec<Change>) -> Result<String> {
    let before = limits::read(text)?;
    changes.extend(slower_start(&before, point, &changes));
    let after = changed(&before, &changes)?;
    let resolved = after.to_toml();
    // A file may spell its keys in ways that `rewritten` does not follow. The library has the last word.
    let means_the_same = |text: &String| text.parse().is_ok_and(|read: Scenario| read.to_toml() == resolved);
    let text = rewritten(text, &changes).filter(means_the_same).unwrap_or(resolved);

    let was = before.swept(point).unwrap_or_default();
    let is_as_before = |&point: &usize| after.swept(point).iter().flatten().all(|pair| was.contains(pair));
    overview(&text, (0..after.points()).find(is_as_before))
}

fn rewritten(text: &str, changes: &[Change]) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    for (path, typed) in changes {
        let is_replaced =
            |other: &str| other == path || [other, path].iter().all(|key| FLEET_KEYS.contains(key));
        if let Some(sweep) = document.get_mut("sweep").and_then(Item::as_table_like_mut) {
            remove(sweep, |key| is_replaced(key) || key.starts_with(&format!("{path}.")));
            if sweep.is_empty() {
                document.remove("sweep");
            }
        }
        let (name, key) = path.split_once('.')?;
        let table = document.entry(name).or_insert(toml_edit::table()).as_table_like_mut()?;
        let is_rival = |other: &str| other != key && is_replaced(&format!("{name}.{other}"));
        let rival = table.iter().find(|(other, _)| is_rival(other)).map(|(other, _)| other.to_owned());
        if let Some(rival) = rival {
            rename(table, &rival, key);
        }
        remove(table, is_rival);
        let mut value: Value = typed.parse().unwrap_or_else(|_| typed.into());
        match table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => drop(table.insert(key, value.into())),
        }
    }
    Some(document.to_string())
}

/// The comments above the key and behind its value go with it.
fn rename(table: &mut dyn TableLike, from: &str, to: &str) {
    let above = table.key(from).map(|key| key.leaf_decor().clone()).unwrap_or_default();
    if let Some(item) = table.remove(from) {
        table.entry_format(&Key::new(to).with_leaf_decor(above)).or_insert(item);
    }
}

fn remove(table: &mut dyn TableLike, is_unwanted: impl Fn(&str) -> bool) {
    let keys: Vec<String> = table.iter().map(|(key, _)| key.to_owned()).collect();
    for key in keys.iter().filter(|key| is_unwanted(key)) {
        table.remove(key);
    }
}
