//! A surface on the device, with its mask and layers, and the copies to and from the host.

use crate::device::planes::{PIXEL_BYTES, Planes, Target};
use crate::device::readback::read_back;
use crate::error::{Error, MAX_LAYER_BYTES, Result};
use crate::executor::{self, Batch, Engine};
use crate::gpu::Gpu;
use crate::lowered::{Action, Command, Draw, Source};
use crate::present::{Composite, Conversion, check_target};
use rustc_hash::FxHashSet;
use vg_blend::EdgeBlend;
use vg_geom::{PixelRect, pixel_rect};
use vg_image::{Encoding, ImageMut, ImageRef, PixelFormat};

/// Layers up to this depth keep their memory while they are closed.
const KEPT_LAYERS: u16 = 4;

/// Pixels on a device, one sample of each, and a mask that starts as full coverage. It runs [lowered](crate::lowered)
/// commands, and like them is no part of this crate's stable interface.
///
/// Every format is kept as four bytes a pixel, in its own colour space and kind of alpha.
pub struct Surface {
    gpu: Gpu,
    format: PixelFormat,
    planes: Planes,
    /// The depths of the layers that have been drawn into and not yet blended down.
    open_layers: FxHashSet<u16>,
}

impl Surface {
    /// A surface whose bytes are all zero.
    pub fn new(gpu: &Gpu, width: u32, height: u32, format: PixelFormat) -> Result<Self> {
        let limit = gpu.device().limits().max_texture_dimension_2d.min(vg_image::MAX_SIDE);
        if ![width, height].iter().all(|side| (1..=limit).contains(side)) {
            return Err(Error::Side(limit));
        }
        let planes = Planes::new(gpu.device(), [width, height])?;
        Ok(Self { gpu: gpu.clone(), format, planes, open_layers: FxHashSet::default() })
    }

    /// The device that it is on.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    fn bounds(&self) -> PixelRect {
        let [width, height] = self.planes.size;
        pixel_rect(0, 0, width as i32, height as i32)
    }

    /// Submits every command that it can, and reports the first that it could not. It does not wait for the device.
    pub fn run<'a>(&mut self, commands: impl IntoIterator<Item = Command<'a>>) -> Result {
        let gpu = self.gpu.clone();
        gpu.with(|engine| self.run_in_batches(&mut commands.into_iter(), engine))
    }

    fn run_in_batches(&mut self, commands: &mut dyn Iterator<Item = Command<'_>>, engine: &mut Engine) -> Result {
        let mut result = Ok(());
        let mut batch = Batch::begin(self.bounds(), self.format, engine);
        for command in commands {
            let mut planned =
                self.open_layer(command.depth).and_then(|()| executor::plan(&command, &mut batch, engine));
            if let Err(Error::TooMuchData(_)) = planned {
                // It may yet fit once it has the heap to itself.
                executor::submit(batch, &mut self.planes, engine)?;
                engine.heap.empty();
                batch = Batch::begin(self.bounds(), self.format, engine);
                planned = executor::plan(&command, &mut batch, engine);
            }
            result = result.and(planned);
            self.close_source_layer(&command, &mut batch);
            if batch.is_full(engine) {
                executor::submit(batch, &mut self.planes, engine)?;
                batch = Batch::begin(self.bounds(), self.format, engine);
            }
        }
        executor::submit(batch, &mut self.planes, engine)?;
        self.planes.retain_layers(|depth| depth <= KEPT_LAYERS || self.open_layers.contains(&depth));
        result
    }

    fn open_layer(&mut self, depth: u16) -> Result {
        let layer_bytes = self.bounds().area() as u64 * u64::from(PIXEL_BYTES);
        if u64::from(depth) * layer_bytes > MAX_LAYER_BYTES {
            return Err(Error::TooManyLayers);
        }
        if depth > 0 {
            self.open_layers.insert(depth);
        }
        Ok(())
    }

    /// If the command blends a layer down, leaves that layer transparent for its next use.
    fn close_source_layer(&mut self, command: &Command<'_>, batch: &mut Batch) {
        if let Action::Draw(Draw { source: Source::Layer(_), .. }) = command.action
            && let Some(above) = command.depth.checked_add(1)
            && self.open_layers.remove(&above)
        {
            batch.erase(above, command.bounds);
        }
    }

    /// Waits for the device and copies `area` out, converting it.
    pub fn read(&mut self, area: PixelRect, mut out: ImageMut<'_>) -> Result {
        self.check_area(area, out.bounds().size() == area.size())?;
        // A narrow format is stored with bits to spare, which must not show in a wider one.
        let needs_rounding = self.is_narrow() && out.format() != self.format;
        let mut take = |y: u32, rows: ImageRef<'_>| {
            let from_row = pixel_rect(0, y as i32, i32::MAX, i32::MAX);
            let mut out = out.view_mut().crop(from_row).expect("the row is in the area");
            if needs_rounding {
                out.copy_from(rows.to_image(self.format)?.view());
            } else {
                out.copy_from(rows);
            }
            Ok(())
        };
        let plane = self.planes.surface();
        self.gpu.with(|engine| read_back(&mut engine.queue, plane, area, self.stored_format(), &mut take))
    }

    /// Copies `source` into `area`, converting it.
    pub fn write(&mut self, area: PixelRect, source: ImageRef<'_>) -> Result {
        self.check_area(area, source.bounds().size() == area.size())?;
        let stored = if self.is_narrow() {
            source.to_image(self.format)?.view().to_image(self.stored_format())?
        } else {
            source.to_image(self.stored_format())?
        };
        let at = area.min.to_u32().to_array();
        let size = area.size().to_u32().to_array();
        self.gpu.with(|engine| engine.queue.write(self.planes.surface(), at, size, stored.bytes()))
    }

    /// Waits for the device and copies `area` of the mask into rows without padding.
    pub fn read_mask(&mut self, area: PixelRect, out: &mut [u8]) -> Result {
        self.check_area(area, self.bounds().contains_box(&area) && out.len() == area.area() as usize)?;
        out.fill(0);
        if let Some(mask) = self.planes.get(Target::Mask) {
            let mut take = |y: u32, rows: ImageRef<'_>| {
                rows.read_coverage(&mut out[y as usize * area.width() as usize..]);
                Ok(())
            };
            self.gpu.with(|engine| read_back(&mut engine.queue, &mask.texture, area, PixelFormat::RGBA, &mut take))?;
        }
        // The plane holds one minus the mask.
        out.iter_mut().for_each(|value| *value = !*value);
        Ok(())
    }

    /// Draws the mean of `samples`, taken in the space that `resolve` names, into a texture of the same size, upright
    /// and premultiplied, and submits that.
    ///
    /// The texture is one that the surfaces' device can render to, with one sample. Formats that end in `Srgb` or
    /// `Float` are taken to hold linear light and all others sRGB.
    pub fn present(samples: &[&Self], resolve: EdgeBlend, target: &wgpu::Texture, composite: Composite) -> Result {
        let first = samples.first().ok_or(Error::Unsuitable("there is no surface to present"))?;
        if !samples.iter().all(|other| other.is_like(first)) {
            return Err(Error::Unsuitable("the samples of a surface must agree in device, size and format"));
        }
        check_target(first.planes.surface(), target)?;
        let planes: Vec<_> = samples.iter().map(|sample| sample.planes.surface()).collect();
        let conversion = Conversion::new(first.format, resolve, target.format(), composite);
        first.gpu.with(|engine| engine.presenter.present(&mut engine.queue, &planes, conversion, target))
    }

    fn is_like(&self, other: &Self) -> bool {
        self.gpu.is(&other.gpu) && self.planes.size == other.planes.size && self.format == other.format
    }

    /// Whether the format has fewer bits than are stored.
    fn is_narrow(&self) -> bool {
        self.format.bits_per_pixel() < 8 * PIXEL_BYTES
    }

    /// What the texture's bytes are as an image.
    fn stored_format(&self) -> PixelFormat {
        match self.format.encoding() {
            encoding if self.format.has_alpha() => PixelFormat::canonical(encoding),
            Encoding { linear: false, premultiplied: false } => PixelFormat::Sxbgr8888,
            Encoding { linear: false, premultiplied: true } => PixelFormat::Sxbgr8888Pre,
            Encoding { linear: true, premultiplied: false } => PixelFormat::Lxbgr8888,
            Encoding { linear: true, premultiplied: true } => PixelFormat::Lxbgr8888Pre,
        }
    }

    /// `fits` tells whether the host's pixels are as large as the area.
    fn check_area(&self, area: PixelRect, fits: bool) -> Result {
        if !fits || area.is_empty() || !self.bounds().contains_box(&area) {
            return Err(Error::Unsuitable("an area must lie on the surface and be as large as its pixels"));
        }
        Ok(())
    }
}

impl Drop for Surface {
    /// Waits for the device: a driver that is still at work when the process ends may crash it.
    fn drop(&mut self) {
        let _ = self.gpu.wait();
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Surface({}×{} {:?})", self.planes.size[0], self.planes.size[1], self.format)
    }
}
