//! What a run must refuse, and how it says so.

use std::time::Duration;

use optim_core::Error;
use optim_core::engine::Serial;

use crate::case::{Case, Setup, Subject};

/// Bad budgets, boxes and starts are errors that name the cause, and cost no evaluation.
pub fn bad_input_is_named<T: Subject>(subject: &T) {
    let refuses = |run: Setup<T>, words: &[&str]| {
        let objective = |_: &[f64]| -> f64 { panic!("the objective was called") };
        let error = run
            .objective(Serial::new(objective))
            .run()
            .expect_err("bad input passes");
        assert!(matches!(error, Error::Invalid(_)), "{error}");
        assert!(
            words.iter().all(|word| error.to_string().contains(word)),
            "{error}"
        );
    };
    let (good, nan, inf) = ((0.0, 1.0), f64::NAN, f64::INFINITY);
    refuses(
        subject.setup(&[good, (3.5, 2.5)], &[0.5, 3.0]),
        &["coordinate 1", "3.5", "2.5"],
    );
    refuses(
        subject.setup(&[good, (nan, 1.0)], &[0.5, 0.5]),
        &["coordinate 1", "NaN"],
    );
    refuses(
        subject.setup(&[(inf, inf)], &[0.5]),
        &["coordinate 0", "inf"],
    );
    refuses(
        subject.setup(&[good; 3], &[0.5, 0.5, 1.25]),
        &["coordinate 2", "1.25"],
    );
    refuses(
        subject.setup(&[good; 2], &[nan, 0.5]),
        &["coordinate 0", "NaN"],
    );
    refuses(
        subject.setup(&[good; 2], &[0.5; 3]),
        &["length 3", "length 2"],
    );
    refuses(subject.setup(&[], &[]), &["no variables"]);
    let valid = || subject.setup(&[good], &[0.5]);
    refuses(valid().max_evals(0), &["max_evals"]);
    refuses(valid().max_time(Duration::ZERO), &["max_time"]);
    refuses(valid().target(nan), &["target", "NaN"]);
    refuses(valid().stall(0), &["stall"]);
    refuses(valid().batch(0), &["batch"]);
    refuses(valid().max_evals(5).rescore(5), &["rescore"]);
}

/// A run goes on from a forbidden start, and is an error only if it never finds a finite value.
pub fn no_finite_value_is_an_error<T: Subject>(subject: &T) {
    let case = Case::ordinary(3000);
    for forbidden in [f64::NAN, f64::INFINITY] {
        let nowhere = case
            .setup(subject)
            .objective(Serial::new(|_: &[f64]| forbidden))
            .run();
        assert!(matches!(
            nowhere,
            Err(Error::NoFiniteValue {
                evals: 1..=3000,
                ..
            })
        ));

        let far_side = |x: &[f64]| {
            if x[0] < -0.5 {
                case.value(x)
            } else {
                forbidden
            }
        };
        let best = case.setup(subject).objective(Serial::new(far_side)).run();
        let best = best.expect("the allowed region is not found");
        assert!(best.value.is_finite() && best.not_allowed > 0);
    }
}
