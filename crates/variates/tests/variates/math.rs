use prng::rand_core::Rng;
use variates::math::{exp, exp_in_place, ln, ln_in_place};

const EDGES: [f64; 14] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    5e-324,
    1e-310,
    f64::MIN_POSITIVE,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
    709.782712893384,
    -745.1332191019411,
];

/// The edge cases, random bit patterns, and the range of `exp` and a little beyond.
fn inputs() -> Vec<f64> {
    let mut rng = crate::stream(0);
    let random = (0..20_000).flat_map(|_| {
        [
            f64::from_bits(rng.next_u64()),
            1520.0 * rng.uniform() - 760.0,
        ]
    });
    EDGES.into_iter().chain(random).collect()
}

fn same(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
}

pub(crate) fn slices_agree_with_scalars() {
    let (mut logarithms, mut exponentials) = (inputs(), inputs());
    ln_in_place(&mut logarithms);
    exp_in_place(&mut exponentials);
    for (i, x) in inputs().into_iter().enumerate() {
        assert!(
            same(logarithms[i], ln(x)) && same(exponentials[i], exp(x)),
            "{x:e}"
        );
    }
}

#[test]
fn any_input_gives_what_libm_gives() {
    for x in inputs() {
        for (ours, theirs) in [(ln(x), libm::log(x)), (exp(x), libm::exp(x))] {
            let near = theirs.is_finite()
                && ours.is_finite()
                && ours.to_bits().abs_diff(theirs.to_bits()) <= 2;
            assert!(
                same(ours, theirs) || near,
                "{x:e}: {ours:e} against {theirs:e}"
            );
        }
    }
    assert_eq!(
        [
            ln(1.0),
            exp(0.0),
            exp(f64::NEG_INFINITY),
            exp(-746.0),
            exp(-745.0)
        ],
        [0.0, 1.0, 0.0, 0.0, 5e-324]
    );
}
