//! A screen that shows nothing.

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::Pool;
use crate::changes::Changes;
use crate::error::Result;
use crate::picture::Picture;
use std::sync::Arc;

pub(crate) struct Headless(pub(crate) Mode);

impl Screen for Headless {
    fn mode(&self) -> Mode {
        self.0
    }

    fn present(&mut self, _: &Picture, _: &Changes, _: &Arc<Pool>) -> Result<Pacing> {
        Ok(Pacing::Unpaced)
    }
}
