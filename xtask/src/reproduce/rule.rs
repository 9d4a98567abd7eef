//! The rules that turn a measurement into a verdict.

use std::ops::RangeInclusive;

use plot::number::compact;

use super::verdict::Verdict;
use crate::estimate::{Estimate, FALSE_ALARM_RATE};

/// No interval can tell a tiny gain from none, so a gain is ruled out once it is under 5%. The
/// sources judge by 40 runs or fewer, or by eye, and could not have seen one so small.
const NEGLIGIBLE_RATIO: f64 = 0.95;

/// A rule in words, and its verdict. There is none if the data hold NaN or give no interval.
pub(super) struct Judgement {
    pub(super) rule: String,
    pub(super) verdict: Option<Verdict>,
    /// What the same rule makes of the 95% interval, if there is one.
    pub(super) at_95: Option<Verdict>,
}

impl Judgement {
    /// The whole strict interval must lie in `range`. A wider interval can thus only lose a pass.
    pub(super) fn within(ours: Estimate, range: RangeInclusive<f64>) -> Self {
        let verdict = |(low, high): (f64, f64)| {
            decide(
                range.contains(&low) && range.contains(&high),
                high < *range.start() || low > *range.end(),
            )
        };
        Self {
            rule: format!("must be {}", describe(&range)),
            verdict: strict(ours).filter(|_| !range.is_empty()).map(verdict),
            at_95: Some(verdict(ours.interval)),
        }
    }

    /// The whole strict interval of the winner's cost over its rival's must lie below 1.
    pub(super) fn gain(ratio: Estimate) -> Self {
        let verdict = |(low, high): (f64, f64)| decide(high < 1.0, low > NEGLIGIBLE_RATIO);
        Self {
            rule: "must be below 1".to_owned(),
            verdict: strict(ratio).map(verdict),
            at_95: Some(verdict(ratio.interval)),
        }
    }

    /// A test must keep the right law and reject a wrong one, which too small a sample cannot do.
    pub(super) fn test(p_value: f64, control_p_value: f64) -> Self {
        let [rejected, control_rejected] = [p_value, control_p_value].map(|p| p < FALSE_ALARM_RATE);
        Self {
            rule: format!("p ≥ {FALSE_ALARM_RATE:e}, and a wrong law is rejected"),
            verdict: (!p_value.is_nan()).then(|| decide(!rejected && control_rejected, rejected)),
            at_95: None,
        }
    }

    pub(super) fn exact(holds: bool) -> Self {
        Self {
            rule: "exact".to_owned(),
            verdict: Some(decide(holds, !holds)),
            at_95: None,
        }
    }
}

fn decide(holds: bool, refuted: bool) -> Verdict {
    match (holds, refuted) {
        (true, _) => Verdict::Reproduced,
        (false, true) => Verdict::NotReproduced,
        (false, false) => Verdict::Undecided,
    }
}

fn strict(estimate: Estimate) -> Option<(f64, f64)> {
    let (low, high) = estimate.strict;
    ((high - low).is_finite() && !estimate.value.is_nan()).then_some((low, high))
}

fn describe(range: &RangeInclusive<f64>) -> String {
    let (low, high) = (*range.start(), *range.end());
    let text = |x, digits| compact(x, digits);
    // Enough digits that rounding is small beside the width of the range.
    let is_faithful = |end: f64, digits| {
        text(end, digits)
            .parse()
            .is_ok_and(|shown: f64| (shown - end).abs() <= 0.1 * (high - low))
    };
    let digits = (3..9)
        .find(|&digits| is_faithful(low, digits) && is_faithful(high, digits))
        .unwrap_or(9);
    match (low, high) {
        (f64::NEG_INFINITY, _) => format!("≤ {}", text(high, 6)),
        (_, f64::INFINITY) => format!("≥ {}", text(low, 6)),
        _ if low == high => text(low, 6),
        _ => format!("{} to {}", text(low, digits), text(high, digits)),
    }
}
