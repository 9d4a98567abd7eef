use mcmc::finite::{Grid, Lattice, Transitions, boltzmann, boltzmann_mean};
use proptest::prelude::*;

use crate::support::assert_refused;

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64]) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-11 * b.abs() + 1e-300;
    assert!(
        ours.len() == expected.len() && ours.iter().zip(expected).all(is_close),
        "{ours:?} against {expected:?}"
    );
}

#[test]
fn the_ehrenfest_urn_is_periodic_and_binomial() {
    let weight = |from: usize, to: usize| {
        if to + 1 == from {
            from
        } else if to == from + 1 {
            4 - from
        } else {
            0
        }
    };
    let urn = Transitions::from_weights(5, |from, to| weight(from, to) as f64).unwrap();
    assert_eq!((urn.is_irreducible(), urn.period()), (true, Some(2)));
    assert_close(
        &urn.stationary().unwrap(),
        &[1.0, 4.0, 6.0, 4.0, 1.0].map(|ways| ways / 16.0),
    );
}

#[test]
fn reducible_chains() {
    let leaking = Transitions::new(&[[0.5, 0.5, 0.0], [0.0, 0.25, 0.75], [0.0, 1.0, 0.0]]).unwrap();
    assert_eq!((leaking.is_irreducible(), leaking.period()), (false, None));
    assert_close(&leaking.stationary().unwrap(), &[0.0, 4.0 / 7.0, 3.0 / 7.0]);
    let ruin = Transitions::new(&[[0.0, 0.5, 0.5], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]).unwrap();
    assert_refused(ruin.stationary(), "several stationary laws");
}

#[test]
fn forbidden_states_are_transient() {
    let towards_last =
        Transitions::new(&[[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.5, 0.5]]).unwrap();
    let chain = towards_last
        .metropolis_hastings(&[f64::NAN, f64::NEG_INFINITY, 0.0])
        .unwrap();
    assert_eq!(chain.stationary().unwrap(), [0.0, 0.0, 1.0]);
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    let levels: Vec<f64> = (0..12).map(|state| 100.0 * f64::from(state)).collect();
    let walk = Lattice::new(&[12])
        .unwrap()
        .transitions(|distance| f64::from(distance == 1.0))
        .unwrap();
    assert_close(
        &walk
            .metropolis_hastings(&levels)
            .unwrap()
            .stationary()
            .unwrap(),
        &boltzmann(&levels, 1.0).unwrap(),
    );
}

#[test]
fn known_weights_and_means() {
    assert_close(
        &boltzmann(&[0.0, 3_f64.ln(), f64::NAN], 2.0).unwrap(),
        &[0.1, 0.9, 0.0],
    );
    assert_eq!(boltzmann(&[f64::MIN, f64::MAX], 0.0).unwrap(), [0.5, 0.5]);
    assert_eq!(
        boltzmann(&[2.0, 1.0, 2.0], f64::INFINITY).unwrap(),
        [0.5, 0.0, 0.5]
    );
    assert_close(
        &boltzmann_mean([[0.0, 1.0], [1.0, 3.0]], &[0.0, 3_f64.ln()], 1.0).unwrap(),
        &[0.75, 2.5],
    );

    let lattice = Lattice::new(&[100, 2]).unwrap();
    let levels = lattice
        .log_attraction(&[[0.0, 0.0], [2.0, 0.0]], &[1.0, 3.0])
        .unwrap();
    assert_close(
        &[levels[1], levels[101], levels[99]],
        &[2_f64.ln() - 1.0, 2_f64.ln() - 4.0, -97.0 * 97.0],
    );
    let rows = Lattice::new(&[2, 2])
        .unwrap()
        .transitions(|distance| distance * distance)
        .unwrap();
    assert_close(
        &rows.advance(&[1.0, 0.0, 0.0, 0.0]).unwrap(),
        &[0.0, 0.25, 0.25, 0.5],
    );
}

#[test]
fn bad_input_is_named() {
    assert_refused(
        Transitions::new(&[[0.5, 0.4], [0.0, 1.0]]),
        "row 0 sums to 0.9",
    );
    assert_refused(Transitions::new(&[[f64::NAN]]), "is NaN");
    assert_refused(
        Transitions::from_weights(2, |from, _| from as f64),
        "state 0 has no transition",
    );
    assert_refused(Transitions::from_weights(usize::MAX, |_, _| 1.0), "memory");
    assert_refused(Lattice::new(&[usize::MAX, 2]), "too many cells");
    assert_refused(Grid::new(&[(0.0, f64::INFINITY)], &[2]), "must be finite");
    assert_refused(boltzmann(&[1.0], -1.0), "`lambda` is -1");
    assert_refused(
        boltzmann_mean([[1.0]], &[1.0, 2.0], 1.0),
        "`points` has length 1",
    );
}

proptest! {
    #![proptest_config(crate::support::cases(64))]

    #[test]
    fn index_maps_invert_each_other(shape in prop::collection::vec(1_usize..5, 1..5)) {
        let grid = Grid::new(&vec![(-1.0, 3.0); shape.len()], &shape).unwrap();
        let lattice = grid.lattice();
        for (index, point) in grid.points().enumerate() {
            prop_assert_eq!(lattice.index(&lattice.coordinates(index).unwrap()), Some(index));
            prop_assert_eq!(grid.nearest(&point), Some(index));
            prop_assert!(lattice.neighbours(index).all(|other| lattice.neighbours(other).any(|back| back == index)));
        }
        prop_assert_eq!((lattice.index(&shape), grid.point(lattice.states())), (None, None));
    }

    #[test]
    fn metropolis_hastings_has_its_target_as_stationary_law(
        weights in prop::collection::vec(0.01..1.0, 25),
        levels in prop::collection::vec(-20.0..20.0, 5),
    ) {
        let proposal = Transitions::from_weights(5, |from, to| weights[5 * from + to]).unwrap();
        let (chain, law) = (proposal.metropolis_hastings(&levels).unwrap(), boltzmann(&levels, 1.0).unwrap());
        assert_close(&chain.stationary().unwrap(), &law);
    }
}

#[test]
fn the_stationary_law_crosses_barriers_beyond_the_range_of_floats() {
    let levels = [0.0, -400.0, -800.0, -1200.0, -800.0, -400.0, 1.0];
    // The order decides whether products underflow in the elimination or after it.
    for place in [[0_usize, 1, 2, 3, 4, 5, 6], [0, 6, 1, 5, 2, 4, 3]] {
        let adjacent = |from: usize, to: usize| f64::from(place[from].abs_diff(place[to]) == 1);
        let walk = Transitions::from_weights(7, adjacent).unwrap();
        let levels = place.map(|at| levels[at]);
        let law = walk.metropolis_hastings(&levels).unwrap().stationary();
        for (found, exact) in law.unwrap().iter().zip(boltzmann(&levels, 1.0).unwrap()) {
            assert!(
                (found - exact).abs() <= 1e-12 * exact,
                "{found} for {exact}"
            );
        }
    }
}
