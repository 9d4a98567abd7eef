use rand_core::Rng;

use crate::BoxMuller;

const BLOCK: usize = 256;

/// Values of one law, drawn 256 at a time, for callers who need a few at the speed of `fill`.
///
/// Keep one supply for each law. It holds values at scale 1, so the scale may change from call to
/// call. Save it with its generator, and a run resumes exactly.
///
/// ```
/// use variates::{Supply, Tsallis};
///
/// let mut rng = prng::Streams::new(1).get(0);
/// let (law, mut supply) = (Tsallis::new(2.3, 1.0)?, Supply::new());
/// let mut step = [0.0; 3];
/// for scale in [1.0, 0.5, 0.25] {
///     supply.fill(&mut step, scale, |block| law.fill(&mut rng, block));
/// }
/// # Ok::<(), variates::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Supply {
    block: [f64; BLOCK],
    used: usize,
}

impl Supply {
    /// An empty supply.
    pub const fn new() -> Self {
        Self {
            block: [0.0; BLOCK],
            used: BLOCK,
        }
    }

    /// Writes the next values, times `scale`, into `out`. `draw` fills a slice with fresh ones.
    ///
    /// If too few are left, they are dropped and a new block is drawn. A request for more than a
    /// block goes straight to `draw`. The product is a plain one, so it can overflow.
    #[inline]
    pub fn fill(&mut self, out: &mut [f64], scale: f64, mut draw: impl FnMut(&mut [f64])) {
        if out.len() > BLOCK {
            draw(out);
            return out.iter_mut().for_each(|value| *value *= scale);
        }
        if out.len() > self.left().len() {
            draw(&mut self.block);
            self.used = 0;
        }
        for (value, standard) in out.iter_mut().zip(self.left()) {
            *value = scale * standard;
        }
        self.used += out.len();
    }

    /// For a supply of normal values: fills `out` from `N(0, std_dev²)`.
    #[inline]
    pub fn normals<R: Rng + ?Sized>(&mut self, rng: &mut R, out: &mut [f64], std_dev: f64) {
        self.fill(out, std_dev, |block| BoxMuller::STANDARD.fill(rng, block));
    }

    #[inline]
    fn left(&self) -> &[f64] {
        &self.block[self.used..]
    }
}

impl Default for Supply {
    fn default() -> Self {
        Self::new()
    }
}

/// Supplies are equal when they have the same values left.
impl PartialEq for Supply {
    fn eq(&self, other: &Self) -> bool {
        self.left() == other.left()
    }
}

/// A supply is saved as the list of the values that it has left.
#[cfg(feature = "serde")]
mod saved {
    use core::fmt;

    use serde::de::{Error, SeqAccess, Unexpected, Visitor};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{BLOCK, Supply};

    impl Serialize for Supply {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.left())
        }
    }

    impl<'de> Deserialize<'de> for Supply {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(Values)
        }
    }

    struct Values;

    impl<'de> Visitor<'de> for Values {
        type Value = Supply;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "a supply of at most {BLOCK} finite numbers")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut values: A) -> Result<Supply, A::Error> {
            let mut supply = Supply::new();
            while let Some(value) = values.next_element::<f64>()? {
                if !value.is_finite() {
                    return Err(Error::invalid_value(Unexpected::Float(value), &self));
                }
                if supply.used == 0 {
                    return Err(Error::invalid_length(BLOCK + 1, &self));
                }
                supply.block[BLOCK - supply.used] = value;
                supply.used -= 1;
            }
            supply.block.rotate_right(supply.used);
            Ok(supply)
        }
    }
}
