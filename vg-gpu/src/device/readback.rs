//! Copies from the device to the host.

use super::planes::PIXEL_BYTES;
use super::queue::{MOST_TRANSFER_BYTES, Queue};
use super::texture::{corner, extent};
use crate::error::{Error, Result};
use vg_geom::PixelRect;
use vg_image::{ImageRef, PixelFormat};
use wgpu::BufferUsages;

/// Hands `area` of a plane to `take` as images of `format`, in pieces of whole rows, each with the number of its
/// first row in the area.
pub(crate) fn read_back(
    queue: &mut Queue,
    plane: &wgpu::Texture,
    area: PixelRect,
    format: PixelFormat,
    take: &mut dyn FnMut(u32, ImageRef<'_>) -> Result,
) -> Result {
    debug_assert_eq!(format.bits_per_pixel(), 8 * PIXEL_BYTES);
    let area = area.to_u32();
    let stride = (area.width() * PIXEL_BYTES).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let most_rows = (MOST_TRANSFER_BYTES as u32 / stride).min(area.height());
    let buffer = queue.buffer(u64::from(stride * most_rows), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
    for y in (0..area.height()).step_by(most_rows as usize) {
        let rows = most_rows.min(area.height() - y);
        let from = corner(plane, [area.min.x, area.min.y + y]);
        let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        let mut encoder = queue.encoder();
        encoder.copy_texture_to_buffer(from, to, extent([area.width(), rows]));
        queue.submit(encoder)?;
        queue.counters.readbacks += 1;

        map(queue, &buffer)?;
        let bytes = buffer.get_mapped_range(..).map_err(|_| Error::Lost)?;
        take(y, ImageRef::new(&bytes, area.width(), rows, stride as isize, format)?)?;
        drop(bytes);
        buffer.unmap();
    }
    Ok(())
}

/// Blocks until the host can read `buffer`.
fn map(queue: &Queue, buffer: &wgpu::Buffer) -> Result {
    let (sender, receiver) = std::sync::mpsc::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
    queue.wait_for(&receiver)?.map_err(|_| Error::Lost)
}
