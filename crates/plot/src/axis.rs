//! Scales, their ranges and their ticks.

use std::ops::Range;

use crate::number::{compact, magnitude};
use crate::text;

/// Positions on an even scale are this share of the values, so that no span overflows.
const SHRINK: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
enum Scale {
    Linear,
    Log,
    /// Logarithmic on both sides of zero, and linear within this power of ten of it.
    SymmetricLog(i32),
    Categories(Vec<String>),
}

/// A labelled axis. It fits the data unless it is given a [`range`](Self::range).
#[derive(Clone, Debug)]
pub struct Axis {
    pub(crate) label: String,
    scale: Scale,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// An evenly divided axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            scale: Scale::Linear,
            range: None,
        }
    }

    /// A logarithmic axis. Values that are not positive are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            scale: Scale::Log,
            ..Self::linear(label)
        }
    }

    /// A logarithmic axis for values of any sign. It is linear below the size of `least`.
    pub fn symmetric_log(label: impl Into<String>, least: f64) -> Self {
        Self {
            scale: Scale::SymmetricLog(magnitude(least.abs().max(f64::MIN_POSITIVE))),
            ..Self::linear(label)
        }
    }

    /// An axis with the given names at 0, 1, 2, ….
    pub fn categories(
        label: impl Into<String>,
        names: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let range = Some((-0.5, names.len() as f64 - 0.5));
        Self {
            label: label.into(),
            scale: Scale::Categories(names),
            range,
        }
    }

    /// Shows this range and a thin margin. Marks beyond it are left out, and lines are cut.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self {
            range: Some((low, high)),
            ..self
        }
    }

    /// The same axis under another label.
    #[must_use]
    pub fn labelled(&self, label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..self.clone()
        }
    }

    /// A number that grows evenly along the axis.
    pub fn position(&self, value: f64) -> f64 {
        self.scale.position(value)
    }

    /// The value at a [position](Self::position).
    pub(crate) fn value(&self, at: f64) -> f64 {
        match self.scale {
            Scale::Linear | Scale::Categories(_) => at / SHRINK,
            Scale::Log => libm::exp10(at),
            Scale::SymmetricLog(power) => {
                let power = f64::from(power);
                (libm::exp10(at.abs() + power) - libm::exp10(power)).copysign(at)
            }
        }
    }

    /// The first and last position of its range, or else of `values`, if any can be shown.
    pub(crate) fn limits(&self, values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
        let (low, high) = match self.range {
            Some((low, high)) => (self.position(low), self.position(high)),
            None => values
                .map(|value| self.position(value))
                .filter(|at| at.is_finite())
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| {
                    (low.min(at), high.max(at))
                }),
        };
        if !(low <= high && (high - low).is_finite()) {
            None
        } else if high - low > (1e-12 * high.abs()).max(f64::MIN_POSITIVE) {
            Some((low, high))
        } else {
            let is_zero = high.abs() < f64::MIN_POSITIVE;
            let room = if is_zero { SHRINK } else { 0.1 * high.abs() };
            Some((low - room, high + room))
        }
    }

    /// Settles the range around `values`, with about `tick_count` ticks.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>, tick_count: u32) -> Ruler {
        let (low, high) = self.limits(values).unwrap_or((0.0, 1.0));
        let margin = 0.025 * (high - low);
        let span = low - margin..high + margin;
        let mut values = match self.scale {
            Scale::Categories(ref names) => (0..names.len()).map(|at| at as f64).collect(),
            Scale::Linear => Vec::from_iter(round_values(&span, 1.0 / SHRINK, tick_count)),
            Scale::Log => log_values(&span, tick_count),
            Scale::SymmetricLog(power) => symmetric_values(&span, power, tick_count),
        };
        values.retain(|&value| span.contains(&self.position(value)));
        let labels = match &self.scale {
            Scale::Categories(names) => names.clone(),
            scale => labels(&values, *scale == Scale::Linear),
        };
        let positions = values.iter().map(|&value| self.position(value));
        Ruler {
            scale: self.scale.clone(),
            ticks: positions.zip(labels).collect(),
            span,
        }
    }
}

impl Scale {
    fn position(&self, value: f64) -> f64 {
        match *self {
            Self::Linear | Self::Categories(_) => SHRINK * value,
            Self::Log => libm::log10(value),
            Self::SymmetricLog(power) => {
                let power = f64::from(power);
                (libm::log10(value.abs() + libm::exp10(power)) - power).copysign(value)
            }
        }
    }
}

/// On an even scale, either all ticks have an exponent or none has.
fn labels(values: &[f64], is_even: bool) -> Vec<String> {
    let mut labels = Vec::from_iter(values.iter().map(|&value| compact(value, 13)));
    if is_even && labels.iter().any(|label| label.contains('e')) {
        for label in labels.iter_mut().filter(|label| *label != "0") {
            *label = format!("{:e}", label.parse().unwrap_or(f64::NAN));
        }
    }
    labels
}

/// Multiples of 1, 2 or 5 times a power of ten, over `scale` times the `span`.
fn round_values(span: &Range<f64>, scale: f64, count: u32) -> impl Iterator<Item = f64> + use<> {
    let rough = ((span.end - span.start) / f64::from(count) * scale).min(f64::MAX);
    let unit = libm::exp10(f64::from(magnitude(rough)));
    let step = unit
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|m| 1.3 * m * unit >= rough)
            .unwrap_or(10.0);
    let first = (span.start / step * scale).ceil();
    (0..=2 * count).map(move |i| (first + f64::from(i)) * step)
}

/// The decades from one tick to the next.
fn stride(span: &Range<f64>, count: u32) -> i32 {
    match ((span.end - span.start) / f64::from(count)).ceil() as i32 {
        few @ ..=5 => few,
        many => (many + 2) / 5 * 5,
    }
}

/// Zero, and the powers of ten of both signs that keep clear of it.
fn symmetric_values(span: &Range<f64>, least_power: i32, count: u32) -> Vec<f64> {
    let stride = stride(span, count);
    let reach = span.start.abs().max(span.end.abs()).ceil() as i32;
    let clearance = if span.contains(&0.0) {
        (stride + 1) / 2
    } else {
        0
    };
    (least_power + clearance..=least_power + reach)
        .filter(|power| power % stride == 0)
        .flat_map(|power| [-1.0, 1.0].map(|sign| sign * libm::exp10(f64::from(power))))
        .chain([0.0])
        .collect()
}

/// Powers of ten, thinned out over a long span and filled in over a short one.
fn log_values(span: &Range<f64>, count: u32) -> Vec<f64> {
    let decades = span.end - span.start;
    if decades < 1.0 {
        let values = libm::exp10(span.start)..libm::exp10(span.end);
        return round_values(&values, 1.0, count).collect();
    }
    let multiples: &[f64] = if 3.0 * decades <= f64::from(count) + 2.0 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let stride = stride(span, count);
    (span.start.floor() as i32..=span.end.ceil() as i32)
        .filter(|power| power % stride == 0)
        .flat_map(|power| {
            multiples
                .iter()
                .map(move |m| m * libm::exp10(f64::from(power)))
        })
        .collect()
}

/// An axis with its range settled.
#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    scale: Scale,
    span: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// Where `value` lies: 0 at the start of the axis and 1 at its end.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        self.fraction_at(self.scale.position(value))
    }

    /// The width of the longest tick label.
    pub(crate) fn longest_label(&self) -> f64 {
        let widths = self.ticks.iter().map(|(_, label)| text::width(label));
        widths.fold(0.0, f64::max)
    }

    /// Drops numbers until the rest fit side by side in `room` pixels. Says whether the labels fit,
    /// which names may not.
    pub(crate) fn fit_labels(&mut self, room: f64) -> bool {
        if let Scale::Categories(names) = &self.scale {
            return self.longest_label() * names.len() as f64 <= room;
        }
        let least_gap = (self.longest_label() + 4.0) / room * (self.span.end - self.span.start);
        (self.ticks).dedup_by(|tick, kept| (tick.0 - kept.0).abs() < least_gap);
        true
    }

    /// The [fraction](Self::fraction) and label of each tick.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = (f64, &str)> {
        self.ticks
            .iter()
            .map(|(at, label)| (self.fraction_at(*at), label.as_str()))
    }

    fn fraction_at(&self, at: f64) -> f64 {
        (at - self.span.start) / (self.span.end - self.span.start)
    }
}
