use std::iter::Sum;
use std::ops::{Add, Div, Mul};

const BITS: i32 = 512;
const UNIT: f64 = f64::from_bits((1023 + BITS as u64) << 52);
const ROOT: f64 = f64::from_bits((1023 + BITS as u64 / 2) << 52);

/// A number from zero up that has the digits of an `f64` and never underflows:
/// `digits UNIT^power`, with `digits` zero or within a factor `ROOT` of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    digits: f64,
    power: i32,
}

impl Wide {
    #[inline]
    fn new(mut digits: f64, mut power: i32) -> Self {
        while 0.0 < digits && digits < 1.0 / ROOT {
            (digits, power) = (digits * UNIT, power - 1);
        }
        if digits >= ROOT {
            (digits, power) = (digits / UNIT, power + 1);
        }
        Self { digits, power }
    }

    #[inline]
    pub(super) fn is_zero(self) -> bool {
        self.digits == 0.0
    }
}

impl From<f64> for Wide {
    fn from(probability: f64) -> Self {
        Self::new(probability, 0)
    }
}

impl From<Wide> for f64 {
    fn from(wide: Wide) -> Self {
        libm::scalbn(wide.digits, wide.power.saturating_mul(BITS))
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let is_smaller = self.is_zero() || !other.is_zero() && self.power < other.power;
        let (large, small) = if is_smaller {
            (other, self)
        } else {
            (self, other)
        };
        match large.power - small.power {
            0 => Self::new(large.digits + small.digits, large.power),
            1 => Self::new(large.digits + small.digits / UNIT, large.power),
            _ => large,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let digits = self.digits * other.digits;
        Self::new(
            digits,
            if digits == 0.0 {
                0
            } else {
                self.power + other.power
            },
        )
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.digits / other.digits, self.power - other.power)
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.0.into(), Add::add)
    }
}
