//! What comes before the search: candidate lists and the first tour, within the time limit.

mod assignment;
pub(crate) mod candidate_graph;
pub(crate) mod deadline;
pub(crate) mod greedy;
pub(crate) mod neighbours;
pub(crate) mod quick_tour;
