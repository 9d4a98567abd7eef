//! Batches of tasks from one run. Rank 0 runs it, and the other ranks serve its tasks.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::lifetime;
use super::link::Link;
use super::protocol::agree;
use super::world::World;
use crate::checkpoint::Identity;
use crate::error::Error;

/// The ranks of a [`World`], held for one run. Unless it ends with [`dismiss`](Self::dismiss) or
/// [`dismissal`](Self::dismissal), the ranks may be out of step, and the world runs nothing more.
#[doc(hidden)]
pub struct Team {
    link: ManuallyDrop<Link>,
    is_in_step: bool,
}

impl std::fmt::Debug for Team {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Team").finish_non_exhaustive()
    }
}

impl Team {
    /// Every rank calls this, and gets an error unless all have made the same `call`.
    pub fn form(_: &World, call: &Identity) -> Result<Self, Error> {
        let mut link = World::link()?;
        if let Err(error) = agree(&mut link, call) {
            lifetime::return_link(ManuallyDrop::into_inner(link));
            return Err(error);
        }
        Ok(Self {
            link,
            is_in_step: true,
        })
    }

    /// Whether this is rank 0.
    pub fn leads(&self) -> bool {
        self.link.rank() == 0
    }

    /// On rank 0: the answer to each task. A rank takes the next when it is free. This one does so
    /// by calling `work` with the task's index, while a second thread serves the rest.
    pub fn map<Q: Serialize + Sync, A: DeserializeOwned + Send>(
        &mut self,
        tasks: &[Q],
        mut work: impl FnMut(usize) -> A,
    ) -> Result<Vec<A>, Error> {
        // The first is this rank's, so that a lone task needs no message.
        let next = AtomicUsize::new(1);
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < tasks.len());
        let link = &mut *self.link;
        self.is_in_step = false;
        let mut busy = 0;
        for (rank, index) in link.peers().zip(std::iter::from_fn(take)) {
            link.send([rank], &Some((index, &tasks[index])))?;
            busy += 1;
        }
        let mut answers = std::thread::scope(|scope| {
            let server = (busy > 0).then(|| {
                scope.spawn(|| {
                    let mut answers = Vec::new();
                    while busy > 0 {
                        let (rank, answer) = link.next::<(usize, A)>()?;
                        answers.push(answer);
                        match take() {
                            Some(index) => link.send([rank], &Some((index, &tasks[index])))?,
                            None => busy -= 1,
                        }
                    }
                    Ok(answers)
                })
            });
            let own = (0..tasks.len().min(1)).chain(std::iter::from_fn(take));
            let mut answers: Vec<_> = own.map(|index| (index, work(index))).collect();
            if let Some(server) = server {
                let served: Result<_, Error> =
                    (server.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                answers.extend(served?);
            }
            Ok::<_, Error>(answers)
        })?;
        self.is_in_step = true;
        answers.sort_unstable_by_key(|&(index, _)| index);
        Ok(answers.into_iter().map(|(_, answer)| answer).collect())
    }

    /// On the other ranks: answers tasks until rank 0 has no more.
    pub fn serve<Q: DeserializeOwned, A: Serialize>(
        &mut self,
        mut work: impl FnMut(Q) -> A,
    ) -> Result<(), Error> {
        while let (_, Some((index, task))) = self.link.next::<Option<(usize, Q)>>()? {
            self.link.send([0], &(index, work(task)))?;
        }
        Ok(())
    }

    /// On rank 0: ends the others' service, and gives them the `ending` of the run.
    pub fn dismiss(mut self, ending: &impl Serialize) -> Result<(), Error> {
        if self.is_in_step {
            let peers = self.link.peers();
            self.link.send(peers.clone(), &None::<u64>)?;
            self.link.send(peers, ending)?;
            lifetime::return_link(ManuallyDrop::into_inner(self.link));
        }
        Ok(())
    }

    /// On the other ranks, after [`serve`](Self::serve): the ending that rank 0 gives.
    pub fn dismissal<E: DeserializeOwned>(mut self) -> Result<E, Error> {
        let (_, ending) = self.link.next()?;
        lifetime::return_link(ManuallyDrop::into_inner(self.link));
        Ok(ending)
    }
}
