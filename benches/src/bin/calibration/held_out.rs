//! Laws with exact answers that were written after the sampler. Tune nothing on them.

use std::f64::consts::PI;

use libm::{cbrt, exp, log as ln, log1p, pow, sin, sqrt, tan};

use crate::targets::{INF, POSITIVE, Target, ln_add, square, squares, target};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// The standard normal's quantiles for 0.995 and 0.505, which give the 1% tails of Lévy's law.
const LEVY_SCORES: [f64; 2] = [2.575_829_303_548_9, 0.012_533_469_508_069];

fn only_if(is_allowed: bool) -> f64 {
    if is_allowed { 0.0 } else { -INF }
}

/// The mean and the deviation of six values, under the prior `1 / σ`.
fn six_values() -> Target {
    const VALUES: [f64; 6] = [9.1, 10.4, 8.2, 11.9, 10.0, 10.4];
    let spread = squares(&VALUES, 10.0);
    let log_density = |x: &[f64]| -7.0 * ln(x[1]) - 0.5 * squares(&VALUES, x[0]) / square(x[1]);
    target("mean and deviation of six values", &[0.0, 1.0], log_density)
        .last_positive()
        .has_marginal(
            |x| x[0],
            (-990.0, 1010.0),
            |mean| -3.0 * ln(squares(&VALUES, mean)),
        )
        .has_marginal(
            |x| ln(x[1]),
            (-4.0, 12.0),
            |t| -5.0 * t - 0.5 * spread * exp(-2.0 * t),
        )
}

pub(crate) fn targets() -> Vec<Target> {
    let three_modes = |x: f64| {
        let mode =
            |weight: f64, at: f64, width: f64| ln(weight / width) - 0.5 * square((x - at) / width);
        ln_add(
            mode(0.5, 0.0, 1.0),
            ln_add(mode(0.3, 12.0, 0.2), mode(0.2, -15.0, 2.0)),
        )
    };
    let cross = |a: f64, b: f64| -0.5 * (square(a / 3.0) + square(b / 0.2));
    let cross_marginal = |x: f64| {
        ln_add(
            -0.5 * square(x / 3.0) - ln(3.0),
            -0.5 * square(x / 0.2) - ln(0.2),
        )
    };
    vec![
        target("Gamma(0.05)", &[1.0], |x| -0.95 * ln(x[0]) - x[0])
            .within(POSITIVE)
            .has_moments(|x| x[0], 0.05, sqrt(0.05))
            .has_marginal(|x| ln(x[0]), (-700.0, 5.0), |t| 0.05 * t - exp(t)),
        target("Gumbel, 3-D", &[-3.0; 3], |x| {
            x.iter().map(|x| -x - exp(-x)).sum()
        })
        .has(|x| x[2], EULER_GAMMA, PI / sqrt(6.0), |p| -ln(-ln(p))),
        target("three ordered uniforms", &[0.2, 0.5, 0.8], |x| {
            only_if(x.is_sorted())
        })
        .within((0.0, 1.0))
        .has(|x| x[2], 0.75, sqrt(3.0 / 80.0), cbrt),
        target("ball, 4-D", &[0.0; 4], |x| only_if(squares(x, 0.0) < 1.0)).has(
            |x| sqrt(squares(x, 0.0)),
            0.8,
            sqrt(2.0 / 75.0),
            |p| pow(p, 0.25),
        ),
        target("normal beyond 8", &[20.0], |x| -0.5 * square(x[0]))
            .within((8.0, INF))
            .has_marginal(|x| x[0], (8.0, 12.0), |x| -0.5 * x * x),
        target("Lévy", &[1.0], |x| -1.5 * ln(x[0]) - 0.5 / x[0])
            .within(POSITIVE)
            .has(
                |x| x[0],
                f64::NAN,
                f64::NAN,
                |p| 1.0 / square(LEVY_SCORES[usize::from(p > 0.5)]),
            ),
        six_values(),
        target("horseshoe", &[1.0; 2], |x| {
            -0.5 * square(x[0] / x[1]) - ln(x[1]) - log1p(square(x[1]))
        })
        .last_positive()
        .has(|x| ln(x[1]), 0.0, PI / 2.0, |p| ln(tan(PI * p / 2.0))),
        target("sine ridge", &[0.0; 2], |x| {
            -0.5 * (square(x[0] / 1.5) + square((x[1] - sin(2.0 * x[0])) / 0.2))
        })
        .has_normal(|x| x[0], 0.0, 1.5)
        .has_normal(|x| x[1] - sin(2.0 * x[0]), 0.0, 0.2),
        target("hyperbola without bounds", &[1.0; 2], |x| {
            let (first, product) = (ln(x[0]), ln(x[0]) + ln(x[1]));
            -0.5 * (square(first / 0.7) + square(product / 0.1)) - product
        })
        .has_normal(|x| ln(x[0]), 0.0, 0.7),
        target("cross", &[1.0, 0.0], move |x| {
            ln_add(cross(x[0], x[1]), cross(x[1], x[0]))
        })
        .has_marginal(|x| x[0], (-25.0, 25.0), cross_marginal),
        target("thin ridge at 1e9, 3-D", &[1e9; 3], |x| {
            -0.5 * (square((x[0] - 1e9) / 50.0) + squares(&x[1..], x[0]) / 1e-4)
        })
        .has_normal(|x| x[0] - 1e9, 0.0, 50.0)
        .has_normal(|x| x[2] - x[0], 0.0, 0.01),
        target("three unequal modes in a box", &[0.0], move |x| {
            three_modes(x[0])
        })
        .within((-40.0, 40.0))
        .has_marginal(|x| x[0], (-40.0, 40.0), three_modes),
        target("improper: separated logistic", &[0.0], |x| {
            -3.0 * ln_add(0.0, -x[0])
        }),
        target("improper: one value, unknown deviation", &[0.0, 1.0], |x| {
            -2.0 * ln(x[1]) - 0.5 * square((x[0] - 1.0) / x[1])
        })
        .last_positive(),
    ]
}
