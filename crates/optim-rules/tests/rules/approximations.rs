use optim_rules::rules;
use sa_approx::{Adaptive, Approximation, Family, Gains, Gradient};

fn gains() -> Gains {
    Gains::new(0.5, 0.2).stability(5.0)
}

/// A gradient that can be stored, and that points to the origin.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
struct Inward;

impl Gradient for Inward {
    fn measure(&mut self, x: &[f64], gradient: &mut [f64]) {
        gradient.copy_from_slice(x);
    }
}

macro_rules! each {
    ($($name:ident: $method:expr;)*) => {
        $(rules!($name, |bounds, start| $method.ask_tell(start).bounds(bounds));)*
    };
}

each! {
    minimize: Adaptive::new();
    spsa: Approximation::spsa(gains());
    // Without injected noise these two would not depend on the seed.
    finite_differences: Approximation::finite_differences(gains().inject(Family::D(1.0), 0.1));
    gradient: Approximation::gradient(Inward, gains().inject(Family::A, 2.0));
    random_direction: Approximation::random_direction(gains());
    best_of: Approximation::best_of(3, gains()).estimates(2);
    global: Approximation::spsa(gains().inject(Family::C, 0.5));
    blocking: Approximation::spsa(gains()).blocking(0.0);
    step_limit: Approximation::spsa(gains()).step_limit(0.1);
    averaging: Approximation::spsa(gains()).average_from(3).estimates(3);
    second_order: Approximation::spsa(gains()).second_order();
    every_safeguard: Approximation::best_of(2, gains()).second_order().blocking(0.1).step_limit(1.0).average_from(0);
}

#[test]
fn units_do_not_matter_to_minimize() {
    let subject =
        |bounds: &[(f64, f64)], start: &[f64]| Adaptive::new().ask_tell(start).bounds(bounds);
    optim_rules::units_do_not_matter(&subject, 1000, 1e-10);
}

#[test]
#[should_panic(expected = "with x in")]
fn units_matter_to_fixed_gains() {
    let subject = |bounds: &[(f64, f64)], start: &[f64]| {
        Approximation::spsa(gains()).ask_tell(start).bounds(bounds)
    };
    optim_rules::units_do_not_matter(&subject, 5000, 1e-3);
}
