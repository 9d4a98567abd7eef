//! Each check of `rng-quality` has a generator that it must catch.

use xtask::rng_quality::battery::{Assessment, Criterion, LENGTH};
use xtask::rng_quality::subject::{Expected, SUBJECTS, Subject};

const SEQUENCES: usize = 40;

fn failures(subject: &Subject, spoil: impl FnOnce(&mut [Vec<f64>])) -> Vec<Criterion> {
    let mut sequences = subject.sequences(7, SEQUENCES, LENGTH);
    spoil(&mut sequences);
    Assessment::of(&sequences, subject.levels)
        .unwrap()
        .failures()
}

fn spoiled(spoil: impl FnOnce(&mut [Vec<f64>])) -> Vec<Criterion> {
    failures(Subject::named("streams").unwrap(), spoil)
}

#[test]
fn recommended_generators_pass() {
    let recommended = SUBJECTS
        .iter()
        .filter(|subject| subject.expected == Expected::Pass);
    assert_eq!(recommended.clone().count(), 5);
    for subject in recommended {
        assert_eq!(failures(subject, |_| ()), [], "{}", subject.name);
    }
}

#[test]
fn known_faults_are_caught_by_the_check_that_names_them() {
    for (name, criterion) in [
        ("randu", Criterion::Triples),
        ("ripley", Criterion::LowBits),
        ("lancinskas", Criterion::Distinct),
        ("lancinskas", Criterion::Overlap),
        ("mwc-decimal", Criterion::KsMean),
        ("s4", Criterion::Identical),
        ("s5", Criterion::Identical),
    ] {
        let found = failures(Subject::named(name).unwrap(), |_| ());
        assert!(found.contains(&criterion), "{name}: {found:?}");
    }
}

#[test]
fn a_bias_fails_every_ks_check() {
    let found = spoiled(|sequences| sequences.iter_mut().flatten().for_each(|x| *x *= 0.98));
    let expected = [
        Criterion::KsMean,
        Criterion::KsRejected,
        Criterion::SecondLevel,
    ];
    assert!(
        expected.iter().all(|check| found.contains(check)),
        "{found:?}"
    );
}

#[test]
fn one_mirrored_stream_fails_only_the_correlation() {
    let found = spoiled(|sequences| sequences[9] = sequences[3].iter().map(|x| 1.0 - x).collect());
    assert_eq!(found, [Criterion::Correlation]);
}

#[test]
fn one_shared_stretch_fails_only_the_overlap() {
    let found = spoiled(|sequences| {
        let end = sequences[3][LENGTH - 20..].to_vec();
        sequences[9][..20].copy_from_slice(&end);
    });
    assert_eq!(found, [Criterion::Overlap]);
}

#[test]
fn a_faint_echo_at_lag_five_fails_the_serial_correlation() {
    let found = spoiled(|sequences| {
        for run in sequences
            .iter_mut()
            .flat_map(|values| values.chunks_mut(50))
        {
            run[5] = run[0];
        }
    });
    assert!(found.contains(&Criterion::SerialCorrelation), "{found:?}");
}

#[test]
fn a_stuck_generator_fails_every_check_without_an_error() {
    let found = spoiled(|sequences| sequences.iter_mut().for_each(|values| values.fill(0.0)));
    assert_eq!(found.len(), 10);
}
