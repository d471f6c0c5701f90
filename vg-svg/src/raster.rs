//! Decodes the bitmap images of a document. A texture's row 0 is the image's top row, which suits SVG's y.

use std::io::Cursor;
use vg_api::image::{ImageError, MAX_SIDE};
use vg_api::{ImageRef, PixelFormat, Texture};
use zune_jpeg::zune_core::{colorspace::ColorSpace, options::DecoderOptions};

pub(crate) type Decoded = Result<Texture, Box<dyn std::error::Error>>;

/// Zeroed room for an image, once its size is known to be within the limit.
fn buffer(width: u32, height: u32, channels: usize) -> Result<Vec<u8>, ImageError> {
    if [width, height].iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
        return Err(ImageError::Side);
    }
    vg_api::image::zeroed(width as usize * height as usize * channels)
}

/// Takes grey or RGB, either with or without alpha.
fn texture(mut bytes: Vec<u8>, width: u32, height: u32, channels: usize) -> Decoded {
    if channels != 4 {
        let mut wide = buffer(width, height, 4)?;
        for (out, pixel) in wide.as_chunks_mut().0.iter_mut().zip(bytes.chunks(channels)) {
            *out = match *pixel {
                [grey, alpha] => [grey, grey, grey, alpha],
                [red, green, blue] => [red, green, blue, 255],
                _ => [pixel[0], pixel[0], pixel[0], 255],
            };
        }
        bytes = wide;
    }
    Ok(Texture::new(ImageRef::new(&bytes, width, height, width as isize * 4, PixelFormat::RGBA)?)?)
}

pub(crate) fn png(data: &[u8]) -> Decoded {
    let mut decoder = png::Decoder::new(Cursor::new(data));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let ((width, height), channels) = (reader.info().size(), reader.output_color_type().0.samples());
    let mut bytes = buffer(width, height, channels)?;
    reader.next_frame(&mut bytes)?;
    texture(bytes, width, height, channels)
}

pub(crate) fn jpeg(data: &[u8]) -> Decoded {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(Cursor::new(data), options);
    decoder.decode_headers()?;
    let (info, space) = decoder.info().zip(decoder.output_colorspace()).ok_or("it has no header")?;
    let (width, height, channels) = (info.width.into(), info.height.into(), space.num_components());
    let mut bytes = buffer(width, height, channels)?;
    decoder.decode_into(&mut bytes)?;
    texture(bytes, width, height, channels)
}

/// The first frame, at its place in the whole.
pub(crate) fn gif(data: &[u8]) -> Decoded {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(data)?;
    let (width, height) = (decoder.width().into(), decoder.height().into());
    let mut bytes = buffer(width, height, 4)?;
    let frame = decoder.read_next_frame()?.ok_or("it has no frame")?;
    let rows = bytes.chunks_mut(width as usize * 4).skip(frame.top.into());
    for (row, source) in rows.zip(frame.buffer.chunks(usize::from(frame.width).max(1) * 4)) {
        row.iter_mut().skip(usize::from(frame.left) * 4).zip(source).for_each(|(out, &byte)| *out = byte);
    }
    texture(bytes, width, height, 4)
}

pub(crate) fn webp(data: &[u8]) -> Decoded {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(data))?;
    let ((width, height), channels) = (decoder.dimensions(), 3 + usize::from(decoder.has_alpha()));
    let mut bytes = buffer(width, height, channels)?;
    decoder.read_image(&mut bytes)?;
    texture(bytes, width, height, channels)
}
