//! The state of an [`Adaptive`](crate::Adaptive).

use optim_core::engine::{Tally, float};
use optim_core::internal::{TailTest, stored_as};
use optim_core::{Bounds, Score, Stream};
use serde::{Deserialize, Serialize};
use variates::Supply;

use crate::adaptive::axis_scaling::{Axis, AxisScaling};
use crate::adaptive::ellipsoid::Ellipsoid;
use crate::adaptive::layout::Layout;
use crate::adaptive::screen::Screen;
use crate::adaptive::state::AdaptiveState;
use crate::adaptive::statistics::{RestartTest, Statistics};
use crate::adaptive::step_gain::{Horizon, StepGain};
use crate::adaptive::transform::Transform;
use crate::adaptive::width_check::WidthCheck;
use crate::average::Average;
use crate::probes::Probes;
use crate::stored::v1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Transform")]
struct TransformShape {
    bounds: Bounds,
    axes: Vec<(usize, f64)>,
}
stored_as!(Transform => TransformShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Layout")]
struct LayoutShape {
    pairs: usize,
    checks_width: bool,
    measures_noise: bool,
}
stored_as!(Layout => LayoutShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Ellipsoid")]
struct EllipsoidShape {
    dimension: usize,
    #[serde(with = "float")]
    rows: Vec<f64>,
}
stored_as!(Ellipsoid => EllipsoidShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Statistics")]
struct StatisticsShape {
    #[serde(with = "float")]
    noise: f64,
    #[serde(with = "float")]
    total_noise: f64,
    #[serde(with = "float")]
    center_noise: f64,
    is_noise_fixed: bool,
    #[serde(with = "float")]
    slope: f64,
    #[serde(with = "float")]
    curvature: f64,
    #[serde(with = "float")]
    anisotropy: f64,
    noisy: bool,
    random_failures: bool,
    repeats: u64,
    pairs: u64,
}
stored_as!(Statistics => StatisticsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "WidthCheck")]
struct WidthCheckShape {
    #[serde(with = "float")]
    bias: Vec<f64>,
    #[serde(with = "float")]
    bias_squares: f64,
    #[serde(with = "float")]
    curvature_sums: (f64, f64),
    count: u64,
    #[serde(with = "float")]
    patience: f64,
    narrowed: bool,
}
stored_as!(WidthCheck => WidthCheckShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "RestartTest")]
struct RestartTestShape {
    start_values: Tally,
    #[serde(with = "float")]
    excess: f64,
}
stored_as!(RestartTest => RestartTestShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Axis")]
struct AxisShape {
    #[serde(with = "float")]
    change: f64,
    bracketed: bool,
    widenings: u8,
    narrowed: bool,
}
stored_as!(Axis => AxisShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "AxisScaling")]
struct AxisScalingShape {
    axes: Vec<Axis>,
    next: usize,
    rounds: u8,
}
stored_as!(AxisScaling => AxisScalingShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "StepGain")]
struct StepGainShape {
    #[serde(with = "float")]
    last: f64,
    #[serde(with = "float")]
    fraction: f64,
    wait: u64,
    blocked: u64,
}
stored_as!(StepGain => StepGainShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Horizon")]
struct HorizonShape {
    since: u64,
    #[serde(with = "float")]
    noise: f64,
}
stored_as!(Horizon => HorizonShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Screen")]
struct ScreenShape {
    #[serde(with = "float")]
    typical: f64,
    scores: Vec<Score>,
    doubtful: Vec<usize>,
    rounds: u8,
    confirmed_failures: u64,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(Screen => ScreenShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "AdaptiveState")]
struct AdaptiveStateShape {
    transform: Transform,
    probes: Probes,
    #[serde(getter = "layout_of")]
    layout: Layout,
    rng: Stream,
    supply: Supply,
    average_x: Vec<f64>,
    #[serde(with = "float")]
    u: Vec<f64>,
    #[serde(with = "float")]
    previous: Vec<f64>,
    #[serde(with = "float")]
    start: Vec<f64>,
    #[serde(with = "float")]
    directions: Vec<f64>,
    average: Average,
    ellipsoid: Ellipsoid,
    stats: Statistics,
    width_check: WidthCheck,
    restart_test: RestartTest,
    scaling: Option<AxisScaling>,
    #[serde(with = "float")]
    loss: f64,
    gain: StepGain,
    horizon: Horizon,
    screen: Screen,
    tail: TailTest,
}
stored_as!(AdaptiveState => AdaptiveStateShape, v1: v1::Descent);

impl From<AdaptiveStateShape> for AdaptiveState {
    fn from(stored: AdaptiveStateShape) -> Self {
        Self {
            step: vec![0.0; stored.u.len()],
            offset: vec![0.0; stored.u.len()],
            transform: stored.transform,
            probes: stored.probes,
            layout: stored.layout,
            rng: stored.rng,
            supply: stored.supply,
            average_x: stored.average_x,
            u: stored.u,
            previous: stored.previous,
            start: stored.start,
            directions: stored.directions,
            average: stored.average,
            ellipsoid: stored.ellipsoid,
            stats: stored.stats,
            width_check: stored.width_check,
            restart_test: stored.restart_test,
            scaling: stored.scaling,
            loss: stored.loss,
            gain: stored.gain,
            horizon: stored.horizon,
            screen: stored.screen,
            tail: stored.tail,
        }
    }
}

fn layout_of(state: &AdaptiveState) -> Layout {
    state.layout
}
