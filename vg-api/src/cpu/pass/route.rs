//! Chooses the kernels that a draw goes through.

use super::scratch::Scratch;
use crate::command::{CommandList, Draw, PlacedImage, PlacedPaint, Source};
use crate::painting::Shader;
use crate::{BlendMode, Color, ImageMode, PixelFormat};
use vg_blend::{Channels, Destination, SolidColor};
use vg_image::{Colors, Encoding, Model};

#[derive(Clone, Copy)]
pub(super) enum Route {
    /// Source-over of one colour, in bytes.
    Solid(SolidColor),
    /// Source-over of anything that can be had in bytes and in the destination's colour space.
    Bytes,
    Floats,
}

impl Route {
    #[inline]
    pub(super) fn choose(draw: &Draw, list: &CommandList, format: PixelFormat, scratch: &Scratch) -> Self {
        let holds_bytes = Destination::new(scratch.standard, format).holds_bytes();
        if !holds_bytes || scratch.custom.is_some() || draw.channels != Channels::All {
            return Self::Floats;
        }
        let is_linear = format.encoding().linear;
        let has_bytes = match draw.source {
            Source::Solid(color) => return Self::of_color(color, draw, list, format, scratch),
            _ if draw.blend != BlendMode::SrcOver || draw.filter.is_some() => false,
            Source::Paint(index) => paint_has_bytes(&list.paints[index as usize], is_linear),
            Source::Image(index) => image_has_bytes(&list.images[index as usize], is_linear),
            Source::Layer(_) => true,
        };
        if has_bytes { Self::Bytes } else { Self::Floats }
    }

    #[inline]
    fn of_color(color: Color, draw: &Draw, list: &CommandList, format: PixelFormat, scratch: &Scratch) -> Self {
        let encoding = Encoding { premultiplied: false, ..format.encoding() };
        let color = match draw.filter {
            None => color.encoded(encoding),
            Some(index) => {
                let mut colors = [Colors::splat(color.encoded(Encoding::SRGB_PRE))];
                scratch.standard.filter(&list.filters[index as usize], false, &mut colors);
                Encoding::SRGB_PRE.convert(colors[0].lane(0), encoding)
            }
        };
        let is_over = draw.blend == BlendMode::SrcOver || (draw.blend == BlendMode::Src && color[3] == 1.0);
        if is_over { Self::Solid(SolidColor::new(color)) } else { Self::Floats }
    }
}

#[inline]
fn paint_has_bytes(paint: &PlacedPaint, is_linear: bool) -> bool {
    let source = paint.shader.source();
    source.is_linear() == is_linear
        && match paint.shader {
            Shader::Solid(_) | Shader::Gradient(_) | Shader::Pattern(_) => true,
            // Asked for no blocks, a source only tells whether it could.
            Shader::Composed(_) | Shader::Custom(_) => source.shade_pixels(&paint.placement, &[], &mut []),
        }
}

#[inline]
fn image_has_bytes(image: &PlacedImage, is_linear: bool) -> bool {
    let format = image.texture.format();
    // An image of alpha alone is white, which is the same in both colour spaces.
    let is_white = format.layout().model == Model::Alpha;
    let is_in_space = format.encoding().linear == is_linear;
    match image.mode {
        ImageMode::Normal => is_white || is_in_space,
        // The roundings of a sampled image and of a varying paint would add up to more than 2 of 255.
        ImageMode::Multiply => is_in_space && matches!(image.paint.shader, Shader::Solid(_)),
        ImageMode::Stencil => is_white && paint_has_bytes(&image.paint, is_linear),
    }
}
