//! Measured values with their confidence intervals.

use std::fmt;

use plot::ErrorBar;
use plot::number::{compact, magnitude, significant};
pub use plot::number::{quantile, sorted};
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance that a strict interval misses the truth, and the level of every test behind a verdict.
pub const FALSE_ALARM_RATE: f64 = 1e-6;

/// A value with two intervals: the 95% one for readers and a strict one for verdicts.
///
/// Too little data gives infinite intervals, and NaN in the data gives NaN.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The 95% confidence interval.
    pub interval: (f64, f64),
    /// The interval that misses the truth at the [`FALSE_ALARM_RATE`].
    #[serde(skip)]
    pub strict: (f64, f64),
}

impl Estimate {
    /// A value that was computed, not sampled.
    pub fn exact(value: f64) -> Self {
        Self::from_tail(value, |_| (value, value))
    }

    /// The share of successes, with Clopper and Pearson's exact interval.
    pub fn proportion(successes: usize, trials: usize) -> Self {
        assert!(
            successes <= trials,
            "{successes} successes in {trials} trials"
        );
        Self::from_tail(successes as f64 / trials as f64, |tail| {
            let lowest = |count| lowest_chance(count, trials, tail);
            (lowest(successes), 1.0 - lowest(trials - successes))
        })
    }

    /// The [`proportion`](Self::proportion) of `items` that pass `test`.
    pub fn share<T>(items: &[T], test: impl Fn(&T) -> bool) -> Self {
        Self::proportion(items.iter().filter(|item| test(item)).count(), items.len())
    }

    /// The mean, with Student's interval. Its strict form needs a mean that is close to normal: for
    /// skewed data use hundreds of values, or the median.
    pub fn mean(sample: &[f64]) -> Self {
        let (mean, error) = mean_and_error(sample);
        Self::with_error(mean, error, sample.len())
    }

    /// The mean of positive values with a long upper tail, by the delta method on the logarithm. A
    /// low mean of such values comes with a low variance, so Student's interval would end too low.
    pub fn positive_mean(sample: &[f64]) -> Self {
        let (mean, error) = mean_and_error(sample);
        Self::with_error(libm::log(mean), error / mean, sample.len()).map(libm::exp)
    }

    /// A value with its standard error, which was estimated from `count` independent values.
    pub fn with_error(value: f64, standard_error: f64, count: usize) -> Self {
        Self::from_tail(value, |tail| {
            let reach = StudentsT::new(0.0, 1.0, count as f64 - 1.0)
                .map_or(f64::INFINITY, |t| -t.inverse_cdf(tail) * standard_error);
            (value - reach, value + reach)
        })
    }

    /// The mean of `above` over that of `below`, for independent samples of positive values, by the
    /// delta method on the logarithm.
    pub fn ratio_of_means(above: &[f64], below: &[f64]) -> Self {
        let ((a, a_error), (b, b_error)) = (mean_and_error(above), mean_and_error(below));
        let error = libm::hypot(a_error / a, b_error / b);
        Self::with_error(libm::log(a / b), error, above.len().min(below.len())).map(libm::exp)
    }

    /// The median, between two order statistics. This is valid for any law; the strict interval is
    /// finite from 21 values.
    pub fn median(sample: &[f64]) -> Self {
        if sample.iter().any(|x| x.is_nan()) {
            return Self::exact(f64::NAN);
        }
        let (sorted, n) = (sorted(sample), sample.len());
        Self::from_tail(quantile(&sorted, 0.5), |tail| {
            let ranks: Vec<usize> = (0..n / 2).collect();
            match ranks.partition_point(|rank| binomial_tail(n - rank, n, 0.5) <= tail) {
                0 => (f64::NEG_INFINITY, f64::INFINITY),
                safe => (sorted[safe - 1], sorted[n - safe]),
            }
        })
    }

    /// The widest gap between a sampler's distribution function and a given one, from the
    /// Kolmogorov-Smirnov `statistic` of `count` draws, by the Dvoretzky-Kiefer-Wolfowitz inequality.
    pub fn ks_distance(statistic: f64, count: usize) -> Self {
        Self::from_tail(statistic, |tail| {
            let reach = (-libm::log(tail) / (2.0 * count as f64)).sqrt();
            ((statistic - reach).max(0.0), statistic + reach)
        })
    }

    /// The estimate of an increasing function of the quantity.
    #[must_use]
    pub fn map(self, increasing: impl Fn(f64) -> f64) -> Self {
        let both = |(low, high)| (increasing(low), increasing(high));
        Self {
            value: increasing(self.value),
            interval: both(self.interval),
            strict: both(self.strict),
        }
    }

    /// `interval` takes the probability to leave out on each side.
    fn from_tail(value: f64, interval: impl Fn(f64) -> (f64, f64)) -> Self {
        Self {
            value,
            interval: interval(0.025),
            strict: interval(FALSE_ALARM_RATE / 2.0),
        }
    }
}

impl From<Estimate> for ErrorBar {
    fn from(
        Estimate {
            value, interval, ..
        }: Estimate,
    ) -> Self {
        Self { value, interval }
    }
}

/// `0.960 [0.946, 0.971]`, with enough digits to tell the ends apart.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, (low, high)) = (self.value, self.interval);
        if low == high {
            return f.write_str(&compact(value, 6));
        }
        let needed = magnitude(value)
            .saturating_sub(magnitude(high - low))
            .saturating_add(1);
        let [value, low, high] =
            [value, low, high].map(|x| significant(x, needed.clamp(3, 9) as usize));
        write!(f, "{value} [{low}, {high}]")
    }
}

fn mean_and_error(sample: &[f64]) -> (f64, f64) {
    let n = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / n;
    let squares: f64 = sample.iter().map(|x| (x - mean) * (x - mean)).sum();
    (mean, (squares / (n - 1.0) / n).sqrt())
}

/// The chance of success under which `successes` or more happen with probability `tail`.
fn lowest_chance(successes: usize, trials: usize, tail: f64) -> f64 {
    if successes == 0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, successes as f64 / trials as f64);
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        if binomial_tail(successes, trials, middle) < tail {
            low = middle
        } else {
            high = middle
        }
    }
    low
}

/// The probability of `successes` or more, for a count at or above the mean. Summed here because
/// statrs cuts its continued fraction short in large samples.
fn binomial_tail(successes: usize, trials: usize, chance: f64) -> f64 {
    let (k, n) = (successes as f64, trials as f64);
    let ways = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
    let mut term = libm::exp(ways + k * libm::log(chance) + (n - k) * libm::log1p(-chance));
    let mut total = term;
    for k in successes..trials {
        term *= (n - k as f64) / (k as f64 + 1.0) * chance / (1.0 - chance);
        total += term;
        if term <= total * f64::EPSILON {
            break;
        }
    }
    total
}
