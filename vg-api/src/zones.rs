//! Coarse sets of a surface's pixels.
//!
//! A *zone* is one band high, and so wide that at most 64 lie across the surface. A word thus holds those of a band:
//!
//! ```text
//!    band 1   │ · │ ■ │ ■ │ · │ · │      0b00110
//!    band 0   │ ■ │ ■ │ · │ · │ ■ │      0b10011
//! ```

use crate::{PixelPoint, PixelRect};
use std::ops::Range;
use vg_block::band::BAND_BLOCKS;
use vg_geom::memory::{self, Fallible};

/// Rows of pixels in a band.
pub(crate) const BAND_ROWS: usize = 4 * BAND_BLOCKS;

/// The least width of a zone, in pixels: a cache line of 32-bit ones.
const LEAST_WIDTH: u32 = 16;

/// A set of zones. Those along the surface's upper and right sides may be cut short.
#[derive(Debug)]
pub(crate) struct Zones {
    surface: PixelRect,
    /// The binary logarithm of a zone's width.
    shift: u32,
    /// For each band, with the leftmost zone in the lowest bit.
    bands: Vec<u64>,
}

/// Some zones that form a rectangle: these bits of each of these bands.
struct Span {
    bands: Range<usize>,
    bits: u64,
}

/// A word with the bits of `range` set.
#[inline]
fn bits(range: Range<u32>) -> u64 {
    if range.is_empty() { 0 } else { (u64::MAX >> (u64::BITS - range.len() as u32)) << range.start }
}

impl Zones {
    /// None of the zones of a `surface`.
    pub(crate) fn none(surface: PixelRect) -> Fallible<Self> {
        let width = (surface.width() as u32).div_ceil(u64::BITS).max(LEAST_WIDTH).next_power_of_two();
        let count = (surface.height() as usize).div_ceil(BAND_ROWS);
        Ok(Self { surface, shift: width.ilog2(), bands: memory::collect(std::iter::repeat_n(0, count))? })
    }

    /// The zones that have any pixel in `area`.
    #[inline]
    fn touched(&self, area: PixelRect) -> Span {
        let Some(PixelRect { min, max }) = area.intersection(&self.surface) else {
            return Span { bands: 0..0, bits: 0 };
        };
        let bands = min.y as usize / BAND_ROWS..(max.y as usize).div_ceil(BAND_ROWS);
        Span { bands, bits: bits(min.x as u32 >> self.shift..((max.x as u32 - 1) >> self.shift) + 1) }
    }

    /// The zones that have all their pixels in `area`.
    fn covered(&self, area: PixelRect) -> Span {
        let width = 1 << self.shift;
        let inward = |from: i32, to: i32, end: i32, step: i32| {
            let first = (from.max(0) + step - 1) / step * step;
            (first, if to >= end { end } else { to / step * step })
        };
        let (left, right) = inward(area.min.x, area.max.x, self.surface.max.x, width);
        let (bottom, top) = inward(area.min.y, area.max.y, self.surface.max.y, BAND_ROWS as i32);
        self.touched(PixelRect::new(PixelPoint::new(left, bottom), PixelPoint::new(right, top)))
    }

    #[inline]
    fn insert(&mut self, Span { bands, bits }: Span) {
        self.bands[bands].iter_mut().for_each(|band| *band |= bits);
    }

    /// Adds the zones that have any pixel in `area`.
    #[inline]
    pub(crate) fn add(&mut self, area: PixelRect) {
        self.insert(self.touched(area));
    }

    /// Adds those of them that are in `among`, or with `!wanted` those that are not.
    #[inline]
    pub(crate) fn add_where(&mut self, area: PixelRect, among: &Self, wanted: bool) {
        let Span { bands, bits } = self.touched(area);
        for band in bands {
            self.bands[band] |= bits & if wanted { among.bands[band] } else { !among.bands[band] };
        }
    }

    /// Adds the zones that have all their pixels in `area`.
    pub(crate) fn add_covered(&mut self, area: PixelRect) {
        self.insert(self.covered(area));
    }

    /// Takes out the zones that have any pixel in `area`.
    #[inline]
    pub(crate) fn remove(&mut self, area: PixelRect) {
        let Span { bands, bits } = self.touched(area);
        self.bands[bands].iter_mut().for_each(|band| *band &= !bits);
    }

    /// Keeps the zones that are in `other`, or with `!wanted` those that are not.
    pub(crate) fn keep_where(&mut self, other: &Self, wanted: bool) {
        for (own, &other) in self.bands.iter_mut().zip(&other.bands) {
            *own &= if wanted { other } else { !other };
        }
    }

    /// How many zones there are.
    pub(crate) fn count(&self) -> u32 {
        self.bands.iter().map(|band| band.count_ones()).sum()
    }

    /// Whether any pixel of `area` is in the set.
    #[inline]
    pub(crate) fn touches(&self, area: PixelRect) -> bool {
        let Span { bands, bits } = self.touched(area);
        self.bands[bands].iter().any(|band| band & bits != 0)
    }

    /// Whether all of its pixels on the surface are.
    #[inline]
    pub(crate) fn contains(&self, area: PixelRect) -> bool {
        let Span { bands, bits } = self.touched(area);
        self.bands[bands].iter().all(|band| band & bits == bits)
    }

    /// The rectangle around those of the zones that `area` touches.
    pub(crate) fn hull_near(&self, area: PixelRect) -> PixelRect {
        let Span { bands, bits } = self.touched(area);
        let hulls = bands.map(|band| {
            let near = self.bands[band] & bits;
            self.pixels(band, near.trailing_zeros()..u64::BITS - near.leading_zeros())
        });
        hulls.fold(PixelRect::zero(), |all, hull| all.union(&hull))
    }

    /// The pixels of each stretch of neighbouring zones in a band, from the left.
    pub(crate) fn stretches(&self, band: usize) -> impl Iterator<Item = PixelRect> {
        let mut rest = self.bands[band];
        std::iter::from_fn(move || {
            let first = rest.trailing_zeros();
            let zones = first..first + rest.checked_shr(first)?.trailing_ones();
            rest &= !bits(zones.clone());
            Some(self.pixels(band, zones))
        })
    }

    /// Rectangles that do not overlap and together make up the set. Bands that are alike share theirs.
    pub(crate) fn rects(&self) -> impl Iterator<Item = PixelRect> {
        let mut next = 0;
        self.bands.chunk_by(u64::eq).flat_map(move |alike| {
            let first = next;
            next += alike.len();
            let top = self.surface.max.y.min((next * BAND_ROWS) as i32);
            self.stretches(first).map(move |PixelRect { min, max }| PixelRect::new(min, PixelPoint::new(max.x, top)))
        })
    }

    fn pixels(&self, band: usize, zones: Range<u32>) -> PixelRect {
        let corner = |zone: u32, band: usize| PixelPoint::new((zone << self.shift) as i32, (band * BAND_ROWS) as i32);
        let whole = PixelRect::new(corner(zones.start, band), corner(zones.end, band + 1));
        whole.intersection(&self.surface).unwrap_or_default()
    }
}
