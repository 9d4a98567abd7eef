use alloc::vec::Vec;
use core::f64::consts::PI;

use rand_core::Rng;

use crate::Error;
use crate::math::{dot, normal};

/// An orthogonal matrix, for [`Problem::rotated`](crate::Problem::rotated). It may also reflect.
///
/// ```
/// let rotation = testfns::Rotation::dct(4)?;
/// assert_eq!(rotation.rows().next(), Some(&[0.5; 4][..]));
/// # Ok::<(), testfns::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Vec<Vec<f64>>"))]
pub struct Rotation(Vec<Vec<f64>>);

impl Rotation {
    /// The most rows that [`dct`](Self::dct) and [`random`](Self::random) make.
    pub const MAX_DIMENSION: usize = 4096;

    /// The orthonormal DCT-II: `R_kj = sqrt(c_k / n) cos(π k (j + ½) / n)`, with `k` and `j` from
    /// 0, `c_0 = 1` and otherwise `c_k = 2`.
    ///
    /// # Errors
    /// Unless `dimension` is from 1 to [`MAX_DIMENSION`](Self::MAX_DIMENSION).
    pub fn dct(dimension: usize) -> Result<Self, Error> {
        Error::check_dimension(dimension, 1, Self::MAX_DIMENSION)?;
        let n = dimension as f64;
        let row = |k: usize| {
            let scale = libm::sqrt(if k == 0 { 1.0 } else { 2.0 } / n);
            let entry = |j: usize| scale * libm::cos(PI * k as f64 * (j as f64 + 0.5) / n);
            (0..dimension).map(entry).collect()
        };
        Ok(Self((0..dimension).map(row).collect()))
    }

    /// A matrix drawn uniformly from all orthogonal ones, by Gram-Schmidt on normal vectors.
    ///
    /// See Mezzadri, *How to generate random matrices from the classical compact groups* (2007).
    ///
    /// # Errors
    /// As for [`dct`](Self::dct), and if `rng` is so broken that its vectors are linearly dependent.
    pub fn random(dimension: usize, rng: &mut (impl Rng + ?Sized)) -> Result<Self, Error> {
        Error::check_dimension(dimension, 1, Self::MAX_DIMENSION)?;
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for _ in 0..dimension {
            let mut row: Vec<f64> = (0..dimension).map(|_| normal(rng)).collect();
            // The second pass removes what rounding left of the first.
            for earlier in rows.iter().chain(&rows) {
                let overlap = dot(&row, earlier);
                row.iter_mut()
                    .zip(earlier)
                    .for_each(|(x, e)| *x -= overlap * e);
            }
            let length = libm::sqrt(dot(&row, &row));
            row.iter_mut().for_each(|x| *x /= length);
            rows.push(row);
        }
        Self::try_from(rows)
    }

    /// The number of rows and of columns.
    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.0.iter().map(Vec::as_slice)
    }
}

/// Takes rows that are orthonormal to within 1e-9.
impl TryFrom<Vec<Vec<f64>>> for Rotation {
    type Error = Error;

    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self, Error> {
        let fits = |(i, row): (usize, &Vec<f64>)| {
            row.len() == rows.len()
                && (dot(row, row) - 1.0).abs() <= 1e-9
                && rows[..i]
                    .iter()
                    .all(|earlier| dot(row, earlier).abs() <= 1e-9)
        };
        if rows.iter().enumerate().all(fits) {
            Ok(Self(rows))
        } else {
            Err(Error::NotOrthogonal)
        }
    }
}
