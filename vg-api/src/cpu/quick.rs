//! The 8-bit loops: clears, and source-over of a solid colour or of shaded pixels.

use super::band::{Alpha, Canvas, place};
use crate::{Color, EdgeBlend};
use fearless_simd::{Level, Simd, dispatch};
use vg_blend::{Over, Solid, coverage_product, replace};
use vg_image::Pixels;

const FULL: Alpha = [255; 16];

pub(super) fn clear(level: Level, canvas: Canvas<'_>, color: Color) {
    let word = canvas.format.block_word(color);
    dispatch!(level, simd => for tile in canvas.tiles {
        let (first, run) = canvas.blocks[place(tile, canvas.columns)..][..=usize::from(tile.run)].split_at_mut(1);
        replace(simd, &mut first[0], word, &tile.alpha);
        if tile.fill == [255; 4] {
            for block in run {
                block.store(fearless_simd::SimdBase::splat(simd, word));
            }
        } else {
            for block in run {
                replace(simd, block, word, &tile.run_alpha());
            }
        }
    });
}

/// Calls `$function` with the constants of [`Over`] that suit a canvas.
macro_rules! specialised {
    ($level:expr, $canvas:expr, $edge:expr, $function:ident($($argument:expr),*)) => {{
        let encoding = $canvas.format.encoding();
        match (!encoding.premultiplied && !$canvas.opaque, $edge == EdgeBlend::Linear && !encoding.linear) {
            (false, false) => dispatch!($level, simd => $function::<_, false, false>(simd, $($argument),*)),
            (false, true) => dispatch!($level, simd => $function::<_, false, true>(simd, $($argument),*)),
            (true, false) => dispatch!($level, simd => $function::<_, true, false>(simd, $($argument),*)),
            (true, true) => dispatch!($level, simd => $function::<_, true, true>(simd, $($argument),*)),
        }
    }};
}

/// `color` is straight and in the canvas's colour space.
pub(super) fn solid(level: Level, canvas: Canvas<'_>, edge: EdgeBlend, color: [f32; 4]) {
    specialised!(level, canvas, edge, solid_tiles(canvas, color));
}

#[inline(always)]
fn solid_tiles<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(simd: S, canvas: Canvas<'_>, color: [f32; 4]) {
    let solid = Solid::<S, STRAIGHT, LIGHT>::new(simd, color);
    if let Some(mask) = canvas.mask {
        for tile in canvas.tiles {
            let (at, count) = (place(tile, canvas.columns), usize::from(tile.run) + 1);
            let mut alpha = tile.alpha;
            for (block, mask) in canvas.blocks[at..][..count].iter_mut().zip(&mask[at..][..count]) {
                let product = if alpha == FULL { *mask } else { coverage_product(simd, &alpha, mask) };
                if product == FULL {
                    solid.cover(std::slice::from_mut(block));
                } else if product != [0; 16] {
                    solid.touch(block, &product);
                }
                alpha = tile.run_alpha();
            }
        }
        return;
    }
    for tile in canvas.tiles {
        let at = place(tile, canvas.columns);
        solid.touch(&mut canvas.blocks[at], &tile.alpha);
        if tile.run > 0 {
            let run = &mut canvas.blocks[at + 1..][..usize::from(tile.run)];
            if tile.fill == [255; 4] {
                solid.cover(run);
            } else {
                let alpha = tile.run_alpha();
                for block in run {
                    solid.touch(block, &alpha);
                }
            }
        }
    }
}

/// Lays premultiplied `source` blocks, in the canvas's colour space, over the blocks at `places`.
pub(super) fn pixels(
    level: Level,
    canvas: &mut Canvas<'_>,
    edge: EdgeBlend,
    source: &[Pixels],
    places: &[u32],
    alphas: &[Alpha],
) {
    specialised!(level, canvas, edge, pixel_blocks(canvas.blocks, source, places, alphas));
}

#[inline(always)]
fn pixel_blocks<S: Simd, const STRAIGHT: bool, const LIGHT: bool>(
    simd: S,
    blocks: &mut [Pixels],
    source: &[Pixels],
    places: &[u32],
    alphas: &[Alpha],
) {
    for ((source, &place), alpha) in source.iter().zip(places).zip(alphas) {
        Over::<STRAIGHT, LIGHT>::pixels(simd, &mut blocks[place as usize], source.load(simd), alpha);
    }
}
