use crate::bitmap::Bitmap;
use crate::buffer::Pool;
use crate::changes::Changes;
use crate::compose::Composer;
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::geometry::Orientation;
use crate::mailbox::{Mailbox, State, Ticket};
use crate::picture::{Picture, Placed};
use crate::pixel::{Alpha, OPAQUE};
use crate::scene::Scene;
use crate::screen::{self, Mode, ScreenKind};
use crate::series::Series;
use crate::{callbacks, compose, presenter, threads};
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use vg_image::geom::{PixelRect, memory::push};
use vg_image::{Encoding, ImageMut};

/// A screen, and a thread that shows scenes on it. Nothing appears before the first scene, and dropping the display
/// gives the screen back.
pub struct Display {
    kind: ScreenKind,
    mode: Mode,
    pool: Arc<Pool>,
    mailbox: Arc<Mailbox>,
    presenter: Option<JoinHandle<()>>,
    process: u32,
}

impl Display {
    /// The screen that `VG_DISPLAY` names. By default it is the desktop if there is one, else KMS, else fbdev.
    pub fn from_env() -> Result<Self> {
        let name = std::env::var_os("VG_DISPLAY").filter(|name| !name.is_empty());
        Self::start(name.map(|name| name.to_string_lossy().parse()).transpose()?)
    }

    /// A screen of that kind.
    pub fn open(kind: ScreenKind) -> Result<Self> {
        Self::start(Some(kind))
    }

    fn start(kind: Option<ScreenKind>) -> Result<Self> {
        let mailbox = Arc::<Mailbox>::default();
        let own_mailbox = mailbox.clone();
        let (report, opened) = mpsc::channel();
        let presenter = threads::spawn("vg-display", move || match screen::open(kind) {
            Ok((kind, screen)) => {
                let pool = Pool::new(screen.allocator());
                let _ = report.send(Ok((kind, screen.mode(), pool.clone())));
                presenter::run(screen, &pool, &own_mailbox);
            }
            Err(error) => drop(report.send(Err(error))),
        })?;
        let (kind, mode, pool) = opened.recv().map_err(|_| Error::Screen("opening the screen panicked".into()))??;
        Ok(Self { kind, mode, pool, mailbox, presenter: Some(presenter), process: std::process::id() })
    }

    /// Which screen it is.
    pub fn kind(&self) -> ScreenKind {
        self.kind
    }

    /// The screen's size and rate, which do not change.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// A frame to draw a layer's picture in. Its memory is used again once it is no longer shown.
    pub fn frame(&self, width: u32, height: u32, alpha: Alpha) -> Result<Frame> {
        self.check_process()?;
        Frame::new(&self.pool, (width, height), alpha)
    }

    /// The next frame of a `series`. `fill` gets each part that its memory lacks, to copy pixels into as for
    /// [`Frame::pixels_for`]. That may be more than has changed, since the memory is that of an earlier frame.
    pub fn next_frame<E: From<Error>>(
        &self,
        series: &mut Series,
        size: (u32, u32),
        alpha: Alpha,
        source: Encoding,
        mut fill: impl FnMut(PixelRect, ImageMut<'_>) -> std::result::Result<(), E>,
    ) -> std::result::Result<Frame, E> {
        self.check_process()?;
        series.next_in(&self.pool, (size, alpha, source), |frame, part| {
            fill(part, frame.words_for(source).crop(part).expect("the part lies in the frame"))?;
            frame.resolve(part);
            Ok(())
        })
    }

    /// Has `scene` shown at the next vertical blank, in place of any that is still waiting, and returns at once.
    pub fn show(&self, scene: Scene) -> Result<Ticket> {
        self.check_process()?;
        let (ticket, _replaced) = self.mailbox.change(|state| {
            state.submitted = state.submitted.next();
            (state.submitted, state.waiting.replace(scene))
        });
        Ok(ticket)
    }

    /// Waits until that scene or a later one is on the screen. It fails if the last to be tried could not be shown.
    pub fn wait_until_shown(&self, ticket: Ticket) -> Result {
        self.check_process()?;
        let state = self.mailbox.wait_until(|state| state.shown >= ticket.min(state.submitted));
        state.failure.clone().map_or(Ok(()), Err)
    }

    /// Waits for the next vertical blank. Where the screen tells of none, a clock stands in.
    pub fn wait_for_blank(&self) -> Result {
        self.check_process()?;
        let wanted = self.mailbox.change(|state| {
            state.wanted_blanks = state.blanks + 1;
            state.wanted_blanks
        });
        drop(self.mailbox.wait_until(|state| state.blanks >= wanted));
        Ok(())
    }

    /// Calls `callback` on a thread of the display's, when [`Self::wait_until_shown`] would return.
    pub fn when_shown(&self, ticket: Ticket, callback: impl FnOnce() + Send + 'static) -> Result {
        self.add_callback(|state| Ok(push(&mut state.on_shown, (ticket, Box::new(callback)))?))
    }

    /// Calls `callback` on that thread after every vertical blank, in place of any earlier one.
    pub fn on_blank(&self, callback: impl Fn() + Send + Sync + 'static) -> Result {
        self.add_callback(|state| {
            state.on_blank = Some(Arc::new(callback));
            Ok(())
        })
    }

    /// Undoes [`Self::on_blank`]. A call that is under way is not waited for.
    pub fn cancel_on_blank(&self) -> Result {
        self.check_process()?;
        drop(self.mailbox.change(|state| state.on_blank.take()));
        Ok(())
    }

    fn add_callback(&self, add: impl FnOnce(&mut State) -> Result) -> Result {
        self.check_process()?;
        self.mailbox.change(|state| {
            if !state.has_callback_thread {
                let mailbox = self.mailbox.clone();
                threads::spawn("vg-callbacks", move || callbacks::run(&mailbox))?;
                state.has_callback_thread = true;
            }
            add(state)
        })
    }

    /// Fills `target` with what `scene` looks like on this screen, over black, turned and then stretched to fit.
    pub fn snapshot(&self, scene: &Scene, orientation: Orientation, target: &Bitmap) -> Result {
        self.check_process()?;
        let mut picture = Picture::new(scene, self.mode.size(), &self.pool)?;
        picture.background |= OPAQUE;
        if target.size() != picture.size || orientation != Orientation::default() {
            let heap = Pool::new(Box::new(|_| None));
            let whole =
                Placed::filling(Composer::default().flatten(&picture, &Changes::All, &heap, true)?, target.size());
            picture =
                Picture { size: target.size(), background: OPAQUE, layers: vec![Placed { orientation, ..whole }] };
        }
        target.store(|take| compose::each_row(&picture, 0..picture.size.1 as usize, take))
    }

    /// Gives the screen back for good, and goes on as a headless display. It is for a process that is ending, even
    /// from a signal handler: it takes no lock, allocates nothing, and waits at most `patience`.
    pub fn vacate(&self, patience: Duration) {
        let start = Instant::now();
        self.mailbox.is_to_vacate.store(true, Ordering::Release);
        while self.check_process().is_ok()
            && !self.mailbox.is_vacant.load(Ordering::Acquire)
            && start.elapsed() < patience
        {
            self.mailbox.wake();
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn check_process(&self) -> Result {
        if self.process == std::process::id() { Ok(()) } else { Err(Error::Forked) }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        let presenter = self.presenter.take();
        if self.check_process().is_err() {
            // The thread, the screen and its buffers are the parent's.
            return std::mem::forget((presenter, self.pool.clone()));
        }
        self.mailbox.change(|state| state.is_closing = true);
        presenter.map(JoinHandle::join);
    }
}

impl std::fmt::Debug for Display {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Display({:?}, {:?})", self.kind, self.mode)
    }
}
