//! What drawing costs in uploads, pipelines, passes and submissions.

use crate::{alphas, context, ink};
use std::f64::consts::PI;
use vg_api::gpu::{Counters, Gpu};
use vg_api::{BlendMode, Cap, Color, Context, FillRule, Image, ImageStyle, Join, Options, Path, PixelFormat, Quality};
use vg_api::{Shape, Stroke, Texture, Transform, pixel_rect};

crate::tests![
    zooming_uploads_nothing,
    submissions_do_not_grow_with_draws,
    disjoint_shapes_share_passes,
    overlapping_draws_share_a_pass_when_the_device_can_blend,
    samples_share_geometry,
    an_image_is_uploaded_once,
    memory_stays_flat,
];

/// The counters before and after `draw` and a flush.
fn around(context: &mut Context<'_>, draw: impl FnOnce(&mut Context<'_>)) -> [Counters; 2] {
    let before = context.gpu().unwrap().counters();
    draw(context);
    context.flush().unwrap();
    [before, context.gpu().unwrap().counters()]
}

fn disc(x: f64, y: f64, radius: f64) -> Shape {
    Path::ellipse((x, y), (radius, radius)).into()
}

fn zooming_uploads_nothing(gpu: &Gpu) {
    let mut curves = Path::new();
    curves.move_to((-30.0, -20.0)).quad_to((0.0, 60.0), (30.0, -20.0)).line_to((0.0, 0.0));
    curves.cubic_to((-40.0, 10.0), (20.0, -50.0), (-10.0, -30.0));
    let shapes = [curves.into(), disc(0.0, 0.0, 25.0)];
    let mut context = context(gpu, 128, 128);
    let mut frame = |level: i32| {
        around(&mut context, |context| {
            let zoom = 1.07f64.powi(level);
            context.state.transform = Transform::new(zoom, 0.0, 0.0, zoom, 64.0, 64.0);
            let pen = Stroke::new(3.0 + f64::from(level) / 10.0).with_join(Join::Round).with_cap(Cap::Round);
            context.clear(context.bounds(), Color::WHITE).unwrap();
            for shape in &shapes {
                context.fill(shape, FillRule::NonZero, &Color::rgba8(200, 0, 0, 128).into()).unwrap();
                context.stroke(shape, &pen, &Color::BLACK.into()).unwrap();
            }
        })
    };
    let [_, first] = frame(0);
    assert!(first.geometry_bytes > 0 && first.pipelines > 0);
    for level in 1..=100 {
        let [before, after] = frame(level);
        assert_eq!(after.geometry_bytes, first.geometry_bytes, "level {level}");
        assert_eq!(after.pipelines, first.pipelines, "level {level}");
        assert_eq!(after.submissions - before.submissions, 1);
        assert_eq!(after.readbacks, 0);
        assert_eq!(after.host_cuts, 0);
    }
}

fn submissions_do_not_grow_with_draws(gpu: &Gpu) {
    let mut context = context(gpu, 256, 256);
    let shapes: Vec<_> = (0..3000).map(|i| disc(f64::from(i * 37 % 251), f64::from(i * 91 % 241), 5.0)).collect();
    let [_, few, many] = [3000, 10, 3000].map(|count| {
        let [before, after] = around(&mut context, |context| {
            shapes[..count]
                .iter()
                .for_each(|shape| context.fill(shape, FillRule::NonZero, &Color::BLACK.into()).unwrap());
        });
        after.submissions - before.submissions
    });
    assert_eq!((few, many), (1, 1));
}

fn disjoint_shapes_share_passes(gpu: &Gpu) {
    // Such a disc holds 172 centres, which is 2.7% short of its area.
    let cases = [(BlendMode::SrcOver, Quality::ALIASED, 0.027), (BlendMode::Overlay, Quality::BETTER, 0.0004)];
    for (blend, quality, slack) in cases {
        let [few, many] = [10, 1000].map(|count| {
            let mut context = context(gpu, 640, 400);
            context.state.blend = blend;
            context.state.quality = quality;
            let [before, after] = around(&mut context, |context| {
                for i in 0..count {
                    let shape = disc(f64::from(i % 40 * 16 + 8), f64::from(i / 40 * 16 + 8), 7.5);
                    context.fill(&shape, FillRule::NonZero, &Color::BLACK.into()).unwrap();
                }
            });
            let expected = f64::from(count) * PI * 7.5 * 7.5;
            assert!((ink(&mut context) / expected - 1.0).abs() < slack);
            after.passes - before.passes
        });
        assert_eq!((few, many), (2, 2), "one pass for coverage and one for colour");
    }
}

fn overlapping_draws_share_a_pass_when_the_device_can_blend(gpu: &Gpu) {
    let mut context = Context::on_gpu(gpu, 64, 64, PixelFormat::RGBA_PRE, &Options::default()).unwrap();
    context.state.quality = Quality::FASTER;
    let [before, after] = around(&mut context, |context| {
        for red in 0..=99 {
            context.fill(&disc(32.0, 32.0, 20.0), FillRule::NonZero, &Color::rgb8(red, 0, 0).into()).unwrap();
        }
    });
    assert_eq!(after.passes - before.passes, 2);
    assert_eq!(context.to_image(PixelFormat::RGBA).unwrap().view().color(32, 32), Some(Color::rgb8(99, 0, 0)));
}

fn samples_share_geometry(gpu: &Gpu) {
    let [one, sixteen] = [1, 16].map(|samples| {
        let options = Options::default().with_samples(samples);
        let mut context = Context::on_gpu(gpu, 64, 64, PixelFormat::RGBA, &options).unwrap();
        let [before, after] = around(&mut context, |context| {
            context.fill(&disc(32.0, 32.0, 20.0), FillRule::NonZero, &Color::BLACK.into()).unwrap();
        });
        assert!((ink(&mut context) - PI * 400.0).abs() < 1.6);
        after.geometry_bytes - before.geometry_bytes
    });
    assert_eq!(one, sixteen);
}

fn an_image_is_uploaded_once(gpu: &Gpu) {
    let mut image = Image::new(20, 10, PixelFormat::RGBA).unwrap();
    image.view_mut().fill(Color::WHITE);
    let texture = Texture::new(image.view()).unwrap();
    let mut context = context(gpu, 32, 32);
    for _ in 0..3 {
        let [_, after] = around(&mut context, |context| context.draw_image(&texture, &ImageStyle::default()).unwrap());
        assert_eq!(after.image_bytes, 20 * 10 * 4);
    }
    assert_eq!(ink(&mut context), 200.0);
}

/// A gigabyte of images, each drawn once, beside a shape that is kept throughout.
fn memory_stays_flat(gpu: &Gpu) {
    let mut image = Image::new(1024, 1024, PixelFormat::RGBA).unwrap();
    let mut context = context(gpu, 32, 16);
    let kept = disc(24.0, 8.0, 6.0);
    let mut most = 0;
    for alpha in 0..=255 {
        image.view_mut().crop(pixel_rect(0, 0, 1, 1)).unwrap().fill(Color::rgba8(0, 0, 0, alpha));
        context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
        context.draw_image(&Texture::new(image.view()).unwrap(), &ImageStyle::default()).unwrap();
        context.fill(&kept, FillRule::NonZero, &Color::BLACK.into()).unwrap();
        let alphas = alphas(&mut context);
        assert_eq!(alphas[0], alpha, "the image");
        assert_eq!(alphas[8 * 32 + 24], 255, "the shape");
        most = most.max(gpu.counters().resident_bytes);
    }
    assert!(most <= 104 << 20, "{most} bytes");
}
