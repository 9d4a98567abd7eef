use std::fmt;

/// A reason not to trust the draws of a parameter. Chains count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// A chain has fewer than four draws in memory.
    TooFewDraws,
    /// The draws went to a sink.
    NotKept,
    /// A draw is NaN or infinite.
    NotFinite,
    /// A draw is near the largest float, as when the density has no finite integral.
    Improper,
    /// Every draw has the same value, although the bounds do not fix it.
    Constant,
    /// This chain did not move in its first or its second half.
    Stuck(usize),
    /// These two chains are the same, draw for draw.
    Identical(usize, usize),
    /// R-hat is 1.01 or more.
    HighRhat,
    /// The bulk or the tail ESS is below 100 per chain, or below 400.
    LowEss,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooFewDraws => write!(f, "there are too few draws to judge"),
            Self::NotKept => write!(
                f,
                "the draws went to a sink, so convergence was not checked"
            ),
            Self::NotFinite => write!(f, "some draws are NaN or infinite"),
            Self::Improper => write!(
                f,
                "the draws run to the largest floats; the density may be improper, so add a prior or bounds"
            ),
            Self::Constant => write!(f, "every draw is the same; the chains never moved"),
            Self::Stuck(chain) => write!(
                f,
                "chain {chain} is stuck at one value for at least half its length"
            ),
            Self::Identical(first, second) => {
                write!(
                    f,
                    "chains {first} and {second} are identical; give each a stream of its own"
                )
            }
            Self::HighRhat => write!(
                f,
                "R-hat is 1.01 or more, so the chains disagree; run a longer warm-up and more draws, or look for several modes"
            ),
            Self::LowEss => write!(
                f,
                "the effective sample size is too small to trust the estimates; take more draws or thin more"
            ),
        }
    }
}
