//! Where the levels of the ladders stand: algorithms 2 and 4 of Syed and others.

use variates::math::{exp, ln};

use super::evidence::Bridge;
use super::ladder::{Ladder, Level};
use super::reference::Reference;
use crate::adaptive::mixture::StudentMixture;
use crate::memory::Scratch;
use crate::pooling::fit;
use crate::pooling::member::Member;
use crate::pooling::mode::Mode;

/// Bounds the cost of a step.
pub(crate) const MOST_LEVELS: usize = 64;
/// Twice the barrier `Λ`, at which half of all swaps fail, gives the most round trips per evaluation.
const LEVELS_PER_BARRIER: f64 = 2.0;
/// The barrier of a normal target is this for each unit of `ln β`, times the root of the dimension.
const NORMAL_BARRIER: f64 = 0.4;
/// A level that is this much hotter than the one it takes over from gets a wider proposal.
const MUCH_HOTTER: f64 = 4.0;
/// Keeps `β` and its products within the floats.
const LEAST_BETA: f64 = 1e-250;

fn levels_for(barrier: f64) -> usize {
    ((LEVELS_PER_BARRIER * barrier).ceil() as usize).clamp(2, MOST_LEVELS)
}

/// The first ladder of `cold`, spaced as if the heaviest of the `modes` were normal.
pub(crate) fn first_ladder(cold: &mut Member, modes: &[Mode]) -> Ladder {
    let transform = &cold.kernel.transform;
    let (reference, axes) = (Reference::around(modes, transform), transform.free.len());
    let ratio = |axis| reference.width_over(&modes[0], axis, transform);
    let span = (2.0 * ln((0..axes).map(ratio).fold(2.0, f64::max))).min(-ln(LEAST_BETA));
    let count = levels_for(NORMAL_BARRIER * (axes as f64).sqrt() * span);
    let heated = (1..count).map(|level| exp(-span * level as f64 / (count - 1) as f64));
    let mut ladder = Ladder {
        reference,
        levels: Vec::new(),
        next: 0,
        scans: 0,
        round_trips: 0,
        bridge: Bridge::new(0),
        direct_bridge: Bridge::new(1),
        draw: Scratch::default(),
    };
    rebuild(&mut ladder, cold, &heated.chain([0.0]).collect::<Vec<_>>());
    ladder
}

/// Pools each level over the chains, and spaces the levels so that all swaps fail equally often.
pub(crate) fn retune(chains: &mut [(&mut Member, &mut Ladder)]) {
    let mut by_chain: Vec<_> = chains.iter_mut().map(|chain| chain.1.members()).collect();
    while let Some(mut level) = by_chain
        .iter_mut()
        .map(Iterator::next)
        .collect::<Option<Vec<_>>>()
    {
        if fit::can_fit(&level) {
            fit::share(&mut level, &[]);
        }
    }
    drop(by_chain);
    let scans: f64 = chains.iter().map(|chain| chain.1.scans as f64).sum();
    let pair = |index: usize| {
        let failed: f64 = chains
            .iter()
            .map(|chain| chain.1.levels[index].rejections)
            .sum();
        (
            chains[0].1.levels[index].beta,
            (failed / scans.max(1.0)).clamp(f64::EPSILON, 1.0),
        )
    };
    let betas = equally_spaced(&(0..chains[0].1.levels.len()).map(pair).collect::<Vec<_>>());
    chains
        .iter_mut()
        .for_each(|(cold, ladder)| rebuild(ladder, cold, &betas));
}

/// New values of `β`, from each level's own and its rate of rejection with the next colder one.
fn equally_spaced(pairs: &[(f64, f64)]) -> Vec<f64> {
    let barrier: f64 = pairs.iter().map(|pair| pair.1).sum();
    let count = levels_for(barrier);
    let beta_at = |mut left: f64| {
        let mut colder = 1.0;
        for &(beta, rate) in pairs {
            let share = left / rate;
            if share < 1.0 {
                // Towards 0, the more swaps fail, the more decades of β the pair is taken to span.
                let ln_factor = match beta > 0.0 {
                    true => share * ln(beta / colder),
                    false => ln(1.0 - share) / (1.0 - rate).max(0.1),
                };
                return colder * exp(ln_factor);
            }
            (colder, left) = (beta, left - rate);
        }
        0.0
    };
    let heated =
        (1..count).map(|level| beta_at(barrier * level as f64 / count as f64).max(LEAST_BETA));
    heated.chain([0.0]).collect()
}

/// Gives `ladder` these levels. Each takes over from the one before it that is nearest in `ln β`.
fn rebuild(ladder: &mut Ladder, cold: &mut Member, betas: &[f64]) {
    let mut rng = cold.chain.rng.clone();
    let heated = ladder.levels.iter().filter(|level| level.beta > 0.0);
    let sources = heated.map(|level| (level.beta, &level.member, level.label));
    let top = (1.0, &*cold, ladder.label_of(cold));
    let level = |&beta: &f64| {
        let distance = |from: f64| ln(from / beta.max(LEAST_BETA)).abs();
        let nearer = |best: (f64, _, _), next: (f64, _, _)| {
            if distance(next.0) < distance(best.0) {
                next
            } else {
                best
            }
        };
        let (from, source, label): (f64, &Member, _) = sources.clone().fold(top, nearer);
        let mut member = source.fork(&mut rng);
        member.chain.log_density = Some(label.tempered(beta));
        if beta > 0.0 && from > MUCH_HOTTER * beta {
            widen(&mut member, (from / beta).sqrt(), &ladder.reference);
        }
        Level {
            beta,
            member,
            label,
            rejections: 0.0,
        }
    };
    ladder.levels = betas.iter().map(level).collect();
    (ladder.scans, ladder.round_trips, ladder.bridge) = (0, 0, Bridge::new(betas.len()));
    cold.chain.rng = rng;
}

/// Widens a proposal by `factor`, but not beyond the reference.
fn widen(member: &mut Member, factor: f64, reference: &Reference) {
    let mut whitening = member.kernel.whitening.clone();
    for (axis, widest) in reference.deviation.iter().enumerate() {
        whitening.widen(
            axis,
            factor.min(widest / whitening.deviation(axis)).max(1.0),
        );
    }
    member.kernel.adopt(&whitening, &StudentMixture::default());
}
