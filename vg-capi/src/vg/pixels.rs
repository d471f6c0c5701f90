//! Clearing the surface, and copying pixels to and from it (sections 7.3, 10.9 and 10.10 of the specification).

use super::constants::*;
use crate::arguments::area;
use crate::current::{Call, Current, call, with_objects};
use crate::fault::{Result, drawn};
use crate::memory::ClientPixels;
use crate::platform::VGint;
use crate::resources::surface::Surface;
use crate::settings::Settings;
use std::ffi::c_void;
use vg_api::{Context, ImageMut, ImageRef, PixelPoint, PixelRect, geom::overlap};

/// The surface's canvas, with the scissor up to date.
pub(super) fn scissored<'a>(settings: &mut Settings, surface: &'a mut Surface) -> Result<&'a mut Context<'static>> {
    settings.apply(&mut surface.canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE)?;
    Ok(&mut surface.canvas)
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClear(x: VGint, y: VGint, width: VGint, height: VGint) {
    call((), |Current { context, surface, .. }| {
        let canvas = scissored(&mut context.settings, surface)?;
        let area = area(x, y, width, height)?;
        drawn(canvas.clear(area, context.settings.clear_color.into()))
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetPixels(dx: VGint, dy: VGint, src: VGImage, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let source = objects.images.available(src)?.bounds();
        let wanted = area(sx, sy, width, height)?;
        let Some((from, to)) = overlap(wanted, source, PixelPoint::new(dx, dy), surface.bounds) else {
            return Ok(());
        };
        let Some(part) = objects.images.pixels(src)?.crop(from) else { return Ok(()) };
        drawn(scissored(settings, surface)?.write_pixels(to.min, part))
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgWritePixels(
    data: *const c_void,
    dataStride: VGint,
    dataFormat: VGImageFormat,
    dx: VGint,
    dy: VGint,
    width: VGint,
    height: VGint,
) {
    call((), |Current { context, surface, .. }| {
        let client = ClientPixels::new(data, dataStride, dataFormat, width, height)?;
        let bounds = surface.bounds;
        let canvas = scissored(&mut context.settings, surface)?;
        let copy = |source: ImageRef<'_>, to: PixelRect| drawn(canvas.write_pixels(to.min, source));
        unsafe { client.read(PixelPoint::new(dx, dy), bounds, copy) }
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPixels(dst: VGImage, dx: VGint, dy: VGint, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, surface, .. }| {
        let target = objects.images.available(dst)?.bounds();
        let wanted = area(sx, sy, width, height)?;
        let Some((from, to)) = overlap(wanted, surface.bounds, PixelPoint::new(dx, dy), target) else {
            return Ok(());
        };
        drawn(surface.canvas.read_pixels(from.min, objects.images.pixels_mut(dst, to)?))
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgReadPixels(
    data: *mut c_void,
    dataStride: VGint,
    dataFormat: VGImageFormat,
    sx: VGint,
    sy: VGint,
    width: VGint,
    height: VGint,
) {
    call((), |Current { surface, .. }| {
        let client = ClientPixels::new(data, dataStride, dataFormat, width, height)?;
        // The pixels are read even if an earlier draw failed, whose error is then the one reported.
        let flushed = drawn(surface.canvas.flush());
        let copy = |out: ImageMut<'_>, from: PixelRect| drawn(surface.canvas.read_pixels(from.min, out));
        let copied = unsafe { client.write(PixelPoint::new(sx, sy), surface.bounds, copy) };
        flushed.and(copied)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCopyPixels(dx: VGint, dy: VGint, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    call((), |Current { context, surface, .. }| {
        let canvas = scissored(&mut context.settings, surface)?;
        let from = area(sx, sy, width, height)?;
        drawn(canvas.copy_pixels(from, PixelPoint::new(dx, dy)))
    });
}
