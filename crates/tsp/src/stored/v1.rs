//! The shapes of format 1, which never change. A tour is checked on loading, and
//! against its instance by `Solver::resume`.

use anneal::accept::Metropolis;
use anneal::{DeltaState, Stream};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::State;
use crate::problem::instance::check_distinct;
use crate::sites::array_tour::ArrayTour;
use crate::solver::cooling::Cooling;
use crate::solver::plan::Stage;

#[derive(Deserialize)]
pub(super) struct StateV1 {
    walk: DeltaState<ArrayTour, Metropolis, Cooling>,
    fingerprint: u64,
    site: usize,
    dice: u64,
    /// Up to `u64::MAX` in format 1, so it is no `usize`.
    offered: u64,
    pub(super) stay: u8,
    rng: Stream,
}

impl From<StateV1> for State {
    fn from(stored: StateV1) -> Self {
        Self {
            walk: stored.walk,
            fingerprint: stored.fingerprint,
            site: stored.site,
            bits: stored.dice,
            offered: stored.offered,
            extra_draws: stored.stay,
            rng: stored.rng,
            stage: Stage::Annealing,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Cooling", rename = "Cooling")]
struct CoolingV1 {
    sites: f64,
    begun: f64,
    first_step: u64,
    round: u8,
}

impl Serialize for Cooling {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        CoolingV1::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Cooling {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CoolingV1::deserialize(deserializer)
    }
}

impl Serialize for ArrayTour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.order.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ArrayTour {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let order = Vec::<u32>::deserialize(deserializer)?;
        check_distinct(order.iter().map(|&site| site as usize), order.len())
            .map_err(|error| D::Error::custom(format_args!("the state is damaged: {error}")))?;
        Ok(Self::new(order))
    }
}
