//! A surface on the device, with its mask and layers, and the copies to and from the host.

use crate::batch::Batch;
use crate::device::{Engine, Link, corner, extent, guarded, texture};
use crate::{
    Action, Command, Draw, Error, Gpu, MAX_LAYER_BYTES, Result, Source, order::Target, pipelines::PLANE_FORMAT,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use vg_geom::{PixelRect, pixel_rect};
use vg_image::{Encoding, ImageMut, ImageRef, PixelFormat};
use wgpu::TextureUsages as Usages;

/// Layers up to this depth keep their memory while they are closed.
const KEPT_LAYERS: u16 = 4;

pub(crate) struct Plane {
    pub(crate) texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
}

/// Textures of the surface's size, each made when it is first drawn into. One that is missing counts as zeros, which
/// is why the mask holds one minus its coverage.
pub(crate) struct Planes {
    size: [u32; 2],
    targets: FxHashMap<Target, Plane>,
    /// Where a target is copied for a shader that reads it.
    pub(crate) backdrop: Option<Plane>,
}

impl Planes {
    pub(crate) fn get(&self, target: Target) -> Option<&Plane> {
        self.targets.get(&target)
    }

    pub(crate) fn provide(&mut self, device: &wgpu::Device, target: Target, backdrop: bool) -> Result {
        let [width, height] = self.size;
        let make = || {
            guarded(device, || {
                let usage = Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST;
                let texture = texture(device, [width, height, 1], PLANE_FORMAT, 1, usage);
                Ok(Plane { view: texture.create_view(&Default::default()), texture })
            })
        };
        if let Entry::Vacant(entry) = self.targets.entry(target) {
            entry.insert(make()?);
        }
        if backdrop && self.backdrop.is_none() {
            self.backdrop = Some(make()?);
        }
        Ok(())
    }
}

/// Pixels on a device, one sample of each, and a mask that starts as full coverage.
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
        let mut planes = Planes { size: [width, height], targets: FxHashMap::default(), backdrop: None };
        planes.provide(gpu.device(), Target::Color(0), false)?;
        Ok(Self { gpu: gpu.clone(), format, planes, open_layers: FxHashSet::default() })
    }

    /// The device that it is on.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// All of its pixels.
    pub fn bounds(&self) -> PixelRect {
        pixel_rect(0, 0, self.planes.size[0] as i32, self.planes.size[1] as i32)
    }

    /// The format that its pixels stand for.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    pub(crate) fn texture(&self) -> &wgpu::Texture {
        &self.planes.targets[&Target::Color(0)].texture
    }

    /// Submits every command that it can, and reports the first that it could not. It does not wait for the device.
    pub fn run<'a>(&mut self, commands: impl IntoIterator<Item = Command<'a>>) -> Result {
        self.run_all(&mut commands.into_iter())
    }

    fn run_all(&mut self, commands: &mut dyn Iterator<Item = Command<'_>>) -> Result {
        self.gpu.clone().with(|engine| {
            let (mut batch, mut result) = (Batch::new(self.bounds(), self.format, engine), Ok(()));
            for command in commands {
                let mut added = self.open_layer(&command).and_then(|()| batch.add(&command, engine));
                if let Err(Error::TooMuchData(_)) = added {
                    // It may yet fit once it has the heap to itself.
                    batch = self.next_batch(batch, engine, true)?;
                    added = batch.add(&command, engine);
                }
                result = result.and(added);
                if let (Action::Draw(Draw { source: Source::Layer(_), .. }), Some(above)) =
                    (command.action, command.depth.checked_add(1))
                    && self.open_layers.remove(&above)
                {
                    batch.wipe(above, command.bounds);
                }
                if batch.is_full(engine) {
                    batch = self.next_batch(batch, engine, false)?;
                }
            }
            batch.submit(&mut self.planes, engine)?;
            let idle = |depth| depth > KEPT_LAYERS && !self.open_layers.contains(&depth);
            self.planes.targets.retain(|&target, _| !matches!(target, Target::Color(depth) if idle(depth)));
            result
        })
    }

    fn next_batch(&mut self, batch: Batch, engine: &mut Engine, empty_heap: bool) -> Result<Batch> {
        batch.submit(&mut self.planes, engine)?;
        if empty_heap {
            engine.heap.empty();
        }
        Ok(Batch::new(self.bounds(), self.format, engine))
    }

    fn open_layer(&mut self, command: &Command<'_>) -> Result {
        if u64::from(command.depth) * self.bounds().area() as u64 * 4 > MAX_LAYER_BYTES {
            return Err(Error::TooManyLayers);
        }
        if command.depth > 0 {
            self.open_layers.insert(command.depth);
        }
        Ok(())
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

    fn check(&self, area: PixelRect, fits: bool) -> Result {
        let suits = fits && !area.is_empty() && self.bounds().contains_box(&area);
        suits.then_some(()).ok_or(Error::Unsuitable("an area must lie on the surface and be as large as its pixels"))
    }

    /// Waits for the device and copies `area` out, converting it.
    pub fn read(&mut self, area: PixelRect, mut out: ImageMut<'_>) -> Result {
        self.check(area, out.bounds().size() == area.size())?;
        self.download(self.texture(), area, &mut |y, rows| {
            let mut out =
                out.view_mut().crop(pixel_rect(0, y as i32, i32::MAX, i32::MAX)).expect("the row is in the area");
            if self.format.bits_per_pixel() == 32 || out.format() == self.format {
                out.copy_from(rows);
            } else {
                out.copy_from(rows.to_image(self.format)?.view());
            }
            Ok(())
        })
    }

    /// Copies `source` into `area`, converting it.
    pub fn write(&mut self, area: PixelRect, source: ImageRef<'_>) -> Result {
        self.check(area, source.bounds().size() == area.size())?;
        let narrowed = (self.format.bits_per_pixel() < 32).then(|| source.to_image(self.format)).transpose()?;
        let stored = narrowed.as_ref().map_or(source, |image| image.view()).to_image(self.stored_format())?;
        let (at, size) = (area.min.to_u32().to_array(), area.size().to_u32().to_array());
        self.gpu.with(|engine| engine.link.write(self.texture(), at, size, stored.bytes()))
    }

    /// Waits for the device and copies `area` of the mask into rows without padding.
    pub fn read_mask(&mut self, area: PixelRect, out: &mut [u8]) -> Result {
        self.check(area, self.bounds().contains_box(&area) && out.len() == area.area() as usize)?;
        out.fill(0);
        if let Some(mask) = self.planes.get(Target::Mask) {
            self.download(&mask.texture, area, &mut |y, rows| {
                rows.read_coverage(&mut out[y as usize * area.width() as usize..]);
                Ok(())
            })?;
        }
        out.iter_mut().for_each(|value| *value = !*value);
        Ok(())
    }

    /// Hands over `area` of a texture in bands, each with the number of its first row in the area.
    fn download(
        &self,
        from: &wgpu::Texture,
        area: PixelRect,
        take: &mut dyn FnMut(u32, ImageRef<'_>) -> Result,
    ) -> Result {
        let area = area.to_u32();
        let stride = (area.width() * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let band = (Link::PIECE as u32 / stride).min(area.height());
        self.gpu.with(|Engine { link, .. }| {
            let buffer = link.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("vg"),
                size: u64::from(stride * band),
                usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            });
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
            for y in (0..area.height()).step_by(band as usize) {
                let (mut encoder, rows) = (link.encoder(), band.min(area.height() - y));
                let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
                encoder.copy_texture_to_buffer(
                    corner(from, [area.min.x, area.min.y + y]),
                    to,
                    extent([area.width(), rows]),
                );
                link.submit(encoder)?;
                link.counters.readbacks += 1;
                // Another thread that polls the same device may be the one to finish the mapping.
                let (sender, mapped) = std::sync::mpsc::channel();
                buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
                link.wait(None)?;
                mapped.recv().ok().and_then(|result| result.ok()).ok_or(Error::Lost)?;
                let bytes = buffer.get_mapped_range(..).map_err(|_| Error::Lost)?;
                let format = if from == self.texture() { self.stored_format() } else { PixelFormat::RGBA };
                take(y, ImageRef::new(&bytes, area.width(), rows, stride as isize, format)?)?;
                drop(bytes);
                buffer.unmap();
            }
            Ok(())
        })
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
