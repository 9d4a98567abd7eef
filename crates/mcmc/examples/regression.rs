//! Bayesian straight-line regression with unknown noise, and a prediction from it.

use variates::{BoxMuller, Distribution};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Simulated data: y = 3 + 0.5 t, with noise of standard deviation 2.
    let (noise, mut rng) = (BoxMuller::new(0.0, 2.0)?, mcmc::Stream::new(1));
    let data: Vec<(f64, f64)> = (0..50)
        .map(f64::from)
        .map(|t| (t, 3.0 + 0.5 * t + noise.sample(&mut rng)))
        .collect();

    // Flat priors on the line, and 1/sigma on the noise.
    let log_posterior = |x: &[f64]| {
        let (intercept, slope, sigma) = (x[0], x[1], x[2]);
        let squares: f64 = data
            .iter()
            .map(|(t, y)| (y - intercept - slope * t).powi(2))
            .sum();
        -(data.len() as f64 + 1.0) * sigma.ln() - squares / (2.0 * sigma * sigma)
    };
    let free = (f64::NEG_INFINITY, f64::INFINITY);
    let draws = mcmc::sample(log_posterior, &[0.0, 0.0, 1.0])
        .names(["intercept", "slope", "sigma"])
        .bounds(&[free, free, (0.0, f64::INFINITY)])
        .seed(7)
        .run()?;
    println!("{}\n", draws.summary());

    let line = draws.map(["line at t = 60"], |x, out| out[0] = x[0] + 60.0 * x[1])?;
    println!("{}", line.summary());
    Ok(())
}
