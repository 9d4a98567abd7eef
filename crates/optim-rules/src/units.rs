//! Rule 5: units do not matter to the one-call optimisers.

use optim_core::engine::Serial;

use crate::case::Subject;

/// A tilted bowl in four dimensions is solved to `tolerance` within `max_evals`, whatever the
/// units of each variable and of the objective.
pub fn units_do_not_matter<T: Subject>(subject: &T, max_evals: u64, tolerance: f64) {
    let mixed = [1e9, 1.0, 1e-9, 1e3];
    for (seed, units) in (0..).zip([[1.0; 4], [1e9; 4], [1e-9; 4], mixed]) {
        for height in [1.0, 1e9, 1e-9] {
            let bowl = |x: &[f64]| {
                let z: [f64; 4] = std::array::from_fn(|i| x[i] / units[i] - 0.3 * i as f64);
                z.iter().map(|z| z * z).sum::<f64>() + (z[0] + z[1] - z[3]).powi(2)
            };
            let run = subject.setup(
                &units.map(|unit| (-2.0 * unit, 3.0 * unit)),
                &units.map(|unit| 2.5 * unit),
            );
            let run = run.objective(Serial::new(|x: &[f64]| height * bowl(x)));
            let best = run
                .seed(seed)
                .max_evals(max_evals)
                .run()
                .expect("the run fails");
            let loss = bowl(&best.x);
            assert!(
                loss <= tolerance,
                "{loss:e} with x in {units:?} and f in {height:e}"
            );
        }
    }
}
