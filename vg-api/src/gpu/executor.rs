//! The GPU executor: hands a list's commands to `vg-gpu`, with their indices looked up.

use crate::command::{Action, Command, CommandList, Geometry, PlacedPaint, Source};
use crate::error::Result;
use crate::executor::{Executor, Sample};
use crate::{Color, Coverage, ImageMut, ImageRef, PixelRect, options::tolerance, painting::Shader};
use vg_gpu::{Paint, Samples};
use vg_paint::Placement;

pub(super) struct GpuExecutor {
    pub(super) surface: vg_gpu::Surface,
    pub(super) sample: Sample,
}

impl Executor for GpuExecutor {
    fn run(&mut self, list: &CommandList) -> Result {
        Ok(self.surface.run(list.commands.iter().map(|command| translate(command, list, self.sample)))?)
    }

    fn read(&mut self, _plane: usize, area: PixelRect, out: ImageMut<'_>) -> Result {
        Ok(self.surface.read(area, out)?)
    }

    fn write(&mut self, _plane: usize, area: PixelRect, source: ImageRef<'_>) -> Result {
        Ok(self.surface.write(area, source)?)
    }

    fn read_mask(&mut self, _plane: usize, area: PixelRect, out: &mut [u8]) -> Result {
        Ok(self.surface.read_mask(area, out)?)
    }

    fn is_borrowed(&self) -> bool {
        false
    }

    fn name(&self) -> String {
        format!("GPU, {}", self.surface.gpu().name())
    }

    fn wait(&mut self) -> Result {
        Ok(self.surface.gpu().wait()?)
    }

    fn gpu_surface(&self) -> Option<&vg_gpu::Surface> {
        Some(&self.surface)
    }
}

fn translate<'a>(command: &'a Command, list: &'a CommandList, sample: Sample) -> vg_gpu::Command<'a> {
    let geometry = match &command.geometry {
        Geometry::Rect(rect) => vg_gpu::Geometry::Rect(*rect - sample.offset),
        Geometry::Mask(layer, at) => vg_gpu::Geometry::Mask(layer.sample(sample.index), *at),
        Geometry::Path(path) => vg_gpu::Geometry::Path(vg_gpu::PlacedPath {
            id: path.shape.id(),
            path: path.shape.path(),
            hull: path.shape.hull().ok().flatten().expect("a recorded shape is finite and not empty"),
            transform: path.transform.then_translate(-sample.offset),
            rule: path.rule,
            stroke: list.stroke_of(path),
            tolerance: tolerance(command.coverage),
        }),
    };
    let placed = |placed: &'a PlacedPaint| paint(&placed.shader, placed.placement);
    let action = match command.action {
        Action::Clear(color) => vg_gpu::Action::Clear(color),
        Action::Mask(op) => vg_gpu::Action::Mask(op),
        Action::Draw(draw) => vg_gpu::Action::Draw(vg_gpu::Draw {
            source: match draw.source {
                Source::Solid(color) => vg_gpu::Source::Paint(Paint::Solid(color)),
                Source::Paint(index) => vg_gpu::Source::Paint(placed(&list.paints[index as usize])),
                Source::Image(index) => {
                    let crate::command::PlacedImage { texture, to_image, sampling, mode, paint } =
                        &list.images[index as usize];
                    vg_gpu::Source::Image(
                        vg_gpu::PlacedImage { texture, to_image, sampling: *sampling, mode: *mode },
                        placed(paint),
                    )
                }
                Source::Layer(opacity) => vg_gpu::Source::Layer(opacity),
            },
            filter: draw.filter.map(|index| &list.filters[index as usize]),
            blend: draw.blend,
            edge: draw.edge,
            masked: draw.masked,
            channels: draw.channels,
        }),
    };
    let samples = match command.coverage {
        Coverage::PixelCenter => Samples::One,
        Coverage::SignedArea => Samples::Four,
        _ => Samples::Sixteen,
    };
    let (scissor, bounds, depth) = (command.scissor.as_deref(), command.bounds, command.depth);
    vg_gpu::Command { geometry, samples, scissor, bounds, depth, action }
}

fn paint(shader: &Shader, placement: Placement) -> Paint<'_> {
    match shader {
        Shader::Solid(color) => Paint::Solid(*color),
        Shader::Gradient(gradient) => Paint::Gradient(gradient, placement),
        Shader::Pattern(pattern) => Paint::Pattern(pattern, placement),
        Shader::Composed(composed) => {
            let sides = [&composed.destination, &composed.source].map(|side| {
                side.placement_in(&placement).map_or(Paint::Solid(Color::TRANSPARENT), |own| paint(&side.shader, own))
            });
            Paint::Composed(Box::new(sides), composed.mode)
        }
        Shader::Custom(_) => unreachable!("a context on a GPU refuses to record a custom paint source"),
    }
}
