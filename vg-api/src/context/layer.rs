//! Groups of draws that are blended as one.
//!
//! Opening a layer records nothing: the draws that follow just carry a greater depth, and the context notes which
//! pixels they touch. Closing it records one draw whose source is the layer and whose geometry is the clip. So a layer
//! costs in proportion to its content, unless its blend mode or filter acts where it is transparent too.

use super::Context;
use super::draw::{to_rect, under_scissor};
use crate::command::{Action, Command, Draw, Geometry, Source, enter_once};
use crate::error::Result;
use crate::{BlendMode, ColorFilter, Error, FillRule, MAX_DEPTH, PixelRect, Quality, Shape, State};
use vg_blend::Channels;
use vg_geom::memory::{self, Fallible};
use vg_geom::pixels_touched;

/// How a group of draws joins what lies below it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// Multiplies the group's alpha; from 0 to 1.
    pub opacity: f32,
    /// How the group is blended. A mode such as [`BlendMode::DstIn`] acts even where nothing was drawn.
    pub blend: BlendMode,
    /// Changes the group's colours, before the opacity does.
    pub color_filter: Option<ColorFilter>,
    /// If set, nothing changes outside this shape.
    pub clip: Option<(Shape, FillRule)>,
}

impl Default for Layer {
    fn default() -> Self {
        Self { opacity: 1.0, blend: BlendMode::SrcOver, color_filter: None, clip: None }
    }
}

impl Layer {
    /// Sets [`Self::opacity`].
    pub fn with_opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Sets [`Self::blend`].
    pub fn with_blend(self, blend: BlendMode) -> Self {
        Self { blend, ..self }
    }

    /// Sets [`Self::color_filter`].
    pub fn with_color_filter(self, color_filter: ColorFilter) -> Self {
        Self { color_filter: Some(color_filter), ..self }
    }

    /// Sets [`Self::clip`].
    pub fn with_clip(self, shape: Shape, rule: FillRule) -> Self {
        Self { clip: Some((shape, rule)), ..self }
    }

    /// Whether what lies below stays as it is wherever the layer is transparent.
    fn is_local(&self) -> bool {
        // Of a transparent colour, a matrix leaves only the constant of its last row as the alpha.
        let keeps_transparent =
            |filter: ColorFilter| matches!(filter, ColorFilter::Matrix([.., [.., constant]]) if constant <= 0.0);
        self.blend.is_local() && self.color_filter.is_none_or(keeps_transparent)
    }
}

/// A layer that is being drawn into.
pub(super) struct OpenLayer {
    layer: Layer,
    /// As it was when the layer was opened.
    state: State,
    /// The pixels that may show through this layer's clip and those around it.
    pub(super) visible: PixelRect,
    /// The pixels that draws into the layer may have changed.
    pub(super) content: PixelRect,
}

impl Context<'_> {
    /// Sends the draws from here to the matching [`Self::pop_layer`] into a transparent layer.
    /// The transform, quality and scissor as they are now apply to the layer as a whole.
    pub fn push_layer(&mut self, layer: Layer) -> Result {
        if self.layers.len() >= MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        let mut visible = self.visible();
        if let Some((shape, _)) = &layer.clip {
            let extent = shape.extent(None, &self.state.transform)?;
            visible = extent.and_then(|extent| pixels_touched(extent, visible)).unwrap_or_default();
        }
        let state = self.state.clone();
        self.layers.push(OpenLayer { layer, state, visible, content: PixelRect::zero() });
        Ok(())
    }

    /// Blends the top layer onto what lies below it.
    pub fn pop_layer(&mut self) -> Result {
        // Without its command a layer would never be emptied, so it stays open unless there is room for that.
        memory::reserve(&mut self.list.commands, 1)?;
        if self.layers.last().is_some_and(|open| open.layer.color_filter.is_some()) {
            memory::reserve(&mut self.list.filters, 1)?;
        }
        let open = self.layers.pop().ok_or(Error::NoLayer)?;
        let reach = self.reach_of(&open);
        let OpenLayer { layer, state, visible, content } = open;
        let clip = match &layer.clip {
            Some((shape, rule)) if reach.intersects(&visible) => self.place(shape, *rule, None, &state.transform)?,
            _ => None,
        };
        let reach = reach.intersection(&visible).unwrap_or_default();
        // All that was drawn is included, seen or not, since the command also empties the layer.
        let bounds = reach.union(&content);
        if bounds.is_empty() {
            return self.recorded();
        }
        let (geometry, touched) = match clip {
            Some((geometry, _)) => (geometry, self.bounds),
            None => (Geometry::Rect(to_rect(reach)), reach),
        };
        let scissor = match under_scissor(touched, state.scissor.as_ref()) {
            Some((_, needed)) => needed,
            // The scissor hides everything, but the command is still needed.
            None => state.scissor,
        };
        let coverage = if self.is_multisampled() { self.coverage() } else { state.quality.coverage };
        let depth = self.layers.len() as u16;
        let action = Action::Draw(self.layer_draw(&layer, state.quality)?);
        self.push(Command { geometry, coverage, scissor, bounds, depth, action })?;
        self.recorded()
    }

    /// The pixels that blending a layer may change, before its clip. It has just been taken off the stack.
    fn reach_of(&self, open: &OpenLayer) -> PixelRect {
        if open.layer.is_local() {
            return open.content;
        }
        // These two modes leave transparent pixels transparent, so they need only reach what the layer below holds.
        match self.layers.last() {
            Some(below) if matches!(open.layer.blend, BlendMode::DstIn | BlendMode::SrcIn) => below.content,
            _ => open.visible,
        }
    }

    /// How the pixels of `layer` are blended onto those below.
    fn layer_draw(&mut self, layer: &Layer, quality: Quality) -> Fallible<Draw> {
        // Unlike `clamp`, this takes NaN to 0.
        let opacity = if layer.opacity > 0.0 { layer.opacity.min(1.0) } else { 0.0 };
        Ok(Draw {
            source: Source::Layer(opacity),
            filter: layer.color_filter.as_ref().map(|filter| enter_once(&mut self.list.filters, filter)).transpose()?,
            blend: layer.blend,
            edge: self.edge_blend(quality),
            masked: false,
            channels: Channels::All,
        })
    }
}
