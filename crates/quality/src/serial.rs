use crate::chi_square::{LEAST_EXPECTED, chi_square_uniform};
use crate::correlation::{cosine, standardized};
use crate::special::normal_two_sided;
use crate::{Error, TestResult};

/// Tests the correlation between each value and the one `lag` places later.
///
/// The statistic is the sample autocorrelation. For independent values it is close to normal, with
/// mean `-(n - lag) / (n (n-1))` and variance `(n - lag) / (n (n+2))`; the p-value is two-sided.
///
/// ```
/// let ramp: Vec<f64> = (0..100).map(f64::from).collect();
/// assert!(quality::serial_correlation(&ramp, 1)?.p_value < 1e-9);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Ljung and Box, "On a Measure of Lack of Fit in Time Series Models" (1978).
///
/// # Errors
/// If the lag is 0 or leaves under 2 pairs, or the sample is constant or not all finite.
pub fn serial_correlation(sample: &[f64], lag: usize) -> Result<TestResult, Error> {
    Error::check(lag > 0, "lag", 0.0, "at least 1")?;
    Error::at_least("values", sample.len(), lag.saturating_add(2))?;
    let unit = standardized(sample, 0)?;
    let pairs = sample.len() - lag;
    let statistic = cosine(&unit[..pairs], &unit[lag..]);
    let (n, share) = (sample.len() as f64, pairs as f64 / sample.len() as f64);
    let z = (statistic + share / (n - 1.0)) / libm::sqrt(share / (n + 2.0));
    Ok(TestResult::new(statistic, normal_two_sided(z)))
}

/// The serial test: do successive tuples of `dimension` values fill the unit cube evenly?
///
/// The tuples do not overlap, and each axis is cut into `bins`. The result is the chi-square test of
/// the `bins^dimension` cells, so the statistic should be near their number. Triples in 16 bins
/// expose the 15 planes of RANDU. For a coarse generator, `bins` should divide its number of levels.
///
/// ```
/// let mut rng = prng::Streams::new(1).get(0);
/// let sample: Vec<f64> = (0..90_000).map(|_| rng.uniform()).collect();
/// assert!(quality::serial_test(&sample, 3, 16)?.p_value > 0.001);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Knuth, "The Art of Computer Programming", volume 2, section 3.3.2.
///
/// # Errors
/// If a value is outside `[0, 1]`, `dimension` is 0, `bins` is under 2, or there are under 5 tuples
/// for each cell.
pub fn serial_test(sample: &[f64], dimension: usize, bins: usize) -> Result<TestResult, Error> {
    Error::check(dimension > 0, "dimension", 0.0, "at least 1")?;
    Error::at_least("bins", bins, 2)?;
    let cells = bins.saturating_pow(dimension.try_into().unwrap_or(u32::MAX));
    Error::at_least(
        "values",
        sample.len(),
        cells
            .saturating_mul(LEAST_EXPECTED)
            .saturating_mul(dimension),
    )?;
    Error::each(sample, "from 0 to 1", |value| (0.0..=1.0).contains(&value))?;
    let bin = |value: f64| ((value * bins as f64) as usize).min(bins - 1);
    let mut counts = vec![0; cells];
    for tuple in sample.chunks_exact(dimension) {
        counts[tuple
            .iter()
            .fold(0, |cell, &value| cell * bins + bin(value))] += 1;
    }
    chi_square_uniform(&counts)
}
