//! A statement, our measurement of it, and its verdict.

use std::ops::RangeInclusive;

use anyhow::Result;
use plot::number::significant;
use serde::{Serialize, Serializer};

use super::rule::Judgement;
use super::verdict::{Kind, Verdict, snake_case};
use crate::estimate::Estimate;
use crate::table::{Cell, Style};

/// The wrong law of [`Claim::law`] is the right one to this power: a temperature a sixth too low.
const CONTROL_POWER: f64 = 1.2;

/// A statement with our measurement and verdict. It is documented as holding, unless it
/// [`fails_because`](Self::fails_because) or is [`undecided_because`](Self::undecided_because).
///
/// A strict interval reaches 4.9 standard errors. So a verdict is the same for any seed if the truth
/// lies over 9 standard errors from the edge of its range.
#[derive(Clone, Debug)]
pub struct Claim {
    statement: String,
    published: String,
    ours: Cell,
    strict_interval: Option<(f64, f64)>,
    rule: String,
    /// `None` if the data are broken.
    found: Option<Verdict>,
    /// The verdict of the 95% interval, if it gives one where the strict interval does not.
    at_95: Option<Verdict>,
    documented: Verdict,
    reason: Option<String>,
    pub(super) kind: Kind,
    /// Whether it had more runs than its documented verdict rests on.
    pub(super) scaled_up: bool,
}

impl Claim {
    /// A value, which holds if our whole strict interval lies in `range` and is refuted if none of
    /// it does. For a published value, that is what its rounding and sampling error leave open.
    pub fn value(
        statement: &str,
        published: &str,
        ours: Estimate,
        range: RangeInclusive<f64>,
    ) -> Self {
        Self::estimated(statement, published, ours, Judgement::within(ours, range))
    }

    /// A count of successes: a [`value`](Self::value) whose range is the count's own 95% interval.
    pub fn count(statement: &str, (successes, trials): (usize, usize), ours: Estimate) -> Self {
        let (low, high) = Estimate::proportion(successes, trials).interval;
        let published = format!("{successes} of {trials}");
        Self::value(statement, &published, ours, low..=high)
    }

    /// "A beats B", as the `ratio` of A's cost to B's. It is shown if our strict interval lies below
    /// 1, and ruled out if that leaves no gain of 5%.
    pub fn gain(statement: &str, published: &str, ratio: Estimate) -> Self {
        Self {
            kind: Kind::PublishedGain,
            ..Self::estimated(statement, published, ratio, Judgement::gain(ratio))
        }
    }

    /// Independent `counts` follow a `law` by the chi-square test, which must reject a slightly
    /// sharper law on the same counts.
    pub fn law(statement: &str, published: &str, counts: &[u64], law: &[f64]) -> Result<Self> {
        let sharper = Vec::from_iter(law.iter().map(|&mass| libm::pow(mass, CONTROL_POWER)));
        let p_value = quality::chi_square(counts, law)?.p_value;
        let judgement = Judgement::test(p_value, quality::chi_square(counts, &sharper)?.p_value);
        let ours = Cell::number(p_value, format!("p = {}", significant(p_value, 2)));
        Ok(Self::new(statement, published, ours, judgement))
    }

    /// A claim that involves no chance.
    pub fn exact(statement: &str, published: &str, ours: impl Into<Cell>, holds: bool) -> Self {
        Self::new(statement, published, ours.into(), Judgement::exact(holds))
    }

    /// Documents that the claim is refuted, and why.
    #[must_use]
    pub fn fails_because(self, reason: &str) -> Self {
        self.documented_as(Verdict::NotReproduced, reason)
    }

    /// Documents that the default runs cannot decide the claim, and why.
    #[must_use]
    pub fn undecided_because(self, reason: &str) -> Self {
        self.documented_as(Verdict::Undecided, reason)
    }

    /// The verdict of this run.
    pub fn verdict(&self) -> Verdict {
        self.found.unwrap_or(Verdict::Undecided)
    }

    /// Whether the data are broken, or the verdict differs from the documented one. More runs than
    /// the default may settle an undecided claim either way.
    pub fn is_unexpected(&self) -> bool {
        let may_settle = self.scaled_up && self.documented == Verdict::Undecided;
        self.found
            .is_none_or(|found| found != self.documented && !may_settle)
    }

    pub(super) fn cells(&self) -> [Cell; 5] {
        let word = self.found.map_or("no data", |found| self.kind.word(found));
        let word = match self.at_95 {
            Some(at_95) => format!("{word} (at 95%: {})", self.kind.word(at_95)),
            None => word.to_owned(),
        };
        let verdict = match self.verdict() {
            _ if self.is_unexpected() => Cell::styled(
                format!("{word}; DOCUMENTED: {}", self.kind.word(self.documented)),
                Style::Bad,
            ),
            Verdict::Reproduced => Cell::styled(word, Style::Good),
            _ => Cell::styled(word, Style::Notable),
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

    /// The verdict and its reason as a sentence, if the claim has its documented verdict.
    pub(super) fn explanation(&self) -> Option<String> {
        let reason = self.reason.as_ref()?;
        let (initial, rest) = self.kind.word(self.documented).split_at(1);
        (self.found == Some(self.documented))
            .then(|| format!("{}{rest}: {reason}", initial.to_uppercase()))
    }

    fn documented_as(self, documented: Verdict, reason: &str) -> Self {
        Self {
            documented,
            reason: Some(reason.to_owned()),
            ..self
        }
    }

    fn estimated(statement: &str, published: &str, ours: Estimate, judgement: Judgement) -> Self {
        Self {
            strict_interval: Some(ours.strict),
            ..Self::new(statement, published, ours.into(), judgement)
        }
    }

    fn new(statement: &str, published: &str, ours: Cell, judgement: Judgement) -> Self {
        let is_open = judgement.verdict == Some(Verdict::Undecided);
        Self {
            statement: statement.to_owned(),
            published: published.to_owned(),
            ours,
            strict_interval: None,
            rule: judgement.rule,
            found: judgement.verdict,
            at_95: judgement
                .at_95
                .filter(|&at_95| is_open && at_95 != Verdict::Undecided),
            documented: Verdict::Reproduced,
            reason: None,
            kind: Kind::PublishedValue,
            scaled_up: false,
        }
    }
}

/// A claim in `results.json`. Programs read it, so fields are only ever added.
#[derive(Serialize)]
struct Record<'a> {
    statement: &'a str,
    published: &'a str,
    ours: &'a Cell,
    rule: &'a str,
    verdict: Verdict,
    documented: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    kind: Kind,
    outcome: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome_at_95: Option<String>,
    unexpected: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    strict_interval: Option<(f64, f64)>,
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = Record {
            statement: &self.statement,
            published: &self.published,
            ours: &self.ours,
            rule: &self.rule,
            verdict: self.verdict(),
            documented: self.documented,
            reason: self.reason.as_deref(),
            kind: self.kind,
            outcome: snake_case(self.kind.word(self.verdict())),
            outcome_at_95: self.at_95.map(|at_95| snake_case(self.kind.word(at_95))),
            unexpected: self.is_unexpected(),
            strict_interval: self.strict_interval,
        };
        record.serialize(serializer)
    }
}
