//! The rules of every run.

use std::ops::ControlFlow;
use std::time::Duration;

use anneal::Stream;
use proptest::prelude::*;
use tsp::textbook::Moves;
use tsp::{Cancel, Instance, Solver, Stop};

use crate::support::{any_instance, close, scattered, seeded};

fn finish(mut solver: Solver, steps: u64) -> Option<tsp::Outcome> {
    (0..steps).map_while(|_| solver.step()).for_each(drop);
    solver.outcome().ok()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_step_is_priced_right_and_the_outcome_is_true(seed: u64, cities in 1..40usize, budget in prop_oneof![1..200u64, 1..60_000u64], maximize: bool) {
        let mut rng = Stream::new(seed);
        let instance = any_instance(cities, &mut rng);
        let mut run = tsp::solve(&instance).seed(seed).max_evals(budget);
        if seed % 2 == 0 {
            run = run.start(&Moves::new(&instance).random_tour(&mut rng));
        }
        let sign = if maximize { -1.0 } else { 1.0 };
        let mut solver = if maximize { run.maximize() } else { run }.begin().unwrap();
        let mut lowest = f64::INFINITY;
        while let Some(step) = solver.step() {
            prop_assert!(close(step.current, instance.length(&solver.current()).unwrap()));
            lowest = lowest.min(sign * step.current);
        }
        let best = solver.outcome().unwrap();
        prop_assert_eq!(instance.length(&best.x), Ok(best.value));
        prop_assert!(close(sign * best.value, lowest) && best.evals <= budget && best.not_allowed == 0);
    }

    #[test]
    fn running_stepping_and_resuming_agree(seed: u64, cities in 1..30usize, budget in prop_oneof![1..200u64, 1..60_000u64], pause in 0..12usize) {
        let instance = any_instance(cities, &mut Stream::new(seed));
        let run = || tsp::solve(&instance).seed(seed).max_evals(budget);
        let mut solver = run().begin().unwrap();
        (0..pause).map_while(|_| solver.step()).for_each(drop);
        let stored = serde_json::to_string(solver.state()).unwrap();
        let resumed = Solver::resume(&instance, serde_json::from_str(&stored).unwrap()).unwrap();
        prop_assert_eq!(finish(resumed, u64::MAX), run().run().ok());
    }
}

fn hundred() -> Instance {
    Instance::from_points(&scattered(100, &mut Stream::new(1))).unwrap()
}

#[test]
fn a_damaged_state_is_refused_or_harmless() {
    let (mut refused, mut harmless) = (0, 0);
    for seed in 0..8 {
        let instance = any_instance([7, 13][seed as usize % 2], &mut Stream::new(seed));
        let mut solver = tsp::solve(&instance)
            .seed(seed)
            .max_evals([200, 40_000][seed as usize % 2])
            .begin()
            .unwrap();
        (0..5).map_while(|_| solver.step()).for_each(drop);
        assert!(Solver::resume(&hundred(), solver.state().clone()).is_err());
        for (damage, value) in optim_rules::damaged(&serde_json::to_value(solver.state()).unwrap())
        {
            let state = serde_json::from_value(value).ok();
            match state.and_then(|state| finish(Solver::resume(&instance, state).ok()?, 10)) {
                Some(best) => {
                    assert_eq!(instance.length(&best.x), Ok(best.value), "{damage}");
                    harmless += 1;
                }
                None => refused += 1,
            }
        }
    }
    assert!(refused > 0 && harmless > 0);
}

#[test]
fn stop_rules_apply_and_keep_the_best_tour() {
    let (cities, cancel) = (hundred(), Cancel::new());
    cancel.cancel();
    let run = || tsp::solve(&cities).seed(1);
    let first = run().max_evals(1).run().unwrap().value;
    let reached = run().target(0.95 * first).run();
    assert!(reached.as_ref().unwrap().value <= 0.95 * first);
    for (outcome, stop) in [
        (reached, Stop::Target),
        (run().max_evals(500).run(), Stop::MaxEvals),
        (run().stall(500).run(), Stop::Stall),
        (run().max_time(Duration::from_nanos(1)).run(), Stop::MaxTime),
        (run().cancel_on(&cancel).run(), Stop::Cancelled),
        (
            run().observe(|_| ControlFlow::Break(())).run(),
            Stop::Observer,
        ),
    ] {
        let best = outcome.unwrap();
        assert_eq!(
            (best.stop, cities.length(&best.x), best.x[0]),
            (stop, Ok(best.value), 0)
        );
    }
}

#[test]
fn a_time_limit_alone_cools_the_run() {
    let cities = Instance::from_points(&scattered(3000, &mut Stream::new(1))).unwrap();
    let mut late = Vec::new();
    let best = tsp::solve(&cities)
        .max_time(Duration::from_millis(200))
        .observe(|step| late.extend(step.temperature.filter(|_| step.spent > 0.99)))
        .run()
        .unwrap();
    assert_eq!(best.stop, Stop::MaxTime);
    let cold = 0.05 * best.details.start_temperature.unwrap();
    assert!(late.iter().all(|&temperature| temperature < cold));
}

#[test]
fn a_step_allocates_nothing_unless_it_merges() {
    for seed in 0..20 {
        let instance = any_instance(60, &mut Stream::new(seed));
        let mut solver = tsp::solve(&instance)
            .seed(seed)
            .max_evals(20_000)
            .begin()
            .unwrap();
        assert_eq!(
            allocation_counter::measure(|| while solver.step().is_some() {}).count_total,
            0
        );
    }
}

#[test]
fn units_do_not_matter() {
    let points = scattered(100, &mut Stream::new(1));
    let tours = |unit: f64| {
        let scaled = Vec::from_iter(points.iter().map(|point| point.map(|x| unit * x)));
        let one_way = Instance::from_fn(100, |a, b| {
            (scaled[a][0] - scaled[b][1]).abs() + unit * points[a * b % 100][0]
        });
        [Instance::from_points(&scaled), one_way].map(|instance| {
            tsp::solve(&instance.unwrap())
                .seed(1)
                .max_evals(50_000)
                .run()
                .unwrap()
                .x
        })
    };
    for unit in [
        2f64.powi(30),
        2f64.powi(-30),
        2f64.powi(400),
        2f64.powi(-400),
    ] {
        assert_eq!(tours(unit), tours(1.0));
    }
}

#[test]
fn a_seed_fixes_the_result() {
    let cities = hundred();
    let value = |seed| {
        tsp::solve(&cities)
            .seed(seed)
            .max_evals(5000)
            .run()
            .unwrap()
            .value
    };
    assert_eq!(value(7), 7.878_932_591_612_048);
    assert_ne!(value(7), value(8));
    let several = |threads| {
        tsp::multistart(4, |_| tsp::solve(&cities).max_evals(5000))
            .seed(1)
            .threads(threads)
            .run()
            .unwrap()
    };
    assert_eq!(several(1), several(2));
}
