//! A document as the engine's own objects, which are kept from one frame to the next.

use crate::filter::Filter;
use crate::paint::Ink;
use std::sync::Arc;
use vg_api::geom::kurbo::Affine;
use vg_api::{BlendMode, FillRule, ImageStyle, Rect, Shape, Style, Texture};

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Draw(Draw),
    Image(Texture, Box<ImageStyle>),
    Group(Box<Group>),
}

/// One fill or one stroke.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub(crate) id: Box<str>,
    pub(crate) shape: Shape,
    pub(crate) style: Style,
    pub(crate) ink: Ink,
    /// Whether the file asks for no antialiasing.
    pub(crate) crisp: bool,
}

/// The fields apply to the children in the order in which they are listed. All are in the children's space.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) children: Vec<Node>,
    pub(crate) filters: Vec<Arc<Filter>>,
    pub(crate) clip: Option<(Shape, FillRule)>,
    /// Masks, and the clip paths that are more than one shape.
    pub(crate) masks: Vec<Arc<Mask>>,
    pub(crate) opacity: f32,
    pub(crate) transform: Affine,
    pub(crate) blend: BlendMode,
    /// Whether the children must not blend with what lies below the group.
    pub(crate) isolated: bool,
}

impl Default for Group {
    fn default() -> Self {
        Self {
            children: Vec::new(),
            filters: Vec::new(),
            clip: None,
            masks: Vec::new(),
            opacity: 1.0,
            transform: Affine::IDENTITY,
            blend: BlendMode::SrcOver,
            isolated: false,
        }
    }
}

impl Group {
    pub(crate) fn needs_layer(&self) -> bool {
        self.isolated
            || self.opacity < 1.0
            || self.blend != BlendMode::SrcOver
            || self.clip.is_some()
            || !self.masks.is_empty()
    }
}

/// A picture whose alpha, or luminance, multiplies a group.
#[derive(Debug)]
pub(crate) struct Mask {
    pub(crate) content: Group,
    /// Outside this, nothing is let through.
    pub(crate) region: Option<Rect>,
    pub(crate) by_luminance: bool,
}
