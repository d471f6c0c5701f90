//! The thread that runs a display's callbacks. It is not the presenter, so a callback may show a scene and wait for it.

use crate::mailbox::{Mailbox, State};

pub(crate) fn run(mailbox: &Mailbox) {
    let mut blanks_seen = mailbox.change(|state| state.blanks);
    loop {
        let has_shown = |state: &State| state.on_shown.iter().any(|(ticket, _)| *ticket <= state.shown);
        let mut state = mailbox.wait_until(|state| state.is_closing || state.blanks > blanks_seen || has_shown(state));
        if state.is_closing {
            return;
        }
        // Blanks that passed during a slow callback are not made up for.
        let on_blank = state.on_blank.clone().filter(|_| state.blanks > blanks_seen);
        blanks_seen = state.blanks;
        let due = state.on_shown.iter().position(|(ticket, _)| *ticket <= state.shown);
        let on_shown = due.map(|index| state.on_shown.remove(index).1);
        drop(state);

        if let Some(callback) = on_blank {
            callback();
        }
        if let Some(callback) = on_shown {
            callback();
        }
    }
}
