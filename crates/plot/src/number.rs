//! Numbers as text, and the quantiles that figures show.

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
pub fn magnitude(value: f64) -> i32 {
    libm::floor(libm::log10(value.abs())) as i32
}

/// A copy in ascending order.
pub fn sorted(sample: &[f64]) -> Vec<f64> {
    let mut sorted = sample.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// The `share` quantile of sorted values, interpolated linearly; NaN if there are none.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let rank = share.clamp(0.0, 1.0) * last as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    if below == above {
        below
    } else {
        below + rank.fract() * (above - below)
    }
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
