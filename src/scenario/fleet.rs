//! The vehicles' keys, checked against each other and against the road.

use super::{
    key::{Idle, Key, Kind, PROBABILITY, key, names},
    value::Value,
    view::View,
};
use crate::{
    cold_sort::ColdSort,
    distribution::{Attribute, Domain},
    text::{
        excerpt, fold,
        number::{self, grouped},
    },
    traffic::{Fleet, LaneChange, Road, Spot, Start, Update, Usual, VehicleType},
};

const MOST_VEHICLES: u64 = 1_000_000_000;
const BYTE: Kind = Kind::Attribute(Domain::whole(1, 255));
const P: Kind = Kind::Attribute(Domain::PROBABILITY);

#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("traffic", Kind::Table, "", "The vehicles and their rules."),
    key("traffic.density", PROBABILITY, "", "Vehicles per cell and lane at the start, rounded half up to a count.")
        .counted_in("vehicles a cell"),
    key("traffic.vehicles", Kind::Count(0, MOST_VEHICLES), "", "The number of vehicles at the start.")
        .called("number of vehicles"),
    key("traffic.positions", Kind::Counts(0, u32::MAX as u64), "", "The front cell of each vehicle at the start, dealt to the lanes in turn."),
    key("traffic.speeds", Kind::Counts(0, 255), "", "With positions: the speed of each vehicle at the start.")
        .if_idle(Idle::Refuse { cause: "`speeds` needs `positions`", fix: "add them, or use `start_speed`" }),
    key("traffic.rule", Kind::Rule, "nasch", "How vehicles choose their speeds. A rule may bring its own defaults for vmax, length, p and road.cell_metres.")
        .if_idle(Idle::Warn("since every type has its own")),
    key("traffic.update", Kind::Word(&names(&Update::NAMED)), "parallel", "Whether all vehicles move at once, or one at a time as they are picked."),
    key("traffic.vmax", BYTE, "5", "The top speed, in cells a step.")
        .called("top speed").counted_in("cells a step")
        .if_idle(Idle::Warn("since every type has its own")),
    key("traffic.length", BYTE, "1", "The cells that a vehicle covers.")
        .called("vehicle length").counted_in("cells")
        .if_idle(Idle::Warn("since every type has its own")),
    key("traffic.p", P, "0.25", "The chance of slowing down in a step.")
        .called("slow-down chance")
        .if_idle(Idle::Warn("since every type has its own, or a rule without p")),
    key("traffic.start", Kind::Word(&["random", "even", "jam"]), "random", "Without positions: how the vehicles are placed.")
        .if_idle(Idle::Warn("since the vehicles are listed one by one")),
    key("traffic.start_speed", Kind::Attribute(Domain::whole(0, 255)), "0", "Without speeds: the speed at the start, cut to each vehicle's vmax.")
        .called("speed at the start").counted_in("cells a step")
        .if_idle(Idle::Warn("since the vehicles are listed one by one")),
    key("traffic.p_start", PROBABILITY, "", "Slow to start: replaces p for a vehicle that stood before the step.")
        .called("slow-down chance when standing")
        .if_idle(Idle::Warn("since every type has its own")),
    key("traffic.p_cruise", PROBABILITY, "", "Cruise control: replaces p for a vehicle that was at vmax and can stay there.")
        .called("slow-down chance when cruising")
        .if_idle(Idle::Warn("since every type has its own")),
    key("traffic.lane_change", Kind::Word(&["symmetric", "keep-right", "none"]), "symmetric", "With several lanes: the rule for changing.")
        .called("lane changing")
        .if_idle(Idle::Warn("on a road with one lane")),
    key("traffic.p_change", PROBABILITY, "1", "With several lanes: the chance that a possible change is made.")
        .called("chance of a lane change")
        .if_idle(Idle::Warn("on a road with one lane")),
    key("traffic.types", Kind::Tables(255), "", "Kinds of vehicle, each with metrics of its own.")
        .called("type"),
    key("traffic.types.name", Kind::Text, "", "The type's name in results. Required."),
    key("traffic.types.share", Kind::Real(0.0, 1e12), "1", "Its weight among the types."),
    key("traffic.types.rule", Kind::Rule, "", "Replaces traffic.rule."),
    key("traffic.types.vmax", BYTE, "", "Replaces traffic.vmax.")
        .called("top speed").counted_in("cells a step"),
    key("traffic.types.length", BYTE, "", "Replaces traffic.length.")
        .counted_in("cells"),
    key("traffic.types.p", P, "", "Replaces traffic.p.")
        .called("slow-down chance"),
    key("traffic.types.p_start", PROBABILITY, "", "Replaces traffic.p_start.")
        .called("slow-down chance when standing"),
    key("traffic.types.p_cruise", PROBABILITY, "", "Replaces traffic.p_cruise.")
        .called("slow-down chance when cruising"),
];

/// Each value is the table's, or else that of `[traffic]`, or else the one that goes with the rule.
fn read_type(view: &View, table: &str, name: Option<String>) -> Option<VehicleType> {
    let path = |key: &str| {
        let own = format!("{table}.{key}");
        if view.value(&own).is_some() { own } else { format!("traffic.{key}") }
    };
    let common_rule = view.given("traffic.rule").map(|setting| &setting.value);
    if matches!(common_rule, Some(Value::Rule(rule)) if rule.is_own) && path("rule") != "traffic.rule" {
        view.refuse(
            &path("rule"),
            "a program's own rule drives every vehicle of a lane",
            "remove the types' rules",
        );
        return None;
    }
    let rule = view.rule(&path("rule"))?;
    let usual = rule.facts.usual.or_else(|| view.rule("traffic.rule")?.facts.usual).unwrap_or(Usual::BASIC);
    let attribute = |key: &str, usual: f64| {
        let path = path(key);
        let value = view.attribute(&path)?;
        Some(if view.given(&path).is_some() { value } else { Attribute::constant(usual) })
    };
    let use_of_p = rule.facts.use_of_p;
    Some(VehicleType {
        name,
        vmax: attribute("vmax", usual.vmax.into())?,
        length: attribute("length", usual.length.into())?,
        p: if use_of_p.covers(false) { attribute("p", usual.p)? } else { Attribute::constant(0.0) },
        p_start: view.real(&path("p_start")).filter(|_| use_of_p.covers(true)),
        p_cruise: view.real(&path("p_cruise")).filter(|_| use_of_p.covers(false)),
        rule,
        usual,
    })
}

fn read_types(view: &View) -> Option<(Vec<VehicleType>, Vec<f64>)> {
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
        Some((read_type(view, table, Some(name?.into()))?, view.real(&format!("{table}.share"))?))
    });
    let (types, shares): (Vec<VehicleType>, Vec<f64>) = named?.into_iter().unzip();
    if types.is_empty() {
        return Some((vec![read_type(view, "traffic", None)?], vec![1.0]));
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

pub(super) fn read_fleet(view: &View, road: Option<&Road>) -> Option<Fleet> {
    let types = read_types(view);
    let sizes: Vec<&str> = ["traffic.density", "traffic.vehicles", "traffic.positions"]
        .into_iter()
        .filter(|path| view.value(path).is_some())
        .collect();
    match sizes[..] {
        [] if view.count("arrivals").is_none() && view.count("road.on_ramps").unwrap_or(0) == 0 => view
            .refuse(
                "traffic",
                "there are no vehicles",
                "add `density`, `vehicles` or `positions` to [traffic], or an [arrivals] table or an on-ramp",
            ),
        [first, second, ..] => view.refuse(
            second,
            format!("`{first}` and `{second}` both say how many vehicles there are"),
            "keep one",
        ),
        _ => {}
    }
    let road = road?;
    let (types, shares) = types?;
    let fastest = types.iter().map(|kind| kind.vmax.bound() as u64).max()?;
    let speed = |path: &str, speed: u64| {
        if speed > fastest {
            view.refuse(path, format!("a speed of {speed} is above vmax"), format!("use at most {fastest}"));
        }
        speed as u8
    };
    let speeds = view.given("traffic.positions").and_then(|_| view.counts("traffic.speeds"));
    let start_speed =
        if speeds.is_some() { Attribute::constant(0.0) } else { view.attribute("traffic.start_speed")? };
    let common_speed =
        start_speed.as_constant().map_or(0, |common| speed("traffic.start_speed", common as u64));
    view.count("arrivals.entry_speed").map(|entry| speed("arrivals.entry_speed", entry));
    let (vehicles, start) = match sizes.first().copied() {
        Some("traffic.positions") => {
            let speeds =
                speeds.map(|speeds| speeds.into_iter().map(|own| speed("traffic.speeds", own)).collect());
            let spots = read_spots(view, road, speeds, common_speed)?;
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
    Some(Fleet { vehicles: vehicles as usize, start, start_speed, types, shares, lane_change, p_change })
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
    spots.cold_sort_by_key(|spot| (spot.front, spot.lane));
    Some(spots)
}
