//! Draws whose pixels must not depend on the way that they take.

use crate::{context, pixels};
use vg_api::*;

fn disc() -> Shape {
    Path::ellipse((30.3, 31.6), (20.0, 17.0)).into()
}

#[test]
fn a_clip_layer_changes_no_edge_within_it() {
    let [direct, clipped, nested] = [0, 1, 2].map(|layers| {
        let mut context = context(64, 64);
        context.clear(context.bounds(), Color::rgb8(250, 240, 20)).unwrap();
        let clip = Shape::new(Path::ellipse((32.0, 32.0), (31.0, 31.0)));
        (0..layers)
            .for_each(|_| context.push_layer(Layer::default().with_clip(clip.clone(), FillRule::NonZero)).unwrap());
        context.fill(&disc(), FillRule::NonZero, &Color::rgba8(0, 20, 90, 230).into()).unwrap();
        context.stroke(&disc(), &Stroke::new(0.7), &Color::WHITE.into()).unwrap();
        (0..layers).for_each(|_| context.pop_layer().unwrap());
        pixels(&mut context)
    });
    assert!(direct == clipped && direct == nested);
}

/// Each blend is rounded to a byte, so it stops once its step is under half of one: 255/8 levels from the goal at an
/// alpha of 4. After 60 draws the steps are still larger, and their errors add up to no more than 6.
#[test]
fn faint_paint_drawn_many_times_keeps_its_hue() {
    let plum = [0x5a, 0x26, 0x66, 4];
    let color = Color::rgba8(plum[0], plum[1], plum[2], plum[3]);
    let texture = Texture::new(Image::from_interleaved(&plum, 1, 1, 4).unwrap().view()).unwrap();
    let pattern = |sampling| {
        Paint::from(Pattern::new(texture.clone(), Tiling::Repeat, sampling)).with_transform(Transform::scale(0.7, 0.7))
    };
    // It is strong further on, so it is not faint throughout.
    let ramp = Ramp::new([(0.0, color), (0.9, color), (1.0, Color::BLACK)]);
    let gradient = Gradient::linear((0.0, 0.0), (200.0, 0.0), ramp).into();
    for paint in [pattern(Sampling::Nearest), pattern(Sampling::Bilinear), pattern(Sampling::Area), gradient] {
        let mut context = context(200, 8);
        context.clear(context.bounds(), Color::WHITE).unwrap();
        (0..60).for_each(|_| context.fill(&Rect::new(0.0, 0.0, 200.0, 8.0).into(), FillRule::NonZero, &paint).unwrap());
        let white = (1.0 - 4.0 / 255.0f64).powi(60);
        let drawn = pixels(&mut context);
        for (x, channel) in [0, 100].into_iter().flat_map(|x| (0..3).map(move |channel| (x, channel))) {
            let exact = 255.0 * white + f64::from(plum[channel]) * (1.0 - white);
            assert!((f64::from(drawn[4 * x + channel]) - exact).abs() <= 6.0, "{paint:?}: {:?}", &drawn[4 * x..][..4]);
        }
    }
}

#[test]
fn the_source_mode_copies_straight_texels_exactly() {
    let bytes: Vec<u8> =
        (0..64 * 64).flat_map(|i: u32| [(i * 7) as u8, (i / 5) as u8, !i as u8, (i % 255 + 1) as u8]).collect();
    let texture = Texture::new(Image::from_interleaved(&bytes, 64, 64, 4).unwrap().view()).unwrap();
    let mut context = Context::new(64, 64, PixelFormat::RGBA, &Options::default()).unwrap();
    context.clear(context.bounds(), Color::WHITE).unwrap();
    context.state.blend = BlendMode::Src;
    context.draw_image(&texture, &ImageStyle::default()).unwrap();
    assert!(pixels(&mut context) == bytes);
}

#[test]
fn a_gradient_that_has_faded_out_leaves_nothing() {
    let mut context = Context::new(64, 4, PixelFormat::RGBA, &Options::default()).unwrap();
    let ramp = Ramp::new([(0.0, Color::rgb8(255, 128, 0)), (1.0, Color::TRANSPARENT)]);
    let fade = Gradient::linear((0.0, 0.0), (32.0, 0.0), ramp).into();
    context.fill(&Rect::new(0.0, 0.0, 64.0, 4.0).into(), FillRule::NonZero, &fade).unwrap();
    let drawn = pixels(&mut context);
    // The last pixel of the fade has its centre at 31.5, and so 1/64 of the alpha.
    assert_eq!(drawn[4 * 31..][..4], [255, 128, 0, 4]);
    assert_eq!(drawn[4 * 32..4 * 64], [0; 128]);
}
