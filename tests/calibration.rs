//! How often verdicts are wrong, either way. `benches/calibration.rs` does the same with more seeds.

#[path = "support/audit_calibration.rs"]
mod audits;
#[path = "support/calibration.rs"]
mod calibration;

use calibration::{CASES, Share, histograms};

const SEEDS: u64 = 40;

/// Whether a share is no more than four standard errors above a rate.
fn is_within(share: Share, rate: f64) -> bool {
    let expected = rate * share.of as f64;
    share.count as f64 <= expected + 4.0 * (expected * (1.0 - rate)).sqrt()
}

fn total(shares: &[Share]) -> Share {
    Share {
        count: shares.iter().map(|share| share.count).sum(),
        of: shares.iter().map(|share| share.of).sum(),
    }
}

#[test]
fn sound_generators_are_seldom_accused_where_they_could_be_and_intervals_cover() {
    let mut false_alarms = Vec::new();
    for (index, case) in CASES.iter().enumerate() {
        assert!(case.gross_bias_found(case.fewest, 4).count > 0, "{}", case.name);
        let alarms = case.alarms(case.fewest, 2 * SEEDS);
        // At alpha 0.01, six in eighty have a chance below 1 in 5,000.
        assert!(alarms.false_alarms.count < 6, "{}", case.name);
        false_alarms.push(alarms.false_alarms);
        for cover in [alarms.cover_exact, alarms.cover_zero].into_iter().filter(|_| index < 2) {
            // The points of one experiment share their streams, so only the experiments are independent.
            let missed = (cover.of - cover.count) * 2 * SEEDS as usize / cover.of;
            assert!(is_within(Share { count: missed, of: 2 * SEEDS as usize }, 0.05), "{}", case.name);
        }
    }
    assert!(is_within(total(&false_alarms), 0.01), "{false_alarms:?}");
}

#[test]
#[ignore = "is slow"]
fn a_bias_as_large_as_the_tolerance_is_seldom_cleared_where_a_sound_generator_often_is() {
    let mut wrongly = Vec::new();
    let mut rightly = Vec::new();
    for case in &CASES {
        let cleared = case.all_clears(case.fewest.max(8), SEEDS / 2, 50);
        for share in [cleared.at_tolerance, cleared.above_tolerance] {
            assert!(is_within(share, 0.05), "{} with a bias of {}: {share:?}", case.name, cleared.bias);
        }
        wrongly.push(cleared.at_tolerance);
        rightly.push(cleared.sound);
    }
    // A 95% interval misses on this side in 2.5% of experiments.
    assert!(is_within(total(&wrongly), 0.025), "{wrongly:?}");
    assert!(!is_within(total(&rightly), 0.1), "{rightly:?}");
}

#[test]
fn histograms_seldom_accuse_a_sound_generator() {
    let alarms: Vec<Share> = histograms::CASES.iter().map(|case| case.false_alarms(16, SEEDS / 2)).collect();
    let names = histograms::CASES.map(|case| case.name);
    assert!(is_within(total(&alarms), 0.01), "{alarms:?} in {names:?}");
}

#[test]
fn a_bend_as_large_as_the_tolerance_is_seldom_cleared_though_the_flow_alone_would_clear_it() {
    let all: Vec<histograms::AllClears> =
        histograms::CASES.iter().filter_map(|case| case.all_clears(SEEDS / 4, 30)).collect();
    let sum = |share: fn(&histograms::AllClears) -> Share| total(&all.iter().map(share).collect::<Vec<_>>());
    assert!(all.iter().all(|cleared| cleared.flow_bias < cleared.bend / 10.0));
    assert!(is_within(sum(|cleared| cleared.at_tolerance), 0.025));
    assert!(is_within(sum(|cleared| cleared.above_tolerance), 0.025));
    assert!(!is_within(sum(|cleared| cleared.without_histograms), 0.1));
    assert!(!is_within(sum(|cleared| cleared.sound), 0.1));
}

#[test]
fn an_audit_seldom_errs_either_way_however_few_the_digits_and_rows() {
    const EACH: u64 = 12;
    let ring = audits::Ring { cells: 100, steps: 200, tolerance: 0.06 };
    let tables = audits::DIGITS.into_iter().flat_map(|digits| audits::ROWS.map(|rows| (digits, rows)));
    let all: Vec<audits::Counts> = (0..)
        .zip(tables)
        .map(|(index, (digits, rows))| ring.counts(digits, rows, index * EACH..(index + 1) * EACH))
        .collect();
    let share = |count: fn(&audits::Counts) -> usize| Share {
        count: all.iter().map(count).sum(),
        of: all.len() * EACH as usize,
    };
    assert!(is_within(share(|counts| counts.false_biased), 0.01), "{all:?}");
    assert!(is_within(share(|counts| counts.false_equivalent), 0.025), "{all:?}");
    assert!(!is_within(share(|counts| counts.sound_cleared), 0.1), "{all:?}");
}
