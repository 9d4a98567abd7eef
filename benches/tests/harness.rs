//! The harness's arithmetic and verdicts. No test depends on how fast anything is.

use std::hint::black_box;

use anyhow::bail;
use benches::{Benchmark, Suite, heap, workloads};

fn cells(add: impl FnOnce(&mut Suite)) -> [String; 7] {
    let mut suite = Suite::default();
    add(&mut suite);
    suite.benchmarks()[0].read().cells()
}

#[test]
fn figures_are_judged_alone_or_by_their_ratio() {
    let gap =
        |value: f64| cells(|suite| suite.measured("gap", "%", move || Ok(value)).at_most(0.5));
    assert_eq!(gap(0.41234), ["gap", "0.412 %", "", "", "", "≤ 0.5", "met"]);
    assert_eq!(gap(0.51)[6], "missed");
    assert_eq!(gap(f64::NAN)[6], "missed");

    let rate = cells(|suite| {
        suite
            .measured("rate", "/s", || Ok(30.0))
            .beside("peer", || Ok(20.0))
            .at_least(2.0)
    });
    assert_eq!(
        rate,
        ["rate", "30 /s", "peer", "20 /s", "1.5x", "≥ 2x", "missed"]
    );
}

#[test]
fn more_units_in_a_call_is_faster() {
    let claiming = |units: u64| move || workloads::repeat(move || Ok(units));
    let row = cells(|suite| {
        suite
            .timed("race", "unit", claiming(1 << 30))
            .beside("peer", claiming(1))
            .at_least(1.0)
    });
    assert_eq!(row[6], "met");
}

#[test]
fn a_row_that_cannot_run_says_why() {
    let no_data = cells(|suite| suite.measured("gap", "%", || bail!("no data")).at_most(1.0));
    assert_eq!(no_data[6], "not run: no data");
    let idle = cells(|suite| {
        suite
            .timed("idle", "step", || workloads::repeat(|| Ok(0)))
            .at_most(1.0)
    });
    assert_eq!(idle[6], "not run: the workload did no work");
}

#[test]
fn the_heap_is_counted_without_the_set_up() {
    let run = |steps| {
        let _set_up = black_box(vec![0u8; 5000]);
        (0..3 * steps).for_each(|step| drop(black_box(Box::new(step))));
        Ok(())
    };
    assert_eq!(heap::allocations_per_step(100, run).unwrap(), 3.0);
    assert_eq!(heap::peak_bytes(|| run(100)).unwrap(), 5008.0);
}

#[test]
fn names_are_unique() {
    let suite = benches::all();
    let names: std::collections::BTreeSet<&str> =
        suite.benchmarks().iter().map(Benchmark::name).collect();
    assert_eq!(names.len(), suite.benchmarks().len());
}
