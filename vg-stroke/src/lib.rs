//! Turns a path into the outline of the area that a pen sweeps along it: stage 2 of the OpenVG pipeline.
//!
//! ```
//! use vg_geom::{Path, View, kurbo::{BezPath, Shape}};
//! use vg_stroke::{Cap, Stroke, Stroker};
//!
//! let mut path = Path::new();
//! path.move_to((0.0, 0.0)).line_to((100.0, 0.0));
//! let mut outline = BezPath::new();
//! Stroker::new().stroke(&path, &Stroke::new(10.0).with_cap(Cap::Square), &View::new(0.1), &mut outline)?;
//! assert_eq!(outline.area().abs(), 110.0 * 10.0);
//! # Ok::<(), vg_stroke::StrokeError>(())
//! ```
//!
//! Fill the outline with the non-zero rule. It is right even where the pen is wider than the curve's radius and at
//! cusps, where the pen turns on the spot. Without the `std` feature the crate needs only `alloc`.
//!
//! [`dash()`] only cuts a path into dashes, and [`pieces()`] prepares it for a renderer that does the widening itself.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod curve;
mod dasher;
mod fit;
mod list;
mod pen;
mod piece;
mod pieces;
mod rim;
mod sample;
mod stroker;
mod style;

pub use piece::Piece;
pub use pieces::{dash, pieces};
pub use stroker::Stroker;
pub use style::{Cap, Dash, Join, MAX_DASHES, Stroke, StrokeError};
pub use vg_geom as geom;
