//! A scenario as it was typed: each value checked on its own, and flags laid over the file.

use super::{
    catalogue::KEYS,
    key::{Key, Kind},
    source::{Location, Mistake},
    sweep::{self, Axis, JOINT},
    syntax::{self, KeyValue, Node, Shape},
    value::{Setting, Value},
};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Problem, Result},
    text::{encoding, excerpt, fold, nearest},
};
use std::{
    collections::BTreeMap,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

const MOST_BYTES: u64 = 16 << 20;
const MOST_MISTAKES: usize = 100;
/// Setting one of these with a flag replaces the others.
const FLEET_SIZES: [&str; 3] = ["traffic.density", "traffic.vehicles", "traffic.positions"];

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(super) file: Location,
    /// Where the file lies.
    pub(super) folder: PathBuf,
    /// By path with indices.
    pub(super) settings: BTreeMap<String, Setting>,
    pub(super) axes: Vec<Axis>,
    pub(super) mistakes: Vec<Mistake>,
    /// Lines that are not TOML. Nothing else is said of them.
    pub(super) unreadable: Vec<Mistake>,
    /// Whether it comes from a store. It then opens even if a later release has learnt to refuse it.
    pub(super) is_stored: bool,
}

impl Draft {
    pub fn load(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)).map_err(
            |cause| Error::from(Problem::UnreadableScenario { path: path.into(), cause: cause.to_string() }),
        )?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(Problem::ScenarioTooLarge { path: path.into() }.into());
        }
        Ok(Self::parse(
            &path.display().to_string(),
            encoding::decode(&bytes),
            path.parent().unwrap_or(Path::new("")),
        ))
    }

    pub fn parse(name: &str, text: String, folder: &Path) -> Self {
        let file = Location::whole(name, text, false);
        let (entries, unreadable) = syntax::parse(&file);
        let mut draft = Self {
            file: file.with_span(0..0),
            folder: folder.into(),
            settings: BTreeMap::new(),
            axes: Vec::new(),
            mistakes: Vec::new(),
            unreadable,
            is_stored: false,
        };
        // The sweep comes last, since it may name the file's zones and types.
        let (sweeps, others): (Vec<KeyValue>, Vec<KeyValue>) =
            entries.into_iter().partition(|entry| fold(&entry.name) == "sweep");
        draft.read_table("", &others);
        sweeps.iter().for_each(|sweep| draft.read_sweep("", &sweep.at, &sweep.value));
        draft
    }

    /// The scenario of stored runs.
    pub fn stored(name: &str, text: String) -> Self {
        Self { is_stored: true, ..Self::parse(name, text, Path::new("")) }
    }

    /// Applies `KEY=VALUE`, as `--set` does. A swept key stops being swept.
    pub fn set(&mut self, assignment: &str) {
        let whole = Location::whole("--set", assignment.into(), true);
        let Some((name, value)) = assignment.split_once('=') else {
            return self
                .mistakes
                .push(whole.mistake("this has no value", "write KEY=VALUE, as in traffic.p=0.5"));
        };
        let at = whole.with_span(0..name.len());
        let node =
            Node::of_flag(&whole.with_span(assignment.len() - value.trim_start().len()..assignment.len()));
        let name = name.replace(['"', '\''], "");
        let swept = name.split_once('.').filter(|(table, _)| fold(table) == "sweep").map(|(_, rest)| rest);
        let path =
            match swept.map_or_else(|| self.resolve("", &name, &at), |keys| self.resolve_swept(keys, &at)) {
                Ok(path) => path,
                Err(mistake) => return self.mistakes.push(mistake),
            };
        let keys = if swept.is_some() { self.swept_keys(&path, &node) } else { vec![path.clone()] };
        let replaces = |old: &str| keys.iter().any(|new| is_replaced(old, new));
        let place = self.axes.iter().position(|axis| axis.keys().any(replaces));
        self.axes =
            std::mem::take(&mut self.axes).into_iter().filter_map(|axis| axis.without(replaces)).collect();
        self.settings.retain(|old, _| !replaces(old));
        if swept.is_none() {
            return self.read_value(path, &at, &node);
        }
        let before = self.axes.len();
        self.read_sweep(&path, &at, &node);
        let added = self.axes.len() - before;
        self.axes[place.unwrap_or(before).min(before)..].rotate_right(added);
    }

    /// To sweep some keys of a table leaves its other keys as they are.
    fn swept_keys(&self, path: &str, node: &Node) -> Vec<String> {
        match &node.shape {
            Shape::Table(entries) if !entries.is_empty() && !sweep::is_range(entries) => {
                let within = |entry: &KeyValue| {
                    let path = self.resolve_swept(&format!("{path}.{}", entry.name), &entry.at);
                    path.map_or(Vec::new(), |path| self.swept_keys(&path, &entry.value))
                };
                entries.iter().flat_map(within).collect()
            }
            _ => path.split(JOINT).map(String::from).collect(),
        }
    }

    pub fn picks_seed(&self) -> bool {
        self.settings.get("run.seed").is_some_and(|seed| matches!(seed.value, Value::Word(_)))
    }

    /// Each list of state words that some point has as its seed.
    pub(super) fn state_words(&self) -> Vec<Arc<[u128]>> {
        let seeds: Vec<&Setting> =
            match self.axes.iter().find(|axis| axis.keys().any(|key| key == "run.seed")) {
                Some(axis) => axis.listed().collect(),
                None => self.settings.get("run.seed").into_iter().collect(),
            };
        seeds.iter().filter_map(|seed| seed.value.state_words()).collect()
    }

    /// Replaces the generators, as `--generator` does.
    pub fn set_generators(&mut self, names: &[String]) {
        let each = |name: &String| Setting {
            value: Value::Text(name.clone()),
            at: Location::whole("--generator", name.clone(), true),
        };
        if let Some(first) = names.first().map(each) {
            self.settings.insert(
                "run.generators".into(),
                Setting { value: Value::List(names.iter().map(each).collect()), ..first },
            );
        }
    }

    fn read_table(&mut self, table: &str, entries: &[KeyValue]) {
        for entry in entries {
            match self.resolve(table, &entry.name, &entry.at) {
                _ if self.mistakes.len() > MOST_MISTAKES => return,
                Ok(path) => self.read_value(path, &entry.at, &entry.value),
                Err(mistake) => self.mistakes.push(mistake),
            }
        }
    }

    fn read_value(&mut self, path: String, at: &Location, node: &Node) {
        let key = KEYS.at(&path);
        let is_element = path.ends_with(|c: char| c.is_ascii_digit());
        let counted = |count: usize| Setting { value: Value::Count(count as u64), at: at.clone() };
        self.imply_table(&path, at);
        match (key.kind, &node.shape) {
            (Kind::Table | Kind::Tables(_), Shape::Table(entries))
                if key.kind == Kind::Table || is_element =>
            {
                self.settings.insert(path.clone(), counted(1));
                self.read_table(&path, entries);
            }
            (kind, Shape::Table(entries))
                if (kind.has_arguments() || kind == Kind::Argument) && !sweep::is_range(entries) =>
            {
                self.read_table(&path, entries)
            }
            (Kind::Table, _) => self.mistakes.push(at.mistake(
                format!("`{path}` is a table"),
                format!("write [{path}] on a line of its own, with its keys below"),
            )),
            _ if self.settings.contains_key(&path) => self.mistakes.push(
                at.mistake(format!("`{path}` is given twice"), "keep one; letter case does not matter"),
            ),
            (Kind::Tables(most), Shape::List(_) | Shape::Table(_)) if !is_element => {
                let elements = node.elements();
                if elements.len() > most {
                    return self.mistakes.push(at.mistake(
                        format!("{} are too many `{path}`", elements.len()),
                        format!("the limit is {most}"),
                    ));
                }
                self.settings.insert(path.clone(), counted(elements.len()));
                elements.iter().enumerate().for_each(|(index, element)| {
                    self.read_value(format!("{path}.{index}"), &element.at, element)
                });
            }
            (Kind::Tables(_), _) => self.mistakes.push(at.mistake(
                format!("`{}` holds tables", key.path),
                format!("write [[{}]] above the keys of each", key.path),
            )),
            _ => {
                let setting = Setting::read(key, node).unwrap_or_else(|mistake| {
                    self.mistakes.push(mistake);
                    Setting { value: Value::Wrong, at: node.at.clone() }
                });
                self.settings.insert(path, setting);
            }
        }
    }

    /// Any key of `[arrivals]` turns arrivals on.
    fn imply_table(&mut self, path: &str, at: &Location) {
        if path.starts_with("arrivals.") {
            self.settings
                .entry("arrivals".into())
                .or_insert(Setting { value: Value::Count(1), at: at.clone() });
        }
    }

    fn read_sweep(&mut self, name: &str, at: &Location, node: &Node) {
        match &node.shape {
            _ if self.mistakes.len() > MOST_MISTAKES => {}
            Shape::Table(entries) if name.is_empty() || !sweep::is_range(entries) => {
                let start = self.axes.len();
                entries.iter().for_each(|entry| {
                    self.read_sweep(
                        format!("{name}.{}", entry.name).trim_start_matches('.'),
                        &entry.at,
                        &entry.value,
                    )
                });
                // TOML gathers dotted keys by table, but the order of the lines is what counts.
                self.axes[start..].cold_sort_by_key(|axis| axis.at.span.start);
            }
            _ if name.is_empty() => self.mistakes.push(
                at.mistake("`sweep` is a table", "write [sweep] on a line of its own, with its keys below"),
            ),
            _ => {
                let path = self.resolve_swept(name, at);
                match path.clone().and_then(|path| Axis::read(path, at, node)) {
                    Ok(axis) => self.add_axis(axis),
                    Err(mistake) => {
                        self.mistakes.push(mistake);
                        let wrong = |key: &str| (key.into(), Setting { value: Value::Wrong, at: at.clone() });
                        self.settings.extend(path.iter().flat_map(|path| path.split(JOINT)).map(wrong));
                    }
                }
            }
        }
    }

    fn add_axis(&mut self, axis: Axis) {
        if let Some(key) =
            axis.keys().find(|key| self.axes.iter().flat_map(Axis::keys).any(|old| old == *key))
        {
            return self.mistakes.push(axis.at.mistake(format!("`{key}` is swept twice"), "keep one"));
        }
        axis.keys().for_each(|key| self.imply_table(key, &axis.at));
        self.axes.push(axis);
    }

    /// The path of an axis, whose keys are joined by commas.
    fn resolve_swept(&self, names: &str, at: &Location) -> Result<String, Mistake> {
        let paths = names.split(',').map(|name| self.resolve("", name, at));
        Ok(paths.collect::<Result<Vec<String>, Mistake>>()?.join(JOINT))
    }

    /// The true path of a dotted name within a table. A table of an array goes by its index, from
    /// 0, or by its name.
    fn resolve(&self, table: &str, name: &str, at: &Location) -> Result<String, Mistake> {
        let mut path = table.to_owned();
        for part in name.split(['.', '[']).map(|part| part.trim_end_matches(']')) {
            let parent = (!path.is_empty()).then(|| KEYS.at(&path));
            let step = if parent.is_some_and(|key| matches!(key.kind, Kind::Tables(_)))
                && !path.ends_with(|c: char| c.is_ascii_digit())
            {
                let index = self.element(&path, part);
                index
                    .ok_or_else(|| {
                        at.mistake(
                            format!("there is no `{}` among the scenario's `{path}`", excerpt(part)),
                            format!("they count from 0, as in {path}.0"),
                        )
                    })?
                    .to_string()
            } else if parent.is_some_and(|key| key.kind.has_arguments()) && is_argument(&fold(part)) {
                fold(part)
            } else {
                let within = parent.map_or("", |key| key.path);
                let key = KEYS.iter().find(|key| key.table() == within && fold(key.name()) == fold(part));
                key.ok_or_else(|| {
                    at.mistake(
                        format!("unknown key `{}`", excerpt(part)),
                        advise(within, part, table.is_empty() && at.source.is_flag),
                    )
                })?
                .name()
                .to_owned()
            };
            path = if path.is_empty() { step } else { format!("{path}.{step}") };
        }
        Ok(path)
    }

    fn element(&self, array: &str, typed: &str) -> Option<u64> {
        let Value::Count(count) = self.settings.get(array)?.value else { return None };
        let is_named = |index: &u64| {
            self.settings
                .get(&format!("{array}.{index}.name"))
                .is_some_and(|name| fold(&name.value.to_string()) == fold(typed))
        };
        typed.trim().parse().ok().filter(|&index| index < count).or_else(|| (0..count).find(is_named))
    }
}

fn is_argument(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric())
}

/// Whether a flag that sets the key `new` does away with the key `old`.
fn is_replaced(old: &str, new: &str) -> bool {
    let is_size = FLEET_SIZES.contains(&new);
    old == new
        || old.strip_prefix(new).is_some_and(|rest| rest.starts_with('.'))
        || (is_size && (FLEET_SIZES.contains(&old) || (old == "traffic.speeds" && new != FLEET_SIZES[2])))
}

/// What an unknown key of a table most likely meant.
fn advise(table: &str, typed: &str, is_flag: bool) -> String {
    let mut siblings: Vec<&str> = KEYS.iter().filter(|key| key.table() == table).map(Key::name).collect();
    siblings.extend(table.is_empty().then_some("sweep"));
    let at_home = |key: &&Key| fold(key.name()) == fold(typed);
    let elsewhere = KEYS.iter().filter(at_home).min_by_key(|key| key.path.matches('.').count());
    match (elsewhere, nearest(typed, siblings.iter().copied())) {
        _ if ["run.generators", "compare.reference"].contains(&table) => {
            "a generator's arguments are part of its name; list it once for each value".into()
        }
        (Some(key), _) if is_flag => format!("did you mean `{}`?", key.path),
        (Some(key), _) if key.table().is_empty() => {
            format!("did you mean `{}`? It belongs at the top of the file, outside any table", key.path)
        }
        (Some(key), _) => format!("did you mean `{}`? It belongs under [{}]", key.path, key.table()),
        (None, Some(name)) => format!("did you mean `{name}`?"),
        (None, None) if siblings.is_empty() => format!("`{table}` has no keys of its own"),
        (None, None) => format!("the keys here are: {}", siblings.join(", ")),
    }
}
