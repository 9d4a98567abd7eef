//! One run on MPI ranks of this machine. This test needs Open MPI's `mpirun`.

use optim_rules::{as_child, passes_on_ranks};
use sa_approx::{Approximation, Gains, Stream, World, minimize_simulation};

#[test]
fn probes_on_ranks_keep_their_common_random_numbers() {
    if as_child().is_none() {
        return passes_on_ranks(3, "", ".".as_ref());
    }
    let world = World::init().unwrap();
    let bowl = |x: &[f64]| (x[0] - 1.0).powi(2) + x[1] * x[1];
    let simulate = |x: &[f64], seed| bowl(x) + Stream::new(seed).uniform();
    let run = || {
        minimize_simulation(simulate, &[3.0, 2.0])
            .batch(6)
            .seed(7)
            .max_evals(500)
    };
    assert_eq!(run().ranks(&world).run().unwrap(), run().run().unwrap());

    let spsa = || {
        Approximation::spsa(Gains::new(0.2, 0.1))
            .minimize(bowl, &[3.0, 2.0])
            .batch(2)
            .seed(7)
            .max_evals(100)
    };
    assert_eq!(spsa().ranks(&world).run().unwrap(), spsa().run().unwrap());
}
