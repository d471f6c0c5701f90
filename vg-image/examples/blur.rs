//! Blurs one bright pixel in linear light and prints the result.

use vg_image::{Encoding, Filter, FilterOptions, Image, ImageError, ImageRef, PixelFormat, Tiling};

fn main() -> Result<(), ImageError> {
    let mut bytes = [0; 7 * 7];
    bytes[3 * 7 + 3] = 255;
    let mut blurred = Image::new(7, 7, PixelFormat::Sl8)?;
    blurred.view_mut().filter_from(
        ImageRef::new(&bytes, 7, 7, 7, PixelFormat::Sl8)?,
        &Filter::GaussianBlur { std_deviation: (1.0, 1.0), tiling: Tiling::Pad },
        FilterOptions::new(Encoding { linear: true, premultiplied: true }),
    )?;
    blurred.bytes().chunks(7).for_each(|row| println!("{row:3?}"));
    Ok(())
}
