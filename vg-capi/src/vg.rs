//! The functions of `VG/openvg.h`. Each checks its arguments, finds its objects and calls the engine.
//!
//! Where several errors apply, the one that is reported is the first that is checked, so the order of checks matters.

pub(crate) mod constants;
mod filter;
mod font;
mod image;
mod mask;
mod matrix;
mod paint;
mod parameter;
mod path;
mod pixels;
mod query;

pub use {
    constants::*, filter::*, font::*, image::*, mask::*, matrix::*, paint::*, parameter::*, path::*, pixels::*,
    query::*,
};
