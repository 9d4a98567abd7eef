//! At a fixed temperature, every way of moving must visit states by the Boltzmann law.

use anneal::moves::Gaussian;
use anneal::schedule::Constant;
use anneal::{Annealer, Hastings, Problem, Stream};

use crate::support::LEVEL;

const COSTS: [f64; 5] = [0.0, 1.0, 0.3, 2.0, 0.7];
const NEIGHBOURS: [&[usize]; 5] = [&[1, 2, 3, 4], &[0, 2], &[0, 1, 3], &[0, 2], &[0]];
const TEMPERATURE: f64 = 0.8;
const STEPS: u64 = 400_000;
/// The chain forgets its past well within this many steps.
const THINNING: u64 = 40;

fn is_boltzmann(visits: &[u64; 5]) -> bool {
    let weights = COSTS.map(|cost| (-cost / TEMPERATURE).exp());
    quality::chi_square(visits, &weights).unwrap().p_value > LEVEL
}

struct Graph {
    corrected: bool,
}

impl Problem for Graph {
    type State = usize;
    type Move = usize;

    fn cost(&self, &node: &usize) -> f64 {
        COSTS[node]
    }

    fn propose(&self, &node: &usize, rng: &mut Stream, temperature: f64) -> usize {
        assert_eq!(temperature, TEMPERATURE);
        NEIGHBOURS[node][rng.index(NEIGHBOURS[node].len())]
    }

    fn delta(&self, &from: &usize, &to: &usize) -> f64 {
        COSTS[to] - COSTS[from]
    }

    fn apply(&self, node: &mut usize, &to: &usize) {
        *node = to;
    }

    fn hastings(&self, &from: &usize, &to: &usize) -> Hastings {
        if self.corrected {
            Hastings::neighbours(NEIGHBOURS[from].len(), NEIGHBOURS[to].len())
        } else {
            Hastings::SYMMETRIC
        }
    }
}

#[test]
fn a_problem_needs_its_hastings_term() {
    for corrected in [true, false] {
        let annealer = Annealer::new().temperature(TEMPERATURE).schedule(Constant);
        let mut state = annealer
            .stepwise(3)
            .seed(1)
            .max_evals(STEPS)
            .begin()
            .unwrap();
        let mut visits = [0; 5];
        while let Some(step) = state.step(&Graph { corrected }) {
            visits[*state.current()] += u64::from(step.steps % THINNING == 0);
        }
        assert_eq!(is_boltzmann(&visits), corrected, "{visits:?}");
    }
}

#[test]
fn a_neighbour_closure_needs_its_hastings_term() {
    for corrected in [true, false] {
        let graph = Graph { corrected };
        let mut visits = [0; 5];
        let annealer = Annealer::new().temperature(TEMPERATURE).schedule(Constant);
        annealer
            .neighbour(|node: &mut usize, rng, temperature| {
                let from = *node;
                *node = graph.propose(&from, rng, temperature);
                graph.hastings(&from, node)
            })
            .minimize(|&node| COSTS[node], 3)
            .seed(2)
            .max_evals(STEPS)
            .observe(|step| {
                let node = COSTS.iter().position(|&cost| cost == step.current).unwrap();
                visits[node] += u64::from(step.steps % THINNING == 0);
            })
            .run()
            .unwrap();
        assert_eq!(is_boltzmann(&visits), corrected, "{visits:?}");
    }
}

#[test]
fn folding_at_the_walls_keeps_the_law() {
    let mut heights = Vec::new();
    let annealer = Annealer::new()
        .moves(Gaussian::new(1.5))
        .temperature(TEMPERATURE);
    let run = annealer
        .schedule(Constant)
        .minimize(|x| x[0], &[(0.0, 2.0)])
        .seed(3)
        .max_evals(STEPS);
    run.observe(|step| heights.extend((step.steps % THINNING == 0).then_some(step.current)))
        .run()
        .unwrap();
    let p_value = |temperature: f64| {
        let law = |x: f64| (-x / temperature).exp_m1() / (-2.0 / temperature).exp_m1();
        quality::ks_test(&heights, law).unwrap().p_value
    };
    assert!(p_value(TEMPERATURE) > LEVEL);
    assert!(p_value(1.0) < LEVEL);
}
