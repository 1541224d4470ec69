//! The one sweep point that the page shows.

use crate::{
    limits,
    refusal::{Refusal, Result},
};
use nasch::{Layout, Scenario, Simulation};
use toml_edit::{DocumentMut, Item};

pub type Change = (String, String);

pub fn changed(scenario: &Scenario, changes: &[Change]) -> Result<Scenario> {
    let changes: Vec<(&str, &str)> = changes.iter().map(|(key, value)| (&**key, &**value)).collect();
    Ok(scenario.set_all(&changes)?)
}

/// The scenario of that point alone, as `--set` makes it.
pub fn at_point(scenario: &Scenario, point: usize) -> Result<Scenario> {
    let changes = scenario.swept(point).ok_or(Refusal::NoSuchPoint)?;
    changed(scenario, &changes).map_err(|refusal| Refusal::PointAlone(Box::new(refusal)))
}

/// The road of a scenario without a sweep, as its first run starts.
pub struct Shown {
    /// With every default filled in, and without the keys that have no effect.
    resolved: DocumentMut,
    pub layout: Layout,
    pub vehicles: usize,
    /// The mean, in cells.
    pub vehicle_length: f64,
    /// With the warm-up.
    pub steps: u64,
}

impl Shown {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        limits::check_runs(scenario)?;
        let resolved: DocumentMut = scenario.to_toml().parse().unwrap_or_default();
        let count = |table, key| number(&resolved, table, key).unwrap_or(1.0);
        let cells = count("road", "cells") * count("road", "lanes");
        limits::CELLS.check(cells)?;
        let by_density = number(&resolved, "traffic", "density").map(|density| (density * cells).round());
        limits::VEHICLES.check(by_density.unwrap_or(count("traffic", "vehicles")))?;

        let simulation = Simulation::new(scenario)?;
        let vehicles = simulation.vehicles();
        let covered: f64 = vehicles.iter().map(|vehicle| f64::from(vehicle.length)).sum();
        let vehicle_length =
            if vehicles.is_empty() { count("traffic", "length") } else { covered / vehicles.len() as f64 };
        Ok(Self {
            resolved,
            layout: simulation.layout(),
            vehicles: vehicles.len(),
            vehicle_length,
            steps: simulation.steps_left(),
        })
    }

    /// The value of a key as a user would type it into a field; `None` if the key has no effect.
    pub fn setting(&self, table: &str, key: &str) -> Option<String> {
        let item = if table.is_empty() { self.resolved.get(key) } else { item(&self.resolved, table, key) };
        let value = item?.as_value()?;
        Some(value.as_str().map_or_else(|| value.to_string().trim().to_owned(), str::to_owned))
    }

    /// Whether no vehicle ever enters or leaves, so that the density is the user's to choose.
    pub fn is_closed(&self) -> bool {
        self.layout.is_ring
            && !self.has_any(["on_ramps", "off_ramps"])
            && !self.resolved.contains_key("arrivals")
    }

    /// Whether it is a closed ring with nothing that lies at a given cell, so that its length may change.
    pub fn is_bare_ring(&self) -> bool {
        self.is_closed() && !self.has_any(["zones", "signals"]) && !self.resolved.contains_key("detectors")
    }

    fn has_any(&self, of_the_road: [&str; 2]) -> bool {
        of_the_road.iter().any(|key| item(&self.resolved, "road", key).is_some())
    }
}

fn item<'a>(document: &'a DocumentMut, table: &str, key: &str) -> Option<&'a Item> {
    document.get(table)?.get(key)
}

fn number(document: &DocumentMut, table: &str, key: &str) -> Option<f64> {
    let item = item(document, table, key)?;
    item.as_float().or(item.as_integer().map(|count| count as f64))
}
