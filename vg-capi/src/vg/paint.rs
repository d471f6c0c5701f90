//! Paints (chapter 9 of the specification).

use super::constants::*;
use crate::arguments::{PaintModes, choose};
use crate::current::{Call, call, with_objects};
use crate::objects::paint::PaintObject;
use crate::platform::{VGbitfield, VGfloat, VGuint};
use crate::settings::{FILL, STROKE};
use vg_api::Color;

#[unsafe(no_mangle)]
pub extern "C" fn vgCreatePaint() -> VGPaint {
    let paint = PaintObject::default();
    with_objects(VG_INVALID_HANDLE, |call| call.objects.create(|objects| &mut objects.paints, paint))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyPaint(paint: VGPaint) {
    with_objects((), |Call { objects, .. }| {
        objects.paints.invalidate(paint)?;
        objects.release_paint(paint);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetPaint(paint: VGPaint, paintModes: VGbitfield) {
    with_objects((), |Call { objects, settings, .. }| {
        // The invalid handle restores the default paint (section 9.1.2).
        if paint != VG_INVALID_HANDLE {
            objects.paints.get_mut(paint)?;
        }
        let modes = PaintModes::from_bits(paintModes)?;
        for (mode, chosen) in [(FILL, modes.fill), (STROKE, modes.stroke)] {
            let slot = &mut settings.paints[mode];
            if chosen && *slot != paint {
                objects.paints.retain(paint);
                let old = std::mem::replace(slot, paint);
                objects.release_paint(old);
            }
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPaint(paintMode: VGPaintMode) -> VGPaint {
    call(VG_INVALID_HANDLE, |current| {
        let mode = choose(paintMode, VG_STROKE_PATH, &[STROKE, FILL])?;
        Ok(current.context.settings.paints[mode])
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetColor(paint: VGPaint, rgba: VGuint) {
    with_objects((), |call| {
        let color = rgba.to_be_bytes().map(|byte| VGfloat::from(byte) / 255.0);
        call.objects.paints.get_mut(paint)?.color = color;
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetColor(paint: VGPaint) -> VGuint {
    with_objects(0, |call| {
        let color = Color::from(call.objects.paints.get(paint)?.color);
        Ok(VGuint::from_be_bytes(color.to_rgba8()))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgPaintPattern(paint: VGPaint, pattern: VGImage) {
    with_objects((), |Call { objects, .. }| {
        let paint = objects.paints.get_mut(paint)?;
        if pattern != VG_INVALID_HANDLE {
            objects.images.available(pattern)?;
        }
        objects.images.retain(pattern);
        let old = paint.replace_pattern(pattern);
        objects.release_image(old);
        Ok(())
    });
}
