//! What a user sees in a terminal, and the files of `trace`.

mod support;

use std::{
    thread,
    time::{Duration, Instant},
};
use support::*;

/// It warns of an idle key before any work.
const IDLE: &str = "nasch run s.toml --set traffic.p_change=0.5 --no-report --threads 1";

#[test]
fn warnings_follow_the_answer_and_stay_out_of_it() {
    let desk = Desk::with(SMALL);
    for command in [
        IDLE,
        "nasch compare s.toml --generator fibonacci --no-report",
        "nasch check s.toml --generator fibonacci",
        "nasch trace s.toml --generator fibonacci --steps 3",
        "nasch rng draw fibonacci",
    ] {
        let both = desk.ok(&format!("{command} 2>&1")).out;
        let (answer, warnings) = both.split_at(both.find("warning: ").unwrap());
        assert!(answer.lines().count() > 2, "{both}");
        assert!(warnings.lines().all(|line| line.starts_with("warning: ")), "{both}");
    }
    let said = desk.ok(&format!("{IDLE} --json")).says(&["warning: traffic.p_change"]);
    assert_eq!(said.json()["warnings"][0], "traffic.p_change has no effect on a road with one lane");
}

#[test]
fn a_failure_loses_no_warning() {
    Desk::with(SMALL)
        .sh(&format!("touch file; {IDLE} --out file/below"))
        .says(&["warning: traffic.p_change", "error: "]);
}

/// Starts a run that warns and would take years, and goes on once it is under way.
fn while_running(prefix: &str, then: &str) -> Said {
    Desk::with(SMALL).sh(&format!(
        "{prefix} {IDLE} --set run.steps=1e14 --out o 2> log & timeout 60 sh -c 'until [ -d o ]; do sleep 0.02; done'; {then}; wait $!; \
         echo status $?; cat log"
    ))
}

#[test]
#[cfg(target_os = "linux")]
fn an_interruption_loses_no_warning_and_an_ignored_signal_stays_ignored() {
    while_running("trap '' INT; nohup", "kill -HUP $!; kill -INT $!; sleep 0.1; kill -TERM $!")
        .says(&["status 143", "warning: traffic.p_change"]);
}

#[test]
#[ignore = "waits five seconds"]
fn a_long_run_warns_while_it_can_still_be_stopped() {
    while_running("", "timeout 60 sh -c 'until [ -s log ]; do sleep 0.1; done'; kill -KILL $!")
        .says(&["status 137", "warning: traffic.p_change"]);
}

#[test]
fn a_file_holds_the_format_that_its_name_promises() {
    let desk = Desk::with(SMALL);
    let starts_with = |name: &str, magic: &[u8]| std::fs::read(desk.path(name)).unwrap().starts_with(magic);
    desk.ok("nasch trace s.toml --steps 1 --png a.PNG --svg a.svg --animate a.gif");
    assert!(
        starts_with("a.PNG", b"\x89PNG") && starts_with("a.svg", b"<svg") && starts_with("a.gif", b"GIF89a")
    );
    desk.ok("nasch rng draw pcg32 -n 20 --plot .svg");
    assert!(starts_with(".svg", b"<svg"));
    for (arguments, fix) in [
        ("trace s.toml --png b.svg", "or use --svg"),
        ("trace s.toml --png b.GIF", "or use --animate"),
        ("trace s.toml --png b.jpg", "end the name in .png"),
        ("trace s.toml --png b.png --svg b.2.png", "or use --png"),
        ("trace s.toml --png b.out --svg b.out", "a name of its own"),
        ("trace s.toml --animate b.png", "end the name in .gif"),
        ("trace s.toml --animate b.gif --steps 2001", "at most 2,000 steps"),
        ("rng show randu --plot b.gif", "must end in .png or .svg"),
    ] {
        desk.sh(&format!("nasch {arguments}")).exits(2).says(&[fix]);
    }
    desk.sh("ls b.*").exits(2);
    desk.write("sim.py", "print(1)");
    desk.sh("nasch trace s.toml --png sim.py").exits(2).says(&["would replace sim.py"]);
    assert_eq!(desk.read("sim.py"), "print(1)");
    desk.ok("for again in 1 2; do nasch trace s.toml --steps 1 --png jam || exit; done");
}

#[test]
fn a_picture_of_a_large_ring_says_which_part_it_shows() {
    let desk = Desk::new();
    let trace = "nasch trace scenarios/resonance.toml --set run.warmup=0 --steps 1";
    let said = desk.ok(&format!("{trace} --svg a.svg")).says(&["sweep point 0, with road.cells = 130000"]);
    let cells = said.err.split(" on cells ").nth(1).unwrap().split(" of 130,000").next().unwrap();
    let ends: Vec<u32> = cells.split('-').map(|cell| cell.parse().unwrap()).collect();
    assert!((100..2000).contains(&(ends[1] - ends[0])) && desk.read("a.svg").contains("mt19937, with"));
    let part = desk.ok(&format!("{trace} --png a.png")).says(&[&format!("cells {cells} of 130,000")]);
    assert!(!part.err.contains("many cells"));
    desk.ok(&format!("{trace} --png a.png --cells 0-129999")).says(&["holds many cells"]);
    desk.ok(&format!("{trace} --point 1 --cells 500-99999 --animate a.gif")).says(&[
        "cells 500-",
        "of 131,072",
        "lacks some of --cells",
    ]);
}

type Colour = [u8; 3];
const ASPHALT: Colour = [232; 3];

/// A frame as a viewer shows it.
#[derive(Clone)]
struct Picture {
    width: usize,
    pixels: Vec<Colour>,
}

impl Picture {
    fn at(&self, x: f64, y: f64) -> Colour {
        self.pixels[y as usize * self.width + x as usize]
    }

    /// The left, top, right and bottom of the road, from the lines that have much of it.
    fn road(&self) -> [f64; 4] {
        let lines = self.pixels.chunks(self.width).enumerate();
        let on_road = lines.flat_map(|(y, line)| {
            let runs = line.windows(6).enumerate().filter(|(_, run)| *run == [ASPHALT; 6]);
            runs.map(move |(x, _)| (x as f64, y as f64))
        });
        on_road.fold([f64::MAX, f64::MAX, 0.0, 0.0], |[left, top, right, bottom], (x, y)| {
            [left.min(x), top.min(y), right.max(x + 6.0), bottom.max(y + 1.0)]
        })
    }

    /// The swatches of the key's first line, which is the first below the road that has some.
    fn key(&self) -> Vec<Colour> {
        let swatches = |line: &[Colour]| -> Vec<Colour> {
            let is_coloured = |run: &&[Colour]| run.len() > 20 && run[0][0] != run[0][2];
            line.chunk_by(|a, b| a == b).filter(is_coloured).map(|run| run[0]).collect()
        };
        self.pixels
            .chunks(self.width)
            .skip(self.road()[3] as usize)
            .map(swatches)
            .find(|key| key.len() > 1)
            .unwrap()
    }
}

fn frames(desk: &Desk, name: &str) -> Vec<Picture> {
    let mut decoder =
        gif::DecodeOptions::new().read_info(std::fs::File::open(desk.path(name)).unwrap()).unwrap();
    let palette = decoder.global_palette().unwrap().as_chunks::<3>().0.to_vec();
    let width = usize::from(decoder.width());
    let mut shown = Picture { width, pixels: vec![[0; 3]; width * usize::from(decoder.height())] };
    let mut pictures = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        for (y, line) in (usize::from(frame.top)..).zip(frame.buffer.chunks(frame.width.into())) {
            for (x, &index) in
                (usize::from(frame.left)..).zip(line).filter(|(_, index)| Some(**index) != frame.transparent)
            {
                shown.pixels[y * width + x] = palette[usize::from(index)];
            }
        }
        pictures.push(shown.clone());
    }
    pictures
}

/// `place` gives the pixel of a cell and lane from the bounds of the road.
fn assert_frames_show_the_table(
    desk: &Desk,
    cells: u32,
    lanes: u32,
    place: impl Fn([f64; 4], f64, f64) -> (f64, f64),
) {
    desk.ok("nasch trace s.toml --steps 6 --animate a.gif --csv > rows.csv");
    let rows = desk.csv("rows.csv");
    let frames = frames(desk, "a.gif");
    assert!(frames.len() == 31 && rows.len() > 30);
    let key = frames[0].key();
    let bounds = frames
        .iter()
        .map(Picture::road)
        .reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
    let number = |row: &Row, name: &str| row[name].parse::<u32>().unwrap();
    let seen = |frame: u32, cell: f64, lane: u32| {
        let (x, y) = place(bounds.unwrap(), cell + 0.5, f64::from(lane) + 0.5);
        frames[frame as usize].at(x, y)
    };
    for (step, lane, cell) in (0..=6)
        .flat_map(|step| (0..lanes).flat_map(move |lane| (0..cells).map(move |cell| (step, lane, cell))))
    {
        let vehicle = rows
            .iter()
            .find(|row| ["step", "lane", "position"].map(|name| number(row, name)) == [step, lane, cell]);
        let expected = vehicle.map_or(ASPHALT, |row| key[number(row, "speed") as usize]);
        assert_eq!(seen(5 * step, cell.into(), lane), expected, "step {step}, lane {lane}, cell {cell}");
    }
    // Two frames into a step, a vehicle that keeps its lane has covered two fifths of its way.
    for after in rows.iter().filter(|row| row["step"] != "0") {
        let step = number(after, "step") - 1;
        let is_before = |row: &&Row| {
            number(row, "step") == step && row["vehicle"] == after["vehicle"] && row["lane"] == after["lane"]
        };
        let Some(before) = rows.iter().find(is_before) else { continue };
        let speed = number(after, "speed");
        let cell = f64::from(number(before, "position")) + 0.4 * f64::from(speed);
        assert_eq!(seen(5 * step + 2, cell, number(after, "lane")), key[speed as usize], "{after:?}");
    }
}

#[test]
fn an_animated_ring_shows_the_vehicles_of_the_table() {
    let desk = Desk::with("road.cells = 50\ntraffic.vehicles = 12\nrun.warmup = 20");
    assert_frames_show_the_table(&desk, 50, 1, |[left, top, right, bottom], cell, _| {
        let angle = cell / 50.0 * std::f64::consts::TAU;
        let radius = 0.93 * (right - left) / 2.0;
        ((left + right) / 2.0 + radius * angle.sin(), (top + bottom) / 2.0 + radius * angle.cos())
    });
}

#[test]
fn an_animated_road_of_two_lanes_shows_the_vehicles_of_the_table() {
    let desk = Desk::with(
        "road = { kind = 'open', cells = 60, lanes = 2 }\narrivals.headway = 1.5\nrun.warmup = 50",
    );
    assert_frames_show_the_table(&desk, 60, 2, |[left, top, right, bottom], cell, lane| {
        (left + (right - left) * cell / 60.0, bottom - (bottom - top) * lane / 2.0)
    });
}

/// What a command prints on a terminal of so many columns, without colours.
fn on_terminal(desk: &Desk, columns: usize, line: &str) -> String {
    desk.write("line.sh", format!("stty cols {columns} rows 24; {line}"));
    let shown = desk.sh("NO_COLOR=1 TERM=dumb script -qec 'sh line.sh' /dev/null").out;
    shown.replace('\r', "")
}

#[test]
#[ignore = "needs a terminal, which util-linux's script gives"]
fn every_command_fits_the_terminal_and_keeps_every_figure() {
    let desk = Desk::with(SMALL);
    let sweep = "s.toml --no-report --force --set 'sweep.traffic.p=[0.125, 0.5]' --set 'sweep.traffic.start=[even, jam]' \
                 --set 'sweep.traffic.vmax=[2, \"uniform(1, 5)\"]' --generator 'lcg(2^32, 69069, 1)' --generator fibonacci";
    let commands =
        [&format!("run {sweep}"), &format!("compare {sweep}"), "new", "rng list", "rng show randu"];
    let tests = [
        "rng test randu -n 1e4 --explain",
        "rng test randu minstd mt19937 pcg64 -n 1e4",
        "run s.toml --set road.cells=1 --out s.toml",
    ];
    for command in commands.iter().chain(&tests).map(|command| format!("nasch {command}")) {
        let piped = desk.sh(&command);
        assert_eq!(piped.out.is_empty(), command.ends_with("--out s.toml"), "{command}: {}", piped.err);
        let figures = |text: &str| -> Vec<String> {
            let is_figure = |word: &&str| word.trim_end_matches('%').parse::<f64>().is_ok();
            text.split_whitespace().filter(is_figure).map(String::from).collect()
        };
        for columns in [40, 60, 80, 120] {
            let shown = on_terminal(&desk, columns, &command);
            assert!(shown.lines().all(|line| line.chars().count() <= columns), "{columns} columns:\n{shown}");
            let seen = figures(&shown);
            for figure in figures(&piped.out) {
                assert!(seen.contains(&figure), "no {figure} in {columns} columns:\n{shown}");
            }
        }
    }
}

#[test]
#[ignore = "needs a terminal, which util-linux's script gives"]
fn rows_fit_the_terminal_and_say_what_they_leave_out() {
    let desk = Desk::with(SMALL);
    let trace = "nasch trace s.toml --steps 0";
    let whole = desk.ok(trace).out;
    assert_eq!(on_terminal(&desk, 100, trace), whole);
    let shown = on_terminal(&desk, 60, trace);
    assert!(shown.starts_with(&format!("{}\nnote: only cells 0-59 of 100 fit", &whole[..60])), "{shown}");
    assert!(on_terminal(&desk, 60, &format!("{trace} --cells 0-69")).contains("\nwarning: only cells 0-59"));
    let long = on_terminal(&desk, 100, "nasch trace s.toml --set run.steps=5000");
    assert!(long.lines().count() == 102 && long.contains("the first 100 of 5,000 steps"), "{long}");
    let trace = format!("{trace} --set road.lanes=3");
    let whole = desk.ok(&trace).out;
    let stacked: String = whole.split_whitespace().rev().map(|lane| format!("{}\n", &lane[..40])).collect();
    assert!(on_terminal(&desk, 40, &trace).starts_with(&stacked));
}

/// A terminal that a test can type into, look at and resize.
struct Tmux(Desk);

impl Tmux {
    fn watching(arguments: &str) -> Self {
        let tmux = Self(Desk::with(SMALL));
        tmux.0.write(
            "watch.sh",
            format!(
                "stty -g > before; sh -c 'echo $$ > pid; exec nasch trace s.toml --watch {arguments}'; echo status $?; \
                 stty -g | cmp - before && echo restored; sleep 600"
            ),
        );
        tmux.tell("-f /dev/null new-session -d -x 80 -y 24 'sh watch.sh'");
        tmux
    }

    fn tell(&self, command: &str) -> String {
        self.0.ok(&format!("tmux -S socket {command}")).out
    }

    #[track_caller]
    fn shows(&self, text: &str) -> String {
        let deadline = Instant::now() + Duration::from_secs(30);
        loop {
            let screen = self.tell("capture-pane -p");
            if screen.contains(text) {
                return screen;
            }
            assert!(Instant::now() < deadline, "no `{text}` in:\n{screen}");
            thread::sleep(Duration::from_millis(30));
        }
    }

    #[track_caller]
    fn is_restored(&self, status: u8) {
        assert!(self.shows("restored").contains(&format!("status {status}\n")));
        assert_eq!(self.tell("display-message -p '#{alternate_on} #{cursor_flag}'"), "0 1\n");
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.0.sh("tmux -S socket kill-server");
    }
}

#[test]
#[ignore = "needs tmux"]
fn watch_pauses_steps_changes_speed_and_follows_a_resize() {
    let tmux = Tmux::watching("--steps 1e9");
    tmux.shows("q quit   space pause   n step   + faster   - slower");
    tmux.tell("send-keys +");
    tmux.shows("15 steps/s");
    tmux.tell("send-keys -- - Down");
    tmux.shows("4 steps/s");
    tmux.tell("send-keys Space");
    let paused = tmux.shows("space go on");
    let step: usize = paused.split("\nstep ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    thread::sleep(Duration::from_millis(600));
    assert_eq!(tmux.shows("paused"), paused);
    tmux.tell("send-keys n n");
    let rows = tmux.0.ok(&format!("nasch trace s.toml --steps {}", step + 2)).out;
    let row = rows.lines().last().unwrap();
    tmux.shows(&format!("{}\n\n{}\n", &row[..79], &row[79..]));
    tmux.tell("resize-window -x 41 -y 10");
    tmux.shows(&format!("\n\n{}\n", &row[..40]));
    tmux.tell("send-keys Right Right Right");
    tmux.shows("-99 of 100");
    tmux.tell("resize-window -x 41 -y 3");
    tmux.shows(&format!("\n\n{}\n", &row[60..]));
    tmux.tell("send-keys q");
    tmux.tell("resize-window -x 80 -y 24");
    tmux.is_restored(0);
}

#[test]
#[ignore = "needs tmux"]
fn watch_restores_the_terminal_however_it_ends() {
    for (ending, status) in [
        ("tmux -S socket send-keys C-z C-c", 0),
        ("tmux -S socket send-keys Escape", 0),
        ("kill -TERM $(cat pid)", 143),
        ("kill -HUP $(cat pid)", 129),
    ] {
        let tmux = Tmux::watching("--steps 1e9");
        tmux.shows("q quit");
        tmux.0.ok(ending);
        tmux.is_restored(status);
    }
    Tmux::watching("--steps 2").is_restored(0);
}
