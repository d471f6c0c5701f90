//! Pipelines, composed from the shaders' parts when they are first needed.

use crate::atlas::Span;
use crate::batch::Quad;
use crate::device::{Link, guarded, texture};
use crate::shading::{Output, Parts, equation_names};
use crate::tessellation::{Maker, Marking};
use crate::{Composite, Result};
use rustc_hash::FxHashMap;
use wgpu::{BindingType, CompareFunction, ShaderStages, StencilOperation, TextureFormat, TextureSampleType};

/// Of surfaces, layers and masks. The bytes are in the surface's own encoding; the device converts nothing.
pub(crate) const PLANE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    /// Triangles from patches, into the stencil or the counters.
    Mark {
        marking: Marking,
        maker: Maker,
        samples: u32,
    },
    /// From the stencil or the counters to coverage, leaving them zero.
    Cover {
        deep: bool,
        samples: u32,
    },
    Shade(Parts),
    /// From a surface to an application's texture; see `shaders/present.wgsl` for the flags.
    Present {
        format: TextureFormat,
        composite: Composite,
        flags: u32,
    },
}

pub(crate) struct Pipelines {
    patches: wgpu::ShaderModule,
    shade: wgpu::ShaderModule,
    present: wgpu::ShaderModule,
    pub(crate) patch_bindings: wgpu::BindGroupLayout,
    pub(crate) shade_bindings: wgpu::BindGroupLayout,
    pub(crate) present_bindings: wgpu::BindGroupLayout,
    pub(crate) bilinear: wgpu::Sampler,
    /// One texel of zeros, for a plane that does not exist.
    pub(crate) blank: wgpu::TextureView,
    made: FxHashMap<Key, wgpu::RenderPipeline>,
}

/// What differs from one pipeline to the next.
struct Recipe<'a> {
    module: &'a wgpu::ShaderModule,
    bindings: &'a wgpu::BindGroupLayout,
    /// The vertex and the fragment shader.
    entries: [&'a str; 2],
    constants: Vec<(&'a str, f64)>,
    instance: Option<(usize, &'a [wgpu::VertexAttribute])>,
    target: wgpu::ColorTargetState,
    /// The test, and what passing it does for front and for back faces. Only passes into an atlas have one.
    stencil: Option<(CompareFunction, [StencilOperation; 2])>,
    samples: u32,
}

impl Pipelines {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let module = |parts: &[&str]| {
            let source = wgpu::ShaderSource::Wgsl(parts.concat().into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("vg"), source })
        };
        let layout = |types: &[BindingType]| {
            let entry = |(binding, &ty)| {
                let writable = matches!(ty, BindingType::Buffer { .. });
                let visibility = if writable { ShaderStages::FRAGMENT } else { ShaderStages::VERTEX_FRAGMENT };
                wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let sampled =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let (flat, float) = (wgpu::TextureViewDimension::D2, TextureSampleType::Float { filterable: true });
        let (tape, plane) = (sampled(TextureSampleType::Uint, flat), sampled(float, flat));
        let ty = wgpu::BufferBindingType::Storage { read_only: false };
        let counters = BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let (heap, color, linear) =
            (include_str!("shaders/heap.wgsl"), include_str!("shaders/color.wgsl"), wgpu::FilterMode::Linear);
        Self {
            patches: module(&[heap, include_str!("shaders/patches.wgsl")]),
            shade: module(&[
                heap,
                color,
                &equation_names(),
                include_str!("shaders/blend.wgsl"),
                include_str!("shaders/paint.wgsl"),
                include_str!("shaders/shade.wgsl"),
            ]),
            present: module(&[color, include_str!("shaders/present.wgsl")]),
            patch_bindings: layout(&[tape, counters]),
            shade_bindings: layout(&[tape, tape, plane, plane, plane, plane, sampler]),
            present_bindings: layout(&[sampled(float, wgpu::TextureViewDimension::D2Array)]),
            bilinear: device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: linear,
                min_filter: linear,
                ..Default::default()
            }),
            blank: texture(device, [1; 3], PLANE_FORMAT, 1, wgpu::TextureUsages::TEXTURE_BINDING)
                .create_view(&Default::default()),
            made: FxHashMap::default(),
        }
    }

    pub(crate) fn get(&mut self, link: &mut Link, key: Key) -> Result<&wgpu::RenderPipeline> {
        if !self.made.contains_key(&key) {
            let pipeline = guarded(&link.device, || Ok(self.recipe(key).make(&link.device)))?;
            link.counters.pipelines += 1;
            self.made.insert(key, pipeline);
        }
        Ok(&self.made[&key])
    }

    fn recipe(&self, key: Key) -> Recipe<'_> {
        use {CompareFunction::*, StencilOperation::*, wgpu::ColorWrites};
        let into_atlas = |entries, write_mask, stencil, samples| Recipe {
            module: &self.patches,
            bindings: &self.patch_bindings,
            entries,
            constants: Vec::new(),
            instance: Some((size_of::<Span>(), Span::ATTRIBUTES)),
            target: wgpu::ColorTargetState { format: TextureFormat::R8Unorm, blend: None, write_mask },
            stencil: Some(stencil),
            samples,
        };
        let into_color = |module, bindings, format, over: bool| Recipe {
            module,
            bindings,
            entries: ["corner", "color"],
            constants: Vec::new(),
            instance: None,
            target: wgpu::ColorTargetState {
                format,
                blend: over.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask: ColorWrites::ALL,
            },
            stencil: None,
            samples: 1,
        };
        match key {
            Key::Mark { marking, maker, samples } => {
                let vertex = match maker {
                    Maker::Triangle => "fill_triangle",
                    Maker::Bulge => "fill_bulge",
                    Maker::Line => "stroke_line",
                    Maker::Curve => "stroke_curve",
                    Maker::Wedge => "stroke_wedge",
                };
                let (fragment, operations) = match marking {
                    Marking::Once => ("covered", [Replace; 2]),
                    Marking::Parity => ("covered", [Invert; 2]),
                    Marking::Winding => ("covered", [IncrementWrap, DecrementWrap]),
                    Marking::DeepWinding => ("count", [Keep; 2]),
                };
                into_atlas([vertex, fragment], ColorWrites::empty(), (Always, operations), samples)
            }
            Key::Cover { deep: false, samples } => {
                into_atlas(["cover", "covered"], ColorWrites::ALL, (NotEqual, [Zero; 2]), samples)
            }
            Key::Cover { deep: true, samples } => {
                into_atlas(["cover", "counted"], ColorWrites::ALL, (Always, [Keep; 2]), samples)
            }
            Key::Shade(parts) => Recipe {
                constants: parts.constants().into(),
                instance: Some((size_of::<Quad>(), Quad::ATTRIBUTES)),
                ..into_color(&self.shade, &self.shade_bindings, PLANE_FORMAT, parts.output == Output::Over)
            },
            Key::Present { format, composite, flags } => Recipe {
                constants: vec![("FLAGS", flags.into())],
                ..into_color(&self.present, &self.present_bindings, format, composite == Composite::Over)
            },
        }
    }
}

impl Recipe<'_> {
    fn make(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(self.bindings)],
            immediate_size: 0,
        });
        let options = wgpu::PipelineCompilationOptions { constants: &self.constants, ..Default::default() };
        let buffer = self.instance.map(|(size, attributes)| wgpu::VertexBufferLayout {
            array_stride: size as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes,
        });
        let depth_stencil = self.stencil.map(|(compare, operations)| {
            let [front, back] =
                operations.map(|pass_op| wgpu::StencilFaceState { compare, pass_op, ..Default::default() });
            wgpu::DepthStencilState {
                format: TextureFormat::Stencil8,
                depth_write_enabled: None,
                depth_compare: None,
                stencil: wgpu::StencilState { front, back, read_mask: 0xff, write_mask: 0xff },
                bias: Default::default(),
            }
        });
        let topology = match self.stencil {
            Some(_) => wgpu::PrimitiveTopology::TriangleList,
            None => wgpu::PrimitiveTopology::TriangleStrip,
        };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.entries[0]),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(self.entries[0]),
                compilation_options: options.clone(),
                buffers: &[buffer],
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil,
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.entries[1]),
                compilation_options: options,
                targets: &[Some(self.target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
