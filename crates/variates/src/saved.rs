//! A law is saved as the arguments of its `new`, and loaded through it, so it is validated.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{BoxMuller, Cauchy, Gamma, IsotropicTsallis, MimickingT, MultivariateCauchy, Tsallis};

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
save_as_parameters!(Tsallis { q, temperature });
