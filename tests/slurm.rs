//! Studies on Slurm: the scripts by themselves, and then on a real node.

#![cfg(unix)]

mod support;

use std::{fs, sync::Mutex};
use support::*;

const ODD_FOLDER: &str = r#"'it'\''s a "$HOME" `x` 5%j\n'"#;

fn with_whole_study(scenario: &str) -> Desk {
    let desk = Desk::with(scenario);
    desk.ok("nasch compare s.toml --no-report --out whole");
    desk
}

#[test]
fn the_scripts_are_safe_with_any_path() {
    let desk = with_whole_study(SMALL);
    desk.ok(&format!(
        "nasch slurm s.toml --shards 2 --no-report --out {ODD_FOLDER} && ln -s {ODD_FOLDER} link"
    ));
    desk.sh("SLURM_ARRAY_TASK_ID=1 sh link/slurm-array.sh && sh link/slurm-merge.sh")
        .exits(2)
        .says(&["shard 2 of 2"]);
    desk.ok("SLURM_ARRAY_TASK_ID=2 sh link/slurm-array.sh && SLURM_JOB_ID=8 sh link/slurm-merge.sh");
    assert!(desk.read("link/nasch-merge-8.log").contains("Results are in"));
    desk.assert_same_results("whole", "link");
}

/// The arguments that sbatch gets for the array and for the merge, one a line.
fn submitted(desk: &Desk, flags: &str) -> [Vec<String>; 2] {
    desk.write("bin/sbatch", "#!/bin/sh\nprintf '%s\\n' \"$@\" '' >>../calls\necho '7;cluster'\n");
    let calls = |line: &str| {
        desk.ok(&format!("chmod +x bin/sbatch && rm -f calls && PATH=$PWD/bin:$PATH {line}"));
        desk.read("calls")
    };
    let direct = calls(&format!("nasch slurm s.toml --shards 2 --out out --force --submit {flags}"));
    assert_eq!(calls("sh out/slurm-submit.sh"), direct);
    let mut calls = direct.split("\n\n").map(|call| call.lines().map(String::from).collect());
    [(); 2].map(|()| calls.next().unwrap())
}

fn value<'a>(call: &'a [String], option: &str) -> Option<&'a str> {
    call.iter().find_map(|word| word.strip_prefix(option)?.strip_prefix('='))
}

#[test]
fn options_reach_sbatch_as_they_were_typed_and_the_merge_has_its_own_resources() {
    let desk = Desk::with(SMALL);
    let own = "--partition p --account a --time 2-0 --cpus 8 --mem 4G --at-once 5";
    let [array, merge] = submitted(
        &desk,
        &format!("{own} -- --qos long --comment='$(touch x) \"y'\\''' --exclusive --gres gpu:1"),
    );
    let shared = ["--partition=p", "--account=a", "--qos", "long", "--comment=$(touch x) \"y'"];
    let of_tasks =
        ["--array=1-2%5", "--time=2-0", "--cpus-per-task=8", "--mem=4G", "--exclusive", "--gres", "gpu:1"];
    let has = |call: &[String], word: &&str| call.iter().any(|own| own == word);
    assert!(shared.iter().all(|word| has(&array, word) && has(&merge, word)), "{array:?} {merge:?}");
    assert!(of_tasks.iter().all(|word| has(&array, word) && !has(&merge, word)), "{array:?} {merge:?}");
    assert_eq!([value(&merge, "--time"), value(&merge, "--dependency")], [Some("60"), Some("afterany:7")]);
    assert!(desk.read("out/slurm-array.sh").contains("#SBATCH --qos long\n") && !desk.path("out/x").exists());
    let [array, merge] = submitted(&desk, "--merge-mem 9G --merge-time 3:00:00 -- --mem-per-cpu=1G");
    assert_eq!(value(&array, "--mem"), None);
    assert_eq!([value(&merge, "--mem"), value(&merge, "--time")], [Some("9G"), Some("3:00:00")]);
    assert!(submitted(&desk, "--mem none").iter().all(|call| value(call, "--mem").is_none()));
}

#[test]
fn options_that_would_break_the_study_are_refused() {
    let desk = Desk::with(SMALL);
    for (flags, fix) in [
        ("--partition 'a\nrm x'", "only letters"),
        ("--mem 1.5G", "500M"),
        ("--time 2h", "2:00:00"),
        ("--merge-time 1:2:3:4", "2:00:00"),
        ("-- --array=1-9", "--shards"),
        ("-- --arr=1-9", "--shards"),
        ("-- -c16", "--cpus"),
        ("-- --time=1", "before the --"),
        ("-- qos=long", "only options"),
        ("-- --qos=long stray", "belongs to no option"),
        ("-- -plong stray", "belongs to no option"),
        ("--checkpoint 1e-12s", "such as 30s"),
        ("--generator 'file(-, format=u32le)' < <(nasch rng stream pcg32)", "cannot read from a pipe"),
        ("--mem 1G -- --mem-per-cpu=1G", "leave out one"),
    ] {
        desk.sh(&format!("nasch slurm s.toml --shards 2 {flags}")).exits(2).says(&[fix]);
    }
    assert!(!desk.path("output").exists());
}

const LARGE: &str = "road.cells = 1000000000\ntraffic.vehicles = 100000000\nrun = { warmup = 0, steps = 1, replications = 4 }";

#[test]
fn memory_follows_the_estimate_and_not_the_login_nodes_limit() {
    let desk = Desk::with(LARGE);
    for cpus in [1, 4] {
        let check = desk.ok(&format!("nasch check s.toml --json --threads {cpus}")).json();
        let estimate = check["compare"]["memory_bytes"].as_f64().unwrap() / f64::from(1 << 20);
        desk.ok(&format!("SLURM_MEM_PER_NODE=100 nasch slurm s.toml --shards 2 --cpus {cpus} --out out"));
        let script = desk.read("out/slurm-array.sh");
        let asked = script.lines().find_map(|line| line.strip_prefix("#SBATCH --mem=")?.strip_suffix('M'));
        let asked: f64 = asked.unwrap().parse().unwrap();
        assert!(asked > 1.2 * estimate && asked < 6.0 * estimate, "{asked} MB for {estimate}");
    }
}

#[test]
fn a_task_budgets_for_its_jobs_memory() {
    let desk = Desk::with(LARGE);
    for variables in ["SLURM_MEM_PER_NODE=100", "SLURM_MEM_PER_CPU=50 SLURM_CPUS_ON_NODE=2"] {
        desk.sh(&format!("{variables} nasch run s.toml"))
            .exits(2)
            .says(&["Slurm job's memory, 100 MB", "--mem"]);
    }
    let warns = |size: &str| {
        desk.ok(&format!("nasch slurm s.toml --shards 2 --mem {size}")).err.contains("less than")
    };
    assert_eq!(["100", "100000K", "64G", "0", "none"].map(warns), [true, true, false, false, false]);
}

#[test]
fn tasks_open_no_log_of_each_other_and_still_reuse_what_is_stored() {
    let desk = with_whole_study(&SMALL.replace("replications = 4", "replications = 6"));
    let shard = |number: u32, flags: &str| {
        let line = format!("nasch compare s.toml --json --out out --shard {number}/4 {flags}");
        desk.ok(&line).json()["runs_made"].as_u64().unwrap()
    };
    (1..=4).for_each(|number| assert_eq!(shard(number, "--set run.replications=2"), 1));
    // The first task of the grown study reads every log. A task that opened its log would find damage.
    let mut made = shard(1, "");
    let first = fs::read(desk.path("out/store/shard-1-of-4.runs")).unwrap();
    desk.write("out/store/shard-1-of-4.runs", "no log at all\n");
    made += (2..=4).map(|number| shard(number, "")).sum::<u64>();
    assert_eq!(made, 12 - 4);
    desk.write("out/store/shard-1-of-4.runs", first);
    // What is lost with a log is made again, whoever had stored it.
    desk.ok("nasch slurm s.toml --shards 4 --out out && rm out/store/shard-2-of-4.runs");
    assert!((1..=4).map(|number| shard(number, "")).sum::<u64>() > 0);
    desk.ok("nasch merge out --out out --no-report");
    desk.assert_same_results("whole", "out");
}

#[test]
#[ignore = "needs strace"]
fn the_opens_of_logs_are_linear_in_the_tasks() {
    let desk = Desk::with(&SMALL.replace("replications = 4", "replications = 100"));
    let opens = |tasks: u32| {
        // The first task ends and the merge fails, so the others rely on what that merge has seen.
        desk.ok(&format!("nasch slurm s.toml --shards {tasks} --no-report --out {tasks}"));
        desk.ok(&format!("SLURM_ARRAY_TASK_ID=1 sh {tasks}/slurm-array.sh && ! sh {tasks}/slurm-merge.sh"));
        assert!(desk.path(&format!("{tasks}/store/survey.json")).exists());
        let work = format!(
            "for i in $(seq {tasks}); do SLURM_ARRAY_TASK_ID=$i sh {tasks}/slurm-array.sh; done; sh {tasks}/slurm-merge.sh"
        );
        desk.ok(&format!("strace -f -o trace -e trace=open,openat sh -ec '{work}'"));
        assert!(
            desk.read("trace").matches("shard-1-of").count() < 20,
            "the others open the first task's log"
        );
        desk.read("trace").matches(".runs\"").count()
    };
    let [few, many] = [20, 80].map(opens);
    println!("{few} opens for 20 tasks, and {many} for 80");
    assert!(few > 20 && many <= 4 * few && many < 10 * 80, "{few} and {many}");
}

#[test]
fn a_task_asks_a_busy_controller_again_and_is_requeued_at_its_limit() {
    let desk = Desk::with(SMALL);
    // It times out, and is then hit by the job's own signal.
    desk.write(
        "bin/scontrol",
        "#!/bin/sh\necho \"$*\" >>calls\ncase $(($(wc -l <calls))) in 1) exit 1;; 2) kill $$;; esac\n\
         echo JobState=COMPLETING Reason=TimeLimit Restarts=0",
    );
    desk.ok("chmod +x bin/scontrol; nasch slurm s.toml --set run.steps=1e14 --shards 2 --checkpoint 5ms --out out");
    desk.sh("PATH=$PWD/bin:$PATH SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=1 sh out/slurm-array.sh & \
             timeout 60 sh -c 'until [ -d out/checkpoints ]; do sleep 0.02; done'; kill $!; wait $!")
        .says(&["requeuing task 7_1"]);
    assert_eq!(desk.read("calls"), "show job 7_1\n".repeat(3) + "requeue 7_1\n");
}

#[test]
fn a_task_that_has_gained_nothing_is_requeued_only_after_a_preemption() {
    let desk = Desk::with(SMALL);
    desk.ok("nasch slurm s.toml --set run.steps=1e14 --generator os --no-reference --shards 2 --out out");
    for (shown, said) in
        [("PreemptTime=2026-01-01", "requeuing task"), ("Reason=TimeLimit", "is not requeued")]
    {
        desk.write("bin/scontrol", format!("#!/bin/sh\necho {shown}"));
        desk.sh("chmod +x bin/scontrol; rm -f out/store/shard-*; \
                 PATH=$PWD/bin:$PATH SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=1 sh out/slurm-array.sh & \
                 timeout 60 sh -c 'until [ -e out/store/shard-1-of-2.runs ]; do sleep 0.02; done'; kill $!; wait $!")
            .says(&[said]);
    }
}

#[test]
fn a_shard_that_the_first_release_is_working_on_is_left_to_it() {
    let desk = Desk::with(SMALL);
    desk.write("out/store/shard-1-of-2.runs", "");
    let log = fs::File::open(desk.path("out/store/shard-1-of-2.runs")).unwrap();
    log.lock().unwrap();
    desk.sh("nasch run s.toml --shard 1/2 --out out").exits(1).says(&["another nasch"]);
}

/// A test on the real node has it to itself, since a preemption would reach another's jobs.
static NODE: Mutex<()> = Mutex::new(());

fn on_the_node(test: impl FnOnce()) {
    let _alone = NODE.lock();
    test();
}

fn wait_until(desk: &Desk, condition: &str) {
    desk.write("condition", condition);
    let waited = desk.sh("timeout 150 sh -c 'until sh condition; do sleep 0.5; done'");
    assert_eq!(waited.code, Some(0), "{condition}\n{}", desk.sh("squeue; tail */*.log; scancel --me").out);
}

fn wait_for_the_queue(desk: &Desk) {
    wait_until(desk, "test -z \"$(squeue -h)\"");
}

/// The job's number, from what `--submit` says.
fn submit(desk: &Desk, line: &str) -> String {
    desk.ok(line).out.split(' ').nth(2).unwrap().into()
}

#[test]
#[ignore = "needs Slurm; .ci/slurm starts a cluster on loopback"]
fn a_real_cluster_gives_the_local_result_in_any_folder_even_after_a_failed_task() {
    on_the_node(|| {
        let desk = with_whole_study(SMALL);
        let variables = "SBATCH_PARTITION=other SBATCH_TIMELIMIT=9 SBATCH_MEM_PER_CPU=5 SBATCH_ARRAY_INX=7 SBATCH_OUTPUT=x";
        let line = format!(
            "{variables} nasch slurm s.toml --shards 3 --partition main --time 5 --submit --out {ODD_FOLDER}"
        );
        desk.ok(&format!("mkdir {ODD_FOLDER} && ln -s {ODD_FOLDER} link"));
        let job = submit(&desk, &format!("{line} --mem 300 -- --hold --comment='a b'"));
        let queue = desk.ok("squeue -h -S i -o '%j %P %l %m %K %k'").out;
        assert!(queue.starts_with("nasch main 5:00 300M 1-3 a b\nnasch-merge main 5:00 2"), "{queue}");
        assert!(queue.ends_with("M N/A a b\n"), "{queue}");
        // Holding its lock makes task 2 fail.
        let lock = fs::File::create(desk.path("link/store/shard-2-of-3.lock")).unwrap();
        lock.lock().unwrap();
        desk.ok(&format!("scontrol release {job}"));
        wait_for_the_queue(&desk);
        desk.ok(&format!("cat link/nasch-{job}_2.log link/nasch-merge-*.log"))
            .says(&["another nasch", "shard 2 of 3 is missing"]);
        drop(lock);
        desk.ok(&line.replace("--submit", "")).says(&["1 shard of 3"]);
        desk.ok(&format!("{variables} sh link/slurm-submit.sh"));
        wait_for_the_queue(&desk);
        desk.assert_same_results("whole", "link");
    });
}

/// Two runs of some seconds each.
const LONG: &str = "road.cells = 10000\ntraffic.density = 0.2\ndetectors = [{ at = 100, interval = 10 }]\n\
    run = { warmup = 0, steps = 2000000, replications = 2, histograms = ['speed'] }";
const SUBMIT: &str = "nasch slurm s.toml --no-reference --no-report --submit";

/// Halts each task, given by its job and its log, once its run is under way. It goes on when Slurm signals
/// it, and so outlasts its time on any machine.
fn hold_until_signalled(desk: &Desk, tasks: &[(String, String)]) {
    let hold = r#"
        until [ -n "$(find "$2" -size +100k)" ]; do sleep 0.02; done
        for pid in $(scontrol listpids "$(squeue -h -j "$1" -o %A)" | awk '$1 + 0 { print $1 }'); do
            [ "$(cat /proc/$pid/comm)" = nasch ] && task=$pid
        done
        kill -STOP "$task" && touch "held-$1"
        while grep -q '^ShdPnd:.0*$' /proc/$task/status; do sleep 0.1; done
        kill -CONT "$task""#;
    desk.write("hold.sh", hold);
    for (task, log) in tasks {
        desk.ok(&format!("timeout 150 sh hold.sh {task} {log} >/dev/null 2>&1 &"));
    }
    tasks.iter().for_each(|(task, _)| wait_until(desk, &format!("test -e held-{task}")));
}

#[test]
#[ignore = "needs Slurm; .ci/slurm starts a cluster on loopback"]
fn at_its_time_limit_a_task_is_saved_and_requeued_unless_it_has_gained_nothing() {
    on_the_node(|| {
        let desk = Desk::with(LONG);
        desk.ok("nasch run s.toml --no-report --out whole");
        let job = submit(&desk, &format!("{SUBMIT} --shards 2 --time 1 --out out"));
        let task = |number| (format!("{job}_{number}"), format!("out/store/shard-{number}-of-2.runs"));
        hold_until_signalled(&desk, &[task(1), task(2)]);
        let endless = "--set run.steps=1e12 --set run.replications=1 --set detectors.0.interval=1e9";
        desk.ok(&format!("{SUBMIT} --shards 1 --time 1 --out stuck --generator os {endless}"))
            .says(&["gets no checkpoint"]);
        wait_for_the_queue(&desk);
        for task in [1, 2] {
            desk.ok(&format!("cat out/nasch-{job}_{task}.log")).says(&[
                "requeuing",
                "from its checkpoint",
                "is done",
            ]);
        }
        desk.assert_same_results("whole", "out");
        desk.ok("cat stuck/*.log").says(&["is not requeued", "shard 1 of 1 is missing"]);
    });
}

#[test]
#[ignore = "needs Slurm; .ci/slurm starts a cluster on loopback"]
fn a_preempted_task_is_saved_and_finishes_and_a_cancelled_one_is_saved_and_stays_out() {
    on_the_node(|| {
        let desk = Desk::with(&LONG.replace("replications = 2", "replications = 1"));
        desk.ok("nasch run s.toml --no-report --out whole");
        let folders = ["requeues", "cancels", "main"];
        let jobs = folders.map(|name| {
            let job = submit(&desk, &format!("{SUBMIT} --shards 1 --partition {name} --out {name}"));
            hold_until_signalled(&desk, &[(format!("{job}_1"), format!("{name}/store/shard-1-of-1.runs"))]);
            job
        });
        desk.ok(&format!("scancel {} && sbatch --wait -c 16 -o /dev/null --wrap true", jobs[2]));
        wait_for_the_queue(&desk);
        for name in &folders[..2] {
            desk.ok(&format!("cat {name}/*.log")).says(&["DUE TO PREEMPTION", "from its checkpoint"]);
            desk.assert_same_results("whole", name);
        }
        desk.ok("cat main/*.log && ls main/checkpoints/*").says(&["is saved", "shard 1 of 1 is missing"]);
        desk.ok(&format!("scontrol show job {}_1", jobs[2])).says(&["JobState=CANCELLED", "Restarts=0"]);
    });
}

#[test]
#[ignore = "needs Slurm; .ci/slurm starts a cluster on loopback"]
fn a_real_task_that_is_given_too_little_memory_says_so() {
    on_the_node(|| {
        let desk = Desk::with(LARGE);
        desk.ok(&format!("{SUBMIT} --shards 1 --out node --mem 100 && {SUBMIT} --shards 1 --out cpu --cpus 2 -- --mem-per-cpu=60"));
        wait_for_the_queue(&desk);
        desk.ok("cat node/*.log").says(&["Slurm job's memory, 100 MB"]);
        desk.ok("cat cpu/*.log").says(&["Slurm job's memory, 120 MB"]);
    });
}
