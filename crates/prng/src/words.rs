//! Conversions and mixing shared by the generators.

/// The top 53 bits of `word` as a multiple of 2⁻⁵³ in `[0, 1)`.
#[inline(always)]
pub(crate) fn unit_f64(word: u64) -> f64 {
    (word >> 11) as f64 / (1u64 << 53) as f64
}

/// The finaliser of SplitMix64: a bijection in which every input bit reaches every output bit.
pub(crate) const fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// A full 32-bit word from a generator whose outputs are the digits `0..=max`.
///
/// The digits are read as a fraction, most significant first. Unless the base is a power of two,
/// they carry 8 bits to spare, so no word is over 0.4% more likely than another.
#[inline]
pub(crate) fn word_from_digits(max: u64, mut digit: impl FnMut() -> u64) -> u32 {
    let base = u128::from(max) + 1;
    if base.is_power_of_two() && (1 << 16..1 << 32).contains(&base) {
        // Two digits are needed anyway, and the low bits of RANDU and its kind never change.
        let mut top_half = || (digit() >> (base.ilog2() - 16)) as u32;
        return (top_half() << 16) | top_half();
    }
    let enough = if base.is_power_of_two() {
        1 << 32
    } else {
        1 << 40
    };
    let (mut numerator, mut denominator) = (u128::from(digit()), base);
    while denominator < enough {
        numerator = numerator * base + u128::from(digit());
        denominator *= base;
    }
    if base.is_power_of_two() {
        (numerator >> (denominator.trailing_zeros() - 32)) as u32
    } else {
        ((numerator << 32) / denominator) as u32
    }
}

/// The methods of `TryRng` that follow from `try_next_u32`.
macro_rules! derive_from_next_u32 {
    () => {
        #[inline]
        fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
            rand_core::utils::next_u64_via_u32(self)
        }

        #[inline]
        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
            rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
        }
    };
}
pub(crate) use derive_from_next_u32;
