//! The `rng` commands, and numbers from files.

mod support;

use support::*;

#[test]
fn draw_prints_outputs_uniforms_and_variates() {
    let desk = Desk::new();
    assert_eq!(desk.ok("nasch rng draw 'lcg(m=100, a=13, c=57)' --seed 12 -n 3").out, "0.13\n0.26\n0.95\n");
    assert_eq!(desk.ok("nasch rng draw mt19937 --seed 5489 --skip 9999 -n 1 --native").out, "4123659995\n");
    // 16807^(10^15 + 1) mod (2^31 − 1), by Python's pow.
    assert_eq!(desk.ok("nasch rng draw minstd --skip 10^15 -n 1 --native").out, "1965349049\n");
    let variate: f64 = desk
        .ok("nasch rng draw 'lcg(100, 13, 57)' --seed 12 -n 1 --dist 'exponential(mean=4)'")
        .out
        .trim()
        .parse()
        .unwrap();
    assert!((variate + 4.0 * 0.87_f64.ln()).abs() < 1e-14);
    desk.sh("nasch rng draw randu --seed 0 --dist 'beta(2, 5)'").exits(1).says(&["degenerate", "stuck"]);
}

/// The third output, from glibc, libstdc++ and GSL.
#[test]
fn the_largest_seeds_give_what_the_original_programs_give() {
    let desk = Desk::new();
    for (generator, seed, third) in [
        ("glibc-random", "0", "1681692777"),
        ("r250", "0", "1634299164"),
        ("knuth-b", "0", "578354438"),
        ("glibc-random", "2147483648", "1447044896"),
        ("r250", "2147483648", "0"),
        ("knuth-b", "2147483648", "578354438"),
        ("glibc-random", "4294967295", "366127624"),
        ("r250", "4294967295", "1634299164"),
        ("knuth-b", "4294967295", "578354438"),
        ("drand48", "4294967295", "100747238713891"),
        ("minstd2", "18446744073709551615", "1726701011"),
    ] {
        assert_eq!(
            desk.ok(&format!("nasch rng draw {generator} --seed {seed} --skip 2 -n 1 --native")).out.trim(),
            third,
            "{generator} {seed}"
        );
    }
}

#[test]
fn show_gives_the_theory() {
    let desk = Desk::new();
    let theory = desk.ok("nasch rng show 'lcg(m=18, a=6, c=5)' --seed 0 --json").json();
    assert!(
        theory["tail"] == 2
            && theory["period"] == 1
            && theory["full_period"] == false
            && theory["hull_dobell"][1]["met"] == false
    );
    desk.ok("nasch rng show mmix --json")
        .says(&["\"period\": 18446744073709551616", "\"full_period\": true"]);
    desk.ok("nasch rng show 'lcg(m=64, a=13)' --seed 2").says(&[
        "period 8",
        "best period is 16",
        "this seed does not reach it",
    ]);
    desk.ok("nasch rng show randu --plot planes.svg").says(&["[9, -6, 1]", "1, 2, 2, 4"]);
    assert!(desk.read("planes.svg").contains("at most 15"));
    desk.ok("nasch rng show 'shuffle(minstd)' --limit 1e5").says(&["no cycle was found in 100,000"]);
}

#[test]
fn nonsense_is_refused_at_its_spot_and_a_poor_choice_gets_a_warning() {
    let desk = Desk::new();
    desk.write("bad.txt", "0.1\n0.2 1.7\n");
    for (arguments, spot) in [
        ("'lcg(m=0, a=1, c=1)'", ":1:7"),
        ("'middle-square(digits=3)'", ":1:22"),
        ("randu --dist 'normal(10, -2)'", ":1:12"),
        ("'sum(randu, minstd'", ":1:4"),
        ("'file(\"bad.txt\")'", "bad.txt:2:5"),
    ] {
        desk.sh(&format!("nasch rng draw {arguments}")).exits(2).says(&[spot]);
    }
    desk.sh("nasch rng draw taus88 --seed 1,2").exits(2).says(&["3 state words"]);
    desk.ok("nasch rng draw 'lcg(m=16, a=7, c=5)'").says(&["warning", "4 divides m but not a − 1"]);
    assert_eq!(desk.ok("nasch rng draw 'lcg(m=16, a=7, c=5)' --quiet").err, "");
}

#[test]
fn files_and_pipes_are_read_once_and_in_order() {
    let desk = Desk::new();
    desk.write("words.bin", [0, 0, 0, 128, 0, 0, 0, 64]);
    desk.write("digits.txt", "A table\n10097 32533\n");
    for (command, numbers) in [
        ("nasch rng draw 'file(words.bin, format=u32le)' -n 2", "0.5\n0.25\n"),
        (
            "cat words.bin | nasch rng draw 'file(/dev/stdin, format=u64le)' -n 1 --native",
            "4611686020574871552\n",
        ),
        ("nasch rng draw 'file(digits.txt, digits=5)' -n 2", "0.10097\n0.32533\n"),
        ("echo '0,41;0,07' | nasch rng draw 'file(-)' -n 2", "0.41\n0.07\n"),
    ] {
        assert_eq!(desk.ok(command).out, numbers);
    }
    desk.sh("nasch rng draw 'file(digits.txt, digits=5)' -n 7")
        .exits(1)
        .says(&["holds 2", "7 numbers were needed"]);
    desk.sh("nasch rng draw 'shuffle(file(digits.txt, digits=1), 4)' -n 6")
        .exits(1)
        .says(&["holds 10", "11 numbers were needed"]);
}

#[test]
fn each_run_takes_its_own_stretch_of_a_file_beside_the_scenario() {
    let desk = Desk::new();
    desk.write("in/s.toml", "road.cells = 9\ntraffic = { vehicles = 1, vmax = 1, start = 'even' }\nrun = { warmup = 0, steps = 2, replications = 3, generators = ['file(t.txt)'] }");
    desk.write("in/t.txt", "0.1 0.1  0.1 0.9  0.9 0.9");
    let speeds = |folder: &str| {
        desk.csv(&format!("{folder}/runs.csv"))
            .iter()
            .map(|run| run["mean_speed"].clone())
            .collect::<Vec<_>>()
    };
    desk.ok("nasch run in/s.toml --out a && nasch run a/scenario.toml --out b");
    assert_eq!(speeds("a"), ["0", "0.5", "1"]);
    desk.assert_same_results("a", "b");
    desk.sh("nasch run in/s.toml --set run.replications=4")
        .exits(2)
        .says(&["holds 6 numbers, but 8 are needed"]);
    desk.ok("printf '\\0\\0\\0\\0%.0s' 1 2 3 4 5 6 | nasch run in/s.toml --generator 'file(-, format=u32le)' --out piped");
    assert_eq!(speeds("piped"), ["0"; 3]);
    desk.write("in/t.txt", "0.9 0.1  0.1 0.9  0.9 0.9");
    desk.sh("nasch run in/s.toml --out a").exits(2).says(&["other contents"]);
}

#[test]
fn test_explains_its_working_and_reports_several_generators() {
    let desk = Desk::new();
    desk.ok("nasch rng draw pcg32 -n 100 > u.txt && nasch rng test 'file(u.txt)' --only chi-square --alpha 0.05 --explain").says(&["[0.3, 0.4)", "critical value 16.919", "decision"]);
    desk.ok("nasch rng test 'file(u.txt)'").says(&["skipped", "needs at least"]);
    let both = desk.ok("nasch rng test randu pcg32 -n 1e5 --json").json();
    assert!(
        both[0]["verdict"] == "fail"
            && both[1]["verdict"] == "pass"
            && both[1]["tests"][0]["name"] == "chi-square"
    );
    desk.ok("nasch rng test randu pcg32 -n 1e5 --csv").says(&["randu,fail,100000,serial-triples"]);
    desk.sh("nasch rng test 'file(u.txt)' -n 101").exits(2).says(&["ran out after 100"]);
    desk.sh(": > empty.txt; nasch rng test 'file(empty.txt)'").exits(2).says(&["no numbers"]);
    desk.sh("nasch rng test randu --only pokre").exits(2).says(&["poker"]);
}

#[test]
fn stream_packs_the_real_bits_and_ends_quietly() {
    let desk = Desk::new();
    let bytes = |spec: &str, count: usize| {
        assert_eq!(desk.ok(&format!("nasch rng stream {spec} | head -c {count} > bytes")).err, "");
        std::fs::read(desk.path("bytes")).unwrap()
    };
    assert_eq!(bytes("msvc", 4), (41_u32 | 18467 << 15 | 6334 << 30).to_le_bytes());
    assert_eq!(bytes("mmix", 8), 7806831264735756412_u64.to_le_bytes());
    assert_eq!(desk.ok("nasch rng stream 'file(bytes, format=u32le)' | wc -c").out.trim(), "8");
}

#[test]
#[ignore = "needs dieharder"]
fn dieharder_reads_the_stream_and_tells_good_from_bad() {
    let desk = Desk::new();
    // The monobit test would fail at once on a padding bit. RANDU passes it, since its two constant
    // bits cancel, but not the runs test.
    assert!(
        !desk
            .ok("nasch rng stream minstd | dieharder -g 200 -d 100")
            .says(&["sts_monobit"])
            .out
            .contains("FAILED")
    );
    desk.ok("nasch rng stream randu | dieharder -g 200 -d 101").says(&["FAILED"]);
}
