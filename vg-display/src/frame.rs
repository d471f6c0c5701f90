use crate::ages::{Ages, Stamp};
use crate::buffer::{Buffer, Pool};
use crate::error::Result;
use crate::pixel::Alpha;
use std::sync::{Arc, Weak};
use vg_image::geom::PixelRect;
use vg_image::geom::memory::{SMALL, probe};
use vg_image::{Encoding, ImageMut, PixelFormat};

/// One picture for a layer, in memory that the screen can show without a copy if it has such.
///
/// [`Display::frame`](crate::Display::frame) makes one. Fill all of it: it holds what an earlier frame left there.
pub struct Frame {
    /// `None` only while it is dropped.
    buffer: Option<Buffer>,
    pool: Weak<Pool>,
    alpha: Alpha,
    /// Whether the words are premultiplied as `alpha` has it, which is how all frames are shown.
    is_resolved: bool,
    stamp: Stamp,
    /// Set if it is one of a series.
    ages: Option<Ages>,
}

impl Frame {
    /// A frame whose words will be written premultiplied, unless that is through [`Self::pixels_for`].
    pub(crate) fn new(pool: &Arc<Pool>, size: (u32, u32), alpha: Alpha) -> Result<Self> {
        Ok(Self::following(pool, size, alpha, None)?.0)
    }

    /// The same, if possible in the memory of an earlier frame of the series of `next`, and what that memory holds.
    pub(crate) fn following(
        pool: &Arc<Pool>,
        size: (u32, u32),
        alpha: Alpha,
        next: Option<Stamp>,
    ) -> Result<(Self, Option<Stamp>)> {
        let mut buffer = pool.take(size, next.map(|stamp| stamp.series))?;
        let held = buffer.content.take();
        // The pixels may have left no room for the box that `finish` makes.
        probe(SMALL)?;
        let pool = Arc::downgrade(pool);
        Ok((Self { buffer: Some(buffer), pool, alpha, is_resolved: true, stamp: Stamp::first(), ages: None }, held))
    }

    /// Makes a frame that is complete one of a series.
    pub(crate) fn set_ages(&mut self, ages: Ages) -> Result {
        probe(SMALL)?;
        self.stamp = ages.stamp;
        self.buffer_mut().content = Some(ages.stamp);
        self.ages = Some(ages);
        Ok(())
    }

    pub(crate) fn stamp(&self) -> Stamp {
        self.stamp
    }

    pub(crate) fn ages(&self) -> Option<&Ages> {
        self.ages.as_ref()
    }

    /// Pixels across and down.
    pub fn size(&self) -> (u32, u32) {
        self.buffer().size
    }

    /// The pixels, as an image into which one whose encoding is `source` is to be copied.
    ///
    /// The copy converts them, so [`Alpha::Straight`] and [`Alpha::Premultiplied`] are the same for a frame. Where
    /// alpha is left out, colour is shown as the source stores it: if that is premultiplied, as over black.
    pub fn pixels_for(&mut self, source: Encoding) -> ImageMut<'_> {
        // Whatever is written now, no series knows of it.
        self.stamp = Stamp::first();
        self.ages = None;
        self.buffer_mut().content = None;
        self.words_for(source)
    }

    pub(crate) fn words_for(&mut self, source: Encoding) -> ImageMut<'_> {
        let (format, is_resolved) = match (self.alpha, source.premultiplied) {
            (Alpha::Straight | Alpha::Premultiplied, _) => (PixelFormat::Sargb8888Pre, true),
            (Alpha::Opaque, false) => (PixelFormat::Sxrgb8888, true),
            (Alpha::Opaque | Alpha::Above(_), true) => (PixelFormat::Sargb8888Pre, false),
            (Alpha::Above(_), false) => (PixelFormat::Sargb8888, false),
        };
        self.is_resolved = is_resolved;
        let buffer = self.buffer_mut();
        let (width, height) = buffer.size;
        // An image's rows go up.
        let stride = -4 * buffer.stride as isize;
        let bytes = bytemuck::cast_slice_mut(buffer.words_mut());
        ImageMut::new(bytes, width, height, stride, format).expect("a buffer holds its rows")
    }

    /// Readies a `part` that was just written through [`Self::words_for`], when the rest is ready already.
    pub(crate) fn resolve(&mut self, part: PixelRect) {
        if std::mem::replace(&mut self.is_resolved, true) {
            return;
        }
        let alpha = self.alpha;
        let buffer = self.buffer_mut();
        for y in part.y_range() {
            let row = buffer.row_mut((buffer.size.1 as i32 - 1 - y) as usize);
            alpha.apply(&mut row[part.to_usize().x_range()]);
        }
    }

    /// Readies the frame for showing.
    pub(crate) fn finish(mut self) -> Arc<Self> {
        if !self.is_resolved {
            let alpha = self.alpha;
            alpha.apply(self.buffer_mut().words_mut());
        }
        Arc::new(self)
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.alpha == Alpha::Opaque
    }

    pub(crate) fn buffer(&self) -> &Buffer {
        self.buffer.as_ref().expect("a frame has its buffer")
    }

    pub(crate) fn buffer_mut(&mut self) -> &mut Buffer {
        self.buffer.as_mut().expect("a frame has its buffer")
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        if let Some((pool, buffer)) = self.pool.upgrade().zip(self.buffer.take()) {
            pool.give_back(buffer);
        }
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Frame({:?}, {:?})", self.size(), self.alpha)
    }
}
