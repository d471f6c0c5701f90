//! Times the engine at each quality. `cargo xtask bench` compares it with others.

use criterion::Criterion;
use std::hint::black_box;
use vg_api::*;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let (disc, paint) = (Shape::new(Path::ellipse((0.0, 0.0), (40.0, 30.0))), Color::rgba8(30, 90, 200, 120).into());
    let mut context = Context::new(512, 512, PixelFormat::RGBA_PRE, &Options::default().with_threads(1)).unwrap();
    for (name, quality) in [("aliased", Quality::ALIASED), ("faster", Quality::FASTER), ("better", Quality::BETTER)] {
        context.state.quality = quality;
        criterion.bench_function(&format!("400 ellipses, {name}"), |b| {
            b.iter(|| {
                context.clear(context.bounds(), Color::WHITE)?;
                for i in 0..400 {
                    context.state.transform =
                        Transform::translation(f64::from(i % 20) * 25.3, f64::from(i / 20) * 25.3);
                    context.fill(black_box(&disc), FillRule::NonZero, &paint)?;
                }
                context.flush()
            })
        });
    }
    criterion.final_summary();
}
