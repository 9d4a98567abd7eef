use std::collections::{HashMap, HashSet};

use crate::Error;

/// How many of the streams repeat an earlier one in full: their number less the number of
/// different ones.
///
/// ```
/// assert_eq!(quality::identical_streams(&[[0.1, 0.2], [0.3, 0.4], [0.1, 0.2]])?, 1);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// # Errors
/// If a stream is empty or holds NaN.
pub fn identical_streams<S: AsRef<[f64]>>(streams: &[S]) -> Result<usize, Error> {
    Ok(streams.len() - keys(streams, 1)?.into_iter().collect::<HashSet<_>>().len())
}

/// How many pairs of streams overlap: the first `window` values of one occur in a row in the other.
///
/// That is how two stretches of one cycle meet. Identical streams count too. Choose the window so
/// that [`expected_overlapping_pairs`] is negligible; 8 serves even 15-bit generators.
///
/// ```
/// let streams = [[1.0, 2.0, 3.0, 4.0], [3.0, 4.0, 5.0, 6.0], [7.0, 8.0, 9.0, 1.0]];
/// assert_eq!(quality::overlapping_pairs(&streams, 2)?, 1);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// # Errors
/// If the window is 0 or longer than a stream, or a stream holds NaN.
pub fn overlapping_pairs<S: AsRef<[f64]>>(streams: &[S], window: usize) -> Result<usize, Error> {
    Error::check(window > 0, "window", 0.0, "at least 1")?;
    let streams = keys(streams, window)?;
    let mut starting_with: HashMap<&[u64], Vec<usize>> = HashMap::new();
    for (index, stream) in streams.iter().enumerate() {
        starting_with
            .entry(&stream[..window])
            .or_default()
            .push(index);
    }
    let mut pairs = HashSet::new();
    for (index, stream) in streams.iter().enumerate() {
        let met: HashSet<_> = stream
            .windows(window)
            .filter(|run| starting_with.contains_key(run))
            .collect();
        let others = met
            .into_iter()
            .flat_map(|run| &starting_with[run])
            .filter(|&&other| other != index);
        pairs.extend(others.map(|&other| (index.min(other), index.max(other))));
    }
    Ok(pairs.len())
}

/// An upper bound on the mean of [`overlapping_pairs`], and so on the chance of any, for `streams`
/// streams of `length` independent draws from `levels` equally likely values. It is tight when small.
///
/// # Errors
/// If the window is 0 or longer than the streams, or `levels` is not a whole number from 2 up.
pub fn expected_overlapping_pairs(
    streams: usize,
    length: usize,
    window: usize,
    levels: f64,
) -> Result<f64, Error> {
    Error::check(window > 0, "window", 0.0, "at least 1")?;
    Error::at_least("values", length, window)?;
    Error::levels(levels)?;
    let pairs = streams as f64 * streams.saturating_sub(1) as f64 / 2.0;
    let alignments = 2.0 * (length - window) as f64 + 1.0;
    Ok(pairs * (alignments * libm::pow(levels, -(window as f64))).min(1.0))
}

/// The streams in a form that can be hashed. Adding 0 makes the two zeros one.
fn keys<S: AsRef<[f64]>>(streams: &[S], least_length: usize) -> Result<Vec<Vec<u64>>, Error> {
    let key = |stream: &[f64]| {
        Error::at_least("values", stream.len(), least_length)?;
        Error::no_nan(stream)?;
        Ok(stream.iter().map(|value| (value + 0.0).to_bits()).collect())
    };
    streams.iter().map(|stream| key(stream.as_ref())).collect()
}
