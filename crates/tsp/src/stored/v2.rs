//! Format 2 adds the field `stage` to a state.
//!
//! A state has no version of its own, and formats without names cannot tell whether one more field
//! follows. So a bit of `stay` says so, which format 1 never set.

use std::fmt;

use anneal::accept::Metropolis;
use anneal::engine::float;
use anneal::{DeltaState, Stream};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::v1::StateV1;
use crate::State;
use crate::merging::{Member, Population};
use crate::sites::array_tour::ArrayTour;
use crate::solver::cooling::Cooling;
use crate::solver::plan::Stage;

const HAS_STAGE: u8 = 1 << 7;
const FIELDS: &[&str] = &[
    "walk",
    "fingerprint",
    "site",
    "dice",
    "offered",
    "stay",
    "rng",
    "stage",
];

#[derive(Serialize, Deserialize)]
#[serde(remote = "State", rename = "State")]
struct StateV2 {
    walk: DeltaState<ArrayTour, Metropolis, Cooling>,
    fingerprint: u64,
    site: usize,
    #[serde(rename = "dice")]
    bits: u64,
    offered: u64,
    #[serde(rename = "stay", serialize_with = "with_stage_bit")]
    extra_draws: u8,
    rng: Stream,
    #[serde(default, with = "StageV2")]
    stage: Stage,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stage", rename = "Stage")]
enum StageV2 {
    Annealing,
    Descent(u32),
    Kicks,
    Merging(#[serde(with = "PopulationV2")] Population),
}

#[derive(Deserialize)]
#[serde(transparent)]
struct LastField(#[serde(with = "StageV2")] Stage);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Population", rename = "Population")]
struct PopulationV2 {
    members: Vec<Member>,
    generations: u32,
    stalled: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Member", rename = "Member")]
struct MemberV2 {
    tour: ArrayTour,
    #[serde(with = "float")]
    length: f64,
}

impl Serialize for Member {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        MemberV2::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Member {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        MemberV2::deserialize(deserializer)
    }
}

fn with_stage_bit<S: Serializer>(stay: &u8, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u8(stay | HAS_STAGE)
}

impl Serialize for State {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StateV2::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut state = deserializer.deserialize_struct("State", FIELDS, EitherFormat)?;
        state.extra_draws &= !HAS_STAGE;
        Ok(state)
    }
}

struct EitherFormat;

impl<'de> Visitor<'de> for EitherFormat {
    type Value = State;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the state of a tour solver")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<State, A::Error> {
        StateV2::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<State, A::Error> {
        let older = StateV1::deserialize(SeqAccessDeserializer::new(&mut fields))?;
        if older.stay & HAS_STAGE == 0 {
            return Ok(older.into());
        }
        let LastField(stage) =
            (fields.next_element()?).ok_or_else(|| A::Error::missing_field("stage"))?;
        Ok(State {
            stage,
            ..older.into()
        })
    }
}
