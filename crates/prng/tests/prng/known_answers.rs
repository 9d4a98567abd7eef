use prng::rand_core::Rng;
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, Mwc64};

#[track_caller]
fn starts_and_reaches(mut next: impl FnMut() -> u64, first: &[u64], ten_thousandth: u64) {
    let outputs: Vec<u64> = (0..10_000).map(|_| next()).collect();
    assert_eq!(
        (&outputs[..first.len()], outputs[9999]),
        (first, ten_thousandth)
    );
}

/// From libstdc++, NumPy and rand_mt.
#[test]
fn twisters() {
    let mut rng = Mt19937::default();
    starts_and_reaches(
        || rng.next_u32().into(),
        &[3499211612, 581869302],
        4123659995,
    );
    let mut rng = Mt19937::from_key(&[0x123, 0x234, 0x345, 0x456]).unwrap();
    starts_and_reaches(
        || rng.next_u32().into(),
        &[1067595299, 955945823],
        3908684712,
    );
    let mut rng = Mt19937_64::default();
    starts_and_reaches(
        || rng.next_u64(),
        &[14514284786278117030],
        9981545732273789042,
    );
    let mut rng = Mt19937_64::from_key(&[0x12345, 0x23456, 0x34567, 0x45678]).unwrap();
    starts_and_reaches(
        || rng.next_u64(),
        &[7266447313870364031],
        14002232017267485025,
    );
}

/// From NumPy 2.4 and CPython 3.11; MATLAB's are the values in its manual, to NumPy's digits.
#[test]
fn named_seedings() {
    for (mut rng, uniforms) in [
        (
            Mt19937::numpy(42),
            &[0.3745401188473625, 0.9507143064099162][..],
        ),
        (
            Mt19937::python(42),
            &[0.6394267984578837, 0.025010755222666936],
        ),
        (Mt19937::python(0), &[0.8444218515250481]),
        (Mt19937::python(1 << 32), &[0.11299430095636409]),
        (Mt19937::python(u64::MAX), &[0.021825695401270107]),
        (
            Mt19937::matlab(0),
            &[0.8147236863931789, 0.9057919370756192],
        ),
    ] {
        uniforms
            .iter()
            .for_each(|&uniform| assert_eq!(rng.uniform(), uniform));
    }
    let longer_than_the_state: Vec<u32> = (1..=700).collect();
    assert_eq!(
        Mt19937::from_key(&longer_than_the_state)
            .unwrap()
            .next_u32(),
        1434167400
    );
}

/// From libstdc++'s `linear_congruential_engine` and GSL.
#[test]
fn congruential_presets() {
    for (mut rng, first, last) in [
        (Lcg::visual_cpp(1), [41, 18467], 18796),
        (Lcg::borland_c(1), [346, 130], 13125),
        (
            Lcg::turbo_pascal(1),
            [134775814 >> 16, 3698175007 >> 16],
            1361578161 >> 16,
        ),
        (Lcg::ripley(1), [69070, 475628535], 3051034865),
        (Lcg::minstd(1).unwrap(), [16807, 282475249], 1043618065),
        (
            Lcg::new(48271, 0, (1 << 31) - 1, 1).unwrap(),
            [48271, 182605794],
            399268537,
        ),
        (Lcg::randu(1).unwrap(), [65539, 393225], 1623524161),
    ] {
        starts_and_reaches(|| rng.next_native(), &first, last);
    }
}

#[test]
fn the_papers_lcg_misses_one_state_and_reaches_both_ends() {
    let start = Lcg::lancinskas(1).unwrap();
    assert!(!start.has_full_period());
    let mut rng = start.clone();
    let mut cycle: Vec<f64> = (0..32770).map(|_| rng.uniform_closed()).collect();
    assert_eq!(rng, start);
    cycle.sort_by(f64::total_cmp);
    cycle.dedup();
    assert_eq!((cycle.len(), cycle[0], cycle[32769]), (32770, 0.0, 1.0));
}

/// The states are OEIS A096560 and A096561.
#[test]
fn lecuyer() {
    let mut rng = Lecuyer::default();
    assert_eq!(
        [(); 5].map(|()| rng.next_native()),
        [842, 54718832, 757022662, 1432187887, 2068145925]
    );
    assert_eq!(rng, Lecuyer::from_state(1415233705, 1494571342).unwrap());
}

#[test]
fn marsaglias_decimal_digits() {
    let mut rng = Mwc::new(10, [7, 7, 0], [9, 2, 1], 13).unwrap();
    let digits: String = (0..62).map(|_| rng.next_native().to_string()).collect();
    assert_eq!(
        digits,
        "00010779229603364764998524975161440043812183534257398185084007"
    );
    let start = rng.clone();
    let period = (1..10_000).find(|_| {
        rng.next_native();
        rng == start
    });
    assert_eq!(period, Some(7698));
}

/// From Fog's implementation.
#[test]
fn mother_of_all() {
    for (seed, first, last) in [
        (0, 1445749771, 641897195),
        (1, 3672204162, 2229733308),
        (12345, 1584933689, 645383011),
    ] {
        let mut rng = MotherOfAll::new(seed);
        starts_and_reaches(|| rng.next_u32().into(), &[first], last);
    }
}

/// From pcg-mwc 0.2.1, whose `new(1, 2)` starts in this state and discards six outputs.
#[test]
fn modern_multiply_with_carry() {
    let mut rng = Mwc64::from_state([0xcafef00dd15ea5e5, 2, 1], 0x14057b7ef767814f).unwrap();
    rng.fill_bytes(&mut [0; 48]);
    starts_and_reaches(
        || rng.next_u64(),
        &[14212867858439706905, 4805082258640568467],
        2422739907895398127,
    );
}
