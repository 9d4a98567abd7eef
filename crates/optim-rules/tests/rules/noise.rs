//! Both optimisers for noise, under every kind of it.

use anneal::{Stream, Warning};
use testfns::{Noise, NoisyProblem};

const SEEDS: u64 = 9;
const RANGE: (f64, f64) = (-5.0, 5.0);

#[derive(Clone, Copy, Debug)]
enum Optimiser {
    Racing,
    Adaptive,
}
const BOTH: [Optimiser; 2] = [Optimiser::Racing, Optimiser::Adaptive];

struct Answer {
    x: Vec<f64>,
    value: f64,
    std_error: f64,
    is_warned: bool,
}

struct Case<'a> {
    start: &'a [f64],
    range: (f64, f64),
    evals: u64,
    measure: &'a dyn Fn(&[f64], &mut Stream) -> f64,
}

impl Case<'_> {
    fn run(&self, optimiser: Optimiser, seed: u64) -> Answer {
        let (bounds, mut rng) = (vec![self.range; self.start.len()], Stream::new(!seed));
        let f = &mut |x: &[f64]| (self.measure)(x, &mut rng);
        let f: &mut dyn FnMut(&[f64]) -> f64 = f;
        macro_rules! answer {
            ($run:expr) => {{
                let best = $run.seed(seed).max_evals(self.evals).run().unwrap();
                Answer {
                    is_warned: matches!(best.warnings[..], [Warning::HeavyTails { .. }]),
                    std_error: best.std_error.unwrap(),
                    value: best.value,
                    x: best.x,
                }
            }};
        }
        match optimiser {
            Optimiser::Racing => answer!(anneal::minimize_noisy(f, &bounds).start(self.start)),
            Optimiser::Adaptive => answer!(sa_approx::minimize(f, self.start).bounds(&bounds)),
        }
    }

    /// Each optimiser's true losses, in order.
    fn losses(&self, loss: impl Fn(&[f64]) -> f64) -> [Vec<f64>; 2] {
        BOTH.map(|optimiser| {
            let mut losses = Vec::from_iter((0..SEEDS).map(|it| loss(&self.run(optimiser, it).x)));
            losses.sort_by(f64::total_cmp);
            losses
        })
    }

    #[track_caller]
    fn always_ends_below(&self, bound: f64, loss: impl Fn(&[f64]) -> f64) {
        let losses = self.losses(loss);
        assert!(losses.iter().flatten().all(|&it| it < bound), "{losses:?}");
    }

    #[track_caller]
    fn mostly_ends_below(&self, bound: f64, loss: impl Fn(&[f64]) -> f64) {
        let losses = self.losses(loss);
        assert!(
            losses.iter().all(|it| it[it.len() / 2] < bound),
            "{losses:?}"
        );
    }
}

fn bowl(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 1.0) * (x - 1.0)).sum()
}

fn spiky(x: &[f64], size: f64, rate: f64, rng: &mut Stream) -> f64 {
    bowl(x) + 0.1 * rng.uniform() + size * f64::from(rng.uniform() < rate)
}

#[test]
fn every_kind_of_noise_lets_most_of_the_loss_go() {
    use Noise::{Additive, Binary, Failures, HeavyTailed, Multiplicative, Shot, Spikes};
    let start = [4.0, -3.0, 2.0];
    for noise in [
        Noise::None,
        Additive,
        Multiplicative,
        HeavyTailed,
        Spikes,
        Binary,
        Shot,
        Failures,
    ] {
        let problem = NoisyProblem::new(testfns::sphere(3).unwrap(), noise, &start).unwrap();
        let case = Case {
            start: &start,
            range: RANGE,
            evals: 4000,
            measure: &|x, rng| problem.measure(x, rng),
        };
        case.mostly_ends_below(0.1 * problem.loss(&start), |x| problem.loss(x));
    }
}

#[test]
fn rare_spikes_do_not_move_the_search() {
    for (dimension, size) in [(2, 1000.0), (5, 1000.0), (10, 1000.0), (5, 1e12)] {
        let case = Case {
            start: &vec![-3.0; dimension],
            range: RANGE,
            evals: 10_000,
            measure: &|x, rng| spiky(x, size, 0.01, rng),
        };
        // pycma's median is 0.004.
        case.always_ends_below(0.004, bowl);
    }
}

#[test]
fn spikes_that_depend_on_the_place_count() {
    // The median is lowest near (1, 1), where the mean is about 4 above its minimum in each case.
    let rates: [fn(f64) -> f64; 3] = [
        |x| 0.1 / (1.0 + (-2.0 * x).exp()),
        |x| 0.05 * f64::from(x > 0.0),
        |x| 0.04 * (x + 3.0).max(0.0),
    ];
    for rate in rates {
        let mean = |x: &[f64]| bowl(x) + 100.0 * rate(x[0]);
        let grid = (-5000..5000).map(|i| mean(&[f64::from(i) / 1000.0]));
        let least = grid.fold(f64::INFINITY, f64::min);
        assert!(mean(&[1.0, 1.0]) - least > 3.8);
        let case = Case {
            start: &[3.0, -2.0],
            range: RANGE,
            evals: 20_000,
            measure: &|x, rng| spiky(x, 100.0, rate(x[0]), rng),
        };
        case.mostly_ends_below(1.5, |x| mean(x) - least);
    }
}

#[test]
fn a_narrow_valley_at_the_start_is_kept() {
    let dip = |x: &[f64]| 1.0 - (-bowl(x) / 0.18).exp();
    let case = Case {
        start: &[1.1; 6],
        range: RANGE,
        evals: 4000,
        measure: &|x, rng| dip(x) + 0.02 * (rng.uniform() - 0.5),
    };
    case.always_ends_below(1e-3, dip);
}

#[test]
fn a_plateau_or_a_penalty_around_the_start_narrows_the_probes() {
    for (dimension, outside, noise) in [(1, 1.0, 0.0), (4, 1.0, 0.0), (4, 1e9, 1e-3)] {
        let walled = |x: &[f64]| match x.iter().all(|x| x.abs() < 0.4) {
            true => x.iter().map(|x| (x - 0.1) * (x - 0.1)).sum(),
            false => outside,
        };
        let case = Case {
            start: &vec![0.0; dimension],
            range: RANGE,
            evals: 2000,
            measure: &|x, rng| walled(x) + noise * rng.uniform(),
        };
        case.always_ends_below(1e-12 + noise, walled);
    }
}

#[test]
fn a_valley_only_a_few_times_as_deep_as_the_noise_is_kept() {
    let dip = |x: &[f64]| (1e4 * bowl(x)).min(10.0);
    let case = Case {
        start: &[1.01; 2],
        range: (-100.0, 100.0),
        evals: 4000,
        measure: &|x, rng| dip(x) + 12_f64.sqrt() * rng.uniform(),
    };
    // The start's loss is 2.
    case.always_ends_below(0.5, dip);
}

#[test]
fn a_generous_box_does_no_harm() {
    for (reach, noise) in [(1e20, 0.0), (1e20, 0.3), (f64::INFINITY, 0.3)] {
        let case = Case {
            start: &[-1.0; 3],
            range: (-reach, reach),
            evals: 2000,
            measure: &|x, rng| bowl(x) + noise * rng.uniform(),
        };
        case.always_ends_below(1e-12 + 0.1 * noise, bowl);
    }
}

#[test]
fn under_heavy_tails_the_standard_error_holds_or_is_warned_of() {
    const RUNS: u64 = 60;
    for optimiser in BOTH {
        // The runs that are over 4 standard errors off: in all, and in silence. And those warned.
        let count = |size: f64| {
            let case = Case {
                start: &[3.0, -2.0],
                range: RANGE,
                evals: 4000,
                measure: &|x, rng| spiky(x, size, 0.01, rng),
            };
            (0..RUNS).fold([0; 3], |[off, silent, warned], seed| {
                let it = case.run(optimiser, seed);
                let is_off =
                    (it.value - (bowl(&it.x) + 0.05 + 0.01 * size)).abs() > 4.0 * it.std_error;
                let is_silent = is_off && !it.is_warned;
                [
                    off + u64::from(is_off),
                    silent + u64::from(is_silent),
                    warned + u64::from(it.is_warned),
                ]
            })
        };
        // The 80 fresh evaluations miss every spike in 45% of runs.
        let [off, silent, _] = count(1000.0);
        assert!(
            off > RUNS / 4 && silent == 0,
            "{optimiser:?}: {off}, {silent}"
        );
        assert_eq!(count(0.0), [0; 3], "{optimiser:?}");
    }
}
