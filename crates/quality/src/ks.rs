use crate::{Error, TestResult, kolmogorov};

/// The one-sample Kolmogorov-Smirnov test against a continuous distribution function.
///
/// The statistic is `sup |F_n(x) - cdf(x)|`, ties included; see [`ks_p_value`](crate::ks_p_value)
/// for its law. The sample need not be sorted. For a discrete law use
/// [`chi_square`](crate::chi_square()).
///
/// ```
/// let test = quality::ks_test(&[0.1, 0.7, 2.3], |x| 1.0 - (-x).exp())?;
/// assert!(test.p_value > 0.9);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Knuth, "The Art of Computer Programming", volume 2, section 3.3.1.
///
/// # Errors
/// If the sample is empty or holds NaN, or `cdf` returns anything but a probability.
pub fn ks_test(sample: &[f64], mut cdf: impl FnMut(f64) -> f64) -> Result<TestResult, Error> {
    let n = sample.len() as f64;
    let mut statistic: f64 = 0.0;
    for (rank, x) in sorted(sample)?.into_iter().enumerate() {
        let value = cdf(x);
        if !(0.0..=1.0).contains(&value) {
            return Err(Error::Cdf { x, value });
        }
        statistic = statistic
            .max(value - rank as f64 / n)
            .max((rank + 1) as f64 / n - value);
    }
    let p_value = kolmogorov::survival(sample.len(), statistic);
    Ok(TestResult::new(statistic, p_value).with_lower_tail(1.0 - p_value))
}

/// [`ks_test`] against the uniform law on `[0, 1]`. On p-values it is the second-level test.
///
/// ```
/// assert!(quality::ks_uniform(&[0.0, 0.5, 1.0]).is_ok());
/// assert!(quality::ks_uniform(&[0.0, 0.5, 7e9]).is_err());
/// ```
///
/// # Errors
/// If the sample is empty, or holds NaN or a value outside `[0, 1]`.
pub fn ks_uniform(sample: &[f64]) -> Result<TestResult, Error> {
    Error::no_nan(sample)?;
    Error::each(sample, "from 0 to 1", |value| (0.0..=1.0).contains(&value))?;
    ks_test(sample, |x| x)
}

/// A sorted copy of a sample that is not empty and holds no NaN.
pub(crate) fn sorted(sample: &[f64]) -> Result<Vec<f64>, Error> {
    Error::at_least("values", sample.len(), 1)?;
    Error::no_nan(sample)?;
    let mut copy = sample.to_vec();
    copy.sort_unstable_by(f64::total_cmp);
    Ok(copy)
}
