//! A suite whose variables interact, as those of real problems do.

use alloc::format;
use alloc::vec::Vec;
use core::f64::consts::PI;

use libm::{cos, exp, floor, pow, sin, sqrt};
use rand_core::Rng;

use crate::{Error, Problem, Rotation};

pub(crate) const RANGE: (f64, f64) = (-5.0, 5.0);

pub(crate) type Shape = fn(&[f64]) -> f64;

/// Each is zero at the origin and nowhere lower.
const SHAPES: [(&str, Shape); 12] = [
    ("ellipsoid", ellipsoid),
    ("cigar", |z| z[0] * z[0] + 1e6 * squares(&z[1..])),
    ("discus", |z| 1e6 * z[0] * z[0] + squares(&z[1..])),
    ("valley", valley),
    ("ridge", |z| z[0] * z[0] + 100.0 * sqrt(squares(&z[1..]))),
    ("plateaus", plateaus),
    ("pyramid", |z| {
        graded(z, 1e3).map(|(weight, z)| weight * z.abs()).sum()
    }),
    ("powers", |z| {
        sqrt(
            graded(z, 3.0)
                .map(|(grade, z)| pow(z.abs(), 2.0 * grade))
                .sum(),
        )
    }),
    ("lopsided", |z| {
        graded(z, 10.0)
            .map(|(weight, z)| weight * z * z * if z > 0.0 { 1e3 } else { 1.0 })
            .sum()
    }),
    ("dented", dented),
    ("ripples", ripples),
    ("wells", wells),
];

/// The same holds for these.
const SECOND_SHAPES: [(&str, Shape); 6] = [
    ("soft_cone", |z| {
        let term = |(weight, z): (f64, f64)| sqrt(1.0 + weight * z * z) - 1.0;
        graded(z, 1e4).map(term).sum()
    }),
    ("exponentials", |z| {
        let term = |(weight, z): (f64, f64)| weight * (libm::expm1(z) - z);
        graded(z, 100.0).map(term).sum()
    }),
    ("zakharov", |z| {
        let tilt = (1..).zip(z).map(|(i, z)| 0.5 * f64::from(i) * z);
        let tilt = squares(&[tilt.sum()]);
        squares(z) + tilt + tilt * tilt
    }),
    ("largest", |z| {
        let sizes = graded(z, 10.0).map(|(weight, z)| weight * z.abs());
        sizes.fold(0.0, f64::max)
    }),
    ("funnel", |z| libm::log1p(valley(z))),
    ("rings", |z| {
        let ring = |pair: &[f64]| {
            let radius = sqrt(squares(pair));
            sqrt(radius) * (1.0 + squares(&[sin(50.0 * pow(radius, 0.2))]))
        };
        squares(&[z.windows(2).map(ring).sum::<f64>() / (z.len() - 1) as f64])
    }),
];

/// Fourteen random problems on `[-5, 5]`, each with a minimum of zero.
///
/// Every one has its own random rotation and its own random optimum.
///
/// | Names | What makes them hard |
/// |---|---|
/// | `ellipsoid`, `cigar`, `discus` | A condition number of 1e6: spread out, in all directions but one, or in one |
/// | `valley`, `ridge` | A curved smooth valley, and a straight sharp one |
/// | `plateaus` | Flat steps |
/// | `pyramid`, `powers` | Kinks; exponents from 2 to 6 under a root |
/// | `lopsided`, `dented` | A thousand times steeper on one side; a surface that wobbles at every scale |
/// | `ripples`, `wells` | Many local minima on a bowl; five separate wells of unequal depth |
/// | `wall`, `corner` | An ellipsoid whose optimum presses on a third of the walls, or on all |
///
/// ```
/// let suite = testfns::coupled_suite(5, &mut prng::Streams::new(1).get(0))?;
/// assert!(suite.iter().all(|problem| problem.eval(problem.minimizer()) == 0.0));
/// # Ok::<(), testfns::Error>(())
/// ```
///
/// Several shapes follow Hansen, Finck, Ros and Auger, "Real-Parameter Black-Box Optimization
/// Benchmarking 2009: Noiseless Functions Definitions".
///
/// # Errors
/// Unless `dimension` is from 2 to [`Rotation::MAX_DIMENSION`] and `rng` can give a rotation.
pub fn coupled_suite(
    dimension: usize,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<Problem>, Error> {
    let inside = SHAPES.into_iter().map(|(name, shape)| (name, shape, 0));
    let on_walls: [(&str, Shape, usize); 2] = [
        ("wall", ellipsoid, dimension.div_ceil(3)),
        ("corner", ellipsoid, dimension),
    ];
    draw(inside.chain(on_walls), dimension, rng)
}

/// Six more problems like those of [`coupled_suite`], for checking what was tuned on that.
///
/// | Names | What makes them hard |
/// |---|---|
/// | `soft_cone`, `exponentials`, `zakharov` | Smooth and convex, but far from quadratic |
/// | `largest` | Only the worst coordinate counts |
/// | `funnel` | The logarithm of a curved valley |
/// | `rings` | Ridges that circle the optimum at every scale (Schaffer's F7) |
///
/// # Errors
/// As for [`coupled_suite`].
pub fn second_coupled_suite(
    dimension: usize,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<Problem>, Error> {
    let inside = SECOND_SHAPES.map(|(name, shape)| (name, shape, 0));
    draw(inside.into_iter(), dimension, rng)
}

/// Rotates and shifts each shape, with its optimum on the given number of walls.
pub(crate) fn draw(
    shapes: impl Iterator<Item = (&'static str, Shape, usize)>,
    dimension: usize,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<Problem>, Error> {
    Error::check_dimension(dimension, 2, Rotation::MAX_DIMENSION)?;
    let bounds = alloc::vec![RANGE; dimension];
    let mut place = |name: &str, shape: Shape, walls: usize| {
        let centered = Problem::new(name, &bounds, &alloc::vec![0.0; dimension], shape)?;
        let turned = centered.rotated(&Rotation::random(dimension, rng)?)?;
        let mut optimum: Vec<f64> = (0..dimension)
            .map(|_| f64::from(rng.next_u32() as i32) / f64::from(1 << 29))
            .collect();
        optimum[..walls]
            .iter_mut()
            .for_each(|x| *x = RANGE.1.copysign(*x));
        let (moved, pressed) = (turned.shifted(&optimum)?, optimum[..walls].to_vec());
        Problem::new(format!("{name}{dimension}"), &bounds, &optimum, move |x| {
            let slack: f64 = pressed
                .iter()
                .zip(x)
                .map(|(wall, x)| wall * (wall - x))
                .sum();
            moved.eval(x) + 10.0 * slack
        })
    };
    shapes
        .map(|(name, shape, walls)| place(name, shape, walls))
        .collect()
}

pub(crate) fn squares(z: &[f64]) -> f64 {
    z.iter().map(|z| z * z).sum()
}

/// The coordinates with weights that rise geometrically from 1 to `ratio`.
pub(crate) fn graded(z: &[f64], ratio: f64) -> impl Iterator<Item = (f64, f64)> {
    let factor = pow(ratio, 1.0 / (z.len() - 1) as f64);
    core::iter::successors(Some(1.0), move |weight| Some(weight * factor)).zip(z.iter().copied())
}

fn ellipsoid(z: &[f64]) -> f64 {
    graded(z, 1e6).map(|(weight, z)| weight * z * z).sum()
}

pub(crate) fn valley(z: &[f64]) -> f64 {
    let link =
        |pair: &[f64]| 100.0 * squares(&[pair[0] * (pair[0] + 2.0) - pair[1]]) + pair[0] * pair[0];
    z.windows(2).map(link).sum()
}

fn plateaus(z: &[f64]) -> f64 {
    graded(z, 10.0)
        .map(|(weight, z)| squares(&[floor(weight * z + 0.5)]))
        .sum()
}

fn dented(z: &[f64]) -> f64 {
    let wobble = |z: f64| {
        if z == 0.0 {
            1.0
        } else {
            exp(0.2 * sin(8.0 * libm::log(z.abs()) + z.signum()))
        }
    };
    graded(z, 1e4)
        .map(|(weight, z)| weight * z * z * wobble(z))
        .sum()
}

fn ripples(z: &[f64]) -> f64 {
    let term =
        |(weight, z): (f64, f64)| squares(&[weight * z]) + 3.0 * (1.0 - cos(2.0 * PI * weight * z));
    graded(z, 3.0).map(term).sum()
}

fn wells(z: &[f64]) -> f64 {
    let well = |index: u32| {
        let depth = f64::from(index);
        let offsets = (1..).map(|axis: u32| {
            if index == 0 {
                0.0
            } else {
                3.0 * sin(f64::from(axis * index) * 2.4 + depth)
            }
        });
        let distance: f64 = graded(z, 30.0)
            .zip(offsets)
            .map(|((weight, z), offset)| weight * (z - offset) * (z - offset))
            .sum();
        depth + distance / (1.0 + depth)
    };
    (0..5).map(well).fold(f64::INFINITY, f64::min)
}
