use std::ops::Deref;

use prng::Stream;

use crate::problem::invalid::Invalid;

/// Bounds that leave all `dimension` coordinates free. A run without a box needs a start.
pub fn unbounded(dimension: usize) -> Vec<(f64, f64)> {
    vec![(f64::NEG_INFINITY, f64::INFINITY); dimension]
}

/// The range of one coordinate. Either end may be infinite; equal ends fix the coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    // An open end is held as ±`f64::MAX`, so one comparison also keeps infinities out.
    lower: f64,
    upper: f64,
    closed: bool,
}

impl Interval {
    /// Past this many widths, rounding would make a folded step visibly coarse.
    const MOST_FOLDS: f64 = (1 << 20) as f64;

    /// The lowest allowed value; `f64::MIN` at an open end.
    #[inline]
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The highest allowed value; `f64::MAX` at an open end.
    #[inline]
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// Whether both ends are finite.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.closed
    }

    /// Whether only one value is allowed.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }

    /// Half the distance between the ends, which unlike the whole never overflows.
    #[inline]
    pub fn half_width(&self) -> f64 {
        0.5 * self.upper - 0.5 * self.lower
    }

    /// Whether `value` is finite and allowed.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        (self.lower <= value) & (value <= self.upper)
    }

    /// The allowed value nearest to `value`. NaN gives the lower end.
    #[inline]
    pub fn clamp(&self, value: f64) -> f64 {
        let raised = if value > self.lower {
            value
        } else {
            self.lower
        };
        if raised < self.upper {
            raised
        } else {
            self.upper
        }
    }

    /// The value at `share` of the way from the lower end to the upper.
    #[inline]
    pub fn at(&self, share: f64) -> f64 {
        self.clamp(self.lower * (1.0 - share) + self.upper * share)
    }

    /// Where a `step` from the allowed value `from` ends if the walls are mirrors.
    ///
    /// Unlike clamping, this puts no mass on the walls and keeps a symmetric step symmetric. A
    /// step of over a million widths lands uniformly, as folding does in the limit; one that
    /// overflows an open end stays at `from`.
    #[inline]
    pub fn reflect(&self, from: f64, step: f64, rng: &mut Stream) -> f64 {
        let to = from + step;
        if self.contains(to) {
            to
        } else {
            self.fold(from, to, rng)
        }
    }

    fn fold(&self, from: f64, to: f64, rng: &mut Stream) -> f64 {
        let wall = self.clamp(to);
        let mirrored = wall - (to - wall);
        if self.contains(mirrored) {
            return mirrored;
        }
        if !self.closed {
            return from;
        }
        let widths = ((0.5 * to - 0.5 * self.lower) / self.half_width()).abs();
        if widths < Self::MOST_FOLDS {
            let nearest_even = f64::from((widths as u32 + 1) & !1);
            self.at((widths - nearest_even).abs())
        } else {
            self.at(rng.uniform())
        }
    }

    /// The ends as they were given.
    #[doc(hidden)]
    pub fn ends(&self) -> (f64, f64) {
        let reopen = |end: f64| {
            if !self.closed && end.abs() == f64::MAX {
                end * f64::INFINITY
            } else {
                end
            }
        };
        (reopen(self.lower), reopen(self.upper))
    }
}

/// A checked box: one [`Interval`] per coordinate, and at least one.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds(Vec<Interval>);

impl Bounds {
    /// Checks `(lower, upper)` pairs.
    ///
    /// # Errors
    /// If there are none, or one is reversed, NaN or holds no finite value.
    pub fn new(pairs: &[(f64, f64)]) -> Result<Self, Invalid> {
        if pairs.is_empty() {
            return Err(Invalid::NoVariables);
        }
        let interval = |(coordinate, &(lower, upper)): (usize, &(f64, f64))| {
            if lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY {
                let closed = lower.is_finite() && upper.is_finite();
                Ok(Interval {
                    lower: lower.max(f64::MIN),
                    upper: upper.min(f64::MAX),
                    closed,
                })
            } else {
                let expected = "in order (lower, upper), with a finite value between them";
                Err(Invalid::Bounds {
                    coordinate,
                    lower,
                    upper,
                    expected,
                    name: None,
                })
            }
        };
        pairs
            .iter()
            .enumerate()
            .map(interval)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// Whether `x` has the box's dimension and lies in it.
    pub fn contains(&self, x: &[f64]) -> bool {
        self.check_start(x).is_ok()
    }

    /// The coordinates that are not fixed.
    pub fn free(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&coordinate| !self[coordinate].is_fixed())
    }

    /// Draws uniformly each coordinate of `x` whose interval is finite, and leaves the others.
    pub fn draw(&self, rng: &mut Stream, x: &mut [f64]) {
        for (value, interval) in x.iter_mut().zip(self.iter()) {
            if interval.is_finite() {
                *value = interval.at(rng.uniform());
            }
        }
    }

    /// Like [`draw`](Self::draw), but also moves each other coordinate uniformly by up to `reach`
    /// times its own size, or times 1 if that is more. `x` must be in the box.
    pub fn scatter(&self, rng: &mut Stream, reach: f64, x: &mut [f64]) {
        self.draw(rng, x);
        for (value, interval) in x.iter_mut().zip(self.iter()) {
            if !interval.is_finite() {
                let step = reach * value.abs().max(1.0) * (2.0 * rng.uniform() - 1.0);
                *value = interval.reflect(*value, step, rng);
            }
        }
    }

    /// Refuses the first interval for which `holds` is false, saying that it must be `expected`.
    ///
    /// # Errors
    /// [`Invalid::Bounds`].
    pub fn require(
        &self,
        expected: &'static str,
        holds: impl Fn(usize, &Interval) -> bool,
    ) -> Result<(), Invalid> {
        match (0..self.len()).find(|&coordinate| !holds(coordinate, &self[coordinate])) {
            Some(coordinate) => {
                let (lower, upper) = self[coordinate].ends();
                Err(Invalid::Bounds {
                    coordinate,
                    lower,
                    upper,
                    expected,
                    name: None,
                })
            }
            None => Ok(()),
        }
    }

    /// Refuses a `start` that has another dimension or lies outside the box.
    ///
    /// # Errors
    /// Names the first coordinate at fault.
    pub fn check_start(&self, start: &[f64]) -> Result<(), Invalid> {
        Invalid::unless_length("start", start.len(), self.len())?;
        for (coordinate, (&value, interval)) in start.iter().zip(self.iter()).enumerate() {
            if !interval.contains(value) {
                let (lower, upper) = interval.ends();
                return Err(Invalid::Start {
                    coordinate,
                    value,
                    lower,
                    upper,
                    name: None,
                });
            }
        }
        Ok(())
    }
}

impl Deref for Bounds {
    type Target = [Interval];

    #[inline]
    fn deref(&self) -> &[Interval] {
        &self.0
    }
}

#[cfg(feature = "serde")]
impl Bounds {
    /// Adds the dimension and the box to what a checkpoint must agree on.
    pub fn identify(&self, identity: replicas::Identity) -> replicas::Identity {
        identity
            .with("dimension", self.len())
            .with_digest("box", self)
    }
}
