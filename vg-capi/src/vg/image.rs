//! Images (chapter 10 of the specification).

use super::constants::*;
use super::matrix::to_projective;
use super::paint::FILL;
use super::value::Output;
use crate::context::{Call, Fault, Result, drawn, require, with_objects};
use crate::memory::{self, ClientPixels, area};
use crate::objects::{Objects, Table};
use crate::platform::{VGbitfield, VGint};
use std::ffi::c_void;
use vg_api::geom::overlap;
use vg_api::{Image, ImageMut, ImageRef, ImageStyle, PixelFormat, PixelPoint, PixelRect, Sampling, Texture, Transform};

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
    snapshot: Option<(Texture, u64)>,
    /// Whether a pbuffer that was made from it is current.
    pub(crate) is_target: bool,
}

impl ImageObject {
    pub(crate) fn bounds(&self) -> PixelRect {
        PixelRect::from_size(self.area.size())
    }

    pub(super) fn get(&self, parameter: VGImageParamType) -> Result<Output<'_>> {
        match parameter {
            VG_IMAGE_FORMAT => Ok(Output::Int(self.format.code() as VGint)),
            VG_IMAGE_WIDTH => Ok(Output::Int(self.area.width())),
            VG_IMAGE_HEIGHT => Ok(Output::Int(self.area.height())),
            _ => Err(Fault::IllegalArgument),
        }
    }

    fn view(&self, area: PixelRect) -> Result<ImageRef<'_>> {
        self.storage.as_ref().and_then(|storage| storage.pixels.view().crop(area)).ok_or(Fault::BadHandle)
    }

    fn view_mut(&mut self, area: PixelRect) -> Result<ImageMut<'_>> {
        let storage = self.storage.as_mut().ok_or(Fault::BadHandle)?;
        storage.version += 1;
        self.snapshot = None;
        storage.pixels.view_mut().crop(area).ok_or(Fault::BadHandle)
    }
}

impl Table<ImageObject> {
    /// The image, if the application may name it and it is not being drawn into.
    pub(super) fn available(&self, handle: VGImage) -> Result<&ImageObject> {
        self.peek(handle).and_then(|image| if image.is_target { Err(Fault::ImageInUse) } else { Ok(image) })
    }

    /// Checks two images as [`Self::available`] does, but both handles first.
    pub(super) fn both_available(&self, first: VGImage, second: VGImage) -> Result<[&ImageObject; 2]> {
        self.peek(second).and_then(|_| Ok([self.available(first)?, self.available(second)?]))
    }

    /// The image that holds this one's pixels, and where they are in it.
    fn locate(&mut self, handle: VGImage) -> Result<(VGImage, PixelRect)> {
        self.held(handle).map(|image| (image.root.unwrap_or(handle), image.area))
    }

    pub(crate) fn pixels(&mut self, handle: VGImage) -> Result<ImageRef<'_>> {
        let (root, area) = self.locate(handle)?;
        self.held(root)?.view(area)
    }

    pub(crate) fn pixels_mut(&mut self, handle: VGImage) -> Result<ImageMut<'_>> {
        let (root, area) = self.locate(handle)?;
        self.held(root)?.view_mut(area)
    }

    pub(super) fn overlap(&mut self, first: VGImage, second: VGImage) -> Result<bool> {
        let ((first_root, first), (second_root, second)) = (self.locate(first)?, self.locate(second)?);
        Ok(first_root == second_root && first.intersects(&second))
    }

    /// Calls `body` with `destination` and the `part` of `source` as it was before the call.
    pub(super) fn transfer(
        &mut self,
        destination: VGImage,
        source: VGImage,
        part: PixelRect,
        body: impl FnOnce(ImageMut<'_>, ImageRef<'_>) -> Result,
    ) -> Result {
        let ((to_root, to), (from_root, from)) = (self.locate(destination)?, self.locate(source)?);
        let from = part.translate(from.min.to_vector());
        if to_root == from_root {
            let root = self.held(to_root)?;
            let copy = root.view(from)?.to_image(root.format)?;
            return body(root.view_mut(to)?, copy.view());
        }
        let [to_root, from_root] = self.held_pair(to_root, from_root)?;
        body(to_root.view_mut(to)?, from_root.view(from)?)
    }

    /// The image as it is now, and the best sampling up to `quality` that it allows.
    pub(super) fn texture(&mut self, handle: VGImage, quality: VGImageQuality) -> Result<(Texture, Sampling)> {
        let (root, _) = self.locate(handle)?;
        let version = self.held(root)?.storage.as_ref().map_or(0, |storage| storage.version);
        let texture = match self.held(handle)?.snapshot.take().filter(|(_, taken)| *taken == version) {
            Some((texture, _)) => texture,
            None => Texture::new(self.pixels(handle)?)?,
        };
        let image = self.held(handle)?;
        image.snapshot = Some((texture.clone(), version));
        let sampling = match image.allowed_quality as i32 & (2 * quality - 1) {
            VG_IMAGE_QUALITY_BETTER.. => Sampling::Area,
            VG_IMAGE_QUALITY_FASTER.. => Sampling::Bilinear,
            _ => Sampling::Nearest,
        };
        Ok((texture, sampling))
    }
}

impl Objects {
    /// Links an image to its nearest ancestor that has a handle or the pixels, and returns that. A line of destroyed
    /// images would otherwise grow without end.
    fn shorten_ancestry(&mut self, handle: VGImage) -> Result<VGImage> {
        let old = self.images.held(handle)?.parent;
        let mut ancestor = old;
        while self.images.peek(ancestor).is_err()
            && let Ok(ImageObject { parent, root: Some(_), .. }) = self.images.held(ancestor)
        {
            ancestor = *parent;
        }
        self.images.retain(ancestor);
        self.images.held(handle)?.parent = ancestor;
        self.release_image(old);
        Ok(ancestor)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCreateImage(
    format: VGImageFormat,
    width: VGint,
    height: VGint,
    allowedQuality: VGbitfield,
) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |call| {
        let (format, area) = (memory::pixel_format(format)?, area(0, 0, width, height)?);
        require((1..=7).contains(&allowedQuality))?;
        let image = ImageObject {
            storage: Some(Storage { pixels: Image::new(width as u32, height as u32, format)?, version: 0 }),
            root: None,
            parent: VG_INVALID_HANDLE,
            area,
            format,
            allowed_quality: allowedQuality,
            snapshot: None,
            is_target: false,
        };
        call.objects.create(|objects| &mut objects.images, image)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyImage(image: VGImage) {
    with_objects((), |call| call.objects.images.unname(image).map(|()| call.objects.release_image(image)));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgChildImage(parent: VGImage, x: VGint, y: VGint, width: VGint, height: VGint) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |Call { objects, .. }| {
        let (above, part) = (objects.images.available(parent)?, area(x, y, width, height)?);
        require(!part.is_empty() && above.bounds().contains_box(&part))?;
        let (root, area) = (above.root.or(Some(parent)), part.translate(above.area.min.to_vector()));
        let child = ImageObject { storage: None, root, parent, area, snapshot: None, ..*above };
        objects.shorten_ancestry(parent)?;
        objects.create(|objects| &mut objects.images, child).inspect(|_| objects.images.retain(parent))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetParent(image: VGImage) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |Call { objects, .. }| {
        objects.images.available(image)?;
        let ancestor = objects.shorten_ancestry(image)?;
        Ok(objects.images.peek(ancestor).map_or(image, |_| ancestor))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearImage(image: VGImage, x: VGint, y: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, settings, .. }| {
        let part = objects.images.available(image).and(area(x, y, width, height))?;
        objects
            .images
            .pixels_mut(image)?
            .crop(part)
            .into_iter()
            .for_each(|mut part| part.fill(settings.clear_color.into()));
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgImageSubData(
    image: VGImage,
    data: *const c_void,
    dataStride: VGint,
    dataFormat: VGImageFormat,
    x: VGint,
    y: VGint,
    width: VGint,
    height: VGint,
) {
    with_objects((), |Call { objects, .. }| {
        let bounds = objects.images.available(image)?.bounds();
        let client = ClientPixels::new(data, dataStride, dataFormat, width, height)?;
        let mut pixels = objects.images.pixels_mut(image)?;
        let copy = |source: ImageRef<'_>, to| {
            pixels.view_mut().crop(to).map(|mut part| part.copy_from(source)).ok_or(Fault::IllegalArgument)
        };
        unsafe { client.read(PixelPoint::new(x, y), bounds, copy) }
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetImageSubData(
    image: VGImage,
    data: *mut c_void,
    dataStride: VGint,
    dataFormat: VGImageFormat,
    x: VGint,
    y: VGint,
    width: VGint,
    height: VGint,
) {
    with_objects((), |Call { objects, .. }| {
        let bounds = objects.images.available(image)?.bounds();
        let client = ClientPixels::new(data, dataStride, dataFormat, width, height)?;
        let pixels = objects.images.pixels(image)?;
        let copy = |mut out: ImageMut<'_>, from| {
            pixels.crop(from).map(|part| out.copy_from(part)).ok_or(Fault::IllegalArgument)
        };
        unsafe { client.write(PixelPoint::new(x, y), bounds, copy) }
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCopyImage(
    dst: VGImage,
    dx: VGint,
    dy: VGint,
    src: VGImage,
    sx: VGint,
    sy: VGint,
    width: VGint,
    height: VGint,
    dither: VGboolean,
) {
    with_objects((), |Call { objects, .. }| {
        let [target, source] = objects.images.both_available(dst, src)?.map(ImageObject::bounds);
        let Some((from, to)) = overlap(area(sx, sy, width, height)?, source, PixelPoint::new(dx, dy), target) else {
            return Ok(());
        };
        objects.images.transfer(dst, src, from, |destination, source| {
            let copy = if dither == VG_FALSE { ImageMut::copy_from } else { ImageMut::dither_from };
            destination.crop(to).map(|mut part| copy(&mut part, source)).ok_or(Fault::IllegalArgument)
        })
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDrawImage(image: VGImage) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        objects.images.available(image)?;
        let (texture, sampling) = objects.images.texture(image, settings.image_quality)?;
        let matrix = to_projective(
            &settings.matrices[(VG_MATRIX_IMAGE_USER_TO_SURFACE - VG_MATRIX_PATH_USER_TO_SURFACE) as usize],
        );
        settings.apply(&mut surface.canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE);
        surface.canvas.state.transform = Transform::identity();
        settings.with_paint(FILL, &mut objects.paints, &mut objects.images, |paint| {
            let style = ImageStyle::default()
                .with_transform(matrix)
                .with_sampling(sampling)
                .with_mode(settings.image_mode, paint.clone());
            drawn(surface.canvas.draw_image(&texture, &style))
        })
    });
}
