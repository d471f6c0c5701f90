//! Decodes the bitmap images of a document. A texture's row 0 is the image's top row, which suits SVG's y.

use std::io::Cursor;
use vg_api::image::{ImageError, MAX_SIDE};
use vg_api::{Image, ImageRef, PixelFormat, Texture};
use zune_jpeg::zune_core::{colorspace::ColorSpace, options::DecoderOptions};

pub(super) type Decoded = Result<Texture, Box<dyn std::error::Error>>;

/// The channels of RGBA.
const RGBA: usize = 4;

/// Zeroed room for an image, once its size is known to be within the limit.
fn buffer(width: u32, height: u32, channels: usize) -> Result<Vec<u8>, ImageError> {
    if [width, height].iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
        return Err(ImageError::Side);
    }
    vg_api::image::zeroed(width as usize * height as usize * channels)
}

/// Takes grey or RGB, either with or without alpha.
fn texture(bytes: Vec<u8>, width: u32, height: u32, channels: usize) -> Decoded {
    if channels == RGBA {
        let stride = width as usize * RGBA;
        return Ok(Texture::new(ImageRef::new(&bytes, width, height, stride as isize, PixelFormat::RGBA)?)?);
    }
    let image = Image::from_interleaved(&bytes, width, height, channels)?;
    // The texture is another copy, and an image may be large.
    drop(bytes);
    Ok(Texture::new(image.view())?)
}

pub(super) fn png(data: &[u8]) -> Decoded {
    let mut decoder = png::Decoder::new(Cursor::new(data));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let (width, height) = reader.info().size();
    let channels = reader.output_color_type().0.samples();
    let mut bytes = buffer(width, height, channels)?;
    reader.next_frame(&mut bytes)?;
    texture(bytes, width, height, channels)
}

pub(super) fn jpeg(data: &[u8]) -> Decoded {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    // `buffer` sets the limit, the same for all formats.
    let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(Cursor::new(data), options);
    decoder.decode_headers()?;
    let (info, space) = decoder.info().zip(decoder.output_colorspace()).ok_or("it has no header")?;
    let (width, height) = (info.width.into(), info.height.into());
    let channels = space.num_components();
    let mut bytes = buffer(width, height, channels)?;
    decoder.decode_into(&mut bytes)?;
    texture(bytes, width, height, channels)
}

/// The first frame, at its place in the whole.
pub(super) fn gif(data: &[u8]) -> Decoded {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(data)?;
    let (width, height) = (decoder.width().into(), decoder.height().into());
    let mut bytes = buffer(width, height, RGBA)?;
    let frame = decoder.read_next_frame()?.ok_or("it has no frame")?;
    let rows = bytes.chunks_mut(width as usize * RGBA).skip(frame.top.into());
    for (row, source) in rows.zip(frame.buffer.chunks(usize::from(frame.width).max(1) * RGBA)) {
        row.iter_mut().skip(usize::from(frame.left) * RGBA).zip(source).for_each(|(out, &byte)| *out = byte);
    }
    texture(bytes, width, height, RGBA)
}

pub(super) fn webp(data: &[u8]) -> Decoded {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(data))?;
    let (width, height) = decoder.dimensions();
    let channels = 3 + usize::from(decoder.has_alpha());
    let mut bytes = buffer(width, height, channels)?;
    decoder.read_image(&mut bytes)?;
    texture(bytes, width, height, channels)
}
