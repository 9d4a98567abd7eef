//! Suites with every ordinary kind of noise, on smooth, ill-conditioned and multimodal shapes.

use alloc::format;
use alloc::vec::Vec;
use core::f64::consts::{E, PI, TAU};

use libm::{cos, exp, expm1, log1p, pow, sin, sqrt};
use rand_core::Rng;

use crate::coupled::{RANGE, Shape, draw, graded, squares, valley};
use crate::math::{square, sum_of, uniform};
use crate::{Error, Noise, NoisyProblem};

/// Five, so that shapes (in twos) and kinds of noise (in eights) meet each of them in turn.
const DIMENSIONS: [usize; 5] = [2, 5, 10, 20, 40];
/// A start lies in this share of the box.
const START_SHARE: f64 = 0.8;

/// Two smooth, two ill-conditioned and two multimodal shapes, zero at the origin and nowhere lower.
type Shapes = [[(&'static str, Shape); 2]; 3];

const SHAPES: Shapes = [
    [
        ("sphere", squares),
        ("cosines", |z| sum_of(z, |z| 1.0 - cos(z) + 0.15 * z * z)),
    ],
    [
        ("ellipsoid", |z| {
            graded(z, 1e4).map(|(weight, z)| weight * z * z).sum()
        }),
        ("valley", valley),
    ],
    [
        ("rastrigin", |z| {
            sum_of(z, |z| z * z + 10.0 * (1.0 - cos(TAU * z)))
        }),
        ("ackley", ackley),
    ],
];

const SECOND_SHAPES: Shapes = [
    [
        ("exponentials", |z| sum_of(z, |z| expm1(0.5 * z) - 0.5 * z)),
        ("logarithm", |z| 10.0 * log1p(0.2 * squares(z))),
    ],
    [
        ("cigar", |z| z[0] * z[0] + 1e3 * squares(&z[1..])),
        ("powers", |z| {
            let term = |(grade, z): (f64, f64)| pow(z.abs(), 2.0 * grade);
            graded(z, 3.0).map(term).sum()
        }),
    ],
    [
        ("bohachevsky", |z| {
            let ripple = |a: f64, b: f64| 7.0 - 3.0 * cos(3.0 * PI * a) - 4.0 * cos(4.0 * PI * b);
            let link = |z: &[f64]| z[0] * z[0] + 2.0 * z[1] * z[1] + 0.3 * ripple(z[0], z[1]);
            z.windows(2).map(link).sum()
        }),
        ("terraces", |z| {
            sum_of(z, |z| {
                z * z * (1.0 + 2.0 * square(sin(2.0 * z + 1.0))) + 2.0 * square(sin(2.0 * z))
            })
        }),
    ],
];

/// Twenty-four random problems on `[-5, 5]` in 2 to 40 variables: each kind of [`Noise`] on a
/// smooth, an ill-conditioned and a multimodal shape. Every one has its own rotation, optimum and
/// start.
///
/// | Smooth | Ill-conditioned | Multimodal |
/// |---|---|---|
/// | `sphere`, `cosines` | `ellipsoid` (condition 1e4), `valley` (Rosenbrock's) | `rastrigin`, `ackley` |
///
/// ```
/// let mut rng = prng::Streams::new(1).get(0);
/// let problem = &testfns::noisy_suite(&mut rng)?[3];
/// assert_eq!(problem.name(), "cosines20, additive");
/// assert_ne!(problem.measure(problem.start(), &mut rng), problem.loss(problem.start()));
/// # Ok::<(), testfns::Error>(())
/// ```
///
/// # Errors
/// Unless `rng` can give a rotation.
pub fn noisy_suite(rng: &mut (impl Rng + ?Sized)) -> Result<Vec<NoisyProblem>, Error> {
    cross(&SHAPES, 0, rng)
}

/// Twenty-four more like those of [`noisy_suite`], for checking what was tuned on that.
///
/// | Smooth | Ill-conditioned | Multimodal |
/// |---|---|---|
/// | `exponentials` (lopsided), `logarithm` (of a bowl) | `cigar` (condition 1e3), `powers` (from 2 to 6) | `bohachevsky`, `terraces` (lopsided ripples) |
///
/// # Errors
/// As for [`noisy_suite`].
pub fn second_noisy_suite(rng: &mut (impl Rng + ?Sized)) -> Result<Vec<NoisyProblem>, Error> {
    cross(&SECOND_SHAPES, 2, rng)
}

/// Pairs each kind of noise with a shape of each class, taking the dimensions in turn from `first`.
fn cross(
    shapes: &Shapes,
    first: usize,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<NoisyProblem>, Error> {
    let mut problems = Vec::new();
    for noise in Noise::ALL {
        for class in shapes {
            let (name, shape) = class[problems.len() % 2];
            let dimension = DIMENSIONS[(first + problems.len()) % DIMENSIONS.len()];
            let problem = draw([(name, shape, 0)].into_iter(), dimension, rng)?.remove(0);
            let coordinate = |_| START_SHARE * RANGE.1 * (2.0 * uniform(rng) - 1.0);
            let start: Vec<f64> = (0..dimension).map(coordinate).collect();
            let name = format!("{}, {noise}", problem.name());
            problems.push(NoisyProblem::new(problem.named(name), noise, &start)?);
        }
    }
    Ok(problems)
}

/// Ackley's function with its usual box shrunk to ours, written so that it is never negative.
fn ackley(z: &[f64]) -> f64 {
    const STRETCH: f64 = 4.0;
    let n = z.len() as f64;
    let waves = sum_of(z, |z| cos(TAU * STRETCH * z) - 1.0) / n;
    20.0 * (1.0 - exp(-0.2 * STRETCH * sqrt(squares(z) / n))) - E * expm1(waves)
}
