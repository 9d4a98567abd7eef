use core::f64::consts::TAU;

use rand_core::Rng;

pub(crate) fn square(x: f64) -> f64 {
    x * x
}

pub(crate) fn cube(x: f64) -> f64 {
    x * x * x
}

/// The sum of `term(x_i)`, from the first coordinate to the last.
pub(crate) fn sum_of(x: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    x.iter().map(|&x| term(x)).sum()
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| square(a - b)).sum()
}

/// A uniform number in (0, 1], whose logarithm is finite.
pub(crate) fn uniform(rng: &mut (impl Rng + ?Sized)) -> f64 {
    ((rng.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64
}

/// One standard normal by Box and Muller's method. This crate stands below the samplers.
pub(crate) fn normal(rng: &mut (impl Rng + ?Sized)) -> f64 {
    libm::sqrt(-2.0 * libm::log(uniform(rng))) * libm::cos(TAU * uniform(rng))
}
