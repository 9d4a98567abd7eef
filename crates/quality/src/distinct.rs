use libm::{exp, expm1, log1p, sqrt};

use crate::ks::sorted;
use crate::special::{gamma_tails, normal_two_sided};
use crate::{Error, TestResult};

/// With fewer draws per level than this, the count of repeats is Poisson.
const SPARSE: f64 = 1e-3;
/// With a greater variance than this, it is normal.
const NORMAL_VARIANCE: f64 = 1e4;
const NEGLIGIBLE: f64 = 1e-30;

/// The number of different values in `sample` over its length.
///
/// ```
/// assert_eq!(quality::distinct_share(&[0.5, 0.25, 0.5, 0.75])?, 0.75);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// # Errors
/// If the sample is empty or holds NaN.
pub fn distinct_share(sample: &[f64]) -> Result<f64, Error> {
    Ok((sample.len() - repeats(sample)?) as f64 / sample.len() as f64)
}

/// The mean [`distinct_share`] of `n` independent draws from `levels` equally likely values:
/// `levels (1 - (1 - 1/levels)^n) / n`.
///
/// ```
/// assert!((quality::expected_distinct_share(10_000, 32_768.0)? - 0.8618).abs() < 1e-4);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// # Errors
/// If `n` is 0, or `levels` is not a whole number from 2 up.
pub fn expected_distinct_share(n: usize, levels: f64) -> Result<f64, Error> {
    Error::at_least("values", n, 1)?;
    Error::levels(levels)?;
    Ok(1.0 - repeat_moments(n as f64, levels).0 / n as f64)
}

/// Tests whether values repeat within each sequence as draws from `levels` equally likely values do.
///
/// The statistic is the mean [`distinct_share`]. The p-value is twice the lesser tail, since too few
/// repeats betray a generator as surely as too many. It comes from the exact law of the repeats, or
/// from its Poisson or normal limit where that is close.
///
/// # Errors
/// If there is no sequence, one is empty or holds NaN, their lengths differ, or `levels` is not a
/// whole number from 2 up.
pub fn distinct_test<S: AsRef<[f64]>>(sequences: &[S], levels: f64) -> Result<TestResult, Error> {
    Error::at_least("sequences", sequences.len(), 1)?;
    Error::levels(levels)?;
    let (n, mut seen) = (sequences[0].as_ref().len(), 0);
    for sequence in sequences {
        Error::same_length(n, sequence.as_ref().len())?;
        seen += repeats(sequence.as_ref())?;
    }
    let (count, total) = (sequences.len() as f64, seen as f64);
    let (mean, variance) = repeat_moments(n as f64, levels);
    let (mean, variance) = (count * mean, count * variance);
    let p_value = if (n as f64) < SPARSE * levels {
        let at_least = if seen == 0 {
            1.0
        } else {
            gamma_tails(total, mean).0
        };
        2.0 * at_least.min(gamma_tails(total + 1.0, mean).1)
    } else if variance > NORMAL_VARIANCE {
        normal_two_sided(((total - mean).abs() - 0.5).max(0.0) / sqrt(variance))
    } else {
        let one = Counts::of_repeats(n, levels);
        (0..sequences.len())
            .fold(Counts::zero(), |sum, _| sum.plus(&one))
            .two_sided(seen)
    };
    Ok(TestResult::new(1.0 - total / (count * n as f64), p_value))
}

fn repeats(sample: &[f64]) -> Result<usize, Error> {
    Ok(sorted(sample)?
        .windows(2)
        .filter(|pair| pair[0] == pair[1])
        .count())
}

/// The mean and variance of the repeats among `n` draws.
fn repeat_moments(n: f64, levels: f64) -> (f64, f64) {
    if n < SPARSE * levels {
        // The closed forms cancel here.
        let mean = n * (n - 1.0) / (2.0 * levels) * (1.0 - (n - 2.0) / (3.0 * levels));
        return (mean, mean);
    }
    let ln_missed = n * log1p(-1.0 / levels);
    let (missed, hit, others) = (exp(ln_missed), -expm1(ln_missed), levels - 1.0);
    let covariance = missed * missed * expm1(n * log1p(-1.0 / (others * others)));
    (
        n - levels * hit,
        levels * (missed * hit + others * covariance),
    )
}

/// The law of a count, without its negligible ends.
struct Counts {
    least: usize,
    chances: Vec<f64>,
}

impl Counts {
    fn zero() -> Self {
        Self {
            least: 0,
            chances: vec![1.0],
        }
    }

    fn of_repeats(n: usize, levels: f64) -> Self {
        let mut law = Self::zero();
        for drawn in 0..n {
            law.chances.push(0.0);
            let (mut distinct, mut moving) = ((drawn - law.least) as f64, 0.0);
            for chance in &mut law.chances {
                let repeating = *chance * (distinct / levels);
                *chance = (*chance - repeating) + moving;
                moving = repeating;
                distinct -= 1.0;
            }
            law.trim();
        }
        law
    }

    fn plus(&self, other: &Self) -> Self {
        let mut chances = vec![0.0; self.chances.len() + other.chances.len()];
        for (shift, weight) in other.chances.iter().enumerate() {
            for (total, chance) in chances[shift..].iter_mut().zip(&self.chances) {
                *total += weight * chance;
            }
        }
        let mut sum = Self {
            least: self.least + other.least,
            chances,
        };
        sum.trim();
        sum
    }

    fn trim(&mut self) {
        while self.chances.pop_if(|chance| *chance < NEGLIGIBLE).is_some() {}
        let negligible = self
            .chances
            .iter()
            .take_while(|&&chance| chance < NEGLIGIBLE)
            .count();
        self.chances.drain(..negligible);
        self.least += negligible;
    }

    fn two_sided(&self, seen: usize) -> f64 {
        let (mut at_most, mut at_least) = (0.0, 0.0);
        for (count, &chance) in (self.least..).zip(&self.chances) {
            at_most += if count <= seen { chance } else { 0.0 };
            at_least += if count >= seen { chance } else { 0.0 };
        }
        2.0 * f64::min(at_most, at_least)
    }
}
