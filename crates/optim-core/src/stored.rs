//! The stored form of an [`AskTell`].

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ask_tell::AskTell;
use crate::progress::{Progress, Solution};
use crate::solver::Solver;
use crate::version::Version;

#[derive(Serialize, Deserialize)]
struct Stored<S, P> {
    version: Version,
    solver: S,
    progress: P,
    asked: usize,
}

impl<S: Solver<State: Serialize> + Serialize> Serialize for AskTell<S>
where
    Solution<S>: Serialize,
{
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let (solver, progress) = (&self.solver, &self.progress);
        Stored {
            version: Version,
            solver,
            progress,
            asked: self.asked,
        }
        .serialize(serializer)
    }
}

impl<'de, S: Solver<State: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de> for AskTell<S>
where
    Solution<S>: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored {
            solver,
            progress,
            asked,
            ..
        } = Stored::<S, Progress<S::State, Solution<S>>>::deserialize(deserializer)?;
        if progress.is_sound(&solver) && asked <= progress.waiting() {
            Ok(Self::from_parts(solver, progress, asked))
        } else {
            Err(D::Error::custom(
                "the state is damaged: its parts contradict each other",
            ))
        }
    }
}
