//! Doubts about an instance that do not stop it from being solved.

use std::fmt;

use crate::problem::metric::{Metric, Point, is_on_globe};

/// Rounding spoils a tour whose legs are about this long, or shorter.
const SHORT_LEG: f64 = 2.0;

/// A reason to think that an [`Instance`](crate::Instance) is not the one that was meant. Its
/// message says how the input was taken, and how to say otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Whether `metric` suits `points`. The message counts cities from 1, as the files do.
pub(crate) fn doubt_about(points: &[Point], metric: Metric) -> Option<Warning> {
    let named = |city: usize| {
        let [latitude, longitude, _] = points[city];
        format!(
            "city {} (counted from 1) is at {latitude}, {longitude}",
            city + 1
        )
    };
    let has_sixty_minutes = |point: &Point| point.iter().any(|angle| angle.fract().abs() > 0.605);
    let message = if metric.is_spherical()
        && let Some(city) = points.iter().position(|point| !is_on_globe(point))
    {
        format!("{}, which is no latitude and longitude", named(city))
    } else if metric == Metric::Geographic {
        format!(
            "{}, but GEO takes the decimals as minutes, up to 60; for decimal degrees use GEOM, \
             `with_metric(Metric::GreatCircle)` or `--metric great-circle`",
            named(points.iter().position(has_sixty_minutes)?)
        )
    } else if metric.is_rounded() && !metric.is_spherical() && has_short_legs(points) {
        "the cities are so close that TSPLIB's rounding of each leg to a whole number hides which \
         tour is shortest; for exact lengths use `with_metric(Metric::Euclidean)` or `--metric exact`"
            .into()
    } else {
        return None;
    };
    Some(Warning(message))
}

fn has_short_legs(points: &[Point]) -> bool {
    let side = |axis: usize| {
        let values = || points.iter().map(move |point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let longest = side(0).max(side(1)).max(side(2));
    longest > 0.0 && longest < SHORT_LEG * (points.len() as f64).sqrt()
}
