//! Small images, as scenes hold them and as PNG files.

use crate::error::Result;
use crate::rgba::{FULL, Rgba, premultiplied};
use std::{io::Cursor, path::Path};
use vg_api::{ImageRef, PixelFormat, image::Encoding};

/// Bytes of red, green, blue and alpha, in rows from the lowest.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) encoding: Encoding,
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// Straight sRGB pixels from a function of x and y.
    pub(crate) fn from_fn(width: usize, height: usize, pixel: impl Fn(usize, usize) -> [u8; 4]) -> Self {
        let pixels = (0..width * height).map(|i| pixel(i % width, i / width)).collect();
        Self { width, encoding: Encoding::SRGB, pixels }
    }

    pub(crate) fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    /// The format whose bytes are laid out like these.
    pub(crate) fn format(encoding: Encoding) -> PixelFormat {
        use PixelFormat::*;
        let (little, big) = match (encoding.linear, encoding.premultiplied) {
            (false, false) => (Sabgr8888, Srgba8888),
            (false, true) => (Sabgr8888Pre, Srgba8888Pre),
            (true, false) => (Labgr8888, Lrgba8888),
            (true, true) => (Labgr8888Pre, Lrgba8888Pre),
        };
        if cfg!(target_endian = "little") { little } else { big }
    }

    pub(crate) fn view(&self) -> Result<ImageRef<'_>> {
        let (width, height) = (self.width as u32, self.height() as u32);
        let stride = (self.width * size_of::<[u8; 4]>()) as isize;
        Ok(ImageRef::new(self.pixels.as_flattened(), width, height, stride, Self::format(self.encoding))?)
    }

    /// A pixel from 0 to 1, premultiplied and in the picture's own colour space.
    pub(crate) fn value(&self, index: usize) -> Rgba {
        let color = self.pixels[index].map(|byte| f64::from(byte) / FULL);
        if self.encoding.premultiplied { color } else { premultiplied(color) }
    }

    /// The bytes as a PNG file, whatever their encoding.
    pub(crate) fn to_png(&self) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::High);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(flipped(&self.pixels, self.width).as_flattened())?;
        writer.finish()?;
        Ok(file)
    }

    pub(crate) fn load(path: &Path, encoding: Encoding) -> Result<Self> {
        let file = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info()?;
        if reader.output_color_type() != (png::ColorType::Rgba, png::BitDepth::Eight) {
            return Err(format!("{} is not 8-bit RGBA", path.display()).into());
        }
        let (width, height) = (reader.info().width as usize, reader.info().height as usize);
        let mut pixels = vec![[0; 4]; width * height];
        reader.next_frame(pixels.as_flattened_mut())?;
        Ok(Self { width, encoding, pixels: flipped(&pixels, width) })
    }
}

/// The rows in the other order, since PNG starts with the highest.
fn flipped(pixels: &[[u8; 4]], width: usize) -> Vec<[u8; 4]> {
    pixels.rchunks(width).flatten().copied().collect()
}
