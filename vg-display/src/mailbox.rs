//! What a display's users, its presenter and its callback thread tell one another.

use crate::error::Error;
use crate::scene::Scene;
use crate::threads::lock;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Names a scene that was handed to a display. Later scenes have greater tickets, and the default is before them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(u64);

impl Ticket {
    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

pub(crate) type OnBlank = Arc<dyn Fn() + Send + Sync>;
pub(crate) type OnShown = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(crate) struct State {
    /// The newest scene, until the presenter takes it.
    pub(crate) waiting: Option<Scene>,
    pub(crate) submitted: Ticket,
    /// This scene and all before it have been shown, replaced or given up on.
    pub(crate) shown: Ticket,
    /// Why the last scene was given up on, if it was.
    pub(crate) failure: Option<Error>,
    /// Blanks are counted only while somebody wants them.
    pub(crate) blanks: u64,
    pub(crate) wanted_blanks: u64,
    pub(crate) on_blank: Option<OnBlank>,
    pub(crate) on_shown: Vec<(Ticket, OnShown)>,
    pub(crate) has_callback_thread: bool,
    pub(crate) is_closing: bool,
}

#[derive(Default)]
pub(crate) struct Mailbox {
    state: Mutex<State>,
    changed: Condvar,
    /// A request to give the screen back, and its answer. They take no lock, as the asker may be a signal handler.
    pub(crate) is_to_vacate: AtomicBool,
    pub(crate) is_vacant: AtomicBool,
}

impl Mailbox {
    /// Changes the state, and wakes all who wait.
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut lock(&self.state));
        self.wake();
        result
    }

    pub(crate) fn wake(&self) {
        self.changed.notify_all();
    }

    pub(crate) fn wait_until(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.changed.wait_while(lock(&self.state), |state| !is_ready(state)).unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn wait_at_most(&self, limit: Duration, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let outcome = self.changed.wait_timeout_while(lock(&self.state), limit, |state| !is_ready(state));
        outcome.unwrap_or_else(PoisonError::into_inner).0
    }
}
