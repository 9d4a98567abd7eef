//! The standard normal law, from layers of equal area under `exp(-x²/2)`.

use core::array::from_fn;

use prng::vector;
use rand_core::Rng;

use crate::batch::Word;
use crate::draws;
use crate::kernels::{exp_m1, exp_times, ln_shifted};

/// With so many, 99.6% of draws need one word and one comparison, and the edges take 8 kB.
const LAYERS: usize = 1024;
/// Where the tail begins, and the area of a layer: the paper's `r` and `v`, solved with mpmath.
const TAIL: f64 = 4.038849846109504;
const AREA: f64 = 0.001226324646353088;
/// Each attempt succeeds 94% of the time or more, so only a broken generator meets this limit.
const MAX_ATTEMPTS: u32 = 64;
/// The words that a fill draws at a time.
const SHORT: usize = 128;
const LONG: usize = 512;
/// The values that it tests with one branch.
const GROUP: usize = 8;

/// Layer `i` is `EDGES[i]` wide, and lies wholly under the curve up to `EDGES[i + 1]`. Layer 0 is
/// the base, widened by the area of the tail.
static EDGES: [f64; LAYERS + 1] = {
    let mut edges = [0.0; LAYERS + 1];
    let (mut layer, mut height) = (1, density(TAIL));
    (edges[0], edges[1]) = (AREA / height, TAIL);
    while layer + 1 < LAYERS {
        height += AREA / edges[layer];
        edges[layer + 1] = root_near(-2.0 * ln_shifted(height, 0.0), edges[layer]);
        layer += 1;
    }
    edges
};

/// The height of each layer over that of the curve at its outer edge. All but the base's are below 1.
static RISES: [f64; LAYERS] = {
    let (mut rises, mut layer) = ([0.0; LAYERS], 1);
    while layer < LAYERS {
        rises[layer] = AREA / (EDGES[layer] * density(EDGES[layer]));
        layer += 1;
    }
    rises
};

const fn density(x: f64) -> f64 {
    exp_times(-0.5 * x * x, 1.0)
}

/// The square root by Newton's method, since `sqrt` is not `const`. `root` is within a factor of 2.
const fn root_near(square: f64, mut root: f64) -> f64 {
    let mut steps = 0;
    while steps < 6 {
        root = 0.5 * (root + square / root);
        steps += 1;
    }
    root
}

/// The layer that the low bits choose.
#[inline(always)]
fn layer_of(word: u64) -> usize {
    (word % LAYERS as u64) as usize
}

/// The place from -1 to 1 that the top 52 bits choose.
#[inline(always)]
fn across(word: u64) -> f64 {
    f64::from_bits(2f64.to_bits() | (word >> 12)) - 3.0
}

/// A layer and a point in it.
#[inline(always)]
fn locate(word: u64) -> (usize, f64) {
    (layer_of(word), across(word) * EDGES[layer_of(word)])
}

/// A standard normal value, from the words that `next` gives.
#[inline(always)]
pub(crate) fn normal(mut next: impl FnMut() -> u64) -> f64 {
    let (layer, x) = locate(next());
    if x.abs() < EDGES[layer + 1] {
        x
    } else {
        near_the_curve(next, layer, x)
    }
}

/// Fills `out` with the values of repeated [`normal`] calls, each put through `place`.
#[inline]
pub(crate) fn fill<F, R: Rng + ?Sized>(
    rng: &mut R,
    out: &mut [F],
    place: impl Fn(f64) -> F + Copy,
) {
    // Clearing the long buffer would weigh on a short fill.
    if out.len() <= SHORT {
        fill_through(&mut [Word::default(); SHORT], rng, out, place);
    } else {
        fill_through(&mut [Word::default(); LONG], rng, out, place);
    }
}

fn fill_through<F, R: Rng + ?Sized>(
    buffer: &mut [Word],
    rng: &mut R,
    mut out: &mut [F],
    place: impl Fn(f64) -> F + Copy,
) {
    while !out.is_empty() {
        // A value takes at least one word, so none of these is left over.
        let count = out.len().min(buffer.len());
        let words = &mut buffer[..count];
        rng.fill_bytes(words.as_flattened_mut());
        let mut words = &*words;
        while !words.is_empty() {
            let done = fill_while_inside(words, out, place);
            (words, out) = (&words[done..], &mut out[done..]);
            if !words.is_empty() {
                out[0] = place(normal(|| match words.split_off_first() {
                    Some(&word) => u64::from_le_bytes(word),
                    None => rng.next_u64(),
                }));
                out = &mut out[1..];
            }
        }
    }
}

/// Makes a value of each word up to the first whose point is near the curve, and counts them.
#[inline]
fn fill_while_inside<F>(words: &[Word], out: &mut [F], place: impl Fn(f64) -> F) -> usize {
    vector::run(
        #[inline(always)]
        move || {
            let mut done = 0;
            let groups = words.as_chunks::<GROUP>().0.iter();
            for (words, out) in groups.zip(out.as_chunks_mut::<GROUP>().0) {
                let points: [_; GROUP] = from_fn(|lane| {
                    // With a load of its own, a layer need not be taken out of a vector.
                    let low = u16::from_le_bytes(words[lane].as_chunks().0[0]);
                    let layer = layer_of(low.into());
                    (
                        across(u64::from_le_bytes(words[lane])) * EDGES[layer],
                        EDGES[layer + 1],
                    )
                });
                let is_inside =
                    (points.iter()).fold(true, |all, (x, edge)| all & (x.abs() < *edge));
                *out = from_fn(|lane| place(points[lane].0));
                if !is_inside {
                    break;
                }
                done += GROUP;
            }
            for (value, &word) in out[done..].iter_mut().zip(&words[done..]) {
                let (layer, x) = locate(u64::from_le_bytes(word));
                if x.abs() >= EDGES[layer + 1] {
                    break;
                }
                *value = place(x);
                done += 1;
            }
            done
        },
    )
}

#[inline(always)]
fn near_the_curve(mut next: impl FnMut() -> u64, mut layer: usize, mut x: f64) -> f64 {
    let mut attempts = 0;
    while x.abs() >= EDGES[layer + 1] {
        let word = next();
        attempts += 1;
        if layer == 0 {
            if let Some(size) = in_tail([word, next()], attempts) {
                return size.copysign(x);
            }
        } else if is_in_wedge(layer, x, word) || attempts >= MAX_ATTEMPTS {
            break;
        } else {
            (layer, x) = locate(next());
        }
    }
    x
}

/// Whether a uniform height in `layer` is under the curve at `x`.
#[cold]
fn is_in_wedge(layer: usize, x: f64, word: u64) -> bool {
    // Relative to its height at the outer edge, the curve has risen by `e^d - 1`, which
    // is from `d` to `d + d²`.
    let d = 0.5 * (EDGES[layer] - x) * (EDGES[layer] + x);
    let rise = draws::open_unit(word) * RISES[layer];
    rise < d || rise < d + d * d && rise < exp_m1(d)
}

/// One attempt at a value beyond `TAIL`.
#[cold]
fn in_tail(words: [u64; 2], attempts: u32) -> Option<f64> {
    let excess = draws::exponential(words[0]) / TAIL;
    match excess * excess < 2.0 * draws::exponential(words[1]) {
        true => Some(TAIL + excess),
        false => (attempts >= MAX_ATTEMPTS).then_some(TAIL),
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use prng::Stream;
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    /// A value whose first word is chosen.
    fn normal_after(word: u64, rng: &mut Stream) -> f64 {
        let mut first = Some(word);
        normal(|| first.take().unwrap_or_else(|| rng.next_u64()))
    }

    /// The area under the curve beyond `x`.
    fn beyond(x: f64) -> f64 {
        core::f64::consts::FRAC_PI_2.sqrt() * libm::erfc(x / core::f64::consts::SQRT_2)
    }

    #[test]
    fn every_layer_has_the_same_area() {
        let height = |x: f64| (-0.5 * x * x).exp();
        let base = TAIL * height(TAIL) + beyond(TAIL);
        let others = (EDGES[1..].windows(2)).map(|it| it[0] * (height(it[1]) - height(it[0])));
        for (layer, area) in [base].into_iter().chain(others).enumerate() {
            assert!((area / AREA - 1.0).abs() < 1e-10, "layer {layer}: {area}");
        }
    }

    #[test]
    fn a_wedge_keeps_the_share_that_is_under_the_curve() {
        const DRAWS: usize = 200_000;
        let mut rng = Stream::new(1);
        for layer in [1, 2, LAYERS / 2, LAYERS - 2, LAYERS - 1] {
            let (outer, inner) = (EDGES[layer], EDGES[layer + 1]);
            let is_kept = |_: &usize| {
                let x = inner + rng.uniform() * (outer - inner);
                let word = ((0.5 + 0.5 * x / outer) * 2f64.powi(52)) as u64;
                let word = word << 12 | layer as u64;
                normal_after(word, &mut rng) == locate(word).1
            };
            let found = (0..DRAWS).filter(is_kept).count() as f64 / DRAWS as f64;
            let mean_height = (beyond(inner) - beyond(outer)) / (outer - inner);
            let share = (mean_height - density(outer)) / (density(inner) - density(outer));
            let tolerance = 4.5 * (0.25 / DRAWS as f64).sqrt();
            assert!((found - share).abs() < tolerance, "layer {layer}: {found}");
            // A straight edge would keep a half, which the outermost wedges tell apart.
            assert!(![1, LAYERS - 1].contains(&layer) || (found - 0.5).abs() > tolerance);
        }
    }

    #[test]
    fn the_far_tail_follows_the_law_on_both_sides() {
        let mut rng = Stream::new(2);
        for (word, sign) in [(0, -1.0), (u64::MAX << 12, 1.0)] {
            let draw = |_| sign * normal_after(word, &mut rng);
            let sizes: Vec<f64> = (0..200_000).map(draw).collect();
            let law = Normal::standard();
            let exact = quality::ks_test(&sizes, |x| 1.0 - law.sf(x) / law.sf(TAIL)).unwrap();
            let proposal = quality::ks_test(&sizes, |x| 1.0 - (TAIL * (TAIL - x)).exp()).unwrap();
            assert!(exact.p_value > 1e-5 && proposal.p_value < 1e-5, "{exact:?}");
            assert!(sizes.iter().any(|&x| x > 6.0));
        }
    }
}
