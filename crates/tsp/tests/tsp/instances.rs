use tsp::{InputError, Instance, Metric, Route};

fn message<T: std::fmt::Debug>(result: Result<T, InputError>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn each_metric_gives_its_distance() {
    let distance = |metric, to| {
        Instance::from_points_with(&[[0.0; 2], to], metric)
            .unwrap()
            .cost(0, 1)
    };
    for (metric, to, expected) in [
        (Metric::Euclidean, [1.5, 2.0], 2.5),
        (Metric::Rounded, [1.5, 2.0], 3.0),
        (Metric::Rounded, [0.0, 2.499_999_9], 2.0),
        (Metric::Ceiling, [3.0, 4.0], 5.0),
        (Metric::Ceiling, [3.0, 4.01], 6.0),
        (Metric::Att, [30.0, 10.0], 10.0),
        (Metric::Att, [30.0, 11.0], 11.0),
        (Metric::Manhattan, [-1.2, 2.4], 4.0),
        (Metric::Maximum, [-1.2, 2.4], 2.0),
        // A degree and a half of the equator is 166.99 km.
        (Metric::Geographic, [0.0, -1.30], 167.0),
    ] {
        assert_eq!(distance(metric, to), Some(expected), "{metric:?}");
    }
}

#[test]
fn bad_input_is_named() {
    let line = || Instance::from_points(&[[0.0], [1.0], [5.0]]).unwrap();
    let from_last = line().with_route(Route::From(2)).unwrap();
    for (found, expected) in [
        (message(Instance::from_points::<2>(&[])), "0 cities"),
        (message(Instance::from_points(&[[0.0; 4]])), "4 coordinates"),
        (
            message(Instance::from_points(&[[0.0], [f64::NAN]])),
            "city 1 has the coordinate NaN",
        ),
        (
            message(Instance::from_matrix(&[vec![0.0, 1.0], vec![1.0]])),
            "row 1 has 1 costs",
        ),
        (
            message(Instance::from_matrix(&[[0.0, -f64::INFINITY], [1.0, 0.0]])),
            "from city 0 to city 1 is -inf",
        ),
        (
            message(Instance::from_fn(usize::MAX, |_, _| 0.0)),
            "1 to 20000",
        ),
        (message(line().with_route(Route::From(3))), "no city 3"),
        (
            message(line().with_fixed_legs(&[(1, 1)])),
            "fixed leg from city 1 to city 1",
        ),
        (message(line().length(&[0, 1])), "2 cities"),
        (message(line().length(&[0, 2, 2])), "city 2 comes twice"),
        (message(from_last.length(&[0, 1, 2])), "route has city 2"),
        (
            tsp::solve(&line())
                .start(&[0, 1, 7])
                .run()
                .unwrap_err()
                .to_string(),
            "no city 7",
        ),
        (
            tsp::solve(&line())
                .max_evals(0)
                .run()
                .unwrap_err()
                .to_string(),
            "max_evals",
        ),
    ] {
        assert!(found.contains(expected), "{found}");
    }
    assert_eq!((line().cost(0, 3), line().position(3)), (None, None));
}

#[test]
fn the_diagonal_is_ignored() {
    let pair = Instance::from_matrix(&[[f64::NAN, 2.0], [3.0, f64::INFINITY]]).unwrap();
    assert_eq!(
        (pair.cost(1, 1), pair.length(&[1, 0])),
        (Some(0.0), Ok(5.0))
    );
    assert!(!pair.is_symmetric());
}
