//! What a step of the recursion consists of, and where its probes go.

use optim_core::{Invalid, Stream};

use crate::estimate::{Estimate, draw_direction, draw_signs};
use crate::newton::Newton;
use crate::probes::Probes;
use crate::walls::Walls;

/// The settings that are plain data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Plan {
    pub(crate) estimate: Estimate,
    pub(crate) estimates: usize,
    pub(crate) blocking: Option<f64>,
    pub(crate) step_limit: Option<f64>,
    pub(crate) average_from: Option<u64>,
    pub(crate) second_order: bool,
}

/// Where, and how widely, to probe.
pub(crate) struct Site<'a> {
    pub(crate) walls: &'a Walls,
    pub(crate) x: &'a [f64],
    pub(crate) width: f64,
}

impl Plan {
    pub(crate) fn new(estimate: Estimate) -> Self {
        Self {
            estimate,
            estimates: 1,
            blocking: None,
            step_limit: None,
            average_from: None,
            second_order: false,
        }
    }

    pub(crate) fn check(&self, dimension: usize) -> Result<(), Invalid> {
        let counts = [("estimates", self.estimates), ("best_of", self.choices())];
        for (name, count) in counts {
            let holds = (1..=1 << 15).contains(&count);
            Invalid::unless(holds, name, count as f64, "from 1 to 32768")?;
        }
        Invalid::unless_non_negative("blocking", self.blocking.unwrap_or(0.0))?;
        Invalid::unless_positive("step_limit", self.step_limit.unwrap_or(1.0))?;
        if self.second_order && dimension > Newton::MOST_VARIABLES {
            return Err(Invalid::Other(format!(
                "`second_order` takes at most {} variables, but there are {dimension}",
                Newton::MOST_VARIABLES
            )));
        }
        Ok(())
    }

    /// The directions among which each estimate chooses.
    pub(crate) fn choices(&self) -> usize {
        match self.estimate {
            Estimate::BestOf(directions) => directions,
            _ => 1,
        }
    }

    /// The points that choose the directions, in a batch before the others.
    pub(crate) fn scouts(&self) -> usize {
        match self.estimate {
            Estimate::BestOf(directions) => directions * self.estimates,
            _ => 0,
        }
    }

    /// The points for the gradient, which come first in their batch.
    pub(crate) fn gradient_points(&self, walls: &Walls) -> usize {
        (self.estimates).saturating_mul(self.estimate.points(walls.free_count()))
    }

    /// The first of the four points for the Hessian. SPSA lends its last pair.
    pub(crate) fn first_corner(&self, walls: &Walls) -> Option<usize> {
        let lent = 2 * usize::from(self.estimate == Estimate::Simultaneous);
        (self.second_order).then(|| self.gradient_points(walls) - lent)
    }

    pub(crate) fn points(&self, walls: &Walls) -> usize {
        let corners = self.first_corner(walls);
        corners.map_or(self.gradient_points(walls), |first| first + 4)
    }

    /// The most points that are held at once.
    pub(crate) fn room(&self, walls: &Walls) -> usize {
        self.points(walls).max(self.scouts()).max(2)
    }

    pub(crate) fn place_scouts(&self, site: &Site, rng: &mut Stream, probes: &mut Probes) {
        for index in 0..self.scouts() {
            let scout = probes.get_mut(index);
            draw_direction(site.walls, rng, site.width, scout);
            site.walls.land(site.x, scout);
        }
    }

    /// Places the probes of a step. `chosen` holds the offsets that the scouts have found.
    pub(crate) fn place(&self, site: &Site, chosen: &[f64], rng: &mut Stream, probes: &mut Probes) {
        let Site { walls, x, width } = *site;
        let count = self.gradient_points(walls);
        if self.estimate == Estimate::Measured {
            (0..count).for_each(|index| probes.get_mut(index).copy_from_slice(x));
        } else {
            let mut axes = (0..self.estimates).flat_map(|_| walls.free());
            for pair in 0..count / 2 {
                let (plus, minus) = probes.two_mut(2 * pair, 2 * pair + 1);
                match self.estimate {
                    Estimate::Coordinates => {
                        plus.fill(0.0);
                        plus[axes.next().unwrap_or(0)] = width;
                    }
                    Estimate::Direction => draw_direction(walls, rng, width, plus),
                    Estimate::BestOf(_) => {
                        plus.copy_from_slice(&chosen[pair * x.len()..][..x.len()]);
                    }
                    _ => draw_signs(rng, width, plus),
                }
                walls.straddle(x, plus, minus);
            }
        }
        if let Some(first) = self.first_corner(walls) {
            if first == count {
                let (plus, minus) = probes.two_mut(first, first + 1);
                draw_signs(rng, width, plus);
                walls.straddle(x, plus, minus);
            }
            shift_pair(site, first, rng, probes);
        }
    }
}

/// Follows the pair at `first` with a copy, both of whose points are moved by the same random
/// signs. A coordinate with no room on its side goes the other way, or stays.
fn shift_pair(site: &Site, first: usize, rng: &mut Stream, probes: &mut Probes) {
    draw_signs(rng, site.width, probes.get_mut(first + 2));
    for (i, interval) in site.walls.iter().enumerate() {
        let [plus, minus, shift] = [0, 1, 2].map(|corner| probes.get(first + corner)[i]);
        let fits =
            |shift: &f64| interval.contains(plus + shift) && interval.contains(minus + shift);
        let shift = [shift, -shift].into_iter().find(fits).unwrap_or(0.0);
        probes.get_mut(first + 2)[i] = plus + shift;
        probes.get_mut(first + 3)[i] = minus + shift;
    }
}
