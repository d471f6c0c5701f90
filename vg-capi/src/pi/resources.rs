//! Resources: bitmaps that elements show.

use super::arguments::{NULL, VcRect, bitmap_format, optional, write};
use super::call::{NO_HANDLE, call, status_call, tidying_status_call};
use crate::resources::host::{Handle, Refusal, Resource, Result, host};
use std::ffi::{c_int, c_void};
use std::ops::Range;
use vg_display::{Bitmap, BitmapFormat};

/// Programs may put a pitch above the width, and a padded height above the height. Neither is needed here.
const SIDE_BITS: u32 = 0xffff;

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_resource_create(
    image_type: c_int,
    width: u32,
    height: u32,
    image: *mut u32,
) -> Handle {
    call(NO_HANDLE, || {
        let bitmap = Bitmap::new(width & SIDE_BITS, height & SIDE_BITS, bitmap_format(image_type)?)?;
        // There is no image on a VideoCore to name, and the pointer may be null.
        let _ = unsafe { write(image, 0) };
        let mut host = host();
        let handle = host.new_handle()?;
        host.resources.insert(handle, Resource { bitmap, palette: Vec::new() });
        Ok(handle)
    })
}

/// An element that shows the resource keeps its pixels.
#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_resource_delete(resource: Handle) -> c_int {
    tidying_status_call(|| host().resources.remove(&resource).map(drop).ok_or(Refusal::Handle("resource")))
}

/// Whole rows that move between a bitmap and the program's memory. In both, row y starts y pitches from the start.
struct Transfer {
    bitmap: Bitmap,
    rows: Range<usize>,
    pitch: usize,
}

impl Transfer {
    /// # Safety
    /// `rect` must be null or valid for reading.
    unsafe fn new(resource: Handle, rect: *const VcRect, memory: *const c_void, pitch: i64) -> Result<Self> {
        let bitmap = host().resource(resource)?.bitmap.clone();
        let rect = unsafe { optional(rect) }.filter(|_| !memory.is_null()).ok_or(NULL)?;
        let (Ok(top), Ok(count), Ok(pitch @ 1..)) =
            (usize::try_from(rect.y), usize::try_from(rect.height), pitch.try_into())
        else {
            return Err(Refusal::Argument("rows or a pitch are negative, or the pitch is 0"));
        };
        // Programs count the rows that pad a resource to a multiple of 16.
        let rows = top..(top + count).min(bitmap.size().1 as usize);
        Ok(Self { bitmap, rows, pitch })
    }

    /// For each row, its bytes in the bitmap and its offset in memory. A short pitch cuts rows short.
    fn each_row(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let row_bytes = self.bitmap.format().row_bytes(self.bitmap.size().0);
        let length = row_bytes.min(self.pitch);
        self.rows.clone().map(move |y| (y * row_bytes..y * row_bytes + length, y * self.pitch))
    }
}

/// The pixels have the resource's own type, whatever is named.
#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_resource_write_data(
    resource: Handle,
    _image_type: c_int,
    pitch: c_int,
    pixels: *const c_void,
    rect: *const VcRect,
) -> c_int {
    status_call(|| {
        let transfer = unsafe { Transfer::new(resource, rect, pixels, pitch.into())? };
        transfer.bitmap.write(|bytes| {
            for (row, offset) in transfer.each_row() {
                let row = &mut bytes[row];
                // Programs subtract the offset of the first row beforehand, so `pixels` itself may point anywhere.
                unsafe { pixels.cast::<u8>().wrapping_add(offset).copy_to_nonoverlapping(row.as_mut_ptr(), row.len()) };
            }
        });
        host().show_if_visible(&transfer.bitmap)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_resource_read_data(
    resource: Handle,
    rect: *const VcRect,
    pixels: *mut c_void,
    pitch: u32,
) -> c_int {
    status_call(|| {
        let transfer = unsafe { Transfer::new(resource, rect, pixels, pitch.into())? };
        transfer.bitmap.read(|bytes| {
            for (row, offset) in transfer.each_row() {
                let row = &bytes[row];
                unsafe { pixels.cast::<u8>().wrapping_add(offset).copy_from_nonoverlapping(row.as_ptr(), row.len()) };
            }
        });
        Ok(())
    })
}

/// `offset` and `size` count bytes. Entries are RGB565, unless more bytes have been written than those would take, in
/// which case they are ARGB8888.
#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_resource_set_palette(
    resource: Handle,
    entries: *const c_void,
    offset: c_int,
    size: c_int,
) -> c_int {
    status_call(|| {
        let mut host = host();
        let Resource { bitmap, palette } = host.resource(resource)?;
        let colors = match bitmap.format() {
            BitmapFormat::Indexed8 => 256,
            BitmapFormat::Indexed4 => 16,
            _ => return Err(Refusal::Argument("only a resource of 4 or 8 bits a pixel has a palette")),
        };
        let span =
            usize::try_from(offset).ok().zip(usize::try_from(size).ok()).map(|(start, size)| start..start + size);
        let span =
            span.filter(|span| span.end <= 4 * 256).ok_or(Refusal::Argument("a palette has at most 1,024 bytes"))?;
        let entries = unsafe { crate::memory::slice(entries.cast::<u8>(), span.len()) }.or(Err(NULL))?;
        palette.resize(palette.len().max(span.end), 0);
        palette[span].copy_from_slice(entries);

        let format = if palette.len() > 2 * colors { BitmapFormat::Bgra } else { BitmapFormat::Rgb565 };
        bitmap.set_palette(palette, format)?;
        let bitmap = bitmap.clone();
        host.show_if_visible(&bitmap)
    })
}
