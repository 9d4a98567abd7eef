//! Optimisers in other processes, which ask this one for every value.
//!
//! All numbers are little-endian `f64`. A peer first writes one number to show that it is ready.
//! For each run it reads the seed, the budget, the dimension `n` and `n` pairs of bounds. It then
//! writes `n` coordinates and reads a value, until it reads NaN, which ends the run. If its method
//! stops by itself, it restarts it.
//!
//! A Python peer also reads, after the bounds, the numbers of inequalities and equalities, their
//! tolerance, and a flag for each coordinate that is an integer; and after each value, those of
//! the constraints. Integer coordinates are rounded here.
//!
//! A peer for noise reads the start after the bounds. It ends each point with a 0 to have it
//! measured, or with a 1 to give it as its answer, and keeps to the budget itself.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};
use testfns::NoisyProblem;

use super::trial::{FEASIBLE, Trial};
use crate::output;

#[derive(Clone, Copy, Debug)]
pub(super) enum Launch {
    Python(&'static str),
    Fcmaes(&'static str),
}

#[derive(Debug)]
pub(super) struct Peer(Child, Launch);

impl Peer {
    pub(super) fn start(launch: Launch) -> Result<Self> {
        let program = |variable, default: &str| {
            Command::new(std::env::var_os(variable).unwrap_or(default.into()))
        };
        let mut command = match launch {
            Launch::Python(_) => program("PYTHON", "python3"),
            Launch::Fcmaes(_) => program("CARGO", "cargo"),
        };
        match launch {
            Launch::Python(method) => command
                .args(["-c", include_str!("peer.py"), method])
                .env("OPENBLAS_NUM_THREADS", "1"),
            Launch::Fcmaes(method) => command
                .args(
                    "run --quiet --release --package benches --features peers --bin fcmaes-peer"
                        .split(' '),
                )
                .arg(method),
        };
        command
            .current_dir(output::workspace())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut peer = Self(
            command
                .spawn()
                .with_context(|| format!("cannot start {:?}", command.get_program()))?,
            launch,
        );
        peer.read(&mut [0.0]).context("it did not start")?;
        Ok(peer)
    }

    pub(super) fn run(&mut self, trial: &mut Trial<'_>, seed: u32) -> Result<()> {
        let bounds = trial.problem.bounds();
        let mut header = header(seed, trial.budget(), bounds);
        let integers = trial.problem.integers();
        if let Launch::Python(_) = self.1 {
            header.extend([trial.g.len() as f64, trial.h.len() as f64, FEASIBLE]);
            header.extend((0..bounds.len()).map(|i| f64::from(integers.contains(&i))));
        }
        self.write(&header)?;
        let mut x = vec![0.0; bounds.len()];
        while !trial.is_over() {
            self.read(&mut x)?;
            integers.iter().for_each(|&i| x[i] = x[i].round());
            let value = trial.eval(&x).min(f64::MAX);
            let value = if trial.is_over() { f64::NAN } else { value };
            self.write(&[&[value][..], &trial.g, &trial.h].concat())?;
        }
        Ok(())
    }

    /// The peer's answer after at most `budget` calls of `measure`.
    pub(super) fn run_noisy(
        &mut self,
        problem: &NoisyProblem,
        (seed, budget): (u32, u64),
        mut measure: impl FnMut(&[f64]) -> f64,
    ) -> Result<Vec<f64>> {
        self.write(&[&header(seed, budget, problem.bounds()), problem.start()].concat())?;
        let dimension = problem.start().len();
        let mut message = vec![0.0; dimension + 1];
        for _ in 0..=budget {
            self.read(&mut message)?;
            if message[dimension] == 1.0 {
                return Ok(message[..dimension].to_vec());
            }
            self.write(&[measure(&message[..dimension])])?;
        }
        bail!("the peer has overrun its budget")
    }

    fn write(&mut self, numbers: &[f64]) -> Result<()> {
        let bytes: Vec<u8> = numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect();
        self.0
            .stdin
            .as_mut()
            .context("no pipe")?
            .write_all(&bytes)
            .context("the peer has ended")
    }

    fn read(&mut self, numbers: &mut [f64]) -> Result<()> {
        let mut bytes = vec![[0; 8]; numbers.len()];
        self.0
            .stdout
            .as_mut()
            .context("no pipe")?
            .read_exact(bytes.as_flattened_mut())
            .context("the peer has ended")?;
        numbers
            .iter_mut()
            .zip(bytes)
            .for_each(|(number, bytes)| *number = f64::from_le_bytes(bytes));
        Ok(())
    }
}

fn header(seed: u32, budget: u64, bounds: &[(f64, f64)]) -> Vec<f64> {
    let ends = bounds.iter().flat_map(|&(lower, upper)| [lower, upper]);
    let counts = [f64::from(seed), budget as f64, bounds.len() as f64];
    counts.into_iter().chain(ends).collect()
}

/// Peers of one kind, started as threads need them and kept between runs.
#[derive(Debug, Default)]
pub(super) struct Pool(Mutex<Vec<Peer>>);

impl Pool {
    pub(super) fn with<T>(
        &self,
        launch: Launch,
        work: impl FnOnce(&mut Peer) -> Result<T>,
    ) -> Result<T> {
        let idle = || self.0.lock().expect("no job panics");
        let waiting = idle().pop();
        let mut peer = waiting.map_or_else(|| Peer::start(launch), Ok)?;
        let result = work(&mut peer)?;
        idle().push(peer);
        Ok(result)
    }
}

impl Drop for Peer {
    // Waiting closes its input, which is its signal to end.
    fn drop(&mut self) {
        drop(self.0.stdout.take());
        let _ = self.0.wait();
    }
}
