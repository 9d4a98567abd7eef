//! Values from an independent NumPy 2 implementation, with SciPy's `dct` and `pdist`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use testfns::Problem;

/// Name, dimension, range, minimum, and the value at [`probe`].
type Row = (&'static str, usize, (f64, f64), f64, f64);

#[rustfmt::skip]
const SUITE: [Row; 17] = [
    ("rastrigin2", 2, (-5.12, 5.12), 0.0, 19.318599462084183),
    ("rastrigin10", 10, (-5.12, 5.12), 0.0, 170.81858949155952),
    ("rastrigin30", 30, (-5.12, 5.12), 0.0, 593.0430090274236),
    ("rosenbrock2", 2, (-5.0, 10.0), 0.0, 1011.1674522567982),
    ("rosenbrock10", 10, (-5.0, 10.0), 0.0, 1074514.331217918),
    ("rosenbrock30", 30, (-5.0, 10.0), 0.0, 6015728.288871324),
    ("ackley10", 10, (-32.768, 32.768), 0.0, 21.36154634245729),
    ("griewank10", 10, (-600.0, 600.0), 0.0, 277.41826761152834),
    ("schwefel10", 10, (-500.0, 500.0), 0.0, 4937.465011996125),
    ("styblinski10", 10, (-5.0, 5.0), -391.6616570377142, -56.58490951807882),
    ("levy10", 10, (-10.0, 10.0), 0.0, 130.69912149704723),
    ("eggholder2", 2, (-512.0, 512.0), -959.6406627208507, 99.04101953536271),
    ("hartmann6", 6, (0.0, 1.0), -3.3223680114155147, -0.11615873901458196),
    ("shekel10_4", 4, (0.0, 10.0), -10.536409816692046, -0.40379814052804813),
    ("tsallis4", 4, (-10.0, 10.0), -57.32932563017132, 6522.975712499897),
    ("lj7", 21, (-2.0, 2.0), -16.505384168012, -2.0828782825820755),
    ("rot_rastrigin10", 10, (-5.12, 5.12), 0.0, 191.45888534112706),
];

#[rustfmt::skip]
const OTHERS: [Row; 11] = [
    ("sphere5", 5, (-5.12, 5.12), 0.0, 30.439130281344962),
    ("tsallis_quartic", 4, (-10.0, 10.0), 0.0, 6689.215929219176),
    ("tsallis_quartic_as_printed", 4, (-10.0, 10.0), -0.001725630171321768, 6689.214203589005),
    ("rosenbrock_de_jong", 2, (-2.048, 2.048), 0.0, 9.849553768209846),
    ("schaffer2", 2, (-2.048, 2.048), -1.0, -0.90060025985785),
    ("skewed_quartic20", 20, (-10.0, 10.0), 0.0, 44.97064676918987),
    ("simple_quartic2", 2, (-10.0, 10.0), 0.0, 1.7755793579922863),
    ("bohachevsky2", 2, (-1.0, 1.0), -0.7, -0.10488455761830838),
    ("cosine_product10", 10, (-8.0, 12.0), -40.0, 15.793923889981015),
    ("styblinski2", 2, (-8.0, 8.0), -78.33233140754282, -9.558946443037437),
    ("offset_griewank2", 2, (-200.0, 400.0), -1.0, 1.2039359826990097),
];

fn catalogue() -> Vec<Problem> {
    let mut all = testfns::suite();
    all.extend([
        testfns::sphere(5).unwrap(),
        testfns::tsallis_quartic(),
        testfns::tsallis_quartic_as_printed(),
        testfns::rosenbrock_de_jong(),
        testfns::schaffer(),
        testfns::skewed_quartic(20).unwrap(),
        testfns::simple_quartic(),
        testfns::bohachevsky(),
        testfns::cosine_product(10).unwrap(),
        testfns::styblinski_tang(2)
            .unwrap()
            .with_bounds(&[(-8.0, 8.0); 2])
            .unwrap(),
        testfns::offset_griewank(),
    ]);
    all
}

/// A point of the box with no symmetry.
fn probe(problem: &Problem) -> Vec<f64> {
    let coordinate = |(&(low, high), i): (&(f64, f64), u32)| {
        low + (high - low) * f64::from((i * i * 37 + 11) % 101) / 101.0
    };
    problem.bounds().iter().zip(1..).map(coordinate).collect()
}

fn close(ours: f64, expected: f64) -> bool {
    (ours - expected).abs() <= 1e-12 * expected.abs().max(1.0)
}

#[test]
fn boxes_minima_and_values_match() {
    let problems = catalogue();
    assert_eq!(problems.len(), SUITE.len() + OTHERS.len());
    for (problem, &(name, dimension, range, minimum, value)) in
        problems.iter().zip(SUITE.iter().chain(&OTHERS))
    {
        assert_eq!(problem.name(), name);
        assert_eq!(problem.bounds(), vec![range; dimension], "{name}");
        assert!(close(problem.minimum(), minimum), "{problem:?}");
        let at_probe = problem.eval(&probe(problem));
        assert!(close(at_probe, value), "{name}: {at_probe}, not {value}");
        let at_best = problem.eval(problem.minimizer());
        assert!(
            (at_best - minimum).abs() < 2e-12,
            "{name}: {at_best}, not {minimum}"
        );
        assert!(
            problem
                .minimizer()
                .iter()
                .all(|x| (range.0..=range.1).contains(x)),
            "{name}"
        );
    }
}

#[test]
fn a_wrong_length_or_a_nan_gives_nan() {
    for problem in catalogue() {
        let mut x = probe(&problem);
        assert!(problem.eval(&x[1..]).is_nan(), "{}", problem.name());
        x[0] = f64::NAN;
        assert!(problem.eval(&x).is_nan(), "{}", problem.name());
    }
}

#[test]
fn evaluation_allocates_nothing() {
    let large = [33, 513, 4096]
        .map(|dimension| testfns::rastrigin(dimension).unwrap().off_center().unwrap());
    for problem in catalogue().iter().chain(&large) {
        let x = probe(problem);
        let heap = allocation_counter::measure(|| assert!(problem.eval(&x).is_finite()));
        assert_eq!(heap.count_total, 0, "{}", problem.name());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_near_or_far_is_below_the_minimum(
        direction in prop::collection::vec(-1.0..1.0f64, 30),
        digits in 0.0..8.0f64,
    ) {
        for problem in catalogue() {
            let step = |((best, &(low, high)), d): ((&f64, &(f64, f64)), &f64)| {
                (best + d * (high - low) * libm::exp10(-digits)).clamp(low, high)
            };
            let x: Vec<f64> =
                problem.minimizer().iter().zip(problem.bounds()).zip(&direction).map(step).collect();
            prop_assert!(problem.eval(&x) > problem.minimum() - 2e-12, "{}", problem.name());
        }
    }
}
