//! Keys and sweep points in plain words, for headlines and plots.

use super::{Axis, Scenario, catalogue::KEYS, key::Kind};
use crate::text::number::grouped;

const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

impl Scenario {
    /// `top speed` for `traffic.vmax`, and `offset of the second signal` for `road.signals.1.offset`.
    fn key_in_words(&self, path: &str) -> String {
        let key = KEYS.at(path);
        let (parent, name) = path.rsplit_once('.').unwrap_or(("", path));
        if key.kind == Kind::Argument {
            let whole = self.key_in_words(parent);
            return if name == "mean" { format!("mean {whole}") } else { format!("{name} of the {whole}") };
        }
        let noun = if key.noun.is_empty() { name.replace('_', " ") } else { key.noun.into() };
        match self.element_in_words(parent) {
            Some(element) => format!("{noun} of {element}"),
            None => noun,
        }
    }

    /// `None` unless the path is that of a table in an array.
    fn element_in_words(&self, path: &str) -> Option<String> {
        let (array, index) = path.rsplit_once('.')?;
        let index: usize = index.parse().ok()?;
        let noun = KEYS.at(array).noun;
        let setting = |path: &str| self.draft.settings.get(path).map(|setting| setting.value.to_string());
        Some(match (setting(&format!("{path}.name")), ORDINALS.get(index)) {
            (Some(name), _) => format!("“{name}”"),
            _ if setting(array).as_deref() == Some("1") => format!("the {noun}"),
            (None, Some(ordinal)) => format!("the {ordinal} {noun}"),
            (None, None) => format!("{noun} {index}"),
        })
    }

    /// The keys of an axis, without their units.
    pub(crate) fn axis_in_words(&self, axis: &Axis) -> String {
        axis.keys().map(|key| self.key_in_words(key)).collect::<Vec<String>>().join(", ")
    }

    /// For a plot: the words for an axis, with the unit if its keys have the same.
    pub(crate) fn axis_title(&self, axis: &Axis) -> String {
        let units: Vec<&str> =
            axis.keys().map(|key| KEYS.at(key.strip_suffix(".mean").unwrap_or(key)).unit).collect();
        match units[0] {
            unit if unit.is_empty() || units.iter().any(|other| *other != unit) => self.axis_in_words(axis),
            unit => format!("{} ({unit})", self.axis_in_words(axis)),
        }
    }

    /// A point by the keys that vary; empty if none does.
    pub(crate) fn place(&self, point: usize) -> String {
        self.point_in_words(point, &|axis| self.axes()[axis].len() > 1)
    }

    /// `minstd, with top speed 5`.
    pub(crate) fn with_place(&self, subject: &str, point: usize) -> String {
        match self.place(point).as_str() {
            "" => subject.into(),
            place => format!("{subject}, with {place}"),
        }
    }

    /// `top speed 5, start “even”`, of those axes whose index passes; empty if none does.
    pub(crate) fn point_in_words(&self, point: usize, is_shown: &dyn Fn(usize) -> bool) -> String {
        let shown =
            self.axes().iter().zip(self.coordinates(point)).enumerate().filter(|(axis, _)| is_shown(*axis));
        let each = shown.flat_map(|(_, (axis, index))| axis.keys().zip(axis.labels(index)));
        let phrase = |(key, value): (&str, String)| {
            let words = self.key_in_words(key);
            let is_number = value.parse::<f64>().is_ok();
            let count = value.parse::<u64>().ok().filter(|&count| count >= 10_000 && key != "run.seed");
            let value = count.map_or(value, grouped);
            match (is_number, key.matches('.').count() > 1 && words.contains(" of ")) {
                (true, false) => format!("{words} {value}"),
                (true, true) => format!("{words} = {value}"),
                (false, _) => format!("{words} “{value}”"),
            }
        };
        each.map(phrase).collect::<Vec<String>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_reads_as_words() {
        let road = "road = { cells = 99, signals = [{ at = 1, green = 1, red = 1 }, { at = 9, green = 1, red = 1 }] }
            traffic = { density = 0.1, types = [{ name = 'car' }, { name = 'bus' }] }
            arrivals.headway = 'exponential(mean=9)'";
        for (sweep, words) in [
            ("'traffic.vmax' = [3]\n'traffic.start' = ['jam']", "top speed 3, start “jam”"),
            ("'road.signals.1.offset' = [4]", "offset of the second signal = 4"),
            ("'traffic.types.bus.share' = [0.5]", "share of “bus” = 0.5"),
            ("'road.cells' = [131072]", "road length 131,072"),
            ("'arrivals.headway.mean' = [7]", "mean headway 7"),
        ] {
            let scenario: Scenario = format!("{road}\n[sweep]\n{sweep}").parse().unwrap();
            assert_eq!(scenario.point_in_words(0, &|_| true), words);
        }
    }
}
