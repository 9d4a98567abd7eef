//! Classical annealing: the book's examples and exercises, and the lecture's reward tour.

mod four_wells;
mod many_minima;
mod quartic;
mod stationary;
mod threshold;
mod tours;

use anyhow::Result;

use crate::reproduce::{Context, Findings, Group};

pub(super) const GROUP: Group = Group {
    name: "annealing",
    title: "Classical simulated annealing",
    source: "Spall, “Introduction to Stochastic Search and Optimization”, chapter 8, and Pattichis's lecture on stochastic methods in optimisation",
    experiments,
};

fn experiments(context: &Context, findings: &mut Findings) -> Result<()> {
    stationary::study(context, findings)?;
    threshold::study(context, findings)?;
    tours::ten_cities(context, findings)?;
    quartic::study(context, findings)?;
    many_minima::study(context, findings)?;
    four_wells::study(context, findings)?;
    tours::rewards(context, findings)
}
