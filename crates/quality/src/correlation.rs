use libm::{atanh, expm1, log1p, sqrt};

use crate::special::{invert_decreasing, normal_two_sided};
use crate::{Error, TestResult};

/// Pearson's correlation coefficient of two sequences.
///
/// ```
/// assert!((quality::correlation(&[1.0, 2.0, 3.0], &[1.0, 3.0, 2.0])? - 0.5).abs() < 1e-15);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// # Errors
/// If their lengths differ or are under 2, or either is constant or holds a value that is not finite.
pub fn correlation(first: &[f64], second: &[f64]) -> Result<f64, Error> {
    Error::same_length(first.len(), second.len())?;
    Ok(cosine(&standardized(first, 0)?, &standardized(second, 1)?))
}

/// The correlations between all pairs of equally long sequences.
///
/// The p-values and ideal values rest on Fisher's transformation, under which `atanh r` is normal
/// with variance `1/(n-3)`. For uniform values that is close from about `n = 100`.
///
/// ```
/// let streams = prng::Streams::new(1);
/// let draw = |mut rng: prng::Stream| (0..1000).map(|_| rng.uniform()).collect();
/// let sequences: Vec<Vec<f64>> = (0..20).map(|index| draw(streams.get(index))).collect();
///
/// let pairs = quality::Correlations::between(&sequences)?;
/// assert!(pairs.largest().p_value > 0.001);
/// assert!((pairs.abs_quantile(0.95)? - pairs.ideal_abs_quantile(0.95)?).abs() < 0.02);
/// # Ok::<(), quality::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Correlations {
    values: Vec<f64>,
    length: usize,
}

impl Correlations {
    /// Correlates every sequence with every other.
    ///
    /// # Errors
    /// If there are under 2 sequences or 4 values in each, too many for memory, or as [`correlation`].
    pub fn between<S: AsRef<[f64]>>(sequences: &[S]) -> Result<Self, Error> {
        Error::at_least("sequences", sequences.len(), 2)?;
        let length = sequences[0].as_ref().len();
        Error::at_least("values", length, 4)?;
        let (mut earlier, mut values) = (Vec::<Vec<f64>>::new(), Vec::new());
        let count = sequences.len();
        let fits = values.try_reserve_exact(count.saturating_mul(count - 1) / 2);
        let expected = "small enough for all pairs to fit in memory";
        Error::check(fits.is_ok(), "sequences.len()", count as f64, expected)?;
        for (index, sequence) in sequences.iter().enumerate() {
            Error::same_length(length, sequence.as_ref().len())?;
            let unit = standardized(sequence.as_ref(), index)?;
            values.extend(earlier.iter().map(|other| cosine(other, &unit)));
            earlier.push(unit);
        }
        Ok(Self { values, length })
    }

    /// The coefficients, for the pairs (0, 1), (0, 2), (1, 2), (0, 3) and so on.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The mean coefficient. Opposite signs cancel in it, so it can hide dependent pairs.
    pub fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    /// The standard deviation of [`mean`](Self::mean) for independent sequences.
    pub fn ideal_mean_error(&self) -> f64 {
        1.0 / sqrt(self.values.len() as f64 * (self.length - 1) as f64)
    }

    /// The largest magnitude, with a p-value that allows for the number of pairs (Šidák).
    pub fn largest(&self) -> TestResult {
        let largest = self.values.iter().fold(0.0, |most, r| r.abs().max(most));
        TestResult::new(
            largest,
            -expm1(self.values.len() as f64 * log1p(-self.chance_beyond(largest))),
        )
    }

    /// The least magnitude that this share of the coefficients do not exceed.
    ///
    /// # Errors
    /// Unless the share is from 0 to 1.
    pub fn abs_quantile(&self, share: f64) -> Result<f64, Error> {
        Error::probability("share", share)?;
        let mut magnitudes: Vec<f64> = self.values.iter().map(|r| r.abs()).collect();
        let rank = (share * magnitudes.len() as f64).ceil() as usize;
        Ok(*magnitudes
            .select_nth_unstable_by(rank.max(1) - 1, f64::total_cmp)
            .1)
    }

    /// What [`abs_quantile`](Self::abs_quantile) tends to for many independent sequences.
    ///
    /// # Errors
    /// Unless the share is from 0 to 1.
    pub fn ideal_abs_quantile(&self, share: f64) -> Result<f64, Error> {
        Error::probability("share", share)?;
        Ok(invert_decreasing(|r| self.chance_beyond(r), 1.0 - share))
    }

    fn chance_beyond(&self, magnitude: f64) -> f64 {
        normal_two_sided(atanh(magnitude) * sqrt((self.length - 3) as f64))
    }
}

/// The values with mean 0 and norm 1. `sequence` numbers them in an error.
pub(crate) fn standardized(values: &[f64], sequence: usize) -> Result<Vec<f64>, Error> {
    Error::at_least("values", values.len(), 2)?;
    Error::each(values, "finite", f64::is_finite)?;
    if values.iter().all(|&value| value == values[0]) {
        return Err(Error::Constant { sequence });
    }
    // An exact change of units keeps the sums from overflowing or underflowing.
    let exponent = libm::ilogb(values.iter().fold(0.0, |most, value| value.abs().max(most)));
    let factor = libm::scalbn(1.0, -exponent.clamp(-1000, 1000));
    let mut unit: Vec<f64> = values
        .iter()
        .map(|value| value * factor - values[0] * factor)
        .collect();
    let mean = unit.iter().sum::<f64>() / unit.len() as f64;
    unit.iter_mut().for_each(|value| *value -= mean);
    let norm = sqrt(dot(&unit, &unit));
    unit.iter_mut().for_each(|value| *value /= norm);
    Ok(unit)
}

/// The dot product of parts of unit vectors, kept in range against rounding.
pub(crate) fn cosine(first: &[f64], second: &[f64]) -> f64 {
    dot(first, second).clamp(-1.0, 1.0)
}

/// Eight running sums in a fixed order: fast, and the same bits everywhere.
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in first.iter().zip(second) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.into_iter()
        .chain(first_rest.iter().zip(second_rest).map(|(a, b)| a * b))
        .sum()
}
