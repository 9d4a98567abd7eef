//! Restores a noisy binary image by Gibbs sampling under an Ising prior.

use mcmc::finite::Lattice;
use mcmc::{Chain, Gibbs, Invalid, Stream};

const WIDTH: usize = 36;
const HEIGHT: usize = 24;
/// The chance that noise flips a pixel.
const FLIP: f64 = 0.15;
/// How strongly neighbouring pixels like to agree.
const SMOOTHNESS: f64 = 0.7;

fn main() -> Result<(), Invalid> {
    let (lattice, mut rng) = (Lattice::new(&[WIDTH, HEIGHT])?, Stream::new(7));
    let truth: Vec<i32> = (0..lattice.states()).map(ring).collect();
    let noisy: Vec<i32> = truth
        .iter()
        .map(|&pixel| if rng.uniform() < FLIP { -pixel } else { pixel })
        .collect();

    // Given the rest, a pixel depends only on its neighbours and on what was seen there.
    let evidence = 0.5 * ((1.0 - FLIP) / FLIP).ln();
    let mut gibbs =
        Gibbs::conditionals(0..lattice.states(), |image: &mut Vec<i32>, pixel, rng| {
            let around: i32 = lattice.neighbours(pixel).map(|other| image[other]).sum();
            let field = SMOOTHNESS * f64::from(around) + evidence * f64::from(noisy[pixel]);
            image[pixel] = if rng.uniform() < 0.5 + 0.5 * field.tanh() {
                1
            } else {
                -1
            };
        })?;

    // After a burn-in, each pixel takes the colour that it has in most sweeps.
    let mut chain = Chain::without_density(noisy.clone(), rng);
    let mut votes = vec![0; lattice.states()];
    (0..100).for_each(|_| gibbs.draw(&mut chain));
    for _ in 0..501 {
        gibbs.draw(&mut chain);
        votes
            .iter_mut()
            .zip(chain.state())
            .for_each(|(vote, pixel)| *vote += pixel);
    }
    let restored: Vec<i32> = votes.iter().map(|vote| vote.signum()).collect();

    let text = |row: &[i32]| -> String {
        row.iter()
            .map(|&pixel| if pixel > 0 { '#' } else { '.' })
            .collect()
    };
    for (before, after) in noisy.chunks(WIDTH).zip(restored.chunks(WIDTH)) {
        println!("{}    {}", text(before), text(after));
    }
    let errors = |image: &[i32]| image.iter().zip(&truth).filter(|(a, b)| a != b).count();
    println!(
        "Wrong pixels: {} before, {} after.",
        errors(&noisy),
        errors(&restored)
    );
    Ok(())
}

fn ring(pixel: usize) -> i32 {
    let across = (pixel % WIDTH) as f64 / WIDTH as f64 - 0.5;
    let down = (pixel / WIDTH) as f64 / HEIGHT as f64 - 0.5;
    if (0.2..0.42).contains(&across.hypot(down)) {
        1
    } else {
        -1
    }
}
