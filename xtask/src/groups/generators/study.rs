//! The experiment behind table 1.

use anyhow::Result;
use prng::Mt19937;
use quality::Correlations;
use rand_core::Rng;
use serde::{Deserialize, Serialize};

use crate::reproduce::Context;
use crate::rng_quality::battery::{KS_LEVEL, LENGTH, WINDOW};
use crate::rng_quality::source::{WORD_LEVELS, fraction, single};
use crate::rng_quality::subject::{Seeding, Subject};

pub(super) const SEQUENCES: usize = 100;
pub(super) const REPEATS: usize = 20;

pub(super) const LCG: &str = "Paper's LCG";
pub(super) const FORTRAN: &str = "Fortran";
const TWISTER: &str = "MT19937";

/// A row of the paper's table 1.
pub(super) struct Published {
    pub(super) name: &'static str,
    subject: &'static str,
    pub(super) distinct_percent: f64,
    pub(super) ks: f64,
    pub(super) rejected: usize,
    pub(super) correlation: f64,
}

#[rustfmt::skip]
const TABLE_1: [Published; 7] = [
    Published { name: "MATLAB",        subject: "mt19937",       distinct_percent: 99.996, ks: 0.00853, rejected: 3, correlation: 0.0047 },
    Published { name: "Visual C++",    subject: "visual-cpp",    distinct_percent: 86.156, ks: 0.00879, rejected: 4, correlation: 0.0050 },
    Published { name: LCG,             subject: "lancinskas",    distinct_percent: 100.0,  ks: 0.00809, rejected: 0, correlation: 0.0023 },
    Published { name: "Turbo Pascal",  subject: "turbo-pascal",  distinct_percent: 92.725, ks: 0.00856, rejected: 1, correlation: 0.0030 },
    Published { name: TWISTER,         subject: "mt19937",       distinct_percent: 99.995, ks: 0.00823, rejected: 0, correlation: 0.0098 },
    Published { name: "Mother-of-All", subject: "mother-of-all", distinct_percent: 99.994, ks: 0.00836, rejected: 1, correlation: 0.0032 },
    Published { name: FORTRAN,         subject: "lecuyer",       distinct_percent: 99.983, ks: 0.00838, rejected: 1, correlation: 0.0158 },
];

impl Published {
    fn subject(&self) -> Result<Subject> {
        let subject = *Subject::named(self.subject)?;
        if self.name != TWISTER {
            return Ok(subject);
        }
        // Fog's implementation, which the paper used, takes one word for a uniform. MATLAB takes two.
        Ok(Subject {
            levels: WORD_LEVELS,
            seeding: Seeding::Seeds(|seed| {
                Ok(single(Mt19937::new(seed.try_into()?), |rng| {
                    fraction(rng.next_u32())
                }))
            }),
            ..subject
        })
    }
}

/// The paper's experiment, once, on one generator.
#[derive(Serialize, Deserialize)]
pub(super) struct Experiment {
    pub(super) distinct_percents: Vec<f64>,
    pub(super) ks: Vec<f64>,
    pub(super) rejected: usize,
    /// The least and greatest correlation, without the 5% of largest magnitude.
    pub(super) correlation_range: (f64, f64),
    /// The share of pairs that overlap. It is slow to find, and matters only for the paper's LCG.
    pub(super) overlapping: Option<f64>,
}

impl Experiment {
    fn run(published: &Published, seed: u64) -> Result<Self> {
        let sequences = published.subject()?.sequences(seed, SEQUENCES, LENGTH);
        let (mut distinct_percents, mut ks, mut rejected) = (Vec::new(), Vec::new(), 0);
        for sequence in &sequences {
            // Both criteria sort, and sorting what is sorted costs next to nothing.
            let mut sorted = sequence.clone();
            sorted.sort_unstable_by_key(|value| value.to_bits());
            distinct_percents.push(100.0 * quality::distinct_share(&sorted)?);
            let test = quality::ks_uniform(&sorted)?;
            ks.push(test.statistic);
            rejected += usize::from(test.p_value < KS_LEVEL);
        }
        let pairs = Correlations::between(&sequences)?;
        let limit = pairs.abs_quantile(0.95)?;
        let kept = pairs.values().iter().filter(|r| r.abs() <= limit);
        let overlaps =
            (published.name == LCG).then(|| quality::overlapping_pairs(&sequences, WINDOW));
        Ok(Self {
            distinct_percents,
            ks,
            rejected,
            correlation_range: kept.fold((1.0, -1.0), |(low, high), &r| (r.min(low), r.max(high))),
            overlapping: overlaps
                .transpose()?
                .map(|count| count as f64 / pairs.values().len() as f64),
        })
    }

    /// The paper's "correlation": the 95th percentile of the magnitudes.
    pub(super) fn correlation(&self) -> f64 {
        self.correlation_range.1.max(-self.correlation_range.0)
    }
}

/// One generator's published row and our repeats of it.
pub(super) struct Study {
    pub(super) published: &'static Published,
    pub(super) repeats: Vec<Experiment>,
}

impl Study {
    /// Some values of each repeat, end to end.
    pub(super) fn pooled<'a, I: IntoIterator<Item = f64>>(
        &'a self,
        values: impl Fn(&'a Experiment) -> I,
    ) -> Vec<f64> {
        self.repeats.iter().flat_map(values).collect()
    }
}

/// Each generator has its own seeds, so that results can be pooled over generators.
pub(super) fn run(context: &Context) -> Result<Vec<Study>> {
    let repeats = context.sweep("seven generators", &TABLE_1, REPEATS, |published, job| {
        Experiment::run(published, job.rng().next_u64())
    })?;
    let study = |(published, repeats)| Study { published, repeats };
    Ok(TABLE_1.iter().zip(repeats).map(study).collect())
}
