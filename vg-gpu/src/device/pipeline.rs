//! A shader module, and the pipelines that are made from it when they are first needed.

use super::guard::guarded;
use super::queue::Queue;
use crate::error::Result;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use wgpu::{BindingType, ShaderStages, TextureFormat, TextureSampleType, TextureViewDimension};

pub(crate) const STENCIL_FORMAT: TextureFormat = TextureFormat::Stencil8;

/// The binding of an arena.
pub(crate) const CELLS: BindingType = sampled(TextureSampleType::Uint, TextureViewDimension::D2);

/// The binding of colours or coverage.
pub(crate) const PIXELS: BindingType = sampled(TextureSampleType::Float { filterable: true }, TextureViewDimension::D2);

pub(crate) const fn sampled(sample_type: TextureSampleType, view_dimension: TextureViewDimension) -> BindingType {
    BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

/// What differs from one pipeline to the next.
pub(crate) struct Description {
    pub(crate) vertex: &'static str,
    pub(crate) fragment: &'static str,
    /// The values of the shader's overrides.
    pub(crate) constants: Vec<(&'static str, f64)>,
    pub(crate) instances: Option<wgpu::VertexBufferLayout<'static>>,
    pub(crate) topology: wgpu::PrimitiveTopology,
    pub(crate) target: wgpu::ColorTargetState,
    pub(crate) stencil: Option<wgpu::StencilState>,
    pub(crate) samples: u32,
}

impl Description {
    /// A strip through the shader's `corner` and `color`, which replaces the target's pixels or else goes `over` them.
    pub(crate) fn strip(format: TextureFormat, over: bool) -> Self {
        let blend = over.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        Self {
            vertex: "corner",
            fragment: "color",
            constants: Vec::new(),
            instances: None,
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            target: wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL },
            stencil: None,
            samples: 1,
        }
    }
}

/// Names one pipeline of a [`Program`].
pub(crate) trait PipelineKey: Copy + Eq + std::hash::Hash {
    fn describe(self) -> Description;
}

/// A shader module with one bind group, whose bindings are numbered in order.
pub(crate) struct Program<K> {
    module: wgpu::ShaderModule,
    bindings: wgpu::BindGroupLayout,
    pipelines: FxHashMap<K, wgpu::RenderPipeline>,
}

impl<K: PipelineKey> Program<K> {
    /// WGSL has no imports, so the module is all of `sources`, joined.
    pub(crate) fn new(device: &wgpu::Device, sources: &[&str], bindings: &[BindingType]) -> Self {
        let source = wgpu::ShaderSource::Wgsl(sources.concat().into());
        let entry = |(binding, &ty)| {
            // Buffers are written to, which a vertex shader may not do.
            let writable = matches!(ty, BindingType::Buffer { .. });
            let visibility = if writable { ShaderStages::FRAGMENT } else { ShaderStages::VERTEX_FRAGMENT };
            wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
        };
        let entries: Vec<_> = (0..).zip(bindings).map(entry).collect();
        Self {
            module: device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("vg"), source }),
            bindings: device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries }),
            pipelines: FxHashMap::default(),
        }
    }

    pub(crate) fn bind(&self, device: &wgpu::Device, resources: &[wgpu::BindingResource<'_>]) -> wgpu::BindGroup {
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = (0..).zip(resources.iter().cloned()).map(entry).collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &self.bindings, entries: &entries })
    }

    pub(crate) fn pipeline(&mut self, queue: &mut Queue, key: K) -> Result<&wgpu::RenderPipeline> {
        match self.pipelines.entry(key) {
            Entry::Occupied(entry) => Ok(entry.into_mut()),
            Entry::Vacant(entry) => {
                // A guard of its own keeps a pipeline that failed out of the cache.
                let device = &queue.device;
                let pipeline = guarded(device, || Ok(create(device, &self.module, &self.bindings, key.describe())))?;
                queue.counters.pipelines += 1;
                Ok(entry.insert(pipeline))
            }
        }
    }
}

fn create(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    bindings: &wgpu::BindGroupLayout,
    description: Description,
) -> wgpu::RenderPipeline {
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &[Some(bindings)],
        immediate_size: 0,
    });
    let options = wgpu::PipelineCompilationOptions { constants: &description.constants, ..Default::default() };
    let depth_stencil = description.stencil.map(|stencil| wgpu::DepthStencilState {
        format: STENCIL_FORMAT,
        depth_write_enabled: None,
        depth_compare: None,
        stencil,
        bias: Default::default(),
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(description.vertex),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(description.vertex),
            compilation_options: options.clone(),
            buffers: &[description.instances],
        },
        primitive: wgpu::PrimitiveState { topology: description.topology, ..Default::default() },
        depth_stencil,
        multisample: wgpu::MultisampleState { count: description.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(description.fragment),
            compilation_options: options,
            targets: &[Some(description.target)],
        }),
        multiview_mask: None,
        cache: None,
    })
}
