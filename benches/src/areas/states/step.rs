//! The time of a step on a spin glass, whose moves are about as cheap as any.

use std::hint::black_box;

use anneal::{Annealer, Problem, ReplicaExchange, Stream};

use crate::suite::Suite;
use crate::workloads::repeat;

const SIDE: usize = 32;
const SPINS: usize = SIDE * SIDE;
const STEPS: u64 = 1_000_000;

/// The four neighbours of each spin on a torus, with their couplings.
struct Glass(Vec<[(usize, f64); 4]>);

impl Glass {
    fn new() -> Self {
        let (mut rng, mut bonds) = (Stream::new(1), vec![[(0, 0.0); 4]; SPINS]);
        for site in 0..SPINS {
            let right = site - site % SIDE + (site + 1) % SIDE;
            for (axis, other) in [right, (site + SIDE) % SPINS].into_iter().enumerate() {
                let coupling = rng.index(21) as f64 - 10.0;
                (bonds[site][axis], bonds[other][axis + 2]) = ((other, coupling), (site, coupling));
            }
        }
        Self(bonds)
    }

    /// Geometric cooling over about the default's temperatures, with no stop rules or counts.
    fn by_hand(&self) -> u64 {
        let (mut rng, mut spins) = (Stream::new(1), vec![1.0; SPINS]);
        let (mut best, mut cost) = (spins.clone(), self.cost(&spins));
        let (mut lowest, mut temperature) = (cost, 10.0);
        let factor = 0.05_f64.powf(1.0 / STEPS as f64);
        for _ in 0..STEPS {
            let site = rng.index(SPINS);
            let delta = self.delta(&spins, &site);
            temperature *= factor;
            if delta <= 0.0 || rng.uniform() < (-delta / temperature).exp() {
                (spins[site], cost) = (-spins[site], cost + delta);
                if cost < lowest {
                    lowest = cost;
                    best.copy_from_slice(&spins);
                }
            }
        }
        black_box(best);
        STEPS
    }
}

impl Problem for Glass {
    type State = Vec<f64>;
    type Move = usize;

    fn cost(&self, spins: &Vec<f64>) -> f64 {
        (0..SPINS)
            .map(|site| -0.25 * self.delta(spins, &site))
            .sum()
    }

    #[inline]
    fn propose(&self, _: &Vec<f64>, rng: &mut Stream, _: f64) -> usize {
        rng.index(SPINS)
    }

    #[inline]
    fn delta(&self, spins: &Vec<f64>, &site: &usize) -> f64 {
        let pulls = self.0[site]
            .iter()
            .map(|&(other, coupling)| coupling * spins[other]);
        2.0 * spins[site] * pulls.sum::<f64>()
    }

    #[inline]
    fn apply(&self, spins: &mut Vec<f64>, &site: &usize) {
        spins[site] = -spins[site];
    }
}

pub(super) fn add(suite: &mut Suite) {
    macro_rules! row {
        ($name:literal, $method:expr) => {
            let ours = || {
                let glass = Glass::new();
                repeat(move || {
                    let run = $method.solve(&glass, vec![1.0; SPINS]);
                    Ok(black_box(run.seed(1).max_evals(STEPS).run()?).evals)
                })
            };
            let by_hand = || {
                let glass = Glass::new();
                repeat(move || Ok(glass.by_hand()))
            };
            let row = suite.timed($name, "step", ours);
            row.beside("hand-written loop", by_hand).at_least(1.0 / 1.5);
        };
    }
    row!("states/step of a Problem", Annealer::new());
    row!("states/step of replica exchange", ReplicaExchange::new());
}
