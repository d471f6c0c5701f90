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
mod kind;
mod pattern;
mod ramp;
mod source;
mod spread;

pub use gradient::Gradient;
pub use kind::GradientKind;
pub use pattern::Pattern;
pub use ramp::Ramp;
pub use source::{PaintSource, Placement};
pub use spread::Spread;
pub use {vg_geom as geom, vg_image as image};

// The GPU's shaders take a gradient in the form that the kernels do, which is no promise.
#[doc(hidden)]
pub use {
    field::{Field, Form},
    ramp::Interval,
};
