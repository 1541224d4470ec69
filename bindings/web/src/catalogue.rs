//! What there is to choose from.

use nasch::{GALLERY, Generator, Scenario};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

/// The gallery, the rules, and the generators that work without files or entropy.
#[wasm_bindgen]
pub fn catalogue() -> String {
    let schema: Value = serde_json::from_str(&Scenario::schema()).unwrap_or_default();
    let examples = |table: &str, key: &str| &schema["properties"][table]["properties"][key]["examples"];
    let generators: Vec<String> = (examples("compare", "reference").as_array().into_iter().flatten())
        .filter_map(|usage| usage.as_str()?.parse::<Generator>().ok())
        .filter(gives_numbers)
        .map(|generator| generator.label().to_owned())
        .collect();
    let gallery: Vec<Value> =
        GALLERY.iter().map(|(name, text)| json!({ "name": name, "text": text })).collect();
    json!({ "gallery": gallery, "rules": examples("traffic", "rule"), "generators": generators }).to_string()
}

fn gives_numbers(generator: &Generator) -> bool {
    generator.stream(1).is_ok_and(|mut stream| {
        stream.next_native();
        stream.check().is_ok()
    })
}
