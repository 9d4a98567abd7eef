//! Functions whose local minima lie far apart, with no bowl that leads to the best one.
//!
//! Minimisers without a closed form are roots of the gradient, found with mpmath at 50 digits.

use alloc::{vec, vec::Vec};
use core::f64::consts::TAU;

use libm::{cos, exp, sin, sqrt};

use crate::math::{square, squared_distance, sum_of};
use crate::{Error, Problem};

/// The constant `E0` that puts the minimum of [`tsallis_quartic`] at 0.
pub const TSALLIS_E0: f64 = 57.329_325_630_171_32;

/// `E0` as Deng, Chang and Yang print it. It is too small by 0.0017.
pub const TSALLIS_E0_PRINTED: f64 = 57.3276;

/// The lower root of `4 x³ - 32 x + 5`, the slope of both quartics.
const QUARTIC_MINIMIZER: f64 = -2.903_534_027_771_177;

/// `E0 + Σ [(x_i² - 8)² + 5 x_i]` in four dimensions, on `[-10, 10]`; 0 at `x_i = -2.903534`.
///
/// It has 16 local minima. From Deng, Chang and Yang, *An exact random number generator for
/// visiting distribution in GSA*, equation 20, with the exact [`TSALLIS_E0`].
pub fn tsallis_quartic() -> Problem {
    tsallis_quartic_plus(TSALLIS_E0).named("tsallis_quartic")
}

/// [`tsallis_quartic`] with [`TSALLIS_E0_PRINTED`], so that its minimum is -0.0017.
pub fn tsallis_quartic_as_printed() -> Problem {
    tsallis_quartic_plus(TSALLIS_E0_PRINTED).named("tsallis_quartic_as_printed")
}

pub(crate) fn tsallis_quartic_plus(constant: f64) -> Problem {
    let optimum = (vec![QUARTIC_MINIMIZER; 4], constant - TSALLIS_E0);
    Problem::on_cube("tsallis", (-10.0, 10.0), optimum, move |x| {
        sum_of(x, |x| square(x * x - 8.0) + 5.0 * x) + constant
    })
}

/// `½ Σ x_i⁴ - 16 x_i² + 5 x_i` on `[-5, 5]`; -39.166 per coordinate at `x_i = -2.903534`.
///
/// In two dimensions this is exercise 8.8 of Spall, *Introduction to Stochastic Search and
/// Optimization*, whose start `(4, 6.4)` needs [a wider box](Problem::with_bounds).
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn styblinski_tang(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    let optimum = (
        vec![QUARTIC_MINIMIZER; dimension],
        -39.166_165_703_771_42 * dimension as f64,
    );
    Ok(Problem::on_cube("styblinski", (-5.0, 5.0), optimum, |x| {
        0.5 * sum_of(x, |x| square(x * x) - 16.0 * x * x + 5.0 * x)
    }))
}

/// `Σ 418.98… - x_i sin √|x_i|` on `[-500, 500]`; 0 at `x_i = 420.9687`.
///
/// It falls lower outside the box, so it cannot be shifted or rotated.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn schwefel(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    let optimum = (vec![420.968_746_359_982_05; dimension], 0.0);
    let problem = Problem::on_cube("schwefel", (-500.0, 500.0), optimum, |x| {
        sum_of(x, |x| 418.982_887_272_433_8 - x * sin(sqrt(x.abs())))
    });
    Ok(Problem {
        minimum_needs_box: true,
        ..problem
    })
}

/// `-y sin √|y + x_1 / 2| - x_1 sin √|x_1 - y|` with `y = x_2 + 47`, on `[-512, 512]`; -959.64 at
/// `(512, 404.2318)`, on the boundary.
///
/// It falls lower outside the box, so it cannot be shifted or rotated.
pub fn eggholder() -> Problem {
    let optimum = (vec![512.0, 404.231_805_113_757_8], -959.640_662_720_850_7);
    let problem = Problem::on_cube("eggholder", (-512.0, 512.0), optimum, |x| {
        let y = x[1] + 47.0;
        -y * sin(sqrt((y + x[0] / 2.0).abs())) - x[0] * sin(sqrt((x[0] - y).abs()))
    });
    Problem {
        minimum_needs_box: true,
        ..problem
    }
}

/// `-Σ_k W_k exp(-Σ_j A_kj (x_j - P_kj)²)`: four Gaussian wells in `[0, 1]⁶`; -3.32237 at best.
pub fn hartmann6() -> Problem {
    const DEPTHS: [f64; 4] = [1.0, 1.2, 3.0, 3.2];
    const STEEPNESS: [[f64; 6]; 4] = [
        [10.0, 3.0, 17.0, 3.5, 1.7, 8.0],
        [0.05, 10.0, 17.0, 0.1, 8.0, 14.0],
        [3.0, 3.5, 1.7, 10.0, 17.0, 8.0],
        [17.0, 8.0, 0.05, 10.0, 0.1, 14.0],
    ];
    const CENTERS: [[f64; 6]; 4] = [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
        [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
        [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ];
    let minimizer = vec![
        0.201_689_511_006_705_43,
        0.150_010_691_823_457_97,
        0.476_873_974_221_897_03,
        0.275_332_430_494_056_1,
        0.311_651_616_600_113_26,
        0.657_300_534_065_620_4,
    ];
    Problem::on_cube(
        "hartmann",
        (0.0, 1.0),
        (minimizer, -3.322_368_011_415_514_7),
        |x| {
            let well = |k: usize| {
                let exponent: f64 = (0..6)
                    .map(|j| STEEPNESS[k][j] * square(x[j] - CENTERS[k][j]))
                    .sum();
                -DEPTHS[k] * exp(-exponent)
            };
            (0..4).map(well).sum()
        },
    )
}

/// `-Σ_k 1 / (|x - a_k|² + c_k)`: ten narrow wells in `[0, 10]⁴`; -10.5364 near `(4, 4, 4, 4)`.
pub fn shekel10() -> Problem {
    const WELLS: [([f64; 4], f64); 10] = [
        ([4.0, 4.0, 4.0, 4.0], 0.1),
        ([1.0, 1.0, 1.0, 1.0], 0.2),
        ([8.0, 8.0, 8.0, 8.0], 0.2),
        ([6.0, 6.0, 6.0, 6.0], 0.4),
        ([3.0, 7.0, 3.0, 7.0], 0.4),
        ([2.0, 9.0, 2.0, 9.0], 0.6),
        ([5.0, 5.0, 3.0, 3.0], 0.3),
        ([8.0, 1.0, 8.0, 1.0], 0.7),
        ([6.0, 2.0, 6.0, 2.0], 0.5),
        ([7.0, 3.6, 7.0, 3.6], 0.5),
    ];
    let minimizer = vec![
        4.000_746_531_592_046,
        4.000_592_934_138_532,
        3.999_663_398_040_322_4,
        3.999_509_800_586_807_7,
    ];
    Problem::on_cube(
        "shekel10_",
        (0.0, 10.0),
        (minimizer, -10.536_409_816_692_046),
        |x| {
            WELLS
                .iter()
                .map(|(center, width)| -1.0 / (squared_distance(x, center) + width))
                .sum()
        },
    )
}

/// `4 Σ_{i<j} r_ij⁻¹² - r_ij⁻⁶`: the energy of seven atoms, given as `x, y, z` triples in
/// `[-2, 2]`; -16.505384 for a pentagonal bipyramid, however it is placed.
///
/// `r²` is floored at 1e-12, so coincident atoms have a finite energy.
pub fn lennard_jones7() -> Problem {
    let (radius, height) = (0.956_206_309_602_652_3, 0.573_870_169_219_400_5);
    let angles = (0..5).map(|k| TAU * f64::from(k) / 5.0);
    let ring = angles.flat_map(|angle| [radius * cos(angle), radius * sin(angle), 0.0]);
    let minimizer: Vec<f64> = ring.chain([0.0, 0.0, height, 0.0, 0.0, -height]).collect();
    let problem = Problem::on_cube("lj", (-2.0, 2.0), (minimizer, -16.505_384_168_012), |x| {
        let (atoms, _) = x.as_chunks::<3>();
        let mut energy = 0.0;
        for (i, a) in atoms.iter().enumerate() {
            for b in &atoms[..i] {
                // Unlike `max`, `clamp` keeps a NaN.
                let r2 = squared_distance(a, b).clamp(1e-12, f64::INFINITY);
                let attraction = 1.0 / (r2 * r2 * r2);
                energy += attraction * (attraction - 1.0);
            }
        }
        4.0 * energy
    });
    problem.named("lj7")
}
