//! Times the stage on its own.

use criterion::Criterion;
use std::hint::black_box;
use vg_geom::{Measure, Outline, Path, View, flatten};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let rings: Path = (1..=100)
        .flat_map(|r| Path::ellipse((0.0, 0.0), (f64::from(r) * 5.0, 200.0)).elements().collect::<Vec<_>>())
        .collect();
    let mut outline = Outline::new();
    criterion.bench_function("flatten 100 ellipses", |b| {
        b.iter(|| {
            outline.clear();
            flatten(black_box(&rings), &View::new(0.05), &mut outline);
        })
    });
    criterion.bench_function("bounds of 100 ellipses", |b| b.iter(|| black_box(&rings).bounds()));
    criterion.bench_function("length of 100 ellipses", |b| b.iter(|| Measure::new(black_box(&rings)).length()));
    criterion.final_summary();
}
