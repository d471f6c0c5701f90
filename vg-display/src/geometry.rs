//! Which part of an image is shown, where, and which way up. Everything counts from the top left.

use std::ops::Range;

/// Whole pixels of a screen. It may reach beyond the edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rect {
    /// The rectangle whose top left corner is (`x`, `y`).
    pub const fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }

    /// The columns and the rows that lie on a screen of `size`.
    pub(crate) fn within(&self, (width, height): (u32, u32)) -> [Range<usize>; 2] {
        let clip = |start: i32, length: u32, limit: u32| {
            let clamp = |edge: i64| edge.clamp(0, limit.into()) as usize;
            clamp(start.into())..clamp(i64::from(start) + i64::from(length))
        };
        [clip(self.x, self.width, width), clip(self.y, self.height, height)]
    }
}

/// A part of an image, in pixels and their fractions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Crop {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Crop {
    /// All of an image, whatever its size.
    pub const ALL: Self = Self { x: 0.0, y: 0.0, width: f64::INFINITY, height: f64::INFINITY };

    /// The part that lies in an image of `size`, if there is any.
    pub(crate) fn within(&self, (width, height): (u32, u32)) -> Option<Self> {
        let clip = |start: f64, length: f64, limit: u32| {
            let end = (start + length).clamp(0.0, limit.into());
            let start = start.clamp(0.0, limit.into());
            // This is also false for NaN.
            (start < end).then_some((start, end - start))
        };
        let (x, width) = clip(self.x, self.width, width)?;
        let (y, height) = clip(self.y, self.height, height)?;
        Some(Self { x, y, width, height })
    }
}

/// Clockwise quarter turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

/// Which way up an image is shown. It is flipped first, and then turned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orientation {
    /// Left and right change places.
    pub flip_horizontal: bool,
    /// Top and bottom change places.
    pub flip_vertical: bool,
    /// The turn that follows.
    pub rotation: Rotation,
}

impl Orientation {
    /// Whether the image's rows become the screen's columns.
    pub(crate) fn is_transposed(&self) -> bool {
        matches!(self.rotation, Rotation::Quarter | Rotation::ThreeQuarters)
    }

    /// Whether the image's x, and its y, run against the axis of the screen on which they come to lie.
    ///
    /// ```text
    ///   none      quarter    half     three quarters
    ///   ┌──► x    y ◄──┐        ▲ y    x ▲
    ///   ▼ y            ▼ x   x ◄┘        └──► y
    /// ```
    pub(crate) fn reversals(&self) -> [bool; 2] {
        let x_is_turned_back = matches!(self.rotation, Rotation::Half | Rotation::ThreeQuarters);
        let y_is_turned_back = matches!(self.rotation, Rotation::Quarter | Rotation::Half);
        [x_is_turned_back != self.flip_horizontal, y_is_turned_back != self.flip_vertical]
    }
}
