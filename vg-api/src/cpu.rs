//! The CPU executor: OpenVG's pipeline in two phases.
//!
//! The *geometry phase* turns each command into tiles of coverage, and the *pixel phase* takes those across one band
//! of rows at a time. [`schedule`] shares both among threads, and nothing that decides a pixel depends on how.

mod band;
mod cache;
mod geometry;
mod schedule;
mod setup;
mod shade;
mod slice;
mod threads;
mod trace;

pub(crate) use setup::MOST_PLANES;

use crate::command::CommandList;
use crate::error::Result;
use crate::executor::{Executor, Sample};
use crate::{Image, ImageMut, ImageRef, Options, PixelRect};
use schedule::Scheduler;
use setup::Setup;

/// The pixels of one sample.
pub(crate) enum Plane<'a> {
    Owned(Image),
    Borrowed(ImageMut<'a>),
}

impl Plane<'_> {
    fn pixels(&mut self) -> ImageMut<'_> {
        match self {
            Self::Owned(image) => image.view_mut(),
            Self::Borrowed(image) => image.view_mut(),
        }
    }
}

pub(crate) struct CpuExecutor<'a> {
    planes: Vec<Plane<'a>>,
    scheduler: Scheduler,
}

impl<'a> CpuExecutor<'a> {
    /// Takes a plane for each of `samples`, which are one or [`MOST_PLANES`].
    pub(crate) fn new(mut planes: Vec<Plane<'a>>, samples: &[Sample], options: &Options) -> Result<Self> {
        let pixels = planes[0].pixels();
        let setup = Setup::new(pixels.bounds(), pixels.format(), samples, options);
        Ok(Self { planes, scheduler: Scheduler::new(setup)? })
    }
}

impl Executor for CpuExecutor<'_> {
    fn run(&mut self, list: &CommandList) -> Result {
        let mut planes: Vec<_> = self.planes.iter_mut().map(Plane::pixels).collect();
        self.scheduler.run(list, &mut planes)
    }

    fn read(&mut self, plane: usize, area: PixelRect, mut out: ImageMut<'_>) -> Result {
        self.planes[plane].pixels().crop(area).into_iter().for_each(|part| out.copy_from(part.view()));
        Ok(())
    }

    fn write(&mut self, plane: usize, area: PixelRect, source: ImageRef<'_>) -> Result {
        self.planes[plane].pixels().crop(area).into_iter().for_each(|mut part| part.copy_from(source));
        Ok(())
    }

    fn read_mask(&mut self, plane: usize, area: PixelRect, out: &mut [u8]) -> Result {
        self.scheduler.read_mask(plane, area, out);
        Ok(())
    }

    fn is_borrowed(&self) -> bool {
        matches!(self.planes[0], Plane::Borrowed(_))
    }

    fn name(&self) -> String {
        self.scheduler.name()
    }
}
