//! A global allocator that fails on demand.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// From this many bytes on, an allocation must be able to fail.
const LARGE: usize = 2048;

/// The same where there are threads, each of which the pool gives a block of just over [`LARGE`].
const LARGE_WITH_THREADS: usize = 4096;

const NEVER: usize = usize::MAX;

/// How memory runs out.
#[derive(Clone, Copy, Debug)]
pub enum Shortage {
    /// The large allocation with this index fails, and no other.
    Once(usize),
    /// The same, but for what counts as large.
    OnceWithThreads(usize),
    /// That one fails, and from then on any of any size for which no room was freed.
    From(usize),
    /// Only so many more bytes can be had.
    After(usize),
}

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static LIMIT: AtomicUsize = AtomicUsize::new(NEVER);
static LEAST_LARGE: AtomicUsize = AtomicUsize::new(LARGE);
static LARGE_COUNT: AtomicUsize = AtomicUsize::new(0);
static FAILING_INDEX: AtomicUsize = AtomicUsize::new(NEVER);
static IS_LASTING: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

struct Failing;

#[global_allocator]
static ALLOCATOR: Failing = Failing;

fn must_fail(bytes: usize) -> bool {
    let is_large = bytes >= LEAST_LARGE.load(SeqCst);
    let is_its_turn = is_large && LARGE_COUNT.fetch_add(1, SeqCst) == FAILING_INDEX.load(SeqCst);
    if is_its_turn && IS_LASTING.load(SeqCst) {
        LIMIT.store(IN_USE.load(SeqCst), SeqCst);
    }
    is_its_turn || IN_USE.load(SeqCst) + bytes > LIMIT.load(SeqCst)
}

// SAFETY: every block is the system's. Growing and zeroing go through `alloc` by default.
unsafe impl GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if must_fail(layout.size()) {
            HAS_FAILED.store(true, SeqCst);
            return std::ptr::null_mut();
        }
        IN_USE.fetch_add(layout.size(), SeqCst);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), SeqCst);
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `body`, which must itself allocate nothing, and tells whether any allocation failed.
pub fn during(shortage: Shortage, body: impl FnOnce()) -> bool {
    let has_threads = matches!(shortage, Shortage::OnceWithThreads(_));
    LEAST_LARGE.store(if has_threads { LARGE_WITH_THREADS } else { LARGE }, SeqCst);
    LARGE_COUNT.store(0, SeqCst);
    IS_LASTING.store(matches!(shortage, Shortage::From(_)), SeqCst);
    match shortage {
        Shortage::Once(index) | Shortage::OnceWithThreads(index) | Shortage::From(index) => {
            FAILING_INDEX.store(index, SeqCst)
        }
        Shortage::After(bytes) => LIMIT.store(IN_USE.load(SeqCst) + bytes, SeqCst),
    }
    body();
    FAILING_INDEX.store(NEVER, SeqCst);
    LIMIT.store(NEVER, SeqCst);
    HAS_FAILED.swap(false, SeqCst)
}
