//! Hessians by finite differences, for batches with room for them. A measured one replaces the BFGS
//! model, which would take many rounds to learn it.
//!
//! Source: Byrd, Schnabel and Shultz, "Parallel Quasi-Newton Methods for Unconstrained
//! Optimization" (1988).

use optim_core::internal::{add_scaled, cholesky, dot, largest};

use super::differences::runs_within;
use super::polish::Polish;
use crate::space::{Axis, Context, Scored, Space};

/// The rounds that a polish may spend on Hessians at first, and the share of its other rounds that
/// it may spend later. Tuned.
pub(super) const FIRST_CREDIT: f64 = 30.0;
const EARNED: f64 = 0.3;
/// A span is this share of the last step, but at least this many spans of the gradient and at most
/// this many units: the fourth root of the resolution. Tuned.
const SPAN: (f64, f64, f64) = (0.1, 10.0, 1e-4);
/// A Hessian whose curvature along the last step is off by this factor has met a kink or a ripple,
/// which BFGS copes with better. Tuned.
const MOST_MISMATCH: f64 = 4.0;

/// The probes of the Hessian in `n` variables: two along each, and one for each pair.
fn probes(n: usize) -> usize {
    n * (n + 3) / 2
}

/// Where row `i` of a lower triangle begins.
fn packed(i: usize) -> usize {
    i * (i + 1) / 2
}

impl Polish {
    /// The probes of a whole gradient, if a Hessian could follow them.
    fn gradient_probes(&self, space: &Space) -> Option<usize> {
        let is_plain = self.is_dense && !self.is_constrained() && !space.has_integers();
        (is_plain && self.differences.next_axis == 0)
            .then(|| space.axes() * self.differences.probes_per_axis())
    }

    /// Proposes a gradient with a Hessian, if the rounds since the last have earned the extra ones.
    /// So where Hessians are of no use, they waste a bounded share of the rounds.
    pub(super) fn propose_hessian(&mut self, context: &mut Context<'_>) -> bool {
        let (space, width) = (context.space, context.width);
        let Some(gradient) = self.gradient_probes(space).filter(|_| width > 1) else {
            return false;
        };
        let extra = (gradient + probes(space.axes())).div_ceil(width) - gradient.div_ceil(width);
        if self.hessian_credit < extra as f64 {
            self.hessian_credit += EARNED * (gradient.div_ceil(width) + 1) as f64;
            return false;
        }
        self.hessian_credit -= extra as f64;
        (self.differences).propose(&self.base, &self.transform, space.axes(), context);
        let first = context.batch.len();
        let last_step = if self.change.is_empty() {
            1.0
        } else {
            largest(&self.direction)
        };
        for (i, axis) in self.differences.axes(space, &self.transform).enumerate() {
            let from = self.base.x[axis.coordinate()];
            let [near, far] = self
                .runs(&axis, from, last_step)
                .map(|run| axis.moved(from, run));
            context.batch.push(&self.base.x)[axis.coordinate()] = near;
            context.batch.push(&self.base.x)[axis.coordinate()] = far;
            for (j, other) in space.variables[..i].iter().enumerate() {
                let moved = context.batch.point(first + probes(j))[other.coordinate];
                let x = context.batch.push(&self.base.x);
                (x[axis.coordinate()], x[other.coordinate]) = (near, moved);
            }
        }
        true
    }

    fn runs(&self, axis: &Axis, from: f64, last_step: f64) -> [f64; 2] {
        let least = SPAN.1 * self.differences.span(axis.magnitude(from));
        runs_within((SPAN.0 * last_step).min(SPAN.2).max(least), axis.room(from))
    }

    /// Where the probes of a Hessian begin in `step`, if it has them.
    pub(super) fn hessian_start(&self, step: &Scored<'_>) -> Option<usize> {
        (self.gradient_probes(step.space))
            .filter(|first| step.scores.len() == first + probes(step.space.axes()))
    }

    /// Makes the Hessian whose probes begin at `first` the model, if it is positive definite and
    /// agrees with the last step.
    pub(super) fn take_hessian(&mut self, step: &Scored<'_>, first: usize) {
        let (n, base) = (step.space.axes(), &self.base);
        let rise =
            |probe: usize| (base.merit(step.scores[probe]) - base.merit(base.score)) / self.scale;
        let run = |i: usize, probe: usize| {
            let axis = (self.transform.axis(step.space, i)).zoomed(self.differences.zooms[i]);
            axis.step(
                base.x[axis.coordinate()],
                step.batch.point(probe)[axis.coordinate()],
            )
        };
        let mut hessian = std::mem::take(&mut self.surroundings.scratch);
        hessian.clear();
        for i in 0..n {
            let near = first + probes(i);
            let (a, b) = (run(i, near), run(i, near + 1));
            hessian.extend((0..i).map(|j| {
                let other = first + probes(j);
                (rise(near + 2 + j) - rise(near) - rise(other)) / (a * run(j, other))
            }));
            hessian.push(2.0 * (rise(near) / a - rise(near + 1) / b) / (a - b));
        }
        let is_credible = self.change.is_empty() || self.agrees_with_last_step(&hessian);
        // A forward difference errs by half its run times the curvature. The last step has served.
        let errors = &mut self.direction;
        for (i, error) in errors.iter_mut().enumerate() {
            *error = 0.5 * run(i, i) * hessian[packed(i) + i];
        }
        if is_credible && cholesky(&mut hessian, n, packed) {
            self.sqp
                .model
                .set_cholesky(n, |i| &hessian[packed(i)..][..=i]);
            self.change.clear();
            if self.differences.precision == 0 {
                add_scaled(&mut self.differences.gradient, -1.0, errors);
            }
        }
        self.surroundings.scratch = hessian;
    }

    /// Compares `sᵀH s` with the `sᵀy` that the gradients at both ends of the step give.
    fn agrees_with_last_step(&self, hessian: &[f64]) -> bool {
        let s = &self.direction;
        let term = |i: usize| {
            let row = &hessian[packed(i)..][..=i];
            s[i] * (2.0 * dot(&row[..i], &s[..i]) + row[i] * s[i])
        };
        let secant = dot(s, &self.change) + dot(s, &self.differences.gradient);
        let ratio = (0..s.len()).map(term).sum::<f64>() / secant;
        (1.0 / MOST_MISMATCH..MOST_MISMATCH).contains(&ratio)
    }
}
