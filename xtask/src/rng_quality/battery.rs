//! The checks that every generator and scheme must face.

use anyhow::Result;
use plot::number::significant;
use quality::{Correlations, Error};
use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use crate::estimate::FALSE_ALARM_RATE;

/// The values in each sequence, as in the paper.
pub const LENGTH: usize = 10_000;
/// The level of the paper's K-S test.
pub const KS_LEVEL: f64 = 0.05;
/// The values in a row that two streams must share to overlap.
pub const WINDOW: usize = 8;

const LAGS: usize = 5;
const BINS: usize = 16;

/// One thing that is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// The mean K-S distance from the uniform law.
    KsMean,
    /// How many sequences the K-S test rejects.
    KsRejected,
    /// The share of different values within a sequence.
    Distinct,
    /// The largest correlation between two sequences.
    Correlation,
    /// The K-S test of the sequences' p-values.
    SecondLevel,
    /// The largest correlation between values a few places apart.
    SerialCorrelation,
    /// The serial test on the top bits of triples.
    Triples,
    /// The serial test on the low bits of triples.
    LowBits,
    /// How many pairs of sequences overlap.
    Overlap,
    /// How many sequences repeat another.
    Identical,
}

impl Criterion {
    /// A column heading, and a description.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::KsMean => (
                "K-S",
                "Mean K-S distance of a sequence from the uniform law",
            ),
            Self::KsRejected => ("Rejected", "Sequences that the K-S test rejects at 5%"),
            Self::Distinct => ("Distinct", "Share of different values in a sequence"),
            Self::Correlation => ("Correlation", "Largest correlation between two sequences"),
            Self::SecondLevel => (
                "K-S of p",
                "K-S distance of the p-values from the uniform law",
            ),
            Self::SerialCorrelation => ("Serial", "Largest serial correlation at lags 1 to 5"),
            Self::Triples => (
                "Triples",
                "Chi-square per degree of freedom: top 4 bits of triples",
            ),
            Self::LowBits => (
                "Low bits",
                "Chi-square per degree of freedom: low 4 bits of triples",
            ),
            Self::Overlap => (
                "Overlaps",
                "Pairs of sequences in which one runs into the other",
            ),
            Self::Identical => ("Identical", "Sequences that repeat an earlier one"),
        }
    }
}

/// A measurement beside what an ideal generator gives.
#[derive(Clone, Debug)]
pub struct Check {
    /// What was measured.
    pub criterion: Criterion,
    /// The measurement.
    pub found: String,
    /// A typical value for an ideal generator with as many levels.
    pub ideal: String,
    /// The chance that an ideal generator does as badly, or a bound on it.
    pub p_value: f64,
}

impl Check {
    /// Whether the p-value reaches the [`FALSE_ALARM_RATE`].
    pub fn passes(&self) -> bool {
        self.p_value >= FALSE_ALARM_RATE
    }
}

/// Every check of one generator, and the data behind its figures.
#[derive(Clone, Debug)]
pub struct Assessment {
    /// One check for each criterion, in their order.
    pub checks: Vec<Check>,
    pub(super) ks_p_values: Vec<f64>,
    pub(super) correlations: Vec<f64>,
    pub(super) first_sequence: Vec<f64>,
}

impl Assessment {
    /// Judges sequences of [`LENGTH`] uniforms, which can take `levels` different values.
    pub fn of(sequences: &[Vec<f64>], levels: f64) -> Result<Self> {
        let tests = sequences.iter().map(|values| quality::ks_uniform(values));
        let tests = tests.collect::<Result<Vec<_>, _>>()?;
        let ks_p_values: Vec<f64> = tests.iter().map(|test| test.p_value).collect();
        let pairs = unless_constant(Correlations::between(sequences))?;

        let mut checks = vec![
            ks_mean(&tests)?,
            ks_rejected(&ks_p_values)?,
            distinct(sequences, levels)?,
            correlation(pairs.as_ref())?,
            second_level(&ks_p_values)?,
        ];
        checks.extend(serial_checks(sequences.concat(), levels)?);
        checks.extend(stream_checks(sequences, levels)?);
        Ok(Self {
            checks,
            ks_p_values,
            correlations: pairs.map_or(Vec::new(), |pairs| pairs.values().to_vec()),
            first_sequence: sequences[0].clone(),
        })
    }

    /// The criteria whose checks fail.
    pub fn failures(&self) -> Vec<Criterion> {
        let failed = self.checks.iter().filter(|check| !check.passes());
        failed.map(|check| check.criterion).collect()
    }
}

fn check(criterion: Criterion, [found, ideal]: [String; 2], p_value: f64) -> Check {
    Check {
        criterion,
        found,
        ideal,
        p_value: p_value.min(1.0),
    }
}

fn three_digits(values: [f64; 2]) -> [String; 2] {
    values.map(|value| significant(value, 3))
}

/// A stuck generator has no correlations. That is its failure, and no error of the user's.
fn unless_constant<T>(result: Result<T, Error>) -> Result<Option<T>> {
    match result {
        Err(Error::Constant { .. }) => Ok(None),
        result => Ok(Some(result?)),
    }
}

fn stuck(criterion: Criterion) -> Check {
    check(criterion, ["constant", "0"].map(String::from), 0.0)
}

/// Judged by Fisher's combination of the p-values, whose law is known exactly. Too good a fit fails too.
fn ks_mean(tests: &[quality::TestResult]) -> Result<Check> {
    let count = tests.len() as f64;
    let mean = tests.iter().map(|test| test.statistic).sum::<f64>() / count;
    let surprise =
        |test: &quality::TestResult| -2.0 * libm::log(test.p_value.max(f64::MIN_POSITIVE));
    let (law, total) = (
        ChiSquared::new(2.0 * count)?,
        tests.iter().map(surprise).sum(),
    );
    let texts = three_digits([mean, quality::ks_expected(LENGTH)?]);
    Ok(check(
        Criterion::KsMean,
        texts,
        2.0 * law.cdf(total).min(law.sf(total)),
    ))
}

fn ks_rejected(p_values: &[f64]) -> Result<Check> {
    let count = p_values.len() as u64;
    let rejected = p_values.iter().filter(|&&p| p < KS_LEVEL).count() as u64;
    let law = Binomial::new(KS_LEVEL, count)?;
    let at_least = rejected.checked_sub(1).map_or(1.0, |fewer| law.sf(fewer));
    let texts = [
        rejected.to_string(),
        format!("{:.0}", KS_LEVEL * count as f64),
    ];
    Ok(check(
        Criterion::KsRejected,
        texts,
        2.0 * at_least.min(law.cdf(rejected)),
    ))
}

fn distinct(sequences: &[Vec<f64>], levels: f64) -> Result<Check> {
    let test = quality::distinct_test(sequences, levels)?;
    let shares = [
        test.statistic,
        quality::expected_distinct_share(LENGTH, levels)?,
    ];
    let texts = shares.map(|share| format!("{:.4}%", 100.0 * share));
    Ok(check(Criterion::Distinct, texts, test.p_value))
}

fn correlation(pairs: Option<&Correlations>) -> Result<Check> {
    let Some(pairs) = pairs else {
        return Ok(stuck(Criterion::Correlation));
    };
    let test = pairs.largest();
    let median = pairs.ideal_abs_quantile(share_below_median_of_largest(pairs.values().len()))?;
    Ok(check(
        Criterion::Correlation,
        three_digits([test.statistic, median]),
        test.p_value,
    ))
}

/// The quantile of one value that is the median of the largest of `count`.
fn share_below_median_of_largest(count: usize) -> f64 {
    libm::pow(0.5, 1.0 / count as f64)
}

fn second_level(p_values: &[f64]) -> Result<Check> {
    let test = quality::ks_uniform(p_values)?;
    let texts = three_digits([test.statistic, quality::ks_expected(p_values.len())?]);
    Ok(check(Criterion::SecondLevel, texts, test.p_value))
}

/// These take the sequences end to end, for the power of one long sample.
fn serial_checks(mut values: Vec<f64>, levels: f64) -> Result<[Check; 3]> {
    let serial = serial_correlation(&values)?;
    let top = triples(Criterion::Triples, &values)?;
    let low_bits = |value: &mut f64| *value = (*value * levels / BINS as f64).fract();
    values.iter_mut().for_each(low_bits);
    Ok([serial, top, triples(Criterion::LowBits, &values)?])
}

fn serial_correlation(values: &[f64]) -> Result<Check> {
    let (mut largest, mut least_p) = (0.0, 1.0);
    for lag in 1..=LAGS {
        let Some(test) = unless_constant(quality::serial_correlation(values, lag))? else {
            return Ok(stuck(Criterion::SerialCorrelation));
        };
        largest = test.statistic.abs().max(largest);
        least_p = test.p_value.min(least_p);
    }
    let squared_z = ChiSquared::new(1.0)?.inverse_cdf(share_below_median_of_largest(LAGS));
    let texts = [largest, (squared_z / values.len() as f64).sqrt()].map(|r| format!("{r:.5}"));
    Ok(check(
        Criterion::SerialCorrelation,
        texts,
        LAGS as f64 * least_p,
    ))
}

fn triples(criterion: Criterion, values: &[f64]) -> Result<Check> {
    let test = quality::serial_test(values, 3, BINS)?;
    let texts = three_digits([test.statistic / (BINS.pow(3) - 1) as f64, 1.0]);
    Ok(check(criterion, texts, test.two_sided_p_value()))
}

/// An ideal generator all but never gives either event, so one is enough to fail.
fn stream_checks(sequences: &[Vec<f64>], levels: f64) -> Result<[Check; 2]> {
    let chance =
        |window| quality::expected_overlapping_pairs(sequences.len(), LENGTH, window, levels);
    let count = |criterion, count: usize, chance: f64| {
        let p_value = if count == 0 { 1.0 } else { chance };
        check(criterion, [count, 0].map(|n| n.to_string()), p_value)
    };
    let overlaps = quality::overlapping_pairs(sequences, WINDOW)?;
    let identical = quality::identical_streams(sequences)?;
    Ok([
        count(Criterion::Overlap, overlaps, chance(WINDOW)?),
        count(Criterion::Identical, identical, chance(LENGTH)?),
    ])
}
