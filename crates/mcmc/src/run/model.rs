//! The user's density.

use optim_core::engine::Failure;

/// The log density inside a [`Sample`](crate::Sample). Name it to pass one to a function of your own.
pub trait Density: Fn(&[f64]) -> Result<f64, Failure> + Sync {}

impl<F: Fn(&[f64]) -> Result<f64, Failure> + Sync> Density for F {}

/// A [`Density`], or one with the by-products of [`sample_with`](crate::sample_with). Only this
/// crate can implement it.
pub trait Model: Evaluate {}

impl<F: Evaluate> Model for F {}

pub trait Evaluate: Sync {
    fn evaluate(&self, x: &[f64], by_products: &mut [f64]) -> Result<f64, Failure>;
}

impl<F: Density> Evaluate for F {
    #[inline]
    fn evaluate(&self, x: &[f64], _: &mut [f64]) -> Result<f64, Failure> {
        self(x)
    }
}

pub(super) struct WithByProducts<F>(pub(super) F);

impl<F: Fn(&[f64], &mut [f64]) -> f64 + Sync> Evaluate for WithByProducts<F> {
    #[inline]
    fn evaluate(&self, x: &[f64], by_products: &mut [f64]) -> Result<f64, Failure> {
        // What is not written must not pass for this point's.
        by_products.fill(f64::NAN);
        Ok(self.0(x, by_products))
    }
}
