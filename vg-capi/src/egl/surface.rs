//! A drawing surface, and what stands behind it.

use super::config::Config;
use super::constants::*;
use super::window::Window;
use super::{Fault, Result, ensure};
use crate::objects::Group;
use crate::vg::VGImage;
use crate::{explain, lock};
use vg_api::image::Encoding;
use vg_api::{Context, Error, ImageMut, MaskLayer, MaskOp, Options, PixelFormat, PixelPoint, PixelRect};

/// What `eglQuerySurface` tells.
#[derive(Clone, Debug)]
pub(super) struct Description {
    pub(super) config: &'static Config,
    pub(super) width: EGLint,
    pub(super) height: EGLint,
    pub(super) encoding: Encoding,
    /// The X11 window, if it is one.
    pub(super) window: Option<EGLNativeWindowType>,
    pub(super) largest: bool,
    pub(super) render_buffer: EGLint,
    pub(super) swap_behavior: EGLint,
    pub(super) resolve: EGLint,
}

impl Description {
    /// Where drawing goes, whatever was asked for: a window always has a back buffer.
    pub(super) fn actual_buffer(&self) -> EGLint {
        if self.window.is_some() { EGL_BACK_BUFFER } else { self.render_buffer }
    }
}

pub(super) enum Backing {
    /// The canvas is all there is, or draws straight into the caller's memory.
    Canvas,
    /// The image is copied in when the surface becomes current, and out when that ends.
    Image(Group, VGImage),
    /// The caller's memory, for a canvas that cannot draw into it. It is written whenever drawing finishes.
    Memory(ImageMut<'static>),
    Window(Box<Window>),
}

pub(crate) struct Surface {
    pub(crate) canvas: Context<'static>,
    /// The canvas's bounds, unless this is a pbuffer of no size, whose canvas has one pixel.
    pub(crate) bounds: PixelRect,
    pub(super) backing: Backing,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        explain(&error);
        if let Error::NoGpu(_) | Error::DeviceLost = error { Self::ContextLost } else { Self::Alloc }
    }
}

impl Surface {
    pub(super) fn new(description: &Description, format: PixelFormat, options: &Options) -> Result<Self> {
        let options = options.clone().with_samples(description.config.samples);
        let canvas = Context::new(description.width.max(1) as u32, description.height.max(1) as u32, format, &options);
        let bounds = vg_api::pixel_rect(0, 0, description.width, description.height);
        Ok(Self { canvas: canvas.map_err(explain).or(Err(Fault::Alloc))?, bounds, backing: Backing::Canvas })
    }

    /// Runs what was recorded, and brings the caller's memory up to date.
    pub(crate) fn finish(&mut self) -> std::result::Result<(), Error> {
        match &mut self.backing {
            Backing::Memory(pixels) => self.canvas.read_pixels(PixelPoint::zero(), pixels.view_mut()),
            _ => self.canvas.finish(),
        }
    }

    /// Readies the surface for becoming current.
    pub(super) fn acquire(&mut self) -> Result {
        let Backing::Image(group, image) = &self.backing else { return self.follow_window() };
        let images = &mut lock(group).images;
        // The one user that is allowed is this surface.
        ensure(images.users(*image) == 1, Fault::Access)?;
        self.canvas.state.scissor = None;
        self.canvas.write_pixels(PixelPoint::zero(), images.pixels(*image).or(Err(Fault::Access))?)?;
        images.held(*image).map(|image| image.is_target = true).or(Err(Fault::Access))
    }

    /// Ends the surface's time as current.
    pub(super) fn release(&mut self) -> std::result::Result<(), Error> {
        let finished = self.finish();
        let Backing::Image(group, image) = &self.backing else { return finished };
        let images = &mut lock(group).images;
        images.held(*image).into_iter().for_each(|image| image.is_target = false);
        images
            .pixels_mut(*image)
            .map_or(Ok(()), |pixels| self.canvas.read_pixels(PixelPoint::zero(), pixels))
            .and(finished)
    }

    /// Shows the frame in the window, if there is one.
    pub(super) fn present(&mut self) -> Result {
        if let Backing::Window(window) = &mut self.backing { window.present(&mut self.canvas) } else { Ok(()) }
    }

    /// Takes the size of the window, if there is one. Pixels and mask keep their coordinates.
    pub(super) fn follow_window(&mut self) -> Result {
        let Backing::Window(window) = &self.backing else { return Ok(()) };
        let (width, height) = window.size()?;
        if (width, height) == (self.canvas.width(), self.canvas.height()) {
            return Ok(());
        }
        let (old, options) = (self.bounds, self.canvas.options().clone());
        let mut resized = Context::new(width, height, self.canvas.format(), &options)?;
        resized.write_pixels(old.min, self.canvas.to_image(self.canvas.format())?.view())?;
        let mut mask = MaskLayer::new(self.canvas.width(), self.canvas.height(), options.samples)?;
        self.canvas.read_mask(old, &mut mask, old.min)?;
        if mask.planes().iter().any(|sample| sample.values().iter().any(|&value| value != 255)) {
            resized.apply_mask(MaskOp::Set, &mask, old)?;
        }
        resized.state = self.canvas.state.clone();
        (self.bounds, self.canvas) = (resized.bounds(), resized);
        Ok(())
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        if let Backing::Image(group, image) = &self.backing {
            lock(group).release_image(*image);
        }
    }
}
