use anneal::accept::{Acceptance, Greedy, Metropolis, Tsallis};
use anneal::moves::Gaussian;
use anneal::schedule::Constant;
use anneal::{Annealer, Gsa};
use approx::assert_relative_eq;

use crate::support::rate_agrees;

const TRIALS: u64 = 100_000;

fn formula(q: f64, delta: f64, temperature: f64) -> f64 {
    if q == 1.0 {
        return (-delta / temperature).exp();
    }
    (1.0 - (1.0 - q) * delta / temperature)
        .max(0.0)
        .powf(1.0 / (1.0 - q))
}

/// Offers steps that are all uphill by `delta`, and counts those taken.
fn accepted(rule: impl Acceptance, threshold: f64, delta: f64) -> u64 {
    let annealer = Annealer::new()
        .moves(Gaussian::new(1.0))
        .accept(rule)
        .threshold(threshold);
    let run = annealer
        .temperature(2.0)
        .schedule(Constant)
        .ask_tell(&[(0.0, 1.0)]);
    let mut state = run
        .seed(1)
        .max_evals(TRIALS + 1)
        .rescore(0)
        .begin()
        .unwrap();
    let mut current = 0.0;
    while state.ask().is_some() {
        current = state.tell(current + delta).unwrap().unwrap().current;
    }
    state.outcome().unwrap().details.accepted
}

#[test]
fn uphill_rates_follow_the_formula() {
    for q in [-5.0, 0.0, 0.5, 1.0, 1.5, 3.0] {
        for delta in [0.125, 1.0, 3.0, 9.0] {
            let hits = accepted(Tsallis::new(q), 0.0, delta);
            assert!(
                rate_agrees(hits, TRIALS, formula(q, delta, 2.0)),
                "q {q}, delta {delta}"
            );
        }
    }
    let control = accepted(Tsallis::new(1.2), 0.0, 3.0);
    assert!(!rate_agrees(control, TRIALS, formula(1.0, 3.0, 2.0)));
}

#[test]
fn gsa_climbs_at_the_rate_of_its_falling_temperature() {
    let gsa = Gsa::new().visit(1.2).accept(-1.0).temperature(50.0);
    let mut state = gsa
        .ask_tell(&[(0.0, 1.0)])
        .seed(2)
        .max_evals(TRIALS)
        .begin()
        .unwrap();
    let (mut current, mut excess, mut variance, mut metropolis_excess) = (0.0, 0.0, 0.0, 0.0);
    while state.ask().is_some() {
        let step = state.tell(current + 0.25).unwrap().unwrap();
        let [p, metropolis] = [-1.0, 1.0].map(|q| formula(q, 0.25, step.temperature.unwrap()));
        excess += f64::from(step.accepted) - p;
        metropolis_excess += f64::from(step.accepted) - metropolis;
        variance += p * (1.0 - p);
        current = step.current;
    }
    assert!(excess.abs() < 4.0 * variance.sqrt());
    assert!(metropolis_excess.abs() > 4.0 * variance.sqrt());
}

#[test]
fn the_threshold_shifts_the_change() {
    assert!(rate_agrees(
        accepted(Metropolis, 1.0, 3.0),
        TRIALS,
        (-1.0_f64).exp()
    ));
    assert!(rate_agrees(
        accepted(Metropolis, -3.0, -1.0),
        TRIALS,
        (-1.0_f64).exp()
    ));
    assert_eq!(accepted(Metropolis, 1.0, 0.5), TRIALS);
}

#[test]
fn downhill_steps_are_always_taken() {
    assert_eq!(accepted(Tsallis::new(-5.0), 0.0, -1.0), TRIALS);
    assert_eq!(accepted(Tsallis::new(3.0), 0.0, -100.0), TRIALS);
    assert_eq!(accepted(Greedy, 0.0, -1.0), TRIALS);
    assert_eq!(accepted(Greedy, 0.0, 0.0), 0);
}

#[test]
fn a_closure_is_a_rule() {
    let barker = |delta: f64, temperature: f64| -(delta / temperature).exp().ln_1p();
    assert!(rate_agrees(accepted(barker, 0.0, 0.0), TRIALS, 0.5));
    assert_eq!(accepted(|_: f64, _: f64| f64::NAN, 0.0, -1.0), 0);
}

#[test]
fn the_rule_is_continuous_through_metropolis() {
    for q in [1.0 - 1e-13, 1.0 + 1e-13] {
        assert_relative_eq!(
            Tsallis::new(q).ln_probability(3.0, 2.0),
            -1.5,
            max_relative = 1e-12
        );
    }
}
