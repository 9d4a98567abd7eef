use prng::{Error, Lcg, Lecuyer, Mt19937, Mt19937_64, Mwc, Mwc64};

#[test]
fn small_lcgs_agree_with_brute_force() {
    for m in 2..=36u64 {
        for (a, c) in (1..m).flat_map(|a| (0..m).map(move |c| (a, c))) {
            let orbit: Vec<u64> = std::iter::successors(Some(1), |x| Some((a * x + c) % m))
                .take(2 * m as usize)
                .collect();
            let cycle: std::collections::HashSet<_> = orbit[m as usize..].iter().collect();
            match Lcg::new(a, c, m.into(), 1) {
                Ok(rng) => assert!(
                    cycle.len() > 1 && rng.has_full_period() == (cycle.len() as u64 == m),
                    "{a} {c} {m}"
                ),
                Err(error) => assert_eq!((error, cycle.len()), (Error::FixedPoint, 1)),
            }
        }
    }
}

#[test]
fn seeds_that_cannot_work_are_refused() {
    for refused in [
        Lcg::lancinskas(3873).err(),
        Lcg::lancinskas(3873 + 32771).err(),
        Lcg::minstd(0).err(),
        Lcg::minstd((1 << 31) - 1).err(),
        Lcg::new(2, 1, 1 << 64, 0).err(),
        Mwc::new(10, [7, 7, 0], [0; 3], 0).err(),
        Mwc::new(10, [7, 7, 0], [9; 3], 13).err(),
        Mwc::new(10, [0, 7], [5, 0], 0).err(),
        Mwc64::from_state([0; 3], 0).err(),
        Mwc64::from_state([u64::MAX; 3], 0xfeb3_4465_7c0a_f412).err(),
    ] {
        assert_eq!(refused, Some(Error::FixedPoint));
    }
    assert_eq!(Lcg::randu(1 << 29), Err(Error::EvenSeed));
    assert_eq!(Mt19937::from_key(&[]), Err(Error::EmptyKey));
    assert_eq!(Mt19937_64::from_key(&[]), Err(Error::EmptyKey));
}

#[test]
fn errors_name_the_parameter_and_its_value() {
    for (error, start) in [
        (Lcg::new(1, 0, 0, 0).err(), "the modulus is 0"),
        (Lcg::new(16, 1, 16, 0).err(), "the multiplier is 16"),
        (Lcg::new(5, 16, 16, 0).err(), "the increment is 16"),
        (
            Lcg::ripley(0).with_output_bits(32, 1).err(),
            "the lowest output bit is 32",
        ),
        (
            Lcg::ripley(0).with_output_bits(16, 17).err(),
            "the count of output bits is 17",
        ),
        (Lecuyer::from_state(0, 1).err(), "the first state is 0"),
        (
            Lecuyer::from_state(1, 2147483399).err(),
            "the second state is 2147483399",
        ),
        (Mwc::new(1, [1], [0], 0).err(), "the base is 1"),
        (
            Mwc::new(10, [], [], 0).err(),
            "the sum of the multipliers is 0",
        ),
        (Mwc::new(10, [6], [10], 0).err(), "the digit is 10"),
        (Mwc::new(10, [6], [1], 6).err(), "the carry is 6"),
    ] {
        assert!(error.unwrap().to_string().starts_with(start), "{error:?}");
    }
}

#[test]
fn a_wide_uniform_stays_below_one() {
    let mut rng = Lcg::new(1, 1, 1 << 64, u64::MAX - 1).unwrap();
    assert!(rng.uniform() < 1.0);
    assert_eq!(rng.state(), u64::MAX);
}
