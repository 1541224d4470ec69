//! A log byte by byte, what a ledger takes from it, and which files of a folder are ours.

use super::{
    Claim, Folder, Ledger, Replace, layout,
    log::{Log, Reader, frame},
    record::{self, Record},
    study::Header,
};
use crate::{
    error::Result,
    experiment::{
        Plan, RunId,
        outcome::{CycleUse, Outcome},
        piece::Piece,
    },
    traffic::{Bin, Histogram, PARTS, Quantity, Reading},
};
use std::{fs, fs::File, path::Path};

const FIRST_LINE: &[u8] = b"nasch store 1\n";

fn log_of(records: &[&[u8]]) -> Vec<u8> {
    let mut log = FIRST_LINE.to_vec();
    records.iter().for_each(|record| frame(&mut log, |bytes| bytes.extend(*record)));
    log
}

fn records_of(log: &[u8]) -> Result<Vec<Vec<u8>>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, log).unwrap();
    let mut reader = Reader::open(file.path())?;
    let mut records = Vec::new();
    let mut record = Vec::new();
    while reader.next(&mut record)? {
        records.push(record.clone());
    }
    Ok(records)
}

#[test]
fn a_log_that_is_torn_at_any_byte_keeps_its_whole_records() {
    let records: [&[u8]; 2] = [b"one", b"other"];
    let log = log_of(&records);
    // The first line takes 14 bytes, and a record 12 more than it holds.
    let ends = [29, 46];
    assert_eq!(log.len(), 46);
    for length in 0..=log.len() {
        for zeros in [0, 1, 50] {
            let whole = ends.iter().filter(|&&end| end <= length).count();
            let torn = [&log[..length], &vec![0; zeros]].concat();
            assert_eq!(records_of(&torn).unwrap(), records[..whole], "{length} bytes and {zeros} zeros");
        }
    }
}

#[test]
fn a_wrong_byte_anywhere_is_damage_and_never_a_tear() {
    let log = log_of(&[b"one", b"other"]);
    let assert_damaged_at = |log: &[u8], offset: usize| {
        let error = records_of(log).unwrap_err().to_string();
        assert!(error.contains(&format!("damaged at byte {offset};")), "{error}");
    };
    for place in 0..log.len() {
        let mut damaged = log.clone();
        damaged[place] ^= 0x10;
        assert_damaged_at(&damaged, [29, 14, 0].into_iter().find(|&start| start <= place).unwrap());
    }
    // Zeros are a tear only if nothing follows them.
    assert_damaged_at(&[&log[..29], &[0; 50], &log[29..]].concat(), 29);
    assert_damaged_at(&[&[0; 50], &log[..]].concat(), 0);
    assert_damaged_at(b"nasch store 0\n", 0);
    assert!(records_of(b"nasch store 2\n").unwrap_err().to_string().contains("format version 2"));
}

#[test]
fn a_resumed_log_drops_its_torn_end_and_says_where_each_record_starts() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let whole = log_of(&[b"one", b"other", b"last"]);
    fs::write(&file, &whole[..40]).unwrap();
    let mut log = Log::resume(file.path(), file.reopen().unwrap(), 29).unwrap();
    assert_eq!([log.append(&whole[29..46]).unwrap(), log.append(&whole[46..]).unwrap()], [29, 46]);
    assert_eq!(fs::read(&file).unwrap(), whole);
    let mut reader = Reader::open(file.path()).unwrap();
    let mut record = Vec::new();
    for (offset, expected) in [(46, "last"), (14, "one"), (29, "other")] {
        reader.seek(offset).unwrap();
        assert!(reader.next(&mut record).unwrap() && record == expected.as_bytes(), "{expected}");
    }
}

#[test]
fn every_field_of_an_outcome_comes_back() {
    let id = RunId { generator: 2, point: 3, replication: 4 };
    let histograms = [
        Histogram { quantity: Quantity::Gap, bins: [Bin { value: 11, count: u64::MAX }].into() },
        Histogram { quantity: Quantity::JamSize, bins: [].into() },
    ];
    for stuck in [false, true] {
        let outcome = Outcome {
            last_place: None,
            values: [0.5, f64::NAN].into(),
            draws: 5,
            cycle_use: CycleUse { draws: 6, tail: 7, period: 8, stuck },
            parts: [[0.25; PARTS], [0.75; PARTS]],
            arrived: 9,
            queued: 10,
            histograms: histograms[..if stuck { 2 } else { 0 }].into(),
        };
        let mut log = FIRST_LINE.to_vec();
        record::put_outcome(&mut log, id, &outcome);
        let Some(Record::Outcome(read_id, read)) = Record::parse(&records_of(&log).unwrap()[0]) else {
            panic!("no outcome");
        };
        assert_eq!(format!("{read_id:?} {read:?}"), format!("{id:?} {outcome:?}"));
    }
}

/// Three runs with two columns.
fn plan() -> Plan {
    let text = "road.cells = 100\ntraffic.vehicles = 20\nrun = { replications = 3, metrics = ['flow'] }";
    Plan::new(&text.parse().unwrap(), false).unwrap()
}

fn outcome(draws: u64) -> Outcome {
    Outcome { values: [0.2, 0.5].into(), draws, ..Outcome::default() }
}

fn reading(count: u64) -> [Reading; 1] {
    [Reading { count, ..Reading::default() }]
}

/// Each reading's replication and count.
fn readings_of(ledger: &Ledger) -> Vec<(usize, u64)> {
    let mut found = Vec::new();
    let visit = |id: RunId, readings: &[Reading]| {
        found.extend(readings.iter().map(|reading| (id.replication, reading.count)));
        Ok(())
    };
    ledger.visit_readings(visit).unwrap();
    found
}

/// Gives the ledger a log with a header of its plan, and then what `write` appends.
fn read_into(ledger: &mut Ledger, path: &Path, write: impl FnOnce(&mut Vec<u8>)) {
    let mut log = FIRST_LINE.to_vec();
    record::put_header(&mut log, &Header::new(&ledger.plan, None));
    write(&mut log);
    fs::write(path, log).unwrap();
    ledger.read(path).unwrap();
}

#[test]
fn readings_count_once_their_outcome_has_followed_and_the_first_copy_of_a_run_stays() {
    let folder = tempfile::tempdir().unwrap();
    let plan = plan();
    let mut ledger = Ledger::in_memory(plan.clone());
    assert!(!ledger.has_readings());
    read_into(&mut ledger, &folder.path().join("a"), |log| {
        record::put_readings(log, plan.id(0), 0, &reading(10));
        record::put_readings(log, plan.id(1), 0, &reading(99));
        record::put_readings(log, plan.id(0), 1, &reading(11));
        record::put_outcome(log, plan.id(0), &outcome(1));
    });
    read_into(&mut ledger, &folder.path().join("b"), |log| {
        record::put_readings(log, plan.id(2), 0, &reading(30));
        record::put_outcome(log, plan.id(2), &outcome(3));
        record::put_readings(log, plan.id(0), 0, &reading(99));
        record::put_outcome(log, plan.id(0), &outcome(99));
    });
    assert!(ledger.has_readings() && !ledger.is_complete());
    assert_eq!(ledger.outcomes().map(|outcome| outcome.draws).collect::<Vec<_>>(), [1, 3]);
    assert_eq!(readings_of(&ledger), [(0, 10), (0, 11), (2, 30)]);
    let mut copy = Ledger::in_memory(plan);
    copy.copy_from(&ledger).unwrap();
    assert_eq!(readings_of(&copy), [(0, 10), (0, 11), (2, 30)]);
}

#[test]
fn the_runs_of_a_new_log_and_of_a_shard_stay_when_the_plan_grows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("all.runs");
    let mut ledger = Ledger::in_memory(plan());
    read_into(&mut ledger, &folder.path().join("shard"), |log| {
        record::put_outcome(log, plan().id(0), &outcome(1))
    });
    ledger.write_to(&path, File::create(&path).unwrap(), &Default::default(), None).unwrap();
    ledger.add_piece(2, 0, Piece::Readings(reading(30).into())).unwrap();
    ledger.add(vec![(2, outcome(3))]).unwrap();
    ledger.replan(plan().with_replications(4)).unwrap();
    assert_eq!([0, 1, 2, 3].map(|index| ledger.has(index)), [true, false, true, false]);
    assert_eq!(readings_of(&ledger), [(2, 30)]);
}

#[test]
fn a_log_says_whether_a_generators_file_has_changed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (hash, has_changed) in [("", false), ("other", true)] {
        let mut header = Header::new(&plan(), None);
        header.contents[0] = hash.into();
        let mut log = FIRST_LINE.to_vec();
        record::put_header(&mut log, &header);
        fs::write(&file, log).unwrap();
        let contents = Ledger::in_memory(plan()).read(file.path()).unwrap();
        assert_eq!((contents.has_changed_file, contents.is_same_study), (has_changed, !has_changed));
    }
}

#[test]
fn a_header_is_of_its_plan_whichever_release_wrote_it() {
    let header = Header { program: "0.0.1".into(), ..Header::new(&plan(), None) };
    assert!(header.is_of(&plan()) && !header.is_of(&plan().with_replications(4)));
}

fn open(path: &Path) -> Result<Folder> {
    Folder::open(Claim { path, shard: None, replace: Replace::Refuse }, plan()).map(|(folder, _)| folder)
}

#[test]
fn only_our_own_files_are_replaced_and_only_stale_ones_removed() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("out");
    let write = |folder: &mut Folder, name: &str, text: &str| {
        folder.write(name, |file| file.write_all(text.as_bytes())).unwrap();
    };
    let mut first = open(&path).unwrap();
    fs::write(path.join("foreign"), "theirs").unwrap();
    ["again", "foreign", "stale"].iter().for_each(|name| write(&mut first, name, "old"));
    drop(first);
    // A list that names a file outside the folder gives no right to it.
    let list = path.join(layout::STORE).join(layout::OWN_FILES);
    fs::write(&list, fs::read_to_string(&list).unwrap() + "../outside\n").unwrap();
    fs::write(root.path().join("outside"), "theirs").unwrap();
    let mut second = open(&path).unwrap();
    write(&mut second, "again", "new");
    assert!(second.written().iter().eq(["again"]) && second.notes.is_empty());
    second.remove_stale(|name| name == "foreign").unwrap();
    let read = |name: &str| fs::read_to_string(path.join(name)).unwrap_or("none".into());
    let names = ["again", "again.1", "foreign", "foreign.1", "stale", "../outside"];
    assert_eq!(names.map(read), ["new", "none", "old", "theirs", "none", "theirs"]);
}

#[test]
fn a_file_that_cannot_be_removed_is_an_error_and_one_that_is_gone_is_not() {
    let folder = tempfile::tempdir().unwrap();
    assert!(layout::remove(folder.path()).is_err());
    assert!(layout::remove(&folder.path().join("gone")).is_ok());
}

#[test]
fn results_without_a_store_are_taken_over_only_if_they_are_of_this_very_study() {
    let is_taken = |scenario: &str, result: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("scenario.toml"), scenario).unwrap();
        fs::write(folder.path().join(result), "").unwrap();
        open(folder.path()).is_ok()
    };
    let own = plan().scenario.to_toml();
    assert!(is_taken(&own, "runs.csv"));
    assert!(!is_taken("", "runs.csv"));
    assert!(!is_taken(&own, "verdicts.csv"), "the plan would give no verdicts");
}
