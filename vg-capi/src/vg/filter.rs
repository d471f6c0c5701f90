//! Image filters (chapter 12 of the specification).

use super::constants::*;
use super::paint::tiling;
use crate::context::{Call, Fault, Result, require, with_objects};
use crate::memory;
use crate::platform::{VGfloat, VGint, VGshort, VGubyte, VGuint};
use vg_api::image::{
    Channel, Encoding, Filter, FilterOptions, KernelOptions, MAX_KERNEL_SIZE, MAX_SEPARABLE_KERNEL_SIZE, Model,
};
use vg_api::{PixelFormat, Tiling};

const CHANNELS: [(VGImageChannel, Channel); 4] =
    [(VG_RED, Channel::Red), (VG_GREEN, Channel::Green), (VG_BLUE, Channel::Blue), (VG_ALPHA, Channel::Alpha)];

/// Two images that have been checked, waiting for a filter.
struct Pair<'a> {
    call: Call<'a>,
    destination: VGImage,
    source: VGImage,
    source_format: PixelFormat,
}

impl Pair<'_> {
    fn tiling(&self, mode: VGTilingMode) -> Result<Tiling> {
        tiling(mode, self.call.settings.tile_fill)
    }

    fn apply(self, filter: Filter<'_>) -> Result {
        let (settings, images) = (self.call.settings, &mut self.call.objects.images);
        let mut options = FilterOptions::new(Encoding {
            linear: settings.filter_linear,
            premultiplied: settings.filter_premultiplied,
        });
        options.channels = CHANNELS.map(|(bit, _)| settings.filter_channels & bit != 0);
        let whole = images.peek(self.source)?.bounds();
        images.transfer(self.destination, self.source, whole, |mut out, source| {
            Ok(out.filter_from(source, &filter, options)?)
        })
    }
}

fn filter(destination: VGImage, source: VGImage, body: impl FnOnce(Pair<'_>) -> Result) {
    with_objects((), |call| {
        let source_format = call.objects.images.both_available(destination, source)?[1].format;
        require(!call.objects.images.overlap(destination, source)?)?;
        body(Pair { call, destination, source, source_format })
    });
}

/// A kernel of `width` by `height`, each from 1 to `most`.
unsafe fn weights(kernel: *const VGshort, width: VGint, height: VGint, most: usize) -> Result<Vec<f32>> {
    require([width, height].iter().all(|side| (1..=most as VGint).contains(side)))?;
    Ok(unsafe { memory::slice(kernel, (width * height) as usize)? }.iter().map(|&weight| weight.into()).collect())
}

fn output(linear: VGboolean, premultiplied: VGboolean) -> Encoding {
    Encoding { linear: linear != VG_FALSE, premultiplied: premultiplied != VG_FALSE }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgColorMatrix(dst: VGImage, src: VGImage, matrix: *const VGfloat) {
    filter(dst, src, |pair| {
        let columns: &[VGfloat; 20] = unsafe { memory::array(matrix)? };
        pair.apply(Filter::ColorMatrix(std::array::from_fn(|row| {
            std::array::from_fn(|column| columns[column * 4 + row])
        })))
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
    filter(dst, src, |pair| {
        let weights = &unsafe { weights(kernel, kernelWidth, kernelHeight, MAX_KERNEL_SIZE)? };
        let kernel = KernelOptions { shift: (shiftX, shiftY), scale, bias, tiling: pair.tiling(tilingMode)? };
        pair.apply(Filter::Convolve { weights, height: kernelHeight as usize, kernel })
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
    filter(dst, src, |pair| {
        let across = &unsafe { weights(kernelX, kernelWidth, 1, MAX_SEPARABLE_KERNEL_SIZE)? };
        let up = &unsafe { weights(kernelY, 1, kernelHeight, MAX_SEPARABLE_KERNEL_SIZE)? };
        let kernel = KernelOptions { shift: (shiftX, shiftY), scale, bias, tiling: pair.tiling(tilingMode)? };
        pair.apply(Filter::SeparableConvolve { across, up, kernel })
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
    filter(dst, src, |pair| {
        let tiling = require(stdDeviationX > 0.0 && stdDeviationY > 0.0).and(pair.tiling(tilingMode))?;
        pair.apply(Filter::GaussianBlur { std_deviation: (stdDeviationX, stdDeviationY), tiling })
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
    filter(dst, src, |pair| {
        let [red, green, blue, alpha] =
            [redLUT, greenLUT, blueLUT, alphaLUT].map(|table| unsafe { memory::array(table) });
        pair.apply(Filter::Lookup {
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
    filter(dst, src, |pair| {
        let table = &unsafe { memory::array(lookupTable)? }.map(VGuint::to_be_bytes);
        let named = CHANNELS.iter().find(|(bit, _)| *bit == sourceChannel).map(|&(_, channel)| channel);
        let channel = named
            .or((pair.source_format.layout().model != Model::Color).then_some(Channel::Red))
            .ok_or(Fault::IllegalArgument)?;
        pair.apply(Filter::LookupSingle { table, channel, output: output(outputLinear, outputPremultiplied) })
    });
}
