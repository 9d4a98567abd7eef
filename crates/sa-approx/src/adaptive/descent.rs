//! The steps of the self-tuning recursion.

use optim_core::engine::{Domain, Incumbent, Ledger, Report};
use optim_core::internal::{add_scaled, norm, scale};
use optim_core::{Invalid, Score, Stream};
use variates::Supply;

use super::audit::{Audit, REACH};
use super::chart::Chart;
use super::gauges::{Gauges, Home};
use super::layout::{self, Layout, Readings};
use super::pace::{MOST_PAIRS, Pace, calm_gain, horizon};
use super::shape::Shape;
use super::survey::Survey;
use super::tuned::Tuned;
use crate::average::{Average, blend};
use crate::probes::Probes;
use crate::walls::grope;

/// All that changes in the run of an [`Adaptive`](crate::Adaptive).
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Descent {
    pub(super) chart: Chart,
    pub(super) probes: Probes,
    pub(super) layout: Layout,
    rng: Stream,
    supply: Supply,
    /// The point to return, in the box. All other vectors are on the chart.
    answer: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    u: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    previous: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    origin: Vec<f64>,
    /// A unit vector for each pair, end to end.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    directions: Vec<f64>,
    /// Room for a step and an offset.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    scratch: (Vec<f64>, Vec<f64>),
    average: Average,
    shape: Shape,
    gauges: Gauges,
    audit: Audit,
    home: Home,
    survey: Option<Survey>,
    /// The smoothed value at the iterate; infinite until an allowed point is found.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    level: f64,
    pace: Pace,
}

impl Descent {
    pub(super) fn new(domain: &Domain, ledger: &Ledger) -> Result<Self, Invalid> {
        let (bounds, mut rng) = (domain.bounds()?, ledger.rng());
        let start = domain.start_or_draw(&bounds, &mut rng)?;
        let chart = Chart::new(bounds, &start);
        let zeros = vec![0.0; chart.dimension()];
        let pairs = MOST_PAIRS.max(ledger.batch().unwrap_or(0) / 2);
        Ok(Self {
            probes: Probes::new(&start, Layout::room(pairs))?,
            layout: Layout::default(),
            rng,
            supply: Supply::new(),
            answer: start,
            u: zeros.clone(),
            previous: zeros.clone(),
            origin: zeros.clone(),
            directions: zeros.repeat(pairs),
            average: Average::new(&zeros),
            shape: Shape::new(zeros.len()),
            gauges: Gauges::default(),
            audit: Audit::new(zeros.len()),
            survey: Survey::within(ledger.evals_left(), zeros.len()),
            home: Home::default(),
            scratch: (zeros.clone(), zeros),
            level: f64::INFINITY,
            pace: Pace::new(),
            chart,
        })
    }

    fn most_pairs(&self) -> usize {
        (self.directions.len().checked_div(self.u.len())).unwrap_or(MOST_PAIRS)
    }

    pub(super) fn propose(&mut self, ledger: &Ledger) -> usize {
        if self.u.is_empty() && ledger.evals() > 0 {
            return 0;
        }
        self.layout = Layout::default();
        if self.level.is_finite() && !self.u.is_empty() {
            self.layout = self.plan(ledger);
            self.place();
        } else if ledger.evals() > 0 {
            let point = self.probes.get_mut(0);
            point.copy_from_slice(&self.answer);
            grope(&self.chart.bounds, ledger.evals(), &mut self.rng, point);
        }
        self.layout.points()
    }

    fn plan(&self, ledger: &Ledger) -> Layout {
        let room = self.most_pairs();
        match &self.survey {
            Some(survey) => Layout {
                pairs: room.min(survey.left().len()),
                audited: false,
                repeated: true,
            },
            None => self.pace.plan(&self.gauges, self.u.len(), room, ledger),
        }
    }

    fn place(&mut self) {
        let (chart, u, offset) = (&self.chart, &self.u, &mut self.scratch.1);
        chart.place(u.iter().copied(), self.probes.get_mut(0));
        let directions = self.directions.chunks_mut(u.len()).take(self.layout.pairs);
        for (pair, direction) in directions.enumerate() {
            if let Some(survey) = &self.survey {
                direction.fill(0.0);
                direction[survey.left().start + pair] = 1.0;
            } else {
                self.supply.normals(&mut self.rng, direction, 1.0);
                scale(direction, 1.0 / norm(direction));
            }
            self.shape.offset(direction, offset);
            let mut straddle = |pair: usize, reach: f64| {
                for (index, reach) in [(1 + 2 * pair, reach), (2 + 2 * pair, -reach)] {
                    let probe = u.iter().zip(&*offset).map(|(u, offset)| u + reach * offset);
                    chart.place(probe, self.probes.get_mut(index));
                }
            };
            straddle(pair, 1.0);
            for (extra, reach) in [(self.layout.audit(), REACH), (self.layout.repeat(), 1.0)] {
                if let (0, Some(extra)) = (pair, extra) {
                    straddle(extra, reach);
                }
            }
        }
    }

    pub(super) fn update(&mut self, scores: &[Score], ledger: &Ledger) -> Report {
        let center = scores[0].loss();
        if self.layout.pairs == 0 {
            self.settle(center);
            return Report::new(center, center.is_finite());
        }
        self.layout.compare_repeat(scores, &mut self.gauges);
        if center.is_finite() && self.u == self.origin {
            self.home.add(center);
        }
        let tolerance = 4.0 * self.gauges.scatter.max(self.gauges.noise);
        if self.survey.is_some() {
            // So early the noise is hardly known, and only a gross loss undoes the move off a wall.
            if center > self.level + 3.0 * tolerance && self.u != self.previous {
                self.u.copy_from_slice(&self.previous);
            } else {
                self.look(scores, ledger);
            }
            return Report::new(self.level, false);
        }
        let worse = center > self.level + tolerance && self.u != self.previous;
        let refused = worse || !center.is_finite();
        let factor = if refused {
            self.block(center)
        } else {
            let steady = (self.level - center).abs() < tolerance;
            blend(&mut self.level, center, if steady { 0.2 } else { 1.0 });
            if self.home.is_better(center, self.gauges.scatter_bound()) {
                self.go_home()
            } else {
                self.advance(scores, ledger)
            }
        };
        let factor = self.shape.resize(factor, &self.u, self.chart.closed());
        self.gauges.resize(factor);
        Report::new(self.level, !refused)
    }

    /// Starts from the point just evaluated, if it is allowed.
    fn settle(&mut self, value: f64) {
        if value.is_finite() {
            self.level = value;
            self.home.add(value);
            self.answer.copy_from_slice(self.probes.get(0));
            self.chart.locate_inside(&self.answer, &mut self.u);
            self.chart.locate(&self.answer, &mut self.origin);
            self.previous.copy_from_slice(&self.origin);
        }
    }

    fn look(&mut self, scores: &[Score], ledger: &Ledger) {
        let Some(survey) = &mut self.survey else {
            return;
        };
        (0..self.layout.pairs).for_each(|index| survey.add(layout::read(scores, index)));
        let (noise, closed) = (
            self.gauges.scatter.max(self.gauges.noise),
            self.chart.closed(),
        );
        let (affordable, scratch) = (ledger.spent() < 0.2, &mut self.scratch.0);
        if survey.left().is_empty()
            && !survey.conclude(noise, affordable, closed, &mut self.shape, scratch)
        {
            self.survey = None;
        }
    }

    /// Starts afresh, after steps too small to block have added up to a loss.
    fn go_home(&mut self) -> f64 {
        self.u.copy_from_slice(&self.origin);
        self.previous.copy_from_slice(&self.origin);
        self.chart.place(self.u.iter().copied(), &mut self.answer);
        self.average.count = 0;
        self.pace.block();
        0.5_f64.min(Shape::first_radius(self.u.len()) / self.shape.radius())
    }

    /// Undoes the step to a point of this value, and returns the factor for the probes' width.
    fn block(&mut self, value: f64) -> f64 {
        if self.u == self.previous {
            // Not allowed, though no step led here: go back towards a point that was.
            let (u, known) = (&mut self.u, &mut self.scratch.0);
            self.chart.locate(&self.answer, known);
            if !self.gauges.flaky {
                u.iter_mut()
                    .zip(known)
                    .for_each(|(u, known)| blend(u, *known, 0.5));
            }
            self.previous.copy_from_slice(u);
            return 1.0;
        }
        self.u.copy_from_slice(&self.previous);
        if self.gauges.flaky && !value.is_finite() {
            return 1.0;
        }
        self.pace.block();
        if self.gauges.is_clear() { 0.7 } else { 0.95 }
    }

    /// Learns from the probes, takes a step, and returns the factor for the probes' width.
    fn advance(&mut self, scores: &[Score], ledger: &Ledger) -> f64 {
        let (size, gauges) = (self.u.len(), &mut self.gauges);
        let readings = Readings::new(self.layout, scores, &self.directions, size, gauges.flaky);
        let (step, offset) = &mut self.scratch;
        offset.copy_from_slice(&self.u);
        add_scaled(offset, -1.0, &self.origin);
        let travelled = norm(offset) / self.shape.radius();
        let horizon = horizon(ledger, size as f64);
        let calm = calm_gain(travelled, size as f64, horizon, gauges.noise);
        let limited = self.pace.step(&readings, gauges, calm, step);
        self.shape.offset(step, offset);
        self.previous.copy_from_slice(&self.u);
        if norm(offset).is_finite() {
            add_scaled(&mut self.u, 1.0, offset);
        }

        self.shape.learn(&readings, gauges, horizon);
        let factor = match self.audit.review(&readings, gauges) {
            1.0.. if limited && gauges.is_clear() => 1.5,
            factor => factor,
        };
        self.pace
            .schedule_audit(gauges, size, self.layout.pairs, factor < 1.0);

        // While slopes are clear, older iterates would only hold the answer back.
        if gauges.is_clear() {
            self.average.count /= 2;
        }
        self.average.add(&self.u, 3.0);
        self.chart
            .place(self.average.mean.iter().copied(), &mut self.answer);
        factor
    }

    pub(super) fn incumbent(&self) -> Option<Incumbent<'_, [f64]>> {
        let incumbent = Incumbent::new(&self.answer[..], self.level.into(), self.gauges.noisy);
        self.level.is_finite().then_some(incumbent)
    }

    pub(super) fn details(&self) -> Tuned {
        let mut probe = vec![0.0; self.answer.len()];
        for (&(i, unit), width) in self.chart.axes().iter().zip(self.shape.widths()) {
            probe[i] = unit * width;
        }
        let gain = Some(self.pace.gain)
            .filter(|gain| gain.is_finite())
            .unwrap_or(0.0);
        Tuned {
            step: probe.iter().map(|width| gain * width * width).collect(),
            probe,
            noise: self.gauges.noise,
            refused: self.pace.blocked,
        }
    }

    pub(super) fn is_sound(&self, proposed: usize) -> bool {
        let (size, bounds, pairs) = (
            self.chart.dimension(),
            &self.chart.bounds,
            self.most_pairs(),
        );
        let (step, offset) = &self.scratch;
        let vectors = [
            &self.u,
            &self.previous,
            &self.origin,
            &self.average.mean,
            step,
            offset,
        ];
        self.chart.is_sound()
            && vectors.iter().all(|vector| vector.len() == size)
            && self.directions.len() == pairs * size
            && self.shape.has_dimension(size)
            && self.audit.dimension() == size
            && self.survey.iter().all(|survey| {
                let pairs = if proposed > 0 { self.layout.pairs } else { 0 };
                survey.left().end == size && survey.left().len() >= pairs.max(1)
            })
            && bounds.contains(&self.answer)
            && self.probes.is_sound(bounds, Layout::room(pairs))
            && self.layout.pairs <= if size == 0 { 0 } else { pairs }
            && [0, self.layout.points()].contains(&proposed)
    }
}
