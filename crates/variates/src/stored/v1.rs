//! The shapes of format 1. They have no version, so every format keeps them. A law is stored as the
//! arguments of its `new`, and loaded through it.

use core::fmt;

use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::supply::BLOCK;
use crate::{
    BoxMuller, Cauchy, Discrete, Gamma, IsotropicTsallis, MimickingT, MultivariateCauchy, Normal,
    Supply, Tsallis,
};

macro_rules! save_as_parameters {
    ($law:ident { $($parameter:ident),+ }) => {
        const _: () = {
            #[derive(Serialize, Deserialize)]
            struct Parameters {
                $($parameter: f64),+
            }

            impl Serialize for $law {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    Parameters { $($parameter: self.$parameter()),+ }.serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for $law {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let saved = Parameters::deserialize(deserializer)?;
                    Self::new($(saved.$parameter),+).map_err(D::Error::custom)
                }
            }
        };
    };
}

save_as_parameters!(BoxMuller { mean, std_dev });
save_as_parameters!(Cauchy { median, scale });
save_as_parameters!(Gamma { shape, scale });
save_as_parameters!(IsotropicTsallis { q, temperature });
save_as_parameters!(MimickingT { q, temperature });
save_as_parameters!(MultivariateCauchy { scale });
save_as_parameters!(Normal { mean, std_dev });
save_as_parameters!(Tsallis { q, temperature });

impl<T: Serialize> Serialize for Discrete<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.cumulative.serialize(serializer)
    }
}

impl<'de, S: AsRef<[f64]> + Deserialize<'de>> Deserialize<'de> for Discrete<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let cumulative = S::deserialize(deserializer)?;
        match cumulative.as_ref() {
            table @ [.., 1.0] if table[0] >= 0.0 && table.is_sorted() => Ok(Self { cumulative }),
            _ => Err(D::Error::custom(
                "cumulative probabilities must rise from at least 0 to exactly 1",
            )),
        }
    }
}

/// A supply is stored as the list of the values that it has left.
impl Serialize for Supply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.left())
    }
}

impl<'de> Deserialize<'de> for Supply {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Values)
    }
}

struct Values;

impl<'de> Visitor<'de> for Values {
    type Value = Supply;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a supply of at most {BLOCK} finite numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut values: A) -> Result<Supply, A::Error> {
        let mut supply = Supply::new();
        while let Some(value) = values.next_element::<f64>()? {
            if !value.is_finite() {
                return Err(Error::invalid_value(Unexpected::Float(value), &self));
            }
            if supply.used == 0 {
                return Err(Error::invalid_length(BLOCK + 1, &self));
            }
            supply.block[BLOCK - supply.used] = value;
            supply.used -= 1;
        }
        supply.block.rotate_right(supply.used);
        Ok(supply)
    }
}
