//! The generators and seed schemes that can be judged.

use std::collections::HashSet;

use anyhow::{Context, Result};
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, Mwc64, SeedScheme};
use prng::{Stream, Streams, WideStream};
use rand_core::Rng;

use super::source::{Source, WORD_LEVELS, bulk, fraction, single};
use Expected::{Either, Flagged, Pass};
use Seeding::{Indices, Scheme, Seeds};

/// The verdict that a subject must get, for any seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// We recommend it.
    Pass,
    /// Its fault is known, so it proves that the checks can fail.
    Flagged,
    /// It is for study, and may go either way.
    Either,
}

/// Where a subject's sequences come from.
#[derive(Clone, Copy, Debug)]
pub enum Seeding {
    /// One generator, started from different seeds.
    Seeds(fn(u64) -> Result<Box<dyn Source>>),
    /// MT19937 in processes 1, 2, … that read the same clock.
    Scheme(SeedScheme),
    /// Indices 0, 1, … of [`Streams`].
    Indices,
}

/// A generator or a seed scheme.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    /// The name on the command line.
    pub name: &'static str,
    /// What it is, in a few words.
    pub title: &'static str,
    /// How many values its uniforms can take.
    pub levels: f64,
    /// The verdict that it must get.
    pub expected: Expected,
    /// Where its sequences come from.
    pub seeding: Seeding,
}

const fn bits(count: u32) -> f64 {
    (1u64 << count) as f64
}

const fn scheme(
    name: &'static str,
    title: &'static str,
    scheme: SeedScheme,
    expected: Expected,
) -> Subject {
    Subject {
        name,
        title,
        levels: bits(53),
        expected,
        seeding: Scheme(scheme),
    }
}

/// Every subject, in the order of the report.
pub const SUBJECTS: &[Subject] = &[
    Subject {
        name: "mwc64",
        title: "64-bit multiply-with-carry, the generator of Streams",
        levels: bits(53),
        expected: Pass,
        seeding: Seeds(|seed| Ok(single(Mwc64::new(seed), Mwc64::uniform))),
    },
    Subject {
        name: "wide",
        title: "Eight lanes of SFC64, from Streams::wide",
        levels: bits(53),
        expected: Pass,
        seeding: Seeds(|seed| Ok(bulk(Streams::new(seed).wide(0), WideStream::fill_f64))),
    },
    Subject {
        name: "mt19937",
        title: "The 32-bit Mersenne Twister",
        levels: bits(53),
        expected: Pass,
        seeding: Seeds(|seed| Ok(twister(narrow(seed)?))),
    },
    Subject {
        name: "mt19937-64",
        title: "The 64-bit Mersenne Twister",
        levels: bits(53),
        expected: Pass,
        seeding: Seeds(|seed| Ok(bulk(Mt19937_64::new(seed), Mt19937_64::fill_f64))),
    },
    Subject {
        name: "mother-of-all",
        title: "Marsaglia's Mother-of-All",
        levels: WORD_LEVELS,
        expected: Either,
        seeding: Seeds(|seed| {
            Ok(single(
                MotherOfAll::new(narrow(seed)?),
                MotherOfAll::uniform,
            ))
        }),
    },
    Subject {
        name: "lecuyer",
        title: "L'Ecuyer's combined generator of 1988",
        levels: Lecuyer::NATIVE_MAX as f64,
        expected: Either,
        seeding: Seeds(|seed| Ok(single(Lecuyer::new(seed), Lecuyer::uniform))),
    },
    Subject {
        name: "visual-cpp",
        title: "The LCG of Visual C++, 15 bits",
        levels: bits(15),
        expected: Either,
        seeding: Seeds(|seed| Ok(lcg(Lcg::visual_cpp(narrow(seed)?)))),
    },
    Subject {
        name: "borland-c",
        title: "The LCG of Borland C, 15 bits",
        levels: bits(15),
        expected: Either,
        seeding: Seeds(|seed| Ok(lcg(Lcg::borland_c(narrow(seed)?)))),
    },
    Subject {
        name: "turbo-pascal",
        title: "The LCG of Turbo Pascal, 16 bits",
        levels: bits(16),
        expected: Either,
        seeding: Seeds(|seed| Ok(lcg(Lcg::turbo_pascal(narrow(seed)?)))),
    },
    Subject {
        name: "ripley",
        title: "The LCG with multiplier 69069",
        levels: WORD_LEVELS,
        expected: Either,
        seeding: Seeds(|seed| Ok(lcg(Lcg::ripley(narrow(seed)?)))),
    },
    Subject {
        name: "minstd",
        title: "Park and Miller's minimal standard LCG",
        levels: bits(31) - 2.0,
        expected: Either,
        seeding: Seeds(|seed| Ok(lcg(Lcg::minstd(narrow(seed)?)?))),
    },
    Subject {
        name: "randu",
        title: "IBM's RANDU",
        levels: bits(31),
        expected: Flagged,
        seeding: Seeds(|seed| Ok(lcg(Lcg::randu(narrow(seed)?)?))),
    },
    Subject {
        name: "lancinskas",
        title: "The LCG (7777, 101, 32771) of Lančinskas and Žilinskas",
        levels: 32771.0,
        expected: Flagged,
        seeding: Seeds(|seed| Ok(single(Lcg::lancinskas(narrow(seed)?)?, Lcg::uniform_closed))),
    },
    Subject {
        name: "mwc-decimal",
        title: "Marsaglia's multiply-with-carry in base 10, its digits joined into words",
        levels: WORD_LEVELS,
        expected: Flagged,
        seeding: Seeds(decimal),
    },
    Subject {
        name: "streams",
        title: "Streams, with indices from 0",
        levels: bits(53),
        expected: Pass,
        seeding: Indices,
    },
    scheme("s1", "Seed = time × id", SeedScheme::S1, Either),
    scheme("s2", "Seed = ticks × id", SeedScheme::S2, Either),
    scheme("s3", "Seeds drawn by one process", SeedScheme::S3, Either),
    scheme(
        "s4",
        "Time and ticks rotated by id mod 31",
        SeedScheme::S4,
        Flagged,
    ),
    scheme(
        "s5",
        "Time × ticks shifted by id mod 15",
        SeedScheme::S5,
        Flagged,
    ),
];

impl Subject {
    /// The subject of this name, in either case.
    pub fn named(name: &str) -> Result<&'static Self> {
        let mut all = SUBJECTS.iter();
        let found = all.find(|subject| subject.name.eq_ignore_ascii_case(name));
        found.with_context(|| {
            let names: Vec<&str> = SUBJECTS.iter().map(|subject| subject.name).collect();
            let names = names.join(", ");
            format!("there is no generator \"{name}\"; the names are: {names}")
        })
    }

    /// The generators of `count` parallel jobs. All subjects share one list of different 32-bit
    /// seeds, and skip those that they refuse.
    pub fn sources(&self, seed: u64, count: usize) -> Vec<Box<dyn Source>> {
        let streams = Streams::new(seed);
        let mut rng = streams.get(0);
        match self.seeding {
            Seeds(start) => {
                let mut taken = HashSet::new();
                std::iter::repeat_with(|| rng.next_u32())
                    .filter(|&seed| taken.insert(seed))
                    .filter_map(|seed| start(seed.into()).ok())
                    .take(count)
                    .collect()
            }
            Scheme(scheme) => {
                let (time, ticks) = clock(&mut rng);
                let start = |id| twister(scheme.seed(time, ticks, id));
                (1..).take(count).map(start).collect()
            }
            Indices => {
                let start = |index| single(streams.get(index), Mwc64::uniform);
                (0..).take(count).map(start).collect()
            }
        }
    }

    /// A sequence of `length` uniforms from each of the [`sources`](Self::sources).
    pub fn sequences(&self, seed: u64, count: usize, length: usize) -> Vec<Vec<f64>> {
        let sources = self.sources(seed, count).into_iter();
        sources.map(|mut source| source.sequence(length)).collect()
    }
}

/// A simulated clock: a second of the year 2010, and from a thousand to a million ticks.
pub fn clock(rng: &mut Stream) -> (u32, u32) {
    let time = 1_262_304_000 + rng.below(365 * 86_400);
    (time as u32, 1000 + rng.below(999_000) as u32)
}

/// MT19937 with its 53-bit uniforms.
pub fn twister(seed: u32) -> Box<dyn Source> {
    bulk(Mt19937::new(seed), Mt19937::fill_f64)
}

fn lcg(rng: Lcg) -> Box<dyn Source> {
    single(rng, Lcg::uniform)
}

/// The seed's last three decimal digits are the state, and the others give the carry.
fn decimal(seed: u64) -> Result<Box<dyn Source>> {
    let digits = [100, 10, 1].map(|place| (seed / place % 10) as u32);
    let rng = Mwc::new(10, [7, 7, 0], digits, (seed / 1000 % 14) as u32)?;
    Ok(single(rng, |rng| fraction(rng.next_u32())))
}

fn narrow(seed: u64) -> Result<u32> {
    let seed = u32::try_from(seed).ok();
    seed.context("the seed must be below 2^32")
}
