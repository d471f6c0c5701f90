//! Works a brush's layers and blur out on the CPU, as coverage that either executor can paint.

use super::{BlurStyle, Brush, MaskFilter};
use crate::error::Result;
use crate::{Color, Context, Error, ExecutorKind, ImageMut, ImageRef, ImageStyle, MAX_DEPTH, Mask, MaskOp, Paint};
use crate::{PixelFormat, PixelPoint, PixelRect, Quality, Rect, Sampling, Shape, Texture, Tiling, Transform, Vec2};
use vg_geom::SurfaceSpace;
use vg_image::{Encoding, Filter, FilterOptions, ImageError, MAX_SIDE, MAX_STD_DEVIATION};

/// A brush with its path effects applied and its size on the surface known.
pub(super) struct Plan<'a> {
    brush: &'a Brush,
    shape: Shape,
    layers: Vec<Plan<'a>>,
    /// The blur's standard deviation in pixels.
    blur: f64,
    /// Holds all coverage, blur included.
    extent: Option<Rect>,
}

/// Beyond this many standard deviations a blurred edge is under half a byte.
const BLUR_REACH: f64 = 3.0;

/// The standard deviation, in cells, that a wide blur has on its coarser grid.
const COARSE_BLUR: f64 = 16.0;

fn shifted(transform: Transform, offset: Vec2) -> Transform {
    transform.pre_translate((offset.x, offset.y).into())
}

impl<'a> Plan<'a> {
    pub(super) fn new(shape: &Shape, brush: &'a Brush, transform: Transform, depth: usize) -> Result<Self> {
        if depth > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        let shape = brush
            .path_effect
            .as_ref()
            .map_or(Ok(shape.clone()), |effect| effect.apply(shape.path()).map(Shape::new))?;
        let mut extent = shape.extent(brush.style.parts().1, &transform)?.filter(|_| brush.layers.is_empty());
        let mut layers = Vec::new();
        for layer in &brush.layers {
            let plan = Self::new(&shape, &layer.brush, shifted(transform, layer.offset), depth + 1)?;
            extent = extent.into_iter().chain(plan.extent).reduce(|a, b| a.union(b));
            layers.push(plan);
        }
        let blur = brush.mask_filter.map_or(0.0, |MaskFilter::Blur { std_deviation, .. }| std_deviation);
        let blur = blur * transform.determinant().abs().sqrt();
        if !(0.0..=MAX_STD_DEVIATION.into()).contains(&blur) {
            return Err(ImageError::StdDeviation.into());
        }
        let margin = (blur * BLUR_REACH).ceil();
        Ok(Self { brush, shape, layers, blur, extent: extent.map(|extent| extent.inflate(margin, margin)) })
    }

    pub(super) fn draw(&self, context: &mut Context<'_>) -> Result {
        if self.layers.is_empty() && self.brush.mask_filter.is_none() {
            return self.draw_plain(context, &self.brush.paint);
        }
        let Some(seen) = self.area(context.visible(), 0.0) else { return Ok(()) };
        let Some(MaskFilter::Blur { style, .. }) = self.brush.mask_filter else {
            let mask = self.coverage(context, seen, 1.0)?;
            return context.paint_mask(mask.into(), seen.min, &self.brush.paint);
        };
        // A wide blur has no detail, so it is worked out on a coarser grid and its cost follows what is seen.
        let step = if self.blur < 4.0 * COARSE_BLUR { 1.0 } else { (self.blur / COARSE_BLUR).floor() };
        let coarse = self.mapped(step, PixelPoint::zero());
        let needed = (seen.to_f64() / step).round_out().to_i32();
        let Some(mut area) = coarse.area(needed, coarse.blur * BLUR_REACH + 1.0) else { return Ok(()) };
        let mut sharp = self.coverage(context, area, step)?;
        let mut mask = blurred(&sharp, coarse.blur as f32)?;
        if step > 1.0 {
            mask = enlarged(context, &mask, area.min, step, seen)?;
            (area, sharp) = (seen, self.coverage(context, seen, 1.0)?);
        }
        match style {
            BlurStyle::Normal => {}
            BlurStyle::Solid => mask.apply(MaskOp::Union, &sharp, PixelPoint::zero()),
            BlurStyle::Outer => mask.apply(MaskOp::Subtract, &sharp, PixelPoint::zero()),
            BlurStyle::Inner => mask.apply(MaskOp::Intersect, &sharp, PixelPoint::zero()),
        }
        context.paint_mask(mask.into(), area.min, &self.brush.paint)
    }

    /// The coverage before the mask filter, over `area` of a grid whose cells are `step` pixels wide.
    fn coverage(&self, context: &Context<'_>, area: PixelRect, step: f64) -> Result<Mask> {
        let mut scratch = scratch(context, area)?;
        let transform = context.state.transform.then_scale(1.0 / step, 1.0 / step).then(&from_corner(area.min));
        scratch.state.transform = transform;
        scratch.state.quality = if step > 1.0 { Quality::BETTER } else { context.state.quality };
        if self.layers.is_empty() {
            self.draw_plain(&mut scratch, &Color::WHITE.into())?;
        }
        for (plan, layer) in self.layers.iter().zip(&self.brush.layers) {
            (scratch.state.transform, scratch.state.blend) = (shifted(transform, layer.offset), layer.blend);
            plan.mapped(step, area.min).draw(&mut scratch)?;
        }
        read_alpha(&mut scratch)
    }

    fn draw_plain(&self, context: &mut Context<'_>, paint: &Paint) -> Result {
        let (rule, stroke) = self.brush.style.parts();
        context.paint_shape(&self.shape, rule, stroke, paint)
    }

    /// The same plan for a grid whose cells are `step` pixels wide, counted from the cell `origin`.
    fn mapped(&self, step: f64, origin: PixelPoint) -> Self {
        let corner = Vec2::new(origin.x.into(), origin.y.into());
        Self {
            brush: self.brush,
            shape: self.shape.clone(),
            layers: self.layers.iter().map(|plan| plan.mapped(step, origin)).collect(),
            blur: self.blur / step,
            extent: self.extent.map(|extent| extent.scale_from_origin(1.0 / step) - corner),
        }
    }

    /// The pixels within `margin` of `visible` that may have coverage, as far as a mask can reach.
    fn area(&self, visible: PixelRect, margin: f64) -> Option<PixelRect> {
        let margin = |side: i32| (margin.ceil() as i32).min((MAX_SIDE as i32 - side) / 2);
        let Rect { x0, y0, x1, y1 } = self.extent?.expand();
        let extent = PixelRect::new(PixelPoint::new(x0 as i32, y0 as i32), PixelPoint::new(x1 as i32, y1 as i32));
        extent.intersection(&visible.inflate(margin(visible.width()), margin(visible.height())))
    }
}

fn from_corner(corner: PixelPoint) -> Transform<SurfaceSpace, SurfaceSpace> {
    Transform::translation(-f64::from(corner.x), -f64::from(corner.y))
}

/// An alpha surface that stands for `area` of the context's. It is boxed to keep deep recursion off the stack.
fn scratch(context: &Context<'_>, area: PixelRect) -> Result<Box<Context<'static>>> {
    let options = context.options().clone().with_executor(ExecutorKind::Cpu).with_samples(1);
    Ok(Box::new(Context::new(area.width() as u32, area.height() as u32, PixelFormat::A8, &options)?))
}

fn as_image(mask: &Mask) -> Result<ImageRef<'_>> {
    Ok(ImageRef::new(mask.values(), mask.width(), mask.height(), mask.width() as isize, PixelFormat::A8)?)
}

fn written(width: u32, height: u32, write: impl FnOnce(ImageMut<'_>) -> Result) -> Result<Mask> {
    let mut mask = Mask::new(width, height, 0)?;
    write(ImageMut::new(mask.values_mut(), width, height, width as isize, PixelFormat::A8)?)?;
    Ok(mask)
}

fn read_alpha(scratch: &mut Context<'_>) -> Result<Mask> {
    written(scratch.width(), scratch.height(), |out| scratch.read_pixels(PixelPoint::zero(), out))
}

fn blurred(sharp: &Mask, std_deviation: f32) -> Result<Mask> {
    let filter = Filter::GaussianBlur { std_deviation: (std_deviation, std_deviation), tiling: Tiling::Pad };
    let options = FilterOptions::new(Encoding { linear: true, premultiplied: false });
    written(sharp.width(), sharp.height(), |mut out| Ok(out.filter_from(as_image(sharp)?, &filter, options)?))
}

/// `area` of the surface's pixels, from a mask that starts at the cell `corner` of a grid `step` pixels wide.
fn enlarged(context: &Context<'_>, coarse: &Mask, corner: PixelPoint, step: f64, area: PixelRect) -> Result<Mask> {
    let mut scratch = scratch(context, area)?;
    let placed = Transform::translation(corner.x.into(), corner.y.into()).then_scale(step, step);
    scratch.state.transform = placed.then(&from_corner(area.min));
    scratch.draw_image(&Texture::new(as_image(coarse)?)?, &ImageStyle::default().with_sampling(Sampling::Bilinear))?;
    read_alpha(&mut scratch)
}
