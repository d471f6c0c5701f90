//! Between a surface's blocks of bytes and the floats in which the general pipeline works.

use crate::{Channels, StandardBlender, bytes::shares};
use fearless_simd::{dispatch, f32x16, prelude::*, u32x16};
use vg_block::simd::Rgba;
use vg_image::{ColorSpaces, Colors, Encoding, LANES, Model, PixelFormat, Pixels};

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
    pub fn holds_bytes(&self) -> bool {
        let layout = self.format.layout();
        layout.model == Model::Color && matches!(layout.widths[3], 0 | 8)
    }

    /// Takes source colours, which are `linear` or else sRGB, into the destination's colour space.
    pub fn adapt(&self, linear: bool, colors: &mut [Colors]) {
        let own = self.format.encoding().linear;
        if self.format.layout().model != Model::Luminance {
            return self.blender.convert(linear, own, colors);
        }
        let [from, light, to] = [linear, true, own].map(|linear| Encoding { linear, premultiplied: true });
        dispatch!(self.blender.level.level(), simd => for colors in colors {
            let source = colors.load(simd);
            let mut level = source.convert(from, light).grey().convert(light, to);
            // A grey keeps its exact value, so that one half is not lost below a 1-bit surface's threshold.
            let [r, g, b, _] = source.0;
            if linear == own {
                let kept = (r.simd_eq(g) & g.simd_eq(b)).select(r, level.0[0]);
                level.0[..3].fill(kept);
            }
            colors.store(level);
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
        dispatch!(self.blender.level.level(), simd => for ((colors, coverage), &place) in colors.iter().zip(coverage).zip(places) {
            let block = &mut blocks[place as usize];
            let (old, new) = (block.load(simd), self.encode(colors.load(simd)));
            let (on_opaque, elsewhere) = match channels {
                Channels::All => (u32::MAX, u32::MAX),
                Channels::Red => (0xff, 0),
                Channels::Green => (0xff00, u32::MAX),
                Channels::Blue => (0xff_0000, 0),
            };
            let written = old.simd_ge(0xff00_0000).select(u32x16::splat(simd, on_opaque), u32x16::splat(simd, elsewhere));
            block.store(shares(simd, coverage).simd_gt(0.0).select((new & written) | (old & !written), old));
        });
    }

    #[inline(always)]
    fn encode<S: Simd>(&self, color: Rgba<S>) -> u32x16<S> {
        let layout = self.format.layout();
        let mut color = color.clamp(true).convert(Encoding { premultiplied: true, ..layout.encoding }, layout.encoding);
        for (c, channel) in color.0.iter_mut().enumerate() {
            let steps = layout.max(c) as f32;
            if steps == 0.0 {
                *channel = f32x16::splat(channel.token(), 1.0);
            } else if !self.holds_bytes() {
                // Ties round up, even after a division by alpha has left them a few bits short.
                *channel = channel.mul_add(steps, 0.500_01).floor() * (1.0 / steps);
            }
        }
        color.clamp(layout.encoding.premultiplied).pack()
    }
}
