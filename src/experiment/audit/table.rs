//! Flows from a table, each row at the sweep point that it names.

use super::{
    placeholders,
    sheet::{self, Record, Sheet},
};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Problem, Result},
    experiment::{Program, Source, plan::Runs, printed::Printed},
    scenario::{Point, Scenario},
    text::{encoding, excerpt, fault::Fault, fold},
};
use sha2::{Digest, Sha256};
use std::{collections::BTreeMap, fs::File, io::Read, path::Path};

const MOST_BYTES: u64 = 64 << 20;
/// An error names so many rows or points.
const MOST_NAMED: usize = 10;
/// Columns that must agree with the scenario even if they are not swept.
const CHECKED: [&str; 7] = ["cells", "vehicles", "density", "vmax", "p", "warmup", "steps"];
/// What opens a row that sums up the others.
const SUMMARIES: [&str; 8] = ["total", "sum", "mean", "average", "median", "sd", "std", "stdev"];

pub(crate) struct FlowTable {
    /// For each sweep point, at least one.
    flows: Vec<Vec<Printed>>,
    program: Program,
}

impl FlowTable {
    /// # Errors
    /// If a row has no flow or no sweep point, or a point has no row.
    pub fn read(path: &Path, scenario: &Scenario) -> Result<Self> {
        let text = read_text(path)?;
        let name = path.display().to_string();
        let sheet = Sheet::find(&text, "flow").ok_or_else(|| Problem::NoFlowColumn { path: path.into() })?;
        let mut reader =
            RowReader::new(&sheet.header, scenario).map_err(|fault| fault.into_error(&name, &text))?;
        let mut flows = vec![Vec::new(); scenario.points()];
        let take = |row: Record| {
            if sheet.is_ambiguous(&row) {
                let fix = "give each column a name of one word, or separate the cells by commas";
                return Some(Fault::new(row.span, "this row has fewer cells than the header has words", fix));
            }
            reader.read(&row).map(|(point, flow)| flows[point].push(flow)).err()
        };
        let faults: Vec<String> =
            sheet.rows().filter_map(take).take(MOST_NAMED).map(|fault| fault.render(&name, &text)).collect();
        if !faults.is_empty() {
            return Err(Error::located(&faults));
        }
        let empty = (0..flows.len()).filter(|&point| flows[point].is_empty());
        if let count @ 1.. = empty.clone().count() as u64 {
            let first = empty.take(MOST_NAMED).map(|point| scenario.describe(point)).collect();
            return Err(Problem::PointsWithoutRows { path: path.into(), first, count }.into());
        }
        let mut hash = Sha256::new();
        for (point, flows) in flows.iter().enumerate() {
            hash.update(scenario.describe(point));
            flows.iter().for_each(|flow| hash.update(format!(" {} {}\n", flow.value, flow.last_place)));
        }
        let program = Program {
            fingerprint: crate::text::hex(&hash.finalize()),
            arguments: vec!["--flows".into(), name],
            runs: Runs::ByPoint(flows.iter().map(Vec::len).collect()),
            is_repeatable: true,
        };
        Ok(Self { flows, program })
    }
}

impl Source for FlowTable {
    fn program(&self) -> Program {
        self.program.clone()
    }

    fn flow(&self, point: usize, replication: usize) -> Result<Printed> {
        Ok(self.flows[point][replication])
    }
}

fn read_text(path: &Path) -> Result<String> {
    let unreadable =
        |cause: &str| Error::from(Problem::UnreadableFlows { path: path.into(), cause: cause.into() });
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| unreadable(&cause.to_string()))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(unreadable("it is over the limit of 64 MB"));
    }
    let text = encoding::decode(&bytes);
    if text.contains(|c: char| c.is_ascii_control() && !c.is_whitespace()) {
        return Err(unreadable("it is not text"));
    }
    Ok(text)
}

/// The column of a swept key.
struct SweptColumn<'a> {
    path: &'a str,
    /// The key's values, as results show them.
    labels: Vec<String>,
    place: usize,
    /// Which of those each cell so far has meant.
    seen: BTreeMap<String, Option<usize>>,
}

struct RowReader<'a> {
    scenario: &'a Scenario,
    width: usize,
    flow: usize,
    swept: Vec<SweptColumn<'a>>,
    checked: Vec<(&'static str, usize)>,
    /// The place of a column `generator`, and its first cell.
    generator: Option<(usize, Option<String>)>,
    /// By their labels.
    points: BTreeMap<Vec<String>, (usize, Point)>,
}

impl<'a> RowReader<'a> {
    fn new(header: &Record, scenario: &'a Scenario) -> Result<Self, Fault> {
        let fault = |cause: String, fix: &str| Fault::new(header.span.clone(), cause, fix);
        let place = |name: &str| match header.places(name)[..] {
            [] => Ok(None),
            [place] => Ok(Some(place)),
            _ => Err(fault(format!("several columns are named `{name}`"), "rename all but one")),
        };
        let mut swept = Vec::new();
        let mut points: BTreeMap<Vec<String>, (usize, Point)> = BTreeMap::new();
        points.extend(
            (0..scenario.points()).map(|index| (scenario.labels(index), (index, scenario.point(index)))),
        );
        for (index, path) in scenario.swept_keys().enumerate() {
            let short = placeholders::short_name(scenario, index).unwrap_or(path);
            let found = place(path)?.map_or_else(|| place(short), |place| Ok(Some(place)))?;
            let place = found.ok_or_else(|| {
                fault(format!("{path} is swept, but has no column"), &format!("add one named `{short}`"))
            })?;
            let mut labels: Vec<String> = points.keys().map(|labels| labels[index].clone()).collect();
            labels.cold_sort_by(Ord::cmp);
            labels.dedup();
            swept.push(SweptColumn { path, labels, place, seen: BTreeMap::new() });
        }
        let named = CHECKED.iter().flat_map(|&name| {
            let places =
                [name.to_owned(), format!("traffic.{name}"), format!("road.{name}"), format!("run.{name}")]
                    .map(|name| header.places(&name));
            places.concat().into_iter().map(move |place| (name, place))
        });
        Ok(Self {
            scenario,
            width: header.cells.len(),
            flow: place("flow")?.unwrap_or(0),
            checked: named.filter(|(_, place)| swept.iter().all(|column| column.place != *place)).collect(),
            swept,
            generator: place("generator")?.map(|place| (place, None)),
            points,
        })
    }

    /// The row's sweep point and flow.
    fn read(&mut self, row: &Record) -> Result<(usize, Printed), Fault> {
        let fault = |cause: String, fix: &str| Fault::new(row.span.clone(), cause, fix);
        if row.cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            let fix = "name every column; with decimal commas, separate the cells by semicolons";
            return Err(fault("this row has more cells than the header".into(), fix));
        }
        // The rows after an open quote would all be taken for this one's last cell.
        let is_row = |line: &str| {
            line.split([',', ';', '\t', '|', ' ']).nth(self.flow).and_then(sheet::number).is_some()
        };
        if row.cells.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(fault("a quote in this row swallows the next rows".into(), "close or remove it"));
        }
        if SUMMARIES.contains(&fold(row.cell(0)).trim_end_matches(':')) {
            return Err(fault("this row sums up the others".into(), "remove it: each row is one run"));
        }
        let cell = row.cell(self.flow);
        let flow = sheet::number(cell).filter(|flow| flow.is_flow()).ok_or_else(|| {
            let cause = if cell.is_empty() {
                "this row has no flow".into()
            } else {
                format!("`{}` is no flow", excerpt(cell))
            };
            fault(cause, "write a number such as 0.4792, or put # before a remark")
        })?;
        if let Some((place, first)) = &mut self.generator
            && first.get_or_insert_with(|| row.cell(*place).into()) != row.cell(*place)
        {
            return Err(fault(
                "this row is of another generator than the first".into(),
                "audit one at a time",
            ));
        }
        let label = |column: &mut SweptColumn| {
            let cell = row.cell(column.place);
            let found = *column.seen.entry(cell.into()).or_insert_with(|| position(&column.labels, cell));
            found.map(|index| column.labels[index].clone()).ok_or_else(|| {
                let cause = format!("no sweep point has {} = `{}`", column.path, excerpt(cell));
                fault(cause, "add that value to the sweep, or remove the row")
            })
        };
        let labels: Vec<String> = self.swept.iter_mut().map(label).collect::<Result<_, _>>()?;
        let (index, point) = self.points.get(&labels).ok_or_else(|| {
            fault(
                "no sweep point has these values together".into(),
                "add them to the sweep, or remove the row",
            )
        })?;
        for &(name, place) in &self.checked {
            if let Some(expected) = contradicted(name, row.cell(place), point) {
                let place_of_row = self.scenario.at(*index);
                let cause = format!(
                    "this row has {name} = {}, but the scenario has {expected}{place_of_row}",
                    excerpt(row.cell(place))
                );
                return Err(fault(
                    cause,
                    "set or sweep that key, or rename the column if it means something else",
                ));
            }
        }
        Ok((*index, flow))
    }
}

/// The numbers that a cell may mean: a count such as `1,000` may have its thousands set apart.
fn readings(cell: &str) -> impl Iterator<Item = Printed> {
    let groups: Vec<&str> = cell.split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = !cell.starts_with(['0', '.', ',']) && groups[1..].iter().all(|group| group.len() == 3);
    sheet::number(cell).into_iter().chain(Printed::parse(&groups.concat()).filter(|_| is_grouped))
}

/// How far a cell may be from the value that it means: by a sum's error, or by rounding where it has
/// too many digits to be another round value.
fn leeway(number: Printed) -> f64 {
    let by_rounding = if number.significant_digits() >= Some(3) && number.last_place < 0 {
        number.unit() / 2.0
    } else {
        0.0
    };
    by_rounding.max(if number.last_place < 0 { 1e-6 * number.value.abs() } else { 0.0 })
}

/// Which value of a swept key a cell means.
fn position(labels: &[String], cell: &str) -> Option<usize> {
    let nearest = |number: Printed| {
        let distance = |(index, label): (usize, &String)| {
            Some((index, (label.parse::<f64>().ok()? - number.value).abs()))
        };
        let nearest = labels.iter().enumerate().filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|(_, distance)| *distance <= leeway(number)).map(|(index, _)| index)
    };
    let is_same_text =
        |label: &String| label == cell || (label.parse::<f64>().is_err() && fold(label) == fold(cell));
    labels.iter().position(is_same_text).or_else(|| readings(cell).find_map(nearest))
}

/// The scenario's value, if the cell has another.
fn contradicted(name: &str, cell: &str, point: &Point) -> Option<f64> {
    let is_measured = matches!(name, "density" | "vehicles") && point.model.has_turnover();
    let expected = placeholders::number(name, point).filter(|_| !is_measured)?;
    // A density is rounded to whole vehicles.
    let play = if name == "density" { 0.500_001 / point.model.road.area() as f64 } else { 0.0 };
    let agrees = |number: Printed| (number.value - expected).abs() <= leeway(number) + play;
    (readings(cell).next().is_some() && !readings(cell).any(agrees)).then_some(expected)
}
