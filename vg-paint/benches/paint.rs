//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_geom::Transform;
use vg_image::{Color, Colors, Image, PixelFormat, Points, Sampling, Texture, Tiling};
use vg_paint::{Gradient, PaintSource, Pattern, Placement, Ramp};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let ramp = Ramp::new([(0.0, Color::BLACK), (0.4, Color::rgb8(255, 0, 0)), (1.0, Color::WHITE)]);
    let texture = Texture::new(Image::new(256, 256, PixelFormat::RGBA).unwrap().view()).unwrap();
    let sources: [(&str, &dyn PaintSource); 3] = [
        ("linear", &Gradient::linear((0.0, 0.0), (900.0, 100.0), ramp.clone())),
        ("radial", &Gradient::radial((500.0, 0.0), 400.0, ramp)),
        ("pattern", &Pattern::new(texture, Tiling::Repeat, Sampling::Bilinear)),
    ];
    let (points, mut colors) = ((0..64).map(|i| Points::row(i * 16, 7)).collect::<Vec<_>>(), [Colors::default(); 64]);
    let placement = Placement::new(Transform::scale(1.1, 0.9)).unwrap();
    for (name, source) in sources {
        criterion.bench_function(&format!("1,024 pixels of {name}"), |b| {
            b.iter(|| source.shade(&placement, black_box(&points), &mut colors))
        });
    }
    criterion.final_summary();
}
