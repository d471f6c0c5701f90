//! Step 3: covers each draw with quads, whose fragments run OpenVG's stages 5 to 8.
//!
//! There is a quad for each scissor rectangle that the draw reaches. `shaders/cover.wgsl` looks up the coverage, and
//! applies mask, paint, image, colour filter and blend.
//!
//! A shader cannot read the texture that it draws on. Where the device's own blender will not do, the pixels under
//! the quads are copied to the *backdrop* before the pass, and the shader reads those.

mod order;
mod plan;
mod quad;
mod records;
mod scissor;
mod shading;
mod variant;

pub(crate) use plan::{Pass, Planner};
pub(crate) use quad::{CoverageSource, Quad};
pub(crate) use records::{Ramps, RecordWriter};
pub(crate) use scissor::uncovered;
pub(crate) use shading::Shading;

use crate::device::capacity::Capacity;
use crate::device::pipeline::{CELLS, PIXELS, Program};
use crate::device::planes::{PLANE_FORMAT, Planes, Target};
use crate::device::queue::{Attachments, Queue};
use crate::device::texture::{corner, extent, texture, view};
use crate::error::Result;
use rustc_hash::FxHashMap;
use variant::Variant;
use wgpu::BindingResource::{Sampler, TextureView};

/// What the passes of one round read and draw on.
pub(crate) struct CoverInputs<'a> {
    pub(crate) planes: &'a Planes,
    pub(crate) heap: &'a wgpu::TextureView,
    pub(crate) records: &'a wgpu::TextureView,
    pub(crate) quads: &'a wgpu::Buffer,
    pub(crate) atlas: Option<wgpu::TextureView>,
}

/// What the step keeps on a device.
pub(crate) struct CoverStep {
    program: Program<Variant>,
    bilinear: wgpu::Sampler,
    /// One texel of zeros, for a texture that does not exist.
    blank: wgpu::TextureView,
}

impl CoverStep {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let equations = variant::declare_equations();
        let sizes = Capacity::of(device).declare();
        let sources = [
            &sizes,
            include_str!("shaders/heap.wgsl"),
            include_str!("shaders/color.wgsl"),
            &equations,
            include_str!("shaders/blend.wgsl"),
            include_str!("shaders/paint.wgsl"),
            include_str!("shaders/cover.wgsl"),
        ];
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            program: Program::new(device, &sources, &[CELLS, CELLS, PIXELS, PIXELS, PIXELS, PIXELS, PIXELS, sampler]),
            bilinear: device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            blank: view(&texture(device, [1; 3], PLANE_FORMAT, 1, wgpu::TextureUsages::TEXTURE_BINDING)),
        }
    }

    /// Draws the quads of one round. Each pass must have been [given its planes](Pass::provide_planes).
    pub(crate) fn encode(
        &mut self,
        queue: &mut Queue,
        encoder: &mut wgpu::CommandEncoder,
        passes: &[Pass],
        inputs: &CoverInputs<'_>,
    ) -> Result {
        let mut bind_groups = FxHashMap::default();
        for plan in passes {
            let target = inputs.planes.get(plan.target).expect("the target was provided");
            for area in plan.copies.iter().map(|area| area.to_u32()) {
                let backdrop = inputs.planes.backdrop.as_ref().expect("the backdrop was provided");
                let [from, to] = [target, backdrop].map(|plane| corner(&plane.texture, area.min.to_array()));
                encoder.copy_texture_to_texture(from, to, extent(area.size().to_array()));
            }
            let bindings = bind_groups.entry(plan.target).or_insert_with(|| self.bind(queue, plan.target, inputs));
            let mut pass = queue.begin_pass(encoder, Attachments::onto(&target.view));
            pass.set_bind_group(0, &*bindings, &[]);
            pass.set_vertex_buffer(0, inputs.quads.slice(..));
            for call in &plan.calls {
                pass.set_pipeline(self.program.pipeline(queue, call.variant)?);
                pass.draw(0..4, call.quads.clone());
            }
        }
        Ok(())
    }

    /// What a pass into `target` may read, in the order of the shader's bindings.
    fn bind(&self, queue: &Queue, target: Target, inputs: &CoverInputs<'_>) -> wgpu::BindGroup {
        let planes = inputs.planes;
        let neighbours = match target {
            Target::Color(depth) => {
                [Some(Target::Mask), depth.checked_add(1).map(Target::Color), depth.checked_sub(1).map(Target::Color)]
            }
            Target::Mask => [None; 3],
        };
        let [mask, layer_above, layer_below] = neighbours.map(|target| planes.get(target?));
        let [backdrop, mask, layer_above, layer_below] = [planes.backdrop.as_ref(), mask, layer_above, layer_below]
            .map(|plane| plane.map_or(&self.blank, |plane| &plane.view));
        let resources = [
            TextureView(inputs.heap),
            TextureView(inputs.records),
            TextureView(inputs.atlas.as_ref().unwrap_or(&self.blank)),
            TextureView(backdrop),
            TextureView(mask),
            TextureView(layer_above),
            TextureView(layer_below),
            Sampler(&self.bilinear),
        ];
        self.program.bind(&queue.device, &resources)
    }
}
