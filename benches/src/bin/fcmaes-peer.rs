//! fcmaes-core's optimisers as peers of `cargo xtask compare`, whose `peer.rs` gives the protocol.
//! They live here so that `xtask` itself stays quick to build.

use std::io::{self, Read, Write};
use std::panic::{catch_unwind, resume_unwind};

use fcmaes_core::{BiteParams, DaParams, optimize_bite, optimize_da};

fn main() {
    let biteopt = std::env::args().nth(1).as_deref() == Some("biteopt");
    write(&[0.0]);
    loop {
        let header = read(3);
        let (seed, budget) = (header[0] as u64, header[1] as u64);
        let (lower, upper): (Vec<f64>, Vec<f64>) = read(2 * header[2] as usize)
            .chunks(2)
            .map(|pair| (pair[0], pair[1]))
            .unzip();
        // Neither optimiser can be told to stop from its objective, so that unwinds.
        let _ = catch_unwind(|| {
            let mut rng = prng::Stream::new(seed);
            loop {
                let (seed, max_evaluations) = (rng.below(1 << 31), budget);
                if biteopt {
                    let settings = BiteParams {
                        seed,
                        max_evaluations,
                        ..Default::default()
                    };
                    optimize_bite(&objective, &lower, &upper, None, &settings, 1);
                } else {
                    let start: Vec<f64> = lower
                        .iter()
                        .zip(&upper)
                        .map(|(low, high)| low + (high - low) * rng.uniform())
                        .collect();
                    let settings = DaParams {
                        seed,
                        max_evaluations,
                        ..Default::default()
                    };
                    optimize_da(&objective, &start, lower.clone(), upper.clone(), &settings);
                }
            }
        });
    }
}

fn objective(x: &[f64]) -> f64 {
    write(x);
    Some(read(1)[0])
        .filter(|value| !value.is_nan())
        .unwrap_or_else(|| resume_unwind(Box::new(())))
}

fn read(count: usize) -> Vec<f64> {
    let mut bytes = vec![[0; 8]; count];
    exit_if_closed(io::stdin().read_exact(bytes.as_flattened_mut()));
    bytes.into_iter().map(f64::from_le_bytes).collect()
}

fn write(numbers: &[f64]) {
    let bytes: Vec<u8> = numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect();
    exit_if_closed(
        io::stdout()
            .write_all(&bytes)
            .and_then(|()| io::stdout().flush()),
    );
}

fn exit_if_closed(result: io::Result<()>) {
    if result.is_err() {
        std::process::exit(0);
    }
}
