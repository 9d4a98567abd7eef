//! Serialised messages between ranks.

use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::turnaround::Turnarounds;
use crate::error::Error;
use crate::stored::encoding::encode;

const MESSAGE: i32 = 1;
const FAREWELL: i32 = 2;

/// Keeps a waiting rank from taking a core that a job could use.
const SLEEP: Duration = Duration::from_micros(50);
/// How long rank 0 polls before it sleeps. It waits beside a running job.
const LEADER_POLL: Duration = Duration::from_micros(5);
/// The same for the other ranks, which wait with nothing else to do.
const FOLLOWER_POLL: Duration = Duration::from_millis(1);

/// A duplicate of MPI's world, so that the user's messages and ours never meet.
pub(crate) struct Link {
    ranks: SimpleCommunicator,
    /// The ranks that have said farewell.
    departed: Vec<u32>,
    turnarounds: Turnarounds,
}

// SAFETY: under `MPI_THREAD_SERIALIZED` any thread may use a communicator, one at a time, and the
// link is not `Sync`.
#[expect(unsafe_code)]
unsafe impl Send for Link {}

impl Link {
    pub(super) fn new(universe: &Universe) -> Self {
        Self {
            ranks: universe.world().duplicate(),
            departed: Vec::new(),
            turnarounds: Turnarounds::default(),
        }
    }

    pub(super) fn rank(&self) -> u32 {
        self.ranks.rank().unsigned_abs()
    }

    pub(super) fn size(&self) -> u32 {
        self.ranks.size().unsigned_abs()
    }

    /// The ranks that this one talks to.
    pub(super) fn peers(&self) -> std::ops::Range<u32> {
        if self.rank() == 0 {
            1..self.size()
        } else {
            0..1
        }
    }

    /// Sends `message` to each of `ranks` that has not ended.
    pub(super) fn send(
        &mut self,
        ranks: impl IntoIterator<Item = u32>,
        message: &impl Serialize,
    ) -> Result<(), Error> {
        let (own, mut bytes) = (self.rank(), Vec::new());
        let refuse = |why: String| Error::Ranks(format!("rank {own} cannot send a message: {why}"));
        for rank in ranks
            .into_iter()
            .filter(|rank| !self.departed.contains(rank))
        {
            if bytes.is_empty() {
                encode(&mut bytes, message).map_err(|error| refuse(error.to_string()))?;
                i32::try_from(bytes.len()).map_err(|_| refuse("it is over 2 GB".into()))?;
            }
            let receiver = self.ranks.process_at_rank(rank as i32);
            receiver.send_with_tag(&bytes[..], MESSAGE);
            if own == 0 {
                self.turnarounds.note_message(rank);
            }
        }
        Ok(())
    }

    /// Waits for the next message and its sender, unless `give_up` says to stop.
    pub(super) fn receive<M: DeserializeOwned>(
        &mut self,
        give_up: impl Fn() -> bool,
    ) -> Result<Option<(u32, M)>, Error> {
        let Some((rank, bytes)) = wait(
            &self.ranks,
            &mut self.departed,
            &mut self.turnarounds,
            give_up,
        ) else {
            return Ok(None);
        };
        Ok(Some((rank, decode(rank, bytes)?)))
    }

    /// Waits for the next message and its sender.
    pub(super) fn next<M: DeserializeOwned>(&mut self) -> Result<(u32, M), Error> {
        loop {
            if let Some(received) = self.receive(|| false)? {
                return Ok(received);
            }
        }
    }

    /// Waits for one message from each peer, and returns them by rank.
    pub(super) fn gather<M: DeserializeOwned>(&mut self) -> Result<Vec<(u32, M)>, Error> {
        let mut heard: Vec<_> = self.departed.iter().map(|&rank| (rank, None)).collect();
        while heard.len() < self.peers().len() {
            heard.extend(wait(
                &self.ranks,
                &mut self.departed,
                &mut self.turnarounds,
                || false,
            ));
        }
        heard.sort_unstable_by_key(|&(rank, _)| rank);
        let decoded = |(rank, bytes)| Ok((rank, decode(rank, bytes)?));
        heard.into_iter().map(decoded).collect()
    }

    /// Tells the peers that this rank is ending, so that none waits for it for ever, and waits to
    /// hear the same from them.
    pub(super) fn part(mut self) {
        let (peers, farewell) = (self.peers(), [0_u8]);
        mpi::request::scope(|scope| {
            // Both sides send first, so no send may block. Synchronous ones never lean on a
            // buffer, and so behave alike under every MPI library.
            let send = |rank: u32| {
                let peer = self.ranks.process_at_rank(rank as i32);
                peer.immediate_synchronous_send_with_tag(scope, &farewell[..], FAREWELL)
            };
            let requests: Vec<_> = peers.clone().map(send).collect();
            while self.departed.len() < peers.len() {
                wait(
                    &self.ranks,
                    &mut self.departed,
                    &mut self.turnarounds,
                    || false,
                );
            }
            requests.into_iter().for_each(|it| it.wait_without_status());
        });
    }
}

fn decode<M: DeserializeOwned>(rank: u32, bytes: Option<Vec<u8>>) -> Result<M, Error> {
    let bytes =
        bytes.ok_or_else(|| Error::Ranks(format!("rank {rank} ended before the jobs did")))?;
    rmp_serde::from_slice(&bytes)
        .map_err(|error| Error::Ranks(format!("rank {rank} is not running the same jobs: {error}")))
}

/// The sender of the next message, and its bytes unless they were a farewell.
fn wait(
    ranks: &SimpleCommunicator,
    departed: &mut Vec<u32>,
    turnarounds: &mut Turnarounds,
    give_up: impl Fn() -> bool,
) -> Option<(u32, Option<Vec<u8>>)> {
    let since = Instant::now();
    let polling = if ranks.rank() == 0 {
        LEADER_POLL
    } else {
        FOLLOWER_POLL
    };
    while !give_up() {
        // Open MPI notices a message in one probe and reports it in the next.
        let probe = || ranks.any_process().immediate_matched_probe();
        if let Some(found) = probe().or_else(probe) {
            let (bytes, status) = found.matched_receive_vec::<u8>();
            let rank = status.source_rank().unsigned_abs();
            turnarounds.note_answer(rank);
            departed.extend((status.tag() == FAREWELL).then_some(rank));
            return Some((rank, (status.tag() == MESSAGE).then_some(bytes)));
        }
        if since.elapsed() < polling {
            std::thread::yield_now();
        } else {
            std::thread::sleep(turnarounds.quiet_time().max(SLEEP));
        }
    }
    None
}
