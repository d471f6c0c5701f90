//! Memory that shaders read by address, and that is only ever appended to.
//!
//! It is a texture and not a buffer: within WebGPU's default limits that holds 1 GiB where a buffer holds 128 MiB.
//! An address counts *cells*, which are texels of four words, row by row. New cells wait on the host, and then go up
//! as at most three rectangles:
//!
//! ```text
//!    ┌───────────────────────────┐
//!    │ uploaded      ┌───────────┤
//!    ├───────────────┘     1     │   the rest of a row
//!    ├───────────────────────────┤
//!    │             2             │   whole rows
//!    ├─────────┬─────────────────┤
//!    │    3    │                 │   the start of a row
//!    └─────────┴─────────────────┘
//! ```

use super::capacity::Capacity;
use super::queue::Queue;
use super::texture::{corner, texture, view};
use crate::error::{Error, Result};
use wgpu::TextureUsages as Usages;

/// What one address holds.
pub(crate) type Cell = [u32; 4];

/// A texture of up to this many bytes is used again after a reset.
const KEPT_BYTES: u64 = 4 << 20;

/// The cells that the host keeps room for between uploads: 1 MiB.
const KEPT_CELLS: usize = 1 << 16;

pub(crate) fn floats(values: [f32; 4]) -> Cell {
    values.map(f32::to_bits)
}

pub(crate) fn bytes_of_cells(cells: usize) -> u64 {
    cells as u64 * size_of::<Cell>() as u64
}

pub(crate) struct Arena {
    texture: Option<wgpu::Texture>,
    /// The cells in a row.
    width: u32,
    most_rows: u32,
    /// The cells that the texture holds.
    uploaded: usize,
    /// The cells that follow them.
    pending: Vec<Cell>,
}

impl Arena {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let Capacity { arena_width, arena_rows, .. } = Capacity::of(device);
        Self { texture: None, width: arena_width, most_rows: arena_rows, uploaded: 0, pending: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.uploaded + self.pending.len()
    }

    /// The most cells that it can hold.
    pub(crate) fn capacity(&self) -> usize {
        self.most_rows as usize * self.width as usize
    }

    pub(crate) fn overflow(&self) -> Error {
        Error::TooMuchData(bytes_of_cells(self.capacity()))
    }

    pub(crate) fn resident_bytes(&self) -> u64 {
        let rows = self.texture.as_ref().map_or(0, wgpu::Texture::height);
        bytes_of_cells((rows * self.width) as usize)
    }

    /// Appends cells, and returns their address.
    pub(crate) fn push(&mut self, cells: &[Cell]) -> Result<u32> {
        self.push_bytes([bytemuck::cast_slice(cells)].into_iter())
    }

    /// Appends slices with nothing between them, and returns their address.
    pub(crate) fn push_bytes<'a>(&mut self, slices: impl Iterator<Item = &'a [u8]> + Clone) -> Result<u32> {
        let address = self.len() as u32;
        let length: usize = slices.clone().map(<[u8]>::len).sum();
        let cells = self.allocate(length.div_ceil(size_of::<Cell>()))?;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(cells);
        let mut filled = 0;
        for slice in slices {
            bytes[filled..][..slice.len()].copy_from_slice(slice);
            filled += slice.len();
        }
        Ok(address)
    }

    /// Appends `count` cells of zeros.
    fn allocate(&mut self, count: usize) -> Result<&mut [Cell]> {
        if self.len() + count > self.capacity() {
            return Err(self.overflow());
        }
        let start = self.pending.len();
        self.pending.try_reserve(count).map_err(|_| vg_image::ImageError::OutOfMemory)?;
        self.pending.resize(start + count, [0; 4]);
        Ok(&mut self.pending[start..])
    }

    /// Starts again at address zero. Work that was submitted still sees the old cells.
    pub(crate) fn reset(&mut self) {
        self.uploaded = 0;
        self.pending.clear();
        if self.resident_bytes() > KEPT_BYTES {
            self.texture = None;
        }
    }

    /// Sends the device what it has not seen yet.
    pub(crate) fn upload(&mut self, queue: &mut Queue) -> Result<wgpu::TextureView> {
        let texture = self.take_large_enough_texture(queue)?;
        let width = self.width as usize;
        let mut rest = &self.pending[..];
        while !rest.is_empty() {
            let (x, y) = (self.uploaded % width, self.uploaded / width);
            let columns = rest.len().min(width - x);
            let rows = if columns == width { rest.len() / width } else { 1 };
            debug_assert!(y + rows <= texture.height() as usize);
            let (piece, later) = rest.split_at(columns * rows);
            queue.write(&texture, [x as u32, y as u32], [columns as u32, rows as u32], bytemuck::cast_slice(piece))?;
            self.uploaded += piece.len();
            rest = later;
        }
        self.pending.clear();
        self.pending.shrink_to(KEPT_CELLS);
        Ok(view(self.texture.insert(texture)))
    }

    /// A texture that holds the uploaded cells, and has room for the pending ones.
    fn take_large_enough_texture(&mut self, queue: &mut Queue) -> Result<wgpu::Texture> {
        let needed = (self.len().div_ceil(self.width as usize) as u32).max(1);
        let old = match self.texture.take() {
            Some(texture) if texture.height() >= needed => return Ok(texture),
            too_small => too_small,
        };
        // Growing by half keeps the cost of all copies in proportion to the final size.
        let rows = (needed + needed / 2).min(self.most_rows);
        let usage = Usages::TEXTURE_BINDING | Usages::COPY_DST | Usages::COPY_SRC;
        let new = texture(&queue.device, [self.width, rows, 1], wgpu::TextureFormat::Rgba32Uint, 1, usage);
        if let Some(old) = old.filter(|_| self.uploaded > 0) {
            // Writes run ahead of their submission's commands, so the copy needs an earlier submission.
            let mut encoder = queue.encoder();
            encoder.copy_texture_to_texture(corner(&old, [0, 0]), corner(&new, [0, 0]), old.size());
            queue.submit(encoder)?;
        }
        Ok(new)
    }
}
