use xtask::estimate::Estimate;
use xtask::reproduce::Claim;
use xtask::reproduce::Verdict::{NotReproduced, Reproduced, Undecided};

#[test]
fn ranges_are_judged_by_the_strict_interval() {
    // The 95% interval is about ±2, and the strict one ±4.9.
    let ours = Estimate::with_error(0.0, 1.0, 10_000);
    for (range, agrees, shown) in [
        (-6.0..=6.0, Reproduced, Reproduced),
        (-4.0..=4.0, Reproduced, Undecided),
        (4.5..=9.0, Reproduced, Undecided),
        (5.0..=f64::INFINITY, NotReproduced, NotReproduced),
        (f64::NEG_INFINITY..=-5.0, NotReproduced, NotReproduced),
    ] {
        assert_eq!(
            Claim::agrees("", "", ours, range.clone()).verdict(),
            agrees,
            "{range:?}"
        );
        assert_eq!(
            Claim::shown("", "", ours, range.clone()).verdict(),
            shown,
            "{range:?}"
        );
    }
}

#[test]
fn a_published_count_is_allowed_its_own_sampling_error() {
    let verdict =
        |successes| Claim::count("", (20, 20), Estimate::proportion(successes, 1000)).verdict();
    assert_eq!([verdict(850), verdict(700)], [Reproduced, NotReproduced]);
}

#[test]
fn tests_reject_at_one_in_a_million() {
    let verdicts = [1e-5, 1e-7, f64::NAN].map(|p| Claim::test("", "", p).verdict());
    assert_eq!(verdicts, [Reproduced, NotReproduced, Undecided]);
}

#[test]
fn broken_or_missing_data_confirms_nothing() {
    let mut with_nan = [1.0; 50];
    with_nan[7] = f64::NAN;
    for ours in [
        Estimate::mean(&with_nan),
        Estimate::median(&with_nan),
        Estimate::mean(&[1.0]),
        Estimate::median(&[]),
        Estimate::proportion(0, 0),
    ] {
        assert_eq!(
            Claim::agrees("", "", ours, 0.0..=2.0).verdict(),
            Undecided,
            "{ours}"
        );
    }
}

#[test]
fn a_documented_failure_must_fail() {
    let documented_to_fail = |holds| Claim::exact("", "", "", holds).fails_because("a misprint");
    assert!(documented_to_fail(true).is_unexpected());
    assert!(!documented_to_fail(false).is_unexpected());
}
