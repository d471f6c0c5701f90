//! The child of a `fork` has only the thread that forked. A lock that another thread held then is never released.

use super::display::DISPLAYS;
use crate::guest;
use std::sync::{Mutex, Once, TryLockError};

/// From now on, a child that would hang on one of the library's locks has its calls refused instead.
pub(crate) fn watch() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| guest::after_fork(in_child));
}

extern "C" fn in_child() {
    if is_held(&DISPLAYS) || is_any_group_held() || is_host_held() {
        guest::shut();
    }
}

fn is_held<T>(mutex: &Mutex<T>) -> bool {
    matches!(mutex.try_lock(), Err(TryLockError::WouldBlock))
}

fn is_any_group_held() -> bool {
    let displays = crate::support::lock(&DISPLAYS);
    displays.iter().flat_map(|display| display.contexts.values()).any(|slot| is_held(&slot.attributes.group))
}

fn is_host_held() -> bool {
    #[cfg(unix)]
    return is_held(&super::host::HOST);
    #[cfg(not(unix))]
    false
}
