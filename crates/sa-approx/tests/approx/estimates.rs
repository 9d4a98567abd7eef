use approx::assert_relative_eq;
use sa_approx::engine::Tally;
use sa_approx::{Approximation, Family, Gains, Stream};

use crate::support::{bowl, constant, noisy, normal, spread};

const SLOPE: [f64; 3] = [3.0, -1.0, 0.5];

fn plane(x: &[f64]) -> f64 {
    x.iter().zip(SLOPE).map(|(x, slope)| x * slope).sum()
}

/// The estimate of the plane's gradient in one step of `evals` evaluations.
fn estimate(method: Approximation, evals: u64, seed: u64) -> Vec<f64> {
    let run = method.minimize(plane, &[0.0; 3]).seed(seed).rescore(0);
    let details = run.max_evals(2 + evals).run().unwrap().details;
    assert_eq!(details.iterations, 1);
    details.last.iter().map(|x| -x).collect()
}

fn first_coordinate(method: Approximation, evals: u64) -> Tally {
    (0..2000)
        .map(|seed| estimate(method, evals, seed)[0])
        .collect()
}

fn is_near(tally: Tally, mean: f64) -> bool {
    (tally.mean() - mean).abs() < 4.0 * tally.std_error().unwrap()
}

#[test]
fn estimates_have_the_right_mean() {
    let gains = constant(1.0, 0.5);
    assert_eq!(
        estimate(Approximation::finite_differences(gains), 6, 1),
        SLOPE
    );
    assert!(is_near(
        first_coordinate(Approximation::spsa(gains), 2),
        3.0
    ));
    let single = first_coordinate(Approximation::random_direction(gains), 2);
    assert!(is_near(single, 3.0 / 3.0));
    // In three dimensions the cosine to the gradient is uniform; the best of four has E cos² = 7/15.
    let best = first_coordinate(Approximation::best_of(4, gains), 6);
    assert!(is_near(best, 3.0 * 7.0 / 15.0) && !is_near(best, 1.0));
}

#[test]
fn averaging_divides_the_variance() {
    let spsa = Approximation::spsa(constant(1.0, 0.5));
    let averaged = first_coordinate(spsa.estimates(5), 10);
    assert!(is_near(averaged, 3.0));
    // Four standard errors of a variance from 2000 values.
    assert_relative_eq!(
        averaged.variance().unwrap(),
        1.25 / 5.0,
        max_relative = 0.13
    );
}

#[test]
fn a_wall_makes_a_difference_one_sided() {
    let run = Approximation::finite_differences(constant(1.0, 0.5)).minimize(plane, &[0.0; 3]);
    let run = run
        .bounds(&[(-9.0, 0.0), (0.0, 0.0), (-9.0, 0.1)])
        .rescore(0);
    assert_eq!(
        run.max_evals(6).run().unwrap().details.last,
        [-3.0, 0.0, -0.5]
    );
}

#[test]
fn a_step_is_handed_out_whole_and_its_pairs_share_seeds() {
    let method = Approximation::spsa(constant(0.1, 0.5)).estimates(2);
    let mut state = method.ask_tell(&[0.0; 3]).seed(1).begin().unwrap();
    assert_eq!(state.ask_batch().len(), 2);
    state.tell_batch(&[1.0, 1.0]).unwrap();
    let points: Vec<Vec<f64>> = state.ask_batch().map(<[f64]>::to_vec).collect();
    assert_eq!(points.len(), 4);
    assert!(
        points[0]
            .iter()
            .zip(&points[1])
            .all(|(a, b)| a.abs() == 0.5 && *a == -b)
    );
    let seeds: Vec<u64> = state.replicate_seeds().collect();
    assert!(seeds[0] == seeds[1] && seeds[2] == seeds[3] && seeds[0] != seeds[2]);
}

#[test]
fn common_random_numbers_cancel_noise() {
    let method = Approximation::spsa(Gains::new(0.2, 0.1));
    let simulation = |x: &[f64], seed| bowl(x) + 10.0 * normal(&mut Stream::new(seed));
    let common = spread(|seed| {
        let run = method.minimize_simulation(simulation, &[3.0; 2]).seed(seed);
        bowl(&run.max_evals(2000).run().unwrap().x)
    });
    let independent = spread(|seed| {
        let run = method
            .minimize(noisy(bowl, 10.0, seed), &[3.0; 2])
            .seed(seed);
        bowl(&run.max_evals(2000).run().unwrap().x)
    });
    assert!(
        common.1 < 1e-6 && independent.0 > 0.1,
        "{common:?} {independent:?}"
    );
}

#[test]
fn a_users_gradient_stays_within_budget_and_box_and_may_fail() {
    let (mut calls, mut rng) = (0, Stream::new(1));
    let gradient = |x: &[f64], gradient: &mut [f64]| {
        assert!((-5.0..=5.0).contains(&x[0]));
        calls += 1;
        gradient[0] = match calls % 7 {
            0 => f64::NAN,
            _ => -2.0 * (x[0] - 1.0) + normal(&mut rng),
        };
    };
    let method = Approximation::gradient(gradient, Gains::new(0.5, 1.0).alpha(1.0)).estimates(3);
    let run = method.maximize(|x| -bowl(x), &[5.0]).bounds(&[(-5.0, 5.0)]);
    let best = run.max_evals(3000).run().unwrap();
    assert!((2900..=3000).contains(&calls));
    // The standard error is about 0.5 / √2500.
    assert!((best.details.last[0] - 1.0).abs() < 0.05);
}

#[test]
fn injected_noise_has_its_gain_and_law() {
    let gains = Gains::new(1.0, 1.0).inject(Family::A, 2.0 * 2_f64.ln());
    let gaussian: Tally = (0..2000)
        .map(|seed| {
            let run = Approximation::spsa(gains)
                .minimize(|_| 0.0, &[0.0])
                .seed(seed);
            run.rescore(0).max_evals(4).run().unwrap().details.last[0].powi(2)
        })
        .collect();
    assert!(is_near(gaussian, 4.0) && !is_near(gaussian, 2.0));
    let own = Approximation::spsa(gains).noise(|_: &mut Stream, w: &mut [f64]| w.fill(1.5));
    let best = own
        .minimize(|_| 0.0, &[0.0])
        .rescore(0)
        .max_evals(4)
        .run()
        .unwrap();
    assert_relative_eq!(best.details.last[0], 3.0, max_relative = 1e-12);
}

#[test]
fn wide_probes_escape_a_local_minimum_and_narrow_ones_do_not() {
    let problem = testfns::cosine_product(10).unwrap();
    let losses = |gains: Gains| {
        spread(|seed| {
            let run = Approximation::spsa(gains.stability(100.0))
                .minimize(|x| problem.eval(x), &[6.2676; 10]);
            problem.eval(&run.seed(seed).max_evals(2500).run().unwrap().details.last)
        })
    };
    assert!(losses(Gains::new(20.0, 10.0)).0 < -39.95);
    assert!(losses(Gains::new(0.01, 0.1)).0 > -21.0);
}
