//! The report, its plots, and the rest of the command line.

mod support;

use support::*;

const HOSTILE: &str = "description = \"<script>document.title = 'hacked'</script> \\u001b[2J\"\nroad = { cells = 60, lanes = 2 }\ntraffic.density = 0.1\n\
    run = { steps = 50, replications = 2, generators = ['file(\"<b>&.txt\", stretch=20000)'] }\n[[traffic.types]]\nname = '=cmd|<img src=x>'\n[[traffic.types]]\nname = '../up'";

fn hostile() -> Desk {
    let desk = Desk::with(HOSTILE);
    desk.ok("nasch rng draw pcg32 -n 40000 > '<b>&.txt'");
    desk
}

#[test]
fn users_text_stays_text_and_steers_nothing() {
    let desk = hostile();
    assert!(!desk.ok("cp s.toml ...toml && nasch compare ...toml").out.contains('\u{1b}'));
    for name in ["report.html", "differences.svg", "flow.svg", "mean-speed.svg", "space-time.svg"] {
        let text = desk.read(&format!("output/scenario/{name}"));
        assert!(
            !["<script", "<img src=x", "<b>&", "\u{1b}"].iter().any(|raw| text.contains(raw))
                && text.contains("&lt;b&gt;&amp;"),
            "{name}"
        );
    }
    assert!(!desk.read("output/scenario/report.html").contains("=\"http"));
}

/// A library user's label is the only text of a user's that begins a cell.
#[test]
fn no_cell_is_a_formula_to_a_spreadsheet() {
    let labels = ["=cmd|calc", "+1", "-1", "@sum"];
    let generators = labels.map(nasch::Generator::from_rng32::<rand_pcg::Pcg32>);
    let scenario = SMALL.parse::<nasch::Scenario>().unwrap().with_generators(generators).unwrap();
    let desk = Desk::new();
    nasch::compare(&scenario).unwrap().write_csv(desk.path("out")).unwrap();
    for name in ["runs", "summary", "comparison", "verdicts"] {
        let mut cells: Vec<String> =
            desk.csv(&format!("out/{name}.csv")).iter().map(|row| row["generator"].clone()).collect();
        cells.dedup();
        assert_eq!(cells[..4], labels.map(|label| format!("'{label}")), "{name}");
    }
}

#[test]
fn plots_survive_every_shape_of_study() {
    let desk = Desk::with(SMALL);
    let thirty: String =
        (1..=30).map(|c| format!(" --generator 'lcg(2^32, 69069, {})'", 2 * c + 1)).collect();
    let sweep = |key: &str, values: &str| format!(" --set 'sweep.{key}={values}'");
    for flags in [
        thirty,
        "--set traffic.density=0".into(),
        "--set traffic.density=1 --set run.replications=1".into(),
        "--set road.cells=1 --set traffic.vehicles=1 --set run.steps=1".into(),
        sweep("traffic.p", "[0, 0.5, 1]") + &sweep("traffic.density", "[0, 0.5, 1]"),
        sweep("traffic.start", "[jam, even]")
            + &sweep("traffic.vmax", "[1, \"uniform(1, 3)\"]")
            + &sweep("road.lanes", "[1, 16]"),
        sweep("run.seed", "{from=18446744073709551610, to=18446744073709551615, step=1}"),
    ] {
        for command in ["run", "compare"] {
            desk.ok(&format!(
                "nasch {command} s.toml --force {flags} && ! grep -E '(\"|^)-?(NaN|inf)' output/s/*.svg"
            ));
            assert!(desk.path("output/s/space-time.png").exists(), "{flags}");
            let has_chart = ["flow", "fundamental-diagram"]
                .iter()
                .any(|name| desk.path(&format!("output/s/{name}.svg")).exists());
            let is_one_dot = command == "run" && !flags.contains("sweep") && !flags.contains("--generator");
            assert_eq!(has_chart, !is_one_dot, "{command} {flags}");
            assert_eq!(desk.path("output/s/differences.svg").exists(), command == "compare", "{flags}");
        }
    }
}

#[test]
fn only_a_faulty_generator_is_drawn_beside_the_reference_and_at_the_point_of_its_fault() {
    let desk = Desk::with(
        "traffic = { density = 0.5, vmax = 1, p = 0.5, start = 'even' }\nrun = { warmup = 0, steps = 200 }\nsweep.'road.cells' = [32768, 30000]",
    );
    desk.ok("nasch compare s.toml --generator mt19937 --generator randu");
    assert!(desk.read("output/s/space-time.svg").contains("randu, with road length 32,768"));
    assert!(desk.read("output/s/space-time-reference.svg").contains("reference, with road length 32,768"));
    desk.ok(
        "nasch compare s.toml --generator mt19937 --force && test ! -e output/s/space-time-reference.png",
    );
}

#[test]
fn a_headline_is_in_words_and_calls_no_tie_highest() {
    let headline = |sweep: &str| {
        let scenario = format!(
            "road.cells = 100\ntraffic = {{ density = 0.25, p = 0 }}\nsweep.'traffic.vmax' = {sweep}"
        );
        nasch::run(&scenario.parse().unwrap()).unwrap().headline()
    };
    // The flow is min(vmax × 0.25, 0.75).
    assert!(headline("[1, 2, 3]").starts_with("The flow is highest with top speed 3: 0.750"));
    assert!(headline("[1, 3, 4]").starts_with("2 of 3 sweep points tie"));
    assert!(headline("[3, 4, 5]").starts_with("No sweep point stands out"));
    assert!(
        headline("[1, 2, 3]\nrun.replications = 1")
            .starts_with("In single runs, the flow is from 0.250 up to 0.750")
    );
    let stuck = "road.cells = 100\ntraffic.density = 0.2\nrun = { steps = 100, generators = ['lcg(16, 5, 1)', 'pcg32'] }";
    assert!(nasch::run(&stuck.parse().unwrap()).unwrap().headline().starts_with("The flow of pcg32 is"));
}

#[test]
fn every_gallery_scenario_is_built_in_and_runs() {
    let desk = Desk::new();
    let listed = desk.ok("nasch new").out;
    for entry in std::fs::read_dir(project("scenarios")).unwrap().flatten() {
        let name = entry.path().file_stem().unwrap().display().to_string();
        assert!(listed.contains(&name));
        desk.ok(&format!("nasch new {name} && cmp {name}.toml scenarios/{name}.toml && nasch run {name}.toml --set run.steps=200 --set run.replications=1"));
        desk.ok(&format!(
            "nasch trace {name}.toml --steps 20 --cells 0-199 --png {name}.png && test -s {name}.png"
        ));
        desk.sh(&format!("nasch new {name}")).exits(2).says(&["already exists"]);
    }
}

#[test]
fn every_help_has_an_example() {
    let desk = Desk::new();
    let commands = [
        "",
        "run",
        "compare",
        "trace",
        "hunt",
        "new",
        "check",
        "merge",
        "slurm",
        "schema",
        "completions",
        "rng",
        "rng list",
        "rng show",
        "rng draw",
        "rng test",
        "rng stream",
    ];
    commands.iter().for_each(|command| drop(desk.ok(&format!("nasch {command} --help")).says(&["Example:"])));
    desk.ok("nasch completions bash").says(&["--until-settled"]);
    assert_eq!(desk.ok("nasch schema").json()["properties"]["traffic"]["properties"]["vmax"]["default"], 5);
}

#[test]
fn a_closed_pipe_is_no_error_and_a_pipe_gets_no_colour() {
    let desk = Desk::with(SMALL);
    for command in ["trace s.toml --steps 1e12", "trace s.toml --csv --steps 1e12", "rng draw pcg32 -n 1e15"]
    {
        assert_eq!(desk.ok(&format!("nasch {command} | head -1")).err, "");
    }
    let said = desk.ok("nasch compare s.toml --generator middle-square");
    assert!(!(said.out + &said.err).contains(['\u{1b}', '\r']));
}

#[test]
#[ignore = "needs a terminal, which util-linux's script gives"]
fn on_a_terminal_there_is_colour_and_a_bar_and_watch_restores_the_screen() {
    let desk = Desk::with(SMALL);
    let on_terminal = |line: &str| desk.sh(&format!("TERM=xterm script -qec '{line}' /dev/null"));
    on_terminal("nasch compare s.toml --set run.steps=2e7").says(&["\u{1b}[36mequivalent", " left"]);
    assert!(!on_terminal("NO_COLOR=1 nasch compare s.toml --quiet").out.contains('\u{1b}'));
    on_terminal("nasch rng stream randu").exits(2);
    let watched = on_terminal("timeout --foreground --preserve-status -s INT 1 nasch trace s.toml --watch")
        .exits(0)
        .out;
    assert!(watched.contains("\u{1b}[?1049h") && watched.ends_with("\u{1b}[?25h\u{1b}[?1049l"));
}

/// Loads the report in a frame of the given width, and says what the browser made of it.
const PROBE: &str = r#"<iframe src="output/s/report.html" style="width: WIDTHpx; height: 800px" onload="
    const page = this.contentDocument, root = page.documentElement, images = [...page.images];
    const broken = images.filter(image => !image.naturalWidth).length, outside = this.contentWindow.performance.getEntriesByType('resource').length;
    document.title = `many=${images.length > 10} broken=${broken} overflow=${root.scrollWidth - root.clientWidth} outside=${outside} hacked=${page.title == 'hacked'}`"></iframe>"#;

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_report_whole_at_desktop_and_phone_width() {
    let desk = hostile();
    desk.ok("nasch compare s.toml");
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --allow-file-access-from-files";
    for width in ["1280", "360"] {
        desk.write("probe.html", PROBE.replace("WIDTH", width));
        let sandbox = "$([ \"$(id -u)\" = 0 ] && echo --no-sandbox)";
        desk.ok(&format!("timeout 120 chromium {flags} {sandbox} --user-data-dir=profile --dump-dom \"file://$PWD/probe.html\"")).says(&["<title>many=true broken=0 overflow=0 outside=0 hacked=false"]);
    }
}
