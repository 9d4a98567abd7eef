use std::collections::HashSet;

use prng::rand_core::Rng;
use prng::{Mt19937, SeedScheme, Streams};
use quality::{Correlations, ks_uniform, overlapping_pairs};

#[test]
fn nearby_and_swapped_pairs_give_different_streams() {
    let values: Vec<u64> = (0..200)
        .chain((8..64).map(|bit| 1 << bit))
        .chain([u64::MAX])
        .collect();
    let pairs = values
        .iter()
        .flat_map(|&seed| values.iter().map(move |&index| (seed, index)));
    let firsts: HashSet<u64> = pairs
        .map(|(seed, index)| Streams::new(seed).get(index).next_u64())
        .collect();
    assert_eq!(firsts.len(), values.len() * values.len());
}

#[test]
fn streams_are_unrelated_from_their_first_value() {
    for pair in [|i| (0, i), |i| (i, 0), |i| (i, i)] {
        let draw = |(seed, index), len| {
            let mut rng = Streams::new(seed).get(index);
            (0..len).map(move |_| rng.uniform())
        };
        let firsts: Vec<f64> = (0..30_000).flat_map(|i| draw(pair(i), 1)).collect();
        assert!(ks_uniform(&firsts).unwrap().p_value > 1e-4);
        assert!(quality::serial_test(&firsts, 3, 8).unwrap().p_value > 1e-4);

        let streams: Vec<Vec<f64>> = (0..64).map(|i| draw(pair(i), 2000).collect()).collect();
        assert!(Correlations::between(&streams).unwrap().largest().p_value > 1e-4);
        assert_eq!(overlapping_pairs(&streams, 2), Ok(0));
    }
}

#[cfg(feature = "std")]
#[test]
fn fresh_seeds_and_the_clock_move_on() {
    assert_eq!(
        (0..100)
            .map(|_| prng::fresh_seed())
            .collect::<HashSet<_>>()
            .len(),
        100
    );
    let (time, ticks) = SeedScheme::read_clock();
    std::thread::sleep(std::time::Duration::from_millis(2));
    assert!(time > 1_600_000_000 && SeedScheme::read_clock().1 != ticks);
}

#[test]
fn schemes_follow_their_formulas() {
    let (time, ticks) = (0x8000_800f, 3);
    let mut master = Mt19937::new(time);
    let fourth = [(); 4].map(|()| master.next_u32())[3];
    let seeds: Vec<u32> = SeedScheme::ALL
        .iter()
        .map(|scheme| scheme.seed(time, ticks, 3))
        .collect();
    assert_eq!(
        seeds,
        [0x8001_802d, 9, fourth, 0x4000_0001, 2 * 0x1802d * 8 - 1]
    );
    assert_eq!(SeedScheme::S5.seed(0, 0, 0), u32::MAX);
}

#[test]
fn schemes_collide_on_a_shared_clock() {
    let distinct = |scheme: &SeedScheme| {
        (1..=100)
            .map(|id| scheme.seed(1_262_304_001, 777, id))
            .collect::<HashSet<_>>()
            .len()
    };
    assert_eq!(
        SeedScheme::ALL.iter().map(distinct).collect::<Vec<_>>(),
        [100, 100, 100, 31, 15]
    );
    assert_eq!(
        [SeedScheme::S1, SeedScheme::S2].map(|scheme| scheme.seed(5, 6, 0)),
        [0, 0]
    );
}

#[test]
fn a_u64_seed_means_the_same_through_the_trait() {
    use prng::rand_core::SeedableRng;

    assert_eq!(prng::Mt19937_64::seed_from_u64(7), prng::Mt19937_64::new(7));
    assert_eq!(prng::Mwc64::seed_from_u64(7), prng::Mwc64::new(7));
    assert_eq!(prng::Lecuyer::seed_from_u64(7), prng::Lecuyer::new(7));
}
