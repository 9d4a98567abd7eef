use sa_approx::{Approximation, Gains};

use crate::support::{bowl, constant, noisy, spread};

/// Every iterate of a noise-free run.
fn iterates(method: Approximation, f: impl Fn(&[f64]) -> f64, start: &[f64]) -> Vec<Vec<f64>> {
    let mut state = method
        .ask_tell(start)
        .seed(1)
        .max_evals(600)
        .begin()
        .unwrap();
    let mut path = vec![start.to_vec()];
    while let Some(value) = state.ask().map(&f) {
        if state.tell(value).unwrap().is_some() {
            path.push(state.outcome().unwrap().details.last);
        }
    }
    path
}

fn last_loss(method: Approximation, f: impl Fn(&[f64]) -> f64, start: &[f64]) -> f64 {
    f(iterates(method, &f, start).last().unwrap())
}

#[test]
fn blocking_and_a_step_limit_each_tame_gains_that_diverge() {
    let (wild, start) = (
        Approximation::spsa(Gains::new(3.0, 0.1)),
        [3.0, -2.0, 0.0, 4.0],
    );
    assert!(iterates(wild, bowl, &start).iter().any(|x| bowl(x) > 1e9));

    let blocked = iterates(wild.blocking(0.0), bowl, &start);
    assert!(blocked.is_sorted_by_key(|x| -bowl(x)) && bowl(blocked.last().unwrap()) < 0.1);

    let limited = iterates(wild.step_limit(0.25), bowl, &start);
    let length = |ends: &[Vec<f64>]| {
        let squares = ends[0].iter().zip(&ends[1]).map(|(a, b)| (a - b) * (a - b));
        squares.sum::<f64>().sqrt()
    };
    let longest = limited.windows(2).map(length).fold(0.0, f64::max);
    assert!((longest - 0.25).abs() < 1e-12 && bowl(limited.last().unwrap()) < 0.1);
}

#[test]
fn the_average_is_that_of_the_later_iterates() {
    let method = Approximation::spsa(constant(0.25, 1.0)).average_from(1);
    let run = method.minimize(bowl, &[9.0]).rescore(0).max_evals(8);
    // The iterates are 5, 3 and 2.
    assert_eq!(run.run().unwrap().details.average, Some(vec![2.5]));
}

#[test]
fn averaging_removes_the_jitter_of_a_large_gain() {
    let median = |method: Approximation| {
        let run = |seed| {
            method
                .minimize(noisy(bowl, 1.0, seed), &[3.0; 3])
                .seed(seed)
        };
        spread(|seed| bowl(&run(seed).max_evals(4000).run().unwrap().x)).0
    };
    let spsa = Approximation::spsa(constant(0.1, 1.0));
    assert!(median(spsa.average_from(100)) < 0.05 * median(spsa));
}

#[test]
fn second_order_copes_with_bad_conditioning_at_any_height() {
    let valley =
        |x: &[f64]| 1e4 * (x[0] - 2.0 * x[1]).powi(2) + (x[0] + x[1]).powi(2) + 30.0 * x[2] * x[2];
    let start = [4.0, 2.0, 1.0];
    let first_order = [1e-6, 1e-5, 1e-4].map(|a| Approximation::spsa(constant(a, 0.1)));
    assert!(
        first_order
            .iter()
            .all(|&method| last_loss(method, valley, &start) > 1.0)
    );
    for height in [1e-9, 1.0, 1e9] {
        for method in [Approximation::spsa, Approximation::finite_differences] {
            let newton = method(constant(0.3, 0.1)).second_order();
            let run = newton.minimize(|x| height * valley(x), &start).seed(1);
            let loss = valley(&run.max_evals(4000).run().unwrap().details.last);
            assert!(loss < 1e-10, "{loss} at {height}");
        }
    }
}

#[test]
fn forbidden_probes_never_poison_the_iterate() {
    let f = |x: &[f64]| if x[0] < 0.9 { f64::NAN } else { bowl(x) };
    let spsa = Approximation::spsa(Gains::new(0.8, 0.5));
    for method in [spsa, spsa.estimates(3), spsa.second_order().step_limit(1.0)] {
        assert!(
            iterates(method, f, &[4.0, 4.0])
                .concat()
                .iter()
                .all(|x| x.is_finite())
        );
        assert!(bowl(iterates(method, f, &[4.0, 4.0]).last().unwrap()) < 0.05);
    }
}
