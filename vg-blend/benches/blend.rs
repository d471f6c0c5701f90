//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_blend::{BlendMode, Blender, EdgeBlend, StandardBlender};
use vg_image::Colors;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let source = [Colors::from_fn(|lane| [0.02 * lane as f32, 0.1, 0.3, 0.5]); 64];
    let (blender, below) = (StandardBlender::new(), [Colors::from_fn(|_| [0.6, 0.5, 0.4, 0.9]); 64]);
    for mode in [BlendMode::SrcOver, BlendMode::Multiply, BlendMode::SoftLight, BlendMode::Hue] {
        criterion.bench_function(&format!("1,024 pixels of {mode:?}"), |b| {
            b.iter(|| blender.blend(mode, &source, None, &mut black_box(below)))
        });
    }
    for edge in [EdgeBlend::Surface, EdgeBlend::Linear] {
        criterion.bench_function(&format!("1,024 edge pixels, {edge:?}"), |b| {
            b.iter(|| blender.mix(edge, false, &source, &[[99; 16]; 64], &mut black_box(below)))
        });
    }
    criterion.final_summary();
}
