//! Memory that shaders read by address.
//!
//! It is a texture and not a buffer: within WebGPU's default limits that holds 1 GiB where a buffer holds 128 MiB.
//! And since one binding reaches every path and image, draws that use different ones still share a call.

use crate::device::{Link, corner, extent, texture};
use crate::{Error, Result, mesh::Mesh};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wgpu::TextureUsages as Usages;

/// What one address holds.
pub(crate) type Cell = [u32; 4];

pub(crate) fn floats(values: [f32; 4]) -> Cell {
    values.map(f32::to_bits)
}

/// Cells that are only ever appended, in rows of [`Self::WIDTH`].
pub(crate) struct Tape {
    texture: Option<wgpu::Texture>,
    most_rows: u32,
    uploaded: usize,
    pending: Vec<Cell>,
}

impl Tape {
    pub(crate) const WIDTH: u32 = 8192;

    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let most_rows = device.limits().max_texture_dimension_2d.min(16_384);
        Self { texture: None, most_rows, uploaded: 0, pending: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.uploaded + self.pending.len()
    }

    /// The most cells that it can hold.
    pub(crate) fn capacity(&self) -> usize {
        self.most_rows as usize * Self::WIDTH as usize
    }

    pub(crate) fn overflow(&self) -> Error {
        Error::TooMuchData((self.capacity() * size_of::<Cell>()) as u64)
    }

    pub(crate) fn resident_bytes(&self) -> u64 {
        self.texture.as_ref().map_or(0, |texture| u64::from(texture.height() * Self::WIDTH) * size_of::<Cell>() as u64)
    }

    /// Appends `count` cells of zeros, and returns their address and the cells.
    fn allot(&mut self, count: usize) -> Result<(u32, &mut [Cell])> {
        let (address, start) = (self.len(), self.pending.len());
        if address + count > self.capacity() {
            return Err(self.overflow());
        }
        self.pending.try_reserve(count).map_err(|_| vg_image::ImageError::OutOfMemory)?;
        self.pending.resize(start + count, [0; 4]);
        Ok((address as u32, &mut self.pending[start..]))
    }

    pub(crate) fn push(&mut self, cells: &[Cell]) -> Result<u32> {
        self.push_rows([bytemuck::cast_slice(cells)].into_iter())
    }

    /// Appends runs of bytes with nothing between them.
    pub(crate) fn push_rows<'a>(&mut self, rows: impl Iterator<Item = &'a [u8]> + Clone) -> Result<u32> {
        let (address, cells) = self.allot(rows.clone().map(<[u8]>::len).sum::<usize>().div_ceil(size_of::<Cell>()))?;
        rows.fold(bytemuck::cast_slice_mut(cells), |rest: &mut [u8], row| {
            let (own, rest) = rest.split_at_mut(row.len());
            own.copy_from_slice(row);
            rest
        });
        Ok(address)
    }

    /// Starts again at address zero. Work that was submitted still sees the old cells.
    pub(crate) fn rewind(&mut self) {
        self.uploaded = 0;
        self.pending.clear();
        self.texture.take_if(|texture| texture.height() > 32);
    }

    /// Sends the device what it has not seen yet.
    pub(crate) fn upload(&mut self, link: &mut Link) -> Result<wgpu::TextureView> {
        let width = Self::WIDTH as usize;
        let rows = (self.len().div_ceil(width) as u32).max(1);
        let target = match self.texture.take() {
            Some(old) if old.height() >= rows => old,
            old => {
                let size = [Self::WIDTH, (rows + rows / 2).min(self.most_rows), 1];
                let usage = Usages::TEXTURE_BINDING | Usages::COPY_DST | Usages::COPY_SRC;
                let new = texture(&link.device, size, wgpu::TextureFormat::Rgba32Uint, 1, usage);
                if let Some(old) = old.filter(|_| self.uploaded > 0) {
                    let (mut encoder, size) = (link.encoder(), extent([Self::WIDTH, old.height()]));
                    encoder.copy_texture_to_texture(corner(&old, [0, 0]), corner(&new, [0, 0]), size);
                    link.submit(encoder)?;
                }
                new
            }
        };
        let mut rest = &self.pending[..];
        while !rest.is_empty() {
            let (x, y) = (self.uploaded % width, self.uploaded / width);
            let size = if x == 0 && rest.len() >= width {
                [width, rest.len() / width]
            } else {
                [rest.len().min(width - x), 1]
            };
            let (piece, later) = rest.split_at(size[0] * size[1]);
            link.write(&target, [x as u32, y as u32], size.map(|v| v as u32), bytemuck::cast_slice(piece))?;
            (self.uploaded, rest) = (self.uploaded + piece.len(), later);
        }
        self.pending.clear();
        self.pending.shrink_to(1 << 16);
        Ok(self.texture.insert(target).create_view(&Default::default()))
    }
}

struct Entry<T> {
    value: T,
    cells: usize,
    /// The last batch that used it.
    batch: u64,
}

/// Patches and images that stay on the device from frame to frame.
///
/// Nothing is freed by itself. Once the heap is much larger than any batch has needed, it is emptied, and what is
/// still in use comes back as it is drawn.
pub(crate) struct Heap {
    pub(crate) tape: Tape,
    /// By path, and whether it is stroked.
    meshes: FxHashMap<(u64, bool), Entry<Arc<Mesh>>>,
    /// By texture and the size of the mip.
    texels: FxHashMap<(u64, [u32; 2]), Entry<u32>>,
    batch: u64,
    /// The tape's length when this batch began.
    start: usize,
    /// The cells from before `start` that this batch uses.
    reused: usize,
    /// The most cells that a batch has used since the heap was last emptied.
    peak: usize,
}

impl Heap {
    /// 64 MiB: what may pile up unused, and also what one batch may add.
    pub(crate) const SLACK: usize = 4 << 20;

    /// What the host's record of an entry is taken to weigh, in cells.
    const ENTRY: usize = 16;

    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let (meshes, texels) = Default::default();
        Self { tape: Tape::new(device), meshes, texels, batch: 0, start: 0, reused: 0, peak: 0 }
    }

    /// The cells that this batch has added.
    pub(crate) fn added(&self) -> usize {
        self.tape.len() - self.start
    }

    pub(crate) fn begin_batch(&mut self) {
        self.peak = self.peak.max(self.reused + self.added());
        let weight = self.tape.len() + (self.meshes.len() + self.texels.len()) * Self::ENTRY;
        if weight > Self::SLACK + 2 * self.peak {
            self.empty();
        }
        (self.batch, self.start, self.reused) = (self.batch + 1, self.tape.len(), 0);
    }

    /// Forgets everything. Only between batches.
    pub(crate) fn empty(&mut self) {
        self.tape.rewind();
        self.meshes.clear();
        self.texels.clear();
        (self.start, self.reused, self.peak) = (0, 0, 0);
    }

    fn find<K: std::hash::Hash + Eq, T: Clone>(
        &mut self,
        map: fn(&mut Self) -> &mut FxHashMap<K, Entry<T>>,
        key: K,
        make: impl FnOnce(&mut Tape) -> Result<T>,
    ) -> Result<T> {
        let (batch, before) = (self.batch, self.tape.len());
        if let Some(entry) = map(self).get_mut(&key) {
            let first_use = std::mem::replace(&mut entry.batch, batch) != batch;
            let (value, cells) = (entry.value.clone(), entry.cells);
            self.reused += if first_use { cells } else { 0 };
            return Ok(value);
        }
        let entry = Entry { value: make(&mut self.tape)?, cells: self.tape.len() - before, batch };
        Ok(map(self).entry(key).or_insert(entry).value.clone())
    }

    pub(crate) fn mesh(&mut self, key: (u64, bool), make: impl FnOnce(&mut Tape) -> Result<Mesh>) -> Result<Arc<Mesh>> {
        self.find(|heap| &mut heap.meshes, key, |tape| make(tape).map(Arc::new))
    }

    /// The address of a mip's texels, four to a cell. `uploaded` counts the bytes of one that is new.
    pub(crate) fn texels(&mut self, id: u64, mip: &vg_image::Mip, uploaded: &mut u64) -> Result<u32> {
        self.find(
            |heap| &mut heap.texels,
            (id, [mip.width, mip.height]),
            |tape| {
                *uploaded += size_of_val(&*mip.texels) as u64;
                tape.push_rows([bytemuck::cast_slice(&mip.texels)].into_iter())
            },
        )
    }
}
