/// The map `x -> (multiplier x + increment) mod (max + 1)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Affine {
    pub(crate) multiplier: u64,
    pub(crate) increment: u64,
    /// The modulus less one, so that 2⁶⁴ fits.
    pub(crate) max: u64,
}

impl Affine {
    pub(crate) fn modulus(self) -> u128 {
        u128::from(self.max) + 1
    }

    #[inline]
    pub(crate) fn apply(self, x: u64) -> u64 {
        let exact = u128::from(self.multiplier) * u128::from(x) + u128::from(self.increment);
        if self.max & self.max.wrapping_add(1) == 0 {
            exact as u64 & self.max
        } else if let Ok(small) = u64::try_from(exact) {
            small % (self.max + 1)
        } else {
            (exact % self.modulus()) as u64
        }
    }

    /// Applies the map `times` times, by repeated squaring.
    pub(crate) fn iterate(mut self, mut x: u64, mut times: u128) -> u64 {
        while times > 0 {
            if times & 1 == 1 {
                x = self.apply(x);
            }
            let linear = Self {
                increment: 0,
                ..self
            };
            (self.multiplier, self.increment) =
                (linear.apply(self.multiplier), self.apply(self.increment));
            times >>= 1;
        }
        x
    }
}
