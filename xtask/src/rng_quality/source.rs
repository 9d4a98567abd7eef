//! One interface over the generators of `prng`.

use rand_core::Rng;

/// A running generator.
pub trait Source {
    /// Uniform values, each from one native output where the generator has such a thing.
    fn uniforms(&mut self, values: &mut [f64]);

    /// Little-endian full-width words.
    fn bytes(&mut self, bytes: &mut [u8]);

    /// The next `length` uniform values.
    fn sequence(&mut self, length: usize) -> Vec<f64> {
        let mut values = vec![0.0; length];
        self.uniforms(&mut values);
        values
    }
}

struct Paired<R, F> {
    rng: R,
    fill: F,
}

impl<R: Rng, F: Fn(&mut R, &mut [f64])> Source for Paired<R, F> {
    fn uniforms(&mut self, values: &mut [f64]) {
        (self.fill)(&mut self.rng, values);
    }

    fn bytes(&mut self, bytes: &mut [u8]) {
        self.rng.fill_bytes(bytes);
    }
}

/// A generator that makes its uniforms in bulk.
pub(super) fn bulk<R: Rng + 'static>(
    rng: R,
    fill: impl Fn(&mut R, &mut [f64]) + 'static,
) -> Box<dyn Source> {
    Box::new(Paired { rng, fill })
}

/// A generator that makes its uniforms one at a time.
pub fn single<R: Rng + 'static>(
    rng: R,
    uniform: impl Fn(&mut R) -> f64 + 'static,
) -> Box<dyn Source> {
    bulk(rng, move |rng, values| values.fill_with(|| uniform(rng)))
}

/// The number of different 32-bit words.
pub const WORD_LEVELS: f64 = (1u64 << 32) as f64;

/// A word as a fraction in `[0, 1)`.
pub fn fraction(word: u32) -> f64 {
    f64::from(word) / WORD_LEVELS
}
