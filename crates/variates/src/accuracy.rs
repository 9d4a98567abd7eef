//! Measures the kernels' errors in ulps, against Taylor series in double-double arithmetic.

use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};

use crate::{kernels, math};

/// A number as the sum of two, good to about 100 bits.
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl Wide {
    fn plus(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        let part = sum - self.0;
        let rest = (self.0 - (sum - part)) + (other.0 - part) + (self.1 + other.1);
        Self(sum + rest, rest - ((sum + rest) - sum))
    }

    fn times(self, other: Self) -> Self {
        let product = self.0 * other.0;
        let rest = libm::fma(self.0, other.0, -product) + (self.0 * other.1 + self.1 * other.0);
        Self(product, rest)
    }

    fn over(self, divisor: f64) -> Self {
        let quotient = self.0 / divisor;
        Self(
            quotient,
            (libm::fma(-quotient, divisor, self.0) + self.1) / divisor,
        )
    }

    fn scaled(self, exponent: i32) -> Self {
        Self(
            libm::scalbn(self.0, exponent),
            libm::scalbn(self.1, exponent),
        )
    }

    /// The distance of `value` from this number, in this number's ulps.
    fn ulps_to(self, value: f64) -> f64 {
        ((value - self.0) - self.1).abs() / libm::scalbn(f64::EPSILON, libm::ilogb(self.0))
    }
}

/// `Σ signs[n mod 4] x^n / n!` from `n = 1`.
fn taylor(x: Wide, signs: [f64; 4]) -> Wide {
    let (mut term, mut sum) = (Wide(1.0, 0.0), Wide(0.0, 0.0));
    for n in 1..30 {
        term = term.times(x).over(n as f64);
        sum = sum.plus(term.times(Wide(signs[n % 4], 0.0)));
    }
    sum
}

/// The `k` and `p` with `e^x = 2^k (1 + p)`.
fn split_exp(x: f64) -> (i32, Wide) {
    let k = libm::round(x / LN_2);
    let reduced = Wide(x, 0.0).plus(Wide(LN_2, 2.3190468138462996e-17).times(Wide(-k, 0.0)));
    (k as i32, taylor(reduced, [1.0; 4]))
}

const ONE: Wide = Wide(1.0, 0.0);

fn exp_error(exp: fn(f64) -> f64, x: f64) -> f64 {
    let (k, p) = split_exp(x);
    p.plus(ONE).ulps_to(libm::scalbn(exp(x), -k))
}

fn exp_m1_error(x: f64) -> f64 {
    let (k, p) = split_exp(x);
    let exact = ONE.scaled(k).plus(Wide(-1.0, 0.0)).plus(p.scaled(k));
    exact.ulps_to(kernels::exp_m1(x))
}

fn ln_error(x: f64) -> f64 {
    // One Newton step: ln x = y + (x e^-y - 1).
    let y = math::ln(x);
    let (k, p) = split_exp(-y);
    let correction = p
        .plus(ONE)
        .times(Wide(libm::scalbn(x, k), 0.0))
        .plus(Wide(-1.0, 0.0));
    Wide(y, 0.0).plus(correction).ulps_to(y)
}

/// The largest error over random points of `[low, high]`, which `--nocapture` shows.
fn worst(name: &str, low: f64, high: f64, error: impl Fn(f64) -> f64) -> f64 {
    let mut rng = prng::Streams::new(1).get(0);
    let errors = (0..200_000).map(|_| error(low + (high - low) * rng.uniform()).abs());
    let worst = errors.max_by(f64::total_cmp).unwrap();
    std::println!("{name} on [{low}, {high}]: {worst:.2} ulps");
    worst
}

#[test]
fn logarithm() {
    assert!(worst("ln", 0.25, 4.0, ln_error) < 1.5);
    assert!(worst("ln", 0.9999, 1.0001, ln_error) < 1.5);
    assert!(worst("ln of 2^x", -1074.0, 1024.0, |x| ln_error(libm::exp2(x))) < 1.5);
}

#[test]
fn exponentials() {
    for (low, high) in [(-708.0, 708.0), (-2.0, 2.0), (-1e-9, 1e-9)] {
        assert!(worst("exp", low, high, |x| exp_error(math::exp, x)) < 1.5);
        assert!(worst("exp_m1", low, high, exp_m1_error) < 2.5);
    }
}

#[test]
fn sine_and_cosine() {
    let sin = |x| taylor(Wide(x, 0.0), [0.0, 1.0, 0.0, -1.0]);
    let cos = |x| taylor(Wide(x, 0.0), [1.0, 0.0, -1.0, 0.0]).plus(ONE);
    assert!(
        worst("sin", -FRAC_PI_2, FRAC_PI_2, |x| sin(x)
            .ulps_to(kernels::sin(x)))
            < 3.5
    );
    assert!(
        worst("paired sin", -FRAC_PI_4, FRAC_PI_4, |x| sin(x)
            .ulps_to(kernels::sin_cos(x).0))
            < 1.5
    );
    assert!(
        worst("paired cos", -FRAC_PI_4, FRAC_PI_4, |x| cos(x)
            .ulps_to(kernels::sin_cos(x).1))
            < 1.5
    );
}

#[test]
fn the_measure_sees_two_ulps() {
    let two_off = |x| libm::exp(x).next_up().next_up();
    assert!((2.4..3.0).contains(&worst("control", 0.0, 0.3, |x| exp_error(two_off, x))));
}
