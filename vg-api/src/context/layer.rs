//! Groups of draws that are blended as one.

use super::Context;
use super::draw::{to_rect, under_scissor};
use crate::command::{Action, Command, Draw, Geometry, Source, enter_once};
use crate::error::Result;
use crate::{BlendMode, ColorFilter, Error, FillRule, MAX_DEPTH, PixelRect, Shape, State};
use vg_blend::Channels;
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
        let keeps_transparent =
            |filter: ColorFilter| matches!(filter, ColorFilter::Matrix([.., [.., constant]]) if constant <= 0.0);
        self.blend.is_local() && self.color_filter.is_none_or(keeps_transparent)
    }
}

pub(super) struct OpenLayer {
    layer: Layer,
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
        let mut visible = Some(self.visible());
        if let Some((shape, _)) = &layer.clip {
            visible =
                shape.extent(None, &self.state.transform)?.and_then(|extent| pixels_touched(extent, self.visible()));
        }
        let (state, visible) = (self.state.clone(), visible.unwrap_or_default());
        self.layers.push(OpenLayer { layer, state, visible, content: PixelRect::zero() });
        Ok(())
    }

    /// Blends the top layer onto what lies below it.
    pub fn pop_layer(&mut self) -> Result {
        let OpenLayer { layer, state, visible, content } = self.layers.pop().ok_or(Error::NoLayer)?;
        // These two modes leave transparent pixels transparent, so they need only reach what the layer below holds.
        let reach = match self.layers.last() {
            _ if layer.is_local() => content,
            Some(below) if matches!(layer.blend, BlendMode::DstIn | BlendMode::SrcIn) => below.content,
            _ => visible,
        };
        let clip = match &layer.clip {
            Some((shape, rule)) if reach.intersects(&visible) => self.place(shape, *rule, None, &state.transform)?,
            _ => None,
        };
        let reach = reach.intersection(&visible).unwrap_or_default();
        let bounds = reach.union(&content);
        let (geometry, touched) = match clip {
            Some((geometry, _)) => (geometry, self.bounds),
            None => (Geometry::Rect(to_rect(reach)), reach),
        };
        if !bounds.is_empty() {
            let scissor = under_scissor(touched, state.scissor.as_ref()).map_or(state.scissor, |(_, scissor)| scissor);
            let draw = Draw {
                source: Source::Layer(if layer.opacity > 0.0 { layer.opacity.min(1.0) } else { 0.0 }),
                filter: layer.color_filter.as_ref().map(|filter| enter_once(&mut self.list.filters, filter)),
                blend: layer.blend,
                edge: self.edge_blend(state.quality),
                masked: false,
                channels: Channels::All,
            };
            let coverage = if self.is_multisampled() { self.coverage() } else { state.quality.coverage };
            self.push(Command {
                geometry,
                coverage,
                scissor,
                bounds,
                depth: self.layers.len() as u16,
                action: Action::Draw(draw),
            });
        }
        self.recorded()
    }
}
