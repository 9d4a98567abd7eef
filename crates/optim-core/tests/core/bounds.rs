use optim_core::{Bounds, Stream};
use optim_rules::for_all;
use proptest::num::f64::ANY;

#[test]
fn reflection_folds_like_a_pair_of_mirrors() {
    let interval = Bounds::new(&[(1.0, 5.0)]).unwrap()[0];
    for (step, expected) in [
        (1.0, 3.0),
        (4.0, 4.0),
        (-2.0, 2.0),
        (8.0, 2.0),
        (-6.0, 4.0),
        (803.0, 5.0),
        (-798.0, 4.0),
    ] {
        assert_eq!(
            interval.reflect(2.0, step, &mut Stream::new(1)),
            expected,
            "step {step}"
        );
    }
}

#[test]
fn no_floats_lead_outside() {
    for_all(
        20_000,
        (ANY, ANY, ANY, ANY),
        |(lower, upper, from, step)| {
            let Ok(bounds) = Bounds::new(&[(lower, upper)]) else {
                return assert!(!(lower < upper || lower == upper && lower.is_finite()));
            };
            let from = bounds[0].clamp(from);
            for x in [
                from,
                bounds[0].reflect(from, step, &mut Stream::new(1)),
                bounds[0].at(step),
            ] {
                assert!(x.is_finite() && lower <= x && x <= upper, "{x}");
            }
        },
    );
}
