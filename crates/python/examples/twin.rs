//! The Rust side of the package's tests: `twin NAME [CHECKPOINT EVALS]` prints the bits of a run.

use std::error::Error;
use std::time::Duration;

fn bowl(x: &[f64]) -> f64 {
    (x[0] - 1.0) * (x[0] - 1.0) + x[1].abs()
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (bounds, start) = ([(-5.0, 5.0); 2], [3.0, 2.0]);
    let minimize = || anneal::minimize(bowl, &bounds).seed(7).max_evals(300);
    let values = match args[..] {
        ["minimize"] => minimize().run()?.x,
        ["minimize", path, evals] => {
            let run = minimize().max_evals(evals.parse()?);
            run.checkpoint(path, Duration::MAX).run()?.x
        }
        ["constrained"] => {
            minimize()
                .inequalities(1, |x, g| g[0] = 2.0 - (x[0] + x[1]))
                .run()?
                .x
        }
        ["parallel"] => {
            anneal::minimize_parallel(bowl, &bounds)
                .seed(7)
                .max_evals(300)
                .run()?
                .x
        }
        ["noisy"] => {
            anneal::minimize_noisy(bowl, &bounds)
                .seed(7)
                .max_evals(300)
                .run()?
                .x
        }
        ["spsa"] => {
            sa_approx::minimize(bowl, &start)
                .seed(7)
                .max_evals(300)
                .run()?
                .x
        }
        ["sample"] => mcmc::sample(|x| -bowl(x), &start).seed(7).run()?.column(0),
        ["tour"] => {
            let points = Vec::from_iter((0..60).map(|i| [f64::from(i * i % 97), f64::from(i)]));
            let cities = tsp::Instance::from_points(&points)?;
            let best = tsp::solve(&cities).seed(7).max_evals(5000).run()?;
            best.x.iter().map(|&city| city as f64).collect()
        }
        ["tsallis"] => {
            let mut draws = vec![0.0; 100];
            variates::Tsallis::new(2.3, 1.5)?.fill(&mut prng::Stream::new(7), &mut draws);
            draws
        }
        _ => return Err("no such run".into()),
    };
    values
        .iter()
        .for_each(|value| println!("{}", value.to_bits()));
    Ok(())
}
