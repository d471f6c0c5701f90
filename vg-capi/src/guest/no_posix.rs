//! Stands in for `posix` on systems that have no cancellation, no signals and no `fork`.

use std::cell::Cell;
use std::ffi::c_void;

type Hook = unsafe extern "C" fn(*mut c_void);

pub(crate) struct Uncancelled;

impl Uncancelled {
    pub(crate) fn begin() -> Self {
        Self
    }
}

pub(crate) fn without_signals<T>(body: impl FnOnce() -> T) -> T {
    body()
}

pub(crate) use without_signals as without_sigpipe;

pub(crate) unsafe fn cancellation_point() {}

pub(crate) fn at_thread_end(hook: Hook) {
    struct AtEnd(Cell<Option<Hook>>);
    impl Drop for AtEnd {
        fn drop(&mut self) {
            // SAFETY: the hook ignores its argument.
            self.0.take().into_iter().for_each(|hook| unsafe { hook(std::ptr::null_mut()) });
        }
    }
    thread_local!(static AT_END: AtEnd = const { AtEnd(Cell::new(None)) });
    let _ = AT_END.try_with(|at_end| at_end.0.set(Some(hook)));
}

pub(crate) fn after_fork(_: unsafe extern "C" fn()) {}
