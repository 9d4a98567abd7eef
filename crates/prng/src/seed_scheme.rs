use core::fmt;

use rand_core::Rng;

use crate::Mt19937;

/// For study only: five ways to seed parallel processes from a clock and a process id.
///
/// **They collide.** Processes that read the same clock get only 31 different seeds under `S4` and
/// at most 15 under `S5`, however many there are, and equal seeds mean identical streams. Id 0 gets
/// seed 0 under `S1` and `S2`. Use [`Streams`](crate::Streams), where no two indices collide.
///
/// All arithmetic wraps at 32 bits.
///
/// ```
/// use prng::SeedScheme;
///
/// let (time, ticks) = (1_262_304_001, 777);
/// assert_eq!(SeedScheme::S2.seed(time, ticks, 3), 2331);
/// assert_eq!(SeedScheme::S5.seed(time, ticks, 1), SeedScheme::S5.seed(time, ticks, 16));
/// ```
///
/// Source: Lančinskas and Žilinskas, "Methods for Generation of Random Numbers in Parallel
/// Stochastic Algorithms for Global Optimization", section 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum SeedScheme {
    /// `time id`. Id 0 always gets seed 0, and the seeds are multiples of one another.
    S1,
    /// `ticks id`, with the faults of `S1`.
    S2,
    /// One process draws the seeds for all: here output number `id`, counted from 0, of an
    /// [`Mt19937`] seeded with `time`. Among 10,000 processes two collide about 1% of the time.
    S3,
    /// `(time mod 2^15) rotr r + (ticks mod 2^15) rotr r` with `r = id mod 31`. Ids 31 apart collide.
    S4,
    /// `2 (time ticks 2^(id mod 15) mod 2^30) - 1`. Ids 15 apart collide.
    S5,
}

impl SeedScheme {
    /// Every scheme, in the paper's order.
    pub const ALL: &[Self] = &[Self::S1, Self::S2, Self::S3, Self::S4, Self::S5];

    /// The seed of process `id` when its clock shows `time` seconds and `ticks` ticks.
    pub fn seed(self, time: u32, ticks: u32, id: u32) -> u32 {
        match self {
            Self::S1 => time.wrapping_mul(id),
            Self::S2 => ticks.wrapping_mul(id),
            Self::S3 => {
                let mut master = Mt19937::new(time);
                master.jump(id.into());
                master.next_u32()
            }
            Self::S4 => {
                let rotated = |value: u32| (value % (1 << 15)).rotate_right(id % 31);
                rotated(time).wrapping_add(rotated(ticks))
            }
            Self::S5 => (2 * ((time.wrapping_mul(ticks) << (id % 15)) % (1 << 30))).wrapping_sub(1),
        }
    }

    /// Reads the system clock as `(time, ticks)` for [`seed`](Self::seed).
    ///
    /// They are the seconds and the microseconds since 1970. The paper counts ticks from the start
    /// of the program, which the standard library does not record.
    #[cfg(feature = "std")]
    pub fn read_clock() -> (u32, u32) {
        let elapsed = std::time::UNIX_EPOCH
            .elapsed()
            .unwrap_or_else(|early| early.duration());
        (elapsed.as_secs() as u32, elapsed.as_micros() as u32)
    }
}

impl fmt::Display for SeedScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["S1", "S2", "S3", "S4", "S5"][*self as usize])
    }
}
