//! Numbers as text.

/// `value` to `digits` significant digits, with an exponent only if it is tiny or huge. Whole
/// digits are never rounded away.
pub fn significant(value: f64, digits: usize) -> String {
    let precision = digits.saturating_sub(1);
    if value == 0.0 {
        "0".to_owned()
    } else if !(1e-4..1e7).contains(&value.abs()) {
        format!("{value:.precision$e}")
    } else {
        let decimals = (precision as i32 - magnitude(value)).max(0) as usize;
        format!("{value:.decimals$}")
    }
}

/// Like [`significant`], without trailing zeros.
pub fn compact(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    if !mantissa.contains('.') {
        return text;
    }
    format!(
        "{}{exponent}",
        mantissa.trim_end_matches('0').trim_end_matches('.')
    )
}

/// The power of ten of the leading digit.
pub(crate) fn magnitude(value: f64) -> i32 {
    libm::floor(libm::log10(value.abs())) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_and_exponents() {
        for (value, full, short) in [
            (0.96, "0.960", "0.96"),
            (-1185.4, "-1185", "-1185"),
            (100.0, "100", "100"),
            (2e-10, "2.00e-10", "2e-10"),
            (-0.0, "0", "0"),
            (f64::INFINITY, "inf", "inf"),
            (f64::NAN, "NaN", "NaN"),
        ] {
            assert_eq!([significant(value, 3), compact(value, 3)], [full, short]);
        }
    }
}
