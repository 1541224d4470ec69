//! The JSON Schema of a scenario file, for completion in editors.

use super::{catalogue::KEYS, key::Kind};
use crate::{distribution::USAGES, rng::CATALOGUE};
use serde_json::{Map, Value, json};

impl super::Scenario {
    /// The JSON Schema of scenario files. Its `examples` list the rules and the generators.
    pub fn schema() -> String {
        format!("{:#}", schema())
    }
}

fn schema() -> Value {
    let mut root = table("");
    let range = json!({
        "type": "object",
        "properties": { "from": { "type": "number" }, "to": { "type": "number" }, "step": { "type": "number" } },
    });
    root["properties"]["sweep"] = json!({
        "description": "Keys with a list or a range of values. Every combination is run.",
        "type": "object",
        "additionalProperties": { "anyOf": [{ "type": "array" }, range] },
    });
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = "nasch scenario".into();
    root
}

fn table(path: &str) -> Value {
    let mut properties = Map::new();
    for (index, key) in KEYS.iter().enumerate().filter(|(_, key)| key.table() == path) {
        let mut property = of_kind(key.kind, key.path);
        property["description"] = key.meaning.into();
        if let Some(default) = KEYS.default_of(index) {
            property["default"] = json!(default.to_toml());
        }
        properties.insert(key.name().into(), property);
    }
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn of_kind(kind: Kind, path: &str) -> Value {
    let array = |element: Kind| json!({ "type": "array", "items": of_kind(element, path) });
    match kind {
        Kind::Table => table(path),
        Kind::Tables(_) => array(Kind::Table),
        Kind::Text | Kind::Argument => json!({ "type": "string" }),
        Kind::Count(least, most) => json!({ "type": "integer", "minimum": least, "maximum": most }),
        Kind::Counts(least, most) => array(Kind::Count(least, most)),
        Kind::Real(least, most) => json!({ "type": "number", "minimum": least, "maximum": most }),
        Kind::Word(words) => json!({ "enum": words }),
        Kind::Words(words) => array(Kind::Word(words)),
        Kind::Attribute(domain) => {
            json!({ "anyOf": [of_kind(Kind::Real(domain.least, domain.most), path), { "type": "string", "examples": USAGES }] })
        }
        Kind::Seed => {
            let words = json!({ "type": "array", "items": { "type": ["integer", "string"], "minimum": 0 } });
            json!({ "anyOf": [of_kind(Kind::Count(0, u64::MAX), path), { "const": "random" }, words] })
        }
        Kind::Rule => json!({ "type": "string", "examples": crate::traffic::ChosenRule::names() }),
        Kind::Generator => {
            json!({ "type": "string", "examples": CATALOGUE.iter().map(|entry| entry.usage).collect::<Vec<&str>>() })
        }
        Kind::Generators => array(Kind::Generator),
    }
}
