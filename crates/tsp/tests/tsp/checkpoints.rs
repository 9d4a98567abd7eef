use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::time::Duration;

use tsp::{Instance, Stop, Stream};

fn scattered(cities: usize, seed: u64) -> Instance {
    let mut rng = Stream::new(seed);
    let points: Vec<_> = (0..cities)
        .map(|_| [rng.uniform(), rng.uniform()])
        .collect();
    Instance::from_points(&points).unwrap()
}

#[test]
fn an_interrupted_run_ends_like_an_unbroken_one() {
    let cost = |from: usize, to: usize| ((from * 37 + to * to * 11) % 101) as f64;
    for cities in [scattered(200, 1), Instance::from_fn(40, cost).unwrap()] {
        let folder = tempfile::tempdir().unwrap();
        let run = || tsp::solve(&cities).max_evals(100_000);
        let session = || run().checkpoint(folder.path().join("run"), Duration::MAX);
        for pause in [1, 777, 5001, 60_000] {
            let paused = session().seed(3).observe(|step| {
                if step.evals < pause {
                    Continue(())
                } else {
                    Break(())
                }
            });
            assert_eq!(paused.run().unwrap().stop, Stop::Observer);
        }
        assert_eq!(session().run().unwrap(), run().seed(3).run().unwrap());
    }
}

#[test]
fn another_instance_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let run = |cities: Instance| {
        tsp::solve(&cities)
            .max_evals(9)
            .checkpoint(folder.path().join("run"), Duration::MAX)
            .run()
    };
    run(scattered(20, 1)).unwrap();
    assert!(
        run(scattered(21, 1))
            .unwrap_err()
            .to_string()
            .contains("number of cities is 20")
    );
    assert!(
        run(scattered(20, 2))
            .unwrap_err()
            .to_string()
            .contains("its instance is")
    );
}

#[test]
fn a_checkpoint_of_format_1_resumes() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/solve.v1");
    optim_rules::a_fixture_resumes(&fixture, tsp::solve(&scattered(20, 1)));
}
