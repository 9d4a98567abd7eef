use optim_core::Invalid;
use variates::math::{exp, ln};

use super::transitions::Transitions;
use crate::memory;

/// The cells of an array of any dimension, numbered from 0 with the first coordinate running
/// fastest: in an `N × M` array, `(i, j)` is state `i + N j`.
///
/// ```
/// let lattice = mcmc::finite::Lattice::new(&[3, 4])?;
/// assert_eq!(lattice.index(&[2, 1]), Some(5));
/// assert_eq!(lattice.coordinates(5), Some(vec![2, 1]));
/// assert_eq!(lattice.neighbours(5).collect::<Vec<_>>(), [4, 2, 8]);
/// # Ok::<(), mcmc::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lattice {
    /// Each axis's length, and the difference in index between neighbours along it.
    axes: Vec<(usize, usize)>,
    states: usize,
}

impl Lattice {
    /// With this many cells along each axis.
    ///
    /// # Errors
    /// If there is no axis, one is empty, or the cells are too many to number.
    pub fn new(shape: &[usize]) -> Result<Self, Invalid> {
        if shape.is_empty() {
            return Err(Invalid::NoVariables);
        }
        let (mut axes, mut states) = (Vec::new(), 1_usize);
        for &length in shape {
            Invalid::unless_some("the length of an axis", length as u64)?;
            axes.push((length, states));
            states = states.checked_mul(length).ok_or_else(|| {
                Invalid::Other(format!("the shape {shape:?} has too many cells to number"))
            })?;
        }
        Ok(Self { axes, states })
    }

    /// The number of cells.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The number of cells along each axis.
    pub fn shape(&self) -> impl ExactSizeIterator<Item = usize> {
        self.axes.iter().map(|axis| axis.0)
    }

    /// The state of the cell with these coordinates, if there is one.
    pub fn index(&self, coordinates: &[usize]) -> Option<usize> {
        let offsets = coordinates
            .iter()
            .zip(&self.axes)
            .map(|(&at, &(length, stride))| (at < length).then(|| at * stride));
        offsets
            .sum::<Option<usize>>()
            .filter(|_| coordinates.len() == self.axes.len())
    }

    /// The coordinates of a state, if there is one.
    pub fn coordinates(&self, index: usize) -> Option<Vec<usize>> {
        (index < self.states).then(|| self.digits(index).collect())
    }

    pub(super) fn digits(&self, index: usize) -> impl Iterator<Item = usize> {
        self.axes
            .iter()
            .map(move |&(length, stride)| index / stride % length)
    }

    /// The states that differ from `index` by 1 in one coordinate; none if it is no state.
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let axes = self
            .digits(index)
            .zip(&self.axes)
            .filter(move |_| index < self.states);
        axes.flat_map(move |(at, &(length, stride))| {
            [
                (at > 0).then(|| index - stride),
                (at + 1 < length).then(|| index + stride),
            ]
        })
        .flatten()
    }

    /// The chain with `q(r, s) = kernel(d(r, s)) / Cᵣ`, where `d` is the Euclidean distance in cells
    /// and `Cᵣ` makes the row sum to 1. It is not symmetric: `Cᵣ` is smaller near an edge.
    ///
    /// # Errors
    /// As [`Transitions::from_weights`].
    pub fn transitions(&self, mut kernel: impl FnMut(f64) -> f64) -> Result<Transitions, Invalid> {
        Transitions::from_weights(self.states, |from, to| {
            let gaps = self
                .digits(from)
                .zip(self.digits(to))
                .map(|(a, b)| a.abs_diff(b) as f64);
            kernel(gaps.map(|gap| gap * gap).sum::<f64>().sqrt())
        })
    }

    /// The logarithm of each state's attraction weight `Σ_c exp(−Σₖ aₖ (iₖ − cₖ)²)`: a Parzen window
    /// around each of the `centers`, in cells, with the `sharpness` `aₖ` along axis `k`.
    ///
    /// Logarithms keep distant cells possible where the weights themselves would underflow.
    ///
    /// # Errors
    /// If there is no centre, a length is not the dimension, a centre is not finite, a sharpness is
    /// not positive and finite, or the result does not fit in memory.
    pub fn log_attraction(
        &self,
        centers: &[impl AsRef<[f64]>],
        sharpness: &[f64],
    ) -> Result<Vec<f64>, Invalid> {
        Invalid::unless_some("the number of centres", centers.len() as u64)?;
        Invalid::unless_length("sharpness", sharpness.len(), self.axes.len())?;
        sharpness
            .iter()
            .try_for_each(|&a| Invalid::unless_positive("sharpness", a))?;
        for center in centers.iter().map(AsRef::as_ref) {
            Invalid::unless_length("a centre", center.len(), self.axes.len())?;
            center
                .iter()
                .try_for_each(|&c| Invalid::unless(c.is_finite(), "a centre", c, "finite"))?;
        }
        let mut levels = memory::zeros("the weights", self.states, 1)?;
        for (index, level) in levels.iter_mut().enumerate() {
            let exponents = centers.iter().map(|center| {
                let terms = self.digits(index).zip(center.as_ref()).zip(sharpness);
                -terms
                    .map(|((at, c), a)| a * (at as f64 - c) * (at as f64 - c))
                    .sum::<f64>()
            });
            let highest = exponents.clone().fold(f64::MIN, f64::max);
            *level = highest + ln(exponents.map(|exponent| exp(exponent - highest)).sum());
        }
        Ok(levels)
    }
}
