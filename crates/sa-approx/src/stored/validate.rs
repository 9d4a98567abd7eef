//! All checks of loaded state. What passes can go on without a panic, a hang or a point outside
//! the box, and has no setting that the start of a run would refuse.
//!
//! `proposed` is the number of points in the step under way, and zero between steps.

use optim_core::Bounds;
use optim_core::internal::TailTest;

use crate::Schedule;
use crate::adaptive::ellipsoid::columns;
use crate::adaptive::layout::Layout;
use crate::adaptive::state::AdaptiveState;
use crate::adaptive::step_gain::MOST_PAIRS;
use crate::methods::recursion::{MOST_HALVINGS, Recursion};
use crate::methods::settings::Settings;
use crate::probes::Probes;

/// Whether there are `count` points, all in the box.
fn probes(probes: &Probes, bounds: &Bounds, count: usize) -> bool {
    probes.dimension == bounds.len()
        && count.checked_mul(probes.dimension) == Some(probes.values.len())
        && (probes.values.chunks(probes.dimension)).all(|point| bounds.contains(point))
}

pub(crate) fn recursion(
    settings: &Settings,
    gains: &impl Schedule,
    state: &Recursion,
    proposed: usize,
) -> bool {
    let (bounds, dimension) = (&state.bounds, state.bounds.len());
    let points = [&state.previous, &state.x, &state.candidate];
    gains.check().is_ok()
        && settings.check(dimension).is_ok()
        && [0, state.batch_size(settings)].contains(&proposed)
        && probes(&state.probes, bounds, settings.largest_batch(bounds))
        && points.iter().all(|point| bounds.contains(point))
        && state.best_offsets.len() == settings.trial_points() / settings.choices() * dimension
        && state.average.iter().all(|it| bounds.contains(&it.mean))
        && (state.hessian.iter()).all(|it| it.matrix.len() == dimension * dimension)
        && state.halvings <= MOST_HALVINGS
}

pub(crate) fn adaptive(state: &AdaptiveState, proposed: usize) -> bool {
    let (axes, bounds) = (&state.transform.axes, &state.transform.bounds);
    let size = axes.len();
    let pairs = (state.directions.len().checked_div(size)).unwrap_or(MOST_PAIRS);
    let vectors = [
        &state.u,
        &state.previous,
        &state.start,
        &state.average.mean,
        &state.width_check.bias,
    ];
    if state.layout.pairs > if size == 0 { 0 } else { pairs } {
        return false;
    }
    let (points, doubtful) = (state.layout.points(), &state.screen.doubtful);
    let under_way = match doubtful.len() {
        0 if state.tail.is_under_way() => TailTest::SIDES.len(),
        0 => points,
        count => count,
    };
    axes.iter().map(|&(i, _)| i).eq(bounds.free())
        && vectors.iter().all(|vector| vector.len() == size)
        && state.directions.len() == pairs * size
        && state.ellipsoid.dimension == size
        && state.ellipsoid.rows.len() == size * columns(size)
        && state.scaling.iter().all(|scaling| {
            let pairs = if proposed > 0 || !doubtful.is_empty() {
                state.layout.pairs
            } else {
                0
            };
            scaling.left().end == size && scaling.left().len() >= pairs.max(1)
        })
        && bounds.contains(&state.average_x)
        && probes(&state.probes, bounds, Layout::most_points(pairs))
        && state.tail.axes() == size
        && (size > 0 || !state.tail.is_under_way())
        && (doubtful.is_empty()
            || state.screen.scores.len() == points && !state.tail.is_under_way())
        && doubtful.iter().all(|&index| index < points)
        && [0, under_way].contains(&proposed)
}
