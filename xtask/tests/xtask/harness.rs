//! `reproduce` on small groups of its own.

use std::fs;
use std::num::{NonZeroU16, NonZeroUsize};

use anyhow::{Result, ensure};
use plot::{Axis, Figure, Series};
use serde_json::Value;
use xtask::estimate::Estimate;
use xtask::reproduce::{self, Args, Claim, Context, Findings, Group, Settings};

const QUIET: Settings = Settings {
    quiet: true,
    ..Settings::DEFAULT
};

pub(crate) const GROUPS: &[Group] = &[
    Group {
        name: "first",
        title: "First",
        source: "A",
        experiments: fair_generator,
    },
    Group {
        name: "second",
        title: "Second",
        source: "B",
        experiments: fair_generator,
    },
    Group {
        name: "wrong",
        title: "Wrong",
        source: "C",
        experiments: false_claim,
    },
];

fn fair_generator(context: &Context, findings: &mut Findings) -> Result<()> {
    let draws = context.replicate("draws", 500, |job| Ok(job.rng().uniform()))?;
    findings.claim(Claim::value(
        "The mean",
        "0.5",
        Estimate::mean(&draws),
        0.35..=0.65,
    ));
    let figure = Figure::new(
        "The draws.",
        Axis::categories("Source", ["Ours"]),
        Axis::linear("Value"),
    );
    findings.docs_figure("draws", figure.with(Series::boxes([(0.0, draws)])));
    Ok(())
}

fn false_claim(_: &Context, findings: &mut Findings) -> Result<()> {
    findings.claim(Claim::exact("2 + 2", "5", 4.0, false));
    Ok(())
}

/// Whether the run passed, `results.json` and `report.html`.
fn run(groups: &[&str], seed: u64, threads: usize) -> (bool, String, String) {
    run_from(GROUPS, groups, seed, threads, 1)
}

pub(crate) fn run_from(
    all: &[Group],
    groups: &[&str],
    seed: u64,
    threads: usize,
    scale: u16,
) -> (bool, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("not").join("there yet");
    let args = Args {
        groups: groups.iter().map(ToString::to_string).collect(),
        settings: Settings {
            seed,
            threads: NonZeroUsize::new(threads),
            ..QUIET
        },
        scale: NonZeroU16::new(scale).unwrap(),
        out: Some(out.clone()),
        list: false,
    };
    let passed = reproduce::run(&args, all).unwrap();
    assert_eq!(fs::read_dir(&out).unwrap().count(), 2, "no drafts are left");
    let read = |name| fs::read_to_string(out.join(name)).unwrap();
    (passed, read("results.json"), read("report.html"))
}

fn claims(json: &str, group: usize) -> Value {
    serde_json::from_str::<Value>(json).unwrap()["groups"][group]["claims"][0].clone()
}

#[test]
fn the_seed_fixes_both_files_for_any_thread_count() {
    let one = run(&["first"], 7, 1);
    assert!(one.0);
    assert_eq!(one, run(&["first"], 7, 3));
    assert_ne!(claims(&one.1, 0), claims(&run(&["first"], 8, 1).1, 0));
}

#[test]
fn groups_do_not_affect_each_other() {
    let both = run(&["second", "first", "second"], 7, 2).1;
    assert_eq!(claims(&both, 1), claims(&run(&["second"], 7, 2).1, 0));
    assert_ne!(claims(&both, 0), claims(&both, 1));
    assert!(claims(&both, 2).is_null());
}

#[test]
fn an_undocumented_verdict_fails_the_run_and_is_still_reported() {
    let (passed, json, html) = run(&[], 7, 2);
    assert!(!passed);
    assert_eq!(claims(&json, 2)["verdict"], "not_reproduced");
    assert!(html.contains("DOCUMENTED: reproduced"));
}

#[test]
fn a_sweep_returns_its_jobs_by_case() {
    let context = Context::new("group", QUIET);
    let results = context.sweep("sweep", &[10, 20], 2, |case, job| Ok(case + job.index()));
    assert_eq!(results.unwrap(), [[10, 11], [22, 23]]);
}

#[test]
fn failed_jobs_and_reused_names_are_named() {
    let context = Context::new("group", QUIET);
    let failure = context.replicate("trial", 9, |job| {
        ensure!(job.index() < 4, "no luck");
        Ok(())
    });
    assert_eq!(
        format!("{:#}", failure.unwrap_err()),
        "in the experiment \"trial\", job 4 failed: no luck"
    );
    assert_eq!(
        context.rng("trial").unwrap_err().to_string(),
        "two experiments are called \"trial\""
    );
}
