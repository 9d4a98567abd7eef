use anneal::{HypothesisAnnealer, Significance, Stop, Stream, Test};
use approx::assert_relative_eq;

use crate::support::{median, normal, rate_agrees, sphere};

const TRIALS: u64 = 20_000;

fn rejections(test: Test, level: f64, repeats: usize, gap: f64) -> u64 {
    let significance = Significance::new(test, level, repeats).unwrap();
    let mut rng = Stream::new(4);
    let mut sample = |mean: f64| -> Vec<f64> {
        (0..repeats)
            .map(|_| mean + 3.0 * normal(&mut rng))
            .collect()
    };
    (0..TRIALS)
        .filter(|_| {
            significance
                .differ(&sample(7.0), &sample(7.0 + gap))
                .unwrap()
        })
        .count() as u64
}

#[test]
fn false_positives_come_at_the_chosen_level() {
    for level in [0.01, 0.05, 0.2] {
        for (test, repeats) in [
            (Test::PooledT, 2),
            (Test::PooledT, 10),
            (Test::KnownNoise(3.0), 1),
            (Test::LargeSample, 100),
        ] {
            assert!(
                rate_agrees(rejections(test, level, repeats, 0.0), TRIALS, level),
                "{test:?}"
            );
        }
    }
    assert!(!rate_agrees(
        rejections(Test::LargeSample, 0.05, 3, 0.0),
        TRIALS,
        0.05
    ));
    // With known noise the power is Φ(d - z) + Φ(-d - z), and here d = 2.
    assert!(rate_agrees(
        rejections(Test::KnownNoise(3.0), 0.05, 8, 3.0),
        TRIALS,
        0.516_005
    ));
}

#[test]
fn the_start_temperature_comes_from_the_samples() {
    let mut values = Vec::new();
    let objective = |x: &[f64]| {
        values.push(x[0]);
        x[0]
    };
    let best = HypothesisAnnealer::new()
        .minimize(objective, &[(0.0, 9.0)])
        .seed(1)
        .run()
        .unwrap();
    values.truncate(20 * 10);
    values.sort_by(f64::total_cmp);
    let expected = (values[0] - values[199]) / 0.1_f64.ln();
    assert_relative_eq!(
        best.details.walk.start_temperature.unwrap(),
        expected,
        max_relative = 1e-14
    );
}

#[test]
fn it_ends_by_itself_on_degenerate_objectives() {
    let run = |objective: &mut dyn FnMut(&[f64]) -> f64| {
        let run = HypothesisAnnealer::new().minimize(objective, &[(-2.0, 2.0); 2]);
        let best = run.seed(1).max_evals(u64::MAX).run().unwrap();
        assert_eq!(best.stop, Stop::Converged);
        best
    };
    assert_eq!(run(&mut |_| 1.0).details.significant, 0);
    assert!(run(&mut sphere).value < 1e-3);
    let mut rng = Stream::new(1);
    assert!(run(&mut |_| normal(&mut rng)).std_error.unwrap() > 0.0);

    let mut calls = 0;
    let equal_samples = run(&mut |x| {
        calls += 1;
        if calls <= 200 { 9.0 } else { sphere(x) }
    });
    assert!(
        equal_samples.value < 1e-3 && equal_samples.details.walk.start_temperature.unwrap() > 0.0
    );
}

#[test]
fn it_comes_as_near_as_an_independent_implementation() {
    let problem = testfns::schaffer();
    let distances = (0..41).map(|seed| {
        let mut noisy = problem.noisy(0.01, Stream::new(seed)).unwrap();
        let run = HypothesisAnnealer::new()
            .repeats(20)
            .minimize(|x| noisy.eval(x), problem.bounds());
        sphere(&run.seed(seed).run().unwrap().x).sqrt()
    });
    // The median of 41 Rayleigh distances has a relative standard error of 11%.
    assert_relative_eq!(
        median(distances.collect()),
        0.028,
        epsilon = 4.0 * 0.11 * 0.028
    );
}

#[test]
fn it_works_on_discrete_states() {
    let mut noise = Stream::new(1);
    let best = HypothesisAnnealer::new()
        .neighbour(|bits: &mut u16, rng, _| *bits ^= 1 << rng.below(16))
        .minimize(
            |bits| f64::from((bits ^ 0xbeef).count_ones()) + 0.5 * normal(&mut noise),
            0,
        )
        .seed(1)
        .run()
        .unwrap();
    assert_eq!(best.x, 0xbeef);
    assert!(best.value.abs() < 4.0 * best.std_error.unwrap());
}

#[test]
fn one_repeat_is_refused_unless_the_test_allows_it() {
    let run = |test| {
        HypothesisAnnealer::new()
            .repeats(1)
            .test(test)
            .minimize(sphere, &[(0.0, 1.0)])
            .run()
    };
    assert!(
        run(Test::PooledT)
            .unwrap_err()
            .to_string()
            .contains("`repeats` is 1, but must be at least 2")
    );
    assert!(
        run(Test::KnownNoise(-1.0))
            .unwrap_err()
            .to_string()
            .contains("`std_dev` is -1")
    );
    assert!(run(Test::KnownNoise(0.1)).is_ok() && run(Test::None).is_ok());
}
