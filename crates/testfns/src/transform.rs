//! Changes of coordinates. Each keeps the box and the minimum, and moves the minimiser as needed.

use alloc::{sync::Arc, vec, vec::Vec};

use crate::problem::{check_inside, check_length};
use crate::{Error, Problem, Rotation};

impl Problem {
    /// `f(x - shift)`.
    ///
    /// ```
    /// let problem = testfns::sphere(2)?.shifted(&[3.0, -4.0])?;
    /// assert_eq!(problem.eval(&[0.0, 0.0]), 25.0);
    /// # Ok::<(), testfns::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the minimiser would leave the box, or lower points might enter it.
    pub fn shifted(mut self, shift: &[f64]) -> Result<Self, Error> {
        self.check_movable(shift.len())?;
        self.minimizer
            .iter_mut()
            .zip(shift)
            .for_each(|(x, s)| *x += s);
        check_inside(&self.minimizer, &self.bounds)?;
        let shift = shift.to_vec();
        Ok(self.after(move |x, z| {
            for ((z, x), s) in z.iter_mut().zip(x).zip(&shift) {
                *z = x - s;
            }
        }))
    }

    /// [Shifts](Self::shifted) by up to a fifth of the box, so that a start at its centre gains
    /// nothing: `s_i = 0.2 (hi - lo) (2 frac(0.618… i) - 1)`, with the golden ratio and `i` from 1.
    ///
    /// # Errors
    /// As for [`shifted`](Self::shifted).
    pub fn off_center(self) -> Result<Self, Error> {
        let shift = self.bounds.iter().enumerate().map(|(i, (low, high))| {
            let turns = 0.618_033_988_749_894_9 * (i + 1) as f64;
            0.2 * (high - low) * (2.0 * (turns - libm::floor(turns)) - 1.0)
        });
        let shift: Vec<f64> = shift.collect();
        self.shifted(&shift)
    }

    /// Replaces the second, fourth, … coordinate by `lo + hi - x`, which takes the minimiser off
    /// the diagonal of the box.
    ///
    /// ```
    /// assert_eq!(testfns::rosenbrock(3)?.mirrored()?.minimizer(), [1.0, 4.0, 1.0]);
    /// # Ok::<(), testfns::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one of those coordinates has an infinite bound.
    pub fn mirrored(mut self) -> Result<Self, Error> {
        let mut mirrors = Vec::new();
        for (coordinate, &(low, high)) in self.bounds.iter().enumerate().skip(1).step_by(2) {
            if !(low + high).is_finite() {
                return Err(Error::Unbounded { coordinate });
            }
            let best = &mut self.minimizer[coordinate];
            *best = (low + high - *best).clamp(low, high);
            mirrors.push(low + high);
        }
        Ok(self.after(move |x, z| {
            z.copy_from_slice(x);
            for (pair, mirror) in z.chunks_exact_mut(2).zip(&mirrors) {
                pair[1] = mirror - pair[1];
            }
        }))
    }

    /// `f(c + R (x - c))`, where `c` is the minimiser. This couples the coordinates of a separable
    /// function, at `n²` products per evaluation.
    ///
    /// # Errors
    /// If the dimensions differ, or lower points might enter the box.
    pub fn rotated(self, rotation: &Rotation) -> Result<Self, Error> {
        self.check_movable(rotation.dimension())?;
        let (rotation, center) = (rotation.clone(), self.minimizer.clone());
        Ok(self.after(move |x, z| {
            for ((z, row), c) in z.iter_mut().zip(rotation.rows()).zip(&center) {
                let terms = row
                    .iter()
                    .zip(x)
                    .zip(&center)
                    .map(|((r, x), c)| r * (x - c));
                *z = c + terms.sum::<f64>();
            }
        }))
    }

    fn check_movable(&self, dimension: usize) -> Result<(), Error> {
        check_length(self.dimension(), dimension)?;
        if self.minimum_needs_box {
            Err(Error::MinimumNeedsBox)
        } else {
            Ok(())
        }
    }

    /// The objective at `z`, which `change` fills in from `x`.
    fn after(self, change: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static) -> Self {
        let inner = self.objective;
        let objective = Arc::new(move |x: &[f64]| {
            with_scratch(x.len(), |z| {
                change(x, z);
                inner(z)
            })
        });
        Self { objective, ..self }
    }
}

/// Lends out `len` values from the stack. The sizes come in steps so that clearing them stays cheap.
fn with_scratch(len: usize, borrower: impl FnOnce(&mut [f64]) -> f64) -> f64 {
    // Out of line, or every call would pay for the largest frame.
    #[inline(never)]
    fn on_stack<const N: usize>(len: usize, borrower: impl FnOnce(&mut [f64]) -> f64) -> f64 {
        borrower(&mut [0.0; N][..len])
    }
    match len {
        0..=32 => on_stack::<32>(len, borrower),
        33..=512 => on_stack::<512>(len, borrower),
        513..=4096 => on_stack::<4096>(len, borrower),
        _ => borrower(&mut vec![0.0; len]),
    }
}
