//! The instance as the solver sees it, and its data structures: a k-d tree, two kinds of tour
//! and the graph of candidate edges.

pub(crate) mod array_tour;
pub(crate) mod graph;
pub(crate) mod kd_tree;
pub(crate) mod site_map;
pub(crate) mod two_level_list;
