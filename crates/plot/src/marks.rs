//! Draws each shape inside the axes.

use crate::axis::Ruler;
use crate::drawing::Point;
use crate::pen::Pen;
use crate::series::{BoxSummary, Shape};

/// The axes, and the pixels that they span.
pub(crate) struct Frame {
    pub(crate) x: Ruler,
    pub(crate) y: Ruler,
    pub(crate) bottom_left: Point,
    pub(crate) top_right: Point,
}

impl Frame {
    pub(crate) fn draw(&self, shape: &Shape, pen: &mut Pen) {
        match shape {
            Shape::Line(points) => {
                self.line(pen, points.iter().map(|&point| self.fractions(point)), 2.0)
            }
            Shape::Horizontal(y) => {
                self.line(pen, [0.0, 1.0].map(|x| (x, self.y.fraction(*y))), 1.3)
            }
            Shape::Vertical(x) => self.line(pen, [0.0, 1.0].map(|y| (self.x.fraction(*x), y)), 1.3),
            Shape::Points(points) => {
                let (radius, opacity) = if points.len() > 150 {
                    (2.0, 0.5)
                } else {
                    (3.5, 0.9)
                };
                points
                    .iter()
                    .for_each(|&point| self.marker(pen, point, radius, opacity))
            }
            Shape::Bars(bars) => {
                let block = |&(left, right, top)| {
                    let (foot, head) = (self.clamped((left, 0.0))?, self.clamped((right, top))?);
                    (foot.0 != head.0 && foot.1 != head.1).then_some([foot, head])
                };
                pen.blocks(bars.iter().filter_map(block), 0.5)
            }
            Shape::ErrorBars(bars) => bars.iter().for_each(|&(x, estimate)| {
                self.whisker(pen, x, (estimate.value, estimate.interval.0));
                self.whisker(pen, x, (estimate.value, estimate.interval.1));
                self.marker(pen, (x, estimate.value), 3.0, 1.0)
            }),
            Shape::Boxes(boxes) => {
                let room = (self.top_right.0 - self.bottom_left.0) / boxes.len() as f64;
                boxes.iter().for_each(|(x, summary)| {
                    self.box_plot(pen, *x, summary, (0.28 * room).min(22.0))
                })
            }
        }
    }

    fn box_plot(&self, pen: &mut Pen, x: f64, summary: &BoxSummary, half_width: f64) {
        let [lower, _, upper] = summary.quartiles;
        if let [Some(foot), Some(middle), Some(head)] =
            summary.quartiles.map(|y| self.clamped((x, y)))
        {
            let (left, right) = (middle.0 - half_width, middle.0 + half_width);
            pen.blocks([[(left, foot.1), (right, head.1)]], 1.0);
            pen.line(&[(left, middle.1), (right, middle.1)], 2.5);
        }
        self.whisker(pen, x, (lower, summary.whiskers.0));
        self.whisker(pen, x, (upper, summary.whiskers.1));
        summary
            .outliers
            .iter()
            .for_each(|&y| self.marker(pen, (x, y), 2.3, 0.7))
    }

    /// An upright line, with a cap if its far end is in view.
    fn whisker(&self, pen: &mut Pen, x: f64, (from, to): (f64, f64)) {
        let (Some(start), Some(end)) = (self.clamped((x, from)), self.clamped((x, to))) else {
            return;
        };
        if inside(self.fractions((x, to))) {
            pen.line(&[(end.0 - 3.5, end.1), (end.0 + 3.5, end.1)], 1.2);
        }
        if inside((self.x.fraction(x), 0.5)) {
            pen.line(&[start, end], 1.2)
        }
    }

    fn marker(&self, pen: &mut Pen, point: Point, radius: f64, opacity: f64) {
        let at = self.fractions(point);
        if inside(at) {
            pen.marker(self.pixels(at), radius, opacity)
        }
    }

    fn line(&self, pen: &mut Pen, fractions: impl IntoIterator<Item = Point>, width: f64) {
        let fractions: Vec<Point> = fractions.into_iter().collect();
        let mut strokes: Vec<Vec<Point>> = Vec::new();
        for [from, to] in fractions
            .windows(2)
            .filter_map(|pair| clip(pair[0], pair[1]))
        {
            let [from, to] = [self.pixels(from), self.pixels(to)];
            match strokes
                .last_mut()
                .filter(|stroke| stroke.last() == Some(&from))
            {
                Some(stroke) => stroke.push(to),
                None => strokes.push(vec![from, to]),
            }
        }
        if !strokes.is_empty() {
            pen.lines(&strokes, width);
        }
    }

    fn fractions(&self, (x, y): Point) -> Point {
        (self.x.fraction(x), self.y.fraction(y))
    }

    pub(crate) fn pixels(&self, fractions: Point) -> Point {
        let (from, to) = (self.bottom_left, self.top_right);
        (
            from.0 + fractions.0 * (to.0 - from.0),
            from.1 + fractions.1 * (to.1 - from.1),
        )
    }

    /// The nearest pixel in the frame. A negative height on a log axis goes to the bottom.
    fn clamped(&self, point: Point) -> Option<Point> {
        let (x, y) = self.fractions(point);
        let y = if y.is_nan() && point.1 < 0.0 { 0.0 } else { y };
        (!x.is_nan() && !y.is_nan()).then(|| self.pixels((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0))))
    }
}

fn inside((x, y): Point) -> bool {
    (0.0..=1.0).contains(&x) && (0.0..=1.0).contains(&y)
}

/// The part of a segment in the unit square, by Liang and Barsky's method.
fn clip(from: Point, to: Point) -> Option<[Point; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if !change.is_finite() || (change == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if change != 0.0 {
            let (at_zero, at_one) = (-start / change, (1.0 - start) / change);
            enter = enter.max(at_zero.min(at_one));
            leave = leave.min(at_zero.max(at_one));
        }
    }
    let along = |t: f64| (from.0 * (1.0 - t) + to.0 * t, from.1 * (1.0 - t) + to.1 * t);
    (enter <= leave).then(|| [along(enter), along(leave)])
}

#[cfg(test)]
mod tests {
    use super::clip;

    #[test]
    fn segments_are_cut_at_the_frame() {
        assert_eq!(
            clip((0.5, 0.5), (1.0, 1.5)),
            Some([(0.5, 0.5), (0.75, 1.0)])
        );
        assert_eq!(
            clip((-1.0, 0.5), (3.0, 0.5)),
            Some([(0.0, 0.5), (1.0, 0.5)])
        );
        assert_eq!(clip((0.0, 2.0), (1.0, 2.0)), None);
        assert_eq!(clip((0.5, 0.5), (0.6, f64::NEG_INFINITY)), None);
    }
}
