//! Chains on a finite set of states, worked out exactly, and the grids that they run on.
//!
//! ```
//! use mcmc::finite::{Grid, boltzmann};
//!
//! let grid = Grid::new(&[(-1.0, 1.0), (0.0, 2.0)], &[5, 5])?;
//! let heights = grid.values(|x| -x[0] * x[0] - x[1])?;
//! let proposal = grid.lattice().transitions(|distance| (-distance * distance).exp())?;
//! let law = proposal.metropolis_hastings(&heights)?.stationary()?;
//! assert!(law.iter().zip(boltzmann(&heights, 1.0)?).all(|(a, b)| (a - b).abs() < 1e-14));
//! # Ok::<(), mcmc::Invalid>(())
//! ```
//!
//! Source: Pattichis, "An Introduction to Stochastic Methods in Optimization" (2012).

mod boltzmann;
mod grid;
mod lattice;
mod transitions;
mod wide;

pub use boltzmann::{boltzmann, boltzmann_mean};
pub use grid::Grid;
pub use lattice::Lattice;
pub use transitions::Transitions;
