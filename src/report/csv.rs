//! The CSV files.

use crate::{
    battery::Battery,
    error::{Error, Result},
    experiment::{Evidence, Results, RunId},
    traffic::Interval,
};
use std::{
    fs,
    io::{self, Write},
    path::Path,
};

type Writer = fn(&Results, &mut dyn Write) -> io::Result<()>;

/// The files that these results have, each with what writes it.
pub(crate) fn files(results: &Results) -> impl Iterator<Item = (&'static str, Writer)> {
    let compares = results.plan().compares;
    let all: [(&str, Writer, bool); 7] = [
        ("runs.csv", runs, true),
        ("summary.csv", summary, true),
        ("comparison.csv", comparison, compares),
        ("verdicts.csv", verdicts, compares),
        ("detectors.csv", detectors, results.ledger.has_readings()),
        ("histograms.csv", histograms, !results.plan().scenario.histograms.is_empty()),
        ("series.csv", series, results.plan().scenario.series.is_some()),
    ];
    all.into_iter().filter(|(_, _, applies)| *applies).map(|(name, write, _)| (name, write))
}

impl Results {
    /// Writes `runs.csv`, `summary.csv` and, where they apply, `comparison.csv`, `verdicts.csv`,
    /// `detectors.csv`, `histograms.csv` and `series.csv` into a folder. Files of those names are replaced.
    ///
    /// # Errors
    /// If the folder cannot be written.
    pub fn write_csv(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(|cause| Error::file("make", folder, cause))?;
        files(self).try_for_each(|(name, write)| {
            let path = folder.join(name);
            fs::File::create(&path)
                .and_then(|mut file| write(self, &mut file))
                .map_err(|cause| Error::file("write", &path, cause))
        })
    }

    /// The names of the files that [`Self::write_csv`] writes.
    pub fn csv_names(&self) -> Vec<&'static str> {
        files(self).map(|(name, _)| name).collect()
    }

    /// What one of those files holds; `None` for any other name.
    ///
    /// # Errors
    /// If readings that were kept in a temporary file cannot be read.
    pub fn csv(&self, name: &str) -> Result<Option<String>> {
        let file = files(self).find(|(own, _)| *own == name);
        file.map(|(_, write)| in_memory(name, &|out| write(self, out))).transpose()
    }
}

impl Battery {
    /// What `nasch rng test --csv` prints for a generator of this label.
    pub fn csv(&self, label: &str) -> String {
        in_memory("", &|out| batteries(&[(label.into(), self.clone())], out)).unwrap_or_default()
    }
}

fn in_memory(name: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    let text = write(&mut bytes).and_then(|()| String::from_utf8(bytes).map_err(io::Error::other));
    text.map_err(|cause| Error::file("write", Path::new(name), cause))
}

fn number(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or(String::new(), crate::text::number::exact)
}

/// Text that a spreadsheet will not take for a formula.
pub(super) fn text(text: &str) -> String {
    format!("{}{text}", if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
}

/// A table whose rows start with a generator and a sweep point.
struct Sheet<'a> {
    results: &'a Results,
    writer: csv::Writer<&'a mut dyn Write>,
    last: Option<LabelledPoint>,
}

struct LabelledPoint {
    index: usize,
    swept: Vec<String>,
}

impl<'a> Sheet<'a> {
    fn new<T: AsRef<str>>(
        results: &'a Results,
        out: &'a mut dyn Write,
        before: &[&str],
        after: impl IntoIterator<Item = T>,
    ) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        let swept = results.plan().scenario.swept_keys();
        ["generator"]
            .into_iter()
            .chain(before.iter().copied())
            .chain(swept)
            .try_for_each(|name| writer.write_field(name))?;
        writer.write_record(after.into_iter().map(|name| name.as_ref().to_owned()))?;
        Ok(Self { results, writer, last: None })
    }

    fn row(
        &mut self,
        generator: usize,
        before: &[String],
        point: usize,
        after: impl IntoIterator<Item = String>,
    ) -> io::Result<()> {
        let plan = self.results.plan();
        self.last.take_if(|last| last.index != point);
        let LabelledPoint { swept, .. } = self
            .last
            .get_or_insert_with(|| LabelledPoint { index: point, swept: plan.scenario.labels(point) });
        [&text(plan.label(generator))]
            .into_iter()
            .chain(before)
            .chain(&*swept)
            .try_for_each(|cell| self.writer.write_field(cell))?;
        Ok(self.writer.write_record(after)?)
    }
}

fn names(results: &Results) -> Vec<String> {
    results.plan().scenario.columns.iter().map(|column| column.name()).collect()
}

fn runs(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let names = names(results);
    let mut sheet = Sheet::new(
        results,
        out,
        &[],
        ["replication"].into_iter().chain(names.iter().map(String::as_str)).chain(["draws"]),
    )?;
    for run in results.runs() {
        let is_known = !results.plan().is_program(run.id.generator);
        let draws = if is_known { run.draws().to_string() } else { String::new() };
        let values = (0..names.len()).map(|column| number(run.outcome.value(column)));
        sheet.row(
            run.id.generator,
            &[],
            run.id.point,
            [run.id.replication.to_string()].into_iter().chain(values).chain([draws]),
        )?;
    }
    sheet.writer.flush()
}

fn summary(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let plan = results.plan();
    let names = names(results);
    let mut sheet =
        Sheet::new(results, out, &[], ["metric", "n", "mean", "sd", "ci_low", "ci_high", "exact"])?;
    for (generator, point) in (0..plan.generator_count())
        .flat_map(|generator| (0..plan.scenario.points()).map(move |point| (generator, point)))
    {
        for (column, name) in names.iter().enumerate().filter(|(column, _)| plan.measures(generator, *column))
        {
            let summary = results.summary(generator, point, column);
            let (low, high) = summary.interval.unzip();
            let figures = [summary.mean, summary.sd, low, high, summary.exact].map(number);
            sheet.row(
                generator,
                &[],
                point,
                [name.clone(), summary.n.to_string()].into_iter().chain(figures),
            )?;
        }
    }
    sheet.writer.flush()
}

pub(super) fn evidence(evidence: Option<Evidence>) -> Option<&'static str> {
    Some(if evidence? == Evidence::Mean { "mean" } else { "spread" })
}

fn comparison(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = [
        "metric",
        "mean",
        "reference_mean",
        "difference_pct",
        "ci_low_pct",
        "ci_high_pct",
        "p_value",
        "p_adjusted",
        "verdict",
        "evidence",
        "sd_ratio",
    ];
    let mut sheet = Sheet::new(results, out, &[], header)?;
    for row in results.measured_rows() {
        let (low, high) = row.interval().unzip();
        let test = &row.test;
        let figures = [
            test.mean,
            test.reference_mean,
            test.difference_pct(),
            low,
            high,
            row.p_value(),
            row.p_adjusted(),
        ]
        .map(number);
        let judgement =
            [row.verdict.to_string(), evidence(row.evidence()).unwrap_or("").into(), number(test.sd_ratio)];
        sheet.row(
            row.generator,
            &[],
            row.point,
            [row.subject.name(&results.plan().scenario)].into_iter().chain(figures).chain(judgement),
        )?;
    }
    sheet.writer.flush()
}

fn verdicts(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet =
        Sheet::new(results, out, &["verdict"], ["metric", "difference_pct", "p_adjusted", "evidence"])?;
    for finding in results.findings() {
        let cells = [
            finding.metric.clone(),
            number(finding.difference_pct),
            number(finding.p_adjusted),
            evidence(finding.row.evidence()).unwrap_or("").into(),
        ];
        sheet.row(finding.row.generator, &[finding.verdict.to_string()], finding.row.point, cells)?;
    }
    sheet.writer.flush()
}

fn detectors(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = [
        "replication",
        "detector",
        "at",
        "lane",
        "step",
        "steps",
        "count",
        "flow",
        "mean_speed",
        "occupancy",
    ];
    let mut sheet = Sheet::new(results, out, &[], header)?;
    let written = results.ledger.visit_readings(|id, readings| {
        let detectors = results.plan().scenario.point(id.point).model.detectors.clone();
        let row = |reading: &crate::traffic::Reading| {
            let at = detectors.get(reading.detector as usize).map_or(0, |detector| detector.at);
            let counts = [
                id.replication as u64,
                reading.detector.into(),
                at.into(),
                reading.lane.into(),
                reading.start,
                reading.steps,
                reading.count,
            ];
            let figures = [Some(reading.flow()), reading.mean_speed(), Some(reading.occupancy())].map(number);
            sheet.row(
                id.generator,
                &[],
                id.point,
                counts.map(|count| count.to_string()).into_iter().chain(figures),
            )
        };
        readings.iter().try_for_each(row).map_err(|cause| Error::Failure(cause.to_string()))
    });
    written.map_err(io::Error::other)?;
    sheet.writer.flush()
}

fn histograms(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(results, out, &[], ["replication", "quantity", "value", "count"])?;
    for run in results.runs() {
        for histogram in &run.outcome.histograms {
            for bin in &histogram.bins {
                let cells = [
                    run.id.replication.to_string(),
                    histogram.quantity.name().into(),
                    bin.value.to_string(),
                    bin.count.to_string(),
                ];
                sheet.row(run.id.generator, &[], run.id.point, cells)?;
            }
        }
    }
    sheet.writer.flush()
}

fn series(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = ["replication", "step"].map(String::from).into_iter().chain(names(results));
    let mut sheet = Sheet::new(results, out, &[], header)?;
    let write = |id: RunId, intervals: &[Interval]| {
        let row = |interval: &Interval| {
            let place = [id.replication.to_string(), interval.start.to_string()];
            let values = interval.values.iter().copied().map(number);
            sheet.row(id.generator, &[], id.point, place.into_iter().chain(values))
        };
        intervals.iter().try_for_each(row).map_err(|cause| Error::Failure(cause.to_string()))
    };
    results.ledger.visit_intervals(|_| true, write).map_err(io::Error::other)?;
    sheet.writer.flush()
}

/// One row for each generator and test.
pub(crate) fn batteries(batteries: &[(String, Battery)], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["generator", "verdict", "n", "test", "statistic", "p_value", "result", "note"])?;
    for (generator, battery) in batteries {
        let tests = battery.tests.iter().map(|test| {
            [
                test.name.into(),
                number(test.statistic),
                number(test.p_value),
                test.verdict().into(),
                test.note().into(),
            ]
        });
        let skipped = battery.skipped.iter().map(|(name, reason)| {
            [(*name).into(), String::new(), String::new(), "skipped".into(), reason.clone()]
        });
        for cells in tests.chain(skipped) {
            writer.write_record(
                [text(generator), battery.verdict().into(), battery.count.to_string()]
                    .into_iter()
                    .chain(cells),
            )?;
        }
    }
    writer.flush()
}
