//! Published claims, and the rules that judge them.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::estimate::{Estimate, FALSE_ALARM_RATE};
use crate::number::{compact, significant};
use crate::table::{Cell, Style};

/// What our experiment says about a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The claim holds.
    Reproduced,
    /// The claim is refuted.
    NotReproduced,
    /// The data cannot tell. This is never the documented verdict.
    Undecided,
}

impl Verdict {
    fn text(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::Undecided => "undecided",
        }
    }
}

/// A published statement with our measurement and verdict. It is documented as reproduced unless it
/// [`fails_because`](Self::fails_because).
///
/// Each rule gives a wrong verdict at no more than the [`FALSE_ALARM_RATE`], with one exception: a
/// small sample can miss an effect. So where a claim fails, or is judged by [`shown`](Self::shown),
/// take enough runs to put the value ten standard errors from the edge of its range.
#[derive(Clone, Debug, Serialize)]
pub struct Claim {
    statement: String,
    published: String,
    ours: Cell,
    rule: String,
    verdict: Verdict,
    documented: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Claim {
    /// A published value, reproduced unless our strict interval misses `allowed`: the values that
    /// the source's rounding and sampling error leave open.
    pub fn agrees(
        statement: &str,
        published: &str,
        ours: Estimate,
        allowed: RangeInclusive<f64>,
    ) -> Self {
        let verdict = match place(ours, &allowed) {
            Place::Inside | Place::Across => Verdict::Reproduced,
            Place::Outside => Verdict::NotReproduced,
            Place::Unknown => Verdict::Undecided,
        };
        let rule = format!("can be {}", describe(&allowed));
        Self::new(statement, published, ours.into(), rule, verdict)
    }

    /// A published count of successes, reproduced if our share [`agrees`](Self::agrees) with the
    /// count's own 95% interval.
    pub fn count(statement: &str, (successes, trials): (usize, usize), ours: Estimate) -> Self {
        let (low, high) = Estimate::proportion(successes, trials).interval;
        Self::agrees(
            statement,
            &format!("{successes} of {trials}"),
            ours,
            low..=high,
        )
    }

    /// A claim that needs evidence, such as "A beats B": reproduced if our whole strict interval
    /// lies in `required`, and not reproduced if none of it does.
    pub fn shown(
        statement: &str,
        published: &str,
        ours: Estimate,
        required: RangeInclusive<f64>,
    ) -> Self {
        let verdict = match place(ours, &required) {
            Place::Inside => Verdict::Reproduced,
            Place::Outside => Verdict::NotReproduced,
            Place::Across | Place::Unknown => Verdict::Undecided,
        };
        let rule = format!("must be {}", describe(&required));
        Self::new(statement, published, ours.into(), rule, verdict)
    }

    /// A claim that is the null hypothesis of a test, reproduced unless the test rejects it.
    pub fn test(statement: &str, published: &str, p_value: f64) -> Self {
        let verdict = match p_value {
            FALSE_ALARM_RATE..=1.0 => Verdict::Reproduced,
            0.0..FALSE_ALARM_RATE => Verdict::NotReproduced,
            _ => Verdict::Undecided,
        };
        let ours = Cell::number(p_value, format!("p = {}", significant(p_value, 2)));
        Self::new(
            statement,
            published,
            ours,
            format!("p ≥ {FALSE_ALARM_RATE:e}"),
            verdict,
        )
    }

    /// A claim that involves no chance.
    pub fn exact(statement: &str, published: &str, ours: impl Into<Cell>, holds: bool) -> Self {
        let verdict = if holds {
            Verdict::Reproduced
        } else {
            Verdict::NotReproduced
        };
        Self::new(
            statement,
            published,
            ours.into(),
            "exact".to_owned(),
            verdict,
        )
    }

    /// Documents that the claim does not reproduce, and why.
    #[must_use]
    pub fn fails_because(self, reason: &str) -> Self {
        Self {
            documented: Verdict::NotReproduced,
            reason: Some(reason.to_owned()),
            ..self
        }
    }

    /// The verdict of this run.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the verdict of this run differs from the documented one.
    pub fn is_unexpected(&self) -> bool {
        self.verdict != self.documented
    }

    pub(super) const COLUMNS: [&str; 5] = [
        "Claim",
        "Published",
        "Ours [95% interval]",
        "Rule",
        "Verdict",
    ];

    pub(super) fn cells(&self) -> [Cell; 5] {
        let verdict = match self.verdict {
            found if self.is_unexpected() => Cell::styled(
                format!("{}; DOCUMENTED: {}", found.text(), self.documented.text()),
                Style::Bad,
            ),
            found @ Verdict::Reproduced => Cell::styled(found.text(), Style::Good),
            found => Cell::styled(found.text(), Style::Notable),
        };
        let text = |text: &str| Cell::from(text);
        [
            text(&self.statement),
            text(&self.published),
            self.ours.clone(),
            text(&self.rule),
            verdict,
        ]
    }

    /// Why the claim fails, if it does so as documented.
    pub(super) fn reason(&self) -> Option<&str> {
        self.reason.as_deref().filter(|_| !self.is_unexpected())
    }

    fn new(statement: &str, published: &str, ours: Cell, rule: String, verdict: Verdict) -> Self {
        let (statement, published) = (statement.to_owned(), published.to_owned());
        Self {
            statement,
            published,
            ours,
            rule,
            verdict,
            documented: Verdict::Reproduced,
            reason: None,
        }
    }
}

/// Where a strict interval lies with respect to a range.
enum Place {
    Inside,
    Across,
    Outside,
    Unknown,
}

fn place(estimate: Estimate, range: &RangeInclusive<f64>) -> Place {
    let (low, high) = estimate.strict;
    if !(high - low).is_finite() || estimate.value.is_nan() || range.is_empty() {
        Place::Unknown
    } else if range.contains(&low) && range.contains(&high) {
        Place::Inside
    } else if high < *range.start() || low > *range.end() {
        Place::Outside
    } else {
        Place::Across
    }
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
