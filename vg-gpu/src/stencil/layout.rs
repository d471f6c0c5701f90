//! Plans one atlas: a slot for each draw, and the calls that mark them.
//!
//! Slots are disjoint, so triangles may be drawn in any order, and are grouped by pipeline. An instance is a *span*
//! of one run's triangles. All instances of a call have equally many, so short runs are cut into spans of one size and
//! share a call; the shader collapses the triangles that are left over.
//!
//! ```text
//!    runs     │ A: 20 triangles       │ B: 9      │ C: 300                     │
//!    spans    │ 16        │ 4 ······· │ 9 ······· │ 300                        │
//!    calls    └──────────── shared ───────────────┴─────────── own ────────────┘
//! ```

use super::shelves::Shelves;
use crate::device::capacity::MOST_STORAGE_BYTES;
use crate::lowered::to_rect;
use crate::tessellate::{StencilMode, TessellatedRun, Tessellation, VertexShader};
use bytemuck::{Pod, Zeroable};
use std::{collections::BTreeMap, ops::Range};
use vg_geom::{PixelRect, kurbo::Affine, pixel_rect};
use vg_raster::Coverage;

/// The only number of samples above one that every device has.
const MULTISAMPLES: u32 = 4;

/// The most texels along the side of a pixel.
const LARGEST_ZOOM: i32 = 2;

/// The least side of an atlas that slots are packed into.
const SMALLEST_SIDE: i32 = 1024;

/// The most wide counters of one atlas.
const MOST_WIDE_COUNTERS: i32 = MOST_STORAGE_BYTES as i32 / size_of::<i32>() as i32;

/// The longest side of a slot that has wide counters, in texels.
const LARGEST_WIDE_SIDE: i32 = (MOST_WIDE_COUNTERS / MULTISAMPLES as i32).isqrt();

/// The triangles of each span in a shared call.
const SHARED_SPAN: u32 = 16;

/// From this many triangles on, a run is worth a call of its own.
const OWN_CALL: u32 = 256;

/// Keeps the pen's radius finite in single precision.
const LARGEST_RADIUS: f64 = 1e30;

/// An instance for `shaders/patches.wgsl`, which reads it as six vectors.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    /// The columns of the map from the patches' frame to texels.
    linear: [f32; 4],

    /// The columns of the map from a unit vector to the pen's edge.
    pen: [f32; 4],

    translation: [f32; 2],
    slot_shift: [f32; 2],

    radius: f32,
    least_miter: f32,
    wedge_edge: f32,
    _style_padding: f32,

    address: u32,
    steps: u32,
    first_triangle: u32,
    /// Of the whole run.
    triangles: u32,

    /// The index of the slot's first wide counter.
    first_counter: i32,
    samples: i32,
    /// The slot's first texel and its size, each as x + 2¹⁶·y.
    slot_corner: i32,
    slot_size: i32,
}

impl Span {
    pub(super) const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Uint32x4, 5 => Sint32x4
        ],
    };

    /// What all spans of a path in a slot share.
    fn of_path(path: &Tessellation, slot: Slot) -> Self {
        let zoomed = |transform: Affine| transform.as_coeffs().map(|v| (v * f64::from(slot.zoom)) as f32);
        let [linear @ .., x, y] = zoomed(path.transform);
        let [pen @ .., _, _] = zoomed(path.pen);
        Self {
            linear,
            pen,
            translation: [x, y],
            slot_shift: slot.shift,
            radius: path.radius.min(LARGEST_RADIUS) as f32,
            least_miter: path.least_miter as f32,
            ..Self::zeroed()
        }
    }

    fn with_run(self, run: &TessellatedRun) -> Self {
        debug_assert!(run.triangles <= u64::from(u32::MAX / 3), "a vertex's number has 32 bits");
        let wedge_edge = f32::from(run.edge as u8);
        Self { wedge_edge, address: run.address, steps: run.steps, triangles: run.triangles as u32, ..self }
    }
}

/// Where a draw's coverage lies: a point p of the surface is at p·`zoom` + `shift` in the atlas.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) zoom: i32,
    /// In whole texels.
    pub(crate) shift: [f32; 2],
}

/// The samples of a pixel.
struct SampleGrid {
    /// Texels along its side.
    zoom: i32,
    /// In each texel.
    samples: u32,
}

impl SampleGrid {
    fn of(coverage: Coverage) -> Self {
        match coverage {
            Coverage::PixelCenter => Self { zoom: 1, samples: 1 },
            Coverage::SignedArea => Self { zoom: 1, samples: MULTISAMPLES },
            _ => Self { zoom: LARGEST_ZOOM, samples: MULTISAMPLES },
        }
    }
}

/// The width in pixels of the widest straight lane between samples. `None` if coverage is not antialiased.
pub(crate) fn widest_lane(coverage: Coverage) -> Option<f64> {
    // The four lie at (−1, −3), (3, −1), (−3, 1) and (1, 3) eighths of a texel. Level and upright lanes are ¼ wide.
    // Modulo 1, x + y is only ever ¼, ½ or ¾, which leaves a diagonal one of ½ / √2.
    const IN_TEXELS: f64 = 0.5 * std::f64::consts::FRAC_1_SQRT_2;
    let SampleGrid { zoom, samples } = SampleGrid::of(coverage);
    (samples == MULTISAMPLES).then(|| IN_TEXELS / f64::from(zoom))
}

/// Cuts the pixels that a path reaches into areas that are each sure to fit an empty atlas of `atlas_side` texels.
pub(crate) fn slot_areas(path: &Tessellation, reached: PixelRect, atlas_side: i32) -> impl Iterator<Item = PixelRect> {
    let texels = if path.mode == StencilMode::WideNonZero { atlas_side.min(LARGEST_WIDE_SIDE) } else { atlas_side };
    let side = texels / LARGEST_ZOOM;
    let row = move |y| reached.x_range().step_by(side as usize).map(move |x| pixel_rect(x, y, side, side));
    let squares = reached.y_range().step_by(side as usize).flat_map(row);
    squares.map(move |square| square.intersection_unchecked(&reached))
}

pub(super) struct Call {
    pub(super) spans: Range<u32>,
    /// In each span.
    pub(super) triangles: u32,
    /// The slot, if the triangles may reach out of it.
    pub(super) clip: Option<PixelRect>,
}

/// The work of one pipeline.
#[derive(Default)]
pub(super) struct Group {
    pub(super) calls: Vec<Call>,
    /// Spans that wait for the shared call, since they must lie together.
    shared: Vec<Span>,
}

/// A slot that is counted outside the stencil.
pub(super) struct WideSlot {
    pub(super) texels: PixelRect,
    /// The instance that tells where its counters are.
    pub(super) span: u32,
}

/// The slots of one atlas and the triangles that go into them.
pub(crate) struct Layout {
    shelves: Shelves,
    /// In a texel. The first slot decides.
    pub(super) samples: u32,
    pub(super) groups: BTreeMap<(StencilMode, VertexShader), Group>,
    pub(super) wide_slots: Vec<WideSlot>,
    pub(super) wide_counters: i32,
    /// The spans that wait in `groups`.
    pub(crate) waiting: usize,
}

impl Layout {
    /// `atlas_side` is the most texels along a side.
    pub(crate) fn new(surface: PixelRect, atlas_side: i32) -> Self {
        // Twice what the surface takes at the largest zoom leaves room to spare for shapes that tile it.
        let side = 2 * LARGEST_ZOOM * surface.width().max(surface.height());
        Self {
            shelves: Shelves::new(side.clamp(SMALLEST_SIDE, atlas_side)),
            samples: 0,
            groups: BTreeMap::new(),
            wide_slots: Vec::new(),
            wide_counters: 0,
            waiting: 0,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.shelves.is_empty()
    }

    /// Holds the origin and every slot.
    pub(super) fn used(&self) -> PixelRect {
        self.shelves.used
    }

    /// Gives the part of a path in `area` a slot, unless it needs another atlas.
    pub(crate) fn add(
        &mut self,
        path: &Tessellation,
        area: PixelRect,
        coverage: Coverage,
        spans: &mut Vec<Span>,
    ) -> Option<Slot> {
        let SampleGrid { zoom, samples } = SampleGrid::of(coverage);
        let size = area.size() * zoom;
        let is_wide = path.mode == StencilMode::WideNonZero;
        let counters = if is_wide { size.area() * samples as i32 } else { 0 };
        let samples_agree = self.is_empty() || self.samples == samples;
        if !samples_agree || self.wide_counters + counters > MOST_WIDE_COUNTERS {
            return None;
        }
        let texels = self.shelves.allocate(size.width, size.height)?;
        self.samples = samples;

        let slot = Slot { zoom, shift: (texels.min - area.min * zoom).to_f32().to_array() };
        let span = Span {
            first_counter: self.wide_counters,
            samples: samples as i32,
            slot_corner: texels.min.x | texels.min.y << 16,
            slot_size: size.width | size.height << 16,
            ..Span::of_path(path, slot)
        };
        if is_wide {
            self.wide_counters += counters;
            self.wide_slots.push(WideSlot { texels, span: spans.len() as u32 });
            spans.push(span);
        }
        // A stray sample in a gap does no harm in the stencil, but it would be another texel's wide counter.
        let needs_clip = is_wide || !to_rect(area).contains_rect(path.extent);
        for run in path.runs() {
            self.add_run((path.mode, run.shader), span.with_run(&run), needs_clip.then_some(texels), spans);
        }
        Some(slot)
    }

    /// `run` is a span that starts at the run's first triangle.
    fn add_run(
        &mut self,
        pipeline: (StencilMode, VertexShader),
        run: Span,
        clip: Option<PixelRect>,
        spans: &mut Vec<Span>,
    ) {
        let group = self.groups.entry(pipeline).or_default();
        if clip.is_some() || run.triangles >= OWN_CALL {
            let index = spans.len() as u32;
            spans.push(run);
            group.calls.push(Call { spans: index..index + 1, triangles: run.triangles, clip });
        } else {
            let starts = (0..run.triangles).step_by(SHARED_SPAN as usize);
            self.waiting += starts.len();
            group.shared.extend(starts.map(|first_triangle| Span { first_triangle, ..run }));
        }
    }

    /// Makes the shared calls, and moves their spans to the end of `spans`.
    pub(crate) fn close(&mut self, spans: &mut Vec<Span>) {
        for group in self.groups.values_mut().filter(|group| !group.shared.is_empty()) {
            let start = spans.len() as u32;
            spans.extend(std::mem::take(&mut group.shared));
            group.calls.push(Call { spans: start..spans.len() as u32, triangles: SHARED_SPAN, clip: None });
        }
        self.waiting = 0;
    }
}
