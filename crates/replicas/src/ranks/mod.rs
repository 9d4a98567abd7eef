//! Jobs on MPI ranks. Rank 0 keeps the queue, and the others ask it for one job at a time.

mod lifetime;
mod link;
mod protocol;
mod team;
mod turnaround;
mod world;

pub use protocol::guarded;
pub(crate) use protocol::{Ending, follow, lead, roll_call};
pub use team::Team;
pub use world::World;
