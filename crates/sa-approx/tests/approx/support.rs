use sa_approx::{Gains, Stream};
use variates::{BoxMuller, Distribution};

/// 0 at `(1, …, 1)`.
pub(crate) fn bowl(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 1.0) * (x - 1.0)).sum()
}

pub(crate) fn normal(rng: &mut Stream) -> f64 {
    BoxMuller::STANDARD.sample(rng)
}

pub(crate) fn noisy(
    f: impl Fn(&[f64]) -> f64,
    std_dev: f64,
    seed: u64,
) -> impl FnMut(&[f64]) -> f64 {
    let mut rng = Stream::new(!seed);
    move |x| f(x) + std_dev * normal(&mut rng)
}

pub(crate) fn constant(step: f64, probe: f64) -> Gains {
    Gains::new(step, probe).alpha(0.0).gamma(0.0)
}

/// The median and the largest of `loss` over eleven seeds.
pub(crate) fn spread(loss: impl Fn(u64) -> f64) -> (f64, f64) {
    let mut losses: Vec<f64> = (0..11).map(loss).collect();
    losses.sort_by(f64::total_cmp);
    (losses[5], losses[10])
}
