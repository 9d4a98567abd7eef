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
    pub(crate) figures: Result<Figures>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Figures {
    pub(crate) ours: f64,
    pub(crate) peer: Option<Compared>,
}

/// A peer's figure, and how ours compares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compared {
    pub(crate) figure: f64,
    pub(crate) ratio: f64,
    /// The quartiles of the ratio, if it was measured in rounds.
    pub(crate) spread: Option<(f64, f64)>,
}

impl Reading<'_> {
    /// The name, our figure, the peer, its figure, the ratio, the target and the result.
    pub fn cells(&self) -> [String; 7] {
        let figures = self.figures.as_ref().ok();
        let (ours, compared) = (figures.map(|it| it.ours), figures.and_then(|it| it.peer));
        let judged = compared.map(|it| it.ratio).or(ours);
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
        let result = match &self.figures {
            Err(error) => Some(format!("not run: {error:#}").replace(['\t', '\n'], " ")),
            Ok(_) => target
                .as_ref()
                .map(|&(_, met)| if met { "met" } else { "missed" }.to_owned()),
        };
        let (name, peer) = (Some(self.name.to_owned()), self.peer.map(str::to_owned));
        let ratio = compared.map(
            |it| match it.spread.map(|(a, b)| (rounded(a), rounded(b))) {
                Some((lower, upper)) => format!("{}x ({lower}–{upper})", rounded(it.ratio)),
                None => format!("{}x", rounded(it.ratio)),
            },
        );
        [
            name,
            ours.map(|figure| with_unit(figure, self.unit)),
            peer,
            compared.map(|it| with_unit(it.figure, self.unit)),
            ratio,
            target.map(|(text, _)| text),
            result,
        ]
        .map(Option::unwrap_or_default)
    }
}

/// Long times are given in microseconds or milliseconds.
fn with_unit(figure: f64, unit: &str) -> String {
    match (unit.strip_prefix("ns/"), rounded(figure)) {
        (Some(each), 1e6..) => format!("{} ms/{each}", rounded(figure / 1e6)),
        (Some(each), 1e3..) => format!("{} µs/{each}", rounded(figure / 1e3)),
        (_, figure) => format!("{figure} {unit}"),
    }
}

/// Three significant digits, which is more than a timing can repeat.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
