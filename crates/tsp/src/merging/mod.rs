//! Merging the best parts of many tours: a genetic algorithm with edge assembly crossover (EAX).
//!
//! Source: Nagata and Kobayashi, "A Powerful Genetic Algorithm Using Edge Assembly Crossover for
//! the Traveling Salesman Problem" (2013), with its single strategy and its selection by entropy.

mod ab_cycles;
mod child;
mod population;

pub(crate) use population::{Member, Population};
