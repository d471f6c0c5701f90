//! Rectangles on the axes, whose coverage is the product of a row's share and a column's.

use crate::{Coverage, Job, Tile, Tiles, centers::first_center};
use vg_geom::Rect;

/// An interval in 256ths of a pixel.
#[derive(Clone, Copy)]
struct Interval(i32, i32);

impl Interval {
    #[inline]
    fn new(from: f64, to: f64, size: i32, coverage: Coverage) -> Self {
        // Outlines hold single precision; rounding the same way keeps ties with other shapes watertight.
        let fix = |value: f64| match coverage {
            Coverage::PixelCenter => first_center((value as f32).into(), 0, size) * 256,
            _ => ((value * 256.0 + 0.5) as i32).clamp(0, size * 256),
        };
        Self(fix(from), fix(to))
    }

    /// The first and last block touched.
    #[inline]
    fn blocks(self) -> (i32, i32) {
        (self.0 >> 10, (self.1 - 1) >> 10)
    }

    /// How much of each of a block's four pixels is inside, out of 256.
    #[inline]
    fn shares(self, block: i32) -> [u16; 4] {
        [0, 256, 512, 768].map(|offset| {
            let start = block * 1024 + offset;
            ((self.1 - start).clamp(0, 256) - (self.0 - start).clamp(0, 256)) as u16
        })
    }
}

#[inline]
fn block(columns: [u16; 4], rows: [u8; 4]) -> [u8; 16] {
    core::array::from_fn(|i| ((columns[i % 4] * u16::from(rows[i / 4]) + 128) >> 8) as u8)
}

impl Tiles {
    /// Appends the coverage of `rect`, which is in pixels: the job's transform is not applied.
    #[doc(hidden)]
    pub fn push_rect(&mut self, rect: Rect, job: &Job) {
        let size = job.area().max;
        let across = Interval::new(rect.x0, rect.x1, size.x, job.coverage);
        let up = Interval::new(rect.y0, rect.y1, size.y, job.coverage);
        if across.0 >= across.1 || up.0 >= up.1 {
            return;
        }
        let ((left, right), (bottom, top)) = (across.blocks(), up.blocks());
        let (left_shares, right_shares) = (across.shares(left), across.shares(right));
        let per_strip = 1 + usize::from(right > left);
        let out = self.spare((top - bottom + 1) as usize * per_strip);
        let mut pair = [Tile::default(); 2];
        for (y, strip) in (bottom..).zip(out.chunks_exact_mut(per_strip)) {
            if y <= bottom + 1 || y == top {
                let fill = up.shares(y).map(|share| (share - (share >> 8)) as u8);
                let run = (right - left - 1).max(0) as u16;
                pair[0] = Tile { alpha: block(left_shares, fill), fill, x: left as u16, y: 0, run };
                pair[1] = Tile { alpha: block(right_shares, fill), x: right as u16, ..Tile::default() };
            }
            strip[per_strip - 1] = Tile { y: y as u16, ..pair[1] };
            strip[0] = Tile { y: y as u16, ..pair[0] };
        }
        self.commit((top - bottom + 1) as usize * per_strip);
    }
}
