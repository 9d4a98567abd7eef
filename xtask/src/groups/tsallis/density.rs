//! The paper's figure 2: the sampler against the density.

use anyhow::Result;
use plot::{Axis, Figure, Histogram, Series};
use variates::Tsallis;

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};

const Q: f64 = 2.6;
const DRAWS: usize = 1_000_000;
/// The paper judges the match by eye, which would not see a gap of half a percent.
const MATCH: f64 = 0.005;

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let law = Tsallis::new(Q, 1.0)?;
    let (mut papers, mut ours) = (vec![0.0; DRAWS], vec![0.0; DRAWS]);
    law.mimicking_t()
        .fill(&mut context.rng("the paper's sampler")?, &mut papers);
    law.fill(&mut context.rng("the vectorised sampler")?, &mut ours);

    let matches = |statement: &str, draws: &[f64]| {
        let statistic = quality::ks_test(draws, |x| law.cdf(x))?.statistic;
        let distance = Estimate::ks_distance(statistic, draws.len());
        anyhow::Ok(Claim::value(statement, "a match", distance, 0.0..=MATCH))
    };
    let statement = format!("The paper's sampler follows the law at q = {Q}: K-S distance");
    findings.claim(matches(&statement, &papers)?);
    let statement = "The vectorised sampler follows the law: K-S distance";
    findings.check(matches(statement, &ours)?);
    // Two humps would leave a dip in the middle.
    let central: Vec<f64> = papers
        .iter()
        .map(|x| x.abs())
        .filter(|&x| x < 1.0)
        .collect();
    findings.claim(Claim::value(
        "No dip at 0: draws within ±0.5 over those within ±1",
        "one hump",
        Estimate::share(&central, |&x| x < 0.5),
        0.5..=f64::INFINITY,
    ));

    findings.heading("The sampler");
    findings.note(
        "Generalised simulated annealing (GSA) draws its steps from the Tsallis law, whose tails grow \
         heavier with q: it is Gaussian at q = 1 and Cauchy at q = 2. The paper samples it exactly, as a \
         normal variate over the root of a gamma variate. `Tsallis::fill` samples the same law in a \
         vectorised form. An earlier, approximate sampler gave two humps from q = 2.6.",
    );
    let samples = [
        ("The paper's sampler", &papers[..]),
        ("Tsallis::fill", &ours[..]),
    ];
    let caption = format!(
        "The Tsallis density at q = {Q} and temperature 1, with histograms of {DRAWS} draws from each \
         sampler (the paper's figure 2). The tails are so heavy that {:.0}% of all draws lie outside the figure.",
        200.0 * law.cdf(-20.0)
    );
    findings.figure(density_figure(&caption, &law, 20.0, samples));
    let caption = "A close-up of the same draws. Both samplers give one hump, and follow the exact density \
                   to its top.";
    findings.figure(density_figure(caption, &law, 2.0, samples));
    Ok(())
}

/// The samples take alternate bins, so that neither hides the other.
fn density_figure(
    caption: &str,
    law: &Tsallis,
    reach: f64,
    samples: [(&str, &[f64]); 2],
) -> Figure {
    let curve = (-300..=300)
        .map(|i| f64::from(i) / 300.0 * reach)
        .map(|x| (x, law.pdf(x)));
    let mut figure = Figure::new(
        caption,
        Axis::linear("Step"),
        Axis::log("Probability density (log scale)"),
    )
    .half_width()
    .with(Series::line(curve).label("Exact").color(5));
    for (index, (label, draws)) in samples.into_iter().enumerate() {
        let histogram = Histogram::new(draws.iter().copied(), (-reach, reach), 81);
        let bins = histogram.densities().skip(index).step_by(2);
        let tops = bins.map(|(left, right, density)| (f64::midpoint(left, right), density));
        figure = figure.with(Series::points(tops).label(label).color(index));
    }
    figure
}
