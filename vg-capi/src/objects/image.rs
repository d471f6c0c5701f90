//! The image object (chapter 10 of the specification).
//!
//! A child image shares its parent's pixels (section 10.6). The *root* of a family holds them all, and every member
//! is a rectangle of the root. Draws run later than they are recorded, so they take a snapshot. That is kept, and
//! before the next draw only the parts that any member of the family has changed are copied into it.

use super::changes::{Changes, Version};
use super::table::Table;
use crate::fault::{Fault, Result, drawn};
use crate::platform::{VGbitfield, VGint};
use crate::value::Output;
use crate::vg::constants::*;
use vg_api::{Context, Image, ImageMut, ImageRef, PixelFormat, PixelRect, Sampling, Texture};

/// From this many pixels on, copying a snapshot costs more than running the draws that hold it early.
const LARGE: i32 = 1 << 16;

/// The pixels of an image that has no parent.
struct Storage {
    pixels: Image,
    changes: Changes,
}

struct Snapshot {
    texture: Texture,
    /// The part of the storage that it shows, and as of when.
    area: PixelRect,
    version: Version,
}

impl Storage {
    fn view(&self, area: PixelRect) -> Result<ImageRef<'_>> {
        self.pixels.view().crop(area).ok_or(Fault::BadHandle)
    }

    /// A texture of `area`, which is the `old` one if that is the same or can be made so. It may run the draws of
    /// `canvas`.
    fn snapshot(&self, area: PixelRect, old: Option<Snapshot>, canvas: &mut Context<'_>) -> Result<Texture> {
        let Some(Snapshot { mut texture, version, .. }) = old.filter(|old| old.area == area) else {
            return Ok(Texture::new(self.view(area)?)?);
        };
        let changed = self.changes.since(version, area);
        let is_mostly_kept = changed.clone().map(|part| part.area()).sum::<i32>() <= area.area() / 4;
        for part in changed {
            let at = part.min - area.min.to_vector();
            let pixels = self.view(part)?;
            // Programs often upload the same pixels again, and frames that show them should still count as the same.
            if texture.holds(at, pixels) {
                continue;
            }
            if texture.is_shared() && !is_mostly_kept {
                return Ok(Texture::new(self.view(area)?)?);
            }
            if texture.is_shared() && area.area() >= LARGE {
                drawn(canvas.release_texture(&texture))?;
            }
            texture.write(at, pixels)?;
        }
        Ok(texture)
    }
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
    snapshot: Option<Snapshot>,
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
            storage: Some(Storage { pixels, changes: Changes::default() }),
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
        self.storage.as_ref().ok_or(Fault::BadHandle)?.view(area)
    }

    /// The same for writing. All of `area` counts as changed.
    fn view_mut(&mut self, area: PixelRect) -> Result<ImageMut<'_>> {
        let storage = self.storage.as_mut().ok_or(Fault::BadHandle)?;
        storage.changes.note(area);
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

    /// A `part` that lies within the image, to be changed.
    pub(crate) fn pixels_mut(&mut self, handle: VGImage, part: PixelRect) -> Result<ImageMut<'_>> {
        let (root, area) = self.locate(handle)?;
        self.retained(root)?.view_mut(part.translate(area.min.to_vector()))
    }

    fn storage(&mut self, root: VGImage) -> Result<&mut Storage> {
        self.retained(root)?.storage.as_mut().ok_or(Fault::BadHandle)
    }

    /// The present state of an image that has no parent.
    pub(crate) fn version(&mut self, root: VGImage) -> Result<Version> {
        Ok(self.storage(root)?.changes.version())
    }

    /// The parts of such an image that have changed since `version`, or all of it, each with its pixels.
    pub(crate) fn changed_since(
        &mut self,
        root: VGImage,
        version: Option<Version>,
    ) -> Result<impl Iterator<Item = (PixelRect, ImageRef<'_>)>> {
        let Storage { pixels, changes } = &*self.storage(root)?;
        let whole = pixels.bounds();
        let parts = version.into_iter().flat_map(move |version| changes.since(version, whole));
        Ok(parts.chain(version.is_none().then_some(whole)).filter_map(|part| Some((part, pixels.view().crop(part)?))))
    }

    /// Whether two images share any pixel.
    pub(crate) fn overlap(&mut self, first: VGImage, second: VGImage) -> Result<bool> {
        let (first_root, first) = self.locate(first)?;
        let (second_root, second) = self.locate(second)?;
        Ok(first_root == second_root && first.intersects(&second))
    }

    /// Calls `body` with a part of `destination`, and with one of `source` as it was before the call.
    pub(crate) fn transfer(
        &mut self,
        (destination, written): (VGImage, PixelRect),
        (source, read): (VGImage, PixelRect),
        body: impl FnOnce(ImageMut<'_>, ImageRef<'_>) -> Result,
    ) -> Result {
        let (to_root, to) = self.locate(destination)?;
        let (from_root, from) = self.locate(source)?;
        let to = written.translate(to.min.to_vector());
        let from = read.translate(from.min.to_vector());
        if to_root == from_root {
            // One storage cannot be read and written at once, and the two parts may overlap.
            let root = self.retained(to_root)?;
            let copy = root.view(from)?.to_image(root.format)?;
            return body(root.view_mut(to)?, copy.view());
        }
        let [to_root, from_root] = self.retained_pair(to_root, from_root)?;
        body(to_root.view_mut(to)?, from_root.view(from)?)
    }

    /// The image as it is now, or a `part` of it, and the best sampling up to `quality` that it allows. If the image
    /// has changed, the draws of `canvas` that use it may be run.
    pub(crate) fn texture(
        &mut self,
        handle: VGImage,
        part: Option<PixelRect>,
        quality: VGImageQuality,
        canvas: &mut Context<'_>,
    ) -> Result<(Texture, Sampling)> {
        let (root, whole) = self.locate(handle)?;
        let area = part.map_or(whole, |part| part.translate(whole.min.to_vector()));
        let old = self.retained(handle)?.snapshot.take();
        let storage = self.storage(root)?;
        let version = storage.changes.version();
        let texture = match old {
            Some(old) if (old.area, old.version) == (area, version) => old.texture,
            old => storage.snapshot(area, old, canvas)?,
        };
        let image = self.retained(handle)?;
        image.snapshot = Some(Snapshot { texture: texture.clone(), area, version });
        Ok((texture, image.sampling(quality)))
    }
}
