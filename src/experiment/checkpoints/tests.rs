//! Studies that are stopped, killed and starved of room, against those that are not.

use super::*;
use crate::{
    error::ErrorKind,
    experiment::{
        Batch, Shard,
        store::{Claim, Folder, Replace},
    },
    progress::Progress,
    rng::{self, Generator},
    simd::InstructionSet,
    traffic::{ChosenRule, Interval, Reading},
};
use std::{fs, path::PathBuf, sync::atomic::AtomicU64};

/// So short that a run pauses after every step.
const ALWAYS: Duration = Duration::from_nanos(1);
const RING: &str = "road.cells = 200\ntraffic.vehicles = 40\n";
const SHORT: &str = "run.warmup = 30\nrun.steps = 90\nrun.replications = 1\nrun.series = 7\n";
const OBSERVED: &str =
    "detectors = [{ at = 100, interval = 11 }]\nrun.histograms = ['speed', 'gap', 'headway', 'jam_size']\n";

/// Stops after so many pauses.
struct Fuse(AtomicU64);

impl Progress for Fuse {
    fn is_stopped(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

/// What the user was told, and the work that was spared.
#[derive(Default)]
struct Told(Mutex<String>, AtomicU64);

impl Listener for Told {
    fn note(&self, text: &str) {
        *lock(&self.0) += &format!("note: {text}\n");
    }

    fn warn(&self, warning: Warning) {
        *lock(&self.0) += &format!("warning: {warning}\n");
    }

    fn spare(&self, work: u64) {
        self.1.fetch_add(work, Ordering::Relaxed);
    }
}

struct Study {
    folder: tempfile::TempDir,
    plan: Plan,
    shard: Option<Shard>,
    disk_is_full: bool,
}

struct Attempt {
    is_done: bool,
    has_gained: bool,
    has_lost: bool,
    told: String,
}

fn plan(text: &str) -> Plan {
    Plan::new(&text.parse().unwrap_or_else(|error| panic!("{text}\n{error}")), false).unwrap()
}

/// All that the result files are made from.
fn contents(ledger: &Ledger) -> (String, Vec<Reading>, Vec<Interval>) {
    let (mut readings, mut intervals) = (Vec::new(), Vec::new());
    ledger.visit_readings(|_, piece| Ok(piece).map(|piece| readings.extend_from_slice(piece))).unwrap();
    ledger
        .visit_intervals(|_| true, |_, piece| Ok(piece).map(|piece| intervals.extend_from_slice(piece)))
        .unwrap();
    (format!("{:?}", ledger.runs().collect::<Vec<_>>()), readings, intervals)
}

impl Study {
    fn new(text: &str) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), plan: plan(text), shard: None, disk_is_full: false }
    }

    fn open(&self, shard: Option<Shard>) -> (Folder, Ledger) {
        let claim = Claim { path: self.folder.path(), shard, replace: Replace::Refuse };
        Folder::open(claim, self.plan.clone()).unwrap()
    }

    fn attempt(&self, pauses: u64) -> Attempt {
        let (_folder, mut ledger) = self.open(self.shard);
        #[cfg(target_os = "linux")]
        if self.disk_is_full {
            let folder = CheckpointFolder::open(self.folder.path(), &self.plan).unwrap();
            let index = (0..self.plan.len()).find(|&index| !ledger.has(index)).unwrap();
            let partial = folder.partial(&folder.name(index).unwrap(), index);
            fs::create_dir_all(partial.parent().unwrap()).unwrap();
            std::os::unix::fs::symlink("/dev/full", partial).unwrap();
        }
        let told = Told::default();
        let checkpoints = Checkpoints::new(self.folder.path(), ALWAYS, &told);
        let progress = &Fuse(pauses.into());
        let batch = Batch { shard: self.shard, deadline: None, progress, checkpoints: Some(&checkpoints) };
        let stop = batch.run(&mut ledger).err();
        assert!(stop.as_ref().is_none_or(|error| error.kind() == ErrorKind::Stopped), "{stop:?}");
        // What this process would write is not read from the logs again.
        if stop.is_none() && self.shard.is_none() && self.plan.generator(0).is_repeatable() {
            self.assert_is_whole(&ledger);
        }
        let (has_gained, has_lost) = (checkpoints.has_gained(), checkpoints.has_lost());
        Attempt { is_done: stop.is_none(), has_gained, has_lost, told: lock(&told.0).clone() }
    }

    fn files(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let entries = fs::read_dir(self.folder.path().join("checkpoints")).into_iter().flatten().flatten();
        entries.map(|entry| (entry.path(), fs::read(entry.path()).unwrap())).collect()
    }

    /// As after a kill, the logs have gone on beyond the checkpoints.
    fn killed_after(&self, pauses: u64) -> Attempt {
        let before = self.files();
        let attempt = self.attempt(pauses);
        self.files().iter().for_each(|(path, _)| fs::remove_file(path).unwrap());
        for (path, bytes) in before.iter().filter(|_| !attempt.is_done) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        attempt
    }

    fn assert_is_whole(&self, ledger: &Ledger) {
        let mut whole = Ledger::in_memory(self.plan.clone());
        Batch::WHOLE.run(&mut whole).unwrap();
        assert!(contents(ledger) == contents(&whole), "{}", self.plan.scenario.to_toml());
    }

    /// Returns what the user was told.
    fn finish(&self) -> String {
        let attempt = self.attempt(u64::MAX);
        assert!(attempt.is_done);
        self.assert_is_whole(&self.open(None).1);
        attempt.told
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon_core::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Stops, kills and fills the disk in turn, each time after up to so many steps and on another machine.
fn assert_survives(text: &str, most_steps: f64, seed: u64) {
    let mut study = Study::new(text);
    let mut random = "pcg64".parse::<Generator>().unwrap().stream(seed).unwrap();
    let sets = InstructionSet::available();
    let mut resumed = 0;
    for turn in 0.. {
        study.plan.instructions = sets[(random.next_uniform() * sets.len() as f64) as usize];
        study.disk_is_full = turn % 4 == 3 && cfg!(target_os = "linux");
        let pauses = 2 + (random.next_uniform() * most_steps) as u64;
        let threads = if study.disk_is_full { 1 } else { 1 + turn % 3 };
        let attempt = on_threads(threads, || {
            if turn % 4 == 1 { study.killed_after(pauses) } else { study.attempt(pauses) }
        });
        let mut warnings = attempt.told.lines().filter(|line| line.starts_with("warning"));
        assert!(
            warnings.all(|line| study.disk_is_full && line.contains("No space left")),
            "{text}\n{}",
            attempt.told
        );
        resumed += attempt.told.matches("from its checkpoint").count();
        if attempt.is_done {
            break;
        }
    }
    study.assert_is_whole(&study.open(None).1);
    assert!(resumed >= study.plan.len() && study.files().is_empty(), "{text}\nresumed {resumed} times");
}

#[test]
fn every_kernel_goes_on_to_the_same_results() {
    let open = "road.kind = 'open'\narrivals.headway = 'exponential(mean=2)'\n";
    let roads = [
        String::new(),
        "traffic.vmax = 'uniform(3, 5)'\ntraffic.length = 'uniform(1, 2)'".into(),
        open.into(),
        "arrivals = { headway = 'exponential(mean=4)', trip = 'uniform(20, 80)' }".into(),
        "road.lanes = 2\ntraffic.p_change = 0.8".into(),
        format!("{OBSERVED}traffic.p = 'uniform(0.1, 0.4)'\ntraffic.p_start = 0.5\ndraws.who = 'moving'"),
        format!("{OBSERVED}traffic.update = 'random-sequential'"),
        format!(
            "{OBSERVED}{open}road.lanes = 3\nroad.signals = [{{ at = 150, green = 20, red = 10 }}]\n\
             road.on_ramps = [{{ from = 20, to = 40, headway = 5 }}]\nroad.off_ramps = [{{ at = 170, probability = 0.3 }}]\n\
             traffic.types = [{{ name = 'car', share = 3 }}, {{ name = 'truck', length = 2, vmax = 3 }}]"
        ),
    ];
    for (seed, road) in (1..).zip(roads) {
        assert_survives(&format!("{RING}{SHORT}{road}"), 50.0, seed);
    }
}

#[test]
fn every_rule_goes_on_to_the_same_results() {
    for (seed, rule) in (1..).zip(ChosenRule::names()) {
        let road = format!("road.cells = 600\ntraffic = {{ vehicles = 30, rule = '{rule}' }}\n");
        assert_survives(&format!("{road}{SHORT}{OBSERVED}"), 50.0, seed);
    }
}

#[test]
fn every_kind_of_generator_goes_on_to_the_same_results() {
    let folder = tempfile::tempdir().unwrap();
    let mut numbers = "pcg64".parse::<Generator>().unwrap().stream(1).unwrap();
    let uniforms: Vec<f64> = (0..5000).map(|_| numbers.next_uniform()).collect();
    let [text, words] = ["u.txt", "u.f64"].map(|name| folder.path().join(name));
    fs::write(&text, uniforms.iter().map(|u| format!("{u}\n")).collect::<String>()).unwrap();
    fs::write(&words, uniforms.iter().flat_map(|u| u.to_le_bytes()).collect::<Vec<u8>>()).unwrap();
    let named = rng::testing::repeatable().map(|generator| generator.to_string());
    let files = [format!("file({text:?})"), format!("file({words:?}, format=f64le)")];
    for (seed, generator) in (1..).zip(named.chain(files)) {
        let observed = if seed % 2 == 0 { OBSERVED } else { "" };
        assert_survives(&format!("{RING}{SHORT}{observed}run.generators = ['{generator}']"), 100.0, seed);
    }
}

/// A run with two whole pieces of readings, at steps 512 and 1,024, and a rest.
fn with_pieces() -> Study {
    let detectors: Vec<String> = (0..32).map(|at| format!("{{ at = {at}, interval = 1 }}")).collect();
    let run = "run = { warmup = 0, steps = 1100, replications = 1, series = 1 }";
    Study::new(&format!("{RING}{run}\ndetectors = [{}]", detectors.join(", ")))
}

#[test]
fn pieces_in_the_logs_are_neither_lost_nor_doubled_under_any_shards() {
    let mut study = with_pieces();
    study.attempt(600);
    assert!(study.killed_after(450).told.contains("at step 600 of 1,100"));
    study.shard = Some(Shard { number: 1, of: 2 });
    assert!(study.attempt(450).told.contains("at step 600 of 1,100"));
    study.shard = Some(Shard { number: 1, of: 3 });
    assert!(study.finish().contains("at step 1,050 of 1,100"));
    assert!(study.files().is_empty());
}

#[test]
fn a_series_in_several_pieces_goes_on_in_a_study_that_has_grown() {
    let text = format!(
        "{RING}run = {{ warmup = 0, steps = 9000, series = 1, replications = 1, generators = ['minstd'] }}"
    );
    let mut study = Study::new(&text);
    study.attempt(8000);
    let (path, _) = &study.files()[0];
    assert!(Checkpoint::read(path).unwrap().unpacked.pieces > 0);
    study.plan = plan(&text.replace("['minstd']", "['randu', 'minstd']"));
    assert!(study.finish().contains("minstd from its checkpoint at step 8,000"));
}

#[test]
fn a_checkpoint_whose_pieces_are_gone_is_not_used() {
    let study = with_pieces();
    study.attempt(600);
    fs::remove_file(study.folder.path().join("store/all.runs")).unwrap();
    assert!(study.finish().contains("starts anew: the store has lost"));
}

#[test]
fn a_checkpoint_that_is_torn_or_wrong_at_any_byte_is_never_read() {
    let study = Study::new("road.cells = 20\ntraffic.vehicles = 3\nrun.replications = 1");
    study.attempt(5);
    let (path, whole) = &study.files()[0];
    assert!(Checkpoint::read(path).is_ok());
    for place in 0..whole.len() {
        let mut wrong = whole.clone();
        wrong[place] ^= 1;
        for bytes in [&whole[..place], &wrong] {
            fs::write(path, bytes).unwrap();
            assert!(Checkpoint::read(path).is_err(), "at byte {place}");
        }
    }
}

#[test]
fn an_unusable_checkpoint_is_named_and_its_run_starts_anew_which_is_no_gain() {
    let text = format!("{RING}{SHORT}");
    let other = Study::new(&format!("{text}run.seed = 99"));
    other.attempt(50);
    let cases = [
        (b"nasch checkpoint 1\n0000".to_vec(), "damaged or cut short"),
        (other.files()[0].1.clone(), "of another run"),
    ];
    for (bytes, cause) in cases {
        let study = Study::new(&text);
        assert!(study.attempt(50).has_gained);
        let (path, _) = &study.files()[0];
        fs::write(path, bytes).unwrap();
        let attempt = study.attempt(20);
        assert!(
            attempt.told.contains(cause)
                && attempt.told.contains(path.to_str().unwrap())
                && !attempt.has_gained
        );
        assert!(study.finish().contains("at step 20 of"));
    }
}

#[test]
fn another_studys_checkpoint_is_ignored_and_kept() {
    let mut study = Study::new(&format!("{RING}{SHORT}"));
    study.attempt(50);
    let before = study.files();
    study.plan = plan(&format!("{RING}{SHORT}traffic.p = 0.1"));
    assert!(study.finish().starts_with("warning: ignoring 1 checkpoint of another study"));
    assert_eq!(study.files(), before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_leaves_the_last_checkpoint_as_it_was() {
    let mut study = Study::new(&format!("{RING}{SHORT}"));
    study.attempt(50);
    let before = study.files();
    study.disk_is_full = true;
    let attempt = study.attempt(1);
    assert!(attempt.has_lost && !attempt.has_gained && attempt.told.contains("No space left"));
    assert_eq!(study.files(), before);
}

#[test]
fn a_run_that_cannot_be_repeated_is_said_to_be_unsaved() {
    let study = Study::new(&format!("{RING}{SHORT}run.generators = ['os']"));
    let attempt = study.attempt(50);
    assert!(attempt.has_lost && !attempt.has_gained && study.files().is_empty());
    assert_eq!(attempt.told.matches("the numbers of os cannot be repeated").count(), 1);
}

#[test]
fn a_slow_save_stretches_the_interval_to_cost_under_two_percent() {
    let told = Told::default();
    let checkpoints = Checkpoints::new(Path::new(""), Duration::from_secs(60), &told);
    assert_eq!(checkpoints.wait_after(Duration::from_millis(10)), Duration::from_secs(60));
    assert!(checkpoints.wait_after(Duration::from_secs(2)) > Duration::from_secs(100));
}

#[test]
fn a_stalled_save_is_not_taken_for_a_slow_disk_but_a_slow_disk_is_soon_believed() {
    let quick = Duration::from_millis(10);
    assert!(believed_cost(Duration::from_secs(600), quick) * WORK_PER_SAVE < Duration::from_secs(120));
    let slow = Duration::from_secs(20);
    assert_eq!((0..3).fold(quick, |last, _| believed_cost(slow, last)), slow);
}

#[test]
fn two_points_with_the_same_runs_both_go_on() {
    let study = Study::new(&format!(
        "{RING}{SHORT}draws.who = 'cells'\nsweep.'draws.order' = ['vehicle', 'position']"
    ));
    on_threads(1, || {
        study.attempt(50);
        assert!(study.finish().contains("from its checkpoint"));
    });
}

#[test]
fn a_file_in_the_place_of_the_folder_costs_only_the_checkpoints() {
    let study = Study::new(&format!("{RING}{SHORT}"));
    fs::write(study.folder.path().join("checkpoints"), "mine").unwrap();
    assert!(study.finish().contains("gets no checkpoint"));
}

#[test]
fn progress_moves_within_a_run_and_ends_whole() {
    #[derive(Default)]
    struct Record(Mutex<Vec<u64>>);

    impl Progress for Record {
        fn begin(&self, work: u64) {
            self.advance(work);
        }

        fn advance(&self, work: u64) {
            lock(&self.0).push(work);
        }
    }

    let study = Study::new(
        "road.cells = 100000\ntraffic.vehicles = 20000\nrun = { warmup = 0, steps = 100, replications = 1 }",
    );
    study.attempt(60);
    let (told, record) = (Told::default(), Record::default());
    let checkpoints = Checkpoints::new(study.folder.path(), ALWAYS, &told);
    let batch = Batch { progress: &record, checkpoints: Some(&checkpoints), ..Batch::WHOLE };
    batch.run(&mut study.open(None).1).unwrap();
    let record = lock(&record.0);
    let spared = told.1.load(Ordering::Relaxed);
    assert!(spared.abs_diff(record[0] * 60 / 100) <= 1);
    let (whole, parts) = (record[0] - spared, &record[1..]);
    assert_eq!((parts.len(), parts.iter().sum()), (40, whole));
    assert!(parts.iter().all(|part| part.abs_diff(whole / 40) <= 1), "{parts:?}");
}
