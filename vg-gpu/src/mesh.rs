//! Paths as *patches*: the few numbers from which a vertex shader makes the triangles of one part of a fill or stroke.
//!
//! Nothing here depends on the transform, the pen's width or its caps and joins, so a mesh is uploaded once and
//! serves every draw of its path.

mod fill;
mod frame;
mod patch;
mod runs;
mod strips;
mod stroke;

pub(crate) use fill::FillBuilder;
pub(crate) use frame::Frame;
pub(crate) use runs::{Kind, Mesh, Run};
pub(crate) use strips::{Strip, Strips};
pub(crate) use stroke::StrokeBuilder;
