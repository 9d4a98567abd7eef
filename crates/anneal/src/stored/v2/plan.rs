//! The default plan of cooling, and replica exchange.

use optim_core::Stream;
use optim_core::engine::{Ledger, float};
use optim_core::internal::stored::{Stored, deserialize_versioned, serialize_versioned};
use optim_core::internal::stored_as;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ExchangeState;
use crate::methods::replica_exchange::ensemble::{Ensemble, Ladder};
use crate::stored::validate_plan;
use crate::walk::delta_walk::DeltaWalk;
use crate::walk::plan::cycle::{Cycle, Kind, Stage};
use crate::walk::plan::descent::{Descent, Latest};
use crate::walk::plan::levels::Level;
use crate::walk::plan::sequence::{Plan, Restarts};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Latest")]
struct LatestShape {
    sizes: Vec<f64>,
    seen: u64,
}
stored_as!(Latest => LatestShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Descent")]
struct DescentShape {
    rises: Latest,
    gains: Latest,
    steps: u64,
    last_gain: u64,
}
stored_as!(Descent => DescentShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Level")]
struct LevelShape {
    temperature: f64,
    heat: f64,
    size: f64,
}
stored_as!(Level => LevelShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind")]
enum KindShape {
    Restart,
    Long,
    Reheat,
}
stored_as!(Kind => KindShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Cycle")]
struct CycleShape {
    kind: Kind,
    begin: f64,
    end: f64,
    heat: f64,
    ceiling: f64,
}
stored_as!(Cycle => CycleShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stage")]
struct StageShape {
    temperature: f64,
    begin: f64,
    end: f64,
}
stored_as!(Stage => StageShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Restarts")]
struct RestartsShape {
    count: u64,
    #[serde(with = "float")]
    lowest: f64,
    #[serde(with = "float")]
    highest: f64,
}
stored_as!(Restarts => RestartsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Plan")]
struct PlanShape {
    descent: Descent,
    levels: Vec<Level>,
    heat: f64,
    cycle: Option<(Cycle, Stage)>,
    restarts: Restarts,
    #[serde(with = "float")]
    record: f64,
    #[serde(with = "float")]
    last_loss: f64,
    moved_at: f64,
}
stored_as!(Plan => PlanShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Ladder")]
enum LadderShape {
    Found(usize),
    Given(Vec<f64>),
}
stored_as!(Ladder => LadderShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Ensemble")]
struct EnsembleShape<R> {
    replicas: Vec<R>,
    temperatures: Vec<f64>,
    exchanges: Vec<(u64, u64)>,
    odd: bool,
    rng: Stream,
}
stored_as!(Ensemble<R> => EnsembleShape<R>);

#[derive(Serialize)]
struct ExchangeFields<'s, X> {
    ladder: &'s Ladder,
    ledger: &'s Ledger,
    ensemble: &'s Ensemble<DeltaWalk<X>>,
}

#[derive(Deserialize)]
#[serde(remote = "ExchangeState")]
struct ExchangeStateShape<X> {
    ladder: Ladder,
    #[serde(deserialize_with = "Ledger::load")]
    ledger: Ledger,
    ensemble: Ensemble<DeltaWalk<X>>,
}

#[derive(Deserialize)]
#[serde(transparent, bound = "X: Deserialize<'de>")]
struct Unchecked<X>(#[serde(with = "ExchangeStateShape")] ExchangeState<X>);

impl<X: Serialize> Serialize for ExchangeState<X> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let fields = ExchangeFields {
            ladder: &self.ladder,
            ledger: &self.ledger,
            ensemble: &self.ensemble,
        };
        serialize_versioned("ExchangeState", &fields, serializer)
    }
}

impl<'de, X: Deserialize<'de>> Deserialize<'de> for ExchangeState<X> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored: Stored<Unchecked<X>, Unchecked<X>> =
            deserialize_versioned("ExchangeState", &["version", "v2"], deserializer)?;
        match stored {
            Stored::V2(Unchecked(state)) if validate_plan::exchange_state(&state) => Ok(state),
            _ => Err(D::Error::custom(
                "the state is damaged: its parts contradict each other",
            )),
        }
    }
}
