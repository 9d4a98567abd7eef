//! The local optimiser of `minimize`.

use optim_core::engine::float;
use optim_core::internal::stored_as;
use serde::{Deserialize, Serialize};

use crate::local::bfgs::Bfgs;
use crate::local::differences::Differences;
use crate::local::lbfgs::Lbfgs;
use crate::local::line_search::LineSearch;
use crate::local::sqp::Sqp;
use crate::local::{LeastDistance, Polish, Surroundings};
use crate::space::{Point, Transform};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Differences")]
struct DifferencesShape {
    precision: u8,
    next_axis: usize,
    #[serde(with = "float")]
    zooms: Vec<f64>,
    #[serde(with = "float")]
    wanted: Vec<f64>,
    #[serde(with = "float")]
    gradient: Vec<f64>,
    #[serde(with = "float")]
    jacobian: Vec<f64>,
}
stored_as!(Differences => DifferencesShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Lbfgs")]
struct LbfgsShape {
    #[serde(with = "float")]
    pairs: Vec<f64>,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(Lbfgs => LbfgsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Bfgs")]
struct BfgsShape {
    #[serde(with = "float")]
    factor: Vec<f64>,
    is_scaled: bool,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(Bfgs => BfgsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sqp")]
struct SqpShape {
    model: Bfgs,
    #[serde(with = "float")]
    z: Vec<f64>,
    #[serde(with = "float")]
    multipliers: Vec<f64>,
    #[serde(with = "float")]
    penalties: Vec<f64>,
    is_restoring: bool,
    #[serde(skip)]
    solver: LeastDistance,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(Sqp => SqpShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "LineSearch")]
struct LineSearchShape {
    #[serde(with = "float")]
    start: f64,
    #[serde(with = "float")]
    slope: f64,
    #[serde(with = "float")]
    next: f64,
    #[serde(with = "float")]
    limit: f64,
    #[serde(with = "float")]
    lowest: f64,
    rounds_left: u8,
}
stored_as!(LineSearch => LineSearchShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Polish")]
struct PolishShape {
    transform: Transform,
    base: Point,
    differences: Differences,
    #[serde(with = "float")]
    scale: f64,
    #[serde(with = "float")]
    change: Vec<f64>,
    is_dense: bool,
    sqp: Sqp,
    lbfgs: Lbfgs,
    #[serde(with = "float")]
    direction: Vec<f64>,
    line: LineSearch,
    lowest: Point,
    #[serde(with = "float")]
    lowest_z: Vec<f64>,
    corrections: u8,
    #[serde(with = "float")]
    corrected: Vec<f64>,
    #[serde(with = "float")]
    corrected_z: Vec<f64>,
    #[serde(with = "float")]
    radius: f64,
    #[serde(with = "float")]
    gain: f64,
    idle_rescalings: u8,
    hessian_credit: f64,
    is_parabolic: bool,
    #[serde(skip)]
    surroundings: Surroundings,
}
stored_as!(Polish => PolishShape);
