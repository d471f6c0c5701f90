//! The GPU executor: lowers each command, and has `vg-gpu` tessellate, stencil and cover it.

use super::lower::Lowering;
use crate::command::CommandList;
use crate::error::Result;
use crate::executor::{Executor, Sample};
use crate::zones::Zones;
use crate::{ImageMut, ImageRef, PixelRect};

/// Holds one sample of every pixel, and so one plane.
pub(super) struct GpuExecutor {
    pub(super) surface: vg_gpu::Surface,
    pub(super) sample: Sample,
}

impl Executor for GpuExecutor {
    fn run(&mut self, list: &CommandList, redraw: Option<&Zones>) -> Result {
        debug_assert!(redraw.is_none(), "a context on a GPU keeps no history");
        let lower = Lowering { list, sample: self.sample };
        let commands = list.commands.iter().map(|command| lower.command(command));
        Ok(self.surface.run(commands)?)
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
