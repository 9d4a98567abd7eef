//! Seeded runs whose results are compared between WebAssembly and the host.

use std::error::Error;

use anneal::Stream;

const BOX: [(f64, f64); 3] = [(-3.0, 4.0); 3];

fn wells(x: &[f64]) -> f64 {
    x.iter().map(|x| (x * x - 4.0) * (x * x - 4.0) + x).sum()
}

fn results() -> Result<Vec<Vec<f64>>, Box<dyn Error>> {
    let mut rng = Stream::new(1);
    let points = Vec::from_iter((0..40).map(|_| [rng.uniform(), rng.uniform()]));
    let cities = tsp::Instance::from_points(&points)?;
    let mut noisy = |x: &[f64]| wells(x) + rng.uniform();
    let flip = |bits: &mut u32, rng: &mut Stream, _| *bits ^= 1 << rng.index(32);
    let cost = |bits: &u32| f64::from(bits % 9973);
    let plain = || anneal::minimize(wells, &BOX).seed(7).max_evals(3000);
    let constrained = plain().equalities(1, |x, h| h[0] = x[0] * x[1] - 1.0);
    let gsa = anneal::Gsa::new().minimize(wells, &BOX).seed(7);
    let state = anneal::minimize_state(u32::MAX, cost, flip).seed(7);
    let sample = mcmc::sample(|x| -wells(x), &[1.0; 3]).seed(7).threads(1);
    let draws = sample.warmup(2000).draws(200).run()?;
    let tour = tsp::solve(&cities).seed(7).max_evals(400_000).run()?;
    Ok(vec![
        plain().run()?.x,
        constrained.run()?.x,
        gsa.max_evals(3000).run()?.x,
        (anneal::minimize_noisy(&mut noisy, &BOX)
            .seed(7)
            .max_evals(3000))
        .run()?
        .x,
        (sa_approx::minimize(&mut noisy, &[1.0; 3])
            .seed(7)
            .max_evals(3000))
        .run()?
        .x,
        vec![state.max_evals(3000).run()?.x.into()],
        Vec::from_iter(
            draws
                .summary()
                .iter()
                .flat_map(|p| [p.mean, p.rhat.unwrap_or(0.0)]),
        ),
        Vec::from_iter(
            tour.x
                .iter()
                .map(|&city| city as f64)
                .chain([tour.steps as f64]),
        ),
    ])
}

/// A digest of the bits of all the results.
#[unsafe(no_mangle)]
pub extern "C" fn digest() -> i64 {
    let values = results().expect("a run fails").concat();
    let mix = |sum: u64, value: &f64| (sum ^ value.to_bits()).rotate_left(23).wrapping_mul(31);
    values.iter().fold(0, mix).cast_signed()
}
