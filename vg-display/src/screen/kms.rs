//! Kernel mode setting, through atomic commits.
//!
//! A picture is shown in the first of these ways that the device accepts:
//!
//! 1. Each layer on an overlay plane of its own, over the background or the console on the primary plane.
//! 2. The layers composed into one, on one overlay plane over the console.
//! 3. Everything composed on the primary plane.
//!
//! A commit returns once the hardware has flipped to it, so the frames of the one before are free from then on.
//! When the device is closed the kernel brings the console back, however the program ended.

mod card;
mod output;
mod plane;

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::{Allocator, Pool};
use crate::changes::Changes;
use crate::compose::Composer;
use crate::error::{Error, Result, failure_of};
use crate::frame::Frame;
use crate::picture::{Picture, Placed};
use crate::pixel::OPAQUE;
use card::{Card, Dumb};
use drm::control::{AtomicCommitFlags, Device as _, atomic::AtomicModeReq};
use drm::{ClientCapability, Device as _, VblankWaitFlags, VblankWaitTarget};
use output::Output;
use std::fs::File;
use std::io;
use std::sync::Arc;

const FOLDER: &str = "/dev/dri";

pub(super) struct Kms {
    path: String,
    card: Arc<Card>,
    output: Output,
    mode: Mode,
    /// The mode, as a property's value.
    mode_blob: u64,
    is_lit: bool,
    /// What the hardware is reading.
    shown: Vec<Arc<Frame>>,
    composer: Composer,
    /// The last background, and a frame that is full of it.
    backdrop: Option<(u32, Arc<Frame>)>,
}

impl Kms {
    pub(super) fn open() -> Result<Self> {
        let entries = std::fs::read_dir(FOLDER).map_err(failure_of(FOLDER))?.flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut paths: Vec<_> =
            names.filter(|name| name.starts_with("card")).map(|name| format!("{FOLDER}/{name}")).collect();
        paths.sort();
        // A Raspberry Pi has one card that only renders and one that only displays, in either order.
        let mut tried = Vec::new();
        for path in paths {
            match Self::open_card(path) {
                Err(Error::Screen(cause)) => tried.push(cause),
                outcome => return outcome,
            }
        }
        Err(if tried.is_empty() { failure_of(FOLDER)("no card") } else { Error::Screen(tried.join("; ")) })
    }

    fn open_card(path: String) -> Result<Self> {
        let card = Card(File::options().read(true).write(true).open(&path).map_err(failure_of(&path))?);
        card.set_client_capability(ClientCapability::Atomic, true).map_err(failure_of(&path))?;
        let output = Output::find(&card).map_err(failure_of(&path))?;
        card.acquire_master_lock().map_err(|_| Error::Busy(path.clone()))?;
        let (width, height) = output.mode.size();
        let mode = Mode::new(width.into(), height.into(), output.mode.vrefresh() * 1000)?;
        let mode_blob = card.create_property_blob(&output.mode).map_err(failure_of(&path))?.into();
        let is_lit = output.was_lit;
        Ok(Self {
            path,
            card: Arc::new(card),
            output,
            mode,
            mode_blob,
            is_lit,
            shown: Vec::new(),
            composer: Composer::default(),
            backdrop: None,
        })
    }

    /// Shows `base` on the primary plane, or else the console, and `layers` on the overlay planes.
    fn commit(&mut self, base: Option<Arc<Frame>>, layers: &[Placed]) -> io::Result<()> {
        let base = base.map(|frame| Placed::filling(frame, self.mode.size()));
        let request = self.request(base.as_ref(), layers).ok_or(io::ErrorKind::Unsupported)?;
        let flags = if self.is_lit { AtomicCommitFlags::empty() } else { AtomicCommitFlags::ALLOW_MODESET };
        self.card.atomic_commit(flags, request)?;
        self.is_lit = true;
        self.shown = base.iter().chain(layers).map(|layer| layer.frame.clone()).collect();
        Ok(())
    }

    fn request(&self, base: Option<&Placed>, layers: &[Placed]) -> Option<AtomicModeReq> {
        let Output { connector, crtc, primary, overlays, .. } = &self.output;
        let mut request = AtomicModeReq::new();
        if !self.is_lit {
            connector.set(&mut request, "CRTC_ID", crtc.id.get().into())?;
            crtc.set(&mut request, "MODE_ID", self.mode_blob)?;
            crtc.set(&mut request, "ACTIVE", 1)?;
        }
        match base {
            Some(base) => primary.show(&mut request, crtc, base, false)?,
            None => primary.restore(&mut request),
        }
        let (used, unused) = overlays.split_at_checked(layers.len())?;
        for (plane, layer) in used.iter().zip(layers) {
            plane.show(&mut request, crtc, layer, !layer.frame.is_opaque())?;
        }
        // Only those that were in use are named, since a device may share its planes with other outputs.
        unused.iter().take(self.shown.len().saturating_sub(layers.len())).for_each(|plane| plane.restore(&mut request));
        Some(request)
    }

    /// What goes on the primary plane under a picture's layers. `None` is the console.
    fn backdrop(&mut self, picture: &Picture, pool: &Arc<Pool>) -> Result<Option<Arc<Frame>>> {
        if picture.background == 0 && self.output.was_lit {
            return Ok(None);
        }
        let background = picture.background | OPAQUE;
        if self.backdrop.as_ref().is_none_or(|(own, _)| *own != background) {
            let plain = Picture { size: picture.size, background, layers: Vec::new() };
            self.backdrop = Some((background, Composer::default().compose(&plain, pool)?));
        }
        Ok(self.backdrop.as_ref().map(|(_, frame)| frame.clone()))
    }

    fn show(&mut self, picture: &Picture, changes: &Changes, pool: &Arc<Pool>) -> Result {
        let is_one_opaque_frame = picture.is_opaque() && picture.sole_frame(false).is_some();
        if picture.layers.len() <= self.output.overlays.len() && !is_one_opaque_frame {
            let base = self.backdrop(picture, pool)?;
            if self.commit(base, &picture.layers).is_ok() {
                self.composer.pass(picture, changes);
                return Ok(());
            }
        }
        let whole = self.composer.flatten_for_device(picture, changes, pool)?;
        let shows_console = self.output.was_lit && !picture.is_opaque();
        if shows_console && self.commit(None, &[Placed::filling(whole.clone(), picture.size)]).is_ok() {
            return Ok(());
        }
        self.commit(Some(whole), &[]).map_err(failure_of(&self.path))
    }

    /// Waits for that many blanks. Virtual devices have none.
    fn wait(&self, blanks: u32) -> Pacing {
        let target = VblankWaitTarget::Relative(blanks);
        match self.card.wait_vblank(target, VblankWaitFlags::empty(), self.output.pipe, 0) {
            Ok(_) => Pacing::AtBlank,
            Err(_) => Pacing::Unpaced,
        }
    }
}

impl Screen for Kms {
    fn mode(&self) -> Mode {
        self.mode
    }

    fn allocator(&self) -> Allocator {
        let card = self.card.clone();
        let screen = self.mode.size();
        let has_overlays = !self.output.overlays.is_empty();
        Box::new(move |size| if has_overlays || size == screen { Dumb::allocate(&card, size) } else { None })
    }

    fn present(&mut self, picture: &Picture, changes: &Changes, pool: &Arc<Pool>) -> Result<Pacing> {
        self.show(picture, changes, pool)?;
        // The commit has waited for a blank, if the device has them.
        Ok(self.wait(0))
    }

    fn wait_for_blank(&mut self) -> Pacing {
        self.wait(1)
    }
}

impl Drop for Kms {
    fn drop(&mut self) {
        // Frames that outlive the screen keep the device open, so the kernel would not yet do either of these.
        if self.output.was_lit && !self.shown.is_empty() {
            let _ = self.commit(None, &[]);
        }
        let _ = self.card.release_master_lock();
    }
}
