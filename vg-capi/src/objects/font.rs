//! The font object (chapter 11 of the specification).

use crate::platform::{VGfloat, VGuint};
use crate::vg::constants::{VGImage, VGPath};
use rustc_hash::FxHashMap;

/// A glyph refers to its path or image, and so follows changes to it.
#[derive(Clone, Copy)]
pub(crate) enum GlyphSource {
    Path(VGPath),
    Image(VGImage),
}

#[derive(Clone, Copy)]
pub(crate) struct GlyphEntry {
    /// `None` for a glyph that only advances, such as a space.
    pub(crate) source: Option<GlyphSource>,
    /// The point of the path or image that is put at `VG_GLYPH_ORIGIN`.
    pub(crate) origin: [VGfloat; 2],
    /// How far `VG_GLYPH_ORIGIN` moves after the glyph.
    pub(crate) escapement: [VGfloat; 2],
}

/// Glyphs by index.
pub(crate) type FontObject = FxHashMap<VGuint, GlyphEntry>;
