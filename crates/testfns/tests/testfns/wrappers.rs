use testfns::{Error, Problem, Rotation};

use crate::rng;

/// Whether the sample mean is within five standard errors of `expected`.
fn mean_is(expected: f64, sample: impl Iterator<Item = f64>) -> bool {
    let sample: Vec<f64> = sample.collect();
    let n = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / n;
    let variance = sample.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / (n - 1.0);
    (mean - expected).abs() < 5.0 * (variance / n).sqrt()
}

#[test]
fn changes_compose_and_carry_the_minimizer() {
    let rotation = Rotation::random(5, &mut rng(1)).unwrap();
    let plain = testfns::rosenbrock(5).unwrap();
    let moved = plain
        .clone()
        .off_center()
        .and_then(Problem::mirrored)
        .unwrap();
    let turned = moved.clone().rotated(&rotation).unwrap();
    assert!(turned.eval(turned.minimizer()) < 1e-24);
    assert_eq!(turned.minimizer(), moved.minimizer());
    assert_ne!(turned.minimizer(), plain.minimizer());
    assert_ne!(turned.eval(&[0.0; 5]), moved.eval(&[0.0; 5]));
}

#[test]
fn a_shift_works_at_every_size_of_scratch_space() {
    for dimension in [1, 32, 33, 512, 513, 4096, 4097] {
        let problem = testfns::sphere(dimension)
            .unwrap()
            .shifted(&vec![1.0; dimension])
            .unwrap();
        assert_eq!(problem.eval(&vec![3.0; dimension]), 4.0 * dimension as f64);
    }
}

#[test]
fn rotations_keep_lengths() {
    let x: Vec<f64> = (0..40).map(|i| f64::from(i % 7) - 2.5).collect();
    let sphere = testfns::sphere(40).unwrap();
    for rotation in [
        Rotation::dct(40).unwrap(),
        Rotation::random(40, &mut rng(2)).unwrap(),
    ] {
        let turned = sphere.clone().rotated(&rotation).unwrap();
        assert!((turned.eval(&x) / sphere.eval(&x) - 1.0).abs() < 1e-14);
    }
}

#[test]
fn random_rotations_favour_no_direction() {
    let mut rng = rng(3);
    let rotations: Vec<_> = (0..4000)
        .map(|_| Rotation::random(3, &mut rng).unwrap())
        .collect();
    for (i, j) in [(0, 0), (1, 2), (2, 2)] {
        // Each entry of a uniform 3 × 3 rotation is uniform on [-1, 1].
        let entries = rotations.iter().map(|r| r.rows().nth(i).unwrap()[j]);
        assert!(mean_is(0.0, entries.clone()));
        assert!(mean_is(0.5, entries.clone().map(f64::abs)));
        assert!(
            !mean_is(0.46, entries.map(f64::abs)),
            "a normal entry would give 0.46"
        );
    }
}

#[test]
fn noise_is_normal_with_the_given_deviation() {
    let problem = testfns::sphere(2).unwrap();
    let mut noisy = problem.noisy(0.5, rng(4)).unwrap();
    let z: Vec<f64> = (0..100_000)
        .map(|_| (noisy.eval(&[1.0, 2.0]) - 5.0) / 0.5)
        .collect();
    assert!(mean_is(0.0, z.iter().copied()));
    assert!(mean_is(1.0, z.iter().map(|z| z * z)));
    assert!(mean_is(3.0, z.iter().map(|z| z * z * z * z)));
    assert!(
        !mean_is(1.05, z.iter().map(|z| z * z)),
        "the test sees a 5% error"
    );
    assert_eq!(problem.noisy(0.0, rng(4)).unwrap().eval(&[1.0, 2.0]), 5.0);
}

#[test]
fn changes_that_would_falsify_the_optimum_are_refused() {
    let message = |result: Result<Problem, Error>| result.unwrap_err().to_string();
    let sphere = || testfns::sphere(2).unwrap();
    assert_eq!(
        message(sphere().shifted(&[0.0, 6.0])),
        "coordinate 1 of the minimiser would be 6, outside [-5.12, 5.12]"
    );
    assert_eq!(
        message(sphere().rotated(&Rotation::dct(3).unwrap())),
        "the problem has 2 coordinates, but the argument has 3"
    );
    assert!(message(sphere().shifted(&[f64::NAN, 0.0])).contains("NaN"));
    assert!(message(sphere().with_bounds(&[(1.0, -1.0); 2])).contains("[1, -1]"));
    let unbounded = sphere().with_bounds(&[(-1.0, f64::INFINITY); 2]).unwrap();
    assert!(message(unbounded.mirrored()).contains("coordinate 1 has an infinite bound"));

    let schwefel = || testfns::schwefel(1).unwrap();
    assert!(schwefel().eval(&[713.0]) < schwefel().minimum());
    assert_eq!(
        schwefel().shifted(&[1.0]).unwrap_err(),
        Error::MinimumNeedsBox
    );
    assert!(message(schwefel().with_bounds(&[(0.0, 800.0)])).contains("lower outside its box"));
    assert!(schwefel().with_bounds(&[(0.0, 450.0)]).is_ok());
}

#[test]
fn bad_noise_and_matrices_are_refused() {
    for std_dev in [-1.0, f64::NAN, f64::INFINITY] {
        let error = testfns::sphere(1)
            .unwrap()
            .noisy(std_dev, rng(0))
            .unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with(&format!("`std_dev` is {std_dev:?}"))
        );
    }
    for rows in [
        vec![vec![1.0, 0.0]],
        vec![vec![1.0, 0.0]; 2],
        vec![vec![f64::NAN]],
    ] {
        assert_eq!(Rotation::try_from(rows), Err(Error::NotOrthogonal));
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_rotation_is_checked_when_loaded() {
    let rotation = Rotation::random(4, &mut rng(5)).unwrap();
    let json = serde_json::to_string(&rotation).unwrap();
    assert_eq!(serde_json::from_str::<Rotation>(&json).unwrap(), rotation);
    assert!(serde_json::from_str::<Rotation>("[[2.0]]").is_err());
}

#[test]
fn a_dimension_out_of_range_is_named() {
    use testfns::{
        ackley, cosine_product, griewank, levy, rastrigin, rosenbrock, schwefel, skewed_quartic,
        sphere, styblinski_tang,
    };
    for family in [
        ackley,
        cosine_product,
        griewank,
        levy,
        rastrigin,
        rosenbrock,
        schwefel,
        skewed_quartic,
        sphere,
        styblinski_tang,
    ] {
        assert!(family(0).is_err() && family(usize::MAX).is_err() && family(2).is_ok());
    }
    assert_eq!(
        rosenbrock(1).unwrap_err().to_string(),
        "`dimension` is 1, but must be from 2 to 10000000"
    );
    for dimension in [0, usize::MAX] {
        assert!(
            Rotation::dct(dimension).is_err() && Rotation::random(dimension, &mut rng(0)).is_err()
        );
    }
    assert!(testfns::coupled_suite(1, &mut rng(0)).is_err());
    assert!(testfns::Problem::new("empty", &[], &[], |x| x[0]).is_err());
}
