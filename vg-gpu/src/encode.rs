//! Turns a batch into one submission.

use crate::batch::Batch;
use crate::device::{Engine, KEEP, corner, extent};
use crate::order::Target;
use crate::pipelines::Key;
use crate::{Result, surface::Planes};
use rustc_hash::FxHashMap;
use wgpu::BindingResource::{Sampler, TextureView};

impl Batch {
    pub(crate) fn submit(mut self, planes: &mut Planes, engine: &mut Engine) -> Result {
        self.end_round();
        if self.rounds.is_empty() {
            return Ok(());
        }
        let Engine { link, pipelines, heap, table, atlases } = engine;
        for pass in self.rounds.iter().flat_map(|round| &round.passes) {
            planes.provide(&link.device, pass.target, !pass.copies.is_empty())?;
        }
        let (heap, table) = (heap.tape.upload(link)?, table.upload(link)?);
        let spans = link.instances(bytemuck::cast_slice(&self.spans));
        let quads = link.instances(bytemuck::cast_slice(&self.quads));
        let (mut encoder, blank) = (link.encoder(), pipelines.blank.clone());
        let view = |target| planes.get(target).map_or(&blank, |plane| &plane.view);
        let backdrop = planes.backdrop.as_ref();

        for round in &self.rounds {
            let coverage = match round.layout.is_empty() {
                true => blank.clone(),
                false => round.layout.encode(&mut encoder, (link, pipelines, atlases), &heap, &spans)?,
            };
            let mut bindings = FxHashMap::default();
            for plan in &round.passes {
                if let (Some(from), Some(to)) = (planes.get(plan.target), backdrop) {
                    for area in plan.copies.iter().map(|area| area.to_u32()) {
                        let (at, size) = (area.min.to_array(), extent(area.size().to_array()));
                        encoder.copy_texture_to_texture(corner(&from.texture, at), corner(&to.texture, at), size);
                    }
                }
                let bindings = bindings.entry(plan.target).or_insert_with(|| {
                    let (mask, above) = match plan.target {
                        Target::Color(depth) => {
                            (view(Target::Mask), depth.checked_add(1).map_or(&blank, |d| view(Target::Color(d))))
                        }
                        Target::Mask => (&blank, &blank),
                    };
                    let views = [&heap, &table, &coverage, backdrop.map_or(&blank, |plane| &plane.view), mask, above];
                    let all = [&views.map(TextureView)[..], &[Sampler(&pipelines.bilinear)]].concat();
                    link.bind(&pipelines.shade_bindings, &all)
                });
                let mut pass = link.pass(&mut encoder, (view(plan.target), None), KEEP, None);
                pass.set_bind_group(0, &*bindings, &[]);
                pass.set_vertex_buffer(0, quads.slice(..));
                for (parts, instances) in &plan.calls {
                    pass.set_pipeline(pipelines.get(link, Key::Shade(*parts))?);
                    pass.draw(0..4, instances.clone());
                }
            }
        }
        link.submit(encoder)
    }
}
