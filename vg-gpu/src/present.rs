//! Draws a surface into an application's texture without leaving the device.

use crate::device::pipeline::{Description, PipelineKey, Program, sampled};
use crate::device::planes::PLANE_FORMAT;
use crate::device::queue::{Attachments, Queue};
use crate::device::texture::texture;
use crate::error::{Error, Result};
use vg_blend::EdgeBlend;
use vg_image::{Model, PixelFormat};
use wgpu::{TextureFormat, TextureUsages as Usages, TextureViewDimension};

/// What becomes of the pixels that a texture already holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Composite {
    /// They are replaced.
    Replace,
    /// They show through where the surface is not opaque.
    Over,
}

/// How a surface's bytes become a texture's. Each is a variant of `shaders/present.wgsl`, which describes the flags.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Conversion {
    target: TextureFormat,
    composite: Composite,
    linear: bool,
    premultiplied: bool,
    opaque: bool,
    alpha_only: bool,
    resolve_linear: bool,
}

impl Conversion {
    pub(crate) fn new(surface: PixelFormat, resolve: EdgeBlend, target: TextureFormat, composite: Composite) -> Self {
        let encoding = surface.encoding();
        Self {
            target,
            composite,
            linear: encoding.linear,
            premultiplied: encoding.premultiplied,
            opaque: !surface.has_alpha(),
            alpha_only: surface.layout().model == Model::Alpha,
            resolve_linear: encoding.linear || resolve == EdgeBlend::Linear,
        }
    }
}

impl PipelineKey for Conversion {
    fn describe(self) -> Description {
        let overrides = [
            ("LINEAR", self.linear),
            ("PREMULTIPLIED", self.premultiplied),
            ("OPAQUE", self.opaque),
            ("ALPHA_ONLY", self.alpha_only),
            ("RESOLVE_LINEAR", self.resolve_linear),
            ("TARGET_LINEAR", takes_linear_light(self.target)),
        ];
        Description {
            constants: overrides.map(|(name, value)| (name, f64::from(value))).into(),
            ..Description::strip(self.target, self.composite == Composite::Over)
        }
    }
}

/// The device itself encodes what a shader writes to a format that ends in `Srgb`.
fn takes_linear_light(format: TextureFormat) -> bool {
    use TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};
    format.has_srgb_suffix() || matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
}

/// Whether a surface's plane can be drawn into `target`.
pub(crate) fn check_target(plane: &wgpu::Texture, target: &wgpu::Texture) -> Result {
    if target.size() != plane.size() {
        return Err(Error::Unsuitable("the texture must be as large as the surface"));
    }
    if !target.usage().contains(Usages::RENDER_ATTACHMENT) || target.sample_count() != 1 {
        return Err(Error::Unsuitable("the texture must be a render attachment with one sample"));
    }
    Ok(())
}

pub(crate) struct Presenter {
    program: Program<Conversion>,
}

impl Presenter {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let sources = [include_str!("shaders/color.wgsl"), include_str!("shaders/present.wgsl")];
        let samples = sampled(wgpu::TextureSampleType::Float { filterable: true }, TextureViewDimension::D2Array);
        Self { program: Program::new(device, &sources, &[samples]) }
    }

    /// Draws the mean of `samples` into `target`, and submits that.
    pub(crate) fn present(
        &mut self,
        queue: &mut Queue,
        samples: &[&wgpu::Texture],
        conversion: Conversion,
        target: &wgpu::Texture,
    ) -> Result {
        let mut encoder = queue.encoder();
        let samples = as_array(&queue.device, &mut encoder, samples);
        let bindings = self.program.bind(&queue.device, &[wgpu::BindingResource::TextureView(&samples)]);
        let pipeline = self.program.pipeline(queue, conversion)?;
        let view = target.create_view(&wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() });
        let mut pass = queue.begin_pass(&mut encoder, Attachments::onto(&view));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        queue.submit(encoder)
    }
}

/// The planes as the layers of one texture. A single one needs no copy.
fn as_array(device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, planes: &[&wgpu::Texture]) -> wgpu::TextureView {
    let descriptor =
        wgpu::TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..Default::default() };
    if let [only] = planes {
        return only.create_view(&descriptor);
    }
    let size = planes[0].size();
    let usage = Usages::TEXTURE_BINDING | Usages::COPY_DST;
    let array = texture(device, [size.width, size.height, planes.len() as u32], PLANE_FORMAT, 1, usage);
    for (z, plane) in (0..).zip(planes) {
        let layer = wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z }, ..array.as_image_copy() };
        encoder.copy_texture_to_texture(plane.as_image_copy(), layer, size);
    }
    array.create_view(&descriptor)
}
