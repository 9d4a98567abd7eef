//! What the paper says about its seven generators.

use anyhow::Result;
use plot::number::compact;

use super::study::{FORTRAN, LCG, SEQUENCES, Study, TWISTER};
use crate::estimate::Estimate;
use crate::reproduce::{Claim, Findings};
use crate::rng_quality::battery::{KS_LEVEL, LENGTH};

pub(super) fn judge(studies: &[Study], findings: &mut Findings) -> Result<()> {
    findings.claim(decimal_digits()?);
    let critical = quality::ks_critical_value(LENGTH, KS_LEVEL)?;
    let holds = (critical - 0.0136).abs() < 5e-5;
    findings.claim(Claim::exact(
        "The K-S critical value at 5%",
        "0.0136",
        critical,
        holds,
    ));

    // The paper does not name its Fortran compiler, so our stand-in cannot test that row.
    let (stand_in, named): (Vec<&Study>, Vec<&Study>) = studies
        .iter()
        .partition(|study| study.published.name == FORTRAN);
    named
        .iter()
        .for_each(|study| findings.claim(distinct(study)));
    named
        .iter()
        .for_each(|study| findings.claim(mean_ks(study)));
    let (lcg, others): (Vec<&Study>, _) =
        named.iter().partition(|study| study.published.name == LCG);
    findings.claim(rejections("Paper's LCG: sequences that K-S rejects", &lcg));
    findings.claim(
        rejections("The other five: sequences that K-S rejects", &others).fails_because(
            "a test at the 5% level rejects 25 of 500 sequences from a good generator, not 9.",
        ),
    );
    correlations(&lcg, &others, &stand_in, findings);

    let overlaps = lcg[0].repeats.iter().flat_map(|repeat| repeat.overlapping);
    let overlapping = Estimate::mean(&Vec::from_iter(overlaps));
    let statement =
        "The paper's LCG suits parallel runs: share of its pairs of sequences that overlap";
    findings.check(Claim::value(statement, "not measured", overlapping, 0.0..=0.01).fails_because(
        "the paper's LCG has a period of 32770, so its sequences are stretches of one short cycle. It \
         never repeats a value because it draws without replacement.",
    ));
    Ok(())
}

fn decimal_digits() -> Result<Claim> {
    const PUBLISHED: &str = "00010779229603364764998524975161440043812183534257398185084007";
    let mut rng = prng::Mwc::new(10, [7, 7, 0], [9, 2, 1], 13)?;
    let digits = PUBLISHED.chars().map(|digit| digit.to_digit(10));
    let matches = digits
        .filter(|&digit| digit == Some(rng.next_native()))
        .count();
    let statement = "Multiply-with-carry in base 10: digits that match";
    Ok(Claim::exact(
        statement,
        "62",
        matches,
        matches == PUBLISHED.len(),
    ))
}

/// A printed mean of 100 sequences, which is allowed its own 95% interval and its rounding.
fn mean(statement: &str, printed: &str, published: f64, rounding: f64, sample: &[f64]) -> Claim {
    let ours = Estimate::mean(sample);
    let experiments = (sample.len() / SEQUENCES) as f64;
    let reach = (ours.interval.1 - ours.value) * experiments.sqrt() + rounding;
    Claim::value(
        statement,
        printed,
        ours,
        published - reach..=published + reach,
    )
}

/// Judged on the repeats, whose leading digits show what those of 99.99…% hide.
fn distinct(study: &Study) -> Claim {
    let (name, distinct) = (study.published.name, study.published.distinct_percent);
    let percents = study.uniformities().flat_map(|it| &it.distinct_percents);
    let repeated = Vec::from_iter(percents.map(|percent| 100.0 - percent));
    let (published, printed) = (100.0 - distinct, format!("100 − {distinct}"));
    let statement = format!("{name}: repeated values (%)");
    let claim = mean(&statement, &printed, published, 5e-4, &repeated);
    if !(99.0..100.0).contains(&distinct) {
        return claim;
    }
    let levels = compact(100.0 * LENGTH as f64 / (2.0 * published), 1);
    claim.fails_because(&format!(
        "{name} has over 2e9 levels, but its published repeats imply about {levels}, as if the values had been rounded."
    ))
}

fn mean_ks(study: &Study) -> Claim {
    let (name, published) = (study.published.name, study.published.ks);
    let sample = Vec::from_iter(study.uniformities().flat_map(|it| &it.ks).copied());
    let statement = format!("{name}: mean K-S statistic");
    let claim = mean(&statement, &published.to_string(), published, 5e-6, &sample);
    if name != TWISTER {
        return claim;
    }
    claim.undecided_because(
        "a good generator's mean K-S statistic, 0.00867, is inside the range that MT19937's published one allows, \
         but only by 1%.",
    )
}

fn rejections(statement: &str, studies: &[&Study]) -> Claim {
    let published = studies.iter().map(|study| study.published.rejected).sum();
    let repeats = || studies.iter().flat_map(|study| study.uniformities());
    let trials = studies.len() * SEQUENCES;
    let ours = Estimate::proportion(
        repeats().map(|repeat| repeat.rejected).sum(),
        repeats().count() * SEQUENCES,
    );
    Claim::count(statement, (published, trials), ours)
}

fn correlations(lcg: &[&Study], others: &[&Study], stand_in: &[&Study], findings: &mut Findings) {
    let percentiles = |studies: &[&Study]| -> Vec<f64> {
        let repeats = studies.iter().flat_map(|study| &study.repeats);
        repeats.map(|repeat| repeat.correlation()).collect()
    };
    let claim = Claim::value(
        "The other five: 95th percentile of |correlation|",
        "0.0030 to 0.0098",
        Estimate::mean(&percentiles(others)),
        0.0030..=0.0098,
    );
    findings.claim(claim.fails_because(
        "independent sequences of 10000 values give a 95th percentile of 1.96 / 100, whatever the generator.",
    ));

    let claim = Claim::gain(
        "The paper's LCG is the least correlated: its percentile over the others'",
        "below 1",
        Estimate::ratio_of_means(&percentiles(lcg), &percentiles(others)),
    );
    findings.claim(claim);

    findings.check(Claim::value(
        "L'Ecuyer's generator, our stand-in for Fortran, is as correlated as those five: ratio",
        "1",
        Estimate::ratio_of_means(&percentiles(stand_in), &percentiles(others)),
        0.95..=1.05,
    ));
}
