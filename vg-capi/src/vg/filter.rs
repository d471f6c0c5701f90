//! Image filters (chapter 12 of the specification).

use super::constants::*;
use crate::arguments::tiling;
use crate::current::{Call, with_objects};
use crate::fault::{Fault, Result, drawn, require};
use crate::memory;
use crate::platform::{VGfloat, VGint, VGshort, VGubyte, VGuint};
use vg_api::geom::memory::collect;
use vg_api::image::{
    Channel, Encoding, Filter, FilterOptions, KernelOptions, MAX_KERNEL_SIZE, MAX_SEPARABLE_KERNEL_SIZE, Model,
};
use vg_api::{PixelFormat, Tiling};

const CHANNELS: [(VGImageChannel, Channel); 4] =
    [(VG_RED, Channel::Red), (VG_GREEN, Channel::Green), (VG_BLUE, Channel::Blue), (VG_ALPHA, Channel::Alpha)];

/// Two images that have been checked, waiting for a filter.
struct Operands<'a> {
    call: Call<'a>,
    destination: VGImage,
    source: VGImage,
    source_format: PixelFormat,
}

impl Operands<'_> {
    fn tiling(&self, mode: VGTilingMode) -> Result<Tiling> {
        tiling(mode, self.call.settings.tile_fill)
    }

    fn apply(self, filter: Filter<'_>) -> Result {
        let Call { objects, settings, surface, .. } = self.call;
        let mut options = FilterOptions::new(Encoding {
            linear: settings.filter_linear,
            premultiplied: settings.filter_premultiplied,
        });
        options.channels = CHANNELS.map(|(bit, _)| settings.filter_channels & bit != 0);
        let whole = objects.images.get(self.source)?.bounds();
        let written = whole.intersection_unchecked(&objects.images.get(self.destination)?.bounds());
        objects.images.transfer((self.destination, written), (self.source, whole), |out, source| {
            drawn(surface.canvas.filter_image(out, source, &filter, options))
        })
    }
}

/// The body of a filter function. Its two images must not overlap.
fn filter(destination: VGImage, source: VGImage, body: impl FnOnce(Operands<'_>) -> Result) {
    with_objects((), |call| {
        let [_, source_image] = call.objects.images.both_available(destination, source)?;
        let source_format = source_image.format;
        require(!call.objects.images.overlap(destination, source)?)?;
        body(Operands { call, destination, source, source_format })
    });
}

/// A kernel of `width` by `height`, each from 1 to `most`.
///
/// # Safety
/// As for [`memory::slice`].
unsafe fn weights(kernel: *const VGshort, width: VGint, height: VGint, most: usize) -> Result<Vec<f32>> {
    require([width, height].iter().all(|side| (1..=most as VGint).contains(side)))?;
    let kernel = unsafe { memory::slice(kernel, (width * height) as usize)? };
    Ok(collect(kernel.iter().map(|&weight| weight.into()))?)
}

fn output(linear: VGboolean, premultiplied: VGboolean) -> Encoding {
    Encoding { linear: linear != VG_FALSE, premultiplied: premultiplied != VG_FALSE }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgColorMatrix(dst: VGImage, src: VGImage, matrix: *const VGfloat) {
    filter(dst, src, |operands| {
        // Five columns of four: the factors for red, green, blue and alpha, and then the offsets (section 12.3).
        let columns: &[VGfloat; 5 * 4] = unsafe { memory::array(matrix)? };
        let rows = std::array::from_fn(|row| std::array::from_fn(|column| columns[column * 4 + row]));
        operands.apply(Filter::ColorMatrix(rows))
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgConvolve(
    dst: VGImage,
    src: VGImage,
    kernelWidth: VGint,
    kernelHeight: VGint,
    shiftX: VGint,
    shiftY: VGint,
    kernel: *const VGshort,
    scale: VGfloat,
    bias: VGfloat,
    tilingMode: VGTilingMode,
) {
    filter(dst, src, |operands| {
        let weights = &unsafe { weights(kernel, kernelWidth, kernelHeight, MAX_KERNEL_SIZE)? };
        let kernel = KernelOptions { shift: (shiftX, shiftY), scale, bias, tiling: operands.tiling(tilingMode)? };
        operands.apply(Filter::Convolve { weights, height: kernelHeight as usize, kernel })
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSeparableConvolve(
    dst: VGImage,
    src: VGImage,
    kernelWidth: VGint,
    kernelHeight: VGint,
    shiftX: VGint,
    shiftY: VGint,
    kernelX: *const VGshort,
    kernelY: *const VGshort,
    scale: VGfloat,
    bias: VGfloat,
    tilingMode: VGTilingMode,
) {
    filter(dst, src, |operands| {
        let across = &unsafe { weights(kernelX, kernelWidth, 1, MAX_SEPARABLE_KERNEL_SIZE)? };
        let up = &unsafe { weights(kernelY, 1, kernelHeight, MAX_SEPARABLE_KERNEL_SIZE)? };
        let kernel = KernelOptions { shift: (shiftX, shiftY), scale, bias, tiling: operands.tiling(tilingMode)? };
        operands.apply(Filter::SeparableConvolve { across, up, kernel })
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGaussianBlur(
    dst: VGImage,
    src: VGImage,
    stdDeviationX: VGfloat,
    stdDeviationY: VGfloat,
    tilingMode: VGTilingMode,
) {
    filter(dst, src, |operands| {
        require(stdDeviationX > 0.0 && stdDeviationY > 0.0)?;
        let tiling = operands.tiling(tilingMode)?;
        operands.apply(Filter::GaussianBlur { std_deviation: (stdDeviationX, stdDeviationY), tiling })
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgLookup(
    dst: VGImage,
    src: VGImage,
    redLUT: *const VGubyte,
    greenLUT: *const VGubyte,
    blueLUT: *const VGubyte,
    alphaLUT: *const VGubyte,
    outputLinear: VGboolean,
    outputPremultiplied: VGboolean,
) {
    filter(dst, src, |operands| {
        let [red, green, blue, alpha] =
            [redLUT, greenLUT, blueLUT, alphaLUT].map(|table| unsafe { memory::array(table) });
        operands.apply(Filter::Lookup {
            tables: [red?, green?, blue?, alpha?],
            output: output(outputLinear, outputPremultiplied),
        })
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgLookupSingle(
    dst: VGImage,
    src: VGImage,
    lookupTable: *const VGuint,
    sourceChannel: VGImageChannel,
    outputLinear: VGboolean,
    outputPremultiplied: VGboolean,
) {
    filter(dst, src, |operands| {
        let table = &unsafe { memory::array(lookupTable)? }.map(VGuint::to_be_bytes);
        let channel = match CHANNELS.iter().find(|(bit, _)| *bit == sourceChannel) {
            Some(&(_, channel)) => channel,
            // A source that has only one channel ignores the argument (section 12.5).
            None if operands.source_format.layout().model != Model::Color => Channel::Red,
            None => return Err(Fault::IllegalArgument),
        };
        operands.apply(Filter::LookupSingle { table, channel, output: output(outputLinear, outputPremultiplied) })
    });
}
