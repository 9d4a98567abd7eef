//! The traits of rand 0.9 give the bits of those of rand 0.10.

use prng::rand_core::{Rng, SeedableRng};
use prng::{Mt19937, Stream};
use variates::{Discrete, Distribution, Gamma, Law, Rand09};

#[test]
fn generators_and_laws_agree_between_the_versions() {
    let mut new = Mt19937::seed_from_u64(5);
    let mut old: Mt19937 = rand09::SeedableRng::seed_from_u64(5);
    assert_eq!(rand09::RngCore::next_u32(&mut old), new.next_u32());
    let gamma = Gamma::new(0.3, 2.0).unwrap();
    let die = Discrete::new([1.0; 6]).unwrap();
    for _ in 0..20 {
        assert_eq!(rand09::Rng::sample(&mut old, gamma), gamma.sample(&mut new));
        assert_eq!(rand09::Rng::sample(&mut old, &die), die.sample(&mut new));
        let single = gamma.cast::<f32>();
        assert_eq!(
            rand09::Rng::sample(&mut old, single),
            single.sample(&mut new)
        );
    }
    let (mut wrapped, mut plain) = ([0.0; 100], [1.0; 100]);
    gamma.fill(&mut Rand09(Stream::new(1)), &mut wrapped);
    gamma.fill(&mut Stream::new(1), &mut plain);
    assert_eq!(wrapped, plain);
}
