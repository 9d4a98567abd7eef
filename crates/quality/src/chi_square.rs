use libm::{exp, lgamma, log};

use crate::special::gamma_tails;
use crate::{Error, TestResult};

/// The least expected count for which Pearson's statistic follows the chi-square law well.
pub(crate) const LEAST_EXPECTED: usize = 5;

/// Pearson's chi-square test of counts against the probabilities `weights`, which need not sum to 1.
///
/// The statistic is `Σ (observed - expected)² / expected`, with one degree of freedom fewer than
/// there are cells. Neighbouring cells are pooled until each expects at least 5. A count in a cell
/// of weight zero gives a p-value of 0.
///
/// ```
/// let peas = quality::chi_square(&[315, 108, 101, 32], &[9.0, 3.0, 3.0, 1.0])?;
/// assert!((peas.p_value - 0.9254).abs() < 1e-4);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Knuth, "The Art of Computer Programming", volume 2, section 3.3.1.
///
/// # Errors
/// If the lengths differ, a weight is negative or not finite, or pooling leaves under two cells.
pub fn chi_square(counts: &[u64], weights: &[f64]) -> Result<TestResult, Error> {
    Error::same_length(counts.len(), weights.len())?;
    Error::each(weights, "finite and not negative", |weight| {
        weight >= 0.0 && weight.is_finite()
    })?;
    let largest = weights.iter().copied().fold(0.0, f64::max);
    Error::check(largest > 0.0, "max(weights)", largest, "positive")?;
    if counts
        .iter()
        .zip(weights)
        .any(|(&count, &weight)| count > 0 && weight == 0.0)
    {
        return Ok(TestResult::new(f64::INFINITY, 0.0));
    }
    let total: f64 = counts.iter().map(|&count| count as f64).sum();
    let per_weight = total / weights.iter().map(|weight| weight / largest).sum::<f64>();

    let mut cells = Vec::new();
    let (mut observed, mut expected) = (0.0, 0.0);
    for (&count, weight) in counts.iter().zip(weights) {
        observed += count as f64;
        expected += weight / largest * per_weight;
        if expected >= LEAST_EXPECTED as f64 {
            cells.push((observed, expected));
            (observed, expected) = (0.0, 0.0);
        }
    }
    Error::at_least("cells that expect a count of 5", cells.len(), 2)?;
    if let Some(last) = cells.last_mut() {
        *last = (last.0 + observed, last.1 + expected);
    }
    let statistic: f64 = cells
        .iter()
        .map(|(seen, due)| (seen - due) * (seen - due) / due)
        .sum();
    let (lower, upper) = gamma_tails((cells.len() - 1) as f64 / 2.0, statistic / 2.0);
    // A small table often fits exactly, which the continuous law says never happens.
    Ok(
        TestResult::new(statistic, upper)
            .with_lower_tail(lower.max(chance_of_table(&cells, total))),
    )
}

/// The multinomial probability of exactly these `(observed, expected)` counts.
fn chance_of_table(cells: &[(f64, f64)], total: f64) -> f64 {
    let ln_term = |&(seen, due): &(f64, f64)| seen * log(due / total) - lgamma(seen + 1.0);
    exp(lgamma(total + 1.0) + cells.iter().map(ln_term).sum::<f64>())
}

/// [`chi_square`] against equally likely cells.
///
/// # Errors
/// If pooling leaves under two cells.
pub fn chi_square_uniform(counts: &[u64]) -> Result<TestResult, Error> {
    Error::at_least("cells", counts.len(), 2)?;
    chi_square(counts, &vec![1.0; counts.len()])
}
