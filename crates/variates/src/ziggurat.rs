//! The standard normal law, from layers of equal area under `exp(-x²/2)`.

use rand_core::Rng;

use crate::draws;
use crate::kernels::{exp_times, ln_shifted};

/// With so many, 99.6% of draws need one word and one comparison, and the edges take 8 kB.
const LAYERS: usize = 1024;
/// Where the tail begins, and the area of a layer: the paper's `r` and `v`, solved with mpmath.
const TAIL: f64 = 4.038849846109504;
const AREA: f64 = 0.001226324646353088;
/// Above the size of every value: the tail adds at most `sqrt(2 * 53 ln 2)`.
pub(crate) const LIMIT: f64 = 13.0;
/// Each attempt succeeds 94% of the time or more, so only a broken generator meets this limit.
const MAX_ATTEMPTS: u32 = 64;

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

/// The layer that the low bits choose, and the point across it that the top 52 do.
#[inline(always)]
fn locate(word: u64) -> (usize, f64) {
    let layer = (word % LAYERS as u64) as usize;
    let across = f64::from_bits(2f64.to_bits() | (word >> 12)) - 3.0;
    (layer, across * EDGES[layer])
}

/// A standard normal value. Every use of `rng` is inline, so that its state can stay in registers.
#[inline(always)]
pub(crate) fn normal<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    let (layer, x) = locate(rng.next_u64());
    if x.abs() < EDGES[layer + 1] {
        x
    } else {
        near_the_curve(rng, layer, x)
    }
}

#[inline(always)]
fn near_the_curve<R: Rng + ?Sized>(rng: &mut R, mut layer: usize, mut x: f64) -> f64 {
    let mut attempts = 0;
    while x.abs() >= EDGES[layer + 1] {
        let word = rng.next_u64();
        attempts += 1;
        if layer == 0 {
            if let Some(size) = in_tail([word, rng.next_u64()], attempts) {
                return size.copysign(x);
            }
        } else if is_in_wedge(layer, x, word) || attempts >= MAX_ATTEMPTS {
            break;
        } else {
            (layer, x) = locate(rng.next_u64());
        }
    }
    x
}

/// Whether a uniform height in `layer` is under the curve at `x`.
#[cold]
fn is_in_wedge(layer: usize, x: f64, word: u64) -> bool {
    let height = density(EDGES[layer]) + draws::open_unit(word) * (AREA / EDGES[layer]);
    height < density(x)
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
    use core::convert::Infallible;
    use std::vec::Vec;

    use prng::Stream;
    use rand_core::TryRng;
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    /// A stream whose next word can be chosen.
    struct Led(Option<u64>, Stream);

    impl TryRng for Led {
        type Error = Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Infallible> {
            unreachable!()
        }

        fn try_next_u64(&mut self) -> Result<u64, Infallible> {
            Ok(self.0.take().unwrap_or_else(|| self.1.next_u64()))
        }

        fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
            unreachable!()
        }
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
        let mut rng = Led(None, Stream::new(1));
        for layer in [1, 2, LAYERS / 2, LAYERS - 2, LAYERS - 1] {
            let (outer, inner) = (EDGES[layer], EDGES[layer + 1]);
            let is_kept = |_: &usize| {
                let x = inner + rng.1.uniform() * (outer - inner);
                let word = ((0.5 + 0.5 * x / outer) * 2f64.powi(52)) as u64;
                let word = word << 12 | layer as u64;
                rng.0 = Some(word);
                normal(&mut rng) == locate(word).1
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
        let mut rng = Led(None, Stream::new(2));
        for (word, sign) in [(0, -1.0), (u64::MAX << 12, 1.0)] {
            let draw = |_| {
                rng.0 = Some(word);
                sign * normal(&mut rng)
            };
            let sizes: Vec<f64> = (0..200_000).map(draw).collect();
            let law = Normal::standard();
            let exact = quality::ks_test(&sizes, |x| 1.0 - law.sf(x) / law.sf(TAIL)).unwrap();
            let proposal = quality::ks_test(&sizes, |x| 1.0 - (TAIL * (TAIL - x)).exp()).unwrap();
            assert!(exact.p_value > 1e-5 && proposal.p_value < 1e-5, "{exact:?}");
            assert!(sizes.iter().any(|&x| x > 6.0));
        }
    }
}
