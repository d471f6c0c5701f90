//! The pipelines that draw into an atlas.

use super::layout::Span;
use super::pool::COVERAGE_FORMAT;
use crate::device::capacity::Capacity;
use crate::device::pipeline::{CELLS, Description, PipelineKey, Program};
use crate::tessellate::{StencilMode, VertexShader};
use wgpu::StencilOperation::{self, DecrementWrap, IncrementWrap, Invert, Keep, Replace, Zero};
use wgpu::{ColorWrites, CompareFunction};

pub(super) fn program(device: &wgpu::Device) -> Program<Key> {
    let sizes = Capacity::of(device).declare();
    let sources = [
        &sizes,
        include_str!("../shaders/heap.wgsl"),
        include_str!("../shaders/patches.wgsl"),
        include_str!("../shaders/stencil.wgsl"),
    ];
    let ty = wgpu::BufferBindingType::Storage { read_only: false };
    let wide_counters = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    Program::new(device, &sources, &[CELLS, wide_counters])
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// Triangles from patches, into the stencil or the wide counters.
    Mark { mode: StencilMode, shader: VertexShader, samples: u32 },
    /// From the stencil to coverage, leaving it zero.
    ConvertStencil { samples: u32 },
    /// The same from the wide counters.
    ConvertWideCounters { samples: u32 },
}

impl PipelineKey for Key {
    fn describe(self) -> Description {
        match self {
            Self::Mark { mode, shader, samples } => {
                let operations = match mode {
                    StencilMode::Union => [Replace; 2],
                    StencilMode::EvenOdd => [Invert; 2],
                    StencilMode::NonZero => [IncrementWrap, DecrementWrap],
                    StencilMode::WideNonZero => [Keep; 2],
                };
                let fragment = if mode == StencilMode::WideNonZero { "count_winding" } else { "full_coverage" };
                let stencil = stencil(CompareFunction::Always, operations);
                into_atlas(entry_point(shader), fragment, stencil, ColorWrites::empty(), samples)
            }
            Self::ConvertStencil { samples } => {
                let stencil = stencil(CompareFunction::NotEqual, [Zero; 2]);
                into_atlas("whole_atlas", "full_coverage", stencil, ColorWrites::ALL, samples)
            }
            Self::ConvertWideCounters { samples } => {
                let stencil = stencil(CompareFunction::Always, [Keep; 2]);
                into_atlas("whole_atlas", "counted_coverage", stencil, ColorWrites::ALL, samples)
            }
        }
    }
}

fn entry_point(shader: VertexShader) -> &'static str {
    match shader {
        VertexShader::FillTriangle => "fill_triangle",
        VertexShader::FillCurve => "fill_curve",
        VertexShader::StrokeLine => "stroke_line",
        VertexShader::StrokeCurve => "stroke_curve",
        VertexShader::StrokeWedge => "stroke_wedge",
    }
}

/// A test, and what passing it does for front and for back faces.
fn stencil(compare: CompareFunction, operations: [StencilOperation; 2]) -> wgpu::StencilState {
    let [front, back] = operations.map(|pass_op| wgpu::StencilFaceState { compare, pass_op, ..Default::default() });
    wgpu::StencilState { front, back, read_mask: 0xff, write_mask: 0xff }
}

fn into_atlas(
    vertex: &'static str,
    fragment: &'static str,
    stencil: wgpu::StencilState,
    write_mask: ColorWrites,
    samples: u32,
) -> Description {
    Description {
        vertex,
        fragment,
        constants: Vec::new(),
        instances: Some(Span::LAYOUT),
        topology: wgpu::PrimitiveTopology::TriangleList,
        target: wgpu::ColorTargetState { format: COVERAGE_FORMAT, blend: None, write_mask },
        stencil: Some(stencil),
        samples,
    }
}
