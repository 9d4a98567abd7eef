//! Rule 6: a seed fixes the result.

use optim_core::engine::Parallel;
use prng::vector;

use crate::case::{Case, Subject, cases, for_all, text};

/// The result is the same on every vector path and number of threads, and from a drawn seed.
pub fn a_seed_fixes_the_result<T: Subject>(subject: &T) {
    for_all(20, cases(), |case| {
        let expected = text(&case.trace::<T>(case.setup(subject)));
        for path in vector::available() {
            // The cap holds for the whole process, which is harmless if this rule is kept.
            vector::set_cap(path);
            assert_eq!(
                text(&case.trace::<T>(case.setup(subject))),
                expected,
                "on {path}"
            );
        }
    });

    let case = Case {
        batch: Some(4),
        ..Case::ordinary(600)
    };
    let (serial, points) = case.trace::<T>(case.setup(subject));
    for threads in [1, 3] {
        let run = case
            .setup(subject)
            .objective(Parallel::new(|x: &[f64]| case.value(x)));
        assert_eq!(
            text(&run.threads(threads).run()),
            text(&serial),
            "on {threads} threads"
        );
    }

    let drawn = case.trace::<T>(case.unseeded(subject));
    let seed = drawn.0.as_ref().expect("the run fails").seed;
    assert_eq!(
        text(&case.trace::<T>(case.unseeded(subject).seed(seed))),
        text(&drawn)
    );
    assert_ne!(drawn.1, points, "the seed has no effect");
}

/// Stepping a run by hand, singly or in batches, is the same as `run`.
pub fn ask_tell_visits_the_same_points<T: Subject>(subject: &T) {
    for_all(60, cases(), |case| {
        let expected = text(&case.trace::<T>(case.setup(subject)));
        for in_batches in [false, true] {
            let mut state = case.setup(subject).begin().expect("the case is valid");
            assert!(state.tell(0.0).is_err(), "a value is taken for no point");
            let mut points: Vec<Vec<f64>> = Vec::new();
            loop {
                let asked = points.len();
                if in_batches {
                    points.extend(state.ask_batch().map(<[f64]>::to_vec));
                } else {
                    points.extend(state.ask().map(<[f64]>::to_vec));
                    assert_eq!(state.ask(), points.get(asked).map(Vec::as_slice));
                }
                let values: Vec<f64> = points[asked..].iter().map(|x| case.value(x)).collect();
                if values.is_empty() {
                    break;
                }
                assert!(
                    state.tell_batch(&values.repeat(2)).is_err(),
                    "extra values are taken"
                );
                state.tell_batch(&values).expect("the values are refused");
            }
            assert_eq!(text(&(state.outcome(), points)), expected);
        }
    });
}
