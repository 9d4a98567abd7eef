//! The result of a benchmark, and its verdict.

use anyhow::Result;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// What a benchmark measured.
#[derive(Debug)]
pub struct Reading<'a> {
    pub(crate) name: &'a str,
    pub(crate) unit: &'a str,
    pub(crate) peer: Option<&'a str>,
    pub(crate) target: Option<Target>,
    /// Ours, and then the peer's if there is one.
    pub(crate) values: Result<Vec<f64>>,
    pub(crate) ratio: fn(f64, f64) -> f64,
}

impl Reading<'_> {
    /// The name, our figure, the peer, its figure, the ratio, the target and the result.
    pub fn cells(&self) -> [String; 7] {
        let values = self.values.as_deref().unwrap_or_default();
        let figure = |side| {
            values
                .get(side)
                .map(|&x| format!("{} {}", rounded(x), self.unit))
        };
        let (ratio, judged) = match *values {
            [ours, peer] => (
                Some((self.ratio)(ours, peer)),
                Some((self.ratio)(ours, peer)),
            ),
            _ => (None, values.first().copied()),
        };
        let suffix = if self.peer.is_some() { "x" } else { "" };
        let target = self.target.map(|target| match target {
            Target::AtLeast(limit) => (
                format!("≥ {}{suffix}", rounded(limit)),
                judged.is_some_and(|x| x >= limit),
            ),
            Target::AtMost(limit) => (
                format!("≤ {}{suffix}", rounded(limit)),
                judged.is_some_and(|x| x <= limit),
            ),
        });
        let result = match &self.values {
            Err(error) => Some(format!("not run: {error:#}").replace(['\t', '\n'], " ")),
            Ok(_) => target
                .as_ref()
                .map(|&(_, met)| if met { "met" } else { "missed" }.to_owned()),
        };
        let (name, peer) = (Some(self.name.to_owned()), self.peer.map(str::to_owned));
        let ratio = ratio.map(|ratio| format!("{}x", rounded(ratio)));
        [
            name,
            figure(0),
            peer,
            figure(1),
            ratio,
            target.map(|(text, _)| text),
            result,
        ]
        .map(Option::unwrap_or_default)
    }
}

/// Three significant digits, which is more than a timing can repeat.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
