use anneal::moves::Gaussian;
use anneal::{Annealer, Outcome, Stream};

use crate::support::{normal, rate_agrees, sphere};

const RUNS: u64 = 400;

/// How many of the outcomes have the true value within 1.96 standard errors.
fn covered<D>(run: impl Fn(u64) -> Outcome<D>) -> u64 {
    let covers =
        |best: Outcome<D>| (best.value - sphere(&best.x)).abs() < 1.96 * best.std_error.unwrap();
    (0..RUNS).map(run).map(covers).map(u64::from).sum()
}

fn noisy(mut rng: Stream) -> impl FnMut(&[f64]) -> f64 {
    move |x| sphere(x) + normal(&mut rng)
}

#[test]
fn the_value_is_a_fresh_estimate() {
    let run = |seed| {
        let annealer = Annealer::new().moves(Gaussian::new(0.3)).repeats(4);
        annealer
            .minimize(noisy(Stream::new(seed)), &[(-2.0, 2.0); 2])
            .seed(seed)
            .max_evals(2000)
    };
    assert!(rate_agrees(
        covered(|seed| run(seed).rescore(200).run().unwrap()),
        RUNS,
        0.95
    ));
    let luckiest_mean = |seed| {
        let mut best = run(seed).rescore(0).run().unwrap();
        best.std_error = Some(0.5);
        best
    };
    assert!(!rate_agrees(covered(luckiest_mean), RUNS, 0.95));
}

#[test]
fn a_multistart_does_not_flatter_its_winner() {
    let run = |seed| {
        let starts = anneal::multistart(10, |rng| {
            let run = Annealer::new()
                .repeats(2)
                .minimize(noisy(rng.clone()), &[(-0.1, 0.1)]);
            run.max_evals(250).rescore(200)
        });
        starts.seed(seed).threads(1).run().unwrap()
    };
    assert!(rate_agrees(covered(run), RUNS, 0.95));
}

#[test]
fn the_threshold_bounds_the_risk_for_any_noise() {
    let tau = anneal::noise::threshold(2.0, 1, 0.1).unwrap();
    approx::assert_relative_eq!(tau, -3.0 * 8_f64.sqrt(), max_relative = 1e-14);
    let mut rng = Stream::new(1);
    let mistakes = (0..400_000).filter(|_| 2.0 * (normal(&mut rng) - normal(&mut rng)) <= tau);
    assert!(rate_agrees(mistakes.count() as u64, 400_000, 0.001_35));
    assert!(anneal::noise::threshold(1.0, 1, 0.0).is_err());
    assert!(anneal::noise::threshold(f64::NAN, 1, 0.1).is_err());
}
