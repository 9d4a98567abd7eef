use std::time::Duration;

use sa_approx::{Stop, Stream, minimize, minimize_parallel, minimize_simulation};

use crate::support::{bowl, noisy, normal, spread};

/// The median and worst true loss.
fn solve(
    f: impl Fn(&[f64]) -> f64,
    noise: f64,
    start: &[f64],
    range: Option<(f64, f64)>,
    evals: u64,
) -> (f64, f64) {
    spread(|seed| {
        let run = minimize(noisy(&f, noise, seed), start)
            .seed(seed)
            .max_evals(evals);
        let best = match range {
            Some(range) => run.bounds(&vec![range; start.len()]).run(),
            None => run.run(),
        };
        f(&best.unwrap().x)
    })
}

#[test]
fn noisy_rosenbrock_is_solved_in_any_units() {
    let problem = testfns::rosenbrock_de_jong();
    for (unit, height) in [(1.0, 1.0), (1e6, 1e-6), (1e-6, 1e6)] {
        let f = |x: &[f64]| height * problem.eval(&[x[0] / unit, x[1] / unit]);
        let range = Some((-2.048 * unit, 2.048 * unit));
        let (median, worst) = solve(f, 0.05 * height, &[-1.2 * unit, unit], range, 20_000);
        assert!(
            median < 2e-3 * height && worst < 0.5 * height,
            "{median} {worst}"
        );
    }
}

#[test]
fn scales_are_found_without_a_box() {
    let scales = [1e-5, 1.0, 1e4, 30.0];
    let mixed = |x: &[f64]| bowl(&[0, 1, 2, 3].map(|i| x[i] * scales[i]));
    assert!(solve(mixed, 0.0, &[0.0; 4], None, 1500).1 < 1e-10);
    assert!(solve(mixed, 0.1, &[0.0; 4], None, 3000).1 < 0.05);
    assert!(solve(bowl, 1.0, &[1e8, -1e8, 3e7], None, 3000).1 < 0.05);
}

#[test]
fn walls_neither_trap_nor_repel() {
    assert!(solve(bowl, 0.1, &[5.0; 4], Some((-5.0, 5.0)), 3000).1 < 0.01);
    for range in [(2.0, 7.0), (2.0, f64::INFINITY)] {
        assert!(solve(bowl, 0.0, &[5.0; 3], Some(range), 2000).1 < 3.0 + 1e-9);
        assert!(solve(bowl, 0.1, &[5.0; 3], Some(range), 4000).0 < 3.05);
    }
}

#[test]
fn steep_or_flat_objectives_do_not_diverge() {
    let steep = |x: &[f64]| x.iter().map(|x| x.exp() - x - 1.0).sum();
    assert!(solve(steep, 0.3, &[20.0, -5.0, 8.0], None, 5000).1 < 0.5);
    assert!(solve(steep, 0.3, &[0.0; 3], None, 2000).1 < 0.3);
    let best = minimize(|_| 1.0, &[2.0, 3.0]).seed(1).run().unwrap();
    assert_eq!(best.x, [2.0, 3.0]);
}

#[test]
fn chance_failures_and_forbidden_regions_are_survived() {
    let (_, worst) = spread(|seed| {
        let (mut f, mut rng) = (noisy(bowl, 0.3, seed), Stream::new(seed));
        let flaky = |x: &[f64]| if rng.uniform() < 0.1 { f64::NAN } else { f(x) };
        bowl(
            &minimize(flaky, &[4.0; 5])
                .seed(seed)
                .max_evals(4000)
                .run()
                .unwrap()
                .x,
        )
    });
    assert!(worst < 0.1, "{worst}");
    let fenced = |x: &[f64]| if x[0] < 1.5 { f64::NAN } else { bowl(x) };
    assert!(solve(fenced, 0.0, &[4.0; 3], None, 3000).1 < 0.251);
}

#[test]
fn small_budgets_and_many_variables_make_progress() {
    assert!(solve(bowl, 0.1, &[4.0; 3], Some((-5.0, 5.0)), 100).1 < 2.7);
    assert!(solve(bowl, 0.1, &[4.0; 200], Some((-5.0, 5.0)), 4000).1 < 18.0);
}

#[test]
fn the_outcome_shows_noise_and_gains() {
    let bounds = [(-5.0, 5.0), (2.0, 2.0), (-5.0, 5.0)];
    let run = minimize(noisy(bowl, 0.5, 1), &[3.0, 2.0, 3.0]).bounds(&bounds);
    let best = run.seed(1).run().unwrap();
    assert!((best.value - bowl(&best.x)).abs() < 4.0 * best.std_error.unwrap());
    let tuned = best.details;
    assert!((0.25..1.0).contains(&tuned.noise), "{tuned:?}");
    for gains in [tuned.step, tuned.probe] {
        assert!(gains[0] > 0.0 && gains[1] == 0.0 && gains[2] > 0.0);
    }
}

#[test]
fn common_random_numbers_are_used() {
    let simulation = |x: &[f64], seed| {
        let mut rng = Stream::new(seed);
        bowl(x) + 1000.0 * normal(&mut rng) + x[0] * normal(&mut rng)
    };
    let (_, worst) = spread(|seed| {
        let run = minimize_simulation(simulation, &[5.0; 3]).seed(seed);
        bowl(&run.max_evals(4000).run().unwrap().x)
    });
    assert!(worst < 0.05, "{worst}");
}

#[test]
fn time_can_be_the_only_budget() {
    let run = minimize(noisy(bowl, 0.1, 1), &[4.0; 2]).seed(1);
    let best = run
        .max_time(Duration::from_secs(3600))
        .target(0.0)
        .run()
        .unwrap();
    assert!(best.stop == Stop::Target && bowl(&best.x) < 0.5);
}

#[test]
fn threads_do_not_change_the_result() {
    let run = |threads| {
        minimize_parallel(bowl, &[4.0; 5])
            .seed(1)
            .max_evals(2000)
            .threads(threads)
    };
    let best = run(1).run().unwrap();
    assert!(best.value < 1e-10);
    assert_eq!(best, run(3).run().unwrap());
}

#[test]
fn a_start_that_fails_by_chance_is_kept() {
    let mut calls = 0;
    let dip = |x: &[f64]| {
        calls += 1;
        if calls < 3 {
            f64::NAN
        } else {
            bowl(x).min(0.1)
        }
    };
    let run = minimize(dip, &[1.1; 4]).bounds(&[(-50.0, 50.0); 4]);
    assert!(run.seed(1).max_evals(1000).run().unwrap().value < 1e-10);
}
