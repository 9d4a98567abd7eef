use core::convert::Infallible;

use rand_core::{SeedableRng, TryRng, utils};

use crate::Error;
use crate::words::{mix, unit_f64};

const MULTIPLIER: u64 = 0xfeb3_4465_7c0a_f413;

/// A modern multiply-with-carry generator: 64-bit digits, lag 3 and a scrambled output.
///
/// ```text
/// t      = a x[n-3] + c                 a = 0xfeb344657c0af413
/// x[n]   = t mod 2^64,  c = t div 2^64
/// output = (x[n-3] xor x[n-2]) + (x[n-1] xor (a x[n-3] div 2^64))  mod 2^64
/// ```
///
/// `a 2^192 - 1` is a safe prime, so every valid state has period `a 2^191 - 1`, about 2²⁵⁵. The
/// output function hides the lattice that the digits of any such recurrence lie on. This is the
/// generator of [`Streams`](crate::Streams). It is not for cryptography.
///
/// ```
/// let mut rng = prng::Mwc64::new(42);
/// let mut cards = [1, 2, 3, 4];
/// rng.shuffle(&mut cards);
/// assert!(rng.uniform() < 1.0 && rng.below(6) < 6);
/// ```
///
/// Sources: Marsaglia, "Random Number Generators" (2003), for the recurrence; Kaitchuck's
/// Mwc256XXA64 for the multiplier and the output function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mwc64 {
    /// Oldest first.
    pub(crate) digits: [u64; 3],
    /// Inverted, so that the compiler loads it with an instruction of its own. AMD's Zen forwards a
    /// stored value to that at once, but stalls on an addition from memory.
    pub(crate) inverted_carry: u64,
}

impl Mwc64 {
    /// The generator for `seed`, which is stream 0 of `Streams::new(seed)`. Every seed works.
    pub fn new(seed: u64) -> Self {
        Self::from_pair(seed, 0)
    }

    /// The generator with these digits, oldest first, and this carry.
    ///
    /// # Errors
    /// If the carry is not below the multiplier, or the state is one of the two fixed points.
    pub fn from_state(digits: [u64; 3], carry: u64) -> Result<Self, Error> {
        Error::check_range("carry", carry, 0, MULTIPLIER - 1)?;
        if (digits, carry) == ([0; 3], 0) || (digits, carry) == ([u64::MAX; 3], MULTIPLIER - 1) {
            return Err(Error::FixedPoint);
        }
        Ok(Self {
            digits,
            inverted_carry: !carry,
        })
    }

    /// Runs a Feistel network over the pair. Any two successive half-blocks determine the pair, so
    /// different pairs give different states.
    pub(crate) fn from_pair(seed: u64, index: u64) -> Self {
        let (mut left, mut right, mut key) = (seed, index, 0u64);
        let [.., a, b, c, carry]: [u64; 8] = core::array::from_fn(|_| {
            key = key.wrapping_add(0x9e37_79b9_7f4a_7c15);
            (left, right) = (right, left ^ mix(right.wrapping_add(key)));
            right
        });
        Self::from_words([a, b, c, carry])
    }

    /// An odd carry below 2⁶³ is valid with any digits.
    fn from_words([a, b, c, carry]: [u64; 4]) -> Self {
        Self {
            digits: [a, b, c],
            inverted_carry: !((carry >> 1) | 1),
        }
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let [oldest, middle, newest] = self.digits;
        (self.digits[0], self.digits[1]) = (middle, newest);
        let product = u128::from(oldest) * u128::from(MULTIPLIER);
        let (low, high) = (product as u64, (product >> 64) as u64);
        let output = (oldest ^ middle).wrapping_add(newest ^ high);
        let (digit, overflow) = low.overflowing_add(!self.inverted_carry);
        self.digits[2] = digit;
        self.inverted_carry = !(high + u64::from(overflow));
        output
    }

    /// A uniform value in `[0, 1)` with 53 random bits.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        unit_f64(self.step())
    }

    /// A uniform integer in `0..n`, without bias; 0 if `n` is 0.
    ///
    /// Source: Lemire, "Fast Random Integer Generation in an Interval" (2019).
    #[inline]
    pub fn below(&mut self, n: u64) -> u64 {
        let mut product = u128::from(self.step()) * u128::from(n);
        if (product as u64) < n {
            let surplus = n.wrapping_neg() % n;
            // A redraw fails with probability under 1/2, so the bound costs a bias under 2^-128.
            for _ in 0..128 {
                if product as u64 >= surplus {
                    break;
                }
                product = u128::from(self.step()) * u128::from(n);
            }
        }
        (product >> 64) as u64
    }

    /// A uniform index in `0..len`, the same on 32- and 64-bit machines; 0 if `len` is 0.
    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }

    /// Puts `items` in a uniformly random order (Fisher-Yates).
    #[inline]
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}

impl TryRng for Mwc64 {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.step() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.step())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        // A copy stays in registers.
        let ((words, rest), mut rng) = (bytes.as_chunks_mut(), self.clone());
        for word in words {
            *word = rng.step().to_le_bytes();
        }
        *self = rng;
        utils::fill_bytes_via_next_word(rest, || self.try_next_u64())
    }
}

impl SeedableRng for Mwc64 {
    type Seed = [u8; 16];

    /// The little-endian seed and index of a [`Stream`](crate::Stream).
    fn from_seed(seed: [u8; 16]) -> Self {
        let [seed, index] = utils::read_words(&seed);
        Self::from_pair(seed, index)
    }

    fn seed_from_u64(seed: u64) -> Self {
        Self::new(seed)
    }
}
