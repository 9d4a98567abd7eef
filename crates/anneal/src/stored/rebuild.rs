//! State that follows from what is stored.

use crate::cmaes::Cmaes;
use crate::portfolio::racing::race::Race;
use crate::portfolio::state::Portfolio;

/// Gives `cmaes` the weights and learning rates for the population that its draws were made for.
/// If they fit none, it is left without members, which validation refuses.
pub(super) fn with_parameters(mut cmaes: Cmaes) -> Cmaes {
    let (draws, per_member) = (cmaes.draws.len(), 2 * cmaes.mean.len());
    let size = draws.checked_div(per_member).unwrap_or(Cmaes::LEAST_SIZE);
    if size >= Cmaes::LEAST_SIZE && size * per_member == draws {
        cmaes.resize(size);
    }
    cmaes
}

/// Gives each search its steps to the walls. Parts that do not fit the box are left for validation
/// to refuse.
pub(super) fn with_walls<R>(mut portfolio: Portfolio<R>) -> Portfolio<R> {
    let (space, searches) = (&portfolio.space, &mut portfolio.searches);
    searches.ipop.embedding.find_walls(space);
    for search in [&mut searches.refine, &mut searches.restart] {
        if search.polish.base.x.len() == space.bounds.len() {
            search.polish.survey(space);
        }
    }
    portfolio
}

/// The same for the runs of a race.
pub(super) fn race_with_walls(mut race: Race) -> Race {
    for run in [&mut race.rivals.active, &mut race.rivals.best] {
        run.population.embedding.find_walls(&race.space);
    }
    race
}
