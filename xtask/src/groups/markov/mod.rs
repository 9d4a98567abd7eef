//! The Markov chains of Pattichis's lecture, against their exact laws.

mod continuous;
mod grid;
mod optimum;

use anyhow::Result;

use crate::reproduce::{Context, Findings, Group};

pub(super) const GROUP: Group = Group {
    name: "markov",
    title: "Markov chains against their exact laws",
    source: "Pattichis, “An Introduction to Stochastic Methods in Optimization”",
    experiments,
};

fn experiments(context: &Context, findings: &mut Findings) -> Result<()> {
    grid::study(context, findings)?;
    optimum::study(findings)?;
    continuous::study(context, findings)
}
