use super::signals;
use crate::Error;
use crate::error::Result;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::num::NonZeroUsize;
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};
use vg_geom::memory;

const MOST_THREADS: usize = 1024;

/// Bytes enough for what the pool allocates to start a thread and hand it work, where a failure would abort.
const ROOM_FOR_A_THREAD: usize = 8 << 10;

/// The caller's thread and a pool of helpers. Contexts with the same count share a pool, which is started when first
/// needed and ends with the last of them.
pub(crate) struct Threads {
    count: usize,
    /// With the process that started it: the child of a `fork` has none of its threads.
    pool: Option<(u32, Arc<ThreadPool>)>,
}

impl Threads {
    pub(crate) fn new(count: Option<NonZeroUsize>) -> Result<Self> {
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        match count.map_or((*CORES).min(MOST_THREADS), usize::from) {
            count @ ..=MOST_THREADS => Ok(Self { count, pool: None }),
            count => Err(Error::Unsupported(format!("at most {MOST_THREADS} threads can be used, not {count}"))),
        }
    }

    /// How many threads to use on work that would keep `wanted` of them busy.
    pub(super) fn useful(&self, wanted: usize) -> usize {
        wanted.clamp(1, self.count)
    }

    /// The same, or one if there is little memory.
    pub(crate) fn affordable(&self, wanted: usize) -> usize {
        let threads = self.useful(wanted);
        // The pool starts all its threads at once.
        if threads > 1 && memory::probe(self.count * ROOM_FOR_A_THREAD).is_ok() { threads } else { 1 }
    }

    /// `None` if the system has no threads to give.
    fn pool(&mut self) -> Option<&ThreadPool> {
        static POOLS: Mutex<Vec<(u32, usize, Weak<ThreadPool>)>> = Mutex::new(Vec::new());
        let process = std::process::id();
        if self.pool.as_ref().is_none_or(|(owner, _)| *owner != process) {
            // Dropping a pool would signal threads that this process does not have.
            std::mem::forget(self.pool.take());
            let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
            pools.retain(|(owner, _, pool)| *owner == process && pool.strong_count() > 0);
            let shared = pools.iter().find(|(_, count, _)| *count == self.count).and_then(|(.., pool)| pool.upgrade());
            let pool = shared.or_else(|| {
                let builder = ThreadPoolBuilder::new().num_threads(self.count - 1).thread_name(|i| format!("vg-{i}"));
                // Threads inherit the mask, and so take none of the program's signals.
                let pool = Arc::new(signals::with_all_blocked(|| builder.build()).ok()?);
                pools.push((process, self.count, Arc::downgrade(&pool)));
                Some(pool)
            });
            self.pool = Some((process, pool?));
        }
        self.pool.as_ref().map(|(_, pool)| &**pool)
    }

    /// Runs `work` on every worker, side by side.
    pub(super) fn each<W: Send>(&mut self, workers: &mut [W], work: impl Fn(&mut W) + Sync) {
        if let [own, others @ ..] = workers
            && !others.is_empty()
            && let Some(pool) = self.pool()
        {
            pool.in_place_scope(|scope| {
                others.iter_mut().for_each(|worker| scope.spawn(|_| work(worker)));
                work(own);
            });
        } else {
            workers.iter_mut().for_each(work);
        }
    }

    /// As [`Self::each`], but the caller's signals wait until all workers have stopped. A handler that interrupted the
    /// caller alone could unmap a framebuffer, on its way to `exit`, while the others were still drawing into it.
    pub(crate) fn each_undisturbed<W: Send>(&mut self, workers: &mut [W], work: impl Fn(&mut W) + Sync) {
        if workers.len() > 1 { signals::deferred(|| self.each(workers, work)) } else { self.each(workers, work) }
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        // As in `pool`, a forked child must not wake threads that it does not have.
        std::mem::forget(self.pool.take_if(|(owner, _)| *owner != std::process::id()));
    }
}
