//! The traits of rand 0.9. Each gives the same bits as its counterpart in `rand_core` 0.10.

use rand_core::{Rng, SeedableRng};

use crate::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, Mwc64, WideStream};

macro_rules! generators {
    ($($([$($parameter:tt)*])? $name:ident $(<$argument:ident>)?),*) => {$(
        impl<$($($parameter)*)?> rand_core09::RngCore for $name $(<$argument>)? {
            #[inline]
            fn next_u32(&mut self) -> u32 {
                Rng::next_u32(self)
            }

            #[inline]
            fn next_u64(&mut self) -> u64 {
                Rng::next_u64(self)
            }

            #[inline]
            fn fill_bytes(&mut self, bytes: &mut [u8]) {
                Rng::fill_bytes(self, bytes);
            }
        }
    )*};
}

macro_rules! seedable {
    ($($name:ty),*) => {$(
        impl rand_core09::SeedableRng for $name {
            type Seed = <Self as SeedableRng>::Seed;

            fn from_seed(seed: Self::Seed) -> Self {
                SeedableRng::from_seed(seed)
            }

            fn seed_from_u64(seed: u64) -> Self {
                SeedableRng::seed_from_u64(seed)
            }
        }
    )*};
}

generators!(Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, [const LAG: usize] Mwc<LAG>, Mwc64, WideStream);
seedable!(Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc64);
