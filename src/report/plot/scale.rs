//! One axis: its range, and its ticks.

use crate::text::number::grouped;
use std::ops::Range;

#[derive(Clone, Default)]
pub(super) struct Scale {
    pub title: String,
    /// If there are any, the values are 0, 1, 2 and so on, and these stand for them.
    pub names: Vec<String>,
    /// Values that are in view whatever the data.
    pub includes: Vec<f64>,
    /// Whether a tick between two whole numbers would mean nothing.
    pub is_whole: bool,
    /// From left to right, or from bottom to top. A figure sets it, for all its panels at once.
    pub view: Range<f64>,
}

pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    pub fn titled(title: impl Into<String>, includes: &[f64]) -> Self {
        Self { title: title.into(), includes: includes.to_vec(), ..Self::default() }
    }

    pub fn named(title: impl Into<String>, names: Vec<String>) -> Self {
        Self { title: title.into(), names, ..Self::default() }
    }

    pub fn of_whole_numbers(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// A finite range of some width that holds the values.
    pub fn range(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
        if !self.names.is_empty() {
            return -0.5..self.names.len() as f64 - 0.5;
        }
        let finite = values.chain(self.includes.iter().copied()).filter(|value| value.abs() < 1e300);
        let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        if low > high {
            return 0.0..1.0;
        }
        let size = low.abs().max(high.abs());
        if high - low <= 1e-9 * size + 1e-100 {
            let pad = if size > 1e-100 && !self.is_whole { 0.05 * size } else { 1.0_f64.max(1e-6 * size) };
            return low - pad..high + pad;
        }
        let pad = |end: f64| if self.includes.contains(&end) { 0.0 } else { 0.06 * (high - low) };
        low - pad(low)..high + pad(high)
    }

    /// Every name; or round values, from the densest choice to the sparsest.
    pub fn choices_of_ticks(&self) -> Vec<Vec<Tick>> {
        if !self.names.is_empty() {
            let tick = |(index, name): (usize, &String)| Tick { value: index as f64, label: name.clone() };
            return vec![self.names.iter().enumerate().map(tick).collect()];
        }
        let view = self.view.start.min(self.view.end)..self.view.start.max(self.view.end);
        let finest = ((view.end - view.start) / 8.0).max(if self.is_whole { 1.0 } else { 0.0 });
        let unit = libm::pow(10.0, libm::log10(finest).floor());
        let steps = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0].map(|factor| factor * unit);
        let mut choices: Vec<Vec<Tick>> =
            steps.into_iter().filter(|&step| step >= finest).map(|step| multiples(step, &view)).collect();
        // One label alone gives no scale.
        choices.truncate(choices.iter().filter(|ticks| ticks.len() > 1).count().max(1));
        choices
    }
}

fn multiples(step: f64, view: &Range<f64>) -> Vec<Tick> {
    let magnitude = |value: f64| (libm::log10(value) + 1e-9).floor() as i32;
    let last_digit = magnitude(step);
    let first_digit = magnitude(view.start.abs().max(view.end.abs()));
    let label = |value: f64| match value.abs() {
        0.0 => "0".into(),
        _ if !(-4..8).contains(&first_digit) => {
            format!("{value:.*e}", (first_digit - last_digit).max(0) as usize)
        }
        size if last_digit >= 0 && first_digit >= 4 => {
            format!("{}{}", if value < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
        }
        _ => format!("{value:.*}", (-last_digit).max(0) as usize),
    };
    let indices = (view.start / step - 1e-9).ceil() as i64..=(view.end / step + 1e-9).floor() as i64;
    indices.map(|index| index as f64 * step).map(|value| Tick { value, label: label(value) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_has_two_ticks_and_each_label_reads_as_its_value() {
        for values in
            [[0.0, 0.49], [-21.0, 1.0], [130_000.0, 131_072.0], [1e9, 1e9 + 50.0], [1e-9, 3e-9], [5.0, 5.0]]
        {
            let mut scale = Scale::default();
            scale.view = scale.range(values.into_iter());
            for ticks in scale.choices_of_ticks() {
                assert!(ticks.len() > 1, "{values:?}");
                for Tick { value, label } in &ticks {
                    let read: f64 = label.replace(',', "").parse().unwrap();
                    assert!(
                        (read - value).abs() < 1e-4 * (ticks[1].value - ticks[0].value),
                        "{label} for {value}"
                    );
                }
            }
        }
    }
}
