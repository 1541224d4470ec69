//! Numbers as people type them, and as people like to read them.

/// Reads `1000`, `10_000`, `1e4`, `1000.0`, `0x3E8`, `2^31-1` or `3*2^20`, exactly.
pub(crate) fn parse_integer(text: &str) -> Option<u128> {
    let text = text.trim().to_ascii_lowercase().replace("**", "^");
    if let Some(value) = literal(&text) {
        return Some(value);
    }
    let mut total: u128 = 0;
    let mut subtract = false;
    for piece in text.split_inclusive(['+', '-']) {
        let term = piece.strip_suffix(['+', '-']).unwrap_or(piece);
        // A date or a range such as 10-5 is not arithmetic.
        if !text.contains('^') {
            return None;
        }
        let product =
            term.split('*').try_fold(1_u128, |product, factor| product.checked_mul(power(factor)?))?;
        total = if subtract { total.checked_sub(product)? } else { total.checked_add(product)? };
        subtract = piece.ends_with('-');
    }
    (!text.is_empty() && !text.ends_with(['+', '-'])).then_some(total)
}

fn power(text: &str) -> Option<u128> {
    match text.split_once('^') {
        Some((base, exponent)) => literal(base)?.checked_pow(literal(exponent)?.try_into().ok()?),
        None => literal(text),
    }
}

fn literal(text: &str) -> Option<u128> {
    let text = text.trim().replace('_', "");
    if let Some(hex) = text.strip_prefix("0x") {
        return u128::from_str_radix(hex, 16).ok();
    }
    let (digits, exponent) = parse_decimal(&text)?;
    let scale = 10_u128.checked_pow(exponent.unsigned_abs())?;
    if exponent >= 0 { digits.checked_mul(scale) } else { (digits % scale == 0).then_some(digits / scale) }
}

/// A decimal without a minus sign, as `digits × 10^exponent`.
pub(crate) fn parse_decimal(text: &str) -> Option<(u128, i32)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    Some((digits, exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?))
}

/// Reads a finite real number: a decimal, a fraction such as `1/64`, or any integer form.
pub(crate) fn parse_real(text: &str) -> Option<f64> {
    let plain = |text: &str| -> Option<f64> {
        text.trim().replace('_', "").parse().ok().or_else(|| Some(parse_integer(text)? as f64))
    };
    let value = match text.split_once('/') {
        Some((above, below)) => plain(above)? / plain(below)?,
        None => plain(text)?,
    };
    // Adding zero turns −0 into 0.
    value.is_finite().then_some(value + 0.0)
}

/// A modulus as it is usually written: `2^32`, `2^31-1`, `100`.
pub(crate) fn modulus(m: u128) -> String {
    match m {
        ..65_535 => m.to_string(),
        _ if m.is_power_of_two() => format!("2^{}", m.ilog2()),
        _ if m & m.wrapping_add(1) == 0 => format!("2^{}-1", m.ilog2() + 1),
        _ => m.to_string(),
    }
}

/// A count with its thousands set apart.
pub(crate) fn grouped(count: impl Into<u128>) -> String {
    let mut digits = count.into().to_string();
    for at in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// A count and its noun, with an s where one is due.
pub(crate) fn counted(count: impl Into<u128>, noun: &str) -> String {
    let count = count.into();
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Ascending numbers with their runs joined: `1-3,7`.
pub(crate) fn ranges(numbers: &[u32]) -> String {
    let show = |run: &[u32]| {
        if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) }
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(show).collect::<Vec<String>>().join(",")
}

/// The shortest text that reads back as the same number.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// A value rounded to `digits` significant digits, in scientific form if it is far from 1.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let magnitude = libm::log10(value.abs()).floor() as i32;
    if (-4..7).contains(&magnitude) {
        format!("{value:.*}", (digits as i32 - 1 - magnitude).max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_read_exactly() {
        for text in ["1e4", "10_000", "10000.0", "1.0E+4", "10^4", "0x2710", "10**4", "2^4 * 5^4", "+10000"] {
            assert_eq!(parse_integer(text), Some(10_000), "{text}");
        }
        assert_eq!(parse_integer("2^31 - 1"), Some(2_147_483_647));
        assert_eq!(parse_integer("2^64"), Some(1 << 64));
        for text in ["", "4 6", "1.5", "-1", "10-5", "2^", "2^3-", "2^128", "1e400", "1,000", "2^2-9", "."] {
            assert_eq!(parse_integer(text), None, "{text}");
        }
    }

    #[test]
    fn reals_are_finite() {
        assert_eq!(parse_real("1/64"), Some(0.015625));
        assert_eq!(parse_real(".5"), Some(0.5));
        for text in ["nan", "inf", "1/0", "1e999", "0,5"] {
            assert_eq!(parse_real(text), None, "{text}");
        }
    }

    #[test]
    fn numbers_are_written_for_people() {
        assert_eq!(
            [999_u32, 1000, 131_072, 1_234_567].map(grouped),
            ["999", "1,000", "131,072", "1,234,567"]
        );
        assert_eq!([0.012345, 20.14, 3e-9].map(|x| rounded(x, 3)), ["0.0123", "20.1", "3.00e-9"]);
    }
}
