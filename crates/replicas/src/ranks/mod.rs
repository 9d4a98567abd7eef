//! Jobs on MPI ranks. Rank 0 keeps the book, and the others ask it for one job at a time.

mod link;
mod protocol;
mod world;

pub(crate) use protocol::{follow, lead};
pub use world::World;
