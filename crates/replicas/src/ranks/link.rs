//! Serialised messages between ranks.

use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::encoding::encode;
use crate::error::Error;

const MESSAGE: i32 = 0x5445;
const FAREWELL: i32 = 0x5446;

/// Keeps a waiting rank from taking a core that a job could use.
const NAP: Duration = Duration::from_micros(50);

pub(crate) struct Link {
    universe: Universe,
    /// The ranks that have said farewell.
    departed: Vec<i32>,
}

impl Link {
    pub(super) fn new(universe: Universe) -> Self {
        Self {
            universe,
            departed: Vec::new(),
        }
    }

    pub(super) fn rank(&self) -> u32 {
        self.universe.world().rank().unsigned_abs()
    }

    pub(super) fn size(&self) -> u32 {
        self.universe.world().size().unsigned_abs()
    }

    pub(super) fn send(&mut self, rank: u32, message: &impl Serialize) -> Result<(), Error> {
        let refuse =
            |why: String| Error::Ranks(format!("a message to rank {rank} cannot be sent: {why}"));
        let mut bytes = Vec::new();
        encode(&mut bytes, message).map_err(|error| refuse(error.to_string()))?;
        i32::try_from(bytes.len()).map_err(|_| refuse("it is over 2 GB".into()))?;
        self.universe
            .world()
            .process_at_rank(rank as i32)
            .send_with_tag(&bytes[..], MESSAGE);
        Ok(())
    }

    /// Waits for the next message and its sender, unless `give_up` says to stop.
    pub(super) fn receive<M: DeserializeOwned>(
        &mut self,
        give_up: impl Fn() -> bool,
    ) -> Result<Option<(u32, M)>, Error> {
        let Some((rank, bytes)) = self.wait(give_up) else {
            return Ok(None);
        };
        let bytes =
            bytes.ok_or_else(|| Error::Ranks(format!("rank {rank} ended before the jobs did")))?;
        let message = rmp_serde::from_slice(&bytes).map_err(|error| {
            Error::Ranks(format!("rank {rank} is not running the same jobs: {error}"))
        })?;
        Ok(Some((rank, message)))
    }

    /// The sender, and the bytes unless they were a farewell.
    fn wait(&mut self, give_up: impl Fn() -> bool) -> Option<(u32, Option<Vec<u8>>)> {
        let (world, since) = (self.universe.world(), Instant::now());
        // Rank 0 waits beside a running job, and the others with nothing else to do.
        let eager = if self.rank() == 0 { NAP / 10 } else { 20 * NAP };
        while !give_up() {
            // Open MPI notices a message in one probe and reports it in the next.
            let probe = || world.any_process().immediate_matched_probe();
            if let Some(found) = probe().or_else(probe) {
                let (bytes, status) = found.matched_receive_vec::<u8>();
                self.departed
                    .extend((status.tag() == FAREWELL).then(|| status.source_rank()));
                return Some((
                    status.source_rank().unsigned_abs(),
                    (status.tag() == MESSAGE).then_some(bytes),
                ));
            }
            if since.elapsed() < eager {
                std::thread::yield_now();
            } else {
                std::thread::sleep(NAP);
            }
        }
        None
    }

    /// Tells the ranks that this one talks to that it is ending, so that none waits for it for
    /// ever, and waits to hear the same from them.
    pub(super) fn part(mut self) {
        let peers = if self.rank() == 0 {
            1..self.size()
        } else {
            0..1
        };
        for rank in peers.clone() {
            self.universe
                .world()
                .process_at_rank(rank as i32)
                .send_with_tag(&[0_u8][..], FAREWELL);
        }
        while self.departed.len() < peers.len() {
            self.wait(|| false);
        }
    }
}
