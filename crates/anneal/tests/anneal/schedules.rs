use anneal::Annealer;
use anneal::moves::Gaussian;
use anneal::schedule::{
    Clock, Constant, Fitted, Geometric, Logarithmic, Reciprocal, Reheat, Schedule, Tsallis,
};
use approx::assert_relative_eq;

use crate::support::sphere;

/// The temperature of each of `steps` steps of a real run from a temperature of 8.
fn temperatures(schedule: impl Schedule, steps: u64) -> Vec<f64> {
    let mut seen = Vec::new();
    let run = Annealer::new()
        .temperature(8.0)
        .schedule(schedule)
        .minimize(sphere, &[(-1.0, 1.0)]);
    run.max_evals(steps + 1)
        .observe(|step| seen.extend(step.temperature))
        .run()
        .unwrap();
    seen.split_off(1)
}

fn assert_follows(schedule: impl Schedule, formula: impl Fn(f64) -> f64) {
    for (k, temperature) in temperatures(schedule, 500).into_iter().enumerate() {
        assert_relative_eq!(temperature, formula(k as f64), max_relative = 1e-11);
    }
}

#[test]
fn schedules_follow_their_formulas() {
    assert_follows(Constant, |_| 8.0);
    assert_follows(Geometric::new(0.9, 40), |k| {
        8.0 * 0.9_f64.powf((k / 40.0).floor())
    });
    assert_follows(Logarithmic, |k| 8.0 / (k + 2.0).log2());
    assert_follows(Reciprocal, |k| 8.0 / (k + 1.0));
    assert_follows(Tsallis::new(2.6), |k| {
        8.0 * (2_f64.powf(1.6) - 1.0) / ((k + 2.0).powf(1.6) - 1.0)
    });
    assert_follows(
        |clock: &Clock| clock.start - clock.step as f64,
        |k| (8.0 - k).max(0.0),
    );
}

#[test]
fn tsallis_cooling_is_continuous_through_its_limits() {
    for q in [1.0, 1.0 + 1e-15, 1.0 + 1e-12] {
        assert_follows(Tsallis::new(q), |k| 8.0 / (k + 2.0).log2());
    }
    for q in [2.0 - 1e-13, 2.0, 2.0 + 1e-13] {
        assert_follows(Tsallis::new(q), |k| 8.0 / (k + 1.0));
    }
}

#[test]
fn reheating_restarts_in_mid_stage() {
    assert_follows(
        Reheat::every(100, Geometric::new(0.5, 30)).fade(0.25),
        |k| 8.0 * 0.25_f64.powf((k / 100.0).floor()) * 0.5_f64.powf((k % 100.0 / 30.0).floor()),
    );
    assert_follows(Reheat::every(50, Fitted::down_to(0.01)), |k| {
        8.0 * 0.01_f64.powf(k % 50.0 / 50.0)
    });
}

#[test]
fn the_fitted_schedule_ends_with_any_budget() {
    for steps in [1000, 200_000] {
        let seen = temperatures(Fitted::down_to(1e-4), steps);
        assert_relative_eq!(seen[seen.len() / 2], 8e-2, max_relative = 0.03);
        assert_relative_eq!(seen[seen.len() - 1], 8e-4, max_relative = 0.04);
    }
}

#[test]
fn the_sampled_start_temperature_accepts_the_asked_share() {
    for unit in [1e-200, 1.0, 1e200] {
        let run = Annealer::new()
            .moves(Gaussian::new(1.0))
            .start_acceptance(0.8)
            .ask_tell(&[(0.0, 1.0)]);
        let mut state = run.begin().unwrap();
        let changes: Vec<f64> = (0..=100).map(|i| unit * f64::from(i * i)).collect();
        for &change in &changes {
            assert!(state.ask().is_some());
            state.tell(change).unwrap();
        }
        let start = state.outcome().unwrap().details.start_temperature.unwrap();
        let share = changes[1..]
            .iter()
            .map(|change| (-change / start).exp())
            .sum::<f64>()
            / 100.0;
        assert_relative_eq!(share, 0.8, max_relative = 1e-5);
    }
}

#[test]
fn bad_parameters_are_named() {
    fn message(annealer: Annealer, schedule: impl Schedule) -> String {
        annealer
            .schedule(schedule)
            .minimize(sphere, &[(0.0, 1.0)])
            .run()
            .unwrap_err()
            .to_string()
    }
    let new = Annealer::new;
    assert_eq!(
        message(new(), Geometric::new(1.5, 10)),
        "`factor` is 1.5, but must be above 0 and at most 1"
    );
    assert_eq!(
        message(new(), Geometric::new(0.5, 0)),
        "`stage` is 0, but must be at least 1"
    );
    assert!(message(new(), Reheat::every(0, Constant)).contains("`every`"));
    assert!(
        message(new(), Reheat::every(5, Fitted::down_to(f64::NAN))).contains("`down_to` is NaN")
    );
    assert!(message(new().temperature(-1.0), Constant).contains("`temperature` is -1"));
    assert!(message(new().start_acceptance(1.0), Constant).contains("`start_acceptance`"));
    assert!(message(new().repeats(0), Constant).contains("`repeats`"));
}
