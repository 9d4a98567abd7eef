use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use replicas::{Error, Job, Pool, Replicas};

fn fingerprint(job: Job) -> (u64, u64, u64) {
    (job.index(), job.seed(), job.rng().uniform().to_bits())
}

#[test]
fn results_are_in_order_and_the_same_on_any_number_of_threads() {
    let jobs = Replicas::new(200).seed(3);
    let expected = jobs.run(fingerprint).unwrap();
    assert!(expected.iter().map(|row| row.0).eq(0..200));
    for threads in [1, 2, 7, usize::MAX] {
        assert_eq!(
            jobs.clone().threads(threads).run(fingerprint).unwrap(),
            expected
        );
    }
}

#[test]
fn jobs_and_seeds_have_their_own_randomness() {
    let rows = [1, 2].map(|seed| Replicas::new(500).seed(seed).run(fingerprint).unwrap());
    let words: HashSet<_> = rows
        .iter()
        .flatten()
        .flat_map(|row| [row.1, row.2])
        .collect();
    assert_eq!(words.len(), 2000);
}

#[test]
fn a_drawn_seed_repeats_the_run() {
    let drawn = || {
        Replicas::new(3)
            .run(|job| (job.base_seed(), fingerprint(job)))
            .unwrap()
    };
    let (seed, last) = drawn()[2];
    assert_eq!(
        Replicas::new(3).seed(seed).run(fingerprint).unwrap()[2],
        last
    );
    assert_ne!(drawn()[2].0, seed);
}

#[test]
fn folding_takes_no_memory_per_job() {
    let peak = |count| {
        let jobs = Replicas::new(count).threads(1);
        let fold = || {
            jobs.fold(
                &mut 0,
                |job| job.seed(),
                |most, _, seed| *most = seed.max(*most),
            )
        };
        allocation_counter::measure(|| fold().unwrap()).bytes_max
    };
    assert_eq!(peak(100_000), peak(10));
}

#[test]
fn a_long_job_does_not_hold_up_the_others() {
    let (done, wait) = mpsc::channel();
    let wait = Mutex::new(wait);
    let saw_the_last_job = Replicas::new(50).threads(2).run(|job| match job.index() {
        0 => wait
            .lock()
            .unwrap()
            .recv_timeout(Duration::from_secs(60))
            .is_ok(),
        49 => done.send(()).is_ok(),
        _ => true,
    });
    assert!(saw_the_last_job.unwrap()[0]);
}

#[test]
fn the_lowest_failure_is_reported() {
    for threads in [1, 4] {
        let result = Replicas::new(1000).threads(threads).try_run(|job| {
            if job.index() >= 17 {
                Err("diverged")
            } else {
                Ok(())
            }
        });
        assert_eq!(result.unwrap_err().to_string(), "job 17 failed: diverged");
    }
}

#[test]
fn a_panic_reaches_the_caller_and_ends_the_queue() {
    let started = AtomicU64::new(0);
    let result = std::panic::catch_unwind(|| {
        Replicas::new(u64::MAX).threads(2).fold(
            &mut (),
            |_| assert_ne!(started.fetch_add(1, Ordering::Relaxed), 5),
            |(), _, ()| {},
        )
    });
    assert!(result.is_err());
}

#[test]
fn impossible_requests_are_errors() {
    assert!(matches!(
        Replicas::new(3).threads(0).run(fingerprint),
        Err(Error::ZeroThreads)
    ));
    assert!(matches!(
        Replicas::new(u64::MAX).run(fingerprint),
        Err(Error::TooManyJobs { .. })
    ));
    assert!(matches!(Pool::new(0), Err(Error::ZeroThreads)));
    assert!(
        Replicas::new(0)
            .threads(4)
            .run(fingerprint)
            .unwrap()
            .is_empty()
    );
}
