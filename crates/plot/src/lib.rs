//! The SVG figures and self-contained pages behind the `plot` feature of Tempering's crates.
//!
//! Turn that feature on, and do not depend on this crate. Its items serve Tempering's own crates:
//! they are hidden, the promise of compatibility does not cover them, and they may panic on
//! arguments that those crates never pass.

mod axis;
mod contour;
mod corner;
mod drawing;
mod figure;
mod file;
mod histogram;
mod html;
mod legend;
mod marks;
#[doc(hidden)]
pub mod number;
mod page;
mod pen;
mod series;
mod sheet;
#[doc(hidden)]
pub mod text;

#[doc(hidden)]
pub use {
    axis::Axis,
    corner::{MOST_DETAILED, Marginal, corner},
    drawing::Drawing,
    figure::Figure,
    file::{Format, write},
    histogram::Histogram,
    page::{Page, Style, Table},
    pen::COLORS,
    series::{ErrorBar, Series},
};
