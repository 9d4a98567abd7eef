//! The exact jump of MT19937.
//!
//! The untempered words obey a linear recurrence over GF(2) with characteristic polynomial `p`. If
//! `t^n mod p` has the terms `t^i`, then `x[k+n]` is the xor of the `x[k+i]`.

use crate::twister::{Twister, advance};

const DEGREE: usize = 19937;
const LIMBS: usize = DEGREE.div_ceil(64);
const BLOCK: usize = 624;

/// The exponents of `p` below its degree, from Berlekamp-Massey on the generator's output.
const TERMS: [u16; 134] = [
    0, 1189, 1416, 1585, 1643, 1870, 2493, 2773, 3000, 3227, 3454, 3681, 3908, 4135, 4362, 4753,
    5661, 6337, 6569, 7129, 7477, 7525, 7583, 7752, 7979, 8206, 9505, 9901, 9969, 10128, 10693,
    10761, 10920, 11089, 11147, 11157, 11215, 11321, 11374, 11384, 11485, 11611, 11712, 11717,
    11838, 11881, 11944, 11997, 12277, 12335, 12393, 12504, 12509, 12620, 12673, 12731, 12736,
    12789, 12905, 12958, 12963, 13137, 13185, 13190, 13243, 13301, 13412, 13528, 13533, 13639,
    13697, 13760, 13813, 13866, 14093, 14151, 14209, 14320, 14325, 14436, 14547, 14552, 14605,
    14721, 14774, 14779, 14953, 15001, 15006, 15059, 15117, 15228, 15344, 15349, 15455, 15513,
    15576, 15629, 15682, 15909, 15967, 16025, 16136, 16141, 16252, 16363, 16368, 16421, 16537,
    16590, 16595, 16817, 16822, 16875, 16933, 17044, 17160, 17271, 17329, 17445, 17498, 17725,
    17783, 17841, 17952, 18068, 18179, 18237, 18406, 18633, 18691, 18860, 19087, 19314,
];

/// The polynomial `t^n mod p`, one bit per coefficient.
pub(crate) struct Jump([u64; LIMBS]);

impl Jump {
    pub(crate) fn by(steps: u128) -> Self {
        let bits = u128::BITS - steps.leading_zeros();
        (0..bits).rev().fold(Self::small(0), |jump, bit| {
            jump.doubled((steps >> bit) & 1 == 1)
        })
    }

    pub(crate) fn by_power_of_two(exponent: u32) -> Self {
        // 2^DEGREE steps are one period and one step.
        (0..exponent % DEGREE as u32).fold(Self::small(1), |jump, _| jump.doubled(false))
    }

    fn small(steps: u32) -> Self {
        let mut limbs = [0; LIMBS];
        limbs[0] = 1 << steps;
        Self(limbs)
    }

    /// The jump twice as long, and one step longer if `plus_one`.
    fn doubled(&self, plus_one: bool) -> Self {
        let mut wide = [0; 2 * LIMBS + 1];
        for (i, &limb) in self.0.iter().enumerate() {
            wide[2 * i] = square(limb as u32) << u32::from(plus_one);
            wide[2 * i + 1] = square((limb >> 32) as u32) << u32::from(plus_one);
        }
        // The two leading terms of `p` are over 64 apart, so a limb's worth folds down at once.
        for offset in (0..LIMBS).rev().map(|limb| 64 * limb) {
            let excess = limb_at(&wide, DEGREE + offset);
            if excess != 0 {
                xor_at(&mut wide, DEGREE + offset, excess);
                for term in TERMS {
                    xor_at(&mut wide, usize::from(term) + offset, excess);
                }
            }
        }
        Self(core::array::from_fn(|i| wide[i]))
    }

    /// Slides the block along the sequence, and leaves the position within it as it is.
    pub(crate) fn apply(&self, twister: &mut Twister<u32, BLOCK>) {
        let mut sum = [0; BLOCK];
        let (block, used) = twister.state();
        let mut sequence = [block; 2];
        let limbs = LIMBS - self.0.iter().rev().take_while(|&&limb| limb == 0).count();
        for i in 0..64 * limbs {
            if i % BLOCK == 0 {
                sequence[0] = sequence[1];
                advance(&mut sequence[1]);
            }
            if (self.0[i / 64] >> (i % 64)) & 1 == 1 {
                for (total, word) in sum.iter_mut().zip(&sequence.as_flattened()[i % BLOCK..]) {
                    *total ^= word;
                }
            }
        }
        *twister = Twister::new(sum, used);
    }
}

/// Squaring over GF(2) moves bit `i` to bit `2i`.
fn square(half: u32) -> u64 {
    let mut bits = u64::from(half);
    for shift in [16, 8, 4, 2, 1] {
        bits = (bits | (bits << shift)) & (u64::MAX / ((1 << shift) + 1));
    }
    bits
}

fn limb_at(limbs: &[u64], bit: usize) -> u64 {
    let pair = u128::from(limbs[bit / 64]) | (u128::from(limbs[bit / 64 + 1]) << 64);
    (pair >> (bit % 64)) as u64
}

fn xor_at(limbs: &mut [u64], bit: usize, value: u64) {
    let pair = u128::from(value) << (bit % 64);
    limbs[bit / 64] ^= pair as u64;
    limbs[bit / 64 + 1] ^= (pair >> 64) as u64;
}
