//! The state of an [`Adaptive`](crate::Adaptive).

use optim_core::engine::{Tally, float};
use optim_core::{Bounds, Stream};
use serde::Deserialize;
use variates::Supply;

use super::shared::{Average, Probes};
use crate::adaptive::axis_scaling::{self, AxisScaling};
use crate::adaptive::ellipsoid::Ellipsoid;
use crate::adaptive::layout;
use crate::adaptive::state::AdaptiveState;
use crate::adaptive::statistics::{RestartTest, Statistics};
use crate::adaptive::step_gain::StepGain;
use crate::adaptive::transform::Transform;
use crate::adaptive::width_check::WidthCheck;

#[derive(Deserialize)]
struct Chart {
    bounds: Bounds,
    axes: Vec<(usize, f64)>,
}

impl From<Chart> for Transform {
    fn from(stored: Chart) -> Self {
        Self {
            bounds: stored.bounds,
            axes: stored.axes,
        }
    }
}

#[derive(Deserialize)]
struct Layout {
    pairs: usize,
    audited: bool,
    repeated: bool,
}

impl From<Layout> for layout::Layout {
    fn from(stored: Layout) -> Self {
        Self {
            pairs: stored.pairs,
            checks_width: stored.audited,
            measures_noise: stored.repeated,
        }
    }
}

#[derive(Deserialize)]
struct Shape {
    dimension: usize,
    #[serde(with = "float")]
    rows: Vec<f64>,
}

impl From<Shape> for Ellipsoid {
    fn from(stored: Shape) -> Self {
        Self {
            dimension: stored.dimension,
            rows: stored.rows,
        }
    }
}

#[derive(Deserialize)]
struct Gauges {
    #[serde(with = "float")]
    noise: f64,
    #[serde(with = "float")]
    scatter: f64,
    #[serde(with = "float")]
    slope: f64,
    #[serde(with = "float")]
    bend: f64,
    #[serde(with = "float")]
    unevenness: f64,
    noisy: bool,
    flaky: bool,
    repeats: u64,
    pairs: u64,
}

impl From<Gauges> for Statistics {
    fn from(stored: Gauges) -> Self {
        Self {
            noise: stored.noise,
            total_noise: stored.scatter,
            slope: stored.slope,
            curvature: stored.bend,
            anisotropy: stored.unevenness,
            noisy: stored.noisy,
            random_failures: stored.flaky,
            repeats: stored.repeats,
            pairs: stored.pairs,
            ..Self::default()
        }
    }
}

#[derive(Deserialize)]
struct Audit {
    #[serde(with = "float")]
    bias: Vec<f64>,
    #[serde(with = "float")]
    bias_squares: f64,
    #[serde(with = "float")]
    warp: (f64, f64),
    count: u64,
    #[serde(with = "float")]
    patience: f64,
    narrowed: bool,
}

impl From<Audit> for WidthCheck {
    fn from(stored: Audit) -> Self {
        Self {
            bias: stored.bias,
            bias_squares: stored.bias_squares,
            curvature_sums: stored.warp,
            count: stored.count,
            patience: stored.patience,
            narrowed: stored.narrowed,
        }
    }
}

#[derive(Deserialize)]
struct Home {
    values: Tally,
    #[serde(with = "float")]
    excess: f64,
}

impl From<Home> for RestartTest {
    fn from(stored: Home) -> Self {
        Self {
            start_values: stored.values,
            excess: stored.excess,
        }
    }
}

#[derive(Deserialize)]
struct Axis {
    #[serde(with = "float")]
    change: f64,
    bracketed: bool,
    widenings: u8,
    narrowed: bool,
}

impl From<Axis> for axis_scaling::Axis {
    fn from(stored: Axis) -> Self {
        Self {
            change: stored.change,
            bracketed: stored.bracketed,
            widenings: stored.widenings,
            narrowed: stored.narrowed,
        }
    }
}

#[derive(Deserialize)]
struct Survey {
    axes: Vec<Axis>,
    next: usize,
    rounds: u8,
}

impl From<Survey> for AxisScaling {
    fn from(stored: Survey) -> Self {
        Self {
            axes: stored.axes.into_iter().map(Into::into).collect(),
            next: stored.next,
            rounds: stored.rounds,
        }
    }
}

#[derive(Deserialize)]
struct Pace {
    #[serde(with = "float")]
    gain: f64,
    #[serde(with = "float")]
    trust: f64,
    wait: u64,
    blocked: u64,
}

impl From<Pace> for StepGain {
    fn from(stored: Pace) -> Self {
        Self {
            last: stored.gain,
            fraction: stored.trust,
            wait: stored.wait,
            blocked: stored.blocked,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Descent {
    chart: Chart,
    probes: Probes,
    layout: Layout,
    rng: Stream,
    supply: Supply,
    answer: Vec<f64>,
    #[serde(with = "float")]
    u: Vec<f64>,
    #[serde(with = "float")]
    previous: Vec<f64>,
    #[serde(with = "float")]
    origin: Vec<f64>,
    #[serde(with = "float")]
    directions: Vec<f64>,
    #[expect(dead_code)]
    #[serde(with = "float")]
    scratch: (Vec<f64>, Vec<f64>),
    average: Average,
    shape: Shape,
    gauges: Gauges,
    audit: Audit,
    home: Home,
    survey: Option<Survey>,
    #[serde(with = "float")]
    level: f64,
    pace: Pace,
}

impl From<Descent> for AdaptiveState {
    fn from(stored: Descent) -> Self {
        Self {
            step: vec![0.0; stored.u.len()],
            offset: vec![0.0; stored.u.len()],
            horizon: Default::default(),
            screen: Default::default(),
            tail: optim_core::internal::TailTest::new(stored.u.len(), 0),
            transform: stored.chart.into(),
            probes: stored.probes.into(),
            layout: stored.layout.into(),
            rng: stored.rng,
            supply: stored.supply,
            average_x: stored.answer,
            u: stored.u,
            previous: stored.previous,
            start: stored.origin,
            directions: stored.directions,
            average: stored.average.into(),
            ellipsoid: stored.shape.into(),
            stats: stored.gauges.into(),
            width_check: stored.audit.into(),
            restart_test: stored.home.into(),
            scaling: stored.survey.map(Into::into),
            loss: stored.level,
            gain: stored.pace.into(),
        }
    }
}
