use rand_core::Rng;
use testfns::coupled_suite;

use crate::rng;

#[test]
fn no_point_of_the_box_is_below_the_stated_minimum() {
    let mut rng = rng(1);
    for dimension in [2, 5, 20] {
        for problem in coupled_suite(dimension, &mut rng).unwrap() {
            assert_eq!((problem.minimum(), problem.dimension()), (0.0, dimension));
            for reach in [1e-6, 1e-2, 10.0].repeat(100) {
                let nudge =
                    |x: &f64| x + reach * f64::from(rng.next_u32() as i32) / f64::from(i32::MAX);
                let x: Vec<f64> = problem
                    .minimizer()
                    .iter()
                    .map(nudge)
                    .map(|x| x.clamp(-5.0, 5.0))
                    .collect();
                assert!(problem.eval(&x) >= 0.0, "{} at {x:?}", problem.name());
            }
        }
    }
}

#[test]
fn the_cigar_is_rotated_and_has_its_condition_number() {
    let cigar = &coupled_suite(2, &mut rng(2)).unwrap()[1];
    let at = |a: f64, b: f64| cigar.eval(&[cigar.minimizer()[0] + a, cigar.minimizer()[1] + b]);
    let (xx, yy, xy) = (
        at(1.0, 0.0),
        at(0.0, 1.0),
        (at(1.0, 1.0) - at(1.0, -1.0)) / 4.0,
    );
    // The eigenvalues 1 and 1e6, by their sum and their product.
    assert!((xx + yy - 1_000_001.0).abs() < 1e-6 && (xx * yy - xy * xy - 1e6).abs() < 1.0);
    assert!(xy.abs() > 1.0);
}

#[test]
fn optima_press_on_the_walls() {
    let suite = coupled_suite(6, &mut rng(3)).unwrap();
    let on_walls = |index: usize| {
        suite[index]
            .minimizer()
            .iter()
            .filter(|x| x.abs() == 5.0)
            .count()
    };
    assert_eq!([on_walls(0), on_walls(12), on_walls(13)], [0, 2, 6]);
}

#[test]
fn every_noise_has_the_mean_that_its_loss_says() {
    use testfns::Noise;
    const DRAWS: u32 = 20_000;
    let rng = &mut prng::Streams::new(1).get(0);
    let suites = [testfns::noisy_suite(rng), testfns::second_noisy_suite(rng)];
    for problem in suites.into_iter().flat_map(Result::unwrap) {
        if problem.start().len() > 5 {
            continue;
        }
        let offset = match problem.noise() {
            Noise::Spikes => 10.05,
            Noise::Binary => 0.1,
            Noise::Shot => 1.0,
            _ => 0.0,
        };
        let draws = (0..DRAWS).map(|_| problem.measure(problem.start(), rng));
        let loss = problem.loss(problem.start());
        let errors = Vec::from_iter(draws.filter(|it| !it.is_nan()).map(|it| it - loss - offset));
        let (sum, squares) = (
            errors.iter().sum::<f64>(),
            errors.iter().map(|it| it * it).sum::<f64>(),
        );
        assert!(
            loss > 0.0 && sum.abs() <= 4.0 * squares.sqrt(),
            "{}",
            problem.name()
        );
        assert_eq!(squares == 0.0, problem.noise() == Noise::None);
        assert_eq!(
            errors.len() < DRAWS as usize,
            problem.noise() == Noise::Failures
        );
    }
}
