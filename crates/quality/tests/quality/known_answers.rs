use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quality::*;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::{assert_near, uniforms};

#[test]
fn kolmogorov_p_values() {
    for line in include_str!("kolmogorov.txt").lines().skip(1) {
        let row: Vec<f64> = line
            .split(' ')
            .map(|field| field.parse().unwrap())
            .collect();
        // Above n = 140, SciPy's own values are approximate.
        let relative = if row[0] <= 140.0 { 1e-10 } else { 2e-5 };
        assert_near(
            ks_p_value(row[0] as usize, row[1]).unwrap(),
            row[2],
            relative * row[2],
        );
    }
    assert_near(ks_p_value(1, 0.8).unwrap(), 0.4, 1e-15);
    assert_eq!([0.0, 1.0].map(|d| ks_p_value(7, d).unwrap()), [1.0, 0.0]);
}

#[test]
fn the_methods_agree_where_they_meet() {
    let at = |n: usize, z: f64| ks_p_value(n, z / (n as f64).sqrt()).unwrap();
    for z in [0.3, 0.6, 0.9, 1.4, 1.9] {
        assert_near(at(1001, z), 2.0 * at(1000, z) - at(999, z), 1e-7);
    }
    for n in [17, 200, 1000] {
        assert_near(at(n, 2.0 - 1e-12), at(n, 2.0 + 1e-12), 1e-11);
    }
    assert_near(at(100_001, 3.0) / at(100_000, 3.0), 1.0, 1e-5);
}

/// From SciPy's `kstwo`.
#[test]
fn ideal_statistics() {
    for (n, mean) in [
        (1, 0.75),
        (10, 0.25919312),
        (100, 0.08524354),
        (2000, 0.0193425),
    ] {
        assert_near(ks_expected(n).unwrap(), mean, 1e-4 * mean);
    }
    assert_near(
        ks_critical_value(20, 0.05).unwrap(),
        0.2940753144343292,
        1e-12,
    );
}

#[test]
fn one_sample_statistic_allows_for_ties() {
    assert_eq!(ks_uniform(&[0.25, 1.0, 0.25, 0.25]).unwrap().statistic, 0.5);
    let beyond = quality::ks_test(&[f64::INFINITY], |x| x.clamp(0.0, 1.0));
    assert_eq!(beyond.unwrap().p_value, 0.0);
}

/// From SciPy's `ks_2samp` with `method="exact"`.
#[test]
fn two_sample_p_values() {
    let spiral = |n, step: f64, power| {
        (0..n)
            .map(|i| (f64::from(i) * step % 1.0).powf(power))
            .collect::<Vec<_>>()
    };
    let small = ks_two_sample(&spiral(30, 0.37, 1.0), &spiral(47, 0.618, 2.0)).unwrap();
    assert_near(small.statistic, 0.2957446808510638, 1e-15);
    assert_near(small.p_value, 0.06354894975397032, 1e-12);
    let large = ks_two_sample(&spiral(1000, 0.37137, 1.0), &spiral(1300, 0.61803, 1.15)).unwrap();
    assert_near(large.p_value, 0.08240715237956137, 1e-12);

    let sample = uniforms(0, 5000);
    assert_near(ks_two_sample(&sample, &sample).unwrap().p_value, 1.0, 1e-12);
    assert_near(
        ks_two_sample(&[0.0; 3], &[-0.0; 4]).unwrap().p_value,
        1.0,
        1e-12,
    );
}

/// For equal sizes the exact value is an alternating sum of binomial ratios (Gnedenko and Korolyuk).
#[test]
fn two_large_samples_fall_back_accurately() {
    let (n, shift) = (200_000, 500);
    let values: Vec<f64> = (0..n + shift).map(f64::from).collect();
    let ratio = |k: i32| {
        (0..k * shift)
            .map(|i| f64::from(n - i) / f64::from(n + i + 1))
            .product::<f64>()
    };
    let exact: f64 = (1..8).map(|k| -2.0 * (-1f64).powi(k) * ratio(k)).sum();
    assert_near(
        ks_two_sample(&values[..n as usize], &values[shift as usize..])
            .unwrap()
            .p_value,
        exact,
        0.002,
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn tied_samples_get_the_share_of_all_splits(values in prop::collection::vec(0..5, 5..10), size in 1..5u32) {
        let test = |mask: u32| {
            let side = |bit| (0..).zip(&values).filter(|(i, _)| (mask >> i) & 1 == bit).map(|(_, &x)| f64::from(x)).collect::<Vec<_>>();
            ks_two_sample(&side(1), &side(0)).unwrap()
        };
        let splits: Vec<TestResult> = (0..1u32 << values.len()).filter(|mask| mask.count_ones() == size).map(test).collect();
        let as_wide = splits.iter().filter(|split| split.statistic >= splits[0].statistic).count();
        assert_near(splits[0].p_value, as_wide as f64 / splits.len() as f64, 1e-12);
    }

    #[test]
    fn chi_square_tails_match_statrs(cells in prop_oneof![2..10usize, 2..20_000usize], spread in 32.0..38.0) {
        let counts: Vec<u64> = uniforms(1, cells).iter().map(|u| 100 + (u * spread) as u64).collect();
        let test = chi_square_uniform(&counts)?;
        let expected = ChiSquared::new(cells as f64 - 1.0)?.sf(test.statistic);
        assert_near(test.p_value, expected, 1e-8 * expected);
    }
}

#[test]
fn chi_square_pools_rare_cells_and_rejects_impossible_ones() {
    assert_eq!(
        chi_square(&[1, 9, 29, 1], &[1.0, 15.0, 15.0, 1.0]),
        chi_square_uniform(&[10, 30])
    );
    assert_eq!(
        chi_square(&[50, 50, 1], &[1.0, 1.0, 0.0]).unwrap().p_value,
        0.0
    );
}

#[test]
fn repeats_follow_the_birthday_problem() {
    // 57 people have different birthdays with probability 0.009877540658830046.
    let all_different: Vec<f64> = (0..57).map(f64::from).collect();
    assert_near(
        distinct_test(&[&all_different], 365.0).unwrap().p_value,
        2.0 * 0.00987754065883,
        1e-12,
    );
    assert_near(
        distinct_test(&[[0.5, 0.5]], 1e15).unwrap().p_value,
        2e-15,
        1e-20,
    );
    assert_eq!(distinct_test(&[all_different], 1e15).unwrap().p_value, 1.0);
    assert_near(
        expected_distinct_share(10_000, 65_536.0).unwrap(),
        0.9274,
        1e-4,
    );
}

#[test]
fn correlations() {
    let sequences = [
        [1.0, 2.0, 3.0, 4.0],
        [4e300, 3e300, 2e300, 1e300],
        [1e-310, 3e-310, 2e-310, 4e-310],
    ];
    let pairs = Correlations::between(&sequences).unwrap();
    for (&found, expected) in pairs.values().iter().zip([-1.0, 0.8, -0.8]) {
        assert_near(found, expected, 1e-12);
    }
    assert_near(pairs.abs_quantile(0.5).unwrap(), 0.8, 1e-12);
    assert_near(
        serial_correlation(&sequences[0], 1).unwrap().statistic,
        0.25,
        1e-15,
    );
    let long = Correlations::between(&[uniforms(0, 10_000), uniforms(1, 10_000)]).unwrap();
    assert_near(long.ideal_abs_quantile(0.95).unwrap(), 0.0196, 1e-5);
}

#[test]
fn an_exact_fit_is_extreme_only_in_a_large_table() {
    // Twice the binomial probability of 50 heads in 100.
    let coin = quality::chi_square_uniform(&[50, 50]).unwrap();
    assert!((coin.two_sided_p_value() - 2.0 * 0.079_589_237_387_178_77).abs() < 1e-12);
    let too_even = quality::chi_square_uniform(&[50; 20]).unwrap();
    assert!(too_even.two_sided_p_value() < 1e-20);
    assert_eq!(too_even.to_string(), "statistic 0.0000e0, p = 1.00e0");
}
