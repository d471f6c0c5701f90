//! The surface's mask and mask layers (section 7.2 of the specification).

use super::constants::*;
use super::{paint::paint_modes, pixels::scissored};
use crate::context::{Call, Result, choose, drawn, require, with_objects};
use crate::memory::area;
use crate::platform::{VGbitfield, VGfloat, VGint};
use vg_api::{MaskLayer, MaskOp, PixelPoint, Style};

fn mask_op(operation: VGMaskOperation) -> Result<MaskOp> {
    use MaskOp::*;
    choose(operation, VG_CLEAR_MASK, &[Clear, Fill, Set, Union, Intersect, Subtract])
}

#[unsafe(no_mangle)]
pub extern "C" fn vgMask(mask: VGHandle, operation: VGMaskOperation, x: VGint, y: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, surface, .. }| {
        if let VG_CLEAR_MASK | VG_FILL_MASK = operation {
            let (canvas, area) = (&mut surface.canvas, area(x, y, width, height)?);
            return drawn(if operation == VG_FILL_MASK { canvas.fill_mask(area) } else { canvas.clear_mask(area) });
        }
        let layer = objects.masks.peek(mask).cloned();
        if layer.is_err() {
            objects.images.available(mask)?;
        }
        let (op, region) = (mask_op(operation)?, area(x, y, width, height)?);
        let layer = match layer {
            Ok(layer) => require(layer.planes().len() == surface.canvas.options().samples as usize).map(|()| layer)?,
            Err(_) => MaskLayer::from_image(objects.images.pixels(mask)?)?,
        };
        drawn(surface.canvas.apply_mask(op, &layer, region))
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgRenderToMask(path: VGPath, paintModes: VGbitfield, operation: VGMaskOperation) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let shape = objects.paths.get(path)?.shape(&mut objects.spare_paths);
        let ([fill, stroke], op) = (paint_modes(paintModes)?, mask_op(operation)?);
        let canvas = scissored(settings, surface);
        let styles =
            [fill.then_some(Style::Fill(settings.fill_rule)), stroke.then(|| Style::Stroke(settings.stroke.clone()))];
        styles.iter().flatten().try_for_each(|style| drawn(canvas.render_to_mask(op, shape, style)))
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCreateMaskLayer(width: VGint, height: VGint) -> VGMaskLayer {
    with_objects(VG_INVALID_HANDLE, |call| {
        let layer = MaskLayer::new(width as u32, height as u32, call.surface.canvas.options().samples)?;
        call.objects.create(|objects| &mut objects.masks, layer)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyMaskLayer(maskLayer: VGMaskLayer) {
    with_objects((), |call| call.objects.masks.unname(maskLayer).map(|()| drop(call.objects.masks.release(maskLayer))));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgFillMaskLayer(
    maskLayer: VGMaskLayer,
    x: VGint,
    y: VGint,
    width: VGint,
    height: VGint,
    value: VGfloat,
) {
    with_objects((), |call| {
        let (layer, part) = (call.objects.masks.get(maskLayer)?, area(x, y, width, height)?);
        require((0.0..=1.0).contains(&value) && !part.is_empty() && layer.bounds().contains_box(&part))?;
        layer.fill(part, (value * 255.0 + 0.5) as u8);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCopyMask(
    maskLayer: VGMaskLayer,
    dx: VGint,
    dy: VGint,
    sx: VGint,
    sy: VGint,
    width: VGint,
    height: VGint,
) {
    with_objects((), |call| {
        let layer = call.objects.masks.get(maskLayer)?;
        drawn(call.surface.canvas.read_mask(area(sx, sy, width, height)?, layer, PixelPoint::new(dx, dy)))
    });
}
