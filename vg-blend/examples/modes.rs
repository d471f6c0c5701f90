//! Prints translucent orange on opaque blue in every blend mode.

use vg_blend::{BlendMode, Blender, StandardBlender};
use vg_image::{Color, Colors, Encoding};

fn main() {
    let run = |color: Color| [Colors::from_fn(|_| color.encoded(Encoding::SRGB_PRE))];
    for &mode in BlendMode::ALL {
        let mut pixels = run(Color::rgb8(40, 90, 200));
        StandardBlender::new().blend(mode, &run(Color::rgba8(255, 140, 0, 200)), None, &mut pixels);
        println!("{:<14}{:.2?}", format!("{mode:?}"), pixels[0].lane(0));
    }
}
