use crate::ks::sorted;
use crate::{Error, TestResult, kolmogorov};

/// The cells that the exact p-value may visit: about a tenth of a second.
const WORK_LIMIT: usize = 100_000_000;

/// The two-sample Kolmogorov-Smirnov test: do the samples come from one law?
///
/// The statistic is the largest gap between the empirical distribution functions. The p-value is
/// the exact share of the ways to split the pooled values that give a gap as large, so it allows
/// for ties. That takes too long beyond about 100,000 values in each sample, or 20,000 with heavy
/// ties. It is then the one-sample p-value at the effective size `nm/(n+m)`, which is within 0.002
/// without ties and conservative with them.
///
/// ```
/// let test = quality::ks_two_sample(&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0])?;
/// assert_eq!(test.statistic, 1.0);
/// assert!((test.p_value - 0.1).abs() < 1e-12); // 2 of the 20 splits
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Hodges, "The Significance Probability of the Smirnov Two-Sample Test" (1958).
///
/// # Errors
/// If either sample is empty or holds NaN.
pub fn ks_two_sample(first: &[f64], second: &[f64]) -> Result<TestResult, Error> {
    let (first, second) = (sorted(first)?, sorted(second)?);
    let sizes = Sizes {
        first: first.len(),
        pooled: first.len() + second.len(),
    };
    let (mut i, mut j, mut widest) = (0, 0, 0);
    let mut tie_ends = Vec::new();
    while let Some(&value) = first
        .get(i)
        .into_iter()
        .chain(second.get(j))
        .min_by(|a, b| a.total_cmp(b))
    {
        i += first[i..].iter().take_while(|&&x| x == value).count();
        j += second[j..].iter().take_while(|&&x| x == value).count();
        widest = widest.max(sizes.gap(i, i + j));
        tie_ends.push(i + j);
    }
    let product = first.len() as f64 * second.len() as f64;
    let statistic = widest as f64 / product;
    let effective_size = (product / sizes.pooled as f64).round() as usize;
    let p_value = sizes.chance_of_gap(widest, &tie_ends);
    Ok(TestResult::new(
        statistic,
        p_value.unwrap_or_else(|| kolmogorov::survival(effective_size.max(1), statistic)),
    ))
}

#[derive(Clone, Copy)]
struct Sizes {
    first: usize,
    pooled: usize,
}

impl Sizes {
    /// `nm` times the gap once `from_first` of the `seen` least values belong to the first sample.
    fn gap(self, from_first: usize, seen: usize) -> u128 {
        (from_first as u128 * self.pooled as u128).abs_diff(seen as u128 * self.first as u128)
    }

    /// Deals the pooled values out at random, in order, and collects the chance of the deals whose
    /// gap reaches `widest` at the end of a run of ties. `None` if that is too much work.
    fn chance_of_gap(self, widest: u128, tie_ends: &[usize]) -> Option<f64> {
        // The chance of each count dealt to the first sample; zero outside `low..high`.
        let mut chance = vec![0.0; self.first + 2];
        chance[0] = 1.0;
        let (mut low, mut high, mut reached, mut work) = (0, 1, 0.0, 0);
        let mut tie_ends = tie_ends.iter().peekable();
        for seen in 1..=self.pooled {
            let left = (self.pooled - seen + 1) as f64;
            let (per_value, mut wanted, mut moving) = (1.0 / left, (self.first - low) as f64, 0.0);
            for slot in &mut chance[low..=high] {
                let share = *slot * per_value;
                *slot = share * (left - wanted) + moving;
                moving = share * wanted;
                wanted -= 1.0;
            }
            high += 1;

            let compared = tie_ends.next_if_eq(&&seen).is_some();
            let mut retire = |count: usize| {
                let too_wide = compared && self.gap(count, seen) >= widest;
                let done = too_wide || chance[count] < 1e-300;
                if done {
                    reached += if too_wide { chance[count] } else { 0.0 };
                    chance[count] = 0.0;
                }
                done
            };
            while low < high && retire(low) {
                low += 1;
            }
            while low < high && retire(high - 1) {
                high -= 1;
            }
            if low == high {
                break;
            }
            work += high - low;
            if work > WORK_LIMIT {
                return None;
            }
        }
        Some(reached)
    }
}
