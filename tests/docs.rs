//! The manual against the program.
//!
//! On each page, a `toml` block is a scenario, saved under the name in its first line if that is a
//! comment. A `sh` block is run. A `console` block takes long or needs more than the program, so an ignored
//! test runs it; those that build or install are left to the scripts in `.ci`.

mod support;

use rayon::prelude::*;
use support::*;

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn page_names() -> Vec<String> {
    let docs = std::fs::read_dir(project("docs"))
        .unwrap()
        .flatten()
        .map(|entry| format!("docs/{}", entry.file_name().display()));
    docs.filter(|name| name.ends_with(".md")).chain(["README.md".into()]).collect()
}

/// A folder with the scenarios of a page, each of which is checked.
fn desk_for(page: &str) -> Desk {
    let desk = Desk::new();
    let scenarios =
        blocks(page).filter(|(language, body)| *language == "toml" && !body.starts_with("[dependencies]"));
    for (_, body) in scenarios {
        let name = body.strip_prefix("# ").and_then(|body| body.lines().next()).unwrap_or("unnamed.toml");
        desk.write(name, body);
        desk.ok(&format!("nasch check {name}"));
    }
    desk
}

#[test]
fn the_commands_and_scenarios_of_every_page_work_and_its_links_lead_somewhere() {
    page_names().par_iter().for_each(|name| {
        let text = page(name);
        let desk = desk_for(&text);
        for (_, body) in blocks(&text).filter(|(language, _)| *language == "sh") {
            desk.ok(&format!("set -e\n{body}"));
        }
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.is_empty())
        {
            assert!(project(name).with_file_name(link).exists(), "{name} links to {link}");
        }
        assert!(name == "README.md" || page("README.md").contains(name), "the README lacks {name}");
    });
}

/// The reader's program: with arguments it prints a flow, and without them its rows.
const SIMULATOR: &str = "import os, sys
print(0.3 + int(sys.argv[7]) % 1000 / 1e6) if sys.argv[1:] else os.system('nasch trace lane.toml --steps 200')";

/// Gives the reader's files, and stand-ins for the test suites that Debian lacks.
const READERS_FILES: &str =
    "printf 'density,flow\\n0.2,0.4791\\n0.2,0.4802\\n0.5,0.3243\\n0.5,0.3251\\n' > mine.csv
    [ ! -e lane.toml ] || nasch trace lane.toml --steps 200 > rows.txt
    printf '#!/bin/sh\\ntest $(head -c 4096 | wc -c) = 4096' | tee RNG_test > crush
    chmod +x RNG_test crush";

/// A hunt whose find no later command needs gets a second, and `--watch` a terminal and few steps.
fn made_brief(line: &str) -> String {
    let line = line.split(" #").next().unwrap();
    if line.contains("nasch hunt") && !line.contains("--out") {
        format!("{} --budget 1s", line.split(" --budget").next().unwrap())
    } else if line.contains("--watch") {
        format!("script -qec '{line} --steps 2' /dev/null")
    } else {
        line.into()
    }
}

#[test]
#[ignore = "needs Python, dieharder and util-linux's script"]
fn the_commands_that_take_longer_or_need_other_programs_work() {
    let mut count = 0;
    for text in page_names().iter().map(|name| page(name)) {
        let desk = desk_for(&text);
        desk.write("sim.py", SIMULATOR);
        desk.ok(READERS_FILES);
        let lines =
            blocks(&text).filter(|(language, _)| *language == "console").flat_map(|(_, body)| body.lines());
        for line in lines.filter_map(|line| line.strip_prefix("$ ")).filter(|line| line.contains("nasch ")) {
            desk.ok(&format!("PATH=$PATH:.; {}", made_brief(line)));
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
#[ignore = "takes two minutes"]
fn each_bias_in_the_table_is_what_its_command_gives_and_a_brief_hunt_finds_none_for_the_rest() {
    let text = page("docs/hunt.md");
    let desk = desk_for(&text);
    let rows = text.lines().map(|line| line.split(" | ").collect::<Vec<&str>>());
    let rows: Vec<Vec<&str>> =
        rows.filter(|row| row.last().unwrap().contains("`nasch ")).filter(|row| row.len() > 3).collect();
    assert!(rows.len() > 40);
    for row in rows {
        let command = row.last().unwrap().split('`').nth(1).unwrap();
        if row[2].starts_with("none") {
            desk.ok(&format!("{} --out hunted", made_brief(command)));
            assert!(!desk.path("hunted/found.toml").exists(), "{command}");
        } else {
            desk.ok(&format!("{command} --no-report --out out --force")).says(&[" biased "]);
            let flow =
                desk.csv("out/comparison.csv").into_iter().find(|row| row["metric"] == "flow").unwrap();
            let difference: f64 = flow["difference_pct"].parse().unwrap();
            assert_eq!(format!("{difference:+.2}%"), row[2].replace('−', "-"), "{command}");
        }
    }
}

#[test]
fn the_readme_shows_the_real_output() {
    let readme = page("README.md");
    assert_eq!(
        blocks(&readme).find(|(language, _)| *language == "text").unwrap().1,
        Desk::new().ok("nasch compare scenarios/resonance.toml").out
    );
}

#[test]
fn the_pages_keep_in_step_with_the_catalogue_the_keys_and_the_tests() {
    let desk = Desk::new();
    for entry in desk.ok("nasch rng list --json").json().as_array().unwrap() {
        let facts: Vec<&str> =
            entry.as_object().unwrap().values().map(|fact| fact.as_str().unwrap()).collect();
        let row = format!("| `{}` | {} |", facts[0], facts[1..].join(" | "));
        assert!(page("docs/generators.md").contains(&row), "docs/generators.md lacks {row}");
        let is_named = desk.sh(&format!("nasch rng draw {}", facts[0])).code == Some(0);
        assert!(
            !is_named || page("docs/hunt.md").contains(&format!("| `{}` |", facts[0])),
            "docs/hunt.md lacks {}",
            facts[0]
        );
    }
    let mut tables = vec![(String::new(), desk.ok("nasch schema").json())];
    while let Some((prefix, table)) = tables.pop() {
        for (name, key) in
            table["properties"].as_object().unwrap().iter().filter(|(name, _)| *name != "sweep")
        {
            match [key, &key["items"]].into_iter().find(|table| table["properties"].is_object()) {
                Some(table) => tables.push((format!("{prefix}{name}."), table.clone())),
                None => {
                    let default = key.get("default").map_or(String::new(), |default| format!("`{default}`"));
                    let row =
                        format!("| `{prefix}{name}` | {default} | {}", key["description"].as_str().unwrap());
                    assert!(page("docs/scenarios.md").contains(&row), "docs/scenarios.md lacks {row}");
                }
            }
        }
    }
    for test in desk.ok("nasch rng test pcg32 -n 1e4 --json").json()["tests"].as_array().unwrap() {
        assert!(page("docs/battery.md").contains(&format!("| `{}` |", test["name"].as_str().unwrap())));
    }
}

#[test]
#[ignore = "needs Python with pandas and matplotlib, R and gnuplot"]
fn the_snippets_in_other_languages_run() {
    let desk = Desk::new();
    desk.ok("nasch run scenarios/fundamental-diagram.toml --set run.steps=200 --no-report");
    for (language, body) in blocks(&page("docs/results.md")) {
        if let Some((_, program)) = [("python", "/usr/bin/python3"), ("r", "Rscript"), ("gnuplot", "gnuplot")]
            .iter()
            .find(|(name, _)| *name == language)
        {
            desk.write("snippet", body);
            desk.ok(&format!("{program} snippet && test -s flow.png && rm flow.png"));
        }
    }
    desk.write(
        "ring.py",
        blocks(&page("docs/draws.md")).find(|(language, _)| *language == "python").unwrap().1,
    );
    // What benches/textbook.cpp prints.
    assert_eq!(desk.ok("/usr/bin/python3 ring.py").out, "0.4801105\n");
}

/// A block that opens with a comment is saved under that name. A `bash` block is run, and a `text`
/// block is how the output of the one before it begins.
#[test]
#[ignore = "needs Python, a C compiler and Java"]
fn the_loops_of_the_page_on_your_own_simulator_get_what_it_says() {
    let desk = Desk::new();
    let mut output = String::new();
    for (language, body) in blocks(&page("docs/own-simulator.md")) {
        match language {
            "bash" => output = desk.ok(&format!("set -e\n{body}")).out,
            "text" => assert!(output.starts_with(body), "the page has:\n{body}\nbut nasch says:\n{output}"),
            _ => desk.write(body.lines().next().unwrap().trim_start_matches(['#', '/', ' ']), body),
        }
    }
}
