//! The image object (chapter 10 of the specification).
//!
//! A child image shares its parent's pixels (section 10.6). The *root* of a family holds them all, and every member
//! is a rectangle of the root. Draws run later than they are recorded, so they take a snapshot, which is kept until
//! any member of the family changes.

use super::table::Table;
use crate::fault::{Fault, Result};
use crate::platform::{VGbitfield, VGint};
use crate::value::Output;
use crate::vg::constants::*;
use vg_api::{Image, ImageMut, ImageRef, PixelFormat, PixelRect, Sampling, Texture};

/// The pixels of an image that has no parent.
struct Storage {
    pixels: Image,
    /// Counts the changes, so that a snapshot can tell that it is old.
    version: u64,
}

pub(crate) struct ImageObject {
    storage: Option<Storage>,
    /// The image that has the storage, unless this one does.
    root: Option<VGImage>,
    /// An ancestor, which this image keeps alive. No image between them has a handle.
    pub(crate) parent: VGImage,
    /// Its part of the storage.
    area: PixelRect,
    pub(crate) format: PixelFormat,
    allowed_quality: VGbitfield,
    /// With the version of the storage that it shows.
    snapshot: Option<(Texture, u64)>,
    /// Whether a pbuffer that was made from it is current.
    pub(crate) is_target: bool,
}

impl ImageObject {
    /// An image that has `pixels` to itself.
    pub(crate) fn new(pixels: Image, allowed_quality: VGbitfield) -> Self {
        Self {
            root: None,
            parent: VG_INVALID_HANDLE,
            area: pixels.view().bounds(),
            format: pixels.view().format(),
            allowed_quality,
            snapshot: None,
            is_target: false,
            storage: Some(Storage { pixels, version: 0 }),
        }
    }

    /// A child that is the `part` of this image, whose handle is `parent`. The caller counts the reference to that.
    pub(crate) fn child(&self, parent: VGImage, part: PixelRect) -> Self {
        debug_assert!(self.bounds().contains_box(&part) && !self.is_target);
        let root = self.root.unwrap_or(parent);
        let area = part.translate(self.area.min.to_vector());
        Self { storage: None, root: Some(root), parent, area, snapshot: None, ..*self }
    }

    pub(crate) fn is_child(&self) -> bool {
        self.root.is_some()
    }

    /// The best sampling up to `quality` that the image allows (section 10.3).
    fn sampling(&self, quality: VGImageQuality) -> Sampling {
        // Each quality is one bit, and a better one is a higher bit.
        debug_assert_eq!(quality.count_ones(), 1);
        let up_to_quality = 2 * quality - 1;
        match self.allowed_quality as VGImageQuality & up_to_quality {
            VG_IMAGE_QUALITY_BETTER.. => Sampling::Area,
            VG_IMAGE_QUALITY_FASTER.. => Sampling::Bilinear,
            _ => Sampling::Nearest,
        }
    }

    pub(crate) fn bounds(&self) -> PixelRect {
        PixelRect::from_size(self.area.size())
    }

    pub(crate) fn get(&self, parameter: VGImageParamType) -> Result<Output<'_>> {
        match parameter {
            VG_IMAGE_FORMAT => Ok(Output::Int(self.format.code() as VGint)),
            VG_IMAGE_WIDTH => Ok(Output::Int(self.area.width())),
            VG_IMAGE_HEIGHT => Ok(Output::Int(self.area.height())),
            _ => Err(Fault::IllegalArgument),
        }
    }

    /// A part of the storage of a root.
    fn view(&self, area: PixelRect) -> Result<ImageRef<'_>> {
        let storage = self.storage.as_ref().ok_or(Fault::BadHandle)?;
        storage.pixels.view().crop(area).ok_or(Fault::BadHandle)
    }

    /// The same for writing, which makes every snapshot of the family old.
    fn view_mut(&mut self, area: PixelRect) -> Result<ImageMut<'_>> {
        let storage = self.storage.as_mut().ok_or(Fault::BadHandle)?;
        storage.version += 1;
        self.snapshot = None;
        storage.pixels.view_mut().crop(area).ok_or(Fault::BadHandle)
    }
}

impl Table<ImageObject> {
    /// The image, if the application has its handle and it is not being drawn into.
    pub(crate) fn available(&self, handle: VGImage) -> Result<&ImageObject> {
        let image = self.get(handle)?;
        if image.is_target { Err(Fault::ImageInUse) } else { Ok(image) }
    }

    /// Checks two images as [`Self::available`] does, but both handles first.
    pub(crate) fn both_available(&self, first: VGImage, second: VGImage) -> Result<[&ImageObject; 2]> {
        self.get(second)?;
        Ok([self.available(first)?, self.available(second)?])
    }

    /// The image that holds this one's pixels, and where they are in it.
    fn locate(&mut self, handle: VGImage) -> Result<(VGImage, PixelRect)> {
        let image = self.retained(handle)?;
        Ok((image.root.unwrap_or(handle), image.area))
    }

    pub(crate) fn pixels(&mut self, handle: VGImage) -> Result<ImageRef<'_>> {
        let (root, area) = self.locate(handle)?;
        self.retained(root)?.view(area)
    }

    pub(crate) fn pixels_mut(&mut self, handle: VGImage) -> Result<ImageMut<'_>> {
        let (root, area) = self.locate(handle)?;
        self.retained(root)?.view_mut(area)
    }

    /// Whether two images share any pixel.
    pub(crate) fn overlap(&mut self, first: VGImage, second: VGImage) -> Result<bool> {
        let (first_root, first) = self.locate(first)?;
        let (second_root, second) = self.locate(second)?;
        Ok(first_root == second_root && first.intersects(&second))
    }

    /// Calls `body` with `destination` and the `part` of `source` as it was before the call.
    pub(crate) fn transfer(
        &mut self,
        destination: VGImage,
        source: VGImage,
        part: PixelRect,
        body: impl FnOnce(ImageMut<'_>, ImageRef<'_>) -> Result,
    ) -> Result {
        let (to_root, to) = self.locate(destination)?;
        let (from_root, from) = self.locate(source)?;
        let from = part.translate(from.min.to_vector());
        if to_root == from_root {
            // One storage cannot be read and written at once, and the two parts may overlap.
            let root = self.retained(to_root)?;
            let copy = root.view(from)?.to_image(root.format)?;
            return body(root.view_mut(to)?, copy.view());
        }
        let [to_root, from_root] = self.retained_pair(to_root, from_root)?;
        body(to_root.view_mut(to)?, from_root.view(from)?)
    }

    /// The image as it is now, and the best sampling up to `quality` that it allows.
    pub(crate) fn texture(&mut self, handle: VGImage, quality: VGImageQuality) -> Result<(Texture, Sampling)> {
        let (root, _) = self.locate(handle)?;
        let version = self.retained(root)?.storage.as_ref().map_or(0, |storage| storage.version);
        let texture = match self.retained(handle)?.snapshot.take() {
            Some((texture, taken_at)) if taken_at == version => texture,
            _ => Texture::new(self.pixels(handle)?)?,
        };
        let image = self.retained(handle)?;
        image.snapshot = Some((texture.clone(), version));
        Ok((texture, image.sampling(quality)))
    }
}
