//! Numbers as a program printed them, and how far from the truth that may have left them.

/// No flow in any unit is as large, and the squares of all below it can be summed.
const MOST_FLOW: f64 = 1e30;
/// However many digits a program prints, it may have worked in single precision.
const LEAST_ROUNDING: f64 = f32::EPSILON as f64;
/// The last place of a number that was never printed.
const EXACT: i16 = i16::MIN;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Printed {
    pub value: f64,
    /// The power of ten of the last digit: −2 for `0.48` and for `4.8e-1`.
    pub last_place: i16,
}

impl Printed {
    /// Reads a finite decimal, with a point or a comma, and any exponent, also as Fortran writes it.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace(',', ".").replace('d', "e").replace('\u{2212}', "-");
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let last_place = i64::from(exponent.parse::<i32>().ok()?) - decimals as i64;
        // Adding zero turns −0 into 0.
        Some(Self { value: value + 0.0, last_place: last_place.clamp(-300, 30) as i16 })
    }

    /// Known to have lost no digit. It tells nothing of how other numbers were printed.
    pub fn as_exact(self) -> Self {
        Self { last_place: EXACT, ..self }
    }

    pub fn is_flow(self) -> bool {
        (0.0..MOST_FLOW).contains(&self.value)
    }

    /// What its last digit is worth.
    pub fn unit(self) -> f64 {
        libm::exp10(self.last_place.into())
    }

    /// Zero has none.
    pub fn significant_digits(self) -> Option<i32> {
        Some(self.first_place()? - i32::from(self.last_place) + 1)
    }

    fn first_place(self) -> Option<i32> {
        (self.value != 0.0).then(|| libm::log10(self.value.abs()).floor() as i32)
    }
}

/// The most that some numbers show of the format that they were printed in. Many formats drop
/// closing zeros, so `0.5` among numbers like `0.4792` is 0.5000.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    finest_place: i32,
    most_digits: i32,
}

impl Precision {
    pub fn of(numbers: impl Iterator<Item = Printed>) -> Self {
        numbers.filter(|number| number.last_place != EXACT).fold(
            Self { finest_place: i16::MAX.into(), most_digits: 0 },
            |seen, number| Self {
                finest_place: seen.finest_place.min(number.last_place.into()),
                most_digits: seen.most_digits.max(number.significant_digits().unwrap_or(0)),
            },
        )
    }

    /// How far printing may have moved any of one point's flows, where `self` is that of all points.
    /// It is a whole unit of the last digit, since a program may truncate.
    pub fn rounding(self, flows: &[Printed], is_fixed: bool) -> f64 {
        // Several flows that chance decides seldom all end in zeros, so they show their own format.
        let format = if flows.len() > 1 && !is_fixed { Self::of(flows.iter().copied()) } else { self };
        flows.iter().map(|&flow| format.unit(flow).max(LEAST_ROUNDING * flow.value)).fold(0.0, f64::max)
    }

    /// The format may fix the decimals or the significant digits; the coarser reading counts.
    fn unit(self, number: Printed) -> f64 {
        if number.last_place == EXACT {
            return 0.0;
        }
        let by_digits = number.first_place().map_or(i32::MIN, |first| first - self.most_digits + 1);
        libm::exp10(by_digits.max(self.finest_place).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(texts: &str) -> Vec<Printed> {
        texts.split_whitespace().map(|text| Printed::parse(text).unwrap()).collect()
    }

    #[test]
    fn every_spelling_keeps_the_place_of_its_last_digit() {
        assert_eq!(
            read("0.470 0,470 .470 4.70e-01 +4,70E-1 0.470D+00"),
            [Printed { value: 0.47, last_place: -3 }; 6]
        );
        for text in ["nan", "inf", "1e999", "", "1,234.5", "0.4l"] {
            assert_eq!(Printed::parse(text), None, "{text}");
        }
    }

    #[test]
    fn an_exact_number_lends_no_digits_to_a_rounded_one() {
        let [rounded, exact] = [read("0.5")[0], read("0.8")[0].as_exact()];
        let all = Precision::of([rounded, exact].into_iter());
        assert!((all.rounding(&[rounded], false) - 0.1).abs() < 1e-9 && all.rounding(&[exact], true) < 1e-6);
    }

    #[test]
    fn dropped_zeros_are_told_from_missing_digits() {
        for (own, others, is_fixed, expected) in [
            ("0.5 0.4792", "", false, 1e-4),
            ("0.5", "0.4792", false, 1e-4),
            ("0.5 0.5", "0.4792", true, 1e-4),
            ("0.48 0.48", "0.4792", false, 1e-2),
            ("0.5", "", false, 0.1),
            ("0.48", "0.048 0.0048", false, 1e-2),
            ("0.05", "0.479", false, 1e-3),
            ("0.4791666666666667", "", false, 0.479_166_7 * LEAST_ROUNDING),
        ] {
            let all = Precision::of(read(own).into_iter().chain(read(others)));
            let rounding = all.rounding(&read(own), is_fixed);
            assert!((rounding / expected - 1.0).abs() < 1e-6, "{own} among {others}: {rounding}");
        }
    }
}
