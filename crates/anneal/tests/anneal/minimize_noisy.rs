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
    assert_eq!(
        (best.x[0].to_bits(), best.details.repeats),
        (4585468674233349590, 572)
    );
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
fn few_evaluations_go_to_checks_without_noise() {
    let repeats = |noise: f64| {
        let mut rng = Stream::new(1);
        let run = minimize_noisy(|x| sphere(x) + noise * normal(&mut rng), &[(-3.0, 5.0); 10]);
        run.seed(1).max_evals(2000).run().unwrap().details.repeats
    };
    let (quiet, noisy) = (repeats(0.0), repeats(10.0));
    assert!(2 * quiet < noisy, "{quiet} and {noisy}");
}

/// The median of the true loss of `problem` over 9 seeds, after 20,000 evaluations.
fn median_loss(problem: &testfns::Problem, measure: impl Fn(f64, &mut Stream) -> f64) -> f64 {
    let run = |seed| {
        let mut rng = Stream::new(seed);
        let run = minimize_noisy(|x| measure(problem.eval(x), &mut rng), problem.bounds());
        problem.eval(&run.seed(seed).max_evals(20_000).run().unwrap().x) - problem.minimum()
    };
    median((0..9).map(run).collect())
}

#[test]
fn noise_that_scales_with_the_loss_is_followed_down() {
    let ellipsoid = testfns::Problem::new("ellipsoid", &[(-5.0, 5.0); 10], &[0.0; 10], |z| {
        let term = |(i, z): (i32, &f64)| 1e4_f64.powf(f64::from(i) / 9.0) * z * z;
        (0..).zip(z).map(term).sum()
    });
    let turned = ellipsoid
        .unwrap()
        .rotated(&testfns::Rotation::dct(10).unwrap());
    let problem = turned.unwrap().off_center().unwrap();
    let loss = median_loss(&problem, |loss, rng| loss * (normal(rng) - 0.5).exp());
    assert!(loss < 1e-4, "{loss}");
}

#[test]
fn smooth_landscapes_get_wide_pairs() {
    let cosines = testfns::Problem::new("cosines", &[(-3.0, 3.0); 12], &[0.0; 12], |z| {
        z.iter().map(|z| 1.0 - z.cos()).sum()
    });
    let loss = median_loss(&cosines.unwrap(), |loss, rng| loss + 0.1 * normal(rng));
    // Pairs at a distance of 1 on each axis could reach `n σ² / (2 N sin² 1)`, which is 4e-6.
    assert!(loss < 40.0 * 4e-6, "{loss}");
}

#[test]
fn the_starts_valley_is_searched_although_another_is_better_than_the_start() {
    let valleys = |x: &[f64]| {
        let narrow = 1.0 - (-sphere(x) / 0.18).exp();
        narrow.min(0.2 + 0.02 * sphere(&[x[0] - 3.0, x[1] - 3.0]))
    };
    for seed in 0..9 {
        let mut rng = Stream::new(seed);
        let run = minimize_noisy(|x| valleys(x) + 0.01 * normal(&mut rng), &[(-5.0, 5.0); 2]);
        let best = run
            .start(&[0.2, 0.2])
            .seed(seed)
            .max_evals(5000)
            .run()
            .unwrap();
        assert!(valleys(&best.x) < 0.1, "{best}");
    }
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
