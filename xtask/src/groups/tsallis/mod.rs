//! The exact Tsallis sampler, and generalised annealing on a quartic with 16 minima.

mod density;

use anyhow::Result;

use crate::reproduce::{Context, Findings, Group};

pub(super) const GROUP: Group = Group {
    name: "tsallis",
    title: "The exact Tsallis sampler and generalised annealing",
    source: "Deng, Chang and Yang, “An exact random number generator for visiting distribution in GSA”",
    experiments,
};

fn experiments(context: &Context, findings: &mut Findings) -> Result<()> {
    density::study(context, findings)
}
