use std::f64::consts::PI;

use statrs::distribution::{Beta, Cauchy, ChiSquared, ContinuousCDF, FisherSnedecor};
use variates::{IsotropicTsallis, Law, MultivariateCauchy, Tsallis, UnitSphere};

use crate::{N, assert_close, assert_follows, assert_rate, stream};

fn vectors(index: u64, law: impl Law, dimension: usize) -> Vec<Vec<f64>> {
    let (mut rng, mut all) = (stream(index), vec![vec![0.0; dimension]; N]);
    all.iter_mut().for_each(|x| law.fill_as(&mut rng, x));
    all
}

fn each(vectors: &[Vec<f64>], measure: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    vectors.iter().map(|x| measure(x)).collect()
}

fn square(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn along_diagonal(x: &[f64]) -> f64 {
    x.iter().sum::<f64>() / (x.len() as f64).sqrt()
}

/// The cosine with any fixed direction follows a beta law.
#[track_caller]
fn assert_isotropic(vectors: &[Vec<f64>]) {
    let half = (vectors[0].len() - 1) as f64 / 2.0;
    let beta = Beta::new(half, half).unwrap();
    for projection in [along_diagonal, |x: &[f64]| x[0]] {
        assert_follows(
            &each(vectors, |x| projection(x) / square(x).sqrt()),
            |cos| beta.cdf(0.5 + 0.5 * cos),
        );
    }
}

#[test]
fn directions_are_uniform_unit_vectors() {
    for dimension in [2, 3, 41] {
        let directions = vectors(200, UnitSphere, dimension);
        directions
            .iter()
            .for_each(|x| assert_close(square(x), 1.0, 2e-15));
        assert_isotropic(&directions);
    }
    let signs = each(&vectors(201, UnitSphere, 1), |x| x[0]);
    assert!(signs.iter().all(|sign| sign.abs() == 1.0));
    assert_rate(signs.iter().filter(|&&sign| sign > 0.0).count(), N, 0.5);
}

#[test]
fn isotropic_tsallis_has_the_right_radius() {
    for (index, (q, dimension)) in (210..).zip([(1.5, 2), (2.3, 10), (2.0, 5)]) {
        let law = IsotropicTsallis::new(q, 2.0).unwrap();
        let (steps, d) = (vectors(index, law, dimension), dimension as f64);
        let fisher = FisherSnedecor::new(d, (3.0 - q) / (q - 1.0)).unwrap();
        assert_follows(&each(&steps, square), |r2| {
            fisher.cdf(r2 * (3.0 - q) / (d * law.scale().powi(2)))
        });
        assert_isotropic(&steps);
    }
    let normal = vectors(215, IsotropicTsallis::new(1.0, 2.0).unwrap(), 3);
    assert_follows(&each(&normal, square), |r2| {
        ChiSquared::new(3.0).unwrap().cdf(r2)
    });
}

#[test]
fn a_saturated_step_keeps_its_direction() {
    let law = Tsallis::new(2.9999, 1.0).unwrap();
    let mut steps = vectors(220, law.isotropic(), 3);
    steps.retain(|x| x.iter().any(|x| x.abs() == f64::MAX));
    assert_rate(steps.len(), N, 2.0 * law.cdf(f64::MIN));
    steps.iter_mut().flatten().for_each(|x| *x /= f64::MAX);
    assert_isotropic(&steps);
}

#[test]
fn multivariate_cauchy_projects_to_cauchy() {
    for (index, scale) in [(230, 0.1), (231, 1e-290), (232, 1e290)] {
        let steps = vectors(index, MultivariateCauchy::new(scale).unwrap(), 4);
        assert_follows(&each(&steps, along_diagonal), |x| {
            Cauchy::new(0.0, 1.0).unwrap().cdf(x / scale)
        });
    }
}

#[test]
fn the_density_integrates_to_one() {
    for q in [1.0, 1.0 + 1e-9, 1.05, 2.0, 2.62] {
        let law = IsotropicTsallis::new(q, 3.0).unwrap();
        // The trapezium rule in ln r, in three dimensions.
        let radii = (-2000..20_000).map(|step| (f64::from(step) * 0.01).exp());
        let shell = |r: f64| 4.0 * PI * r.powi(3) * law.pdf(&[0.6 * r, 0.0, -0.8 * r]);
        assert_close(radii.map(shell).sum::<f64>() * 0.01, 1.0, 1e-11);
    }
    let far = MultivariateCauchy::new(1.0).unwrap().ln_pdf(&[f64::MAX; 2]);
    assert_close(
        far,
        -(2.0 * PI).ln() - 3.0 * (f64::MAX.ln() + 0.5 * 2f64.ln()),
        1e-14,
    );
}
