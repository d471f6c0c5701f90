//! The objects that contexts share, by handle.
//!
//! Handles come from one counter for the whole process, so a stale one, or one from a context that does not share,
//! finds nothing. An object outlives its handle for as long as something refers to it:
//!
//! ```text
//!    context ──► paint ──► pattern image ──► parent image
//!    font ──► path or image                  pbuffer ──► image
//! ```

mod boxed;
pub(crate) mod changes;
pub(crate) mod font;
pub(crate) mod image;
pub(crate) mod paint;
pub(crate) mod path;
pub(crate) mod table;

use crate::fault::Result;
use crate::vg::constants::{VG_INVALID_HANDLE, VGHandle, VGImage, VGPaint};
use font::{FontObject, GlyphEntry, GlyphSource};
use image::ImageObject;
use paint::PaintObject;
use path::{PathObject, SparePaths};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use table::Table;
use vg_api::MaskLayer;

/// The objects of all contexts that share with one another.
pub(crate) type Group = Arc<Mutex<Objects>>;

#[derive(Default)]
pub(crate) struct Objects {
    pub(crate) paths: Table<PathObject>,
    pub(crate) paints: Table<PaintObject>,
    pub(crate) images: Table<ImageObject>,
    pub(crate) masks: Table<MaskLayer>,
    pub(crate) fonts: Table<FontObject>,
    pub(crate) spare_paths: SparePaths,
}

impl Objects {
    /// Adds an object to the table that `table` picks, under a new handle.
    #[inline]
    pub(crate) fn create<T>(&mut self, table: fn(&mut Self) -> &mut Table<T>, object: T) -> Result<VGHandle> {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        // After four billion objects the counter comes round to handles that may still be in use.
        static MAY_WRAP: AtomicBool = AtomicBool::new(false);
        let mut handle = NEXT.fetch_add(1, Relaxed);
        if handle > u32::MAX / 2 {
            // Long before it does, so that every thread has heard by then.
            MAY_WRAP.store(true, Relaxed);
        }
        while MAY_WRAP.load(Relaxed) && (handle == VG_INVALID_HANDLE || self.knows(handle)) {
            handle = NEXT.fetch_add(1, Relaxed);
        }
        table(self).insert(handle, object)?;
        Ok(handle)
    }

    fn knows(&self, handle: VGHandle) -> bool {
        self.paths.contains(handle)
            || self.paints.contains(handle)
            || self.images.contains(handle)
            || self.masks.contains(handle)
            || self.fonts.contains(handle)
    }

    /// Drops a reference to a paint, and with the paint its reference to its pattern.
    #[inline]
    pub(crate) fn release_paint(&mut self, handle: VGPaint) {
        if let Some(paint) = self.paints.release(handle) {
            self.release_image(paint.pattern);
        }
    }

    /// Drops a reference to an image, and with each image that goes its reference to its parent.
    pub(crate) fn release_image(&mut self, mut handle: VGImage) {
        while let Some(image) = self.images.release(handle) {
            handle = image.parent;
        }
    }

    pub(crate) fn retain_glyph(&mut self, glyph: GlyphEntry) {
        match glyph.source {
            Some(GlyphSource::Path(path)) => self.paths.retain(path),
            Some(GlyphSource::Image(image)) => self.images.retain(image),
            None => {}
        }
    }

    pub(crate) fn release_glyph(&mut self, glyph: GlyphEntry) {
        match glyph.source {
            Some(GlyphSource::Path(path)) => drop(self.paths.release(path)),
            Some(GlyphSource::Image(image)) => self.release_image(image),
            None => {}
        }
    }

    /// Links an image to its nearest ancestor that has a handle or the pixels, and returns that. A line of destroyed
    /// images would otherwise grow without end.
    pub(crate) fn shorten_ancestry(&mut self, handle: VGImage) -> Result<VGImage> {
        let old = self.images.retained(handle)?.parent;
        let mut ancestor = old;
        while self.images.get(ancestor).is_err()
            && let Ok(destroyed) = self.images.retained(ancestor)
            && destroyed.is_child()
        {
            ancestor = destroyed.parent;
        }
        // Retaining comes first, since the old parent may be all that keeps the ancestor alive.
        self.images.retain(ancestor);
        self.images.retained(handle)?.parent = ancestor;
        self.release_image(old);
        Ok(ancestor)
    }
}
