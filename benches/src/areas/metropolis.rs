//! The time of a Metropolis step with a full covariance, on a density that costs next to nothing.

use std::hint::black_box;

use anyhow::Result;
use mcmc::{AdaptiveMetropolis, Chain, Kernel, Stream};
use variates::Normal;

use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::repeat;

const DIMENSION: usize = 100;
const WARMUP: usize = 50_000;
const STEPS: u64 = 500;

pub(super) fn add(suite: &mut Suite) {
    (suite.timed("mcmc/Metropolis step, 100-D", "step", ours)).beside("hand-written loop", by_hand);
}

fn log_density(x: &[f64; DIMENSION]) -> f64 {
    -0.5 * x.iter().map(|x| x * x).sum::<f64>()
}

/// The default kernel, after its warm-up.
fn ours() -> Result<Workload> {
    let mut kernel = AdaptiveMetropolis::new(DIMENSION, WARMUP)?;
    let mut chain = Chain::new([0.1; DIMENSION], log_density, Stream::new(1))?;
    while !kernel.is_frozen() {
        kernel.step(&mut chain, log_density)?;
    }
    repeat(move || {
        for _ in 0..STEPS {
            kernel.step(&mut chain, log_density)?;
        }
        Ok(STEPS)
    })
}

/// A random walk through a given Cholesky factor, with the same normal variates and no checks.
fn by_hand() -> Result<Workload> {
    let (mut rng, mut current) = (Stream::new(1), [0.1; DIMENSION]);
    let (mut value, mut normals) = (log_density(&current), [0.0; DIMENSION]);
    // Each column from the diagonal down, so that the product vectorises.
    let column = |first: usize| {
        let mut column = vec![0.0; DIMENSION - first];
        column[0] = 2.38 / (DIMENSION as f64).sqrt();
        column
    };
    let columns: Vec<Vec<f64>> = black_box((0..DIMENSION).map(column).collect());
    repeat(move || {
        for _ in 0..STEPS {
            Normal::STANDARD.fill(&mut rng, &mut normals);
            let mut candidate = current;
            for (first, (column, normal)) in columns.iter().zip(normals).enumerate() {
                for (to, entry) in candidate[first..].iter_mut().zip(column) {
                    *to += entry * normal;
                }
            }
            let tried = log_density(&candidate);
            if tried > value || rng.uniform() < (tried - value).exp() {
                (current, value) = (candidate, tried);
            }
        }
        Ok(STEPS)
    })
}
