//! A drawing surface, and what stands behind it.

use super::config::Config;
use super::damage::damage;
use super::fault::{Fault, Result, ensure};
use super::window::{Native, Window};
use crate::egl::constants::*;
use crate::objects::{Group, changes::Version};
use crate::support::{explain, lock};
use crate::vg::constants::VGImage;
use vg_api::image::Encoding;
use vg_api::{Context, Error, ExecutorKind, ImageMut, MaskLayer, MaskOp, Options, PixelFormat, PixelPoint, PixelRect};

/// What `eglQuerySurface` tells.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceAttributes {
    pub(crate) config: &'static Config,
    pub(crate) width: EGLint,
    pub(crate) height: EGLint,
    pub(crate) encoding: Encoding,
    /// The native window, if it is one.
    pub(crate) window: Option<Native>,
    pub(crate) largest: bool,
    pub(crate) render_buffer: EGLint,
    pub(crate) swap_behavior: EGLint,
    pub(crate) resolve: EGLint,
}

impl SurfaceAttributes {
    /// The defaults, for a surface of no size.
    pub(crate) fn new(config: &'static Config) -> Self {
        Self {
            config,
            width: 0,
            height: 0,
            encoding: Encoding::SRGB,
            window: None,
            largest: false,
            render_buffer: EGL_BACK_BUFFER,
            swap_behavior: EGL_BUFFER_PRESERVED,
            resolve: EGL_MULTISAMPLE_RESOLVE_DEFAULT,
        }
    }

    pub(crate) fn set_size(&mut self, bounds: PixelRect) {
        self.width = bounds.width();
        self.height = bounds.height();
    }

    /// The config's format in the colour space and alpha format that were asked for.
    pub(crate) fn format(&self) -> PixelFormat {
        self.config.format(self.encoding)
    }

    /// A memory surface has no window either, but is single-buffered.
    pub(crate) fn is_pbuffer(&self) -> bool {
        self.window.is_none() && self.render_buffer == EGL_BACK_BUFFER
    }

    /// Where drawing goes, whatever was asked for: a window always has a back buffer.
    pub(crate) fn actual_buffer(&self) -> EGLint {
        if self.window.is_some() { EGL_BACK_BUFFER } else { self.render_buffer }
    }
}

pub(crate) enum Backing {
    /// The canvas is all there is, or draws straight into the caller's memory.
    Canvas,
    /// What has changed of the image is copied in when the surface becomes current, and what was drawn is copied out
    /// when that ends. The two were last the same at that version.
    Image(Group, VGImage, Option<Version>),
    /// The caller's memory, for a canvas that cannot draw into it. It is written whenever drawing finishes.
    Memory(ImageMut<'static>),
    Window(Box<Window>),
}

pub(crate) struct Surface {
    /// The engine's context, which records the draws and holds the pixels. OpenVG's is `crate::context::Context`.
    pub(crate) canvas: Context<'static>,
    /// The canvas's bounds, unless this is a pbuffer of no size, whose canvas has one pixel.
    pub(crate) bounds: PixelRect,
    pub(crate) backing: Backing,
}

impl Surface {
    pub(crate) fn new(attributes: &SurfaceAttributes, format: PixelFormat, options: &Options) -> Result<Self> {
        let options = options.clone().with_samples(attributes.config.samples);
        let width = attributes.width.max(1) as u32;
        let height = attributes.height.max(1) as u32;
        let canvas = Context::new(width, height, format, &options).map_err(|error| {
            explain(error);
            Fault::Alloc
        })?;
        let bounds = vg_api::pixel_rect(0, 0, attributes.width, attributes.height);
        Ok(Self { canvas, bounds, backing: Backing::Canvas })
    }

    /// A surface that keeps its pixels in the caller's memory.
    pub(crate) fn in_memory(
        attributes: &SurfaceAttributes,
        pixels: ImageMut<'static>,
        options: &Options,
    ) -> Result<Self> {
        let can_draw_in_place = options.executor == ExecutorKind::Cpu && attributes.config.samples == 1;
        if can_draw_in_place {
            let bounds = pixels.bounds();
            let canvas = Context::borrowing(pixels, options)?;
            return Ok(Self { canvas, bounds, backing: Backing::Canvas });
        }
        let mut surface = Self::new(attributes, pixels.view().format(), options)?;
        surface.canvas.write_pixels(PixelPoint::zero(), pixels.view())?;
        surface.backing = Backing::Memory(pixels);
        Ok(surface)
    }

    /// Runs what was recorded, and brings the caller's memory up to date.
    pub(crate) fn finish(&mut self) -> std::result::Result<(), Error> {
        match &mut self.backing {
            Backing::Memory(pixels) => self.canvas.read_pixels(PixelPoint::zero(), pixels.view_mut()),
            _ => self.canvas.finish(),
        }
    }

    /// Readies the surface for becoming current.
    pub(crate) fn acquire(&mut self) -> Result {
        let Backing::Image(group, image, synced) = &mut self.backing else { return self.follow_window() };
        let images = &mut lock(group).images;
        // The one reference that is allowed is this surface's.
        ensure(images.references(*image) == 1, Fault::Access)?;
        self.canvas.state.scissor = None;
        for (part, pixels) in images.changed_since(*image, synced.take()).or(Err(Fault::Access))? {
            self.canvas.write_pixels(part.min, pixels)?;
        }
        // The image has all that already.
        self.canvas.take_damage()?;
        images.retained(*image).or(Err(Fault::Access))?.is_target = true;
        Ok(())
    }

    /// Ends the surface's time as current.
    pub(crate) fn release(&mut self) -> std::result::Result<(), Error> {
        let finished = self.finish();
        let Backing::Image(group, image, synced) = &mut self.backing else { return finished };
        let images = &mut lock(group).images;
        if let Ok(image) = images.retained(*image) {
            image.is_target = false;
        }
        for part in damage(&mut self.canvas) {
            if let Ok(pixels) = images.pixels_mut(*image, part) {
                self.canvas.read_pixels(part.min, pixels)?;
            }
        }
        *synced = images.version(*image).ok();
        finished
    }

    /// Shows the frame in the window, if there is one.
    pub(crate) fn present(&mut self) -> Result {
        if let Backing::Window(window) = &mut self.backing { window.present(&mut self.canvas) } else { Ok(()) }
    }

    /// Takes the size of the window, if there is one.
    pub(crate) fn follow_window(&mut self) -> Result {
        let Backing::Window(window) = &mut self.backing else { return Ok(()) };
        let (width, height) = window.size()?;
        if (width, height) == (self.canvas.width(), self.canvas.height()) {
            return Ok(());
        }
        self.resize(width, height)
    }

    /// Pixels and mask keep their coordinates.
    fn resize(&mut self, width: u32, height: u32) -> Result {
        let old = self.bounds;
        let format = self.canvas.format();
        let options = self.canvas.options().clone();
        let mut resized = Context::new(width, height, format, &options)?;
        resized.write_pixels(old.min, self.canvas.to_image(format)?.view())?;

        let mut mask = MaskLayer::new(self.canvas.width(), self.canvas.height(), options.samples)?;
        self.canvas.read_mask(old, &mut mask, old.min)?;
        // A new canvas's mask is full already.
        let is_full = mask.planes().iter().all(|sample| sample.values().iter().all(|&value| value == u8::MAX));
        if !is_full {
            resized.apply_mask(MaskOp::Set, &mask, old)?;
        }

        resized.state = self.canvas.state.clone();
        self.bounds = resized.bounds();
        self.canvas = resized;
        Ok(())
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        if let Backing::Image(group, image, _) = &self.backing {
            lock(group).release_image(*image);
        }
    }
}
