//! Runs outlive the release that stored them.

use std::path::Path;
use std::time::Duration;

use anneal::moves::{Gaussian, OneCoordinate, Sphere};
use anneal::schedule::{Logarithmic, Reheat};
use anneal::{
    Annealer, AskTell, GelfandMitter, Gsa, Hybrid, HypothesisAnnealer, Outcome, Part, Racing,
    RandomSearch, ReplicaExchange, Significance, Stream, Test, Warning, accept, schedule,
};
use optim_rules::{a_fixture_resumes, a_stored_fixture_goes_on, fixture, stored};

use crate::support::sphere;

const BOX: [(f64, f64); 2] = [(-1.0, 2.0); 2];

macro_rules! in_both_forms {
    ($format:ident; $($name:literal: $method:expr,)*) => {$(
        let name = format!("{}.v{}", $name, $format);
        a_fixture_resumes(&name, || $method.minimize(sphere, &BOX));
        a_stored_fixture_goes_on(&(name + ".json"), $method.ask_tell(&BOX), sphere);
    )*};
}

#[test]
fn every_method_of_each_format_goes_on() {
    for format in optim_rules::FORMATS {
        in_both_forms! {
            format;
            "annealer": Annealer::new(),
            "gelfand-mitter": GelfandMitter::new(1.0, 1.0),
            "gsa": Gsa::new(),
            "hypothesis": HypothesisAnnealer::new(),
            "minimize": Hybrid::new(),
            "minimize-noisy": Racing::new(),
            "parts": Annealer::new()
                .moves(OneCoordinate::cyclic(Gaussian::new(0.1)))
                .accept(accept::Greedy)
                .schedule(Reheat::every(100, Logarithmic).fade(0.5)),
            "random-search": RandomSearch::enhanced(0.1),
            "sphere": Annealer::new().moves(Sphere::new(0.1)).temperature(1.0).schedule(schedule::Reciprocal),
        }
        let flip = |bits: &mut u64, rng: &mut Stream, _| *bits ^= 1 << rng.below(64);
        a_fixture_resumes(&format!("state.v{format}"), || {
            anneal::minimize_state(u64::MAX, |bits| bits.count_ones().into(), flip)
        });
    }
}

#[test]
fn a_constrained_run_of_format_1_goes_on_with_each_constraints_value() {
    let path = fixture("constrained.v1", |_| {
        unreachable!("only format 1 can write it")
    });
    let run = anneal::minimize(sphere, &[(-1.0, 2.0); 3]).integers(&[2]);
    let run = run
        .constraint(|x| 1.0 - x[0] - x[1])
        .constraint(|x| 0.5 - x[2]);
    let mut first = None;
    let run = run.observe(|step| _ = first.get_or_insert(step.evals));
    let best = run
        .max_evals(3000)
        .checkpoint(&path, Duration::MAX)
        .run()
        .unwrap();
    assert!(first > Some(303) && best.seed == 7 && best.constraints.len() == 2);
    assert!(best.feasible && best.value < 1.5 + 1e-10, "{best}");
}

#[test]
fn a_multistart_of_each_format_resumes() {
    for format in optim_rules::FORMATS {
        let starts = |f: fn(&[f64]) -> f64, path: &Path| {
            let starts = anneal::multistart(3, |_| Gsa::new().minimize(f, &BOX).max_evals(50));
            starts
                .seed(7)
                .checkpoint(path, Duration::MAX)
                .run()
                .unwrap()
        };
        let path = fixture(&format!("multistart.v{format}"), |path| {
            drop(starts(sphere, path))
        });
        let best = starts(|_| unreachable!("every run has finished"), &path);
        assert_eq!((best.evals, best.value), (150, sphere(&best.x)));
    }
}

#[test]
fn an_outcome_of_each_format_loads() {
    for format in optim_rules::FORMATS {
        let run = || anneal::minimize(sphere, &BOX).seed(7).max_evals(99).run();
        let best: Outcome = stored(&format!("outcome.v{format}.json"), || run().unwrap());
        assert_eq!((best.evals, best.value), (99, sphere(&best.x)));
    }
}

#[test]
fn details_and_settings_of_format_1_load() {
    macro_rules! outcome {
        ($method:expr) => {
            $method
                .minimize(sphere, &BOX)
                .seed(7)
                .max_evals(300)
                .run()
                .unwrap()
        };
    }
    let (gsa, tested, raced) = stored("details.v1.json", || {
        (
            outcome!(Gsa::new()),
            outcome!(HypothesisAnnealer::new()),
            outcome!(Racing::new()),
        )
    });
    assert_eq!(gsa.details.start_temperature, Some(100.0));
    assert_eq!(tested.details.comparisons, 9);
    assert_eq!((raced.details.populations, raced.std_error), (1, Some(0.0)));

    let settings = (
        Annealer::new()
            .repeats(3)
            .threshold(0.5)
            .start_acceptance(0.25)
            .schedule(schedule::Fitted::down_to(0.5)),
        Annealer::new()
            .temperature(2.0)
            .schedule(schedule::Constant),
        HypothesisAnnealer::new().test(Test::KnownNoise(0.5)),
        Hybrid::new().without(Part::Restarts),
        RandomSearch::localized(0.5),
        Significance::new(Test::LargeSample, 0.05, 60).unwrap(),
    );
    assert_eq!(stored("settings.v1.json", || settings.clone()), settings);
}

#[test]
fn constraints_batches_and_integers_of_format_2_go_on() {
    let run = || Hybrid::new().ask_tell(&[(-1.0, 2.0); 3]).integers(&[2]);
    let simulate = |x: &[f64], g: &mut [f64], h: &mut [f64]| {
        (g[0], h[0]) = (0.5 - x[2], x[0] * x[1] - 0.5);
        sphere(x)
    };
    a_fixture_resumes("constrained.v2", || {
        run().batch(8).simulation(1, 1, simulate)
    });
    let advance = |state: &mut AskTell<Hybrid>, evals| {
        for _ in 0..evals {
            let (mut g, mut h) = ([0.0], [0.0]);
            let value = simulate(state.ask().unwrap(), &mut g, &mut h);
            state.tell_constrained(value, &g, &h).unwrap();
        }
    };
    // In the polish, and with a population under way.
    for (name, evals) in [("polish.v2.json", 15), ("lagrangian.v2.json", 1500)] {
        let mut state = stored(name, || {
            let mut state = run().constraint_counts(1, 1).seed(7).begin().unwrap();
            advance(&mut state, evals);
            state
        });
        advance(&mut state, 2000);
        let best = state.outcome().unwrap();
        assert!(best.evals == evals + 2000 && best.feasible, "{best}");
        assert!((best.value - 2.0).abs() < 1e-5, "{best}");
    }
    let lattice = Hybrid::new().ask_tell(&[(0.0, 99.0); 2]).integers(&[0, 1]);
    a_stored_fixture_goes_on("integers.v2.json", lattice, sphere);
}

#[test]
fn noisy_runs_of_format_2_go_on() {
    let rng = std::cell::RefCell::new(Stream::new(1));
    let noisy = |x: &[f64]| sphere(x) + 0.01 / rng.borrow_mut().uniform();
    let advance = |state: &mut AskTell<Racing>, evals| {
        for _ in 0..evals {
            let value = noisy(state.ask().unwrap());
            state.tell(value).unwrap();
        }
    };
    let mut state = stored("noisy.v2.json", || {
        let mut state = Racing::new()
            .ask_tell(&BOX)
            .seed(7)
            .max_evals(3000)
            .begin()
            .unwrap();
        advance(&mut state, 1100);
        state
    });
    advance(&mut state, 1900);
    assert!(state.ask().is_none() && sphere(&state.outcome().unwrap().x) < 0.1);

    let best: Outcome = stored("warned.v2.json", || {
        let run = anneal::minimize(noisy, &BOX).inequalities(1, |x, g| g[0] = 3.0 - x[0]);
        run.seed(7).max_evals(99).run().unwrap()
    });
    assert!(matches!(
        best.warnings[..],
        [Warning::ValuesDoNotRepeat { .. }]
    ));
    assert_eq!((best.constraints[0].value, best.feasible), (1.0, false));
}

#[test]
fn replica_exchange_of_format_2_goes_on() {
    let flip = |bits: &mut u64, rng: &mut Stream, _| *bits ^= 1 << rng.below(64);
    let method = || ReplicaExchange::new().replicas(3).neighbour(flip);
    let run = || method().minimize(|bits| bits.count_ones().into(), u64::MAX);
    assert_eq!(a_fixture_resumes("exchange.v2", run), 1000);
}
