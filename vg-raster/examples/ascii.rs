//! Rasterizes a kurbo shape and prints its coverage as text.

use vg_geom::{Outline, Transform, UserSpace, View, flatten, kurbo::Circle, kurbo::Shape};
use vg_raster::{Coverage, FillRule, Job, Rasterizer, Tiles};

fn main() {
    let (mut outline, mut tiles) = (Outline::new(), Tiles::new());
    let view = View::new(0.05).with_transform(Transform::<UserSpace>::scale(2.0, 1.0));
    flatten(Circle::new((8.0, 8.0), 7.3).path_elements(0.01), &view, &mut outline);
    Rasterizer::new().rasterize(&outline, &Job::new(32, 16, FillRule::NonZero, Coverage::TrueArea), &mut tiles);

    let mut rows = [[' '; 32]; 16];
    tiles.spans(|span| {
        let shade = ['.', ':', '+', '#'][usize::from(span.coverage / 64)];
        rows[span.y as usize][span.x as usize..][..span.length as usize].fill(shade);
    });
    rows.iter().rev().for_each(|row| println!("{}", String::from_iter(row)));
}
