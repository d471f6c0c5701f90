//! Writes output so that a failure leaves what was there before.

use super::report::Result;
use std::fs;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;
use vg_api::{Image, PixelFormat, pixel_rect};

/// The most bytes in one of a PNG's data chunks.
const CHUNK_BYTES: usize = 1 << 16;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What a message calls a path.
pub fn name(path: &Path, standard: &str) -> String {
    if is_standard(path) { standard.into() } else { path.display().to_string().replace(char::is_control, "?") }
}

/// Refuses an output that cannot be what was meant, before any work is done.
pub fn check_output(input: &Path, output: &Path) -> Result {
    let is_input =
        || !is_standard(input) && input.canonicalize().is_ok_and(|i| output.canonicalize().is_ok_and(|o| i == o));
    let extension = output.extension().and_then(|extension| extension.to_str()).unwrap_or_default().to_lowercase();
    let refusal = match is_standard(output) {
        true if std::io::stdout().is_terminal() => "a PNG is not written to a terminal",
        false if is_input() => "the output would replace the input",
        false if ["svg", "svgz", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "pdf"].contains(&&*extension) => {
            "only PNG files can be written"
        }
        _ => return Ok(()),
    };
    Err(refusal.into())
}

pub fn write_png(image: &Image, output: &Path) -> Result {
    if is_standard(output) {
        return encode(image, std::io::stdout().lock());
    }
    let existing = fs::metadata(output).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced, and holds nothing to keep.
        return encode(image, fs::File::create(output)?);
    }
    // A symbolic link stays one, and its target is replaced.
    let output = output.canonicalize().or_else(|_| std::path::absolute(output))?;
    let folder = output.parent().filter(|folder| folder.is_dir()).ok_or("its folder does not exist")?;
    // Made like any new file, where a temporary one would be private to its owner.
    let file = tempfile::Builder::new().prefix(".vg-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    encode(image, file.as_file())?;
    file.persist(output).map_err(|error| error.error)?;
    Ok(())
}

fn encode(image: &Image, out: impl Write) -> Result {
    let mut out = BufWriter::new(out);
    let mut encoder = png::Encoder::new(&mut out, image.width(), image.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer_with_size(CHUNK_BYTES)?;
    // PNG has straight alpha and its top row first. Converting row by row needs no second image.
    let mut straight = Image::new(image.width(), 1, PixelFormat::RGBA)?;
    for row in image.bounds().y_range().rev().filter_map(|y| image.view().crop(pixel_rect(0, y, i32::MAX, 1))) {
        straight.view_mut().copy_from(row);
        rows.write_all(straight.bytes())?;
    }
    rows.finish()?;
    writer.finish()?;
    Ok(out.flush()?)
}
