//! Arithmetic on slices.

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `sum += factor * term`.
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

pub(crate) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// Shortens `step` to `limit`, and says whether it was longer.
pub(crate) fn shorten(step: &mut [f64], limit: f64) -> bool {
    // Dividing by the largest element keeps the squares in range.
    let largest = step.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let squares: f64 = step.iter().map(|x| (x / largest) * (x / largest)).sum();
    let factor = limit / largest / squares.sqrt();
    if factor < 1.0 {
        scale(step, factor);
    }
    factor < 1.0
}
