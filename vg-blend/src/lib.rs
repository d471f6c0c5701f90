//! Transforms a source colour, blends it with the destination and mixes the result in by coverage: stage 8 of the
//! OpenVG pipeline.
//!
//! ```
//! use vg_blend::{BlendMode, Blender, StandardBlender};
//! use vg_image::Colors;
//!
//! let source = [Colors::from_fn(|_| [0.5, 0.0, 0.0, 0.5])];
//! let mut destination = [Colors::from_fn(|_| [0.0, 0.0, 1.0, 1.0])];
//! StandardBlender::new().blend(BlendMode::SrcOver, &source, None, &mut destination);
//! assert_eq!(destination[0].lane(0), [0.5, 0.0, 0.5, 1.0]);
//! ```
//!
//! [`StandardBlender`] works in floats and does everything. Source-over on 8-bit pixels, which is most of all
//! drawing, has kernels of its own that are tested against it.

mod blender;
mod bytes;
mod canvas;
mod coverage;
mod equations;
mod filter;
mod light;
mod mode;
mod surface;

pub use blender::{Blender, StandardBlender};
pub use filter::{ColorFilter, ColorTransform};
pub use mode::{BlendMode, EdgeBlend, Factor, ImageMode};
pub use vg_image as image;

// These work on the CPU executor's bands and batches, whose sizes and layout are no promise.
#[doc(hidden)]
pub use {
    bytes::ByteTransform, bytes::Faintness, bytes::SolidColor, canvas::Canvas, light::Edges, mode::Channels,
    surface::Destination,
};
