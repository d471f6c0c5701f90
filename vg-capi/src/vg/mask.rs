//! The surface's mask and mask layers (section 7.2 of the specification).

use super::constants::*;
use super::pixels::scissored;
use crate::arguments::{PaintModes, area, choose};
use crate::current::{Call, with_objects};
use crate::fault::{Result, drawn, require};
use crate::platform::{VGbitfield, VGfloat, VGint};
use vg_api::{MaskLayer, MaskOp, PixelPoint, Style, geom::overlap};

fn mask_op(operation: VGMaskOperation) -> Result<MaskOp> {
    use MaskOp::*;
    choose(operation, VG_CLEAR_MASK, &[Clear, Fill, Set, Union, Intersect, Subtract])
}

#[unsafe(no_mangle)]
pub extern "C" fn vgMask(mask: VGHandle, operation: VGMaskOperation, x: VGint, y: VGint, width: VGint, height: VGint) {
    with_objects((), |Call { objects, surface, .. }| {
        let canvas = &mut surface.canvas;
        // These two ignore the handle.
        match operation {
            VG_CLEAR_MASK => return drawn(canvas.clear_mask(area(x, y, width, height)?)),
            VG_FILL_MASK => return drawn(canvas.fill_mask(area(x, y, width, height)?)),
            _ => {}
        }

        // The handle is a mask layer's or an image's.
        let layer = objects.masks.get(mask).ok().cloned();
        if layer.is_none() {
            objects.images.available(mask)?;
        }
        let op = mask_op(operation)?;
        let region = area(x, y, width, height)?;
        if let Some(layer) = layer {
            // A layer fits only surfaces with as many samples as the one that it was made for.
            require(layer.planes().len() == canvas.options().samples as usize)?;
            return drawn(canvas.apply_mask(op, &layer, region));
        }
        let pixels = objects.images.pixels(mask)?;
        let allowed = region.intersection(&canvas.bounds()).unwrap_or_default();
        let Some((from, to)) = overlap(pixels.bounds(), pixels.bounds(), region.min, allowed) else { return Ok(()) };
        let part = pixels.crop(from).expect("the area is inside the image");
        drawn(canvas.apply_mask(op, &MaskLayer::from_image(part)?, to))
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgRenderToMask(path: VGPath, paintModes: VGbitfield, operation: VGMaskOperation) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let path = objects.paths.get_mut(path)?;
        let modes = PaintModes::from_bits(paintModes)?;
        let op = mask_op(operation)?;
        let shape = path.shape(&mut objects.spare_paths)?;
        let canvas = scissored(settings, surface)?;
        // With both modes the operation is applied twice, first for the fill.
        if modes.fill {
            drawn(canvas.render_to_mask(op, shape, &Style::Fill(settings.fill_rule)))?;
        }
        if modes.stroke {
            drawn(canvas.render_to_mask(op, shape, &Style::Stroke(settings.stroke.clone())))?;
        }
        Ok(())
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
    with_objects((), |Call { objects, .. }| {
        objects.masks.destroy(maskLayer)?;
        Ok(())
    });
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
        let layer = call.objects.masks.get_mut(maskLayer)?;
        let part = area(x, y, width, height)?;
        require((0.0..=1.0).contains(&value))?;
        require(!part.is_empty() && layer.bounds().contains_box(&part))?;
        let nearest_byte = (value * 255.0 + 0.5) as u8;
        layer.unshare()?;
        layer.fill(part, nearest_byte);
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
        let layer = call.objects.masks.get_mut(maskLayer)?;
        let from = area(sx, sy, width, height)?;
        drawn(call.surface.canvas.read_mask(from, layer, PixelPoint::new(dx, dy)))
    });
}
