//! Images (chapter 10 of the specification).

use super::constants::*;
use crate::arguments::{area, pixel_format};
use crate::current::{Call, with_objects};
use crate::fault::{Fault, drawn, require};
use crate::matrix::to_projective;
use crate::memory::ClientPixels;
use crate::objects::image::ImageObject;
use crate::platform::{VGbitfield, VGint};
use crate::settings::FILL;
use std::ffi::c_void;
use vg_api::geom::{ImageSpace, UserSpace, overlap, pixels_touched, to_affine, transformed_bounds};
use vg_api::{Image, ImageMut, ImageRef, ImageStyle, PixelPoint, PixelRect, Projective, Rect, Transform};

const ALL_QUALITIES: VGbitfield =
    (VG_IMAGE_QUALITY_NONANTIALIASED | VG_IMAGE_QUALITY_FASTER | VG_IMAGE_QUALITY_BETTER) as VGbitfield;

#[unsafe(no_mangle)]
pub extern "C" fn vgCreateImage(
    format: VGImageFormat,
    width: VGint,
    height: VGint,
    allowedQuality: VGbitfield,
) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |call| {
        let format = pixel_format(format)?;
        require(width > 0 && height > 0)?;
        require((1..=ALL_QUALITIES).contains(&allowedQuality))?;
        let pixels = Image::new(width as u32, height as u32, format)?;
        let image = ImageObject::new(pixels, allowedQuality);
        call.objects.create(|objects| &mut objects.images, image)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyImage(image: VGImage) {
    with_objects((), |Call { objects, .. }| {
        objects.images.invalidate(image)?;
        objects.release_image(image);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgChildImage(parent: VGImage, x: VGint, y: VGint, width: VGint, height: VGint) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |Call { objects, .. }| {
        let parent_image = objects.images.available(parent)?;
        let part = area(x, y, width, height)?;
        require(!part.is_empty() && parent_image.bounds().contains_box(&part))?;
        let child = parent_image.child(parent, part);
        objects.shorten_ancestry(parent)?;
        let handle = objects.create(|objects| &mut objects.images, child)?;
        objects.images.retain(parent);
        Ok(handle)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetParent(image: VGImage) -> VGImage {
    with_objects(VG_INVALID_HANDLE, |Call { objects, .. }| {
        objects.images.available(image)?;
        let ancestor = objects.shorten_ancestry(image)?;
        // An image with no ancestor that has a handle is its own parent (section 10.6).
        Ok(if objects.images.get(ancestor).is_ok() { ancestor } else { image })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearImage(image: VGImage, x: VGint, y: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, settings, .. }| {
        let bounds = objects.images.available(image)?.bounds();
        if let Some(part) = area(x, y, width, height)?.intersection(&bounds) {
            objects.images.pixels_mut(image, part)?.fill(settings.clear_color.into());
        }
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
        let copy = |source: ImageRef<'_>, to| {
            objects.images.pixels_mut(image, to)?.copy_from(source);
            Ok(())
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
            let part = pixels.crop(from).ok_or(Fault::IllegalArgument)?;
            out.copy_from(part);
            Ok(())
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
        let wanted = area(sx, sy, width, height)?;
        let Some((from, to)) = overlap(wanted, source, PixelPoint::new(dx, dy), target) else {
            return Ok(());
        };
        objects.images.transfer((dst, to), (src, from), |mut part, source| {
            if dither == VG_FALSE {
                part.copy_from(source);
            } else {
                part.dither_from(source);
            }
            Ok(())
        })
    });
}

/// The part of an image that can be seen on a `surface`, if it is worth drawing that alone. It may be empty.
///
/// A snapshot has 32 bits for each pixel, which for a scanned page or a map is many times the image's own size.
fn part_in_view(
    image: &ImageObject,
    matrix: &Projective<ImageSpace, UserSpace>,
    surface: PixelRect,
) -> Option<PixelRect> {
    const HUGE: i32 = 1 << 24;
    // The part is rounded out to this, so that it stays the same while the view moves a little.
    const STEP: i32 = 256;
    // In pixels and then in texels. A sample reads no further, and the part's own edges are out of sight.
    const MARGIN: f64 = 2.0;
    let whole = image.bounds();
    if whole.area() < HUGE || image.format.bits_per_pixel() > 8 {
        return None;
    }
    let to_image = to_affine(&matrix.to_affine()?.inverse()?);
    let view = Rect::new(0.0, 0.0, surface.max.x.into(), surface.max.y.into()).inflate(MARGIN, MARGIN);
    let seen = Some(transformed_bounds(view, &to_image).inflate(MARGIN, MARGIN)).filter(Rect::is_finite)?;
    let steps = (pixels_touched(seen, whole).unwrap_or_default().to_f64() / f64::from(STEP)).round_out().to_i32();
    let part = (steps * STEP).intersection(&whole).unwrap_or_default();
    (part.area() <= whole.area() / 4).then_some(part)
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDrawImage(image: VGImage) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let mut matrix = to_projective(settings.matrix(VG_MATRIX_IMAGE_USER_TO_SURFACE));
        let part = part_in_view(objects.images.available(image)?, &matrix, surface.bounds);
        if part.is_some_and(|part| part.is_empty()) {
            return Ok(());
        }
        let canvas = &mut surface.canvas;
        let (texture, sampling) = objects.images.texture(image, part, settings.image_quality, canvas)?;
        settings.apply(&mut canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE)?;
        // The image matrix may be projective, so it goes in the style and takes the place of the state's.
        canvas.state.transform = Transform::identity();
        settings.with_paint(FILL, &mut objects.paints, &mut objects.images, canvas, |canvas, paint| {
            let mut paint = paint.clone();
            if let Some(corner) = part.map(|part| part.min.to_f64()) {
                matrix = Projective::from(Transform::<_, ImageSpace>::translation(corner.x, corner.y)).then(&matrix);
                let to_image = settings.transform(VG_MATRIX_FILL_PAINT_TO_USER);
                paint.set_transform(to_image.then_translate((-corner.x, -corner.y).into()));
            }
            let style = ImageStyle::default()
                .with_transform(matrix)
                .with_sampling(sampling)
                .with_mode(settings.image_mode, paint);
            drawn(canvas.draw_image(&texture, &style))
        })
    });
}
