//! Fonts (chapter 11 of the specification). A glyph refers to its path or image, and so follows changes to it.

use super::constants::*;
use super::paint::{FILL, STROKE, paint_modes};
use crate::context::{Call, Fault, Result, drawn, require, with_objects};
use crate::memory;
use crate::objects::Objects;
use crate::platform::{VGbitfield, VGfloat, VGint, VGuint};
use rustc_hash::FxHashMap;
use vg_api::{Glyph, GlyphArt, GlyphStyle, Point, Vec2};

#[derive(Clone, Copy)]
enum Art {
    Path(VGPath),
    Image(VGImage),
}

#[derive(Clone, Copy)]
pub(crate) struct GlyphEntry {
    art: Option<Art>,
    origin: [VGfloat; 2],
    escapement: [VGfloat; 2],
}

pub(crate) type FontObject = FxHashMap<VGuint, GlyphEntry>;

impl Objects {
    fn release_glyph(&mut self, glyph: GlyphEntry) {
        match glyph.art {
            Some(Art::Path(path)) => drop(self.paths.release(path)),
            Some(Art::Image(image)) => self.release_image(image),
            None => {}
        }
    }
}

unsafe fn set_glyph(font: VGFont, index: VGuint, art: Option<Art>, origin: *const VGfloat, escapement: *const VGfloat) {
    with_objects((), |Call { objects, .. }| {
        let font = objects.fonts.get(font)?;
        match art {
            Some(Art::Path(path)) => _ = objects.paths.peek(path)?,
            Some(Art::Image(image)) => _ = objects.images.available(image)?,
            None => {}
        }
        let glyph =
            unsafe { GlyphEntry { art, origin: *memory::array(origin)?, escapement: *memory::array(escapement)? } };
        font.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        match art {
            Some(Art::Path(path)) => objects.paths.retain(path),
            Some(Art::Image(image)) => objects.images.retain(image),
            None => {}
        }
        font.insert(index, glyph).into_iter().for_each(|old| objects.release_glyph(old));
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
        objects.fonts.unname(font)?;
        objects.fonts.release(font).into_iter().flatten().for_each(|(_, glyph)| objects.release_glyph(glyph));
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
    unsafe {
        set_glyph(font, glyphIndex, (path != VG_INVALID_HANDLE).then_some(Art::Path(path)), glyphOrigin, escapement)
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetGlyphToImage(
    font: VGFont,
    glyphIndex: VGuint,
    image: VGImage,
    glyphOrigin: *const VGfloat,
    escapement: *const VGfloat,
) {
    unsafe {
        set_glyph(font, glyphIndex, (image != VG_INVALID_HANDLE).then_some(Art::Image(image)), glyphOrigin, escapement)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearGlyph(font: VGFont, glyphIndex: VGuint) {
    with_objects((), |Call { objects, .. }| {
        let glyph = objects.fonts.get(font)?.remove(&glyphIndex);
        glyph.map(|glyph| objects.release_glyph(glyph)).ok_or(Fault::IllegalArgument)
    });
}

fn draw_run(
    call: Call<'_>,
    font: VGFont,
    indices: &[VGuint],
    adjustments: [&[VGfloat]; 2],
    modes: VGbitfield,
) -> Result {
    let Call { objects: Objects { fonts, paths, paints, images, spare_paths, .. }, settings, surface, .. } = call;
    let font = fonts.peek(font)?;
    let [fill, stroke] = if modes == 0 { [false; 2] } else { paint_modes(modes)? };
    require(indices.iter().all(|index| font.contains_key(index)))?;
    settings.apply(&mut surface.canvas.state, VG_MATRIX_GLYPH_USER_TO_SURFACE);
    let mut paint = |mode| settings.with_paint(mode, paints, images, |paint| Ok(paint.clone()));
    let (fill_paint, stroke_paint) = (paint(FILL)?, paint(STROKE)?);
    let mut style = GlyphStyle::new(&fill_paint);
    style.fill = fill.then_some(settings.fill_rule);
    style.stroke = stroke.then_some((&settings.stroke, &stroke_paint));
    style.image_mode = settings.image_mode;

    let (point, mut result) = (|[x, y]: [VGfloat; 2]| Point::new(x.into(), y.into()), Ok(()));
    for (position, index) in indices.iter().enumerate() {
        let entry = font[index];
        let art = match entry.art.filter(|_| modes != 0) {
            Some(Art::Path(path)) => GlyphArt::Shape(paths.held(path)?.shape(spare_paths).clone()),
            Some(Art::Image(image)) => {
                let texture;
                (texture, style.sampling) = images.texture(image, settings.image_quality)?;
                GlyphArt::Image(texture)
            }
            None => GlyphArt::Blank,
        };
        let glyph = Glyph::new(art, point(entry.origin), Vec2::ZERO);
        result = result.and(drawn(surface.canvas.draw_glyph(&glyph, point(settings.glyph_origin), &style)));
        for (axis, pen) in settings.glyph_origin.iter_mut().enumerate() {
            *pen += entry.escapement[axis] + adjustments[axis].get(position).unwrap_or(&0.0);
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
        call.objects.fonts.peek(font).and(require(glyphCount > 0))?;
        let count = glyphCount as usize;
        let [x, y] = [adjustments_x, adjustments_y]
            .map(|values| if values.is_null() { Ok(&[][..]) } else { unsafe { memory::slice(values, count) } });
        draw_run(call, font, unsafe { memory::slice(glyphIndices, count)? }, [x?, y?], paintModes)
    });
}
