use anneal::{Hybrid, Part, Stop, Stream, minimize, minimize_parallel, unbounded};
use approx::assert_relative_eq;
use testfns::Problem;

use crate::support::sphere;

/// How many of five seeds reach the minimum to 1e-6.
fn solved(hybrid: &Hybrid, problem: &Problem, max_evals: u64) -> usize {
    let run = |seed| {
        let run = hybrid
            .clone()
            .minimize(|x| problem.eval(x), problem.bounds());
        run.seed(seed)
            .max_evals(max_evals)
            .target(problem.minimum() + 1e-6)
            .run()
            .unwrap()
    };
    (0..5)
        .filter(|&seed| run(seed).stop == Stop::Target)
        .count()
}

fn coupled(name: &str, dim: usize) -> Problem {
    let suite = testfns::coupled_suite(dim, &mut Stream::new(1)).unwrap();
    suite
        .into_iter()
        .find(|problem| problem.name().starts_with(name))
        .unwrap()
}

#[test]
fn seeded_output_is_pinned() {
    let problem = coupled("ripples", 4);
    let best = minimize(|x| problem.eval(x), problem.bounds())
        .seed(7)
        .max_evals(3000)
        .run()
        .unwrap();
    let effort: Vec<u64> = Part::ALL
        .iter()
        .map(|&part| best.details.evals(part))
        .collect();
    assert_eq!(
        (best.x[0].to_bits(), &effort[..]),
        (13836042741591635151, &[1576, 198, 552, 663][..])
    );
}

#[test]
fn each_part_solves_what_the_others_cannot() {
    let schwefel = testfns::schwefel(20).unwrap().mirrored().unwrap();
    let needs = [
        (Part::Jumps, schwefel, 20_000),
        (Part::Polish, coupled("ellipsoid", 10), 1500),
        (Part::Population, coupled("plateaus", 20), 60_000),
    ];
    for (part, problem, max_evals) in needs {
        assert_eq!(solved(&Hybrid::new(), &problem, max_evals), 5, "{part:?}");
        assert_eq!(
            solved(&Hybrid::new().without(part), &problem, max_evals),
            0,
            "{part:?}"
        );
    }
    let local = Hybrid::only(Part::Polish);
    assert!(solved(&local, &testfns::shekel10(), 8000) < 5);
    assert_eq!(
        solved(&local.with(Part::Restarts), &testfns::shekel10(), 8000),
        5
    );
}

#[test]
fn each_part_works_alone() {
    let bowl = testfns::sphere(2).unwrap().off_center().unwrap();
    for (part, precision) in [
        (Part::Jumps, 1e-3),
        (Part::Polish, 1e-14),
        (Part::Restarts, 0.1),
        (Part::Population, 1e-20),
    ] {
        let best = Hybrid::only(part)
            .minimize(|x| bowl.eval(x), bowl.bounds())
            .seed(1)
            .run()
            .unwrap();
        assert!(best.value < precision, "{part:?}: {best}");
    }
    let nothing = Hybrid::only(Part::Jumps)
        .without(Part::Jumps)
        .minimize(sphere, bowl.bounds());
    assert!(
        nothing
            .run()
            .unwrap_err()
            .to_string()
            .contains("switched off")
    );
}

#[test]
fn optima_on_walls_and_plateaus_are_found() {
    for name in ["wall", "corner", "plateaus", "lopsided"] {
        assert_eq!(
            solved(&Hybrid::new(), &coupled(name, 6), 60_000),
            5,
            "{name}"
        );
    }
}

#[test]
fn the_start_is_evaluated_as_given_and_its_valley_comes_first() {
    let start = [0.1 + 0.2, 1e-7 / 3.0];
    let mut first = None;
    let needle = |x: &[f64]| {
        first.get_or_insert_with(|| x.to_vec());
        (1e6 * sphere(&[x[0] - 0.302, x[1]]) - 1.0).min(4.0 - 0.5 * x[0])
    };
    let best = minimize(needle, &[(-7.0, 9.0); 2])
        .start(&start)
        .seed(1)
        .max_evals(50)
        .run()
        .unwrap();
    assert_eq!(first.unwrap(), start);
    assert!(best.value < -0.999);
}

#[test]
fn integers_are_whole_and_optimal() {
    let mixed = |x: &[f64]| {
        assert!([0, 2, 3].iter().all(|&i| x[i].fract() == 0.0) && (-20.0..=19.0).contains(&x[0]));
        sphere(&[
            x[0] - 7.3,
            5.0 * (x[1] - 0.1 * x[0]),
            x[2] - 2.0 * x[0] - 1000.0,
            x[3] - 1.0,
            x[4] + x[3],
        ])
    };
    let bounds = [
        (-20.7, 19.9),
        (-3.0, 3.0),
        (0.0, 1e6),
        (0.0, 1.0),
        (-3.0, 3.0),
    ];
    for seed in 0..5 {
        let best = minimize(mixed, &bounds)
            .integers(&[0, 2, 3])
            .seed(seed)
            .max_evals(10_000)
            .run()
            .unwrap();
        assert_relative_eq!(best.x[..], [7.0, 0.7, 1014.0, 1.0, -1.0], epsilon = 1e-6);
    }
}

#[test]
fn bad_integers_and_boxes_are_named() {
    let run =
        |bounds: &[(f64, f64)], integers: &[usize]| minimize(sphere, bounds).integers(integers);
    let message = |run: anneal::Run<_, _>| run.run().map(drop).unwrap_err().to_string();
    assert!(message(run(&[(0.0, 1.0)], &[1])).contains("`integers` is 1"));
    assert!(message(run(&[(0.2, 0.8)], &[0])).contains("(0.2, 0.8), but must be wide enough"));
    assert!(
        message(run(&[(0.0, 1.0)], &[0]).start(&[0.5])).contains("0.5, but must be a whole number")
    );
    assert!(message(run(&unbounded(1), &[])).contains("(-inf, inf), but must be finite"));
    assert_eq!(run(&[(0.2, 1.8)], &[0]).run().unwrap().x, [1.0]);
}

#[test]
fn a_narrow_feasible_region_is_found_and_searched() {
    // Problem g06 of Runarsson and Yao, "Stochastic Ranking for Constrained Evolutionary
    // Optimization" (2000): under 0.01% of the box is feasible, and both constraints are active.
    for seed in 0..5 {
        let best = minimize(
            |x| (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3),
            &[(13.0, 100.0), (0.0, 100.0)],
        )
        .constraint(|x| 100.0 - sphere(&[x[0] - 5.0, x[1] - 5.0]))
        .constraint(|x| sphere(&[x[0] - 6.0, x[1] - 5.0]) - 82.81)
        .seed(seed)
        .run()
        .unwrap();
        assert!(best.feasible);
        assert_relative_eq!(best.value, -6_961.813_875_58, max_relative = 1e-9);
    }
}

#[test]
fn conflicting_constraints_give_the_least_violation() {
    let run = minimize(sphere, &[(-5.0, 5.0); 3]).constraint(|x| 1.0 + sphere(&[x[0] - 2.0, x[1]]));
    let best = run.seed(1).max_evals(2000).run().unwrap();
    assert!(!best.feasible);
    assert_relative_eq!(best.violation, 1.0, epsilon = 1e-9);
}

#[test]
fn batches_are_well_filled_and_still_solve() {
    let problem = testfns::rastrigin(10).unwrap().off_center().unwrap();
    let mut state = Hybrid::new()
        .ask_tell(problem.bounds())
        .batch(8)
        .seed(1)
        .target(1e-6)
        .begin()
        .unwrap();
    let mut batches = 0;
    while state.stop() == Stop::Running {
        let values: Vec<f64> = state.ask_batch().map(|x| problem.eval(x)).collect();
        assert!(values.len() <= 8);
        state.tell_batch(&values).unwrap();
        batches += 1;
    }
    assert!(state.stop() == Stop::Target && state.evals() > 6 * batches);
    let threaded = minimize_parallel(|x| problem.eval(x), problem.bounds())
        .seed(1)
        .target(1e-6);
    assert_eq!(threaded.run().unwrap(), state.outcome().unwrap());
}

#[test]
fn a_thousand_dimensions_are_solved() {
    let problem = testfns::sphere(1000).unwrap().off_center().unwrap();
    let run = minimize(|x| problem.eval(x), problem.bounds())
        .seed(1)
        .max_evals(20_000)
        .target(1e-6);
    assert_eq!(run.run().unwrap().stop, Stop::Target);
}

#[test]
fn the_diagonal_population_learns_the_scales() {
    let graded = |x: &[f64]| {
        x.iter()
            .enumerate()
            .map(|(i, x)| 1.1_f64.powi(i as i32) * x.abs())
            .sum()
    };
    let run = Hybrid::only(Part::Population).minimize(graded, &[(-1.0, 2.0); 70]);
    assert_eq!(
        run.seed(1)
            .max_evals(100_000)
            .target(1e-6)
            .run()
            .unwrap()
            .stop,
        Stop::Target
    );
}

#[test]
fn coarse_values_and_far_boxes_are_polished() {
    let valley = testfns::rosenbrock(4).unwrap();
    let single = minimize(
        |x| f64::from((1.0 + valley.eval(x)) as f32),
        valley.bounds(),
    );
    assert!(single.seed(1).max_evals(8000).run().unwrap().value < 1.0 + 1e-6);
    let far = |x: &[f64]| valley.eval(&[0, 1, 2, 3].map(|i| x[i] - 1e8));
    assert!(
        minimize(far, &[(1e8 - 2.0, 1e8 + 3.0); 4])
            .seed(1)
            .max_evals(8000)
            .run()
            .unwrap()
            .value
            < 1e-6
    );
}

#[test]
fn a_valley_found_late_is_still_polished() {
    let rotation = testfns::Rotation::dct(6).unwrap();
    let problem = testfns::rastrigin(6).and_then(|it| it.rotated(&rotation)?.off_center());
    let problem = problem.unwrap();
    let run = |hybrid: Hybrid| hybrid.minimize(|x| problem.eval(x), problem.bounds());
    let unpolished = (0..100).filter(|&seed| {
        let best = run(Hybrid::new())
            .seed(seed)
            .max_evals(15_000)
            .run()
            .unwrap();
        let polished = run(Hybrid::only(Part::Polish)).start(&best.x).run();
        polished.unwrap().value < best.value - 1e-6
    });
    // A valley found in the last few evaluations cannot be helped.
    assert!(unpolished.count() <= 2);
}

#[test]
fn a_multistart_that_finds_nothing_says_why_it_stopped() {
    let starts = anneal::multistart(3, |_| minimize(|_| f64::NAN, &[(0.0, 1.0)]).stall(5));
    let error = starts.run().unwrap_err();
    assert!(matches!(
        error,
        anneal::Error::NoFiniteValue {
            evals: 15,
            stop: Stop::Stall,
            ..
        }
    ));
}

/// BFGS alone takes two rounds for each of at least ten iterations.
#[test]
fn a_wide_batch_solves_a_rotated_quadratic_by_its_hessian() {
    let problems = testfns::coupled_suite(10, &mut anneal::Stream::new(1)).unwrap();
    let is_quadratic = |name: &str| ["ellipsoid", "wall"].iter().any(|it| name.starts_with(it));
    let quadratics = Vec::from_iter(problems.iter().filter(|it| is_quadratic(it.name())));
    assert_eq!(quadratics.len(), 2);
    for (problem, seed) in quadratics
        .iter()
        .flat_map(|it| (0..5).map(move |seed| (it, seed)))
    {
        let run = Hybrid::only(Part::Polish)
            .ask_tell(problem.bounds())
            .batch(128);
        let mut state = run.seed(seed).target(1e-8).begin().unwrap();
        let bounds = anneal::Bounds::new(problem.bounds()).unwrap();
        for _ in 0..15 {
            let points = state.ask_batch().inspect(|x| assert!(bounds.contains(x)));
            let values: Vec<f64> = points.map(|x| problem.eval(x)).collect();
            if !values.is_empty() {
                state.tell_batch(&values).unwrap();
            }
        }
        assert_eq!(state.stop(), Stop::Target, "{} {seed}", problem.name());
    }
}

/// Its Hessian is indefinite far from the minimum, and its lines are no parabolas.
#[test]
fn batches_save_rounds_far_from_a_quadratic() {
    let valley = |x: &[f64]| {
        let bends = x.windows(2).map(|it| (it[0] + 2.0 * it[1] - 1.0).powi(2));
        variates::math::ln(1.0 + (x[0] - x[4]).powi(2) + 30.0 * bends.sum::<f64>())
    };
    let rounds = |batch: usize| {
        let mut rounds = 0;
        for seed in 0..20 {
            let run = Hybrid::new().ask_tell(&[(-5.0, 5.0); 5]).batch(batch);
            let mut state = run.seed(seed).target(1e-8).begin().unwrap();
            while state.stop() == Stop::Running {
                let values: Vec<f64> = state.ask_batch().map(valley).collect();
                state.tell_batch(&values).unwrap();
                rounds += 1;
            }
            assert_eq!(state.stop(), Stop::Target);
        }
        rounds
    };
    let [serial, eight, wide] = [1, 8, 64].map(rounds);
    assert!(
        serial > 4 * eight && serial > 9 * wide,
        "{serial} {eight} {wide}"
    );
}
