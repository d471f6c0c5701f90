//! When each part of a picture last changed.
//!
//! Frames take turns among a few buffers, and a screen may skip frames. So neither can use the changes from one frame
//! to the next. Each square of a grid holds the number of the last frame that changed it, and whoever has frame n
//! lacks just the squares whose number is higher.

use crate::error::{Result, zeroed};
use std::sync::atomic::{AtomicU64, Ordering};
use vg_image::geom::memory::collect;
use vg_image::geom::{PixelRect, pixel_rect};

/// The side of a square, in pixels.
const SIDE: i32 = 32;

/// Names a frame's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) series: u64,
    number: u64,
}

impl Stamp {
    /// That of the first frame of a new series.
    pub(crate) fn first() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { series: NEXT.fetch_add(1, Ordering::Relaxed), number: 0 }
    }
}

/// Rectangles here are an image's, with y up.
pub(crate) struct Ages {
    /// Of the frame that this describes.
    pub(crate) stamp: Stamp,
    bounds: PixelRect,
    columns: usize,
    numbers: Vec<u64>,
}

impl Ages {
    pub(crate) fn new((width, height): (u32, u32)) -> Result<Self> {
        let [columns, rows] = [width, height].map(|side| side.div_ceil(SIDE as u32) as usize);
        let bounds = pixel_rect(0, 0, width as i32, height as i32);
        Ok(Self { stamp: Stamp::first(), bounds, columns, numbers: zeroed(columns * rows)? })
    }

    /// Notes that `area` differs from the frame before.
    pub(crate) fn note_change(&mut self, area: PixelRect) {
        let Some(PixelRect { min, max }) = area.intersection(&self.bounds) else { return };
        let squares = |from: i32, to: i32| (from / SIDE) as usize..((to + SIDE - 1) / SIDE) as usize;
        for row in squares(min.y, max.y) {
            self.numbers[row * self.columns..][squares(min.x, max.x)].fill(self.stamp.number);
        }
    }

    /// Goes on to the next frame, and returns a copy for this one.
    pub(crate) fn advance(&mut self) -> Result<Self> {
        let copy = Self { numbers: collect(self.numbers.iter().copied())?, ..*self };
        self.stamp.number += 1;
        Ok(copy)
    }

    /// The parts that differ from an `earlier` frame: all of it, unless that is of the same series.
    pub(crate) fn changed_since(&self, earlier: Option<Stamp>) -> impl Iterator<Item = PixelRect> {
        let known =
            earlier.filter(|earlier| earlier.series == self.stamp.series && earlier.number <= self.stamp.number);
        let is_new = move |number: &u64| known.is_none_or(|known| *number > known.number);
        let stretches = (0..).zip(self.numbers.chunks(self.columns)).flat_map(move |(row, numbers)| {
            let mut end = 0;
            numbers.chunk_by(move |a, b| is_new(a) == is_new(b)).filter_map(move |alike| {
                let width = alike.len() as i32 * SIDE;
                end += width;
                pixel_rect(end - width, row * SIDE, width, SIDE)
                    .intersection(&self.bounds)
                    .filter(|_| is_new(&alike[0]))
            })
        });
        let mut stretches = stretches.peekable();
        std::iter::from_fn(move || {
            let mut part = stretches.next()?;
            while let Some(above) =
                stretches.next_if(|next| (next.x_range(), next.min.y) == (part.x_range(), part.max.y))
            {
                part.max.y = above.max.y;
            }
            Some(part)
        })
    }
}
