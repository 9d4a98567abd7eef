//! Jobs on MPI ranks. Each test starts copies of itself under Open MPI's `mpirun`, on this machine.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;
use std::{env, fs, thread};

use optim_core::{World, multistart};
use replicas::{Job, Replicas};

use crate::blind::on_unit;

const FLAGS: &str = "--allow-run-as-root --oversubscribe --bind-to none --timeout 120 \
                     --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";
/// Far beyond the launcher's time limit, so a test passes only if nothing waits for it.
const FOR_EVER: Duration = Duration::from_secs(1000);

/// In a copy under `mpirun`: its world, the scenario and a shared folder.
fn as_rank() -> Option<(World, String, PathBuf)> {
    let (scenario, folder) = (env::var("SCENARIO").ok()?, env::var_os("FOLDER")?);
    Some((World::init().unwrap(), scenario, folder.into()))
}

fn launch(ranks: u32, scenario: &str, folder: &Path) -> Output {
    Command::new("mpirun")
        .args(FLAGS.split_whitespace())
        .args(["-n", &ranks.to_string()])
        .arg(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
        .envs([("SCENARIO", Path::new(scenario)), ("FOLDER", folder)])
        .output()
        .unwrap()
}

fn assert_passes(output: &Output, ranks: u32) {
    let passed = String::from_utf8_lossy(&output.stdout)
        .matches("1 passed")
        .count();
    assert!(
        output.status.success() && passed == ranks as usize,
        "{output:?}"
    );
}

fn assert_fails_saying(output: &Output, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success() && said.contains(words) && !said.contains("time limit"),
        "{said}"
    );
}

fn note(folder: &Path, job: Job) {
    let mut log = fs::File::options()
        .create(true)
        .append(true)
        .open(folder.join("log"))
        .unwrap();
    log.write_all(&[job.index() as u8]).unwrap();
}

#[test]
fn ranks_give_what_threads_give() {
    let Some((world, ..)) = as_rank() else {
        return [1, 3, 4]
            .into_iter()
            .for_each(|ranks| assert_passes(&launch(ranks, "", Path::new(".")), ranks));
    };
    let slow = |job: Job| {
        thread::sleep(Duration::from_millis(job.index() % 3));
        (job.base_seed(), job.rng().uniform(), f64::NEG_INFINITY)
    };
    for count in [0, 2, 50] {
        let spread = Replicas::new(count).ranks(&world).run(slow).unwrap();
        let seed = spread.first().map_or(0, |first| first.0);
        assert_eq!(spread, Replicas::new(count).seed(seed).run(slow).unwrap());
    }
    let starts = multistart(40, |rng| on_unit(|x| x[0]).start(&[rng.uniform()])).seed(3);
    assert_eq!(
        starts.clone().ranks(&world).run().unwrap(),
        starts.run().unwrap()
    );
}

#[test]
fn a_long_job_does_not_hold_up_the_others() {
    let Some((world, _, folder)) = as_rank() else {
        return assert_passes(&launch(3, "", tempfile::tempdir().unwrap().path()), 3);
    };
    // The first job, which rank 0 nearly always takes, ends only after all the others have.
    let job = |job: Job| {
        note(&folder, job);
        while job.index() == 0 && fs::read(folder.join("log")).unwrap().len() < 30 {
            thread::sleep(Duration::from_millis(5));
        }
        world.rank()
    };
    let ranks = Replicas::new(30).ranks(&world).run(job).unwrap();
    assert!(!ranks[1..].contains(&ranks[0]));
}

#[test]
fn a_failure_ends_all_ranks_and_loses_no_finished_job() {
    let Some((world, scenario, folder)) = as_rank() else {
        for (scenario, words) in [
            ("error 2", "on rank 2: no licence"),
            ("error 0", "on rank 0: no licence"),
            ("panic 1", "on rank 1: it panicked: no mesh"),
        ] {
            let folder = tempfile::tempdir().unwrap();
            assert_fails_saying(&launch(3, scenario, folder.path()), words);
            assert_passes(&launch(4, "resume", folder.path()), 4);
            let mut log = fs::read(folder.path().join("log")).unwrap();
            log.sort_unstable();
            assert!(
                log.into_iter().eq(0..20),
                "a job is missing or was run twice"
            );
        }
        return;
    };
    // From job 10 on, one rank fails once the others are stuck in the middle of theirs.
    let job = |job: Job| {
        if job.index() >= 10 && scenario != "resume" {
            fs::write(folder.join(world.rank().to_string()), "").unwrap();
            if !scenario.ends_with(&world.rank().to_string()) {
                thread::sleep(FOR_EVER);
            }
            while !(0..3).all(|rank| folder.join(rank.to_string()).exists()) {
                thread::sleep(Duration::from_millis(5));
            }
            assert!(!scenario.starts_with("panic"), "no mesh");
            return Err("no licence");
        }
        note(&folder, job);
        Ok(job.seed())
    };
    let jobs = Replicas::new(20).seed(1);
    let results = jobs
        .clone()
        .checkpoint(folder.join("jobs"), FOR_EVER)
        .ranks(&world)
        .try_run(job);
    assert_eq!(results.unwrap(), jobs.run(|job| job.seed()).unwrap());
}

#[test]
fn a_rank_that_leaves_early_is_no_hang() {
    let Some((world, scenario, _)) = as_rank() else {
        return ["0", "1"].into_iter().for_each(|rank| {
            assert_fails_saying(
                &launch(3, rank, Path::new(".")),
                &format!("rank {rank} ended before the jobs did"),
            );
        });
    };
    if world.rank().to_string() != scenario {
        Replicas::new(5)
            .ranks(&world)
            .run(|job| job.seed())
            .unwrap();
    }
}
