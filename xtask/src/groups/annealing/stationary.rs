//! Equation 8.4 and exercise 8.1: at a fixed temperature the walk follows the Boltzmann law.

use anneal::accept::{Acceptance, Metropolis};
use anneal::schedule::Constant;
use anneal::{Annealer, Stream};
use anyhow::Result;
use plot::{Axis, Figure, Series};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};

const LOSSES: [f64; 6] = [2.0, 0.5, 3.0, 0.0, 1.5, 1.0];
const STATES: usize = LOSSES.len();
const TEMPERATURE: f64 = 1.2;
const WALKS: usize = 20_000;
const STEPS: u64 = 60;

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let weights = LOSSES.map(|loss| libm::exp(-loss / TEMPERATURE));
    let law = weights.map(|weight| weight / weights.iter().sum::<f64>());
    let gaps = limit()
        .into_iter()
        .zip(law)
        .map(|(found, exact)| (found - exact).abs());
    let error = gaps.fold(0.0, f64::max);
    let statement = "The Metropolis matrix leads to the Boltzmann law: largest error";
    findings.check(Claim::exact(statement, "0", error, error < 1e-12));

    let ends = context.replicate("fixed temperature", WALKS, |job| {
        let other = |state: &mut usize, rng: &mut Stream, _| {
            *state = (*state + 1 + rng.index(STATES - 1)) % STATES
        };
        let annealer = Annealer::new()
            .temperature(TEMPERATURE)
            .schedule(Constant)
            .neighbour(other);
        let run = annealer
            .minimize(|&state| LOSSES[state], 0)
            .seed(job.seed());
        Ok(run.max_evals(STEPS).run()?.details.last)
    })?;
    let mut counts = [0; STATES];
    ends.iter().for_each(|&state| counts[state] += 1);
    findings.check(Claim::law(
        "The annealer's walks end in that law (chi-square test)",
        "Boltzmann",
        &counts,
        &law,
    )?);

    findings.heading("The law at a fixed temperature");
    let caption = format!(
        "Where {WALKS} walks among six states stand after {STEPS} steps at the temperature T = {TEMPERATURE}, with \
         95% intervals. The Boltzmann law gives each state a share in proportion to exp(−loss / T)."
    );
    let shares =
        (0..STATES).map(|state| (LOSSES[state], Estimate::share(&ends, |&end| end == state)));
    findings.figure(
        Figure::new(
            caption,
            Axis::linear("Loss of the state"),
            Axis::linear("Share of the walks"),
        )
        .with(Series::bars(0.3, LOSSES.into_iter().zip(law)).label("Boltzmann law"))
        .with(Series::error_bars(shares).label("Annealer")),
    );
    Ok(())
}

/// The law after many steps of the transition matrix, from the first state.
fn limit() -> [f64; STATES] {
    let mut law = [0.0; STATES];
    law[0] = 1.0;
    for _ in 0..1000 {
        let before = law;
        for (from, to) in (0..STATES * STATES).map(|cell| (cell / STATES, cell % STATES)) {
            let accepted =
                libm::exp(Metropolis.ln_probability(LOSSES[to] - LOSSES[from], TEMPERATURE))
                    .min(1.0);
            let flow = before[from] * accepted / (STATES - 1) as f64;
            law[from] -= flow;
            law[to] += flow;
        }
    }
    law
}
