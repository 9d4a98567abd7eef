//! The workloads of rand_mt and rand_distr. The benchmarks call them directly, and also through
//! this package's program, which is built with link-time optimisation.

use std::hint::black_box;

use anyhow::{Result, bail};
use rand::distr::StandardUniform;
use rand::{Rng, SeedableRng, rngs};
use rand_distr::{Cauchy, Distribution, Gamma, StandardNormal, StudentT};
use rand_mt::{Mt, Mt64};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The number of values that one call of a filling workload writes.
pub const BUFFER: usize = 65_536;

/// Fills a buffer, and returns its length.
pub type Fill = Box<dyn FnMut() -> u64>;

/// The workload called `name`. Only `gamma` and `student` use the `parameter`.
pub fn workload(name: &str, parameter: f64) -> Result<Fill> {
    let (mt, mt64) = (Mt::new(5489), Mt64::new(5489));
    let xoshiro = Xoshiro256PlusPlus::seed_from_u64(1);
    Ok(match name {
        "mt-u32" => fill::<u32>(StandardUniform, mt),
        "mt-f64" => fill::<f64>(StandardUniform, mt),
        "mt64-u64" => fill::<u64>(StandardUniform, mt64),
        "mt64-f64" => fill::<f64>(StandardUniform, mt64),
        // rand's copy of the generator is a type of its own. So the ziggurat has one caller, and is
        // inlined as in a program that draws only normals.
        "normal" => fill::<f64>(StandardNormal, rngs::Xoshiro256PlusPlus::seed_from_u64(1)),
        "cauchy" => fill(Cauchy::new(0.0, 1.0)?, xoshiro),
        "gamma" => fill(Gamma::new(parameter, 1.0)?, xoshiro),
        "student" => fill(StudentT::new(parameter)?, xoshiro),
        _ => bail!("there is no workload \"{name}\""),
    })
}

fn fill<T: Clone + Default + 'static>(
    law: impl Distribution<T> + 'static,
    mut rng: impl Rng + 'static,
) -> Fill {
    let mut buffer = vec![T::default(); BUFFER];
    let mut next = move || law.sample(&mut rng);
    Box::new(move || {
        fill_singly(&mut buffer, &mut next);
        black_box(&mut buffer).len() as u64
    })
}

/// Calls `next` for each value. In a function of its own the compiler knows that the generator is
/// not in the buffer, and so can keep it in registers.
#[inline(never)]
pub fn fill_singly<T>(buffer: &mut [T], next: &mut impl FnMut() -> T) {
    for value in buffer {
        *value = next();
    }
}
