//! `prng` beside the generators of the rand project.

use prng::Mt19937;
use rand::RngExt;
use rand_mt::Mt;

use crate::suite::Suite;
use crate::workloads::{draw, fill};

pub(super) fn add(suite: &mut Suite) {
    suite
        .timed("prng/mt19937 fill_u32", "value", || {
            let mut rng = Mt19937::new(5489);
            fill(move |words| rng.fill_u32(words))
        })
        .beside("rand_mt", || {
            let mut rng = Mt::new(5489);
            draw(move || rng.next_u32())
        })
        .at_least(4.0);

    suite
        .timed("prng/mt19937 fill_f64", "value", || {
            let mut rng = Mt19937::new(5489);
            fill(move |values| rng.fill_f64(values))
        })
        .beside("rand_mt", || {
            let mut rng = Mt::new(5489);
            draw(move || rng.random::<f64>())
        })
        .at_least(3.0);
}
