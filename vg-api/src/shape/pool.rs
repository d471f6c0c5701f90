//! Reuses the memory of shapes that live for one frame.

use super::Shape;
use crate::Path;
use std::collections::VecDeque;
use vg_geom::PathData;
use vg_geom::memory::{self, Fallible};

/// The most bytes that a pool keeps.
const BUDGET: usize = 16 << 20;

/// The most bytes that a reused shape may have, and for each of its segments: four times what a cubic needs.
const MOST_FOR_A_SHAPE: usize = 1024;
const MOST_FOR_A_SEGMENT: usize = 200;

/// Makes shapes in the memory of old ones, for programs that build their paths anew in every frame.
///
/// ```
/// use vg_api::{Color, Context, FillRule, Options, PixelFormat, ShapePool};
///
/// let mut context = Context::new(64, 64, PixelFormat::RGBA, &Options::default())?;
/// let mut pool = ShapePool::new();
/// for frame in 0..3 {
///     let tip = (10.0 * f64::from(frame), 60.0);
///     let needle = pool.build(|path| _ = path.move_to((30.0, 0.0)).line_to((34.0, 0.0)).line_to(tip));
///     context.fill(&needle, FillRule::NonZero, &Color::BLACK.into())?;
///     pool.recycle(needle);
///     context.flush()?;
/// }
/// # Ok::<(), vg_api::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct ShapePool {
    /// Those that nothing else holds come first. The rest are in the order in which their draws were recorded, which
    /// is the order in which they become free.
    shapes: VecDeque<Shape>,
    /// How many of the last were still held when they came, since the draws last ran.
    lately_held: usize,
    bytes: usize,
}

impl ShapePool {
    /// An empty pool.
    pub fn new() -> Self {
        Self::default()
    }

    /// The shape of what `write` adds to an empty path.
    #[inline]
    pub fn build(&mut self, write: impl FnOnce(&mut Path)) -> Shape {
        let mut shape = self.take_free().unwrap_or_else(|| Shape::new(Path::new()));
        shape.rewrite(write);
        fitted(shape)
    }

    /// The shape of `data`, or an error if memory runs out.
    #[doc(hidden)]
    #[inline]
    pub fn try_build(&mut self, data: &PathData) -> Fallible<Shape> {
        let mut shape = match self.take_free() {
            Some(shape) => shape,
            None => {
                memory::probe(memory::SMALL)?;
                Shape::new(Path::new())
            }
        };
        shape.rewrite(|path| data.try_write_path(path))?;
        Ok(fitted(shape))
    }

    #[inline]
    fn take_free(&mut self) -> Option<Shape> {
        if self.lately_held > 0 && !self.shapes.back()?.is_shared() {
            // The draws have run. Their shapes go first: they are in the cache, and likely fit the next frame's paths.
            let freed = std::mem::take(&mut self.lately_held);
            self.shapes.rotate_right(freed.min(self.shapes.len()));
        }
        if self.shapes.front()?.is_shared() {
            // It may be held for good, and must not block the others.
            self.shapes.rotate_left(1);
            return None;
        }
        self.shapes.pop_front().inspect(|shape| self.bytes -= shape.memory())
    }

    /// Takes a shape that is no longer needed. Recorded draws may still hold it.
    #[inline]
    pub fn recycle(&mut self, shape: Shape) {
        if self.bytes + shape.memory() > BUDGET || self.shapes.try_reserve(1).is_err() {
            return;
        }
        self.bytes += shape.memory();
        if shape.is_shared() {
            self.shapes.push_back(shape);
            self.lately_held = self.lately_held.saturating_add(1);
        } else {
            self.shapes.push_front(shape);
        }
    }
}

/// Shrinks a shape that is far too large for its path. Otherwise every shape would in time come to have the memory of
/// the largest.
#[inline]
fn fitted(mut shape: Shape) -> Shape {
    if shape.memory() > MOST_FOR_A_SHAPE + shape.segments() * MOST_FOR_A_SEGMENT {
        shape.shrink();
    }
    shape
}
