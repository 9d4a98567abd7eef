use anneal::moves::{Gaussian, Move, OneCoordinate, Redraw, Sphere, Tsallis};
use anneal::schedule::Constant;
use anneal::{Annealer, Visit, unbounded};
use approx::assert_relative_eq;
use quality::{ks_test, ks_two_sample};
use statrs::distribution::{Cauchy, ContinuousCDF, FisherSnedecor, Normal, StudentsT};

use crate::support::{LEVEL, sphere};

/// Proposals from `start` at a fixed temperature, none of which is accepted.
fn proposals(
    moves: impl Move,
    temperature: f64,
    bounds: &[(f64, f64)],
    start: &[f64],
) -> Vec<Vec<f64>> {
    let annealer = Annealer::new()
        .moves(moves)
        .temperature(temperature)
        .schedule(Constant);
    let mut points = Vec::new();
    let only_the_start = |x: &[f64]| {
        points.push(x.to_vec());
        if points.len() == 1 { 0.0 } else { f64::NAN }
    };
    annealer
        .minimize(only_the_start, bounds)
        .start(start)
        .seed(3)
        .max_evals(20_001)
        .run()
        .unwrap();
    points.split_off(1)
}

fn steps(moves: impl Move, temperature: f64) -> Vec<Vec<f64>> {
    proposals(moves, temperature, &unbounded(3), &[0.0; 3])
}

fn column(points: &[Vec<f64>], coordinate: usize) -> Vec<f64> {
    points.iter().map(|x| x[coordinate]).collect()
}

fn fits(sample: &[f64], cdf: impl FnMut(f64) -> f64) -> bool {
    ks_test(sample, cdf).unwrap().p_value > LEVEL
}

#[test]
fn gaussian_and_cauchy_steps_have_their_laws() {
    let gaussian = column(&steps(Gaussian::new(0.5), 9.0), 2);
    assert!(fits(&gaussian, |x| Normal::new(0.0, 0.5).unwrap().cdf(x)));
    assert!(!fits(&gaussian, |x| Normal::new(0.0, 0.55).unwrap().cdf(x)));
    for visit in [Visit::PerCoordinate, Visit::Isotropic] {
        let cauchy = column(&steps(Tsallis::cauchy(0.1).visit(visit), 9.0), 1);
        assert!(fits(&cauchy, |x| Cauchy::new(0.0, 0.1).unwrap().cdf(x)));
    }
}

#[test]
fn tsallis_steps_follow_the_temperature() {
    for q in [1.2, 2.0, 2.62, 2.85] {
        let student = StudentsT::new(0.0, 1.0, (3.0 - q) / (q - 1.0)).unwrap();
        let sample = column(&steps(Tsallis::new(q), 5.0), 0);
        let law = |temperature: f64| {
            let scale = temperature.powf(1.0 / (3.0 - q)) / (3.0 - q).sqrt();
            move |x: f64| student.cdf(x / scale)
        };
        assert!(fits(&sample, law(5.0)), "q {q}");
        assert!(!fits(&sample, law(7.0)), "q {q}");
    }
}

#[test]
fn only_isotropic_steps_have_the_joint_law() {
    // With 3 degrees of freedom, |t|²/3 follows F(3, 3), and t is sqrt(3 - q) times the step.
    let law = |squared: f64| {
        FisherSnedecor::new(3.0, 3.0)
            .unwrap()
            .cdf(1.5 * squared / 3.0)
    };
    let squared_lengths = |visit| -> Vec<f64> {
        steps(Tsallis::new(1.5).visit(visit), 1.0)
            .iter()
            .map(|x| sphere(x))
            .collect()
    };
    assert!(fits(&squared_lengths(Visit::Isotropic), law));
    assert!(!fits(&squared_lengths(Visit::PerCoordinate), law));
}

#[test]
fn sphere_steps_are_uniform_and_skip_fixed_variables() {
    let bounds = [(-9.0, 9.0), (0.0, 0.0), (-9.0, 9.0), (-9.0, 9.0)];
    let points = proposals(Sphere::new(2.0), 1.0, &bounds, &[0.0; 4]);
    points
        .iter()
        .for_each(|x| assert_relative_eq!(sphere(x), 4.0, max_relative = 1e-14));
    // Archimedes: a coordinate of a uniform point on a sphere is uniform.
    assert!(fits(&column(&points, 3), |x| (x + 2.0) / 4.0));
}

#[test]
fn one_coordinate_moves_in_turn_or_at_random() {
    let moved = |points: Vec<Vec<f64>>| -> Vec<usize> {
        assert!(
            points
                .iter()
                .all(|x| x.iter().filter(|&&x| x != 0.0).count() == 1)
        );
        points
            .iter()
            .map(|x| x.iter().position(|&x| x != 0.0).unwrap())
            .collect()
    };
    let in_turn: Vec<usize> = (0..20_000).map(|step| step % 3).collect();
    assert_eq!(
        moved(steps(OneCoordinate::cyclic(Gaussian::new(1.0)), 1.0)),
        in_turn
    );
    assert_eq!(
        moved(steps(Tsallis::new(2.3).visit(Visit::OneCoordinate), 1.0)),
        in_turn
    );
    let mut pairs = [0; 9];
    for pair in moved(steps(OneCoordinate::random(Gaussian::new(1.0)), 1.0)).chunks(2) {
        pairs[3 * pair[0] + pair[1]] += 1;
    }
    assert!(quality::chi_square_uniform(&pairs).unwrap().p_value > LEVEL);
}

#[test]
fn huge_steps_fill_the_box_evenly() {
    let uniform = |x: f64| (x + 1.0) / 4.0;
    for (q, temperature) in [
        (1.0, 1e4),
        (2.3, 1e3),
        (2.62, 5230.0),
        (2.99, 100.0),
        (2.7, 1e300),
    ] {
        for visit in [Visit::PerCoordinate, Visit::Isotropic] {
            let points = proposals(
                Tsallis::new(q).visit(visit),
                temperature,
                &[(-1.0, 3.0); 2],
                &[2.9; 2],
            );
            assert!(
                points.iter().flatten().all(|&x| -1.0 < x && x < 3.0),
                "a point is on a wall"
            );
            assert!(fits(&column(&points, 1), uniform), "q {q}");
        }
    }
    let clamped: Vec<f64> = steps(Tsallis::new(1.0), 1e4)
        .iter()
        .map(|x| x[0].clamp(-1.0, 3.0))
        .collect();
    assert!(!fits(&clamped, uniform));
}

#[test]
fn a_wall_mirrors_steps_or_has_them_redrawn() {
    let normal = Normal::new(0.0, 1.0).unwrap();
    let half_line = [(0.0, f64::INFINITY)];
    let mirrored = column(&proposals(Gaussian::new(1.0), 1.0, &half_line, &[0.7]), 0);
    let redrawn = column(
        &proposals(Redraw::new(Gaussian::new(1.0)), 1.0, &half_line, &[0.7]),
        0,
    );
    assert!(fits(&mirrored, |x| normal.cdf(x - 0.7) - normal.cdf(-x - 0.7)));
    assert!(fits(&redrawn, |x| (normal.cdf(x - 0.7) - normal.cdf(-0.7))
        / normal.cdf(0.7)));
    assert!(ks_two_sample(&mirrored, &redrawn).unwrap().p_value < LEVEL);
}

#[test]
fn the_default_move_asks_for_a_finite_box() {
    let error = Annealer::new()
        .minimize(sphere, &unbounded(1))
        .start(&[0.0])
        .run()
        .unwrap_err();
    let expected = "the bounds of coordinate 0 are (-inf, inf), but must be finite, unless `moves` gives steps a size";
    assert_eq!(error.to_string(), expected);
}
