use anneal::{Stream, minimize_noisy};

use crate::support::{median, normal, rate_agrees, sphere};

const BOX: [(f64, f64); 3] = [(-3.0, 5.0); 3];

/// The median of the true loss over 15 seeds, on a bowl with this noise.
fn true_loss(noise: impl Fn(&[f64], &mut Stream) -> f64) -> f64 {
    let run = |seed| {
        let mut rng = Stream::new(seed);
        let run = minimize_noisy(|x| sphere(x) + noise(x, &mut rng), &BOX);
        sphere(&run.seed(seed).max_evals(10_000).run().unwrap().x)
    };
    median((0..15).map(run).collect())
}

#[test]
fn seeded_output_is_pinned() {
    let mut rng = Stream::new(1);
    let best = minimize_noisy(|x| sphere(x) + normal(&mut rng), &BOX)
        .seed(7)
        .max_evals(3000)
        .run()
        .unwrap();
    assert_eq!((best.x[0].to_bits(), best.details.repeats), (4590987335940224640, 403));
}

#[test]
fn the_interval_covers_the_true_value_at_its_rate() {
    const RUNS: u64 = 600;
    let covered = |bound: f64| {
        let covers = |seed: u64| {
            let mut rng = Stream::new(seed);
            let uneven = |x: &[f64]| sphere(x) + (1.0 + x[0].abs()) * normal(&mut rng);
            let best = minimize_noisy(uneven, &BOX)
                .seed(seed)
                .max_evals(1000)
                .run()
                .unwrap();
            (best.value - sphere(&best.x)).abs() <= bound * best.std_error.unwrap()
        };
        (0..RUNS).filter(|&seed| covers(seed)).count() as u64
    };
    // The budget holds back 20 evaluations, so these are Student's bounds for 19 degrees of freedom.
    assert!(rate_agrees(covered(2.093), RUNS, 0.95));
    assert!(rate_agrees(covered(0.688), RUNS, 0.5));
    assert!(!rate_agrees(covered(2.093 / 1.5), RUNS, 0.95));
}

#[test]
fn it_gets_far_below_the_noise() {
    assert!(true_loss(|_, rng| normal(rng)) < 0.01);
    assert!(true_loss(|x, rng| 0.5 * sphere(x) * normal(rng)) < 1e-8);
}

#[test]
fn uneven_noise_lures_only_the_plain_optimiser() {
    // The median of this noise falls by 0.92 per unit of x, so ranks would settle at a loss of 0.21.
    let skewed = |x: &[f64], rng: &mut Stream| {
        3.0 * (x[0] + 1.0).max(0.0) * (-(1.0 - rng.uniform()).ln() - 1.0)
    };
    assert!(true_loss(skewed) < 0.1);
    let plain = (0..15).map(|seed| {
        let mut rng = Stream::new(seed);
        let run = anneal::minimize(|x| sphere(x) + skewed(x, &mut rng), &BOX);
        sphere(&run.seed(seed).max_evals(10_000).run().unwrap().x)
    });
    assert!(median(plain.collect()) > 0.21);
}

#[test]
fn repeats_go_only_where_there_is_doubt() {
    let repeats = |noise: f64| {
        let mut rng = Stream::new(1);
        let run = minimize_noisy(|x| sphere(x) + noise * normal(&mut rng), &[(-3.0, 5.0); 10]);
        run.seed(1).max_evals(2000).run().unwrap().details.repeats
    };
    assert!(
        2 * repeats(0.0) < repeats(10.0),
        "{} and {}",
        repeats(0.0),
        repeats(10.0)
    );
}

#[test]
fn integers_constraints_and_failures_mix_with_noise() {
    let mut rng = Stream::new(1);
    let flaky = |x: &[f64]| match rng.below(20) {
        0 => f64::NAN,
        _ => -sphere(&[x[0] - 2.2, x[1], x[2]]) + 0.1 * normal(&mut rng),
    };
    let run = minimize_noisy(flaky, &BOX)
        .maximize()
        .integers(&[0])
        .constraint(|x| 1.0 - x[1]);
    let best = run.seed(1).run().unwrap();
    assert!(
        best.feasible && best.x[0] == 2.0 && (1.0..1.1).contains(&best.x[1]),
        "{best}"
    );
    assert!(
        (best.value + sphere(&[0.2, best.x[1], best.x[2]])).abs() < 4.0 * best.std_error.unwrap()
    );
}
