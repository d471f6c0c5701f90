use crate::{MAX_SIDE, RasterError};
use alloc::vec::Vec;
use vg_geom::{PixelPoint, PixelRect, pixel_rect};

/// The product of two coverages, rounded to nearest.
#[inline(always)]
pub(crate) fn multiply(a: u8, b: u8) -> u8 {
    let product = u16::from(a) * u16::from(b) + 128;
    ((product + (product >> 8)) >> 8) as u8
}

/// How new coverage is combined with a mask (section 7.2 of the specification).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaskOp {
    /// 0.
    Clear,
    /// 1.
    Fill,
    /// new.
    Set,
    /// 1 − (1 − old)(1 − new).
    Union,
    /// old · new.
    Intersect,
    /// old · (1 − new).
    Subtract,
}

impl MaskOp {
    /// Combines each value of `mask` with the one in the same place of `new`.
    #[inline]
    pub fn apply(self, mask: &mut [u8], new: &[u8]) {
        let pairs = mask.iter_mut().zip(new);
        match self {
            Self::Clear => pairs.for_each(|(old, _)| *old = 0),
            Self::Fill => pairs.for_each(|(old, _)| *old = 255),
            Self::Set => pairs.for_each(|(old, &new)| *old = new),
            Self::Union => pairs.for_each(|(old, &new)| *old = !multiply(!*old, !new)),
            Self::Intersect => pairs.for_each(|(old, &new)| *old = multiply(*old, new)),
            Self::Subtract => pairs.for_each(|(old, &new)| *old = multiply(*old, !new)),
        }
    }

    /// Whether the mask stays as it is where the new coverage is zero.
    pub fn is_local(self) -> bool {
        matches!(self, Self::Union | Self::Subtract)
    }
}

/// A byte of coverage for each pixel, in rows without padding, the lowest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask {
    width: u32,
    values: Vec<u8>,
}

impl Mask {
    /// A mask with `value` everywhere.
    pub fn new(width: u32, height: u32, value: u8) -> Result<Self, RasterError> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return Err(RasterError::Side);
        }
        let count = width as usize * height as usize;
        let mut values = Vec::new();
        values.try_reserve_exact(count).map_err(|_| RasterError::OutOfMemory)?;
        values.resize(count, value);
        Ok(Self { width, values })
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Pixels up.
    pub fn height(&self) -> u32 {
        (self.values.len() / self.width as usize) as u32
    }

    /// All of the mask's pixels.
    pub fn bounds(&self) -> PixelRect {
        pixel_rect(0, 0, self.width as i32, self.height() as i32)
    }

    /// The values.
    pub fn values(&self) -> &[u8] {
        &self.values
    }

    /// The values, to be changed.
    pub fn values_mut(&mut self) -> &mut [u8] {
        &mut self.values
    }

    fn row(&self, area: &PixelRect, y: i32) -> core::ops::Range<usize> {
        let start = y as usize * self.width as usize + area.min.x as usize;
        start..start + area.width() as usize
    }

    /// Sets the part of `area` that lies on the mask to `value`.
    pub fn fill(&mut self, area: PixelRect, value: u8) {
        let Some(area) = area.intersection(&self.bounds()) else { return };
        for y in area.y_range() {
            let row = self.row(&area, y);
            self.values[row].fill(value);
        }
    }

    /// Combines `new`, with its lower left corner placed `at` a pixel, into the part of this mask that it overlaps.
    pub fn apply(&mut self, op: MaskOp, new: &Self, at: PixelPoint) {
        let placed = pixel_rect(at.x, at.y, new.width as i32, new.height() as i32);
        let Some(area) = placed.intersection(&self.bounds()) else { return };
        let source = area.translate(-at.to_vector());
        for y in area.y_range() {
            let row = self.row(&area, y);
            op.apply(&mut self.values[row], &new.values[new.row(&source, y - at.y)]);
        }
    }
}
