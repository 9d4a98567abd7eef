//! Every kernel against the exact law of a small space.

use mcmc::finite::{Transitions, boltzmann};
use mcmc::{
    AdaptiveMetropolis, Chain, Cycle, Gibbs, Kernel, MetropolisHastings, Mixture,
    ParallelTempering, Stream,
};
use variates::math::{exp, ln};

use crate::support::assert_refused;

const PASS: f64 = 1e-4;
const FAIL: f64 = 1e-12;

/// A 3 × 2 table with one forbidden cell.
const LEVELS: [f64; 6] = [0.0, 1.0, -0.5, 0.7, f64::NAN, 0.2];
type Cell = [usize; 2];

fn index(cell: &Cell) -> usize {
    cell[0] + 3 * cell[1]
}

fn level(cell: &Cell) -> f64 {
    LEVELS[index(cell)]
}

/// States so far apart in one chain that they are as good as independent.
fn thinned<S: Clone + std::fmt::Debug>(
    mut kernel: impl Kernel<S>,
    start: S,
    log_density: impl Fn(&S) -> f64,
    gap: usize,
) -> Vec<S> {
    let mut chain = Chain::new(start, &log_density, Stream::new(1)).unwrap();
    let next = |_| {
        (0..gap).for_each(|_| _ = kernel.step(&mut chain, &log_density).unwrap());
        chain.state().clone()
    };
    (0..3100).map(next).collect::<Vec<_>>().split_off(100)
}

fn p_value(states: impl IntoIterator<Item = usize>) -> f64 {
    let mut counts = [0; 6];
    states.into_iter().for_each(|state| counts[state] += 1);
    assert_eq!(counts[4], 0);
    quality::chi_square(&counts, &boltzmann(&LEVELS, 1.0).unwrap())
        .unwrap()
        .p_value
}

fn fit(kernel: impl Kernel<Cell>) -> f64 {
    p_value(thinned(kernel, [0, 0], level, 100).iter().map(index))
}

fn uniform(cell: &mut Cell, rng: &mut Stream) {
    *cell = [rng.index(3), rng.index(2)];
}

fn shift(cell: &mut Cell, way: usize) -> bool {
    cell[way / 2] = cell[way / 2].wrapping_add_signed([-1, 1][way % 2]);
    cell[0] < 3 && cell[1] < 2 && level(cell).is_finite()
}

fn exact_conditional(cell: &mut Cell, axis: usize, rng: &mut Stream) {
    let levels: Vec<f64> = (0..[3, 2][axis])
        .map(|value| {
            cell[axis] = value;
            level(cell)
        })
        .collect();
    let law = variates::Discrete::new(boltzmann(&levels, 1.0).unwrap()).unwrap();
    cell[axis] = variates::Distribution::sample(&law, rng);
}

#[test]
fn symmetric_proposals() {
    assert!(fit(MetropolisHastings::symmetric(uniform)) > PASS);
}

#[test]
fn asymmetric_proposals_need_the_hastings_term() {
    let rotate = |cell: &mut Cell, rng: &mut Stream| {
        *cell = [
            (cell[0] + if rng.uniform() < 0.8 { 1 } else { 2 }) % 3,
            rng.index(2),
        ];
    };
    let log_q = |from: &Cell, to: &Cell| ln(if to[0] == (from[0] + 1) % 3 { 0.8 } else { 0.2 });
    assert!(fit(MetropolisHastings::asymmetric(rotate, log_q)) > PASS);
    assert!(fit(MetropolisHastings::symmetric(rotate)) < FAIL);
}

#[test]
fn independent_proposals_need_the_hastings_term() {
    let draw = |cell: &mut Cell, rng: &mut Stream| {
        *cell = [rng.index(3), usize::from(rng.uniform() < 0.25)]
    };
    assert!(
        fit(MetropolisHastings::independent(draw, |cell| ln([
            0.75, 0.25
        ][cell[1]])))
            > PASS
    );
    assert!(fit(MetropolisHastings::symmetric(draw)) < FAIL);
}

#[test]
fn feasible_neighbours_need_counting() {
    assert!(fit(MetropolisHastings::neighbours(4, shift)) > PASS);
    let uncounted = |cell: &mut Cell, rng: &mut Stream| {
        let from = *cell;
        while !shift(cell, rng.index(4)) {
            *cell = from;
        }
    };
    assert!(fit(MetropolisHastings::symmetric(uncounted)) < FAIL);
}

#[test]
fn a_matrix_as_proposal() {
    let proposal = Transitions::from_weights(6, |from, to| (from + to * to) as f64).unwrap();
    assert!(
        p_value(thinned(
            MetropolisHastings::new(proposal),
            0,
            |&state| LEVELS[state],
            100
        )) > PASS
    );
}

#[test]
fn gibbs_in_both_scans() {
    let given = Gibbs::conditionals(0..2, exact_conditional).unwrap();
    assert!(fit(given.clone()) > PASS && fit(given.random_scan()) > PASS);
    let enumerated = Cycle::new(
        Gibbs::enumerate([0], 0..3).unwrap(),
        Gibbs::enumerate([1], 0..2).unwrap(),
    );
    assert!(fit(enumerated) > PASS);
    let padded = |cell: &Cell| {
        if cell[1] < 2 {
            1e4 + level(cell)
        } else {
            f64::NAN
        }
    };
    let random = Gibbs::enumerate(0..2, 0..3).unwrap().random_scan();
    assert!(p_value(thinned(random, [0, 0], padded, 100).iter().map(index)) > PASS);
    assert!(fit(Gibbs::conditionals([0], exact_conditional).unwrap()) < FAIL);
}

#[test]
fn cycles_mixtures_and_tempering() {
    let (column, walk) = (
        Gibbs::conditionals([0], exact_conditional).unwrap(),
        MetropolisHastings::neighbours(4, shift),
    );
    assert!(fit(Cycle::new(column.clone(), walk.clone())) > PASS);
    assert!(fit(Mixture::new(column.clone(), walk.clone(), 0.4).unwrap()) > PASS);
    assert!(fit(Mixture::new(column, walk.clone(), 0.0).unwrap()) < FAIL);
    assert!(fit(ParallelTempering::new(walk, &[1.0, 3.0, 20.0]).unwrap()) > PASS);
}

#[test]
fn continuous_kernels_on_a_staircase() {
    let stairs = |x: &[f64; 1]| LEVELS.get(x[0] as usize).copied().unwrap_or(f64::NAN);
    let cells = |states: Vec<[f64; 1]>| p_value(states.iter().map(|x| x[0] as usize));
    let slice = |width| {
        Gibbs::slice([0], width)
            .unwrap()
            .bounds(&[(0.0, 6.0)])
            .unwrap()
    };
    for width in [0.01, 0.7, 1e4] {
        assert!(
            cells(thinned(slice(width), [0.5], stairs, 30)) > PASS,
            "{width}"
        );
    }
    let adaptive = AdaptiveMetropolis::within(&[(0.0, 6.0)], 2000).unwrap();
    assert!(cells(thinned(adaptive.clone(), [0.5], stairs, 30)) > PASS);
    assert!(cells(thinned(adaptive.clone().walk_only(), [0.5], stairs, 30)) > PASS);
    assert!(cells(thinned(Cycle::new(adaptive, slice(1.0)), [0.5], stairs, 30)) > PASS);
}

#[test]
fn tempering_weighs_two_distant_modes() {
    // A fifth of the mass is at −30, and the rest in a narrower mode at 30.
    let log_density = |&[x]: &[f64; 1]| match x < 0.0 {
        true => ln(0.2) - 0.5 * (x + 30.0) * (x + 30.0),
        false => ln(0.8 / 0.5) - 2.0 * (x - 30.0) * (x - 30.0),
    };
    let weigh = |states: Vec<[f64; 1]>| {
        let left = states.iter().filter(|x| x[0] < 0.0).count() as u64;
        quality::chi_square(&[left, states.len() as u64 - left], &[0.2, 0.8])
            .unwrap()
            .p_value
    };
    let kernel = AdaptiveMetropolis::new(1, 3000).unwrap();
    let ladder = ParallelTempering::geometric(kernel.clone(), 7, 1000.0).unwrap();
    assert!(weigh(thinned(ladder, [-30.0], log_density, 60)) > PASS);
    assert!(weigh(thinned(kernel, [-30.0], log_density, 60)) < FAIL);
}

#[test]
fn a_step_evaluates_once_and_allocates_nothing() {
    fn check(mut kernel: impl Kernel<Vec<f64>>, evals_per_step: Option<u64>) {
        let calls = std::cell::Cell::new(0);
        let log_density = |x: &Vec<f64>| {
            calls.set(calls.get() + 1);
            -exp(x[0]) + x[0] - x[1] * x[1]
        };
        let mut chain = Chain::new(vec![0.0; 2], log_density, Stream::new(1)).unwrap();
        let mut step = |_| _ = kernel.step(&mut chain, log_density).unwrap();
        step(0);
        assert_eq!(
            allocation_counter::measure(|| (1..2000).for_each(step)).count_total,
            0
        );
        assert_eq!(chain.evals(), calls.get());
        assert!(evals_per_step.is_none_or(|evals| calls.get() == 1 + 2000 * evals));
    }
    let walk = MetropolisHastings::symmetric(|x: &mut Vec<f64>, rng| x[0] += rng.uniform() - 0.5);
    check(walk.clone(), Some(1));
    check(
        MetropolisHastings::neighbours(2, |x: &mut Vec<f64>, way| {
            x[0] += [-1.0, 1.0][way];
            true
        }),
        Some(1),
    );
    check(AdaptiveMetropolis::new(2, 1000).unwrap(), Some(1));
    check(Gibbs::enumerate(0..2, [-1.0, 0.0, 1.0]).unwrap(), Some(4));
    check(Gibbs::slice(0..2, 1.0).unwrap(), None);
    check(ParallelTempering::geometric(walk, 3, 9.0).unwrap(), None);
}

#[test]
fn misuse_is_named() {
    let chain = || Chain::new([0.5, 0.5], |_| 0.0, Stream::new(1)).unwrap();
    assert_refused(
        Chain::new([1, 1], level, Stream::new(1)),
        "NaN at the start [1, 1]",
    );
    assert_refused(
        AdaptiveMetropolis::new(3, 9)
            .unwrap()
            .step(&mut chain(), |_| 0.0),
        "length 2",
    );
    assert_refused(AdaptiveMetropolis::new(usize::MAX, 9), "memory");
    assert_refused(
        Gibbs::slice([2], 1.0).unwrap().step(&mut chain(), |_| 0.0),
        "no coordinate 2",
    );
    assert_refused(Gibbs::slice([0], f64::NAN), "`width` is NaN");
    assert_refused(Gibbs::slice(0..usize::MAX, 1.0), "memory");
    assert_refused(
        Gibbs::enumerate([0], [1.0])
            .unwrap()
            .step(&mut chain(), |_| 0.0),
        "none of the values",
    );
    let (walk, given) = (
        MetropolisHastings::symmetric(uniform),
        Gibbs::conditionals([0], exact_conditional).unwrap(),
    );
    assert_refused(
        Mixture::new(walk.clone(), walk.clone(), 1.5),
        "`probability` is 1.5",
    );
    assert_refused(
        ParallelTempering::new(walk.clone(), &[1.0, 0.5]),
        "above the one before",
    );
    assert_refused(
        ParallelTempering::new(Cycle::new(walk, given), &[1.0, 2.0]),
        "cannot be tempered",
    );
}

#[test]
fn the_slice_sampler_ends_on_a_flat_density() {
    let (mut chain, mut kernel) = (
        Chain::new([0.0], |_| 0.0, Stream::new(1)).unwrap(),
        Gibbs::slice([0], 1e300).unwrap(),
    );
    for _ in 0..20 {
        kernel
            .step(&mut chain, |x| {
                assert!(x[0].is_finite());
                0.0
            })
            .unwrap();
    }
}
