//! Between a surface's blocks of bytes and the floats in which the general pipeline works.
//!
//! A block holds 8-bit channels in the surface's own encoding, whatever the format. A narrower format is simulated:
//! each result is rounded to the format's depth before it is packed, so the next draw reads what the surface holds.

use crate::{Channels, StandardBlender, coverage::shares};
use fearless_simd::{dispatch, f32x16, prelude::*, u32x16};
use vg_block::simd::Rgba;
use vg_image::{ColorSpaces, Colors, Encoding, LANES, Model, PixelFormat, Pixels};

/// The least word that is opaque.
const OPAQUE: u32 = 0xff00_0000;

/// A little over one half, so that ties round up even after a division by alpha has left them a few bits short.
const ROUNDING: f32 = 0.500_01;

/// A surface's format as the blending stage sees it.
#[derive(Clone, Copy, Debug)]
pub struct Destination {
    blender: StandardBlender,
    format: PixelFormat,
}

impl Destination {
    /// Blocks that stand for pixels of `format`.
    pub fn new(blender: StandardBlender, format: PixelFormat) -> Self {
        Self { blender, format }
    }

    /// Whether a block holds more depth than the format between draws, or just as much. That is so for 565 as well as
    /// for 8888, which spares it a rounding after every draw; narrower formats would look different without it.
    pub fn holds_bytes(format: PixelFormat) -> bool {
        let layout = format.layout();
        layout.model == Model::Color && matches!(layout.widths[3], 0 | 8)
    }

    /// Takes source colours, which are `linear` or else sRGB, into the destination's colour space.
    pub fn adapt(&self, linear: bool, colors: &mut [Colors]) {
        let own = self.format.encoding().linear;
        if self.format.layout().model != Model::Luminance {
            return self.blender.convert(linear, own, colors);
        }
        dispatch!(self.blender.level.level(), simd => for colors in colors {
            colors.store(luminance(colors.load(simd), linear, own));
        });
    }

    /// Reduces a stencil to one channel if the destination has only one.
    pub fn grey(&self, colors: &mut [Colors]) {
        if self.format.layout().model == Model::Luminance {
            dispatch!(self.blender.level.level(), simd => for colors in colors {
                colors.store(colors.load(simd).grey());
            });
        }
    }

    /// Reads the blocks at `places`.
    pub fn read(&self, blocks: &[Pixels], places: &[u32], out: &mut [Colors]) {
        let straight = !self.format.encoding().premultiplied;
        dispatch!(self.blender.level.level(), simd => for (&place, out) in places.iter().zip(out) {
            let color = Rgba::unpack(blocks[place as usize].load(simd));
            out.store(if straight { color.premultiply() } else { color });
        });
    }

    /// Writes the pixels that have any coverage, rounded to the format's depth, to the blocks at `places`.
    pub fn write(
        &self,
        colors: &[Colors],
        coverage: &[[u8; LANES]],
        channels: Channels,
        places: &[u32],
        blocks: &mut [Pixels],
    ) {
        let sources = colors.iter().zip(coverage).zip(places);
        dispatch!(self.blender.level.level(), simd => for ((colors, coverage), &place) in sources {
            let block = &mut blocks[place as usize];
            let old = block.load(simd);
            let new = self.encode(colors.load(simd));
            let written = write_mask(channels, old);
            let merged = (new & written) | (old & !written);
            let is_covered = shares(simd, coverage).simd_gt(0.0);
            block.store(is_covered.select(merged, old));
        });
    }

    /// The words for premultiplied colours, at the format's depth. A channel that the format lacks is 1.
    #[inline(always)]
    fn encode<S: Simd>(&self, color: Rgba<S>) -> u32x16<S> {
        let layout = self.format.layout();
        let premultiplied = Encoding { premultiplied: true, ..layout.encoding };
        let mut color = color.clamp(true).convert(premultiplied, layout.encoding);
        for (c, channel) in color.0.iter_mut().enumerate() {
            let steps = layout.max(c) as f32;
            if steps == 0.0 {
                *channel = f32x16::splat(channel.token(), 1.0);
            } else if !Self::holds_bytes(self.format) {
                *channel = channel.mul_add(steps, ROUNDING).floor() * (1.0 / steps);
            }
        }
        color.clamp(layout.encoding.premultiplied).pack()
    }
}

/// The grey that is as bright as `source`. Luminance is a sum of light, whichever spaces the two are in.
#[inline(always)]
fn luminance<S: Simd>(source: Rgba<S>, from_linear: bool, to_linear: bool) -> Rgba<S> {
    const LIGHT: Encoding = Encoding { linear: true, premultiplied: true };
    let light = source.convert(Encoding { linear: from_linear, ..LIGHT }, LIGHT);
    let mut grey = light.grey().convert(LIGHT, Encoding { linear: to_linear, ..LIGHT });
    if from_linear == to_linear {
        // A grey keeps its exact value, so that one half is not lost below a 1-bit surface's threshold.
        let [r, g, b, _] = source.0;
        let was_grey = r.simd_eq(g) & g.simd_eq(b);
        let level = was_grey.select(r, grey.0[0]);
        grey.0[..3].fill(level);
    }
    grey
}

/// The bits of each of the pixels `old` that a draw to `channels` writes.
#[inline(always)]
fn write_mask<S: Simd>(channels: Channels, old: u32x16<S>) -> u32x16<S> {
    let simd = old.token();
    let [on_opaque, elsewhere] = match channels {
        Channels::All => [u32::MAX, u32::MAX],
        Channels::Red => [0x0000_00ff, 0],
        Channels::Green => [0x0000_ff00, u32::MAX],
        Channels::Blue => [0x00ff_0000, 0],
    };
    old.simd_ge(OPAQUE).select(u32x16::splat(simd, on_opaque), u32x16::splat(simd, elsewhere))
}
