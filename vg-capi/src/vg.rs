//! The functions of `VG/openvg.h`.

mod constants;
mod filter;
pub(crate) mod font;
pub(crate) mod image;
mod mask;
mod matrix;
pub(crate) mod paint;
mod parameter;
pub(crate) mod path;
mod pixels;
mod query;
pub(crate) mod settings;
mod value;

pub(crate) use matrix::from_projective;
pub use {
    constants::*, filter::*, font::*, image::*, mask::*, matrix::*, paint::*, parameter::*, path::*, pixels::*,
    query::*,
};
