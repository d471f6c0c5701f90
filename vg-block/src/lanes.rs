//! Sixteen pixels at a time: the unit in which the pixel stages work.

use bytemuck::Zeroable;

/// How many pixels a block has, and so [`Points`], [`Colors`] and [`Pixels`].
pub const LANES: usize = 16;

/// Positions on the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Zeroable)]
#[repr(C, align(64))]
#[allow(missing_docs)]
pub struct Points {
    pub x: [f32; LANES],
    pub y: [f32; LANES],
}

impl Points {
    /// The centres of the pixels from (`x`, `y`) to the right.
    pub fn row(x: i32, y: i32) -> Self {
        Self { x: core::array::from_fn(|i| x as f32 + i as f32 + 0.5), y: [y as f32 + 0.5; LANES] }
    }
}

/// Where a block of 4×4 pixels lies on the surface: the centre of its first pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, Zeroable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Site {
    pub x: f32,
    pub y: f32,
}

impl Site {
    /// The block that is `column` blocks across and `row` blocks up.
    #[inline(always)]
    pub fn new(column: i32, row: i32) -> Self {
        Self { x: (column * 4) as f32 + 0.5, y: (row * 4) as f32 + 0.5 }
    }
}

/// Premultiplied colours from 0 to 1: all reds, then all greens, blues and alphas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Zeroable)]
#[repr(C, align(64))]
pub struct Colors(pub [[f32; LANES]; 4]);

impl Colors {
    /// One colour in every lane.
    #[inline]
    pub fn splat(color: [f32; 4]) -> Self {
        Self(color.map(|channel| [channel; LANES]))
    }

    /// The colours that `color` gives for each lane.
    pub fn from_fn(mut color: impl FnMut(usize) -> [f32; 4]) -> Self {
        let lanes: [[f32; 4]; LANES] = core::array::from_fn(&mut color);
        Self(core::array::from_fn(|c| lanes.map(|lane| lane[c])))
    }

    /// One of the colours.
    pub fn lane(&self, index: usize) -> [f32; 4] {
        core::array::from_fn(|c| self.0[c][index])
    }
}

/// A block of 8-bit pixels: words with red in the lowest byte and alpha in the highest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Zeroable)]
#[repr(C, align(64))]
pub struct Pixels(pub [u32; LANES]);

impl Pixels {
    /// Every channel of every pixel, alpha too, at the byte nearest to `level`, which is from 0 to 1.
    #[inline]
    pub fn grey(level: f32) -> Self {
        Self([u32::from_ne_bytes([(level * 255.0 + 0.5) as u8; 4]); LANES])
    }
}
