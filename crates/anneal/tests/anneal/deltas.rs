use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use anneal::schedule::Constant;
use anneal::{Annealer, DeltaState, Error, Problem, Stop, Stream};

/// A knapsack with every call counted, whose cost is minus the value packed.
struct Knapsack {
    items: Vec<(f64, f64)>,
    capacity: f64,
    calls: Cell<u64>,
    lowest: Cell<f64>,
}

impl Knapsack {
    fn random(seed: u64, unit: f64) -> Self {
        let mut rng = Stream::new(seed);
        let items = (0..14)
            .map(|_| (unit * (0.1 + rng.uniform()), 0.1 + rng.uniform()))
            .collect();
        Self {
            items,
            capacity: 3.0,
            calls: Cell::new(0),
            lowest: Cell::new(f64::INFINITY),
        }
    }

    fn exact(&self, packed: u32) -> f64 {
        let chosen = self
            .items
            .iter()
            .enumerate()
            .filter(|(i, _)| packed >> i & 1 == 1);
        let (value, weight) = chosen.fold((0.0, 0.0), |sum, (_, item)| {
            (sum.0 + item.0, sum.1 + item.1)
        });
        if weight <= self.capacity {
            -value
        } else {
            f64::NAN
        }
    }

    fn counted(&self, packed: u32) -> f64 {
        self.calls.set(self.calls.get() + 1);
        self.lowest.set(self.lowest.get().min(self.exact(packed)));
        self.exact(packed)
    }

    fn optimum(&self) -> f64 {
        (0..1 << 14)
            .map(|packed| self.exact(packed))
            .fold(0.0, f64::min)
    }
}

impl Problem for Knapsack {
    type State = u32;
    type Move = u32;

    fn cost(&self, &packed: &u32) -> f64 {
        self.counted(packed)
    }

    fn propose(&self, _: &u32, rng: &mut Stream, _: f64) -> u32 {
        1 << rng.below(14) | 1 << rng.below(20) & 0x3fff
    }

    fn delta(&self, &packed: &u32, &flips: &u32) -> f64 {
        self.counted(packed ^ flips) - self.exact(packed)
    }

    fn apply(&self, packed: &mut u32, &flips: &u32) {
        *packed ^= flips;
    }
}

const OVERFULL: u32 = 0x3fff;

#[test]
fn both_ways_find_the_optimum_untuned_in_any_units() {
    for (seed, unit) in (0..).zip([1.0, 1e9, 1e-9, 1.0, 1e3]) {
        let sack = Knapsack::random(seed, unit);
        let fast = Annealer::new()
            .solve(&sack, OVERFULL)
            .seed(seed)
            .run()
            .unwrap();
        let flip =
            |packed: &mut u32, rng: &mut Stream, _| *packed ^= sack.propose(packed, rng, 0.0);
        let simple = anneal::minimize_state(OVERFULL, |&packed| sack.exact(packed), flip);
        assert_eq!(
            [fast.value, simple.seed(seed).run().unwrap().value],
            [sack.optimum(); 2]
        );
    }
}

#[test]
fn every_call_is_counted_and_the_outcome_is_true() {
    for seed in 0..300 {
        let sack = Knapsack::random(seed, 1.0);
        let max_evals = 1 + seed * seed / 50;
        // A negative threshold refuses some improvements, which must be kept all the same.
        let annealer = Annealer::new().threshold(-((seed % 3) as f64));
        let best = annealer
            .solve(&sack, 0)
            .seed(seed)
            .max_evals(max_evals)
            .run()
            .unwrap();
        assert!(best.evals == sack.calls.get() && best.evals <= max_evals);
        assert_eq!(best.value, sack.exact(best.x));
        approx::assert_relative_eq!(best.value, sack.lowest.get(), max_relative = 1e-12);
    }
}

#[test]
fn stop_rules_apply() {
    let sack = Knapsack::random(1, 1.0);
    let run = || Annealer::new().solve(&sack, 0).seed(1);
    let reached = run().target(sack.optimum() * 0.9).run().unwrap();
    assert!(reached.stop == Stop::Target && reached.value <= sack.optimum() * 0.9);
    assert_eq!(run().stall(50).run().unwrap().stop, Stop::Stall);
    assert_eq!(
        run().max_time(Duration::from_millis(2)).run().unwrap().stop,
        Stop::MaxTime
    );
    assert_eq!(run().start(&1).maximize().run().unwrap().x, 0);
    let nothing_fits = Knapsack {
        capacity: -1.0,
        ..Knapsack::random(1, 1.0)
    };
    let error = Annealer::new()
        .solve(nothing_fits, 0)
        .max_evals(9)
        .run()
        .unwrap_err();
    assert!(matches!(error, Error::NoFiniteValue { .. }));
}

/// Hops between costs so unequal that adding up their changes loses every digit.
struct Spikes;

impl Problem for Spikes {
    type State = usize;
    type Move = usize;

    fn cost(&self, &site: &usize) -> f64 {
        [0.1, 0.7, 1e18, 0.3, 3e17][site]
    }

    fn propose(&self, _: &usize, rng: &mut Stream, _: f64) -> usize {
        rng.index(5)
    }

    fn delta(&self, from: &usize, to: &usize) -> f64 {
        self.cost(to) - self.cost(from)
    }

    fn apply(&self, site: &mut usize, &to: &usize) {
        *site = to;
    }
}

#[test]
fn the_running_cost_does_not_drift() {
    for temperature in [1.0, 1e18] {
        let annealer = Annealer::new().temperature(temperature).schedule(Constant);
        let mut state = annealer.stepwise(2).seed(1).begin().unwrap();
        while let Some(step) = state.step(&Spikes) {
            approx::assert_relative_eq!(
                step.current,
                Spikes.cost(state.current()),
                max_relative = 1e-9
            );
        }
        let best = state.outcome().unwrap();
        assert_eq!((best.x, best.value), (0, 0.1));
    }
}

#[test]
fn a_step_neither_copies_nor_allocates() {
    thread_local!(static COPIES: Cell<u64> = const { Cell::new(0) });
    struct Counted(f64);
    impl Clone for Counted {
        fn clone(&self) -> Self {
            COPIES.set(COPIES.get() + 1);
            Self(self.0)
        }
    }
    struct Slide;
    impl Problem for Slide {
        type State = Counted;
        type Move = f64;
        fn cost(&self, state: &Counted) -> f64 {
            state.0.abs()
        }
        fn propose(&self, _: &Counted, rng: &mut Stream, _: f64) -> f64 {
            [-1.0, 1.0][rng.index(2)]
        }
        fn delta(&self, state: &Counted, change: &f64) -> f64 {
            (state.0 + change).abs() - state.0.abs()
        }
        fn apply(&self, state: &mut Counted, change: &f64) {
            state.0 += change;
        }
    }
    let run = Annealer::new()
        .temperature(0.01)
        .solve(Slide, Counted(10_000.0))
        .seed(1);
    let heap = allocation_counter::measure(|| assert_eq!(run.run().unwrap().value, 0.0));
    assert_eq!(heap.count_total, 0);
    assert!(COPIES.get() <= 4, "{} copies", COPIES.get());
}

#[test]
fn a_stored_state_goes_on_alike_and_damage_is_harmless() {
    let sack = Knapsack::random(2, 1.0);
    let finish = |mut state: DeltaState<u32>| {
        (0..3000).map_while(|_| state.step(&sack)).for_each(drop);
        state.outcome().ok()
    };
    for steps in [0, 20, 500] {
        let mut state = Annealer::new()
            .stepwise(0)
            .seed(2)
            .max_evals(1000)
            .begin()
            .unwrap();
        (0..steps).for_each(|_| assert!(state.step(&sack).is_some()));
        let stored = serde_json::to_value(&state).unwrap();
        assert_eq!(
            finish(serde_json::from_value(stored.clone()).unwrap()),
            finish(state)
        );
        let loaded = optim_rules::damaged(&stored)
            .filter_map(|(_, value)| serde_json::from_value(value).ok());
        assert!(loaded.map(finish).count() > 0);
    }
}

/// Flips between the costs 0 and 1, at a warmth of its own.
struct Switch {
    warmth: f64,
    saves: Cell<u64>,
}

impl Problem for Switch {
    type State = bool;
    type Move = ();

    fn cost(&self, &on: &bool) -> f64 {
        f64::from(u8::from(on))
    }

    fn propose(&self, _: &bool, _: &mut Stream, _: f64) {}

    fn delta(&self, on: &bool, (): &()) -> f64 {
        1.0 - 2.0 * self.cost(on)
    }

    fn apply(&self, on: &mut bool, (): &()) {
        *on = !*on;
    }

    fn warmth(&self, _: &bool, (): &()) -> f64 {
        self.warmth
    }

    fn save(&self, on: &mut bool, copy: &mut bool) {
        self.saves.set(self.saves.get() + 1);
        *copy = *on;
    }
}

#[test]
fn a_problem_can_warm_its_moves_and_save_its_own_state() {
    let accepted = |temperature, warmth| {
        let switch = Switch {
            warmth,
            saves: Cell::new(0),
        };
        let annealer = Annealer::new().temperature(temperature).schedule(Constant);
        let best = annealer.solve(&switch, true).seed(1).run().unwrap();
        assert!(!best.x && switch.saves.get() == 1);
        best.details.accepted
    };
    assert_eq!(accepted(0.25, 4.0), accepted(1.0, 1.0));
    assert!(accepted(0.25, 1.0) < accepted(1.0, 1.0) / 2);
}

#[test]
fn a_checkpoint_resumes_bit_for_bit() {
    let (sack, folder) = (Knapsack::random(3, 1.0), tempfile::tempdir().unwrap());
    let run = || Annealer::new().solve(&sack, 0);
    let session = || {
        run()
            .seed(3)
            .checkpoint(folder.path().join("run"), Duration::MAX)
    };
    let stopped = session().observe(|step| {
        if step.evals < 777 {
            Continue(())
        } else {
            Break(())
        }
    });
    assert_eq!(stopped.run().unwrap().stop, Stop::Observer);
    assert_eq!(session().run().unwrap(), run().seed(3).run().unwrap());
}

#[test]
fn a_checkpoint_and_a_state_of_each_format_resume() {
    for format in optim_rules::FORMATS {
        let sack = Knapsack::random(3, 1.0);
        optim_rules::a_fixture_resumes(&format!("problem.v{format}"), || {
            Annealer::new().solve(&sack, 0)
        });

        let mut state = optim_rules::stored(&format!("problem.v{format}.json"), || {
            let run = Annealer::new().stepwise(0).seed(7).max_evals(1000);
            let mut state = run.begin().unwrap();
            while state.step(&sack).unwrap().evals < 500 {}
            state
        });
        let before = state.outcome().unwrap();
        while state.step(&sack).is_some() {}
        let after = state.outcome().unwrap();
        assert!(before.evals == 500 && after.evals >= 999 && after.value <= before.value + 1e-9);
    }
}

#[test]
fn a_replica_exchange_of_format_2_resumes() {
    let sack = Knapsack::random(3, 1.0);
    let method = || anneal::ReplicaExchange::new().replicas(3);
    optim_rules::a_fixture_resumes("exchange-problem.v2", || method().solve(&sack, 0));

    let mut state = optim_rules::stored("exchange-problem.v2.json", || {
        let mut state = method()
            .stepwise(0)
            .seed(7)
            .max_evals(2000)
            .begin()
            .unwrap();
        while state.step(&sack).unwrap().evals < 1000 {}
        state
    });
    let before = state.outcome().unwrap();
    while state.step(&sack).is_some() {}
    let after = state.outcome().unwrap();
    assert!(before.evals >= 1000 && after.evals >= 1999 && after.value <= before.value + 1e-9);
    let ended = optim_rules::stored("exchanged.v2.json", || after);
    assert_eq!(ended.details.temperatures.len(), 3);
}
