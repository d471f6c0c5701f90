//! What every screen does.

use crate::buffer::{Allocator, Pool};
use crate::changes::Changes;
use crate::error::{Result, check_sides};
use crate::picture::Picture;
use std::sync::Arc;
use std::time::Duration;

/// A screen's size and rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// From one vertical blank to the next. It is a sixtieth of a second where the screen does not say.
    pub period: Duration,
}

impl Mode {
    /// A rate of 0 is unknown.
    pub(crate) fn new(width: u32, height: u32, millihertz: u32) -> Result<Self> {
        check_sides(width, height)?;
        let millihertz = if millihertz == 0 { 60_000 } else { millihertz };
        Ok(Self { width, height, period: Duration::from_secs(1000) / millihertz })
    }

    pub(crate) fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }
}

/// Whether a call waited for the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pacing {
    AtBlank,
    /// The presenter must keep time itself.
    Unpaced,
}

pub(crate) trait Screen {
    fn mode(&self) -> Mode;

    /// Makes the buffers of frames, on any thread.
    fn allocator(&self) -> Allocator {
        Box::new(|_| None)
    }

    /// Shows a picture, which has these `changes` from the last. A screen that goes on reading a frame keeps hold of
    /// it.
    fn present(&mut self, picture: &Picture, changes: &Changes, pool: &Arc<Pool>) -> Result<Pacing>;

    fn wait_for_blank(&mut self) -> Pacing {
        Pacing::Unpaced
    }

    /// Deals with what a display server has sent. A lost connection shows when the next picture is presented.
    fn answer_events(&mut self) {}
}
