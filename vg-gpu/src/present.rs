//! Draws a surface into an application's texture without leaving the device.

use crate::device::{Engine, KEEP, corner, extent, texture};
use crate::pipelines::{Key, PLANE_FORMAT};
use crate::{Error, Result, Surface};
use vg_blend::EdgeBlend;
use wgpu::{TextureFormat, TextureUsages as Usages};

/// What becomes of the pixels that a texture already holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Composite {
    /// They are replaced.
    Replace,
    /// They show through where the surface is not opaque.
    Over,
}

/// Draws the mean of `samples`, taken in the space that `resolve` names, into a texture of the same size, upright
/// and premultiplied, and submits that.
///
/// The texture is one that the surfaces' device can render to, with one sample. Formats that end in `Srgb` or `Float`
/// are taken to hold linear light and all others sRGB.
pub fn present(samples: &[&Surface], resolve: EdgeBlend, target: &wgpu::Texture, composite: Composite) -> Result {
    let first = samples.first().ok_or(Error::Unsuitable("there is no surface to present"))?;
    let (gpu, own, [width, height]) = (first.gpu(), first.format(), first.bounds().size().to_u32().to_array());
    if !samples.iter().all(|other| other.gpu().is(gpu) && (other.bounds(), other.format()) == (first.bounds(), own)) {
        return Err(Error::Unsuitable("the samples of a surface must agree in device, size and format"));
    }
    if target.size() != extent([width, height]) {
        return Err(Error::Unsuitable("the texture must be as large as the surface"));
    }
    if !target.usage().contains(Usages::RENDER_ATTACHMENT) || target.sample_count() != 1 {
        return Err(Error::Unsuitable("the texture must be a render attachment with one sample"));
    }
    let format = target.format();
    let floats =
        matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat);
    let (encoding, white) = (own.encoding(), own.layout().model == vg_image::Model::Alpha);
    let mean_of_light = encoding.linear || resolve == EdgeBlend::Linear;
    let flags = [
        encoding.linear,
        encoding.premultiplied,
        !own.has_alpha(),
        white,
        format.has_srgb_suffix() || floats,
        mean_of_light,
    ];
    let flags = flags.into_iter().rev().fold(0, |bits, flag| bits << 1 | u32::from(flag));

    gpu.with(|Engine { link, pipelines, .. }| {
        let (mut encoder, mut stack) = (link.encoder(), first.texture().clone());
        if samples.len() > 1 {
            let size = [width, height, samples.len() as u32];
            stack = texture(&link.device, size, PLANE_FORMAT, 1, Usages::TEXTURE_BINDING | Usages::COPY_DST);
            for (z, sample) in (0..).zip(samples) {
                let to =
                    wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z }, ..stack.as_image_copy() };
                encoder.copy_texture_to_texture(corner(sample.texture(), [0, 0]), to, extent([width, height]));
            }
        }
        let dimension = Some(wgpu::TextureViewDimension::D2Array);
        let stack = stack.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() });
        let bindings = link.bind(&pipelines.present_bindings, &[wgpu::BindingResource::TextureView(&stack)]);
        let pipeline = pipelines.get(link, Key::Present { format, composite, flags })?;
        let view = target.create_view(&wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() });
        let mut pass = link.pass(&mut encoder, (&view, None), KEEP, None);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        link.submit(encoder)
    })
}
