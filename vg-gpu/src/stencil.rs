//! Step 2: draws paths' triangles into a stencil buffer, and turns that into coverage.
//!
//! Each draw gets a *slot* of its own in an *atlas*, so one pass takes many draws, however they overlap on the surface:
//!
//! ```text
//!     surface              stencil                       coverage
//!    ┌─────────┐          ┌─────┬─────┬───┐             ┌─────┬─────┬───┐
//!    │ ┌───┐   │  mark    │  A  │  B  │   │  convert    │  A  │  B  │   │
//!    │ │ A┌┼──┐│ ───────► ├─────┴─────┘   │ ──────────► ├─────┴─────┘   │
//!    │ └──┼┘B ││          │               │             │               │
//!    └────┴───┴┘          └───────────────┘             └───────────────┘
//! ```
//!
//! Under either fill rule and for a stroke, a sample is inside just if its value is not zero. So one triangle over
//! the whole atlas converts all slots, and the multisample resolve then gives the share of each texel that is inside.
//!
//! A path that could wrap the stencil's 8 bits counts in a buffer of *wide counters* instead. Those can be read only
//! once the pass that wrote them is over, so their slots are converted in a second pass.

mod layout;
mod pipelines;
mod pool;
mod shelves;

pub(crate) use layout::{Layout, Slot, Span, slot_areas, widest_lane};

use crate::device::capacity::Capacity;
use crate::device::pipeline::Program;
use crate::device::queue::{Attachments, Queue};
use crate::error::Result;
use pipelines::Key;
use pool::{Atlas, AtlasPool};
use vg_geom::PixelRect;

/// What the step keeps on a device.
pub(crate) struct StencilStep {
    program: Program<Key>,
    pool: AtlasPool,
    /// The most texels along a side of an atlas.
    pub(crate) atlas_side: i32,
}

impl StencilStep {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let atlas_side = Capacity::of(device).atlas_side as i32;
        Self { program: pipelines::program(device), pool: AtlasPool::default(), atlas_side }
    }

    pub(crate) fn drop_atlases(&mut self) {
        self.pool = AtlasPool::default();
    }

    /// Fills every slot, and returns the texture that then holds the coverage, unless there is no slot.
    pub(crate) fn encode(
        &mut self,
        queue: &mut Queue,
        encoder: &mut wgpu::CommandEncoder,
        layout: &Layout,
        heap: &wgpu::TextureView,
        spans: &wgpu::Buffer,
    ) -> Result<Option<wgpu::TextureView>> {
        if layout.is_empty() {
            return Ok(None);
        }
        let counters = self.pool.wide_counters(queue, layout.wide_counters);
        let resources = [wgpu::BindingResource::TextureView(heap), counters.as_entire_binding()];
        let bindings = self.program.bind(&queue.device, &resources);
        let atlas = self.pool.atlas(&queue.device, layout.used().size().to_u32().to_array(), layout.samples);
        let atlas_side = self.atlas_side;
        let mut passes = Passes { queue, program: &mut self.program, layout, atlas, atlas_side, bindings, spans };

        let has_wide_slots = !layout.wide_slots.is_empty();
        let mut pass = passes.begin(encoder, wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT), !has_wide_slots);
        passes.mark(&mut pass)?;
        passes.convert_stencil(&mut pass)?;
        drop(pass);
        if has_wide_slots {
            let mut pass = passes.begin(encoder, wgpu::LoadOp::Load, true);
            passes.convert_wide_counters(&mut pass)?;
        }
        Ok(Some(atlas.coverage.clone()))
    }
}

/// What the passes into one atlas share.
struct Passes<'a> {
    queue: &'a mut Queue,
    program: &'a mut Program<Key>,
    layout: &'a Layout,
    atlas: &'a Atlas,
    /// Of the device's largest.
    atlas_side: i32,
    bindings: wgpu::BindGroup,
    spans: &'a wgpu::Buffer,
}

impl Passes<'_> {
    /// The last pass resolves the samples.
    fn begin<'e>(
        &mut self,
        encoder: &'e mut wgpu::CommandEncoder,
        load: wgpu::LoadOp<wgpu::Color>,
        is_last: bool,
    ) -> wgpu::RenderPass<'e> {
        let Atlas { stencil, multisampled, coverage, .. } = self.atlas;
        let attachments = Attachments {
            color: multisampled.as_ref().unwrap_or(coverage),
            load,
            resolve: (is_last && multisampled.is_some()).then_some(coverage),
            stencil: Some(stencil),
        };
        let mut pass = self.queue.begin_pass(encoder, attachments);
        set_viewport(&mut pass, self.atlas_side);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.set_vertex_buffer(0, self.spans.slice(..));
        pass
    }

    fn mark(&mut self, pass: &mut wgpu::RenderPass<'_>) -> Result {
        // What a stroke sets the stencil to.
        pass.set_stencil_reference(1);
        let mut current_clip = None;
        for (&(mode, shader), group) in &self.layout.groups {
            let key = Key::Mark { mode, shader, samples: self.layout.samples };
            pass.set_pipeline(self.program.pipeline(self.queue, key)?);
            for call in &group.calls {
                let clip = call.clip.unwrap_or(self.layout.used());
                if current_clip != Some(clip) {
                    set_scissor(pass, clip);
                    current_clip = Some(clip);
                }
                pass.draw(0..3 * call.triangles, call.spans.clone());
            }
        }
        Ok(())
    }

    fn convert_stencil(&mut self, pass: &mut wgpu::RenderPass<'_>) -> Result {
        let key = Key::ConvertStencil { samples: self.layout.samples };
        pass.set_pipeline(self.program.pipeline(self.queue, key)?);
        pass.set_stencil_reference(0);
        set_scissor(pass, self.layout.used());
        pass.draw(0..3, 0..1);
        Ok(())
    }

    fn convert_wide_counters(&mut self, pass: &mut wgpu::RenderPass<'_>) -> Result {
        let key = Key::ConvertWideCounters { samples: self.layout.samples };
        pass.set_pipeline(self.program.pipeline(self.queue, key)?);
        for slot in &self.layout.wide_slots {
            set_scissor(pass, slot.texels);
            pass.draw(0..3, slot.span..slot.span + 1);
        }
        Ok(())
    }
}

/// Sets the one viewport, which `shaders/patches.wgsl` counts on, with the largest atlas in its middle. Being a power
/// of two, it maps vertices exactly; being larger than the atlas, it spares most triangles the rounding that comes
/// with being clipped.
fn set_viewport(pass: &mut wgpu::RenderPass<'_>, atlas_side: i32) {
    let side = 2.0 * atlas_side as f32;
    let start = -side / 4.0;
    pass.set_viewport(start, start, side, side, 0.0, 1.0);
}

fn set_scissor(pass: &mut wgpu::RenderPass<'_>, area: PixelRect) {
    let area = area.to_u32();
    pass.set_scissor_rect(area.min.x, area.min.y, area.width(), area.height());
}
