//! Rule 8: a step allocates nothing.

use optim_core::engine::Serial;

use crate::case::{Case, Subject};

/// A long run allocates no more than a short one, but for the odd buffer that grows once.
pub fn steps_allocate_nothing<T: Subject>(subject: &T) {
    const ONE_OFF_ALLOCATIONS: u64 = 16;
    let [short, long] = [2000, 20_000].map(|max_evals| {
        let case = Case::ordinary(max_evals);
        let run = case
            .setup(subject)
            .objective(Serial::new(|x: &[f64]| case.loss(x)));
        allocation_counter::measure(|| assert!(run.run().is_ok())).count_total
    });
    assert!(short > 0, "allocations are not being counted");
    assert!(
        long <= short + ONE_OFF_ALLOCATIONS,
        "{short} allocations grew to {long}"
    );
}
