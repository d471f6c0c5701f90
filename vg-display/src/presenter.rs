//! The thread that owns the screen.
//!
//! It shows at most one scene for each vertical blank, and always the newest. So whoever draws faster than the screen
//! refreshes never waits, and scenes that nobody would see are never composed.

use crate::buffer::Pool;
use crate::clock::Clock;
use crate::error::{Error, Result};
use crate::mailbox::{Mailbox, State};
use crate::picture::Picture;
use crate::scene::Scene;
use crate::screen::{Pacing, Screen};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

/// How long a display server's events may go unanswered while nothing is drawn.
const IDLE_PERIOD: Duration = Duration::from_millis(100);

fn has_work(state: &State) -> bool {
    state.waiting.is_some() || state.on_blank.is_some() || state.wanted_blanks > state.blanks
}

pub(crate) fn run(mut screen: Box<dyn Screen>, pool: &Arc<Pool>, mailbox: &Mailbox) {
    let mut clock = Clock::default();
    loop {
        let mut state = mailbox.wait_at_most(IDLE_PERIOD, |state| state.is_closing || has_work(state));
        if state.is_closing {
            return;
        }
        let is_idle = !has_work(&state);
        let ticket = state.submitted;
        let scene = state.waiting.take();
        drop(state);

        screen.answer_events();
        if is_idle {
            continue;
        }
        let outcome = scene.map(|scene| present(&mut *screen, &scene, pool));
        let pacing = match outcome {
            Some(Ok(pacing)) => pacing,
            Some(Err(_)) => Pacing::Unpaced,
            None => screen.wait_for_blank(),
        };
        if pacing == Pacing::Unpaced {
            clock.tick(screen.mode().period);
        }
        mailbox.change(|state| {
            state.blanks += 1;
            state.shown = ticket;
            if let Some(outcome) = outcome {
                state.failure = outcome.err();
            }
        });
    }
}

fn present(screen: &mut dyn Screen, scene: &Scene, pool: &Arc<Pool>) -> Result<Pacing> {
    let size = screen.mode().size();
    // If this thread ended, all who wait for it would hang.
    let outcome = catch_unwind(AssertUnwindSafe(|| screen.present(&Picture::new(scene, size, pool)?, pool)));
    outcome.unwrap_or_else(|_| Err(Error::Screen("presenting a scene panicked".into())))
}
