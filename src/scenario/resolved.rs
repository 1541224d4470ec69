//! A scenario back to TOML, with every default filled in.

use super::{Scenario, catalogue::KEYS, key::Kind, rules::usual_value, value::Value};
use crate::{distribution::Attribute, rng::Generator, traffic::Usual};
use std::{collections::BTreeMap, sync::Arc};

/// A key's default under rules with these usual values. `None` also where they disagree.
fn default_under(usual: &[Usual], path: &str) -> Option<Value> {
    let mut values = usual.iter().map(|usual| usual_value(usual, path));
    match values.next()? {
        Some(first) if values.all(|value| value == Some(first)) => Some(match KEYS.at(path).kind {
            Kind::Attribute(_) => Value::Attribute(Arc::new(Attribute::constant(first))),
            _ => Value::Real(first),
        }),
        Some(_) => None,
        None => KEYS.default_of(KEYS.index_of(path)).cloned(),
    }
}

impl Scenario {
    /// The scenario with every default filled in. It runs as it stands, from any folder, unless it has a
    /// rule or a generator of your own.
    pub fn to_toml(&self) -> String {
        let mut text = String::new();
        self.write_table("", "", &mut text);
        if !self.axes().is_empty() {
            text.push_str("\n[sweep]\n");
            text.extend(self.axes().iter().map(|axis| format!("\"{}\" = {}\n", axis.path, axis.to_toml())));
        }
        text.trim_start().to_owned()
    }

    /// The keys that decide the runs of a point, with their values there, unless those are the defaults.
    pub(crate) fn changed_keys(&self, point: usize) -> BTreeMap<String, String> {
        let given =
            self.draft.settings.iter().map(|(path, setting)| (path.clone(), setting.value.to_string()));
        let swept = self.swept_keys().map(String::from).zip(self.labels(point));
        let mut keys: BTreeMap<String, String> = BTreeMap::new();
        keys.extend(given.chain(swept));
        let model = self.point(point).model;
        let usual: Vec<Usual> = model.fleet.types.iter().map(|kind| kind.usual).collect();
        keys.retain(|path, value| {
            // What cannot be swept holds for the whole study, and changes no run. Any key turns arrivals on.
            let decides = KEYS.at(path).can_be_swept || path == "arrivals";
            let default = default_under(&usual, path).filter(|_| KEYS.at(path).kind != Kind::Argument);
            decides && default.is_none_or(|default| default.to_string() != *value)
        });
        // The default order depends on the road, and one order has two spellings.
        keys.remove("draws.order");
        if model.draws.order != model.default_draws().order {
            let order = model.draws.keys().filter(|(key, _)| *key == "order");
            keys.extend(order.map(|(_, value)| ("draws.order".into(), value.into())));
        }
        keys
    }

    /// `prefix` is `table` with its indices and a closing dot.
    fn write_table(&self, table: &str, prefix: &str, text: &mut String) {
        let keys = || KEYS.iter().enumerate().filter(|(_, key)| key.table() == table);
        for (index, key) in keys().filter(|(_, key)| !matches!(key.kind, Kind::Table | Kind::Tables(_))) {
            if let Some(value) = self.resolved(index, &format!("{prefix}{}", key.name())) {
                text.push_str(&format!("{} = {value}\n", key.name()));
            }
        }
        for (_, key) in keys() {
            match (key.kind, self.draft.settings.get(key.path).map(|setting| &setting.value)) {
                (Kind::Table, given) if key.path != "arrivals" || given.is_some() => {
                    text.push_str(&format!("\n[{}]\n", key.path));
                    self.write_table(key.path, &format!("{}.", key.path), text);
                }
                (Kind::Tables(_), Some(&Value::Count(count))) => {
                    for index in 0..count {
                        text.push_str(&format!("\n[[{}]]\n", key.path));
                        self.write_table(key.path, &format!("{}.{index}.", key.path), text);
                    }
                }
                _ => {}
            }
        }
    }

    fn resolved(&self, index: usize, path: &str) -> Option<toml::Value> {
        match path {
            _ if !self.asked.contains(index) || self.swept_keys().any(|swept| swept == path) => None,
            "run.generators" => {
                // The bare label of an own generator might be the name of another.
                let name = |generator: &Generator| match generator.is_own() {
                    true => format!("own({})", toml::Value::from(generator.label())),
                    false => generator.label().into(),
                };
                Some(self.generators.iter().map(name).collect::<Vec<String>>().into())
            }
            "run.replications" => Some((self.replications as i64).into()),
            // Studies that sweep over different rules must still be of one scenario, so that they merge.
            _ if usual_value(&Usual::BASIC, path).is_some()
                && !self.draft.settings.contains_key(path)
                && self.swept_keys().any(|swept| swept.ends_with(".rule")) =>
            {
                None
            }
            "compare.reference" => Some(self.reference.label().into()),
            "run.metrics" => Some(
                self.columns
                    .iter()
                    .filter(|column| column.part.is_none())
                    .map(|column| column.metric.name)
                    .collect::<Vec<&str>>()
                    .into(),
            ),
            "run.files_in" => {
                let folder = std::path::absolute(self.files_in.join(".")).ok()?;
                self.generators
                    .iter()
                    .chain([&self.reference])
                    .any(Generator::reads_files)
                    .then(|| folder.display().to_string().into())
            }
            _ => match self.draft.settings.get(path) {
                Some(setting) => Some(setting.value.to_toml()),
                None => default_under(&self.usual, path).as_ref().map(Value::to_toml),
            },
        }
    }
}
