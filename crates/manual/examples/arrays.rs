//! Points are slices, which ndarray and nalgebra both view without a copy.

use std::error::Error;

use nalgebra::{DMatrix, DVector, DVectorView};
use ndarray::{Array2, Array3, ArrayView1, Axis, array};

fn main() -> Result<(), Box<dyn Error>> {
    // nalgebra: a line of least absolute deviations, which the outlier at 3 does not move.
    let design = DMatrix::from_fn(5, 2, |row, column| (row as f64).powi(column as i32));
    let observed = DVector::from_vec(vec![1.0, 3.0, 5.0, 70.0, 9.0]);
    let deviations = |x: &[f64]| (&design * DVectorView::from_slice(x, 2) - &observed).lp_norm(1);
    let start = DVector::zeros(2);
    let run = anneal::minimize(deviations, &[(-100.0, 100.0); 2]).start(start.as_slice());
    let line = DVector::from_vec(run.seed(7).max_evals(5000).run()?.x);
    println!("intercept and slope: {:.3}", line.transpose());
    assert!((line - DVector::from_vec(vec![1.0, 2.0])).norm() < 1e-3);

    // ndarray: a Gaussian with this precision, and its draws as chains × draws × parameters.
    let (mean, precision) = (array![1.0, -2.0], array![[2.0, 1.0], [1.0, 3.0]]);
    let log_density = |x: &[f64]| {
        let offset = &ArrayView1::from(x) - &mean;
        -0.5 * offset.dot(&precision.dot(&offset))
    };
    let draws = mcmc::sample(log_density, &[0.0; 2])
        .warmup(1000)
        .draws(2000)
        .seed(7)
        .run()?;
    let mut all = Array3::zeros((draws.chains(), draws.len(), 2));
    for draw in draws.iter() {
        let mut chain = all.index_axis_mut(Axis(0), draw.chain);
        chain
            .row_mut(draw.index as usize)
            .assign(&ArrayView1::from(draw.x));
    }
    let chain_means = all.mean_axis(Axis(1)).ok_or("there are no draws")?;
    println!("the mean of each chain:\n{chain_means:.2}");
    assert!((chain_means - &mean).iter().all(|error| error.abs() < 0.2));

    // A law fills the memory of either kind of matrix.
    let (normal, mut rng) = (
        variates::Normal::new(0.0, 1.0)?,
        prng::Streams::new(7).get(0),
    );
    let (mut first, mut second) = (Array2::zeros((3, 3)), DMatrix::zeros(3, 3));
    normal.fill(
        &mut rng,
        first.as_slice_mut().ok_or("it is not contiguous")?,
    );
    normal.fill(&mut rng, second.as_mut_slice());
    println!("random matrices:\n{first:.2}{second:.2}");
    Ok(())
}
