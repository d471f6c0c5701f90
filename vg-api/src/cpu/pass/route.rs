//! Chooses the kernels that a draw goes through.

use super::scratch::Scratch;
use crate::command::{CommandList, Draw, PlacedImage, PlacedPaint, Source};
use crate::painting::Shader;
use crate::{BlendMode, Color, ImageMode, PixelFormat, Tiling};
use vg_blend::{ByteTransform, Channels, Destination, Faintness, SolidColor};
use vg_image::{Colors, Encoding, Model, Sampler};
use vg_paint::{Gradient, Placement};

#[derive(Clone, Copy)]
pub(super) enum Route {
    /// Source-over of one colour, in bytes.
    Solid(SolidColor),
    /// For anything that can be had in bytes and in the destination's colour space.
    Bytes(Bytes),
    Floats,
}

/// How a draw goes in bytes.
#[derive(Clone, Copy)]
pub(super) struct Bytes {
    pub(super) origin: Origin,
    pub(super) transform: Option<ByteTransform>,
    /// Whether the source is stored, and not blended source-over.
    pub(super) stores: bool,
    /// The blocks that go through floats after all.
    pub(super) defers: Option<Faintness>,
}

/// Where the source's bytes come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// From the paint and the image, premultiplied.
    Stages,
    /// From a gradient that is too faint for them, and so gives fine pixels instead.
    FineGradient,
    /// From a texture that is encoded as the destination is.
    Texels,
    /// All are this one, which is encoded so too.
    Word(u32),
}

impl Route {
    #[inline]
    pub(super) fn choose(draw: &Draw, list: &CommandList, format: PixelFormat, scratch: &Scratch) -> Self {
        let holds_bytes = Destination::holds_bytes(format);
        let has_kernel = matches!(draw.blend, BlendMode::SrcOver | BlendMode::Src);
        if !holds_bytes || !has_kernel || scratch.custom.is_some() || draw.channels != Channels::All {
            return Self::Floats;
        }
        let is_linear = format.encoding().linear;
        let has_bytes = match draw.source {
            Source::Solid(color) => return Self::of_color(color, draw, list, format, scratch),
            Source::Paint(index) => paint_has_bytes(&list.paints[index as usize], is_linear),
            Source::Image(index) => image_has_bytes(&list.images[index as usize], is_linear),
            Source::Layer(_) => true,
        };
        has_bytes.then(|| Bytes::new(draw, list, format)).flatten().map_or(Self::Floats, Self::Bytes)
    }

    #[inline]
    fn of_color(color: Color, draw: &Draw, list: &CommandList, format: PixelFormat, scratch: &Scratch) -> Self {
        let encoding = Encoding { premultiplied: false, ..format.encoding() };
        let color = match list.filter(draw.filter) {
            None => color.encoded(encoding),
            Some(filter) => {
                let mut colors = [Colors::splat(color.encoded(Encoding::SRGB_PRE))];
                scratch.standard.filter(filter, false, &mut colors);
                Encoding::SRGB_PRE.convert(colors[0].lane(0), encoding)
            }
        };
        if draw.blend == BlendMode::SrcOver || color[3] == 1.0 {
            return Self::Solid(SolidColor::new(color));
        }
        if !format.has_alpha() {
            return Self::Floats;
        }
        let word =
            u32::from_le_bytes(encoding.convert(color, format.encoding()).map(|value| (value * 255.0 + 0.5) as u8));
        Self::Bytes(Bytes { origin: Origin::Word(word), transform: None, stores: true, defers: None })
    }
}

impl Bytes {
    /// `None` if the colour filter, or storing the source, needs floats.
    fn new(draw: &Draw, list: &CommandList, format: PixelFormat) -> Option<Self> {
        let transform = match list.filter(draw.filter) {
            Some(filter) => Some(ByteTransform::new(filter)?),
            None => None,
        };
        let least_alpha = list.least_alpha(draw.source) * transform.map_or(1.0, |transform| transform.alpha_scale());
        // An opaque source is stored by source-over too.
        let stores = draw.blend == BlendMode::Src && least_alpha < 1.0;
        let divides = stores && !format.encoding().premultiplied;
        // Dividing alpha out magnifies each rounding, and a transform adds one too many.
        if (stores && !format.has_alpha()) || (divides && transform.is_some()) {
            return None;
        }

        // Texels that are read one to a pixel are bytes to begin with.
        let texels = sampler(draw.source, list).filter(|(sampler, _)| transform.is_none() && sampler.is_nearest());
        let is_exact = match (texels, draw.source) {
            (Some((_, is_straight)), _) => !is_straight || divides,
            // So are a layer's. Nor could its blocks decide, as a scissor changes what they hold.
            (_, Source::Layer(opacity)) if divides && opacity < 1.0 => return None,
            (_, source) => matches!(source, Source::Layer(_)),
        };
        let origin = if divides && matches!(texels, Some((_, true))) { Origin::Texels } else { Origin::Stages };
        let faintness = if stores { divides.then_some(Faintness::Anywhere) } else { Some(Faintness::Throughout) };
        let defers = faintness.filter(|faintness| !is_exact && least_alpha * 255.0 < faintness.threshold() as f32);
        if defers.is_some() && !stores && transform.is_none() && gradient(draw.source, list).is_some() {
            return Some(Self { origin: Origin::FineGradient, transform, stores, defers: None });
        }
        Some(Self { origin, transform, stores, defers })
    }
}

/// The gradient of a source that is no more than that, and its place.
pub(super) fn gradient(source: Source, list: &CommandList) -> Option<(&Gradient, &Placement)> {
    let Source::Paint(index) = source else { return None };
    let PlacedPaint { shader: Shader::Gradient(gradient), placement } = &list.paints[index as usize] else {
        return None;
    };
    Some((gradient, placement))
}

/// The sampler of a source that is no more than a texture, and whether its texels are straight.
pub(super) fn sampler(source: Source, list: &CommandList) -> Option<(Sampler<'_>, bool)> {
    let (sampler, texture) = match source {
        Source::Image(index) => {
            let image = Some(&list.images[index as usize]).filter(|image| image.mode == ImageMode::Normal)?;
            (image.sampler(), &image.texture)
        }
        Source::Paint(index) => {
            let PlacedPaint { shader: Shader::Pattern(pattern), placement } = &list.paints[index as usize] else {
                return None;
            };
            // A fill colour is rounded to a texel.
            if matches!(pattern.tiling, Tiling::Fill(color) if 0.0 < color.alpha && color.alpha < 1.0) {
                return None;
            }
            (pattern.sampler(placement), &pattern.texture)
        }
        Source::Solid(_) | Source::Layer(_) => return None,
    };
    Some((sampler, texture.mip(0).straight))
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
