//! Chains on MPI ranks of this machine. These tests need Open MPI's `mpirun`.

use std::fs;
use std::ops::ControlFlow;
use std::process::{Command, Output};
use std::time::Duration;

use mcmc::{Progress, Stop, World, sample, try_sample};

use crate::support::{assert_refused, child, child_folder, correlated};

fn launch(test: &str, ranks: u32) -> Output {
    let (mut mpirun, folder) = (Command::new("mpirun"), tempfile::tempdir().unwrap());
    let flags = "--allow-run-as-root --oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n";
    mpirun
        .args(flags.split(' '))
        .arg(ranks.to_string())
        .arg(std::env::current_exe().unwrap());
    child(mpirun, test, folder.path()).output().unwrap()
}

#[test]
fn ranks_give_the_bits_of_threads() {
    for ranks in [1, 3, 4] {
        let output = launch("ranks::compare", ranks);
        let agreed = String::from_utf8_lossy(&output.stdout)
            .matches("this rank agrees")
            .count();
        assert!(
            output.status.success() && agreed == ranks as usize,
            "{output:?}"
        );
    }
}

#[test]
#[ignore = "the child of another test"]
fn compare() {
    let Some(folder) = child_folder() else { return };
    let world = World::init().unwrap();
    let run = || {
        sample(correlated, &[1.0; 3])
            .chains(3)
            .warmup(1000)
            .draws(500)
            .threads(1)
    };
    let unseeded = run().ranks(&world).run().unwrap();
    let run = || run().seed(unseeded.seed());
    assert_eq!(unseeded, run().run().unwrap());

    let csv = folder.join("draws.csv");
    let saved = || {
        run()
            .ranks(&world)
            .checkpoint(folder.join("run"), Duration::from_secs(60))
            .csv(&csv)
    };
    let stop = |progress: &Progress| {
        if progress.steps < 1200 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    assert_eq!(saved().observe(stop).run().unwrap().stop(), Stop::Observer);
    assert_refused(saved().thin(2).run(), "its thinning is 1");
    assert_eq!(
        saved().run().unwrap(),
        run().sink(|_| Ok(())).run().unwrap()
    );
    let mut text = Vec::new();
    unseeded.write_csv(&mut text).unwrap();
    assert_eq!(fs::read(&csv).unwrap(), text);
    println!("this rank agrees");
}

#[test]
fn a_failure_names_its_rank_and_chain() {
    let output = launch("ranks::fail", 3);
    let words = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success()
            && words.contains("job 1 failed on rank")
            && words.contains("no licence"),
        "{output:?}"
    );
}

#[test]
#[ignore = "the child of another test"]
fn fail() {
    if child_folder().is_some() {
        let world = World::init().unwrap();
        // Only the second chain starts on the slope that leads past 1000.
        let log_density = |x: &[f64]| {
            if x[0] > 1e3 {
                Err("no licence")
            } else {
                Ok(if x[0] > 500.0 { x[0] } else { -x[0] * x[0] })
            }
        };
        try_sample(log_density, &[0.0])
            .starts([[0.0], [900.0]])
            .seed(1)
            .ranks(&world)
            .run()
            .unwrap();
    }
}
