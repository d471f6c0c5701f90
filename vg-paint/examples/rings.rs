//! Prints a reflected radial gradient as text.

use vg_geom::Transform;
use vg_image::Color;
use vg_paint::{Gradient, PaintSource, Placement, Ramp, Spread};

fn main() {
    let ramp = Ramp::new([(0.0, Color::WHITE), (1.0, Color::BLACK)]).with_spread(Spread::Reflect);
    let gradient = Gradient::radial((12.0, 8.0), 4.0, ramp);
    let placement = Placement::new(Transform::scale(2.0, 1.0)).expect("the transform has an inverse");
    for y in 0..16 {
        let mut row = [[0.0; 4]; 48];
        gradient.shade_row(&placement, 0, y, &mut row);
        println!("{}", String::from_iter(row.map(|[red, ..]| [' ', '.', '+', '#'][(red * 3.9) as usize])));
    }
}
