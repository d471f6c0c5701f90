//! Textures: images in one layout for sampling, with a mipmap that is made when it is first needed.
//!
//! Each level of the mipmap is a box filter of the one before, on premultiplied colour. An odd size is rounded up, so
//! a new texel covers a little under two old ones, and weighs each by the length that they share:
//!
//! ```text
//! old   │  0  │  1  │  2  │  3  │  4  │
//! new   │    0    │    1    │    2    │     new 1 = (old 1 + 3 · old 2 + old 3) / 5
//! ```
//!
//! So every level spans the same area, and has the same mean but for rounding.

use crate::{Encoding, ImageError, ImageMut, ImageRef, Model, PixelFormat, zeroed};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use vg_geom::memory;

/// One level of a [`Texture`]'s mipmap, as a sampler or a GPU reads it.
#[non_exhaustive]
pub struct Mip {
    /// Pixels across.
    pub width: u32,
    /// Pixels up.
    pub height: u32,
    /// Whether alpha has still to be multiplied in. Doing that late keeps the colour of faint pixels precise.
    pub straight: bool,
    /// Rows from the lowest, without padding, with red in a word's lowest byte and alpha in the highest.
    pub texels: Vec<u32>,
}

struct Shared {
    id: u64,
    format: PixelFormat,
    full: Mip,
    /// All of the smaller levels, or none.
    reduced: OnceLock<Vec<Mip>>,
    /// Held while they are made, so that other threads wait for them.
    reducing: Mutex<()>,
    /// Whether there was no memory for them. While it is set they are not tried again, as every sample would do.
    has_failed: AtomicBool,
}

/// A snapshot of an image, ready to be sampled. Clones share it.
#[derive(Clone)]
pub struct Texture(Arc<Shared>);

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}×{} {:?})", self.width(), self.height(), self.format())
    }
}

impl Texture {
    /// Copies `image`.
    pub fn new(image: ImageRef<'_>) -> Result<Self, ImageError> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let (width, height) = (image.width(), image.height());
        let format = image.format();
        let mut texels: Vec<u32> = zeroed(width as usize * height as usize)?;
        // White is the same in both colour spaces, and multiplying it by alpha loses nothing.
        let premultiplied = format.encoding().premultiplied || format.layout().model == Model::Alpha;
        let canonical = PixelFormat::canonical(Encoding { premultiplied, ..format.encoding() });
        ImageMut::new(bytemuck::cast_slice_mut(&mut texels), width, height, width as isize * 4, canonical)?
            .copy_from(image);
        // Texels that are opaque, or all zeros, are premultiplied as they stand.
        let straight = !premultiplied && texels.iter().any(|&texel| texel != 0 && texel >> 24 != 255);
        let full = Mip { width, height, straight, texels };
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        let shared =
            Shared { id, format, full, reduced: OnceLock::new(), reducing: Mutex::new(()), has_failed: false.into() };
        memory::probe(memory::SMALL)?;
        Ok(Self(Arc::new(shared)))
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.0.full.width
    }

    /// Pixels up.
    pub fn height(&self) -> u32 {
        self.0.full.height
    }

    /// The format of the image that was copied. Samples are in its colour space.
    pub fn format(&self) -> PixelFormat {
        self.0.format
    }

    /// A number that only clones of this texture share, within one process. It suits the key of a cache.
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The image halved `times` times, rounding sizes up, or as often as its size and the memory allow.
    ///
    /// The first call that asks for a smaller level makes them all.
    #[inline]
    pub fn mip(&self, times: usize) -> &Mip {
        if times == 0 {
            return &self.0.full;
        }
        let Some(reduced) = self.0.reduced.get().or_else(|| self.reduce()) else { return &self.0.full };
        reduced.get(times - 1).or(reduced.last()).unwrap_or(&self.0.full)
    }

    /// Fails if [`Self::mip`] has lacked memory since the last call, and lets it try again.
    #[doc(hidden)]
    #[inline]
    pub fn take_mip_result(&self) -> Result<(), ImageError> {
        if !self.0.has_failed.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.0.has_failed.store(false, Ordering::Relaxed);
        Err(ImageError::OutOfMemory)
    }

    /// Makes the smaller levels, if there is memory for them.
    #[cold]
    fn reduce(&self) -> Option<&Vec<Mip>> {
        let Shared { full, reduced, reducing, has_failed, .. } = &*self.0;
        let _turn = reducing.lock();
        if reduced.get().is_none() && !has_failed.load(Ordering::Relaxed) {
            match smaller_levels(full) {
                Ok(levels) => _ = reduced.set(levels),
                Err(_) => has_failed.store(true, Ordering::Relaxed),
            }
        }
        reduced.get()
    }
}

/// Each level after `full`, down to one texel.
fn smaller_levels(full: &Mip) -> Result<Vec<Mip>, ImageError> {
    let mut levels = Vec::new();
    loop {
        let last = levels.last().unwrap_or(full);
        if last.texels.len() <= 1 {
            return Ok(levels);
        }
        let next = halve(last)?;
        memory::push(&mut levels, next)?;
    }
}

/// The texels that texel `index` of `new` covers among `old`, each with its weight. The weights sum to 1.
fn footprint(index: u32, old: u32, new: u32) -> impl Iterator<Item = (usize, f32)> + Clone {
    debug_assert!(index < new && new <= old);
    // With the side divided into old · new units, an old texel is `new` of them long, and a new one `old`.
    let (start, end) = (index * old, (index + 1) * old);
    (start / new..end.div_ceil(new)).map(move |i| {
        let overlap = end.min((i + 1) * new) - start.max(i * new);
        (i as usize, overlap as f32 / old as f32)
    })
}

/// The next level.
fn halve(mip: &Mip) -> Result<Mip, ImageError> {
    let (width, height) = (mip.width.div_ceil(2), mip.height.div_ceil(2));
    let mut texels: Vec<u32> = zeroed((width * height) as usize)?;
    for (y, row) in (0..).zip(texels.chunks_mut(width as usize)) {
        let rows = footprint(y, mip.height, height);
        for (x, texel) in (0..).zip(row) {
            let mut sum = [0.0f32; 4];
            for (column, across) in footprint(x, mip.width, width) {
                for (row, up) in rows.clone() {
                    let pixel = premultiplied_texel(mip, column, row);
                    sum = std::array::from_fn(|c| sum[c] + pixel[c] * (across * up));
                }
            }
            *texel = u32::from_le_bytes(sum.map(|v| (v + 0.5) as u8));
        }
    }
    Ok(Mip { width, height, straight: false, texels })
}

/// Channels from 0 to 255.
#[inline]
fn premultiplied_texel(mip: &Mip, column: usize, row: usize) -> [f32; 4] {
    let [r, g, b, a] = mip.texels[row * mip.width as usize + column].to_le_bytes().map(f32::from);
    let factor = if mip.straight { a / 255.0 } else { 1.0 };
    [r * factor, g * factor, b * factor, a]
}
