//! The shapes of format 1. They have no version, so every format keeps them. Each is loaded through
//! the checks of its constructor.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::array::Array;
use crate::twister::{Twister, Word};
use crate::wide::{LANES, Lanes, Row};
use crate::{Error, mother_of_all};

/// Implements serde's traits for a generator from its two conversions.
macro_rules! stored_as {
    ($(const $lag:ident;)? $type:ty => $shape:ty, |$rng:ident| $store:expr, |$stored:ident| $load:expr) => {
        impl$(<const $lag: usize>)? Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $rng = self;
                <$shape>::serialize(&$store, serializer)
            }
        }

        impl<'de $(, const $lag: usize)?> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let $stored = <$shape>::deserialize(deserializer)?;
                let loaded: Result<Self, Error> = $load;
                loaded.map_err(D::Error::custom)
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
struct Streams {
    seed: u64,
}

stored_as!(crate::Streams => Streams, |streams| Streams { seed: streams.seed() }, |it| Ok(Self::new(it.seed)));
stored_as!(crate::Lecuyer => [u32; 2], |rng| rng.clone().into(), |it| it.try_into());

#[derive(Serialize, Deserialize)]
struct Lcg {
    multiplier: u64,
    increment: u64,
    modulus_less_one: u64,
    state: u64,
    output_bits: Option<(u32, u32)>,
}

impl Lcg {
    fn of(rng: &crate::Lcg) -> Self {
        Self {
            multiplier: rng.map.multiplier,
            increment: rng.map.increment,
            modulus_less_one: rng.map.max,
            state: rng.state,
            output_bits: rng.window,
        }
    }

    fn load(self) -> Result<crate::Lcg, Error> {
        Error::check_range("state", self.state, 0, self.modulus_less_one)?;
        let modulus = u128::from(self.modulus_less_one) + 1;
        let rng = crate::Lcg::new(self.multiplier, self.increment, modulus, self.state)?;
        match self.output_bits {
            Some((lowest, count)) => rng.with_output_bits(lowest, count),
            None => Ok(rng),
        }
    }
}

stored_as!(crate::Lcg => Lcg, |rng| Lcg::of(rng), |it| it.load());

#[derive(Serialize, Deserialize)]
struct MotherOfAll {
    digits: [u32; 4],
    carry: u32,
}

stored_as!(
    crate::MotherOfAll => MotherOfAll,
    |rng| MotherOfAll { digits: rng.digits, carry: rng.carry },
    |it| crate::Mwc::new(mother_of_all::BASE, mother_of_all::MULTIPLIERS, it.digits, it.carry)
        .map(|_| Self { digits: it.digits, carry: it.carry })
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Saved")]
struct Mwc<const LAG: usize> {
    base: u64,
    multipliers: Array<u32, LAG>,
    digits: Array<u32, LAG>,
    carry: u32,
}

stored_as!(
    const LAG; crate::Mwc<LAG> => Mwc<LAG>,
    |rng| Mwc {
        base: rng.base,
        multipliers: Array(rng.multipliers),
        digits: Array(rng.digits),
        carry: rng.carry,
    },
    |it| Self::new(it.base, it.multipliers.0, it.digits.0, it.carry)
);

#[derive(Serialize, Deserialize)]
struct Mwc64 {
    digits: [u64; 3],
    carry: u64,
}

stored_as!(
    crate::Mwc64 => Mwc64,
    |rng| Mwc64 { digits: rng.digits, carry: !rng.inverted_carry },
    |it| Self::from_state(it.digits, it.carry)
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Saved")]
struct Mt<W: Copy + Default, const N: usize> {
    block: Array<W, N>,
    used: u16,
}

impl<W: Word, const N: usize> Mt<W, N> {
    fn of(twister: &Twister<W, N>) -> Self {
        Self {
            block: Array(twister.block),
            used: twister.used as u16,
        }
    }

    fn load(self) -> Result<Twister<W, N>, Error> {
        Error::check_range("count of used words", self.used, 1, N as u16)?;
        let (block, zero) = (self.block.0, W::default());
        // The low bits of the first word never reach the output; `twist` drops them.
        if block[0].twist(zero) == zero && block[1..].iter().all(|&word| word == zero) {
            return Err(Error::FixedPoint);
        }
        Ok(Twister::new(block, self.used.into()))
    }
}

stored_as!(crate::Mt19937 => Mt<u32, 624>, |rng| Mt::of(&rng.0), |it| it.load().map(Self));
stored_as!(crate::Mt19937_64 => Mt<u64, 312>, |rng| Mt::of(&rng.0), |it| it.load().map(Self));

#[derive(Serialize, Deserialize)]
struct WideStream {
    words: [Row; 3],
    counter: u64,
    next: u8,
}

impl WideStream {
    fn of(rng: &crate::WideStream) -> Self {
        let (Lanes { words, counter }, next) = (rng.lanes, rng.next as u8);
        Self {
            words,
            counter,
            next,
        }
    }

    fn load(self) -> Result<crate::WideStream, Error> {
        let Self {
            words,
            counter,
            next,
        } = self;
        Error::check_range("next lane", next, 0, LANES as u8 - 1)?;
        let (lanes, next) = (Lanes { words, counter }, next.into());
        Ok(crate::WideStream { lanes, next })
    }
}

stored_as!(crate::WideStream => WideStream, |rng| WideStream::of(rng), |it| it.load());
