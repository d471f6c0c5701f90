//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_geom::{Outline, Path, View};
use vg_stroke::{Dash, Stroke, Stroker};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut path = Path::new();
    path.move_to((0.0, 500.0));
    for x in (0..100).map(|i| f64::from(i) * 10.0) {
        path.cubic_to((x + 90.0, 900.0 - x), (x - 80.0, x), (x + 10.0, 500.0));
    }
    let (mut stroker, mut outline, view) = (Stroker::new(), Outline::new(), View::new(0.1));
    let pens = [
        ("thin", Stroke::new(2.0)),
        ("wide", Stroke::new(80.0)),
        ("dashed", Stroke::new(2.0).with_dash(Dash::new([8.0, 5.0]))),
    ];
    for (name, stroke) in &pens {
        criterion.bench_function(name, |b| {
            b.iter(|| {
                outline.clear();
                stroker.stroke(black_box(&path), stroke, &view, &mut outline)
            })
        });
    }
    criterion.bench_function("to curves", |b| b.iter(|| stroker.stroke_to_curves(black_box(&path), &pens[0].1, &view)));
    criterion.final_summary();
}
