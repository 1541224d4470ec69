//! The scenarios that a new user meets first.

mod support;

use support::*;

#[test]
fn no_gallery_scenario_warns_when_it_is_checked() {
    for (name, text) in nasch::GALLERY {
        assert_eq!(text.parse::<nasch::Scenario>().unwrap().warnings(), [""; 0], "{name}");
    }
}

/// A second seed shows that no scenario leans on a lucky one.
#[test]
#[ignore = "runs the whole gallery four times, which takes minutes"]
fn every_gallery_scenario_settles_without_a_warning() {
    let desk = Desk::new();
    for (name, _) in nasch::GALLERY {
        let is_biased = ["resonance", "java-ring"].contains(name);
        for seed in ["", "--set run.seed=2"] {
            let arguments = format!("scenarios/{name}.toml {seed} --no-report --force");
            assert_eq!(desk.ok(&format!("nasch run {arguments}")).err, "", "{name} {seed}");
            let said = desk.ok(&format!("nasch compare {arguments} --fail-on inconclusive,exhausted --json"));
            let verdicts = said.json()["verdicts"].as_array().unwrap().clone();
            assert_eq!(verdicts.iter().any(|found| found["verdict"] == "biased"), is_biased, "{name} {seed}");
            assert_eq!(said.json()["warnings"], serde_json::json!([]), "{name} {seed}");
        }
    }
}
