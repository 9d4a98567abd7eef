//! Feeds the vector kernels from any generator, one stack buffer of words at a time.
//!
//! Only this thin loop is generic, so the kernels are compiled once, in this crate.

use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;

use crate::law::narrow;

/// The bytes of a little-endian random word.
pub(crate) type Word = [u8; 8];

/// The `f64` lanes of the widest vector. Batches are padded to it, to leave no scalar remainder.
const LANES: usize = 8;
const SHORT: usize = 2 * LANES;
pub(crate) const LONG: usize = 128;

/// Fills `out` through `kernel`, which makes a group of `V` values from each group of `W` words.
///
/// Exactly the groups needed are drawn, so the results do not depend on the size of a batch.
#[inline]
pub(crate) fn fill<const W: usize, const V: usize, F: FloatCore, R: Rng + ?Sized>(
    rng: &mut R,
    out: &mut [F],
    kernel: impl Fn(&[[Word; W]], &mut [[f64; V]]),
) {
    // Clearing the long buffers would dominate a short fill.
    if out.len() <= SHORT * V {
        in_batches::<SHORT, W, V, F, R>(rng, out, kernel);
    } else {
        in_batches::<LONG, W, V, F, R>(rng, out, kernel);
    }
}

/// On a cache line, so that no vector load or store is split.
#[repr(align(64))]
struct Aligned<T>(T);

#[inline]
fn in_batches<
    const GROUPS: usize,
    const W: usize,
    const V: usize,
    F: FloatCore,
    R: Rng + ?Sized,
>(
    rng: &mut R,
    out: &mut [F],
    kernel: impl Fn(&[[Word; W]], &mut [[f64; V]]),
) {
    let Aligned(words) = &mut Aligned([[Word::default(); W]; GROUPS]);
    let Aligned(values) = &mut Aligned([[0.0; V]; GROUPS]);
    for batch in out.chunks_mut(GROUPS * V) {
        let groups = batch.len().div_ceil(V);
        let padded = groups.next_multiple_of(LANES);
        rng.fill_bytes(words[..groups].as_flattened_mut().as_flattened_mut());
        kernel(&words[..padded], &mut values[..padded]);
        vector::run(
            #[inline(always)]
            || {
                for (slot, &value) in batch.iter_mut().zip(values.as_flattened()) {
                    *slot = narrow(value);
                }
            },
        );
    }
}
