//! Fonts and text (chapter 11 of the specification).

use super::constants::*;
use crate::arguments::PaintModes;
use crate::current::{Call, with_objects};
use crate::fault::{Fault, Result, drawn, require};
use crate::memory;
use crate::objects::Objects;
use crate::objects::font::{FontObject, GlyphEntry, GlyphSource};
use crate::platform::{VGbitfield, VGfloat, VGint, VGuint};
use crate::settings::{FILL, STROKE};
use vg_api::{Glyph, GlyphArt, GlyphStyle, Point, Vec2};

/// # Safety
/// `origin` and `escapement` are as for [`memory::array`], with two elements.
unsafe fn set_glyph(
    font: VGFont,
    index: VGuint,
    source: Option<GlyphSource>,
    origin: *const VGfloat,
    escapement: *const VGfloat,
) {
    with_objects((), |Call { objects, .. }| {
        let glyphs = objects.fonts.get_mut(font)?;
        match source {
            Some(GlyphSource::Path(path)) => _ = objects.paths.get(path)?,
            Some(GlyphSource::Image(image)) => _ = objects.images.available(image)?,
            None => {}
        }
        let origin = unsafe { *memory::array(origin)? };
        let escapement = unsafe { *memory::array(escapement)? };
        let glyph = GlyphEntry { source, origin, escapement };

        glyphs.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        let replaced = glyphs.insert(index, glyph);
        objects.retain_glyph(glyph);
        if let Some(old) = replaced {
            objects.release_glyph(old);
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCreateFont(glyphCapacityHint: VGint) -> VGFont {
    with_objects(VG_INVALID_HANDLE, |call| {
        require(glyphCapacityHint >= 0)?;
        call.objects.create(|objects| &mut objects.fonts, FontObject::default())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyFont(font: VGFont) {
    with_objects((), |Call { objects, .. }| {
        if let Some(glyphs) = objects.fonts.destroy(font)? {
            for glyph in glyphs.into_values() {
                objects.release_glyph(glyph);
            }
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetGlyphToPath(
    font: VGFont,
    glyphIndex: VGuint,
    path: VGPath,
    _isHinted: VGboolean,
    glyphOrigin: *const VGfloat,
    escapement: *const VGfloat,
) {
    let source = (path != VG_INVALID_HANDLE).then_some(GlyphSource::Path(path));
    unsafe { set_glyph(font, glyphIndex, source, glyphOrigin, escapement) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetGlyphToImage(
    font: VGFont,
    glyphIndex: VGuint,
    image: VGImage,
    glyphOrigin: *const VGfloat,
    escapement: *const VGfloat,
) {
    let source = (image != VG_INVALID_HANDLE).then_some(GlyphSource::Image(image));
    unsafe { set_glyph(font, glyphIndex, source, glyphOrigin, escapement) }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearGlyph(font: VGFont, glyphIndex: VGuint) {
    with_objects((), |Call { objects, .. }| {
        let glyph = objects.fonts.get_mut(font)?.remove(&glyphIndex).ok_or(Fault::IllegalArgument)?;
        objects.release_glyph(glyph);
        Ok(())
    });
}

fn point([x, y]: [VGfloat; 2]) -> Point {
    Point::new(x.into(), y.into())
}

/// Null stands for no adjustments.
///
/// # Safety
/// As for [`memory::slice`].
unsafe fn adjustments<'a>(values: *const VGfloat, count: usize) -> Result<&'a [VGfloat]> {
    if values.is_null() { Ok(&[]) } else { unsafe { memory::slice(values, count) } }
}

/// Draws glyphs one after another from `VG_GLYPH_ORIGIN`, and advances that. `adjustments` are for x and for y.
fn draw_run(
    call: Call<'_>,
    font: VGFont,
    indices: &[VGuint],
    adjustments: [&[VGfloat]; 2],
    paint_modes: VGbitfield,
) -> Result {
    let Call { objects, settings, surface, .. } = call;
    let Objects { fonts, paths, paints, images, spare_paths, .. } = objects;
    let font = fonts.get(font)?;
    // With no paint mode nothing is drawn, not even images, but the origin still advances (section 11.5).
    let is_drawn = paint_modes != 0;
    let modes = if is_drawn { PaintModes::from_bits(paint_modes)? } else { PaintModes::NONE };
    require(indices.iter().all(|index| font.contains_key(index)))?;

    let canvas = &mut surface.canvas;
    settings.apply(&mut canvas.state, VG_MATRIX_GLYPH_USER_TO_SURFACE)?;
    let fill_paint = settings.with_paint(FILL, paints, images, canvas, |_, paint| Ok(paint.clone()))?;
    let stroke_paint = settings.with_paint(STROKE, paints, images, canvas, |_, paint| Ok(paint.clone()))?;
    let mut style = GlyphStyle::new(&fill_paint);
    style.fill = modes.fill.then_some(settings.fill_rule);
    style.stroke = modes.stroke.then_some((&settings.stroke, &stroke_paint));
    style.image_mode = settings.image_mode;

    // A draw that fails does not stop the run, and the first error is reported.
    let mut result = Ok(());
    for (position, index) in indices.iter().enumerate() {
        let entry = font[index];
        let art = match entry.source {
            Some(GlyphSource::Path(path)) if is_drawn => {
                GlyphArt::Shape(paths.retained(path)?.shape(spare_paths)?.clone())
            }
            Some(GlyphSource::Image(image)) if is_drawn => {
                let (texture, sampling) = images.texture(image, None, settings.image_quality, canvas)?;
                style.sampling = sampling;
                GlyphArt::Image(texture)
            }
            _ => GlyphArt::Blank,
        };
        let glyph = Glyph::new(art, point(entry.origin), Vec2::ZERO);
        let outcome = canvas.draw_glyph(&glyph, point(settings.glyph_origin), &style);
        result = result.and(drawn(outcome));
        for (axis, origin) in settings.glyph_origin.iter_mut().enumerate() {
            let adjustment = adjustments[axis].get(position).unwrap_or(&0.0);
            *origin += entry.escapement[axis] + adjustment;
        }
    }
    result
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDrawGlyph(font: VGFont, glyphIndex: VGuint, paintModes: VGbitfield, _allowAutoHinting: VGboolean) {
    with_objects((), |call| draw_run(call, font, &[glyphIndex], [&[]; 2], paintModes));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgDrawGlyphs(
    font: VGFont,
    glyphCount: VGint,
    glyphIndices: *const VGuint,
    adjustments_x: *const VGfloat,
    adjustments_y: *const VGfloat,
    paintModes: VGbitfield,
    _allowAutoHinting: VGboolean,
) {
    with_objects((), |call| {
        call.objects.fonts.get(font)?;
        require(glyphCount > 0)?;
        let count = glyphCount as usize;
        let indices = unsafe { memory::slice(glyphIndices, count)? };
        let x = unsafe { adjustments(adjustments_x, count)? };
        let y = unsafe { adjustments(adjustments_y, count)? };
        draw_run(call, font, indices, [x, y], paintModes)
    });
}
