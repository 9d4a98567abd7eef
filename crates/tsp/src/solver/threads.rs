use std::sync::Mutex;

use anneal::engine::Threaded;
use replicas::Pool;

/// The threads of [`solve_parallel`](crate::solve_parallel).
#[derive(Debug, Default)]
pub struct Threads {
    count: Option<usize>,
    pub(super) pool: Pool,
}

impl Threads {
    pub(super) fn start(&mut self) -> Result<(), replicas::Error> {
        self.pool = self.count.map_or_else(|| Ok(Pool::default()), Pool::new)?;
        Ok(())
    }
}

impl Threaded for Threads {
    fn set_threads(&mut self, threads: usize) {
        self.count = Some(threads);
    }
}

/// Works on each of `items` with its index: on the threads of `pool`, or else on this one.
pub(super) fn for_each<T: Send>(
    pool: Option<&Pool>,
    items: &mut [T],
    work: impl Fn(usize, &mut T) + Sync,
) {
    let Some(pool) = pool.filter(|_| items.len() > 1) else {
        return (items.iter_mut().enumerate()).for_each(|(index, item)| work(index, item));
    };
    let items = Vec::from_iter(items.iter_mut().map(Mutex::new));
    // Each lock is taken once, so none is ever found poisoned.
    pool.fill(&mut vec![(); items.len()], |index| {
        if let Ok(mut item) = items[index].lock() {
            work(index, &mut item);
        }
    });
}
