mod format;

pub use format::BitmapFormat;

use crate::buffer::Pool;
use crate::error::{Error, Result, check_sides, zeroed};
use crate::frame::Frame;
use crate::pixel::{Alpha, OPAQUE};
use crate::threads::lock;
use std::sync::{Arc, Mutex};
use vg_image::geom::memory::{SMALL, probe};

/// Pixels that last, in one of the formats of display hardware. Clones share them.
///
/// A change appears when a scene that holds the bitmap is next shown.
#[derive(Clone)]
pub struct Bitmap {
    size: (u32, u32),
    format: BitmapFormat,
    shared: Arc<Mutex<Contents>>,
}

struct Contents {
    bytes: Vec<u8>,
    palette: [u32; 256],
    /// What has been made of them since the last change, for each way of reading alpha.
    frames: Vec<(Alpha, Arc<Frame>)>,
}

impl Bitmap {
    /// A bitmap of zero bytes. Its palette starts as opaque black.
    pub fn new(width: u32, height: u32, format: BitmapFormat) -> Result<Self> {
        check_sides(width, height)?;
        let bytes = zeroed(format.row_bytes(width) * height as usize)?;
        // The pixels may have left no room for the box.
        probe(SMALL)?;
        let contents = Contents { bytes, palette: [OPAQUE; 256], frames: Vec::new() };
        Ok(Self { size: (width, height), format, shared: Arc::new(Mutex::new(contents)) })
    }

    /// Pixels across and down.
    pub fn size(&self) -> (u32, u32) {
        self.size
    }

    /// How the pixels are stored.
    pub fn format(&self) -> BitmapFormat {
        self.format
    }

    /// Lends the rows, from the top and without padding. The bitmap is locked meanwhile.
    pub fn read<T>(&self, read: impl FnOnce(&[u8]) -> T) -> T {
        read(&lock(&self.shared).bytes)
    }

    /// As [`Self::read`], for changing them.
    pub fn write<T>(&self, write: impl FnOnce(&mut [u8]) -> T) -> T {
        let mut contents = lock(&self.shared);
        contents.frames.clear();
        write(&mut contents.bytes)
    }

    /// Sets the palette's first colours, up to 256, from pixels of `format`.
    pub fn set_palette(&self, colors: &[u8], format: BitmapFormat) -> Result {
        let (None, Some(packing)) = (self.format.packing(), format.packing()) else { return Err(Error::Format) };
        let mut contents = lock(&self.shared);
        contents.frames.clear();
        packing.unpack(colors, &mut contents.palette);
        Ok(())
    }

    /// Whether the two share their pixels.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// Stores the rows that `produce` hands to its argument, each with its number.
    pub(crate) fn store(&self, produce: impl FnOnce(&mut dyn FnMut(usize, &[u32])) -> Result) -> Result {
        let packing = self.format.packing().ok_or(Error::Format)?;
        let row_bytes = self.format.row_bytes(self.size.0);
        self.write(|bytes| produce(&mut |y, words| packing.pack(words, &mut bytes[y * row_bytes..][..row_bytes])))
    }

    /// The pixels as screens take them.
    pub(crate) fn frame(&self, alpha: Alpha, pool: &Arc<Pool>) -> Result<Arc<Frame>> {
        let lacks_alpha = self.format.packing().is_some_and(|packing| packing.fields[3].width == 0);
        let alpha = if lacks_alpha { Alpha::Opaque } else { alpha };
        let mut contents = lock(&self.shared);
        if let Some((_, frame)) = contents.frames.iter().find(|(own, _)| *own == alpha) {
            return Ok(frame.clone());
        }
        let mut frame = Frame::new(pool, self.size, alpha)?;
        // A device's memory is slow to read, so each row is finished before it goes there.
        let mut words = zeroed(self.size.0 as usize)?;
        for (y, row) in contents.bytes.chunks(self.format.row_bytes(self.size.0)).enumerate() {
            self.format.decode(row, &contents.palette, &mut words);
            alpha.apply(&mut words);
            frame.buffer_mut().row_mut(y).copy_from_slice(&words);
        }
        let frame = frame.finish();
        contents.frames.push((alpha, frame.clone()));
        Ok(frame)
    }
}

impl std::fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Bitmap({:?}, {:?})", self.size, self.format)
    }
}
