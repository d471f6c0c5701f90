//! The pipeline of Android's `Canvas`: path effect, then layers or a plain fill or stroke, then a mask filter.
//! Whatever goes beyond a plain draw is worked out on the CPU at once, and recorded as a shape or as ready coverage.

mod masks;
mod plan;

use crate::error::Result;
use crate::{BlendMode, Context, Paint, PathEffect, Shape, Style, Vec2};
use plan::Plan;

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

impl Context<'_> {
    /// Draws `shape` with effects.
    pub fn draw(&mut self, shape: &Shape, brush: &Brush) -> Result {
        Plan::new(shape, brush, self.state.transform, 0)?.draw(self)
    }
}
