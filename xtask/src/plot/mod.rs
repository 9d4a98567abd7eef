//! SVG figures. A [`Figure`] cannot be made without a caption, nor an [`Axis`] without a label.
//!
//! ```
//! use xtask::plot::{Axis, Figure, Series};
//!
//! let svg = Figure::new("The error halves each step.", Axis::linear("Step"), Axis::log("Error"))
//!     .with(Series::line([(0.0, 1.0), (1.0, 0.5), (2.0, 0.25)]).label("Bisection"))
//!     .with(Series::horizontal(0.3).label("Tolerance"))
//!     .to_svg()?;
//! assert!(svg.contains("Tolerance"));
//! # Ok::<(), anyhow::Error>(())
//! ```

mod axis;
mod canvas;
mod figure;
mod histogram;
mod legend;
mod marks;
mod series;

pub use axis::Axis;
pub use figure::Figure;
pub use histogram::Histogram;
pub use series::Series;
