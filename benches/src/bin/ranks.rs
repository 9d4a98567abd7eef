//! `ranks FIGURE JOBS ROUNDS`, under `mpirun`: prints one time in seconds.

use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Result, bail};
use benches::workloads::burn;
use replicas::{Replicas, World};

fn main() -> Result<()> {
    let [_, figure, jobs, rounds] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("usage: ranks seconds|one-run|wait|round-trip JOBS ROUNDS");
    };
    let (world, jobs, rounds): (World, u64, u64) = (World::init()?, jobs.parse()?, rounds.parse()?);
    // An empty set of jobs lines the ranks up.
    Replicas::new(0).ranks(&world).run(|_| ())?;

    if figure == "one-run" {
        let valley = testfns::rosenbrock(10)?;
        let slow = |x: &[f64]| valley.eval(x) + 0.0 * burn(rounds);
        let run = anneal::minimize(slow, valley.bounds()).seed(1);
        let start = Instant::now();
        // Long enough for jumps, differences and line searches.
        run.max_evals(4 * jobs).ranks(&world).run()?;
        if world.rank() == 0 {
            println!("{}", start.elapsed().as_secs_f64());
        }
        return Ok(());
    }

    // With empty jobs everywhere else, rank 0 is asked as fast as it can answer.
    let hammer = figure == "round-trip";
    let last_end = Mutex::new(None::<Instant>);
    let job = |_| {
        let mut last_end = last_end.lock().expect("no job panics");
        let wait = last_end
            .filter(|_| world.rank() > 0)
            .map(|end| end.elapsed().as_secs_f64());
        burn(if hammer && world.rank() > 0 {
            0
        } else {
            rounds
        });
        *last_end = Some(Instant::now());
        wait
    };
    let start = Instant::now();
    let waits = Replicas::new(if hammer { 500 * jobs } else { jobs })
        .ranks(&world)
        .run(job)?;
    let seconds = start.elapsed().as_secs_f64();
    let waits: Vec<f64> = waits.into_iter().flatten().collect();
    let mean_wait = waits.iter().sum::<f64>() / waits.len() as f64;
    if world.rank() == 0 {
        println!(
            "{}",
            if figure == "seconds" {
                seconds
            } else {
                mean_wait
            }
        );
    }
    Ok(())
}
