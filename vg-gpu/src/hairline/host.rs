//! A path's true area, worked out on the host and cut into pieces for the device.
//!
//! Where many edges cross in one pixel, as hairlines do, the rasterizer counts samples itself. So the path is enlarged
//! until each pixel is a whole tile of 4×4, and the mean of that tile is taken.
//!
//! The pixels are then gathered in bands of *squares*. Neighbours of one kind make a *piece*, which is one quad:
//!
//! ```text
//!    ┌───────────────┬───────┬───────────┬───┬───────┐
//!    │     empty     │ bytes │   solid   │ b │ empty │
//!    └───┴───┴───┴───┴───┴───┴───┴───┴───┴───┴───┴───┘
//! ```

use crate::error::{Error, Result};
use crate::lowered::{PlacedPath, to_rect};
use std::ops::Range;
use vg_geom::{Outline, PixelRect, View, flatten, pixel_rect};
use vg_image::ImageError;
use vg_raster::{Coverage, FillRule, Job, MAX_SIDE, Rasterizer, Tile, Tiles};
use vg_stroke::Stroker;

/// The side of a tile.
const ZOOM: i32 = 4;

/// The longest side that the rasterizer takes at once, in pixels.
const WINDOW_SIDE: i32 = MAX_SIDE as i32 / ZOOM;

/// In pixels. A coarser outline would stray by more than a hairline is thick.
const TOLERANCE: f64 = 1.0 / 32.0;

/// How far outside a window the outline is clipped, in pixels. It keeps the clip's own edges out of the window.
const CLIP_MARGIN: f64 = 1.0;

/// The side of a square, in pixels. Larger ones make fewer quads, and more bytes.
const SQUARE: usize = 8;

/// Part of a draw's coverage.
pub(crate) enum Piece<'a> {
    Empty,
    Solid,
    /// A byte for each pixel, in rows from the lowest.
    Bytes(&'a [u8]),
}

/// Receives each piece and its pixels.
type Take<'a> = dyn FnMut(PixelRect, Piece<'_>) -> Result + 'a;

/// The CPU's stages, with the memory that they reuse.
#[derive(Default)]
pub(crate) struct HostRasterizer {
    stroker: Stroker,
    outline: Outline,
    rasterizer: Rasterizer,
    tiles: Tiles,
}

impl HostRasterizer {
    /// Hands `take` disjoint pieces that make up `area`.
    pub(crate) fn rasterize(&mut self, path: &PlacedPath<'_>, area: PixelRect, take: &mut Take<'_>) -> Result {
        for y in area.y_range().step_by(WINDOW_SIDE as usize) {
            for x in area.x_range().step_by(WINDOW_SIDE as usize) {
                let window = pixel_rect(x, y, WINDOW_SIDE, WINDOW_SIDE).intersection_unchecked(&area);
                self.rasterize_enlarged(path, window)?;
                cut_into_pieces(self.tiles.as_slice(), window, take)?;
            }
        }
        Ok(())
    }

    /// Leaves tiles whose columns and rows are those of the window's pixels.
    fn rasterize_enlarged(&mut self, path: &PlacedPath<'_>, window: PixelRect) -> Result {
        let zoom = f64::from(ZOOM);
        let wanted = to_rect(window);
        let clip = wanted.size().to_rect().inflate(CLIP_MARGIN, CLIP_MARGIN).scale_from_origin(zoom);
        let mut view = View::new(TOLERANCE * zoom).with_balance(true).with_clip(clip);
        view.transform = path.transform.then_translate(-wanted.origin().to_vec2()).then_scale(zoom);

        self.outline.clear();
        match path.stroke {
            Some(stroke) => self.stroker.stroke(path.path, stroke, &view, &mut self.outline)?,
            None => flatten(path.path, &view, &mut self.outline),
        }
        if self.outline.overflowed() {
            return Err(Error::Unsuitable("a path with hairlines has too many points in view"));
        }

        let rule = if path.stroke.is_some() { FillRule::NonZero } else { path.rule };
        let size = (window.size() * ZOOM).to_u32();
        let job = Job::new(size.width, size.height, rule, Coverage::TrueArea);
        self.tiles.clear();
        self.rasterizer.rasterize(&self.outline, &job, &mut self.tiles);
        if self.tiles.overflowed() {
            return Err(ImageError::OutOfMemory.into());
        }
        Ok(())
    }
}

/// `tiles` are in order of their rows.
fn cut_into_pieces(mut tiles: &[Tile], window: PixelRect, take: &mut Take<'_>) -> Result {
    let mut band = Band::new(window.width() as usize);
    for y in (0..window.height() as usize).step_by(SQUARE) {
        let (within, above) = tiles.split_at(tiles.partition_point(|tile| usize::from(tile.y) < y + SQUARE));
        within.iter().for_each(|tile| band.add(tile));
        let pixels = pixel_rect(window.min.x, window.min.y + y as i32, window.width(), SQUARE as i32);
        band.drain(pixels.intersection_unchecked(&window), take)?;
        tiles = above;
    }
    Ok(())
}

fn mean(coverage: &[u8]) -> u8 {
    let sum: usize = coverage.iter().copied().map(usize::from).sum();
    ((sum + coverage.len() / 2) / coverage.len()) as u8
}

/// What a square holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Empty,
    Solid,
    Mixed,
}

/// One row of squares.
struct Band {
    /// In pixels.
    width: usize,
    /// In rows from the lowest. It is zero in every empty square.
    coverage: Vec<u8>,
    kinds: Vec<Kind>,
    /// The bytes of one piece.
    packed: Vec<u8>,
}

impl Band {
    fn new(width: usize) -> Self {
        let kinds = vec![Kind::Empty; width.div_ceil(SQUARE)];
        Self { width, coverage: vec![0; width * SQUARE], kinds, packed: Vec::new() }
    }

    fn add(&mut self, tile: &Tile) {
        let row = usize::from(tile.y) % SQUARE;
        let x = usize::from(tile.x);
        self.fill(row, x..x + 1, mean(&tile.alpha));
        self.fill(row, x + 1..x + 1 + usize::from(tile.run), mean(&tile.fill));
    }

    fn fill(&mut self, row: usize, columns: Range<usize>, coverage: u8) {
        let end = columns.end.min(self.width);
        if coverage > 0 && columns.start < end {
            self.coverage[row * self.width..][columns.start..end].fill(coverage);
            self.kinds[columns.start / SQUARE..end.div_ceil(SQUARE)].fill(Kind::Mixed);
        }
    }

    /// Hands over the pieces of the band, which lies at `pixels`, and leaves it empty.
    fn drain(&mut self, pixels: PixelRect, take: &mut Take<'_>) -> Result {
        let Self { width, coverage, kinds, packed } = self;
        let height = pixels.height() as usize;
        let columns_of = |squares: Range<usize>| squares.start * SQUARE..(squares.end * SQUARE).min(*width);
        for (index, kind) in kinds.iter_mut().enumerate().filter(|(_, kind)| **kind == Kind::Mixed) {
            let is_solid = |row: &[u8]| row[columns_of(index..index + 1)].iter().all(|&byte| byte == u8::MAX);
            if coverage.chunks(*width).take(height).all(is_solid) {
                *kind = Kind::Solid;
            }
        }

        let mut start = 0;
        for alike in kinds.chunk_by(|a, b| a == b) {
            let columns = columns_of(start..start + alike.len());
            start += alike.len();
            let piece = match alike[0] {
                Kind::Empty => Piece::Empty,
                Kind::Solid => Piece::Solid,
                Kind::Mixed => {
                    packed.clear();
                    coverage.chunks(*width).take(height).for_each(|row| packed.extend(&row[columns.clone()]));
                    Piece::Bytes(packed)
                }
            };
            let x = pixels.min.x + columns.start as i32;
            take(pixel_rect(x, pixels.min.y, columns.len() as i32, pixels.height()), piece)?;
            if alike[0] != Kind::Empty {
                coverage.chunks_mut(*width).for_each(|row| row[columns.clone()].fill(0));
            }
        }
        kinds.fill(Kind::Empty);
        Ok(())
    }
}
