#![doc = include_str!("../README.md")]

mod build;
mod document;
mod draw;
mod error;
mod filter;
mod lettering;
mod load;
mod paint;
mod raster;
mod scene;
mod sheet;
mod warnings;

pub use document::Document;
pub use error::{Error, MAX_BYTES, MAX_DRAWN_ELEMENTS, MAX_ELEMENTS, MAX_NESTING};
pub use load::LoadOptions;
pub use vg_api;
pub use warnings::capture_parser_warnings;

#[doc(hidden)]
pub use sheet::Choice;

use vg_api::{Coverage, EdgeBlend, Quality};

/// The quality that suits SVG: exact coverage, with edges mixed as browsers mix them.
pub const QUALITY: Quality = Quality::new(Coverage::TrueArea, EdgeBlend::Surface);
