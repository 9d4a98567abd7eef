use anneal::{Problem, Stream};
use proptest::prelude::*;
use tsp::Instance;
use tsp::textbook::{Change, Moves, swap_annealer};

use crate::support::{any_instance, close, seeded};

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_move_keeps_the_route_and_costs_what_it_says(seed: u64, cities in 1..9usize) {
        let mut rng = Stream::new(seed);
        let instance = any_instance(cities, &mut rng);
        let moves = Moves::new(&instance).weights(1.0, 1.0, 1.0).unwrap();
        let mut tour = moves.random_tour(&mut rng);
        for _ in 0..50 {
            let change = moves.propose(&tour, &mut rng, 1.0);
            let expected = moves.cost(&tour) + moves.delta(&tour, &change);
            moves.apply(&mut tour, &change);
            prop_assert!(close(instance.length(&tour).unwrap(), expected), "{change:?}");
        }
    }
}

#[test]
fn the_kinds_come_in_the_books_shares() {
    const DRAWS: f64 = 40_000.0;
    let (cities, mut rng) = (Instance::from_fn(10, |_, _| 1.0).unwrap(), Stream::new(1));
    let mut fits = |moves: Moves| {
        let (tour, mut counts) = (moves.in_order(), [0.0; 3]);
        for _ in 0..DRAWS as usize {
            counts[match moves.propose(&tour, &mut rng, 1.0) {
                Change::Inversion { .. } => 0,
                Change::Translation { .. } => 1,
                _ => 2,
            }] += 1.0;
        }
        let within = |(count, p): (f64, f64)| {
            (count - DRAWS * p).abs() < 4.0 * (DRAWS * p * (1.0 - p)).sqrt()
        };
        counts.into_iter().zip([0.75, 0.125, 0.125]).all(within)
    };
    assert!(fits(Moves::new(&cities)));
    assert!(!fits(Moves::new(&cities).weights(0.75, 0.15, 0.1).unwrap()));
    assert!(Moves::new(&cities).weights(0.0, 0.0, 0.0).is_err());
    assert!(Moves::new(&cities).weights(1.0, f64::NAN, 0.0).is_err());
}

#[test]
fn the_swap_annealer_cools_as_the_lecture_says() {
    let rewards = Instance::from_fn(6, |a, b| ((a * 5 + b * b) % 7) as f64 / 7.0).unwrap();
    let run = swap_annealer(&rewards)
        .seed(1)
        .max_evals(3000)
        .observe(|step| {
            // The first step only scores the start, so proposal n is step n + 1.
            assert!(
                step.steps == 1 || close(step.temperature.unwrap(), 1.0 / (step.steps as f64).ln())
            );
        });
    let best = run.run().unwrap();
    assert!(best.x[0] == 0 && close(best.value, crate::support::optimum(&rewards, -1.0)));
}
