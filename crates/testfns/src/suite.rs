use alloc::{vec, vec::Vec};

use crate::rippled::{ackley, griewank, levy, rastrigin};
use crate::valleys::rosenbrock;
use crate::wells::{
    eggholder, hartmann6, lennard_jones7, schwefel, shekel10, styblinski_tang, tsallis_quartic_plus,
};
use crate::{Error, Problem, Rotation};

/// Seventeen problems for comparing global optimisers.
///
/// | Change | Names |
/// |---|---|
/// | [Off centre](Problem::off_center) | `rastrigin2`, `rastrigin10`, `rastrigin30`, `rosenbrock2`, `rosenbrock10`, `rosenbrock30`, `ackley10`, `griewank10`, `levy10` |
/// | [Mirrored](Problem::mirrored) | `schwefel10`, `styblinski10`, `shekel10_4`, `tsallis4` (the quartic without `E0`) |
/// | None | `eggholder2`, `hartmann6`, `lj7` |
/// | Rotated by the [DCT](Rotation::dct) and off centre | `rot_rastrigin10` |
///
/// ```
/// for problem in testfns::suite() {
///     assert!(problem.eval(problem.minimizer()) - problem.minimum() < 1e-9);
/// }
/// ```
pub fn suite() -> Vec<Problem> {
    try_suite().expect("each dimension is allowed, and each change keeps the minimiser in its box")
}

fn try_suite() -> Result<Vec<Problem>, Error> {
    let rotated = rastrigin(10)?.rotated(&Rotation::dct(10)?)?;
    Ok(vec![
        rastrigin(2)?.off_center()?,
        rastrigin(10)?.off_center()?,
        rastrigin(30)?.off_center()?,
        rosenbrock(2)?.off_center()?,
        rosenbrock(10)?.off_center()?,
        rosenbrock(30)?.off_center()?,
        ackley(10)?.off_center()?,
        griewank(10)?.off_center()?,
        schwefel(10)?.mirrored()?,
        styblinski_tang(10)?.mirrored()?,
        levy(10)?.off_center()?,
        eggholder(),
        hartmann6(),
        shekel10().mirrored()?,
        tsallis_quartic_plus(0.0).mirrored()?,
        lennard_jones7(),
        rotated.named("rot_rastrigin10").off_center()?,
    ])
}
