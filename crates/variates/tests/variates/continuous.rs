use statrs::distribution::{self as reference, ContinuousCDF};
use variates::{BoxMuller, Cauchy, Distribution, Gamma, Law, Normal, Tsallis};

use crate::{N, SIGNIFICANCE, assert_follows, assert_rate, filled, sampled, stream};

/// Checks `sample` and `fill`, and that neighbouring values are independent.
#[track_caller]
fn assert_law(index: u64, law: impl Law + Distribution<f64> + Copy, cdf: impl Fn(f64) -> f64) {
    let mut rng = stream(index);
    assert_follows(&sampled(&mut rng, law), &cdf);
    let values = filled(&mut rng, |rng, out| law.fill_as(rng, out));
    assert_follows(&values, &cdf);
    let probabilities: Vec<f64> = values.into_iter().map(cdf).collect();
    assert!(quality::serial_test(&probabilities, 2, 16).unwrap().p_value > SIGNIFICANCE);
}

#[test]
fn normal_and_cauchy() {
    let normal = reference::Normal::standard();
    let cauchy = reference::Cauchy::new(0.0, 1.0).unwrap();
    for (index, (centre, scale)) in
        (0..).zip([(0.0, 1.0), (-3.0, 1e-6), (0.0, 1e-300), (1e300, 1e299)])
    {
        assert_law(index, BoxMuller::new(centre, scale).unwrap(), |x| {
            normal.cdf((x - centre) / scale)
        });
        assert_law(index + 70, Normal::new(centre, scale).unwrap(), |x| {
            normal.cdf((x - centre) / scale)
        });
        assert_law(index + 10, Cauchy::new(centre, scale).unwrap(), |x| {
            cauchy.cdf((x - centre) / scale)
        });
    }
    assert_eq!(
        BoxMuller::new(3.0, 0.0).unwrap().sample(&mut stream(0)),
        3.0
    );
    assert_eq!(Normal::new(3.0, 0.0).unwrap().sample(&mut stream(0)), 3.0);
}

#[test]
fn normal_tails() {
    assert_normal_tails(BoxMuller::STANDARD);
    assert_normal_tails(Normal::STANDARD);
}

#[test]
fn these_fills_are_repeated_samples() {
    fn assert_same(law: impl Law + Distribution<f64>) {
        let (mut bulk, mut single) = (stream(80), stream(80));
        let values = filled(&mut bulk, |rng, out| law.fill_as(rng, out));
        assert!(values == sampled(&mut single, law) && bulk == single);
    }
    assert_same(Normal::new(1.0, 2.0).unwrap());
    assert_same(Normal::new(1.0, f64::MAX).unwrap());
    for q in [1.0, 1.5, 2.3, 2.99] {
        assert_same(Tsallis::new(q, 3.0).unwrap().mimicking_t());
    }
}

#[track_caller]
fn assert_normal_tails(law: impl Law) {
    let mut values = vec![0.0f64; 4_000_000];
    law.fill_as(&mut stream(20), &mut values);
    for bound in [0.01, 0.1, 1.0, 2.0, 3.0, 4.0, 4.3] {
        let beyond = values.iter().filter(|x| x.abs() > bound).count();
        assert_rate(
            beyond,
            values.len(),
            2.0 * reference::Normal::standard().sf(bound),
        );
    }
}

#[test]
fn gamma() {
    for (index, (shape, scale)) in (30..).zip([
        (0.3, 2.0),
        (0.999, 1e300),
        (1.0, 1.0),
        (2.5, 1e-300),
        (1e4, 3.0),
    ]) {
        let standard = reference::Gamma::new(shape, 1.0).unwrap();
        assert_law(index, Gamma::new(shape, scale).unwrap(), |x| {
            standard.cdf(x / scale)
        });
    }
}

#[test]
fn a_huge_shape_is_normal() {
    for (index, shape) in [(40, 1e12), (41, 1e18)] {
        let limit = reference::Normal::new(shape, f64::sqrt(shape)).unwrap();
        assert_law(index, Gamma::new(shape, 1.0).unwrap(), |x| limit.cdf(x));
    }
}

/// Near zero the distribution function is `x^k / Γ(k + 1)`.
#[test]
fn a_tiny_shape_keeps_its_logarithm() {
    let mut rng = stream(50);
    for shape in [1e-6, 1e-300] {
        let law = Gamma::new(shape, 2.0).unwrap();
        let logarithms: Vec<f64> = (0..N).map(|_| law.sample_ln(&mut rng)).collect();
        assert_follows(&logarithms, |ln_x| (shape * ln_x).exp());
    }
    let values = filled(&mut rng, |rng, out| {
        Gamma::new(1e-3, 1.0).unwrap().fill(rng, out)
    });
    let underflowing = 2f64.powf(-1.075) / statrs::function::gamma::gamma(1.001);
    assert_rate(
        values.iter().filter(|&&x| x == 0.0).count(),
        N,
        underflowing,
    );
}

#[test]
fn single_precision_rounds_and_saturates() {
    let law = Tsallis::new(2.95, 1.0).unwrap();
    let mut singles = vec![0f32; N];
    law.cast::<f32>().fill(&mut stream(60), &mut singles);
    let rounded = sampled(&mut stream(60), law)
        .into_iter()
        .map(|x| (x as f32).clamp(f32::MIN, f32::MAX));
    assert!(rounded.eq(singles.iter().copied()));
    assert_eq!(law.cast::<f32>().sample(&mut stream(60)), singles[0]);
    let saturated = singles.iter().filter(|x| x.abs() == f32::MAX).count();
    assert_rate(saturated, N, 2.0 * law.cdf(f32::MIN.into()));
}
