use crate::bitmap::Bitmap;
use crate::buffer::Pool;
use crate::error::Result;
use crate::frame::Frame;
use crate::geometry::{Crop, Orientation, Rect};
use crate::pixel::Alpha;
use std::sync::Arc;

/// Everything that a display shows at one time.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// Red, green and blue behind the layers. With none, the console or the desktop shows there if the screen can do
    /// that, and otherwise black.
    pub background: Option<[u8; 3]>,
    /// From the back to the front.
    pub layers: Vec<Layer>,
}

/// An image, and how it is put on the screen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// The image.
    pub content: Content,
    /// The part of it that is shown. What lies outside the image is left out first.
    pub crop: Crop,
    /// Which way up that is.
    pub orientation: Orientation,
    /// What it is then stretched to fill.
    pub destination: Rect,
    /// Multiplies the alpha of every pixel, in 255ths.
    pub opacity: u8,
}

impl Layer {
    /// All of `content`, upright and at full opacity.
    pub fn new(content: impl Into<Content>, destination: Rect) -> Self {
        let orientation = Orientation::default();
        Self { content: content.into(), crop: Crop::ALL, orientation, destination, opacity: u8::MAX }
    }
}

/// A [`Frame`] or a [`Bitmap`], ready to be shown. Clones share the pixels.
#[derive(Clone, Debug)]
pub struct Content(Source);

#[derive(Clone, Debug)]
enum Source {
    Frame(Arc<Frame>),
    Bitmap(Bitmap, Alpha),
}

impl Content {
    /// A bitmap, whose alpha means what `alpha` says.
    pub fn bitmap(bitmap: Bitmap, alpha: Alpha) -> Self {
        Self(Source::Bitmap(bitmap, alpha))
    }

    /// Whether a change to `bitmap` changes this.
    pub fn holds(&self, bitmap: &Bitmap) -> bool {
        matches!(&self.0, Source::Bitmap(own, _) if own.is(bitmap))
    }

    pub(crate) fn frame(&self, pool: &Arc<Pool>) -> Result<Arc<Frame>> {
        match &self.0 {
            Source::Frame(frame) => Ok(frame.clone()),
            Source::Bitmap(bitmap, alpha) => bitmap.frame(*alpha, pool),
        }
    }
}

impl From<Frame> for Content {
    fn from(frame: Frame) -> Self {
        Self(Source::Frame(frame.finish()))
    }
}
