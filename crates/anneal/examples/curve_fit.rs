//! Fits two damped tones to noisy samples. Every wrong pair of frequencies is a local minimum, so a
//! local least-squares solver needs a very good guess.

use anneal::{Hybrid, Part, Stream};

const NAMES: [&str; 4] = ["amplitude", "frequency", "phase", "damping"];
const TRUTH: [f64; 8] = [2.0, 3.1, 0.4, 0.15, 1.2, 7.7, 2.0, 0.05];

fn signal(parameters: &[f64], time: f64) -> f64 {
    let tone = |[amplitude, frequency, phase, damping]: &[f64; 4]| {
        amplitude * (frequency * time + phase).sin() * (-damping * time).exp()
    };
    parameters.as_chunks().0.iter().map(tone).sum()
}

fn main() -> Result<(), anneal::Error> {
    let mut noise = Stream::new(1);
    let times = (0..200).map(|sample| 0.05 * f64::from(sample));
    let data: Vec<(f64, f64)> = times
        .map(|time| (time, signal(&TRUTH, time) + 0.4 * (noise.uniform() - 0.5)))
        .collect();
    let misfit = |parameters: &[f64]| -> f64 {
        data.iter()
            .map(|&(time, seen)| (signal(parameters, time) - seen).powi(2))
            .sum()
    };
    let bounds = [
        (0.0, 5.0),
        (0.1, 20.0),
        (0.0, std::f64::consts::TAU),
        (0.0, 1.0),
    ]
    .repeat(2);

    let local = Hybrid::only(Part::Polish)
        .minimize(misfit, &bounds)
        .seed(7)
        .run()?;
    // The tones can be swapped, so the constraint says which comes first.
    let best = anneal::minimize(misfit, &bounds)
        .constraint(|x| x[1] - x[5])
        .seed(7)
        .max_evals(20_000)
        .run()?;

    println!(
        "Sum of squares: {:.2} at the truth, {:.2} from a local search, {:.2} from minimize",
        misfit(&TRUTH),
        local.value,
        best.value
    );
    for ((name, truth), fitted) in NAMES.iter().cycle().zip(TRUTH).zip(best.x) {
        println!("{name:>10} {truth:6.3} {fitted:6.3}");
    }
    Ok(())
}
