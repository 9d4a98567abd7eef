//! Hastings-Metropolis and Gibbs on a grid with attraction weights.

use anyhow::Result;
use mcmc::finite::{Lattice, Transitions, boltzmann};
use mcmc::{Chain, Gibbs, Kernel, MetropolisHastings, Stream};
use plot::{Axis, Figure, Series};

use crate::reproduce::{Claim, Context, Findings};

const SHAPE: [usize; 2] = [6, 5];
const CENTRES: [[f64; 2]; 2] = [[1.0, 0.0], [4.0, 3.0]];
const SHARPNESS: [f64; 2] = [0.3, 0.2];
/// Cells that break a constraint.
const FORBIDDEN: [Cell; 3] = [[2, 1], [2, 2], [3, 1]];
const CHAINS: usize = 20_000;
const STEPS: usize = 500;
/// Rounding error, in an exact result.
const EXACT: f64 = 1e-12;

type Cell = [usize; 2];

#[derive(Clone, Copy)]
enum Sampler {
    Distance,
    Neighbours,
    Gibbs,
}

const SAMPLERS: [(Sampler, &str); 3] = [
    (Sampler::Distance, "Distance-kernel proposals"),
    (Sampler::Neighbours, "Feasible-neighbour proposals"),
    (Sampler::Gibbs, "Random-scan Gibbs"),
];

struct Board {
    lattice: Lattice,
    levels: Vec<f64>,
    law: Vec<f64>,
    by_distance: Transitions,
}

impl Board {
    fn new() -> Result<Self> {
        let lattice = Lattice::new(&SHAPE)?;
        let mut levels = lattice.log_attraction(&CENTRES, &SHARPNESS)?;
        for state in FORBIDDEN.iter().filter_map(|cell| lattice.index(cell)) {
            levels[state] = f64::NEG_INFINITY;
        }
        Ok(Self {
            law: boltzmann(&levels, 1.0)?,
            by_distance: lattice.transitions(|distance| libm::exp(-distance * distance))?,
            lattice,
            levels,
        })
    }

    fn level(&self, cell: &Cell) -> f64 {
        self.lattice
            .index(cell)
            .map_or(f64::NEG_INFINITY, |state| self.levels[state])
    }

    /// The last state of a chain that starts in a corner.
    fn last_state(&self, sampler: Sampler, rng: Stream) -> Result<usize> {
        let level = |cell: &Cell| self.level(cell);
        let shift = |cell: &mut Cell, way: usize| {
            cell[way / 2] = cell[way / 2].wrapping_add_signed([-1, 1][way % 2]);
            level(cell).is_finite()
        };
        let cell = match sampler {
            Sampler::Distance => {
                let kernel = MetropolisHastings::new(self.by_distance.clone());
                return run(kernel, 0, |&state| self.levels[state], rng);
            }
            Sampler::Neighbours => {
                run(MetropolisHastings::neighbours(4, shift), [0, 0], level, rng)?
            }
            Sampler::Gibbs => run(
                Gibbs::enumerate(0..2, 0..SHAPE[0])?.random_scan(),
                [0, 0],
                level,
                rng,
            )?,
        };
        Ok(self.lattice.index(&cell).unwrap_or_default())
    }

    /// Each feasible neighbour equally often.
    fn by_neighbours(&self) -> Result<Transitions> {
        let is_allowed = |from, to: usize| {
            self.law[to] > 0.0 && self.lattice.neighbours(from).any(|near| near == to)
        };
        Ok(Transitions::from_weights(self.law.len(), |from, to| {
            f64::from(is_allowed(from, to))
        })?)
    }

    /// The chain that accepts by the ratio of weights alone.
    fn without_hastings(&self, proposal: &Transitions) -> Result<Transitions> {
        let states = self.law.len();
        let moved = |from: usize, to: usize| {
            let acceptance = (self.law[to] / self.law[from]).min(1.0);
            if from == to {
                0.0
            } else {
                proposal.probability(from, to) * acceptance
            }
        };
        let stays = |from| (1.0 - (0..states).map(|to| moved(from, to)).sum::<f64>()).max(0.0);
        Ok(Transitions::from_weights(states, |from, to| {
            if from == to {
                stays(from)
            } else {
                moved(from, to)
            }
        })?)
    }

    /// The total variation distance of `law` from the target.
    fn distance(&self, law: &[f64]) -> f64 {
        law.iter()
            .zip(&self.law)
            .map(|(a, b)| (a - b).abs())
            .sum::<f64>()
            / 2.0
    }
}

fn run<S: Copy + std::fmt::Debug>(
    mut kernel: impl Kernel<S>,
    start: S,
    level: impl Fn(&S) -> f64,
    rng: Stream,
) -> Result<S> {
    let mut chain = Chain::new(start, &level, rng)?;
    for _ in 0..STEPS {
        kernel.step(&mut chain, &level)?;
    }
    Ok(*chain.state())
}

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let board = Board::new()?;
    findings.heading("Chains on a grid");
    findings.note(
        "The target is a law on a grid of 6 × 5 cells: two Gaussian attraction weights, with three cells \
         forbidden. Hastings-Metropolis proposes either any cell, in proportion to exp(−d²) at distance d, \
         or a feasible neighbour. Neither proposal is symmetric, because cells near an edge have fewer \
         places to go. Gibbs redraws the row or the column from its conditional law. Distances between laws \
         are in total variation: 0 if they are equal, 1 if they share nothing.",
    );
    index_map(&board, findings);
    sampled_laws(&board, context, findings)?;
    exact_laws(&board, findings)
}

fn index_map(board: &Board, findings: &mut Findings) {
    let (rows, states) = (SHAPE[0], board.lattice.states());
    let inverted = |&state: &usize| {
        board
            .lattice
            .coordinates(state)
            .is_some_and(|cell| cell[0] + 1 == (state + 1) % rows)
    };
    let right = (0..states).filter(inverted).count();
    let claim = Claim::exact(
        "i = r mod N recovers the row: cells of 30",
        "all",
        right,
        right == states,
    );
    findings.check(claim.fails_because(
        "with rows counted from 1, r mod N gives 0 for the last row. Counting from 0, as `Lattice` does, mends it.",
    ));
}

fn sampled_laws(board: &Board, context: &Context, findings: &mut Findings) -> Result<()> {
    let ends = context.sweep(
        "chains on the grid",
        &SAMPLERS,
        CHAINS,
        |&(sampler, _), job| board.last_state(sampler, job.rng()),
    )?;
    let caption = format!(
        "Where {CHAINS} independent chains of each kind stand after {STEPS} steps on a 6 × 5 grid, against \
         the exact law. Cell (i, j) is state i + 6j; states 8, 9 and 14 are forbidden."
    );
    let exact = board
        .law
        .iter()
        .zip(0..)
        .map(|(&mass, state)| (f64::from(state), mass));
    let mut figure = Figure::new(caption, Axis::linear("State"), Axis::linear("Probability"))
        .with(Series::bars(0.85, exact).label("Exact").color(5));
    for (index, ((_, name), ends)) in SAMPLERS.iter().zip(ends).enumerate() {
        let mut counts = vec![0; board.law.len()];
        ends.iter().for_each(|&state| counts[state] += 1);
        findings.check(Claim::law(
            &format!("{name}: chains end in the target law (χ² test)"),
            "a match",
            &counts,
            &board.law,
        )?);
        let place = |state: i32| f64::from(state) + 0.26 * (index as f64 - 1.0);
        let shares = counts
            .iter()
            .zip(0..)
            .map(|(&count, state)| (place(state), count as f64 / CHAINS as f64));
        figure = figure.with(Series::points(shares).label(*name).color(index));
    }
    findings.docs_figure("grid", figure);
    Ok(())
}

fn exact_laws(board: &Board, findings: &mut Findings) -> Result<()> {
    let caption = "Why the first samples are thrown away, and why the Hastings term matters: the exact distance \
                   from the target of a chain that starts in a corner of the grid. Without the term (dashed) \
                   the chain settles on another law.";
    let mut figure = Figure::new(
        caption,
        Axis::linear("Steps"),
        Axis::log("Distance from the target (log scale)"),
    );
    for (index, proposal) in [board.by_distance.clone(), board.by_neighbours()?]
        .iter()
        .enumerate()
    {
        let name = SAMPLERS[index].1;
        let (right, wrong) = (
            proposal.metropolis_hastings(&board.levels)?,
            board.without_hastings(proposal)?,
        );
        let [with, without] =
            [right.stationary()?, wrong.stationary()?].map(|law| board.distance(&law));
        let statement = format!("{name}: the stationary law's distance from the target");
        // Rounding error is not worth printing.
        findings.check(Claim::exact(
            &statement,
            "0",
            if with < EXACT { 0.0 } else { with },
            with < EXACT,
        ));
        findings.check(Claim::exact(
            "The same without the Hastings term",
            "above 0",
            without,
            without > EXACT,
        ));
        figure = figure
            .with(
                Series::line(approach(board, &right)?)
                    .label(name)
                    .color(index),
            )
            .with(
                Series::line(approach(board, &wrong)?)
                    .label("without the term")
                    .color(index)
                    .dashed(),
            );
    }
    findings.figure(figure);
    Ok(())
}

fn approach(board: &Board, chain: &Transitions) -> Result<Vec<(f64, f64)>> {
    let mut law: Vec<f64> = (0..chain.states())
        .map(|state| f64::from(state == 0))
        .collect();
    let mut distances = Vec::new();
    for step in 0..=STEPS {
        distances.push((step as f64, board.distance(&law)));
        law = chain.advance(&law)?;
    }
    Ok(distances)
}
