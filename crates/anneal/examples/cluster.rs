//! A multistart over MPI ranks that survives being killed. The result is the same on any number of
//! ranks.
//!
//! ```text
//! cargo build --release --features mpi --example cluster
//! mpirun -n 4 target/release/examples/cluster [CHECKPOINT]
//! ```

use std::time::Duration;

fn schwefel(x: &[f64]) -> f64 {
    x.iter()
        .map(|x| 418.982_887_272_433_8 - x * x.abs().sqrt().sin())
        .sum()
}

fn main() -> Result<(), anneal::Error> {
    let world = anneal::World::init()?;
    let path = std::env::args()
        .nth(1)
        .unwrap_or("cluster.checkpoint".into());
    let best = anneal::multistart(200, |_| {
        anneal::Annealer::new().minimize(schwefel, &[(-500.0, 500.0); 6])
    })
    .seed(7)
    .checkpoint(path, Duration::from_secs(60))
    .ranks(&world)
    .run()?;
    if world.rank() == 0 {
        println!("{best}");
    }
    Ok(())
}
