//! The recursion behind every named method.

use std::mem::swap;

use optim_core::engine::{Domain, Incumbent, Report};
use optim_core::internal::{add_scaled, shorten};
use optim_core::{Invalid, Score, Stream};

use crate::average::{Average, blend};
use crate::estimate::Estimate;
use crate::gains::{Gain, Schedule};
use crate::newton::Newton;
use crate::parts::{Gradient, Noise};
use crate::plan::{Plan, Site};
use crate::probes::Probes;
use crate::walls::{Walls, grope};

/// What an [`Approximation`](crate::Approximation) reports beyond the best point.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Iterated {
    /// The last iterate.
    pub last: Vec<f64>,
    /// The mean of the iterates, once [averaging](crate::Approximation::average_from) has begun.
    pub average: Option<Vec<f64>>,
    /// The steps of the recursion, `k`.
    pub iterations: u64,
    /// Those that were blocked, or had no usable estimate.
    pub refused: u64,
    /// The gains at `k`.
    pub gain: Gain,
}

/// What the next batch is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Phase {
    /// Two values at the start, or at a point in its stead after this many failures.
    Start(u64),
    Scout,
    Probe,
    /// The values at both ends of a step.
    Check,
}

/// All that changes in the run of an [`Approximation`](crate::Approximation).
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Recursion {
    pub(crate) bounds: Walls,
    pub(crate) probes: Probes,
    rng: Stream,
    phase: Phase,
    x: Vec<f64>,
    /// The iterate before `x`; in the check of a step, the one proposed after it.
    other: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    chosen: Vec<f64>,
    /// Room for a measured gradient or injected noise.
    #[cfg_attr(feature = "serde", serde(skip))]
    scratch: Vec<f64>,
    average: Option<Average>,
    newton: Option<Newton>,
    k: u64,
    refused: u64,
    /// `a_k` and `b_k` of the step under way.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    gains: (f64, f64),
    /// How often the probes are halved, for being not allowed.
    halvings: u8,
    /// A running mean of the values near `x`.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    level: f64,
    noisy: bool,
}

impl Recursion {
    const MOST_HALVINGS: u8 = 30;

    pub(crate) fn new(plan: &Plan, domain: &Domain, mut rng: Stream) -> Result<Self, Invalid> {
        let bounds = Walls::from(domain.bounds()?);
        plan.check(bounds.len())?;
        let x = domain.start_or_draw(&bounds, &mut rng)?;
        Ok(Self {
            probes: Probes::new(&x, plan.room(&bounds))?,
            rng,
            phase: Phase::Start(0),
            other: x.clone(),
            chosen: vec![0.0; plan.scouts() / plan.choices() * x.len()],
            scratch: Vec::new(),
            average: plan.average_from.map(|_| Average::new(&x)),
            newton: plan.second_order.then(|| Newton::new(x.len())),
            k: 0,
            refused: 0,
            gains: (0.0, 0.0),
            halvings: 0,
            level: f64::INFINITY,
            noisy: false,
            x,
            bounds,
        })
    }

    fn batch(&self, plan: &Plan) -> usize {
        match self.phase {
            Phase::Start(0) => 2,
            _ if self.bounds.free_count() == 0 => 0,
            Phase::Start(_) | Phase::Check => 2,
            Phase::Scout => plan.scouts(),
            Phase::Probe => plan.points(&self.bounds),
        }
    }

    pub(crate) fn propose(&mut self, plan: &Plan, gains: &impl Schedule) -> usize {
        match self.phase {
            _ if self.bounds.free_count() == 0 => {}
            Phase::Start(0) => {}
            Phase::Start(tries) => {
                let (first, second) = self.probes.two_mut(0, 1);
                first.copy_from_slice(&self.x);
                grope(&self.bounds, tries, &mut self.rng, first);
                second.copy_from_slice(first);
            }
            Phase::Check => {
                self.probes.get_mut(0).copy_from_slice(&self.other);
                self.probes.get_mut(1).copy_from_slice(&self.x);
            }
            Phase::Scout | Phase::Probe => {
                let gain = gains.at(self.k);
                self.gains = (gain.step, gain.noise);
                let site = Site {
                    walls: &self.bounds,
                    x: &self.x,
                    width: gain.probe.max(0.0) / f64::from(1_u32 << self.halvings),
                };
                if self.phase == Phase::Scout {
                    plan.place_scouts(&site, &mut self.rng, &mut self.probes);
                } else {
                    plan.place(&site, &self.chosen, &mut self.rng, &mut self.probes);
                }
            }
        }
        self.batch(plan)
    }

    pub(crate) fn partner(&self, plan: &Plan, index: usize) -> usize {
        match (self.phase, plan.first_corner(&self.bounds)) {
            (Phase::Start(_), _) => index,
            (Phase::Check, _) => 0,
            (Phase::Scout, _) => index - index % plan.choices(),
            (Phase::Probe, Some(first)) if index >= first => first,
            (Phase::Probe, _) if plan.estimate == Estimate::Measured => index,
            (Phase::Probe, _) => index & !1,
        }
    }

    /// `sign` turns the objective's gradient into that of the loss.
    pub(crate) fn update(
        &mut self,
        plan: &Plan,
        (noise, gradient): (&impl Noise, &mut impl Gradient),
        scores: &[Score],
        sign: f64,
    ) -> Report {
        let moved = match self.phase {
            Phase::Start(tries) => self.start(plan, scores, tries),
            Phase::Scout => self.choose(plan, scores),
            Phase::Check => {
                let worst = scores[1].loss() + plan.blocking.unwrap_or(0.0);
                let accepted = scores[0].loss() <= worst.min(f64::MAX);
                if !accepted {
                    self.other.copy_from_slice(&self.x);
                }
                self.conclude(plan, accepted)
            }
            Phase::Probe => {
                if self.descend(plan, gradient, scores, sign) {
                    self.step(plan, noise)
                } else {
                    self.retreat(plan, scores)
                }
            }
        };
        Report::new(self.level, moved)
    }

    fn start(&mut self, plan: &Plan, scores: &[Score], tries: u64) -> bool {
        let [first, second] = [scores[0].loss(), scores[1].loss()];
        self.phase = Phase::Start(tries.saturating_add(1));
        self.level = first.min(second);
        if self.level.is_finite() {
            self.noisy = first != second;
            self.x.copy_from_slice(self.probes.get(0));
            self.other.copy_from_slice(&self.x);
            self.phase = Self::opening(plan);
        }
        self.level.is_finite()
    }

    fn opening(plan: &Plan) -> Phase {
        match plan.scouts() {
            0 => Phase::Probe,
            _ => Phase::Scout,
        }
    }

    fn choose(&mut self, plan: &Plan, scores: &[Score]) -> bool {
        let choices = plan.choices();
        for (group, offset) in self.chosen.chunks_mut(self.x.len()).enumerate() {
            let scouts = group * choices..(group + 1) * choices;
            let best = scouts.min_by(|&a, &b| scores[a].rank(&scores[b]));
            offset.copy_from_slice(self.probes.get(best.unwrap_or(0)));
            add_scaled(offset, -1.0, &self.x);
        }
        self.phase = Phase::Probe;
        false
    }

    /// Puts `-a_k G` in `other`, or leaves it alone and returns false if no estimate is usable.
    fn descend(
        &mut self,
        plan: &Plan,
        gradient: &mut impl Gradient,
        scores: &[Score],
        sign: f64,
    ) -> bool {
        let count = plan.gradient_points(&self.bounds);
        let size = plan.estimate.points(1);
        let is_allowed = |group: &&[Score]| group.iter().all(|score| score.loss().is_finite());
        let groups = scores[..count].chunks(size).enumerate();
        let groups = groups.filter(|(_, group)| is_allowed(group));
        let share = groups.clone().count() as f64 / (count / size) as f64;
        let factor = -self.gains.0 / (share * plan.estimates as f64);
        let mut fresh = true;
        for (index, group) in groups {
            let (first, last) = (group[0].loss(), group[size - 1].loss());
            if plan.estimate == Estimate::Measured {
                self.scratch.clear();
                self.scratch.resize(self.x.len(), 0.0);
                gradient.measure(&self.x, &mut self.scratch);
                self.bounds.hold_fixed(&mut self.scratch);
                if !self.scratch.iter().all(|slope| slope.is_finite()) {
                    continue;
                } else if fresh {
                    self.other.fill(0.0);
                }
                add_scaled(&mut self.other, sign * factor, &self.scratch);
            } else {
                let (plus, minus) = (self.probes.get(2 * index), self.probes.get(2 * index + 1));
                let rise = factor * (first - last);
                plan.estimate.add(&mut self.other, fresh, rise, plus, minus);
            }
            let weight = if self.noisy { 0.1 } else { 1.0 };
            blend(&mut self.level, f64::midpoint(first, last), weight);
            fresh = false;
        }
        if let (Some(newton), Some(first)) = (&mut self.newton, plan.first_corner(&self.bounds)) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|corner| scores[first + corner].loss());
            let corners = [0, 1, 2].map(|corner| self.probes.get(first + corner));
            newton.learn((c - a) - (d - b), corners);
            if !fresh && !newton.solve(&mut self.other) {
                self.other.fill(0.0);
            }
        }
        !fresh
    }

    /// Narrows the probes, and undoes the last step if it has left the allowed region.
    fn retreat(&mut self, plan: &Plan, scores: &[Score]) -> bool {
        self.halvings = (self.halvings + 1).min(Self::MOST_HALVINGS);
        if plan.estimate == Estimate::Measured || !scores.iter().any(|it| it.loss().is_finite()) {
            self.x.copy_from_slice(&self.other);
        }
        self.conclude(plan, false)
    }

    /// Completes the step in `other`, and takes it unless it needs a check first.
    fn step(&mut self, plan: &Plan, noise: &impl Noise) -> bool {
        self.halvings = self.halvings.saturating_sub(1);
        if self.gains.1 != 0.0 {
            self.scratch.clear();
            self.scratch.resize(self.x.len(), 0.0);
            noise.draw(&mut self.rng, &mut self.scratch);
            self.bounds.hold_fixed(&mut self.scratch);
            add_scaled(&mut self.other, self.gains.1, &self.scratch);
        }
        if let Some(limit) = plan.step_limit {
            shorten(&mut self.other, limit);
        }
        self.bounds.land(&self.x, &mut self.other);
        if plan.blocking.is_some() {
            self.phase = Phase::Check;
            return false;
        }
        self.conclude(plan, true)
    }

    fn conclude(&mut self, plan: &Plan, accepted: bool) -> bool {
        if accepted {
            swap(&mut self.x, &mut self.other);
        } else {
            self.refused = self.refused.saturating_add(1);
        }
        if let Some(average) = &mut self.average
            && plan.average_from <= Some(self.k)
        {
            average.add(&self.x, 0.0);
            // Rounding can put the mean of points on a wall beyond it.
            for (mean, interval) in average.mean.iter_mut().zip(self.bounds.iter()) {
                *mean = interval.clamp(*mean);
            }
        }
        self.k = self.k.saturating_add(1);
        self.phase = Self::opening(plan);
        accepted
    }

    fn mean(&self) -> Option<&[f64]> {
        let begun = self.average.as_ref().filter(|average| average.count > 0);
        begun.map(|average| &average.mean[..])
    }

    pub(crate) fn incumbent(&self) -> Option<Incumbent<'_, [f64]>> {
        let point = self.mean().unwrap_or(&self.x);
        (self.level.is_finite()).then(|| Incumbent::new(point, self.level.into(), self.noisy))
    }

    pub(crate) fn details(&self, gains: &impl Schedule) -> Iterated {
        Iterated {
            last: self.x.clone(),
            average: self.mean().map(<[f64]>::to_vec),
            iterations: self.k,
            refused: self.refused,
            gain: gains.at(self.k),
        }
    }

    pub(crate) fn is_sound(&self, plan: &Plan, proposed: usize) -> bool {
        let (bounds, dimension) = (&self.bounds, self.bounds.len());
        plan.check(dimension).is_ok()
            && [0, self.batch(plan)].contains(&proposed)
            && self.probes.is_sound(bounds, plan.room(bounds))
            && bounds.contains(&self.x)
            && bounds.contains(&self.other)
            && self.chosen.len() == plan.scouts() / plan.choices() * dimension
            && self.average.iter().all(|it| bounds.contains(&it.mean))
            && self.newton.iter().all(|it| it.has_dimension(dimension))
            && self.halvings <= Self::MOST_HALVINGS
    }
}
