//! Jobs on threads and on MPI ranks.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use replicas::Replicas;

use crate::heap;
use crate::suite::Suite;
use crate::workloads::{burn, repeat, rounds_for_10_ms};

const JOBS: u64 = 60;
const MPIRUN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../.ci/mpirun");

pub(super) fn add(suite: &mut Suite) {
    suite
        .measured("replicas/10 ms jobs on 2 threads", "x", || {
            speed_up(on_threads)
        })
        .at_least(1.8);
    suite.timed("replicas/overhead on 2 threads", "job", || {
        repeat(|| keep_best(2, 20_000).map(|()| 20_000))
    });
    suite
        .measured(
            "replicas/memory when only the best is kept",
            "bytes per job",
            || {
                let peak = |jobs| heap::peak_bytes(|| keep_best(1, jobs));
                Ok((peak(1_001_000)? - peak(1000)?) / 1e6)
            },
        )
        .at_most(0.0);
    suite
        .measured("replicas/10 ms jobs on 2 ranks", "x", || {
            speed_up(|ranks, rounds| on_ranks(ranks, "seconds", rounds))
        })
        .at_least(1.8);
    suite
        .measured("minimize/10 ms evaluations on 2 ranks", "x", || {
            speed_up(|ranks, rounds| on_ranks(ranks, "one-run", rounds))
        })
        .at_least(1.85);
    suite.measured("replicas/a rank's wait between 10 ms jobs", "µs", || {
        Ok(1e6 * on_ranks(2, "wait", rounds_for_10_ms())?)
    });
    suite.measured("replicas/round trip to a busy rank 0", "µs", || {
        Ok(1e6 * on_ranks(2, "round-trip", rounds_for_10_ms())?)
    });
}

/// The best time on one worker over the best on two.
fn speed_up(seconds: impl Fn(usize, u64) -> Result<f64>) -> Result<f64> {
    let (rounds, mut best) = (rounds_for_10_ms(), [f64::INFINITY; 2]);
    for workers in [1, 2].repeat(3) {
        best[workers - 1] = best[workers - 1].min(seconds(workers, rounds)?);
    }
    Ok(best[0] / best[1])
}

fn on_threads(threads: usize, rounds: u64) -> Result<f64> {
    let start = Instant::now();
    Replicas::new(JOBS).threads(threads).run(|_| burn(rounds))?;
    Ok(start.elapsed().as_secs_f64())
}

fn keep_best(threads: usize, jobs: u64) -> Result<()> {
    let replicas = Replicas::new(jobs).seed(1).threads(threads);
    Ok(replicas.fold(
        &mut 0,
        |job| job.index(),
        |best, _, value| *best = value.max(*best),
    )?)
}

/// One figure from the `ranks` program, which needs Open MPI.
fn on_ranks(ranks: usize, figure: &str, rounds: u64) -> Result<f64> {
    let found = Command::new("mpirun").arg("--version").output();
    found.context("mpirun is not installed")?;
    let build = "build --quiet --release --package benches --features mpi --bin ranks";
    let built = Command::new(env!("CARGO"))
        .args(build.split(' '))
        .status()?;
    ensure!(built.success(), "the `ranks` program does not build");
    let output = Command::new(MPIRUN)
        .args(["-n", &ranks.to_string()])
        .arg(std::env::current_exe()?.with_file_name("ranks"))
        .args([figure, &JOBS.to_string(), &rounds.to_string()])
        .output()?;
    String::from_utf8(output.stdout)?
        .trim()
        .parse()
        .context("mpirun failed")
}
