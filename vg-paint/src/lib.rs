//! Gives each pixel its colour from a solid, a gradient or a pattern: stage 6 of the OpenVG pipeline.
//!
//! ```
//! use vg_geom::Transform;
//! use vg_image::Color;
//! use vg_paint::{Gradient, PaintSource, Placement, Ramp};
//!
//! let ramp = Ramp::new([(0.0, Color::BLACK), (1.0, Color::WHITE)]);
//! let gradient = Gradient::linear((0.0, 0.0), (4.0, 0.0), ramp);
//! let mut row = [[0.0; 4]; 4];
//! gradient.shade_row(&Placement::new(Transform::identity()).unwrap(), 0, 0, &mut row);
//! assert_eq!(row.map(|[red, ..]| red), [0.125, 0.375, 0.625, 0.875]);
//! ```

mod field;
mod gradient;
mod pattern;
mod ramp;
mod source;

pub use gradient::{Gradient, GradientKind};
pub use pattern::Pattern;
pub use ramp::{Ramp, Spread};
pub use source::{PaintSource, Placement};
pub use {vg_geom as geom, vg_image as image};

#[doc(hidden)]
pub use {
    field::{Field, Form},
    ramp::Interval,
};
