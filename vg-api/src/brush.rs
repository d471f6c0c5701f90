//! The pipeline of Android's `Canvas`: path effect, then layers or a plain fill or stroke, then a mask filter.
//! Whatever goes beyond a plain draw is worked out on the CPU at once, and recorded as a shape or as ready coverage.

use crate::error::Result;
use crate::{BlendMode, Color, Context, Error, ExecutorKind, ImageMut, ImageRef, MAX_DEPTH, Mask, MaskOp, Paint};
use crate::{PathEffect, PixelFormat, PixelPoint, PixelRect, Rect, Shape, Style, Tiling, Transform, Vec2};
use vg_image::{Encoding, Filter, FilterOptions, ImageError, MAX_SIDE, MAX_STD_DEVIATION};

/// Which parts of a shape and its blur are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlurStyle {
    /// The blur alone.
    Normal,
    /// The shape, with the blur around it.
    Solid,
    /// The blur outside the shape.
    Outer,
    /// The blur inside the shape.
    Inner,
}

/// Changes a shape's coverage before it is painted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MaskFilter {
    /// A Gaussian blur, which makes shadows and glows.
    Blur {
        /// In the shape's own units. It grows with the square root of the area that the transform gives them.
        std_deviation: f64,
        /// What is kept.
        style: BlurStyle,
    },
}

/// Everything about how a shape is drawn that is not the context's state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Brush {
    /// Changes the path first.
    pub path_effect: Option<PathEffect>,
    /// Fill or stroke. It is not used if there are layers.
    pub style: Style,
    /// If there are any, each is drawn in turn into one mask, and that is the coverage.
    pub layers: Vec<BrushLayer>,
    /// Changes the coverage, whether it came from the style or the layers.
    pub mask_filter: Option<MaskFilter>,
    /// Colours the coverage. In a layer only its alpha counts.
    pub paint: Paint,
}

/// One pass of a layered [`Brush`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BrushLayer {
    /// Draws the path, as the outer brush's effect has left it.
    pub brush: Brush,
    /// Moves the layer, in the shape's own units.
    pub offset: Vec2,
    /// How its alpha is combined with that of the layers before.
    pub blend: BlendMode,
}

impl Brush {
    /// A plain fill or stroke.
    pub fn new(style: Style, paint: impl Into<Paint>) -> Self {
        Self { path_effect: None, style, layers: Vec::new(), mask_filter: None, paint: paint.into() }
    }

    /// Sets [`Self::path_effect`].
    pub fn with_path_effect(self, effect: PathEffect) -> Self {
        Self { path_effect: Some(effect), ..self }
    }

    /// Sets [`Self::mask_filter`].
    pub fn with_mask_filter(self, filter: MaskFilter) -> Self {
        Self { mask_filter: Some(filter), ..self }
    }

    /// Adds a layer on top.
    pub fn with_layer(mut self, brush: Self, offset: impl Into<Vec2>, blend: BlendMode) -> Self {
        self.layers.push(BrushLayer { brush, offset: offset.into(), blend });
        self
    }
}

/// A brush with its path effects applied and its size on the surface known.
struct Plan<'a> {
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

fn shifted(transform: Transform, offset: Vec2) -> Transform {
    transform.pre_translate((offset.x, offset.y).into())
}

impl<'a> Plan<'a> {
    fn new(shape: &Shape, brush: &'a Brush, transform: Transform, depth: usize) -> Result<Self> {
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

    fn draw(&self, context: &mut Context<'_>) -> Result {
        if self.layers.is_empty() && self.brush.mask_filter.is_none() {
            return self.draw_plain(context, &self.brush.paint);
        }
        let Some(area) = self.area(context.visible()) else { return Ok(()) };
        let mut scratch = scratch(context, area)?;
        let transform = scratch.state.transform;
        if self.layers.is_empty() {
            self.draw_plain(&mut scratch, &Color::WHITE.into())?;
        }
        for (plan, layer) in self.layers.iter().zip(&self.brush.layers) {
            (scratch.state.transform, scratch.state.blend) = (shifted(transform, layer.offset), layer.blend);
            plan.moved(area.min).draw(&mut scratch)?;
        }
        let mask = self.filtered(&mut scratch)?;
        context.paint_mask(mask.into(), area.min, &self.brush.paint)
    }

    fn draw_plain(&self, context: &mut Context<'_>, paint: &Paint) -> Result {
        let (rule, stroke) = self.brush.style.parts();
        context.paint_shape(&self.shape, rule, stroke, paint)
    }

    /// The same plan for a surface whose origin is at the pixel `origin` of this one's.
    fn moved(&self, origin: PixelPoint) -> Self {
        let extent = self.extent.map(|extent| extent - Vec2::new(origin.x.into(), origin.y.into()));
        Self {
            shape: self.shape.clone(),
            layers: self.layers.iter().map(|plan| plan.moved(origin)).collect(),
            extent,
            ..*self
        }
    }

    /// The pixels whose coverage is needed: those in view, and those that blur into view as far as a mask can reach.
    fn area(&self, visible: PixelRect) -> Option<PixelRect> {
        let margin = |side: i32| ((self.blur * BLUR_REACH).ceil() as i32).min((MAX_SIDE as i32 - side) / 2);
        let Rect { x0, y0, x1, y1 } = self.extent?.expand();
        let extent = PixelRect::new(PixelPoint::new(x0 as i32, y0 as i32), PixelPoint::new(x1 as i32, y1 as i32));
        extent.intersection(&visible)?;
        extent.intersection(&visible.inflate(margin(visible.width()), margin(visible.height())))
    }

    /// Reads the coverage out of `scratch` and applies the mask filter.
    fn filtered(&self, scratch: &mut Context<'_>) -> Result<Mask> {
        let (width, height) = (scratch.width(), scratch.height());
        let mut sharp = Mask::new(width, height, 0)?;
        scratch.read_pixels(
            PixelPoint::zero(),
            ImageMut::new(sharp.values_mut(), width, height, width as isize, PixelFormat::A8)?,
        )?;
        let Some(MaskFilter::Blur { style, .. }) = self.brush.mask_filter else { return Ok(sharp) };
        let mut blurred = Mask::new(width, height, 0)?;
        ImageMut::new(blurred.values_mut(), width, height, width as isize, PixelFormat::A8)?.filter_from(
            ImageRef::new(sharp.values(), width, height, width as isize, PixelFormat::A8)?,
            &Filter::GaussianBlur { std_deviation: (self.blur as f32, self.blur as f32), tiling: Tiling::Pad },
            FilterOptions::new(Encoding { linear: true, premultiplied: false }),
        )?;
        let op = match style {
            BlurStyle::Normal => return Ok(blurred),
            BlurStyle::Solid => MaskOp::Union,
            BlurStyle::Outer => MaskOp::Subtract,
            BlurStyle::Inner => MaskOp::Intersect,
        };
        blurred.apply(op, &sharp, PixelPoint::zero());
        Ok(blurred)
    }
}

/// An alpha surface that stands for `area` of the context's. It is boxed to keep deep recursion off the stack.
fn scratch(context: &Context<'_>, area: PixelRect) -> Result<Box<Context<'static>>> {
    let options = context.options().clone().with_executor(ExecutorKind::Cpu).with_samples(1);
    let mut scratch = Box::new(Context::new(area.width() as u32, area.height() as u32, PixelFormat::A8, &options)?);
    scratch.state.quality = context.state.quality;
    scratch.state.transform =
        context.state.transform.then_translate((-f64::from(area.min.x), -f64::from(area.min.y)).into());
    Ok(scratch)
}

impl Context<'_> {
    /// Draws `shape` with effects.
    pub fn draw(&mut self, shape: &Shape, brush: &Brush) -> Result {
        Plan::new(shape, brush, self.state.transform, 0)?.draw(self)
    }
}
