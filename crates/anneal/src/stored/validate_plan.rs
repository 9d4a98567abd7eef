//! The checks of a loaded cooling, of its plan, and of replica exchange.

use crate::ExchangeState;
use crate::methods::replica_exchange::ensemble::{Ensemble, Ladder};
use crate::walk::cooling::CoolingState;
use crate::walk::plan::Plan;
use crate::walk::plan::levels::Level;

fn positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

pub(super) fn cooling(state: &CoolingState) -> bool {
    let ordered = |(start, frozen)| positive(start) && (0.0..=start).contains(&frozen);
    state.range.is_none_or(ordered)
        && (0.0..=f64::MAX).contains(&state.temperature)
        && state.changes.iter().copied().all(positive)
        && (1..=CoolingState::MOST_SAMPLED_MOVES).contains(&(state.changes_wanted as u64))
        && (state.plan.as_ref()).is_none_or(|it| plan(it, state.range.is_some()))
}

fn plan(plan: &Plan, is_cooling: bool) -> bool {
    let (rises, gains) = (&plan.descent.rises.sizes, &plan.descent.gains.sizes);
    let level = |it: &Level| [it.temperature, it.heat, it.size].into_iter().all(positive);
    rises.iter().chain(gains).copied().all(positive)
        && plan.levels.iter().all(level)
        && [plan.cycle.is_some(), !plan.levels.is_empty()] == [is_cooling; 2]
        && (plan.cycle).is_none_or(|(_, stage)| (0.0..=f64::MAX).contains(&stage.temperature))
}

pub(crate) fn ensemble<R>(
    ladder: &Ladder,
    ensemble: &Ensemble<R>,
    cooling_of: impl Fn(&R) -> &CoolingState,
) -> bool {
    let rungs = ensemble.temperatures.len();
    let replica = |it: &CoolingState| {
        cooling(it) && [it.range.is_some(), it.plan.is_none()] == [rungs > 0; 2]
    };
    ladder.check().is_ok()
        && [0, ladder.len()].contains(&rungs)
        && [ensemble.replicas.len(), ensemble.exchanges.len() + 1] == [rungs.max(1); 2]
        && ensemble.temperatures.iter().copied().all(positive)
        && ensemble.replicas.iter().map(cooling_of).all(replica)
}

pub(super) fn exchange_state<X>(state: &ExchangeState<X>) -> bool {
    let replicas = &state.ensemble.replicas;
    ensemble(&state.ladder, &state.ensemble, |it| &it.cooling)
        && !replicas.iter().any(|it| it.best_loss.is_nan())
}
