use crate::{Encoding, ImageError, ImageMut, ImageRef, Model, PixelFormat, zeroed};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// An image at one size.
pub struct Mip {
    /// Pixels across.
    pub width: u32,
    /// Pixels up.
    pub height: u32,
    /// Whether alpha has still to be multiplied in. Doing that late keeps the colour of faint pixels precise.
    pub straight: bool,
    /// Rows from the lowest, with red in a word's lowest byte.
    pub texels: Vec<u32>,
}

struct Shared {
    id: u64,
    format: PixelFormat,
    full: Mip,
    reduced: OnceLock<Vec<Mip>>,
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
        let (width, height, format) = (image.width(), image.height(), image.format());
        let mut texels: Vec<u32> = zeroed(width as usize * height as usize)?;
        // White is the same in both colour spaces, and multiplying it by alpha loses nothing.
        let premultiplied = format.encoding().premultiplied || format.layout().model == Model::Alpha;
        let canonical = PixelFormat::canonical(Encoding { premultiplied, ..format.encoding() });
        ImageMut::new(bytemuck::cast_slice_mut(&mut texels), width, height, width as isize * 4, canonical)?
            .copy_from(image);
        let straight = !premultiplied && texels.iter().any(|&texel| texel != 0 && texel >> 24 != 255);
        let (id, full) = (NEXT.fetch_add(1, Ordering::Relaxed), Mip { width, height, straight, texels });
        Ok(Self(Arc::new(Shared { id, format, full, reduced: OnceLock::new() })))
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

    /// A number that only clones of this texture share.
    #[doc(hidden)]
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The image halved `times` times, rounding sizes up, or as often as its size and the memory allow.
    #[doc(hidden)]
    #[inline]
    pub fn mip(&self, times: usize) -> &Mip {
        if times == 0 {
            return &self.0.full;
        }
        let reduced = self.0.reduced.get_or_init(|| std::iter::successors(halve(&self.0.full), halve).collect());
        reduced.get(times - 1).or(reduced.last()).unwrap_or(&self.0.full)
    }
}

/// The pixels that pixel `index` of `new` covers among `old`, each with its share.
fn footprint(index: u32, old: u32, new: u32) -> impl Iterator<Item = (usize, f32)> + Clone {
    let (start, end) = (index * old, (index + 1) * old);
    (start / new..end.div_ceil(new))
        .map(move |i| (i as usize, (end.min((i + 1) * new) - start.max(i * new)) as f32 / old as f32))
}

fn halve(mip: &Mip) -> Option<Mip> {
    let (width, height) = (mip.width.div_ceil(2), mip.height.div_ceil(2));
    let mut texels: Vec<u32> = zeroed((width * height) as usize).ok().filter(|_| mip.texels.len() > 1)?;
    for (y, row) in (0..).zip(texels.chunks_mut(width as usize)) {
        let rows = footprint(y, mip.height, height);
        for (x, texel) in (0..).zip(row) {
            let mut sum = [0.0f32; 4];
            for (column, across) in footprint(x, mip.width, width) {
                for (row, up) in rows.clone() {
                    let [r, g, b, a] = mip.texels[row * mip.width as usize + column].to_le_bytes().map(f32::from);
                    let factor = if mip.straight { a / 255.0 } else { 1.0 };
                    let pixel = [r * factor, g * factor, b * factor, a];
                    sum = std::array::from_fn(|c| sum[c] + pixel[c] * (across * up));
                }
            }
            *texel = u32::from_le_bytes(sum.map(|v| (v + 0.5) as u8));
        }
    }
    Some(Mip { width, height, straight: false, texels })
}
