//! Stochastic approximation: the book's global examples, and the lecture's random directions.

mod cosines;
mod directions;
mod families;
mod griewank;
mod quartic;

use anyhow::Result;

use crate::reproduce::{Context, Findings, Group};

pub(super) const GROUP: Group = Group {
    name: "approximation",
    title: "Stochastic approximation",
    source: "Spall, “Introduction to Stochastic Search and Optimization”, chapter 8, and Pattichis's lecture on stochastic methods in optimisation",
    experiments,
};

fn experiments(context: &Context, findings: &mut Findings) -> Result<()> {
    cosines::with_noise(context, findings)?;
    cosines::without_noise(context, findings)?;
    quartic::study(context, findings)?;
    families::study(findings);
    griewank::study(context, findings)?;
    directions::study(context, findings)
}
