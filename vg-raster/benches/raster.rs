//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_geom::{Outline, Path, Point, Vec2, View, flatten};
use vg_raster::{Coverage, FillRule, Job, Rasterizer, Tiles};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let star = Path::polygon((0..41).map(|i| Point::new(256.0, 256.0) + Vec2::from_angle(f64::from(i) * 2.4) * 250.0));
    let (mut rasterizer, mut tiles) = (Rasterizer::new(), Tiles::new());
    for (name, path) in [("star", star), ("disc", Path::ellipse((256.0, 256.0), (250.0, 250.0)))] {
        let mut outline = Outline::new();
        flatten(&path, &View::new(0.1), &mut outline);
        for coverage in [Coverage::PixelCenter, Coverage::SignedArea, Coverage::TrueArea] {
            let job = Job::new(512, 512, FillRule::NonZero, coverage);
            criterion.bench_function(&format!("{name} {coverage:?}"), |b| {
                b.iter(|| {
                    tiles.clear();
                    rasterizer.rasterize(black_box(&outline), &job, &mut tiles);
                })
            });
        }
    }
    criterion.final_summary();
}
