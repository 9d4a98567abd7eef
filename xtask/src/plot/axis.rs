//! Scales, their ranges and their ticks.

use std::ops::Range;

use anyhow::{Result, ensure};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::number::{compact, magnitude};

#[derive(Clone, Debug, PartialEq)]
enum Scale {
    Linear,
    Log,
    Categories(Vec<String>),
}

/// A labelled axis. It fits the data unless it is given a [`range`](Self::range).
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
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

    /// Settles the range around `values`, with about `tick_count` ticks.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, tick_count: u32) -> Result<Ruler> {
        let log = self.scale == Scale::Log;
        let (mut low, mut high) = match self.range {
            Some((low, high)) => (position(log, low), position(log, high)),
            None => values
                .map(|value| position(log, value))
                .filter(|at| at.is_finite())
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| {
                    (low.min(at), high.max(at))
                }),
        };
        ensure!(
            low <= high && (high - low).is_finite(),
            "the axis \"{}\" has no range to show",
            self.label
        );
        if high - low <= 1e-12 * high.abs() {
            let room = 0.5 * high.abs().max(1.0);
            (low, high) = (low - room, high + room);
        }
        let margin = 0.025 * (high - low);
        let span = low - margin..high + margin;
        let mut ticks = match &self.scale {
            Scale::Categories(names) => (0..).map(f64::from).zip(names.clone()).collect(),
            Scale::Linear => labelled(round_values(&span, tick_count), log),
            Scale::Log => labelled(log_values(&span, tick_count), log),
        };
        ticks.retain(|(at, _)| span.contains(at));
        Ok(Ruler { log, span, ticks })
    }
}

fn position(log: bool, value: f64) -> f64 {
    if log { libm::log10(value) } else { value }
}

fn labelled(values: Vec<f64>, log: bool) -> Vec<(f64, String)> {
    values
        .into_iter()
        .map(|value| (position(log, value), compact(value, 13)))
        .collect()
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn round_values(span: &Range<f64>, count: u32) -> Vec<f64> {
    let rough = (span.end - span.start) / f64::from(count);
    let unit = libm::exp10(f64::from(magnitude(rough)));
    let step = unit
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|m| 1.3 * m * unit >= rough)
            .unwrap_or(10.0);
    let first = (span.start / step).ceil();
    (0..=2 * count)
        .map(|i| (first + f64::from(i)) * step)
        .collect()
}

/// Powers of ten, thinned out over a long span and filled in over a short one.
fn log_values(span: &Range<f64>, count: u32) -> Vec<f64> {
    let decades = span.end - span.start;
    if decades < 1.0 {
        return round_values(&(libm::exp10(span.start)..libm::exp10(span.end)), count);
    }
    let multiples: &[f64] = if 3.0 * decades <= f64::from(count) + 2.0 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let stride = (decades / f64::from(count)).ceil() as i32;
    (span.start.floor() as i32..=span.end.ceil() as i32)
        .filter(|power| power % stride == 0)
        .flat_map(|power| {
            multiples
                .iter()
                .map(move |m| m * libm::exp10(f64::from(power)))
        })
        .collect()
}

/// An axis with its range settled. Its positions are logarithms on a log scale.
#[derive(Clone, Debug)]
pub(super) struct Ruler {
    log: bool,
    span: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// Where `value` lies: 0 at the start of the axis and 1 at its end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        self.fraction_at(position(self.log, value))
    }

    /// The number of characters in the longest tick label.
    pub(super) fn longest_label(&self) -> usize {
        self.ticks
            .iter()
            .map(|(_, label)| label.chars().count())
            .max()
            .unwrap_or(0)
    }

    /// The [fraction](Self::fraction) and label of each tick.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, &str)> {
        self.ticks
            .iter()
            .map(|(at, label)| (self.fraction_at(*at), label.as_str()))
    }

    fn fraction_at(&self, at: f64) -> f64 {
        (at - self.span.start) / (self.span.end - self.span.start)
    }
}

impl Ranged for Ruler {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, at: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction_at(*at) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|&(at, _)| at).collect()
    }

    fn range(&self) -> Range<f64> {
        self.span.clone()
    }
}

impl ValueFormatter<f64> for Ruler {
    fn format_ext(&self, at: &f64) -> String {
        let tick = self.ticks.iter().find(|(tick, _)| tick == at);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
