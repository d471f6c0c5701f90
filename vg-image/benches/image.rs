//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_image::{Color, Encoding, Filter, FilterOptions, Image, PixelFormat, Tiling};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut source = Image::new(512, 512, PixelFormat::RGBA).unwrap();
    source.view_mut().fill(Color::rgba8(200, 100, 50, 180));
    for format in [PixelFormat::BGRA, PixelFormat::Srgb565, PixelFormat::Lrgba8888Pre] {
        criterion.bench_function(&format!("convert to {format:?}"), |b| {
            b.iter(|| black_box(&source).view().to_image(format))
        });
    }
    let (mut out, options) = (source.clone(), FilterOptions::new(Encoding::SRGB_PRE));
    for deviation in [1.0, 8.0, 64.0] {
        let blur = Filter::GaussianBlur { std_deviation: (deviation, deviation), tiling: Tiling::Pad };
        criterion.bench_function(&format!("blur by {deviation}"), |b| {
            b.iter(|| out.view_mut().filter_from(source.view(), &blur, options))
        });
    }
    criterion.final_summary();
}
