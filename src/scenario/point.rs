//! One sweep point, with its keys checked against each other.

use super::{fit, keys::MOST_VEHICLES, view::View};
use crate::{
    dist::Attribute,
    text::{
        excerpt, fold,
        number::{self, grouped},
    },
    traffic::{
        Arrivals, Detector, Fleet, LaneChange, Model, Purpose, Road, Signal, Spot, Start, VehicleType, Zone,
    },
};

/// Arrivals are drawn one by one, so their rate must be bounded.
const LEAST_MEAN_HEADWAY: f64 = 0.001;

/// All that decides a run, but for its generator and replication.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub model: Model,
    pub warmup: u64,
    pub steps: u64,
    pub seed: u64,
    pub is_sequential: bool,
    /// The purposes that the generator under test serves, if not all.
    pub applies_to: Option<Vec<Purpose>>,
}

impl Point {
    /// Reads on after a mistake as far as it can, so that all are reported together.
    pub(super) fn read(view: &View) -> Option<Self> {
        let road = read_road(view);
        let fleet = read_fleet(view, road.as_ref());
        let arrivals = view.count("arrivals").map(|_| read_arrivals(view, road.as_ref()));
        let detectors = view.tables("detectors", |table| {
            Some(Detector {
                at: cell(view, &format!("{table}.at"), "detector")?,
                interval: view.count(&format!("{table}.interval"))?,
            })
        });
        let applies_to = view
            .words("run.applies_to", &Purpose::NAMED)
            .filter(|purposes| purposes.len() < Purpose::NAMED.len());
        if applies_to.as_ref().is_some_and(Vec::is_empty) {
            view.refuse(
                "run.applies_to",
                "the generator would apply to nothing",
                "list a purpose such as \"braking\", or remove the line",
            );
        }
        let arrivals = arrivals.map_or(Some(None), |arrivals| arrivals.map(Some));
        let model = Model { road: road?, fleet: fleet?, arrivals: arrivals?, detectors: detectors? };
        fit::check(view, &model);
        let is_sequential = view.text("run.seeding")? == "sequential";
        Some(Self {
            model,
            warmup: view.count("run.warmup")?,
            steps: view.count("run.steps")?,
            seed: view.count("run.seed")?,
            is_sequential,
            applies_to,
        })
    }

    /// Whether the generator under test serves this purpose.
    pub fn tests(&self, purpose: Purpose) -> bool {
        self.applies_to.as_ref().is_none_or(|purposes| purposes.contains(&purpose))
    }

    pub fn total_steps(&self) -> u64 {
        self.warmup + self.steps
    }

    /// About how many nanoseconds a run takes. The same on every machine.
    pub fn cost(&self) -> f64 {
        5000.0
            + 10.0 * (self.total_steps() as f64 + self.model.fleet.vehicles as f64)
            + self.updates() * crate::traffic::Simulation::cost(&self.model).1
    }

    /// About how many vehicle updates a run takes.
    pub fn updates(&self) -> f64 {
        self.model.typical_vehicles(self.total_steps()) * self.total_steps() as f64
    }
}

/// A cell that must be on the road.
fn cell(view: &View, path: &str, what: &str) -> Option<u32> {
    let (cell, cells) = (view.required(path, 100)?, view.count("road.cells")?);
    if cell >= cells {
        view.refuse(
            path,
            format!("the {what} at cell {cell} is off the road"),
            format!("the cells are numbered 0 to {}", cells - 1),
        );
    }
    (cell < cells).then_some(cell as u32)
}

fn read_road(view: &View) -> Option<Road> {
    let cells = view.required("road.cells", 1000);
    let zones = view.tables("road.zones", |table| read_zone(view, table));
    let signals = view.tables("road.signals", |table| {
        let at = cell(view, &format!("{table}.at"), "signal");
        let [green, red] = ["green", "red"].map(|name| view.required(&format!("{table}.{name}"), 30));
        if green? + red? == 0 {
            view.refuse(
                &format!("{table}.green"),
                "this signal is never green and never red",
                "give `green` or `red` some steps",
            );
            return None;
        }
        Some(Signal { at: at?, green: green?, red: red?, offset: view.count(&format!("{table}.offset"))? })
    });
    let is_ring = view.text("road.kind")? == "ring";
    let exit_probability = if is_ring { 1.0 } else { view.real("road.exit_probability")? };
    Some(Road {
        is_ring,
        cells: cells? as u32,
        lanes: view.count("road.lanes")? as usize,
        exit_probability,
        zones: zones?,
        signals: signals?,
    })
}

fn read_zone(view: &View, table: &str) -> Option<Zone> {
    let path = |name: &str| format!("{table}.{name}");
    let from = cell(view, &path("from"), "zone's start");
    let reaches_end = view.count(&path("to")).filter(|&to| Some(to) == view.count("road.cells"));
    let to = reaches_end.map(|cells| cells as u32 - 1).or_else(|| cell(view, &path("to"), "zone's end"));
    let (lanes, closed) = (view.count("road.lanes")?, view.counts(&path("closed_lanes")).unwrap_or_default());
    if ["vmax", "p", "closed_lanes"].iter().all(|name| view.value(&path(name)).is_none()) {
        view.refuse(table, "this zone changes nothing", "give it `vmax`, `p` or `closed_lanes`");
    }
    if let Some(lane) = closed.iter().find(|&&lane| lane >= lanes) {
        view.refuse(
            &path("closed_lanes"),
            format!("the road has no lane {lane}"),
            format!("its lanes are numbered 0 to {}", lanes - 1),
        );
    } else if (0..lanes).all(|lane| closed.contains(&lane)) {
        view.refuse(
            &path("closed_lanes"),
            "this closes every lane, so that nobody can pass",
            "leave one open",
        );
    }
    if from? > to? {
        view.refuse(
            &path("to"),
            "this zone ends before it starts",
            "swap `from` and `to`; across a ring's seam, use two zones",
        );
        return None;
    }
    let merge = if closed.is_empty() { 0 } else { view.count(&path("merge"))? as u32 };
    let (vmax, p) = (view.count(&path("vmax")).map(|vmax| vmax as u8), view.real(&path("p")));
    Some(Zone {
        from: from?,
        to: to?,
        vmax,
        p,
        closed_lanes: closed.into_iter().map(|lane| lane as usize).collect(),
        merge,
    })
}

fn read_types(view: &View) -> Option<(Vec<VehicleType>, Vec<f64>)> {
    let read = |table: &str, name: Option<String>| {
        let attribute = |key: &str| {
            view.attribute(&format!("{table}.{key}")).or_else(|| view.attribute(&format!("traffic.{key}")))
        };
        Some(VehicleType { name, vmax: attribute("vmax")?, length: attribute("length")?, p: attribute("p")? })
    };
    let named = view.tables("traffic.types", |table| {
        let name = view
            .text(&format!("{table}.name"))
            .filter(|name| !name.trim().is_empty() && name.chars().count() <= 100);
        if name.is_none() {
            view.refuse(
                &format!("{table}.name"),
                "a vehicle type needs a name of 1 to 100 characters",
                "write a line such as name = \"truck\"",
            );
        }
        Some((read(table, Some(name?.into()))?, view.real(&format!("{table}.share"))?))
    });
    let (types, shares): (Vec<VehicleType>, Vec<f64>) = named?.into_iter().unzip();
    if types.is_empty() {
        return Some((vec![read("traffic", None)?], vec![1.0]));
    }
    let names: Vec<&str> = types.iter().filter_map(|kind| kind.name.as_deref()).collect();
    if let Some(again) =
        (1..names.len()).find(|&index| names[..index].iter().any(|name| fold(name) == fold(names[index])))
    {
        view.refuse(
            &format!("traffic.types.{again}.name"),
            format!("two types are named `{}`", excerpt(names[again])),
            "rename one",
        );
    }
    if shares.iter().all(|&share| share == 0.0) {
        view.refuse(
            "traffic.types.0.share",
            "every type has a share of 0",
            "give at least one a share above 0",
        );
        return None;
    }
    Some((types, shares))
}

fn read_fleet(view: &View, road: Option<&Road>) -> Option<Fleet> {
    let types = read_types(view);
    let sizes: Vec<&str> = ["traffic.density", "traffic.vehicles", "traffic.positions"]
        .into_iter()
        .filter(|path| view.value(path).is_some())
        .collect();
    match sizes[..] {
        [] if view.count("arrivals").is_none() => view.refuse(
            "traffic",
            "there are no vehicles",
            "add `density`, `vehicles` or `positions` to [traffic], or an [arrivals] table",
        ),
        [first, second, ..] => view.refuse(
            second,
            format!("`{first}` and `{second}` both say how many vehicles there are"),
            "keep one",
        ),
        _ => {}
    }
    let (road, (types, shares)) = (road?, types?);
    let fastest = types.iter().map(|kind| kind.vmax.bound() as u64).max()?;
    let speed = |path: &str, speed: u64| {
        if speed > fastest {
            view.refuse(path, format!("a speed of {speed} is above vmax"), format!("use at most {fastest}"));
        }
        speed as u8
    };
    let speeds = view.given("traffic.positions").and_then(|_| view.counts("traffic.speeds"));
    let start_speed =
        if speeds.is_some() { 0 } else { speed("traffic.start_speed", view.count("traffic.start_speed")?) };
    view.count("arrivals.entry_speed").map(|entry| speed("arrivals.entry_speed", entry));
    let (vehicles, start) = match sizes.first().copied() {
        Some("traffic.positions") => {
            let speeds =
                speeds.map(|speeds| speeds.into_iter().map(|own| speed("traffic.speeds", own)).collect());
            let spots = read_spots(view, road, speeds, start_speed)?;
            (spots.len() as u64, Start::Explicit(spots))
        }
        size => {
            let vehicles = match size {
                Some("traffic.density") => vehicles_at(view.real("traffic.density")?, road.area()),
                Some(path) => view.count(path)?,
                None => 0,
            };
            let start = view.text("traffic.start")?;
            (
                vehicles,
                if start == "even" {
                    Start::Even
                } else if start == "jam" {
                    Start::Jam
                } else {
                    Start::Random
                },
            )
        }
    };
    if vehicles > MOST_VEHICLES {
        view.refuse(
            sizes[0],
            format!("this makes {} vehicles", grouped(vehicles)),
            format!("the limit is {}", grouped(MOST_VEHICLES)),
        );
        return None;
    }
    let (lane_change, p_change) = match road.lanes {
        1 => (LaneChange::None, 1.0),
        _ => match (view.text("traffic.lane_change")?, view.real("traffic.p_change")?) {
            ("symmetric", p) => (LaneChange::Symmetric, p),
            ("keep-right", p) => (LaneChange::KeepRight, p),
            (_, p) => (LaneChange::None, p),
        },
    };
    let (p_start, p_cruise) = (view.real("traffic.p_start"), view.real("traffic.p_cruise"));
    Some(Fleet {
        vehicles: vehicles as usize,
        start,
        start_speed,
        types,
        shares,
        p_start,
        p_cruise,
        lane_change,
        p_change,
    })
}

/// Density times area, rounded half up as the decimal that was typed would be.
fn vehicles_at(density: f64, area: u64) -> u64 {
    let (digits, exponent) = number::parse_decimal(&format!("{density:e}")).unwrap_or_default();
    10_u128
        .checked_pow(exponent.unsigned_abs())
        .map_or(0, |scale| ((digits * u128::from(area) + scale / 2) / scale) as u64)
}

fn read_spots(view: &View, road: &Road, speeds: Option<Vec<u8>>, start_speed: u8) -> Option<Vec<Spot>> {
    let positions = view.counts("traffic.positions")?;
    let speeds = speeds.unwrap_or_else(|| vec![start_speed; positions.len()]);
    if speeds.len() != positions.len() {
        view.refuse(
            "traffic.speeds",
            format!("there are {} positions but {} speeds", positions.len(), speeds.len()),
            "give one speed for each position",
        );
        return None;
    }
    if let Some(index) = positions.iter().position(|&front| front >= road.cells.into()) {
        view.refuse_at(
            &view.list("traffic.positions")?[index].at,
            format!("position {} is off the road", positions[index]),
            format!("the cells are numbered 0 to {}", road.cells - 1),
        );
        return None;
    }
    let mut spots: Vec<Spot> = positions
        .iter()
        .zip(speeds)
        .enumerate()
        .map(|(index, (&front, speed))| Spot { front: front as u32, lane: (index % road.lanes) as u8, speed })
        .collect();
    spots.sort_by_key(|spot| (spot.front, spot.lane));
    Some(spots)
}

fn read_arrivals(view: &View, road: Option<&Road>) -> Option<Arrivals> {
    let headway = view.attribute("arrivals.headway")?;
    if headway.mean < LEAST_MEAN_HEADWAY {
        view.refuse(
            "arrivals.headway",
            "vehicles would arrive without end",
            format!("use a mean headway of at least {LEAST_MEAN_HEADWAY} steps"),
        );
    }
    let (at, trip) = match road? {
        Road { is_ring: true, cells, .. } => (
            cell(view, "arrivals.at", "entry")?,
            Some(view.attribute("arrivals.trip").unwrap_or(Attribute::constant((*cells).into()))),
        ),
        _ => (0, None),
    };
    let entry_speed = view.count("arrivals.entry_speed").map(|speed| speed as u8);
    Some(Arrivals { headway, drops_blocked: view.text("arrivals.blocked")? == "drop", entry_speed, at, trip })
}
