//! A scenario that is known to be right at every sweep point.

use super::{
    Axis, Draft, Point, keys::KeySet, road::Units, run::first_repeat, source, summary::RunSize, value::Value,
};
use crate::{
    cold_sort::ColdSort,
    error::{Error, Problem, Result},
    rng::Generator,
    text::{at_point, encoding},
    traffic::{ChosenRule, Column, DrawStyle, Quantity, Rule, Usual},
    warning::Warning,
};
use std::{
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

/// A road, its traffic, the generators to try and the values to sweep.
///
/// ```
/// let scenario: nasch::Scenario = "road.cells = 100\ntraffic.density = 0.2".parse()?;
/// let scenario = scenario.set("traffic.p", "0.5")?;
/// assert!(scenario.to_toml().contains("p = 0.5"));
/// # Ok::<(), nasch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(super) draft: Arc<Draft>,
    /// The keys that mean something at some point.
    pub(super) asked: KeySet,
    pub(super) files_in: PathBuf,
    pub(crate) description: Option<String>,
    pub(crate) generators: Vec<Generator>,
    pub(crate) reference: Generator,
    pub(crate) replications: usize,
    pub(crate) alpha: f64,
    pub(crate) tolerance: f64,
    pub(crate) units: Units,
    pub(crate) columns: Vec<Column>,
    /// Each is counted at some point.
    pub(crate) histograms: Vec<Quantity>,
    /// About the most bins that the histograms of one run fill.
    pub(crate) most_bins: u64,
    /// The steps in one interval of the time series.
    pub(crate) series: Option<u64>,
    /// Each style of drawing that some point has.
    pub(crate) styles: Vec<DrawStyle>,
    /// The defaults of each rule that some point has.
    pub(super) usual: Vec<Usual>,
    pub(crate) seed_was_picked: bool,
    pub(super) largest: RunSize,
    pub(super) warnings: Vec<Warning>,
}

impl Scenario {
    /// The places among the columns of the two metrics that are always there.
    pub(crate) const DENSITY: usize = 0;
    pub(crate) const FLOW: usize = 1;

    /// Reads a scenario file. Paths in it are relative to the file.
    ///
    /// # Errors
    /// With every mistake in the file, each at its line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Draft::load(path.as_ref())?.finish()
    }

    /// Reads the text of a scenario. Paths in it are relative to `folder`.
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn parse_in(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        Draft::parse("scenario", encoding::decode(text.as_bytes()), folder.as_ref()).finish()
    }

    /// The text that it was read from, without the changes since.
    pub fn text(&self) -> &str {
        &self.draft.file.source.text
    }

    /// The seed that `seed = "random"` gave it. After a change it has that seed as if it had been typed.
    pub fn picked_seed(&self) -> Option<u64> {
        self.seed_was_picked.then(|| self.point(0).seed)
    }

    /// The scenario with one key changed, as `--set KEY=VALUE` changes it.
    ///
    /// # Errors
    /// If the key is unknown, or the value is wrong for it.
    pub fn set(&self, key: &str, value: &str) -> Result<Self> {
        self.set_all(&[(key, value)])
    }

    /// As [`Self::set`] for several keys, which are checked only together.
    ///
    /// # Errors
    /// As [`Self::set`].
    pub fn set_all(&self, changes: &[(&str, &str)]) -> Result<Self> {
        let mut draft = (*self.draft).clone();
        changes.iter().for_each(|(key, value)| draft.set(&format!("{key}={value}")));
        self.redrafted(draft)
    }

    /// The scenario with a sweep over the styles of drawing, as `--all-styles` gives it.
    ///
    /// # Errors
    /// If [`Self::set`] has chosen a style, or some style does not suit the scenario.
    pub fn with_all_styles(&self) -> Result<Self> {
        let mut draft = (*self.draft).clone();
        draft.sweep_styles();
        self.redrafted(draft)
    }

    /// The scenario with a rule of your own in place of `traffic.rule`. [`Self::to_toml`] then gives
    /// `own("NAME")` there, which no file can be run with.
    ///
    /// # Errors
    /// If its name is empty, or a type has a rule of its own.
    pub fn with_rule(self, rule: impl Rule + 'static) -> Result<Self> {
        if rule.name().trim().is_empty() {
            return Err(Problem::NamelessRule.into());
        }
        let mut draft = (*self.draft).clone();
        // This also ends any sweep over rules.
        draft.set("traffic.rule=nasch");
        if let Some(setting) = draft.settings.get_mut("traffic.rule") {
            setting.value = Value::Rule(ChosenRule::own(rule));
        }
        self.redrafted(draft)
    }

    /// Checks a changed draft. Generators of the user's stay, unless it names others.
    fn redrafted(&self, draft: Draft) -> Result<Self> {
        let is_kept = |path: &str| {
            let source =
                |draft: &Draft| draft.settings.get(path).map(|setting| Arc::as_ptr(&setting.at.source));
            source(&draft) == source(&self.draft)
        };
        let [keeps_generators, keeps_folder] = ["run.generators", "run.files_in"].map(is_kept);
        let mut changed = draft.check()?;
        if keeps_generators {
            // Those that read files must now look in the other folder.
            let moved = |old: &Generator| {
                let may_move = !keeps_folder && old.reads_files();
                changed
                    .generators
                    .iter()
                    .find(|new| may_move && new.label() == old.label())
                    .unwrap_or(old)
                    .clone()
            };
            let generators: Vec<Generator> = self.generators.iter().map(moved).collect();
            changed = changed.with_generators(generators)?;
        }
        changed.generators.iter().chain([&changed.reference]).try_for_each(Generator::load)?;
        Ok(changed)
    }

    /// The scenario with these generators in place of its own.
    ///
    /// # Errors
    /// If there is none, or if two have the same label, or one has the label `reference`.
    pub fn with_generators(mut self, generators: impl IntoIterator<Item = Generator>) -> Result<Self> {
        self.generators = generators.into_iter().collect();
        if self.generators.is_empty()
            || first_repeat(&self.generators).is_some()
            || self.generators.iter().any(|generator| generator.label() == "reference")
        {
            return Err(Problem::GeneratorLabels.into());
        }
        Ok(self)
    }

    /// What is legal but probably not meant, such as a generator with a tiny period.
    pub fn warnings(&self) -> Vec<String> {
        self.typed_warnings().iter().map(Warning::to_string).collect()
    }

    /// As [`Self::warnings`], for a program to tell apart.
    pub fn typed_warnings(&self) -> Vec<Warning> {
        let unrepeatable =
            self.generators.iter().chain([&self.reference]).filter(|generator| !generator.is_repeatable());
        let notes = unrepeatable.map(|generator| Warning::NotRepeatable { generator: generator.to_string() });
        self.warnings
            .iter()
            .cloned()
            .chain(self.generators.iter().flat_map(Generator::typed_warnings))
            .chain(notes)
            .chain(self.seed_warnings())
            .collect()
    }

    /// Of the first point's seed, where the generators get it as it is.
    fn seed_warnings(&self) -> Vec<Warning> {
        let point = self.point(0);
        let seeded = self.generators.iter().filter(|_| point.is_sequential);
        seeded.flat_map(|generator| generator.seed_flaws(&point.given_seed())).collect()
    }

    /// Each list of state words that some point has as its seed.
    pub(crate) fn state_words(&self) -> Vec<Arc<[u128]>> {
        self.draft.state_words()
    }

    pub(crate) fn axes(&self) -> &[Axis] {
        &self.draft.axes
    }

    /// The generators under test.
    pub fn generators(&self) -> &[Generator] {
        &self.generators
    }

    /// The swept keys with their values at a sweep point, from 0; `None` beyond the last. A key comes before
    /// its arguments, so that they can be [set](Self::set_all) in this order.
    pub fn swept(&self, point: usize) -> Option<Vec<(String, String)>> {
        let labels = (point < self.points()).then(|| self.labels(point))?;
        let mut swept: Vec<(String, String)> = self.swept_keys().map(String::from).zip(labels).collect();
        swept.cold_sort_by_key(|(key, _)| {
            self.swept_keys().filter(|other| key.starts_with(&format!("{other}."))).count()
        });
        Some(swept)
    }

    /// Whether it has a library user's generator or rule, which its text does not bring back.
    pub(crate) fn has_own_parts(&self) -> bool {
        self.generators.iter().any(Generator::is_own) || self.point(0).model.rule.is_own
    }

    /// How many sweep points it has; 1 without a sweep.
    pub fn points(&self) -> usize {
        self.axes().iter().map(Axis::len).product()
    }

    pub(crate) fn point(&self, index: usize) -> Point {
        self.draft.view(index).ok().and_then(|view| Point::read(&view)).expect("every point was checked")
    }

    pub(crate) fn coordinates(&self, point: usize) -> Vec<usize> {
        self.draft.coordinates(point)
    }

    /// An axis has one key, or several that are swept together.
    pub(crate) fn swept_keys(&self) -> impl Iterator<Item = &str> {
        self.axes().iter().flat_map(Axis::keys)
    }

    /// The value of each of [`Self::swept_keys`] at a point.
    pub(crate) fn labels(&self, point: usize) -> Vec<String> {
        self.draft.labels(point)
    }

    /// `traffic.p = 0.5, road.cells = 100`; empty without a sweep.
    pub(crate) fn describe(&self, point: usize) -> String {
        self.draft.describe(point)
    }

    /// ` at traffic.p = 0.5`, to follow a statement about a point; empty without a sweep.
    pub(crate) fn at(&self, point: usize) -> String {
        at_point(&self.describe(point))
    }

    /// The error for a largest run that is over a limit of memory, at the key that makes it large.
    pub(crate) fn too_large(&self, cause: String, fix: &str) -> Error {
        let view = match self.draft.view(self.largest.point) {
            Ok(view) => view,
            Err(mistake) => return source::report(vec![mistake]),
        };
        let path = ["traffic.vehicles", "traffic.density"]
            .into_iter()
            .find(|path| view.given(path).is_some())
            .unwrap_or("road.cells");
        source::report(vec![view.location(path).mistake(cause, fix)])
    }

    /// How many values its lists hold, such as the positions of an explicit start.
    pub(crate) fn listed_values(&self) -> u64 {
        let length = |value: &Value| if let Value::List(list) = value { list.len() as u64 } else { 0 };
        self.draft.settings.values().map(|setting| length(&setting.value)).sum()
    }

    /// About how many bytes the largest run needs.
    pub(crate) fn run_bytes(&self) -> u64 {
        self.largest.bytes
    }

    /// About how many more it needs while it is saved.
    pub(crate) fn saving_bytes(&self) -> u64 {
        let point = self.point(self.largest.point);
        point.model.saving_bytes(point.total_steps())
    }
}

/// Reads the text of a scenario. Paths in it are relative to the working folder.
impl FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_in(text, "")
    }
}
