//! Coverage. Each path gets a slot of its own in an atlas, so one pass stencils and covers many draws, however they
//! overlap on the surface.

use crate::device::{KEEP, Link, texture};
use crate::pipelines::{Key, Pipelines};
use crate::tessellation::{Maker, Marking, Tessellation};
use crate::{Result, Samples};
use std::{collections::BTreeMap, ops::Range};
use vg_geom::{PixelRect, Rect, kurbo::Affine, pixel_rect};
use wgpu::{TextureFormat, TextureUsages as Usages};

/// The most texels along a side of an atlas.
const LARGEST: i32 = 4096;

/// The most counters that the deeply winding paths of one atlas may use: 64 MiB of them.
const MOST_COUNTERS: i32 = 16 << 20;

/// Short runs are cut into spans of this many triangles, so that one call draws those of many paths.
const SHARED_SPAN: u32 = 16;

/// From this many triangles on, a run is worth a call of its own.
const OWN_CALL: u64 = 256;

/// An instance for `shaders/patches.wgsl`, which describes the fields: some of the triangles of one run in one slot.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    linear: [f32; 4],
    pen: [f32; 4],
    shifts: [f32; 4],
    style: [f32; 4],
    range: [u32; 4],
    counters: [i32; 4],
}

impl Span {
    pub(crate) const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Uint32x4, 5 => Sint32x4
    ];
}

impl Samples {
    /// Texels along the side of a pixel.
    pub(crate) fn zoom(self) -> i32 {
        if self == Self::Sixteen { 2 } else { 1 }
    }

    fn for_each_texel(self) -> u32 {
        if self == Self::One { 1 } else { 4 }
    }
}

struct Call {
    instances: Range<u32>,
    triangles: u32,
    /// The slot, if the triangles may reach out of it.
    clip: Option<PixelRect>,
}

/// The work of one pipeline.
#[derive(Default)]
struct Group {
    shared: Vec<Span>,
    calls: Vec<Call>,
}

/// A row of slots: where the next one goes, and how high they may be.
struct Shelf {
    x: i32,
    y: i32,
    height: i32,
}

/// The slots of one atlas and the triangles that go into them.
pub(crate) struct Layout {
    side: i32,
    /// Samples in a texel.
    samples: u32,
    shelves: Vec<Shelf>,
    used: [i32; 2],
    groups: BTreeMap<(Marking, Maker), Group>,
    counters: i32,
    /// The slots that are counted outside the stencil, each with its instance.
    deep_slots: Vec<(PixelRect, u32)>,
    /// Spans that wait in `groups`.
    pub(crate) waiting: usize,
}

impl Layout {
    /// An atlas with room to spare for shapes that tile `surface`.
    pub(crate) fn new(surface: PixelRect) -> Self {
        let side = (4 * surface.width().max(surface.height())).clamp(1024, LARGEST);
        let (shelves, groups, deep_slots) = Default::default();
        Self { side, samples: 0, shelves, used: [0; 2], groups, counters: 0, deep_slots, waiting: 0 }
    }

    /// The longest side, in pixels, of an area that is sure to fit an empty atlas.
    pub(crate) fn tile_side(path: &Tessellation) -> i32 {
        if path.marking == Marking::DeepWinding { LARGEST / 4 } else { LARGEST / 2 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.shelves.is_empty()
    }

    /// Slots are a texel apart, which absorbs the rounding of vertices.
    fn find_room(&mut self, width: i32, height: i32) -> Option<PixelRect> {
        let suits =
            |shelf: &Shelf| (height..=height * 3 / 2 + 4).contains(&shelf.height) && shelf.x + width <= self.side;
        let index = self.shelves.iter().rposition(suits).or_else(|| {
            let y = self.shelves.last().map_or(0, |last| last.y + last.height + 1);
            (y + height <= self.side).then(|| {
                self.shelves.push(Shelf { x: 0, y, height: (height + 2).min(self.side - y) });
                self.shelves.len() - 1
            })
        })?;
        let shelf = &mut self.shelves[index];
        let slot = pixel_rect(shelf.x, shelf.y, width, height);
        shelf.x += width + 1;
        self.used = [self.used[0].max(slot.max.x), self.used[1].max(slot.max.y)];
        Some(slot)
    }

    /// Gives the part of a path in `area` a slot, unless there is none left. A point p of the surface then lies at
    /// p·zoom plus the result.
    pub(crate) fn add(
        &mut self,
        path: &Tessellation,
        area: PixelRect,
        samples: Samples,
        spans: &mut Vec<Span>,
    ) -> Option<[f32; 2]> {
        let (zoom, count, deep) = (samples.zoom(), samples.for_each_texel(), path.marking == Marking::DeepWinding);
        let (width, height) = (area.width() * zoom, area.height() * zoom);
        let counters = if deep { width * height * count as i32 } else { 0 };
        if (!self.is_empty() && self.samples != count) || self.counters + counters > MOST_COUNTERS {
            return None;
        }
        let slot = self.find_room(width, height)?;
        let shift = (slot.min - area.min * zoom).to_f32();
        let zoomed = |transform: Affine| transform.as_coeffs().map(|v| (v * f64::from(zoom)) as f32);
        let ([a, b, c, d, e, f], [pen @ .., _, _]) = (zoomed(path.transform), zoomed(path.pen));
        let mut span = Span {
            linear: [a, b, c, d],
            pen,
            shifts: [e, f, shift.x, shift.y],
            style: [path.radius.min(1e30) as f32, path.least_miter as f32, 0.0, 0.0],
            range: [0; 4],
            counters: [self.counters - (slot.min.y * width + slot.min.x) * count as i32, width, count as i32, 0],
        };
        (self.samples, self.counters) = (count, self.counters + counters);
        if deep {
            self.deep_slots.push((slot, spans.len() as u32));
            spans.push(span);
        }
        let (min, max) = (area.min.to_f64(), area.max.to_f64());
        let clip = (deep || !Rect::new(min.x, min.y, max.x, max.y).contains_rect(path.extent)).then_some(slot);
        for run in path.runs() {
            let (group, triangles) = (self.groups.entry((path.marking, run.maker)).or_default(), run.triangles as u32);
            span.style[2] = f32::from(run.rim as u8);
            let from = |first| Span { range: [run.address, run.steps, first, triangles], ..span };
            if clip.is_some() || run.triangles >= OWN_CALL {
                group.calls.push(Call { instances: spans.len() as u32..spans.len() as u32 + 1, triangles, clip });
                spans.push(from(0));
            } else {
                group.shared.extend((0..triangles).step_by(SHARED_SPAN as usize).map(from));
                self.waiting += triangles.div_ceil(SHARED_SPAN) as usize;
            }
        }
        Some([shift.x, shift.y])
    }

    /// Moves the spans that wait to the end of `spans`.
    pub(crate) fn close(&mut self, spans: &mut Vec<Span>) {
        for group in self.groups.values_mut().filter(|group| !group.shared.is_empty()) {
            let start = spans.len() as u32;
            spans.extend(std::mem::take(&mut group.shared));
            group.calls.push(Call { instances: start..spans.len() as u32, triangles: SHARED_SPAN, clip: None });
        }
    }

    /// Stencils and covers every slot, and returns the texture that then holds the coverage.
    pub(crate) fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        (link, pipelines, pool): (&mut Link, &mut Pipelines, &mut AtlasPool),
        heap: &wgpu::TextureView,
        spans: &wgpu::Buffer,
    ) -> Result<wgpu::TextureView> {
        let (samples, whole) = (self.samples, pixel_rect(0, 0, self.used[0], self.used[1]));
        let counters = pool.counters(&link.device, self.counters).clone();
        let atlas = pool.atlas(&link.device, self.used.map(|side| side as u32), samples);
        let bindings = [wgpu::BindingResource::TextureView(heap), counters.as_entire_binding()];
        let bindings = link.bind(&pipelines.patch_bindings, &bindings);
        let mut begin = |link: &mut Link, first: bool, last: bool| {
            let load = if first { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
            let (views, store) = match &atlas.multisampled {
                Some(view) if last => ((view, Some(&atlas.coverage)), wgpu::StoreOp::Discard),
                view => ((view.as_ref().unwrap_or(&atlas.coverage), None), KEEP.store),
            };
            let ops = wgpu::Operations { load, store };
            let mut pass = link.pass(encoder, views, ops, Some(&atlas.stencil)).forget_lifetime();
            // The shader's one viewport. Being a power of two, it maps vertices exactly; being larger than the atlas,
            // it spares most triangles the rounding that comes with being clipped.
            pass.set_viewport(-2048.0, -2048.0, 8192.0, 8192.0, 0.0, 1.0);
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_vertex_buffer(0, spans.slice(..));
            pass
        };
        let clip = |pass: &mut wgpu::RenderPass<'_>, area: PixelRect| {
            let area = area.to_u32();
            pass.set_scissor_rect(area.min.x, area.min.y, area.width(), area.height());
        };

        let mut pass = begin(link, true, self.deep_slots.is_empty());
        pass.set_stencil_reference(1);
        let mut clipped = None;
        for (&(marking, maker), group) in &self.groups {
            pass.set_pipeline(pipelines.get(link, Key::Mark { marking, maker, samples })?);
            for call in &group.calls {
                if clipped.replace(call.clip) != Some(call.clip) {
                    clip(&mut pass, call.clip.unwrap_or(whole));
                }
                pass.draw(0..3 * call.triangles, call.instances.clone());
            }
        }
        pass.set_pipeline(pipelines.get(link, Key::Cover { deep: false, samples })?);
        pass.set_stencil_reference(0);
        clip(&mut pass, whole);
        pass.draw(0..3, 0..1);
        drop(pass);

        // Counters in a buffer can be read only once the pass that wrote them is over.
        if !self.deep_slots.is_empty() {
            let mut pass = begin(link, false, true);
            pass.set_pipeline(pipelines.get(link, Key::Cover { deep: true, samples })?);
            for &(slot, instance) in &self.deep_slots {
                clip(&mut pass, slot);
                pass.draw(0..3, instance..instance + 1);
            }
        }
        Ok(atlas.coverage.clone())
    }
}

struct Atlas {
    size: [u32; 2],
    samples: u32,
    stencil: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    coverage: wgpu::TextureView,
}

/// Atlases of several sizes, since clearing and resolving one costs by its size.
#[derive(Default)]
pub(crate) struct AtlasPool {
    /// The most recently used last.
    atlases: Vec<Atlas>,
    /// All zero between passes.
    counters: Option<wgpu::Buffer>,
}

impl AtlasPool {
    fn counters(&mut self, device: &wgpu::Device, count: i32) -> &wgpu::Buffer {
        let (size, usage) = ((count as u64).next_power_of_two() * 4, wgpu::BufferUsages::STORAGE);
        self.counters.take_if(|buffer| buffer.size() < size);
        self.counters.get_or_insert_with(|| {
            device.create_buffer(&wgpu::BufferDescriptor { label: Some("vg"), size, usage, mapped_at_creation: false })
        })
    }

    fn atlas(&mut self, device: &wgpu::Device, needed: [u32; 2], samples: u32) -> &Atlas {
        let size = needed.map(|side| side.next_power_of_two().min(side.next_multiple_of(256)).max(64));
        let area = |[width, height]: [u32; 2]| width * height;
        let suits = |atlas: &Atlas| {
            atlas.samples == samples && (0..2).all(|i| atlas.size[i] >= size[i]) && area(atlas.size) <= 2 * area(size)
        };
        let view = |format, samples, usage| {
            texture(device, [size[0], size[1], 1], format, samples, Usages::RENDER_ATTACHMENT | usage)
                .create_view(&Default::default())
        };
        let atlas = match self.atlases.iter().position(suits) {
            Some(index) => self.atlases.remove(index),
            None => Atlas {
                size,
                samples,
                stencil: view(TextureFormat::Stencil8, samples, Usages::empty()),
                multisampled: (samples > 1).then(|| view(TextureFormat::R8Unorm, samples, Usages::empty())),
                coverage: view(TextureFormat::R8Unorm, 1, Usages::TEXTURE_BINDING),
            },
        };
        self.atlases.push(atlas);
        // Room for one of the largest and half as much again.
        let budget = area([LARGEST as u32; 2]) * 3 / 2;
        while self.atlases.len() > 16 || self.atlases.iter().map(|atlas| area(atlas.size)).sum::<u32>() > budget {
            self.atlases.remove(0);
        }
        &self.atlases[self.atlases.len() - 1]
    }
}
