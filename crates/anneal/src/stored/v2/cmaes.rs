//! CMA-ES.

use optim_core::engine::float;
use optim_core::internal::stored_as;
use serde::{Deserialize, Serialize};

use crate::cmaes::covariance::Covariance;
use crate::cmaes::{Cmaes, Embedding};
use crate::space::Transform;
use crate::stored::rebuild::with_parameters;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Embedding")]
struct EmbeddingShape {
    transform: Transform,
    origins: Vec<f64>,
    #[serde(skip)]
    walls: Vec<(f64, f64)>,
}
stored_as!(Embedding => EmbeddingShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Covariance")]
struct CovarianceShape {
    axes: usize,
    #[serde(with = "float")]
    matrix: Vec<f64>,
    #[serde(with = "float")]
    factor: Vec<f64>,
}
stored_as!(Covariance => CovarianceShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Cmaes")]
struct CmaesShape {
    #[serde(with = "float")]
    mean: Vec<f64>,
    #[serde(with = "float")]
    sigma: f64,
    covariance: Covariance,
    stretch: Vec<f64>,
    #[serde(with = "float")]
    covariance_path: Vec<f64>,
    #[serde(with = "float")]
    sigma_path: Vec<f64>,
    #[serde(getter = "generation_of")]
    generation: u64,
    draws: Vec<f64>,
}
stored_as!(Cmaes => CmaesShape);

impl From<CmaesShape> for Cmaes {
    fn from(stored: CmaesShape) -> Self {
        with_parameters(Self {
            parameters: Default::default(),
            weights: Vec::new(),
            order: Vec::new(),
            mean: stored.mean,
            sigma: stored.sigma,
            covariance: stored.covariance,
            stretch: stored.stretch,
            covariance_path: stored.covariance_path,
            sigma_path: stored.sigma_path,
            generation: stored.generation,
            draws: stored.draws,
        })
    }
}

fn generation_of(cmaes: &Cmaes) -> u64 {
    cmaes.generation
}
