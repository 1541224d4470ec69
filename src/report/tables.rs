//! Results as tables for people.

use super::table::Table;
use crate::{
    battery::{Battery, CHECKS},
    experiment::{Results, Row, Subject, Verdict},
    scenario::Scenario,
    text::number::rounded,
};

fn figure(value: Option<f64>, digits: usize) -> String {
    value.map_or(String::new(), |value| rounded(value, digits))
}

fn percent(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| {
        if value == 0.0 {
            "0%".into()
        } else {
            format!("{value:+.*}%", if value.abs() < 0.1 { 3 } else { 2 })
        }
    })
}

/// A row's difference, or an end of its interval.
fn difference(row: &Row, value: Option<f64>) -> String {
    let text = percent(value);
    if row.subject.cut().is_some() { text.replace('%', " points") } else { text }
}

fn swept(results: &Results) -> impl Iterator<Item = &str> {
    results.plan().scenario.swept_keys()
}

/// Each generator's verdict, from its most telling row.
pub(crate) fn verdicts(results: &Results, batteries: &[(String, Battery)]) -> Table {
    let header = ["generator", "verdict"]
        .into_iter()
        .chain((!batteries.is_empty()).then_some("battery"))
        .chain(swept(results))
        .chain(["metric", "difference", "adjusted p"]);
    let rows = results.findings().iter().map(|finding| {
        let battery = batteries
            .iter()
            .find(|(label, _)| *label == finding.generator)
            .map_or("", |(_, battery)| battery.verdict());
        let head = [finding.generator.clone(), finding.verdict.to_string()]
            .into_iter()
            .chain((!batteries.is_empty()).then(|| battery.into()));
        let is_spread = finding.verdict == Verdict::Biased
            && finding.row.evidence() == Some(crate::experiment::Evidence::Spread);
        let metric = format!("{}{}", finding.metric, if is_spread { " (its spread)" } else { "" });
        head.chain(finding.point.iter().map(|(_, value)| value.clone()))
            .chain([metric, difference(&finding.row, finding.difference_pct), figure(finding.p_adjusted, 2)])
            .collect()
    });
    Table::new(header, rows)
}

fn limited(mut table: Table, total: usize) -> Table {
    table.omitted = total - table.rows.len();
    table
}

/// The flow of each generator at each point, in the model's units and the road's.
pub(crate) fn flows(results: &Results, most_rows: usize) -> Table {
    let plan = results.plan();
    let scenario = &results.plan().scenario;
    let points = scenario.points();
    let units = scenario.units;
    let total = plan.generator_count() * points;
    let has_exact =
        (0..points.min(most_rows)).any(|point| results.summary(0, point, Scenario::FLOW).exact.is_some());
    let header = ["generator"]
        .into_iter()
        .chain(swept(results))
        .chain(["density", "flow", "95%"])
        .chain(has_exact.then_some("exact"))
        .chain(["vehicles/h", "km/h"]);
    let rows = (0..total.min(most_rows)).map(|series| {
        let generator = series / points;
        let point = series % points;
        let density = results.summary(generator, point, Scenario::DENSITY).mean;
        let flow = results.summary(generator, point, Scenario::FLOW);
        let speed =
            flow.mean.zip(density).filter(|(_, density)| *density > 0.0).map(|(flow, density)| {
                units.kilometres_an_hour(&scenario.point(point).model, flow / density)
            });
        let fixed = |value: Option<f64>, places: usize| {
            value.map_or(String::new(), |value| format!("{value:.places$}"))
        };
        let margin = flow.interval.map_or(String::new(), |(low, high)| format!("±{:.5}", (high - low) / 2.0));
        let figures = [fixed(density, 4), fixed(flow.mean, 5), margin]
            .into_iter()
            .chain(has_exact.then(|| fixed(flow.exact, 5)));
        let on_the_road = [fixed(flow.mean.map(|flow| units.vehicles_an_hour(flow)), 0), fixed(speed, 1)];
        [plan.label(generator).to_owned()]
            .into_iter()
            .chain(scenario.labels(point))
            .chain(figures)
            .chain(on_the_road)
            .collect()
    });
    limited(Table { keys: 1 + swept(results).count(), ..Table::new(header, rows) }, total)
}

/// The mean of each metric but the two that [`flows`] has.
pub(crate) fn metrics(results: &Results, most_rows: usize) -> Option<Table> {
    let plan = results.plan();
    let scenario = &results.plan().scenario;
    let points = scenario.points();
    let others = Scenario::FLOW + 1..scenario.columns.len();
    let header = ["generator"]
        .into_iter()
        .chain(swept(results))
        .map(String::from)
        .chain(others.clone().map(|column| scenario.columns[column].name()));
    let rows = (0..(plan.generator_count() * points).min(most_rows)).map(|series| {
        let means = others
            .clone()
            .map(|column| figure(results.summary(series / points, series % points, column).mean, 4));
        [plan.label(series / points).to_owned()]
            .into_iter()
            .chain(scenario.labels(series % points))
            .chain(means)
            .collect()
    });
    (!others.is_empty()).then(|| limited(Table::new(header, rows), plan.generator_count() * points))
}

/// Of a metric its one row, and of a histogram the share that is furthest off, if that is biased.
fn biased(rows: &[Row]) -> Option<&Row> {
    let size = |row: &&Row| row.test.difference_pct().map_or(0.0, f64::abs);
    rows.iter().filter(|row| row.verdict == Verdict::Biased).max_by(|a, b| size(a).total_cmp(&size(b)))
}

fn share_a_histogram(a: &Row, b: &Row) -> bool {
    // The rows of the next point begin with a metric.
    a.subject.cut().zip(b.subject.cut()).is_some_and(|(a, b)| a.quantity == b.quantity)
}

/// The rows of the comparison: the flows, and any other metric or histogram that is biased.
pub(crate) fn comparison(results: &Results, most_rows: usize) -> Table {
    let plan = results.plan();
    let header = ["generator"].into_iter().chain(swept(results)).chain([
        "metric",
        "mean",
        "reference",
        "difference",
        "from",
        "to",
        "adjusted p",
        "verdict",
    ]);
    let shown = results
        .rows
        .chunk_by(share_a_histogram)
        .filter_map(|rows| if rows[0].subject == Subject::FLOW { rows.first() } else { biased(rows) });
    let rows = shown.take(most_rows).map(|row| {
        let (low, high) = row.interval().unzip();
        let test = &row.test;
        let figures = [
            figure(test.mean, 5),
            figure(test.reference_mean, 5),
            difference(row, test.difference_pct()),
            difference(row, low),
            difference(row, high),
            figure(row.p_adjusted(), 2),
            row.verdict.to_string(),
        ];
        [plan.label(row.generator).to_owned()]
            .into_iter()
            .chain(plan.scenario.labels(row.point))
            .chain([row.subject.name(&plan.scenario)])
            .chain(figures)
            .collect()
    });
    let total = results.measured_rows().count();
    limited(Table::new(header, rows), total)
}

/// One generator's tests.
pub(crate) fn battery(battery: &Battery) -> Table {
    let tests = battery.tests.iter().map(|test| {
        vec![
            test.name.into(),
            rounded(test.statistic, 5),
            rounded(test.p_value, 4),
            test.verdict().into(),
            test.note().into(),
        ]
    });
    let skipped = battery.skipped.iter().map(|(name, reason)| {
        vec![(*name).into(), String::new(), String::new(), "skipped".into(), format!("It {reason}.")]
    });
    Table::new(["test", "statistic", "p-value", "result", ""], tests.chain(skipped))
}

/// The p-values of several generators side by side.
pub(crate) fn batteries(batteries: &[(String, Battery)]) -> Table {
    let cell = |name: &str, battery: &Battery| match battery.tests.iter().find(|test| test.name == name) {
        Some(test) => format!("{}{}", rounded(test.p_value, 2), if test.passed { "" } else { " fail" }),
        None => "skipped".into(),
    };
    let was_asked = |name: &&str| {
        batteries[0].1.tests.iter().any(|test| test.name == *name)
            || batteries[0].1.skipped.iter().any(|(skipped, _)| skipped == name)
    };
    let rows = CHECKS.iter().map(|check| check.name).filter(was_asked).map(|name| {
        [name.into()].into_iter().chain(batteries.iter().map(|(_, battery)| cell(name, battery))).collect()
    });
    let overall = ["verdict"]
        .into_iter()
        .chain(batteries.iter().map(|(_, battery)| battery.verdict()))
        .map(String::from)
        .collect();
    Table::new(
        ["p-value of"].into_iter().chain(batteries.iter().map(|(label, _)| label.as_str())),
        rows.chain([overall]),
    )
}

/// A line for each of the generators that read files: its verdict, and how they were read.
pub(crate) fn readings(batteries: &[(String, Battery)]) -> Vec<String> {
    let line = |(label, battery): &(String, Battery)| {
        Some(format!("{label}: {}. {}", battery.qualified_verdict(), battery.account.as_ref()?.reading))
    };
    batteries.iter().filter_map(line).collect()
}
