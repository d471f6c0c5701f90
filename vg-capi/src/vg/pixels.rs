//! Clearing the surface, and copying pixels to and from it (sections 7.3, 10.9 and 10.10 of the specification).

use super::constants::*;
use super::settings::Settings;
use crate::context::{Call, Current, call, drawn, with_objects};
use crate::egl::Surface;
use crate::memory::{ClientPixels, area};
use crate::platform::VGint;
use std::ffi::c_void;
use vg_api::{Context, PixelPoint, geom::overlap};

/// The surface's canvas, with the scissor up to date.
pub(super) fn scissored<'a>(settings: &mut Settings, surface: &'a mut Surface) -> &'a mut Context<'static> {
    settings.apply(&mut surface.canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE);
    &mut surface.canvas
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClear(x: VGint, y: VGint, width: VGint, height: VGint) {
    call((), |Current { context, surface, .. }| {
        drawn(
            scissored(&mut context.settings, surface)
                .clear(area(x, y, width, height)?, context.settings.clear_color.into()),
        )
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetPixels(dx: VGint, dy: VGint, src: VGImage, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let source = objects.images.available(src)?.bounds();
        let Some((from, to)) = overlap(area(sx, sy, width, height)?, source, PixelPoint::new(dx, dy), surface.bounds)
        else {
            return Ok(());
        };
        objects
            .images
            .pixels(src)?
            .crop(from)
            .map_or(Ok(()), |part| drawn(scissored(settings, surface).write_pixels(to.min, part)))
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
        let (client, bounds) = (ClientPixels::new(data, dataStride, dataFormat, width, height)?, surface.bounds);
        let canvas = scissored(&mut context.settings, surface);
        unsafe { client.read(PixelPoint::new(dx, dy), bounds, |source, to| drawn(canvas.write_pixels(to.min, source))) }
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPixels(dst: VGImage, dx: VGint, dy: VGint, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, surface, .. }| {
        let target = objects.images.available(dst)?.bounds();
        let Some((from, to)) = overlap(area(sx, sy, width, height)?, surface.bounds, PixelPoint::new(dx, dy), target)
        else {
            return Ok(());
        };
        objects
            .images
            .pixels_mut(dst)?
            .crop(to)
            .map_or(Ok(()), |part| drawn(surface.canvas.read_pixels(from.min, part)))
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
        let flushed = drawn(surface.canvas.flush());
        flushed.and(unsafe {
            client.write(PixelPoint::new(sx, sy), surface.bounds, |out, from| {
                drawn(surface.canvas.read_pixels(from.min, out))
            })
        })
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCopyPixels(dx: VGint, dy: VGint, sx: VGint, sy: VGint, width: VGint, height: VGint) {
    call((), |Current { context, surface, .. }| {
        drawn(
            scissored(&mut context.settings, surface)
                .copy_pixels(area(sx, sy, width, height)?, PixelPoint::new(dx, dy)),
        )
    });
}
