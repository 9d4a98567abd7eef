//! Finds the lowest-energy arrangement of a cluster of atoms.
//!
//! `cargo run --release --example lennard_jones [ATOMS]`; 13 atoms form an icosahedron at -44.3268.

fn energy(coordinates: &[f64]) -> f64 {
    let atoms: &[[f64; 3]] = coordinates.as_chunks().0;
    let pairs = atoms
        .iter()
        .enumerate()
        .flat_map(|(i, a)| atoms[..i].iter().map(move |b| (a, b)));
    pairs
        .map(|(a, b)| {
            let squared_distance: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
            let attraction = squared_distance.powi(-3);
            4.0 * attraction * (attraction - 1.0)
        })
        .sum()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let atoms: usize = std::env::args()
        .nth(1)
        .map_or(Ok(13), |text| text.parse())?;
    let half_side = 0.8 * (atoms as f64).cbrt();
    let mut lowest = f64::INFINITY;
    let best = anneal::minimize(energy, &vec![(-half_side, half_side); 3 * atoms])
        .seed(7)
        .max_evals(50_000 * 3 * atoms as u64)
        .observe(|step| {
            if step.best < lowest - 1.0 {
                lowest = step.best;
                println!("{:>9} evaluations: {lowest:.4}", step.evals);
            }
        })
        .run()?;
    println!("\n{atoms}\nenergy {:.6}", best.value);
    for [x, y, z] in best.x.as_chunks().0 {
        println!("Ar {x:9.5} {y:9.5} {z:9.5}");
    }
    Ok(())
}
