//! The thread that owns the screen.
//!
//! It shows at most one scene for each vertical blank, and always the newest. So whoever draws faster than the screen
//! refreshes never waits, and scenes that nobody would see are never composed.
//!
//! The scene is taken as late as it can be. A program that wakes at one blank then has until shortly before the next to
//! hand in all its changes, and they appear together at that one:
//!
//! ```text
//!    blank                         take      blank
//!      ├─── the program draws ──────┼─ work ─┤
//! ```

use crate::buffer::Pool;
use crate::changes::{Changes, Sketch};
use crate::clock::Clock;
use crate::error::{Error, Result};
use crate::mailbox::{Mailbox, State};
use crate::picture::Picture;
use crate::scene::Scene;
use crate::screen::{Headless, Pacing, Screen};
use nix::time::ClockId;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// How long a display server's events may go unanswered while nothing is drawn.
const IDLE_PERIOD: Duration = Duration::from_millis(100);

fn has_work(state: &State) -> bool {
    state.waiting.is_some() || state.on_blank.is_some() || state.wanted_blanks > state.blanks
}

/// The processor time that this thread has had, which leaves out its waits for the screen.
fn time_worked() -> Duration {
    ClockId::CLOCK_THREAD_CPUTIME_ID.now().map_or(Duration::ZERO, Duration::from)
}

struct Presenter<'a> {
    screen: Box<dyn Screen>,
    pool: &'a Arc<Pool>,
    mailbox: &'a Mailbox,
    /// It last ticked at the last blank, real or not.
    clock: Clock,
    /// What kept the time of the last blank.
    pacing: Pacing,
    /// What presenting the last scene took.
    work: Duration,
    /// What the screen shows, unless presenting it failed.
    shown: Option<Sketch>,
}

pub(crate) fn run(screen: Box<dyn Screen>, pool: &Arc<Pool>, mailbox: &Mailbox) {
    let mut presenter = Presenter {
        screen,
        pool,
        mailbox,
        clock: Clock::default(),
        pacing: Pacing::Unpaced,
        work: Duration::ZERO,
        shown: None,
    };
    let must_vacate = || mailbox.is_to_vacate.load(Ordering::Acquire) && !mailbox.is_vacant.load(Ordering::Acquire);
    loop {
        let state = mailbox.wait_at_most(IDLE_PERIOD, |state| state.is_closing || has_work(state) || must_vacate());
        if state.is_closing {
            return;
        }
        let is_idle = !has_work(&state);
        drop(state);

        if must_vacate() {
            presenter.screen = Box::new(Headless(presenter.screen.mode()));
            mailbox.is_vacant.store(true, Ordering::Release);
        }
        presenter.screen.answer_events();
        if !is_idle {
            presenter.refresh();
        }
    }
}

impl Presenter<'_> {
    /// Goes on to the next blank, with a new scene if there is one by then.
    fn refresh(&mut self) {
        let period = self.screen.mode().period;
        match self.pacing {
            // A screen with no blanks shows a scene the moment it has it.
            Pacing::Unpaced => self.clock.tick(period),
            // A quarter of the period, and half as much again as the work, are left to spare.
            Pacing::AtBlank => self.clock.clone().tick((period * 3 / 4).saturating_sub(self.work * 3 / 2)),
        }
        let (ticket, scene) = self.mailbox.change(|state| (state.submitted, state.waiting.take()));
        let outcome = scene.map(|scene| self.present(&scene));
        let pacing = match outcome {
            Some(Ok(pacing)) => pacing,
            Some(Err(_)) => Pacing::Unpaced,
            None => self.screen.wait_for_blank(),
        };
        match (self.pacing, pacing) {
            (_, Pacing::AtBlank) => self.clock = Clock::default(),
            (Pacing::AtBlank, Pacing::Unpaced) => self.clock.tick(period),
            (Pacing::Unpaced, Pacing::Unpaced) => {}
        }
        self.pacing = pacing;
        self.mailbox.change(|state| {
            state.blanks += 1;
            state.shown = ticket;
            if let Some(outcome) = outcome {
                state.failure = outcome.err();
            }
        });
    }

    fn present(&mut self, scene: &Scene) -> Result<Pacing> {
        let start = time_worked();
        let size = self.screen.mode().size();
        let present = || {
            let picture = Picture::new(scene, size, self.pool)?;
            let changes = self.shown.take().map_or(Ok(Changes::All), |shown| shown.changes_in(&picture))?;
            let pacing = self.screen.present(&picture, &changes, self.pool)?;
            self.shown = Sketch::of(&picture).ok();
            Ok(pacing)
        };
        // If this thread ended, all who wait for it would hang.
        let outcome = catch_unwind(AssertUnwindSafe(present));
        self.work = time_worked().saturating_sub(start);
        outcome.unwrap_or_else(|_| Err(Error::Screen("presenting a scene panicked".into())))
    }
}
