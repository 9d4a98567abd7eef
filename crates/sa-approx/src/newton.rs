//! The Hessian of second-order SPSA.

use optim_core::internal::{add_scaled, cholesky, dot, norm};

use crate::average::blend;

/// A running estimate of the Hessian, and room to solve with it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Newton {
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    hessian: Vec<f64>,
    /// The size of the estimate's error, judged by how well it predicts.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    error: f64,
    count: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    scratch: Vec<f64>,
}

impl Newton {
    pub(crate) const MOST_VARIABLES: usize = 2000;

    pub(crate) fn new(dimension: usize) -> Self {
        Self {
            hessian: vec![0.0; dimension * dimension],
            error: 0.0,
            count: 0,
            scratch: Vec::new(),
        }
    }

    pub(crate) fn has_dimension(&self, dimension: usize) -> bool {
        self.hessian.len() == dimension * dimension
    }

    /// Learns from `bend ≈ uᵀ H v`, where `u = plus - minus` and `v = shifted - plus`.
    ///
    /// Only the part of `bend` that the estimate fails to predict is averaged in, so the scatter
    /// that comes from the perturbations dies out.
    pub(crate) fn learn(&mut self, bend: f64, [plus, minus, shifted]: [&[f64]; 3]) {
        let size = plus.len();
        self.scratch.clear();
        for (to, from) in [(plus, minus), (shifted, plus)] {
            let differences = to.iter().zip(from).map(|(to, from)| to - from);
            self.scratch.extend(differences);
        }
        let (u, v) = self.scratch.split_at(size);
        let rows = self.hessian.chunks(size).zip(u);
        let surprise = bend - rows.map(|(row, u)| u * dot(row, v)).sum::<f64>();
        let (squares, overlap) = (dot(u, u) * dot(v, v), dot(u, v));
        let correction = surprise / (squares + overlap * overlap);
        if !correction.is_finite() {
            return;
        }
        self.count = self.count.saturating_add(1);
        let (count, entries) = (self.count as f64, (size * size) as f64);
        let weighted = correction * (4.0 * entries / count).min(1.0);
        for (i, row) in self.hessian.chunks_mut(size).enumerate() {
            add_scaled(row, weighted * u[i], v);
            add_scaled(row, weighted * v[i], u);
        }
        let error = size as f64 * surprise.abs() / squares.sqrt();
        let averaged = (4.0 * entries / count).min(1.0).sqrt();
        blend(&mut self.error, error * averaged, (1.0 / count).max(0.05));
    }

    /// Multiplies `step` by the inverse of `H + λ I`, where `λ` covers the estimate's error and
    /// any negative curvature. Returns false while nothing is known.
    pub(crate) fn solve(&mut self, step: &mut [f64]) -> bool {
        let size = step.len();
        let mut damping = self.error.max(1e-10 * norm(&self.hessian));
        let definite = (0..24).any(|_| {
            damping *= 2.0;
            self.factorize(size, 0.5 * damping)
        });
        // A damping that only just suffices would leave the matrix nearly singular.
        if !(definite && self.factorize(size, damping)) {
            return false;
        }
        for (i, row) in self.scratch.chunks(size).enumerate() {
            step[i] = (step[i] - dot(&row[..i], &step[..i])) / row[i];
        }
        for (i, row) in self.scratch.chunks(size).enumerate().rev() {
            step[i] /= row[i];
            let solved = step[i];
            add_scaled(&mut step[..i], -solved, row);
        }
        true
    }

    /// Puts the Cholesky factor of `H + damping I` in the scratch, if there is one.
    fn factorize(&mut self, size: usize, damping: f64) -> bool {
        self.scratch.clone_from(&self.hessian);
        (0..size).for_each(|i| self.scratch[i * size + i] += damping);
        cholesky(&mut self.scratch, size, |row| row * size)
    }
}
