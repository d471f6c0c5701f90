use crate::error::Result;
use crate::{Error, ImageMut, ImageRef, PixelRect, Vec2, command::CommandList};

/// Holds one sample of every pixel of a surface, with its mask, and runs commands on it.
///
/// A multisampled surface is several executors that run the same list. Areas lie within the surface, and the images
/// that go with them are as large as they are.
pub(crate) trait Executor: Send {
    /// Runs every command that it can, and reports the first that it could not.
    fn run(&mut self, list: &CommandList) -> Result;

    /// Copies pixels out, converting them.
    fn read(&mut self, area: PixelRect, out: ImageMut<'_>) -> Result;

    /// Copies pixels in, converting them.
    fn write(&mut self, area: PixelRect, source: ImageRef<'_>) -> Result;

    /// Copies the mask out, into rows without padding. It starts as 255 everywhere.
    fn read_mask(&mut self, area: PixelRect, out: &mut [u8]) -> Result;

    /// Whether the pixels belong to the caller, and so outlive the executor.
    fn is_borrowed(&self) -> bool;

    /// What does the work, for people to read.
    fn name(&self) -> String;

    /// Blocks until the commands that were run have taken effect.
    fn wait(&mut self) -> Result {
        Ok(())
    }

    /// The pixels, if they are on a GPU.
    #[cfg(feature = "gpu")]
    fn gpu_surface(&self) -> Option<&vg_gpu::Surface> {
        None
    }
}

/// The sample of each pixel that an executor holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) index: usize,
    /// From the pixel's centre. Geometry is moved by the opposite; paint is not.
    pub(crate) offset: Vec2,
}

impl Sample {
    /// The samples of a pixel. No two share a row or a column, which serves nearly level edges best.
    pub(crate) fn pattern(count: u32) -> Result<impl Iterator<Item = Self>> {
        let rows: &[u8] = match count {
            1 => &[0],
            4 => &[1, 3, 0, 2],
            8 => &[1, 4, 7, 2, 5, 0, 3, 6],
            16 => &[3, 10, 1, 8, 15, 6, 13, 4, 11, 2, 9, 0, 7, 14, 5, 12],
            _ => return Err(Error::Unsupported(format!("a pixel can have 1, 4, 8 or 16 samples, not {count}"))),
        };
        let place = move |step: f64| (step + 0.5) / f64::from(count) - 0.5;
        Ok(rows
            .iter()
            .enumerate()
            .map(move |(index, &row)| Self { index, offset: Vec2::new(place(index as f64), place(row.into())) }))
    }
}
