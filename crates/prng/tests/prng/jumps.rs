use prng::rand_core::Rng;
use prng::{Lcg, Lecuyer, Mt19937};
use proptest::prelude::*;

fn stepped(mut rng: Mt19937, steps: usize) -> Mt19937 {
    rng.fill_u32(&mut vec![0; steps]);
    rng
}

fn jumped(mut rng: Mt19937, steps: u128) -> Mt19937 {
    rng.jump(steps);
    rng
}

/// From a separate computation of `x^(2^128)` modulo the characteristic polynomial.
#[test]
fn twister_jumps_2_pow_128() {
    let mut rng = Mt19937::default();
    rng.jump_pow2(128);
    assert_eq!(rng, stepped(jumped(Mt19937::default(), u128::MAX), 1));
    assert_eq!(
        [(); 3].map(|()| rng.next_u32()),
        [1297186950, 2930575927, 3015810866]
    );
}

#[test]
fn twister_jumps_at_the_edges_of_a_block() {
    for before in [0, 1, 623, 624, 625] {
        let rng = stepped(Mt19937::new(7), before);
        for steps in [0, 1, 623, 624, 19_936, 19_937, 19_938] {
            assert_eq!(
                jumped(rng.clone(), steps as u128),
                stepped(rng.clone(), steps)
            );
            assert_ne!(
                jumped(rng.clone(), steps as u128),
                stepped(rng.clone(), steps + 1)
            );
        }
    }
    let mut rng = Mt19937::new(7);
    rng.jump_pow2(19_937 + 3);
    assert_eq!(rng, stepped(Mt19937::new(7), 8));
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn twister_jump_is_stepping(seed: u32, before in 0..2000usize, steps in 0..1_000_000usize) {
        let rng = stepped(Mt19937::new(seed), before);
        assert_eq!(jumped(rng.clone(), steps as u128), stepped(rng, steps));
    }

    #[test]
    fn twister_jump_commutes_with_stepping(seed: u32, steps in 0..2000usize, far: u128) {
        let rng = Mt19937::new(seed);
        assert_eq!(jumped(stepped(rng.clone(), steps), far), stepped(jumped(rng, far), steps));
    }

    #[test]
    fn lcg_jump_follows_the_definition(a: u64, c: u64, seed: u64, max: u64, shift in 0..50, steps in 0..500u128) {
        let m = u128::from(max >> shift) + 1;
        let (a, c) = (u128::from(a) % m, u128::from(c) % m);
        let rng = Lcg::new(a as u64, c as u64, m, seed);
        prop_assume!(rng.is_ok());
        let mut rng = rng?;
        rng.jump(steps);
        let expected = (0..=steps).fold(u128::from(seed) % m, |x, _| (a * x + c) % m);
        assert_eq!(u128::from(rng.next_native()), expected);
    }
}

#[test]
fn a_jump_of_one_period_returns_to_the_start() {
    let mut rng = Lcg::new(6364136223846793005, 1, 1 << 64, 9).unwrap();
    rng.jump(1 << 63);
    assert_ne!(rng.state(), 9);
    rng.jump(1 << 63);
    assert_eq!(rng.state(), 9);

    let mut rng = Lecuyer::default();
    rng.jump(2147483562 * 2147483398 / 2 + 1);
    assert_eq!(rng.next_native(), 54718832);
}
