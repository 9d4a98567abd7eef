//! Laws with exact answers. The sampler was tuned on those in this file.

use std::f64::consts::{E, PI, SQRT_2, TAU};

use benches::workloads::SCHOOLS;
use libm::{cos, exp, log as ln, log1p, pow, sqrt, tan};

pub(crate) const INF: f64 = f64::INFINITY;
const FREE: (f64, f64) = (-INF, INF);
pub(crate) const POSITIVE: (f64, f64) = (0.0, INF);
/// The share of a law in each of the tails that are checked.
pub(crate) const TAIL: f64 = 0.01;
/// The standard normal's quantile for that share.
const NORMAL_TAIL: f64 = 2.326_347_874_040_841;

type Function = Box<dyn Fn(&[f64]) -> f64 + Sync>;

/// What is known of one function of the parameters. NaN stands for what is not, or does not exist.
pub(crate) struct Quantity {
    pub(crate) of: Function,
    pub(crate) mean: f64,
    pub(crate) sd: f64,
    /// The quantiles beyond which lies a share of `TAIL`.
    pub(crate) tails: [f64; 2],
}

pub(crate) struct Target {
    pub(crate) name: &'static str,
    pub(crate) log_density: Function,
    pub(crate) start: Vec<f64>,
    pub(crate) bounds: Vec<(f64, f64)>,
    /// None for an improper law, of which any converged run is wrong.
    pub(crate) known: Vec<Quantity>,
}

pub(crate) fn target(
    name: &'static str,
    start: &[f64],
    log_density: impl Fn(&[f64]) -> f64 + Sync + 'static,
) -> Target {
    Target {
        name,
        log_density: Box::new(log_density),
        start: start.to_vec(),
        bounds: vec![FREE; start.len()],
        known: Vec::new(),
    }
}

impl Target {
    pub(crate) fn within(mut self, bounds: (f64, f64)) -> Self {
        self.bounds.fill(bounds);
        self
    }

    pub(crate) fn last_positive(mut self) -> Self {
        self.bounds[self.start.len() - 1] = POSITIVE;
        self
    }

    pub(crate) fn has(
        mut self,
        of: impl Fn(&[f64]) -> f64 + Sync + 'static,
        mean: f64,
        sd: f64,
        quantile: impl Fn(f64) -> f64,
    ) -> Self {
        let (of, tails) = (Box::new(of), [TAIL, 1.0 - TAIL].map(quantile));
        self.known.push(Quantity {
            of,
            mean,
            sd,
            tails,
        });
        self
    }

    pub(crate) fn has_moments(
        self,
        of: impl Fn(&[f64]) -> f64 + Sync + 'static,
        mean: f64,
        sd: f64,
    ) -> Self {
        self.has(of, mean, sd, |_| f64::NAN)
    }

    pub(crate) fn has_normal(
        self,
        of: impl Fn(&[f64]) -> f64 + Sync + 'static,
        mean: f64,
        sd: f64,
    ) -> Self {
        self.has(of, mean, sd, |p| mean + sd * NORMAL_TAIL.copysign(p - 0.5))
    }

    fn has_cauchy(self, coordinate: usize) -> Self {
        self.has(
            move |x| x[coordinate],
            f64::NAN,
            f64::NAN,
            |p| tan(PI * (p - 0.5)),
        )
    }

    /// A coordinate with this log density, of which nothing lies outside `range`, by the midpoint rule.
    pub(crate) fn has_marginal(
        self,
        of: impl Fn(&[f64]) -> f64 + Sync + 'static,
        range: (f64, f64),
        log_density: impl Fn(f64) -> f64,
    ) -> Self {
        const CELLS: usize = 400_000;
        let at = |cell: usize| range.0 + (range.1 - range.0) * (cell as f64 + 0.5) / CELLS as f64;
        let masses: Vec<f64> = (0..CELLS).map(|cell| exp(log_density(at(cell)))).collect();
        let total: f64 = masses.iter().sum();
        let expect = |f: &dyn Fn(f64) -> f64| {
            (0..CELLS)
                .map(|cell| f(at(cell)) * masses[cell])
                .sum::<f64>()
                / total
        };
        let mean = expect(&|x| x);
        let quantile = |share: f64| {
            let mut below = 0.0;
            let passes = |mass: &f64| {
                below += mass;
                below >= share * total
            };
            at(masses.iter().position(passes).unwrap_or(CELLS))
        };
        self.has(of, mean, sqrt(expect(&|x| square(x - mean))), quantile)
    }
}

pub(crate) fn square(x: f64) -> f64 {
    x * x
}

pub(crate) fn squares(x: &[f64], center: f64) -> f64 {
    x.iter().map(|x| square(x - center)).sum()
}

pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    a.max(b) + log1p(exp(-(a - b).abs()))
}

/// `x[1]` is normal about `bend (x[0]² − width²)`, and any further coordinates are standard.
fn banana(name: &'static str, dimension: usize, width: f64, bend: f64) -> Target {
    let across = move |x: &[f64]| x[1] - bend * (square(x[0]) - square(width));
    let log_density =
        move |x: &[f64]| -0.5 * (square(x[0] / width) + square(across(x)) + squares(&x[2..], 0.0));
    target(name, &vec![0.0; dimension], log_density)
        .has_normal(|x| x[0], 0.0, width)
        .has_moments(
            |x| x[1],
            0.0,
            sqrt(1.0 + 2.0 * square(bend * width * width)),
        )
}

/// `x[0]` is the logarithm of the variance of the rest; Neal, "Slice Sampling" (2003).
fn funnel(name: &'static str, dimension: usize, spread: f64) -> Target {
    let log_density = move |x: &[f64]| {
        -0.5 * (square(x[0] / spread)
            + squares(&x[1..], 0.0) * exp(-x[0])
            + (dimension - 1) as f64 * x[0])
    };
    target(name, &vec![0.5; dimension], log_density).has_normal(|x| x[0], 0.0, spread)
}

fn student(name: &'static str, dimension: usize, freedom: f64) -> Target {
    let law =
        move |squares: f64, dimension: f64| -0.5 * (freedom + dimension) * log1p(squares / freedom);
    target(name, &vec![1.0; dimension], move |x| {
        law(squares(x, 0.0), dimension as f64)
    })
    .has_marginal(|x| x[0], (-2000.0, 2000.0), |x| law(x * x, 1.0))
}

/// Unit Gaussians at `±at` in every coordinate, with this weight on the positive one.
fn two_modes(name: &'static str, start: &[f64], at: f64, weight: f64) -> Target {
    let law = move |x: &[f64]| {
        ln_add(
            ln(weight) - 0.5 * squares(x, at),
            ln(1.0 - weight) - 0.5 * squares(x, -at),
        )
    };
    target(name, start, law).has_marginal(|x| x[0], (-at - 9.0, at + 9.0), |x| law(&[x]))
}

/// The eight effects or their standard scores, then `mu` and `tau`.
fn schools(name: &'static str, is_centered: bool, prior: fn(f64) -> f64) -> Target {
    let log_density = move |x: &[f64]| {
        let (mu, tau) = (x[8], x[9]);
        let terms = SCHOOLS
            .iter()
            .zip(x)
            .map(|(&(y, error), &x)| match is_centered {
                true => square((x - mu) / tau) + square((y - x) / error),
                false => x * x + square((y - mu - tau * x) / error),
            });
        prior(tau)
            - mu * mu / 50.0
            - 0.5 * terms.sum::<f64>()
            - 8.0 * f64::from(is_centered) * ln(tau)
    };
    target(name, &[1.0; 10], log_density).last_positive()
}

fn proper_schools(name: &'static str, is_centered: bool) -> Target {
    let half_cauchy = |tau: f64| -log1p(square(tau / 5.0));
    // Given `tau`, the effects and `mu` are normal and integrate out.
    let marginal = |tau: f64| {
        let (mut precision, mut pull, mut rest) = (1.0 / 25.0, 0.0, 0.0);
        for (y, error) in SCHOOLS {
            let variance = error * error + tau * tau;
            (precision, pull) = (precision + 1.0 / variance, pull + y / variance);
            rest += ln(variance) + y * y / variance;
        }
        half_cauchy(tau) - 0.5 * (rest + ln(precision) - pull * pull / precision)
    };
    schools(name, is_centered, half_cauchy).has_marginal(|x| x[9], (0.0, 200.0), marginal)
}

pub(crate) fn tuned_on() -> Vec<Target> {
    first_half().into_iter().chain(second_half()).collect()
}

fn first_half() -> Vec<Target> {
    const DATE: f64 = 2_459_000.5;
    let correlated = |x: &[f64]| {
        -0.5 * (square(x[0]) + x.windows(2).map(|x| square(x[1] - 0.9 * x[0])).sum::<f64>() / 0.19)
    };
    let dip = |x: f64| 60.0 * exp(-0.5 * square(x / 0.05)) - 0.5 * square(x / 1000.0);
    vec![
        target("correlated Gaussian, 10-D", &[3.0; 10], correlated)
            .has_normal(|x| x[0], 0.0, 1.0)
            .has_normal(|x| x[9], 0.0, 1.0),
        banana("banana, 2-D", 2, 10.0, 0.03),
        banana("sharp banana, 2-D", 2, 10.0, 0.1),
        banana("banana, 8-D", 8, 10.0, 0.03),
        funnel("funnel, 2-D", 2, 3.0),
        funnel("funnel, 10-D", 10, 3.0),
        proper_schools("centred eight schools", true),
        proper_schools("non-centred eight schools", false),
        target("Cauchy", &[0.0], |x| -log1p(square(x[0]))).has_cauchy(0),
        target("three Cauchys", &[0.0; 3], |x| {
            x.iter().map(|x| -log1p(x * x)).sum()
        })
        .has_cauchy(0)
        .has_cauchy(2),
        student("Student, 5 degrees, 5-D", 5, 5.0),
        target("Beta(0.2, 20)", &[0.5], |x| {
            -0.8 * ln(x[0]) + 19.0 * log1p(-x[0])
        })
        .within((0.0, 1.0))
        .has_moments(|x| x[0], 0.2 / 20.2, sqrt(4.0 / 21.2) / 20.2),
        target("LogNormal(0, 3) below 1e9", &[1.0], |x| {
            -ln(x[0]) - square(ln(x[0])) / 18.0
        })
        .within((0.0, 1e9))
        .has_normal(|x| ln(x[0]), 0.0, 3.0),
        target("narrow peak, 3-D", &[5.0; 3], |x| {
            200.0 * exp(-0.5 * squares(x, 5.0) / 1e-4)
        })
        .within((0.0, 10.0))
        .has_marginal(
            |x| sqrt(squares(x, 5.0)),
            (0.0, 0.01),
            |r| 2.0 * ln(r) + 200.0 * exp(-0.5 * r * r / 1e-4),
        ),
        target("dip at a date", &[DATE], move |x| dip(x[0] - DATE)).has_marginal(
            |x| x[0] - DATE,
            (-0.2, 0.2),
            dip,
        ),
        two_modes("two modes, 2-D", &[1.0; 2], 5.0, 0.2),
        two_modes("two modes in a box, 2-D", &[1.0; 2], 5.0, 0.2).within((-20.0, 20.0)),
        target("improper at 0", &[1.0], |x| -ln(x[0]) - x[0]).within(POSITIVE),
        schools("improper eight schools", false, |tau| -ln(tau)),
    ]
}

fn second_half() -> Vec<Target> {
    let ring = |r: f64| -0.5 * square((r - 5.0) / 0.2);
    let spike = |x: f64| ln_add(-0.5 * x * x, ln(100.0) - 0.5 * square(x / 0.01));
    let laplace_quantile = |p: f64| -ln(2.0 * p.min(1.0 - p)).copysign(0.5 - p);
    let rosenbrock = |x: &[f64]| -square(x[0] - 1.0) / 20.0 - 5.0 * square(x[1] - x[0] * x[0]);
    let twisted = |x: &[f64]| {
        -0.5 * (square(x[0])
            + square((x[1] - x[0] * x[0]) / 0.5)
            + square((x[2] - x[0] * x[1]) / 0.5))
    };
    let scaled = |x: &[f64]| {
        x.iter()
            .zip(-10..)
            .map(|(x, power)| -0.5 * square(x / pow(3.0, f64::from(power))))
            .sum()
    };
    vec![
        target("Gaussian with scales 1e9 apart, 20-D", &[1.0; 20], scaled)
            .has_normal(|x| x[0], 0.0, pow(3.0, -10.0))
            .has_normal(|x| x[19], 0.0, pow(3.0, 9.0)),
        target("Rosenbrock", &[0.0; 2], rosenbrock)
            .has_normal(|x| x[0], 1.0, sqrt(10.0))
            .has_moments(|x| x[1], 11.0, sqrt(240.1)),
        target("twice bent ridge, 3-D", &[0.0; 3], twisted)
            .has_normal(|x| x[0], 0.0, 1.0)
            .has_moments(|x| x[1], 1.0, 1.5),
        target("ring", &[5.0, 0.0], move |x| ring(sqrt(squares(x, 0.0))))
            .has_marginal(|x| sqrt(squares(x, 0.0)), (3.0, 7.0), |r| ln(r) + ring(r))
            .has(
                |x| x[0] / sqrt(squares(x, 0.0)),
                0.0,
                1.0 / SQRT_2,
                |p| -cos(p * TAU / 2.0),
            ),
        funnel("funnel, 5-D", 5, 2.0),
        funnel("mild funnel, 20-D", 20, 1.0),
        target("Cauchy, 4-D", &[1.0; 4], |x| -2.5 * log1p(squares(x, 0.0))).has_cauchy(0),
        target("Cauchy among normals, 6-D", &[0.0; 6], |x| {
            -log1p(square(x[0])) - 0.5 * squares(&x[1..], 0.0)
        })
        .has_cauchy(0)
        .has_normal(|x| x[5], 0.0, 1.0),
        student("Student, 3 degrees", 1, 3.0),
        target("Pareto(1.5)", &[2.0], |x| -2.5 * ln(x[0]))
            .within((1.0, INF))
            .has(|x| x[0], 3.0, f64::NAN, |p| pow(1.0 - p, -1.0 / 1.5)),
        target("Laplace, 8-D", &[2.0; 8], |x| {
            x.iter().map(|x| -x.abs()).sum()
        })
        .has(|x| x[0], 0.0, SQRT_2, laplace_quantile),
        target("arcsine on (-3, 7), 3-D", &[0.0; 3], |x| {
            x.iter().map(|x| -0.5 * ln((x + 3.0) * (7.0 - x))).sum()
        })
        .within((-3.0, 7.0))
        .has(|x| x[0], 2.0, 5.0 / SQRT_2, |p| 2.0 - 5.0 * cos(PI * p)),
        target("exponential below -2, from the bound", &[-2.0; 2], |x| {
            x[0] + x[1]
        })
        .within((-INF, -2.0))
        .has(|x| x[0], -3.0, 1.0, |p| ln(p) - 2.0),
        target("simplex, 4-D", &[0.1; 4], |x| {
            if x.iter().sum::<f64>() < 1.0 {
                0.0
            } else {
                -INF
            }
        })
        .within((0.0, 1.0))
        .has(
            |x| x[0],
            0.2,
            sqrt(4.0 / 150.0),
            |p| 1.0 - pow(1.0 - p, 0.25),
        ),
        target("LogNormal(0, 1) without bounds", &[1.0], |x| {
            -ln(x[0]) - 0.5 * square(ln(x[0]))
        })
        .has(
            |x| x[0],
            sqrt(E),
            sqrt(E * (E - 1.0)),
            |p| exp(NORMAL_TAIL.copysign(p - 0.5)),
        ),
        target("spike and slab", &[0.0], move |x| spike(x[0])).has_marginal(
            |x| x[0],
            (-9.0, 9.0),
            spike,
        ),
        target("needle in a box of 1e12, 4-D", &[3e-6; 4], |x| {
            -0.5 * squares(x, 2e-6) / 1e-14
        })
        .within((-1e12, 1e12))
        .has_normal(|x| x[0], 2e-6, 1e-7),
        two_modes("two near modes, 3-D", &[2.0; 3], 2.0, 0.5),
        two_modes("two modes in a box, 6-D", &[3.0; 6], 3.0, 0.7).within((-10.0, 10.0)),
        target("improper at 1", &[0.5], |x| -log1p(-x[0])).within((0.0, 1.0)),
        target("improper tails", &[0.0], |x| -0.5 * log1p(square(x[0]))),
        target("improper ridge", &[0.0; 2], |x| -0.5 * square(x[0] + x[1])),
    ]
}
