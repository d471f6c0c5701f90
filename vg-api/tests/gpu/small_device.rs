//! Devices whose limits are below WebGPU's defaults, such as a Raspberry Pi's.

use crate::{alphas, context, ink, with_limits};
use conformance::{Expectation, QUALITIES, scenes};
use std::f64::consts::PI;
use vg_api::gpu::{Gpu, wgpu::Limits};
use vg_api::{Color, Context, Coverage, FillRule, Image, ImageStyle, Options, Path, PixelFormat, Quality, Rect};
use vg_api::{Stroke, Texture, Transform, pixel_rect};

crate::tests![
    every_scene_passes_on_a_pi_4,
    the_largest_surface_matches_the_usual_devices,
    slots_fill_an_atlas_both_ways,
    an_image_may_be_wider_than_a_texture,
    what_does_not_fit_is_an_error,
    a_device_that_is_too_small_is_refused,
];

/// WebGPU's defaults, lowered to what wgpu makes of Mesa's V3DV: `get_device_properties` in
/// `src/broadcom/vulkan/v3dv_device.c`, with `v3dv_limits.h` and `v3d_limits.h`. Its other limits meet the defaults.
fn pi_4() -> Limits {
    Limits {
        max_texture_dimension_1d: 4096,
        max_texture_dimension_2d: 4096,
        max_color_attachments: 4,
        // 64 components make 16 vectors, of which wgpu keeps one for the position.
        max_inter_stage_shader_variables: 15,
        ..Limits::defaults()
    }
}

/// Newer versions of Mesa give a Pi 5 a side that is no power of two.
fn pi_5() -> Limits {
    Limits { max_texture_dimension_1d: 7680, max_texture_dimension_2d: 7680, max_color_attachments: 8, ..pi_4() }
}

/// What `Gpu::new` says is enough.
fn downlevel() -> Limits {
    Limits { max_texture_dimension_2d: 4096, ..Limits::downlevel_defaults() }
}

fn every_scene_passes_on_a_pi_4(_: &Gpu) {
    let gpu = with_limits(pi_4()).unwrap();
    let mut failures = Vec::new();
    for scene in scenes() {
        for (name, quality) in QUALITIES {
            let samples = if quality.coverage == Coverage::SignedArea { 4 } else { 16 };
            let expectation = Expectation::new(&scene, quality, Some(samples)).unwrap();
            let make = |width, height, format, options: &Options| Context::on_gpu(&gpu, width, height, format, options);
            if let Some(mismatch) = expectation.judge(&scene.render_with(make, quality).unwrap()) {
                failures.push(format!("{}, {name}: {mismatch}", scene.name()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Shapes along a band of 4,096 × 48 pixels, each too long for one slot.
fn draw_band(context: &mut Context<'_>) {
    let paint = Color::rgba8(0, 0, 0, 100).into();
    // Its patches take several rows of an arena.
    let teeth = (0..=8192).map(|i| (f64::from(i) / 2.0, 8.0 + f64::from(i % 7)));
    let comb = Path::polygon(teeth.chain([(4096.0, 1.0), (0.0, 1.0)]));
    context.fill(&comb.into(), FillRule::EvenOdd, &paint).unwrap();
    let ellipse = Path::ellipse((2048.0, 24.0), (2040.0, 18.0));
    context.stroke(&ellipse.into(), &Stroke::new(3.0), &paint).unwrap();
    // It winds often enough to need wide counters.
    let mut wound = Path::new();
    (0..256).for_each(|_| wound.extend(&Path::polygon([(3.0, 44.0), (4093.0, 44.0), (4090.0, 46.0), (6.0, 46.0)])));
    context.fill(&wound.into(), FillRule::NonZero, &paint).unwrap();
}

fn the_largest_surface_matches_the_usual_devices(usual: &Gpu) {
    let small = [pi_4(), pi_5(), downlevel()].map(|limits| with_limits(limits).unwrap());
    let level = ((4096, 48), Transform::identity());
    let upright = ((48, 4096), Transform::new(0.0, 1.0, 1.0, 0.0, 0.0, 0.0));
    for ((width, height), transform) in [level, upright] {
        for quality in [Quality::ALIASED, Quality::FASTER, Quality::BETTER] {
            let draw = |gpu: &Gpu| {
                let mut context = context(gpu, width, height);
                context.state.quality = quality;
                context.state.transform = transform;
                draw_band(&mut context);
                let alphas = alphas(&mut context);
                assert_eq!(gpu.counters().host_cuts + gpu.counters().hairline_draws, 0, "the host stood in");
                alphas
            };
            let expected = draw(usual);
            for gpu in &small {
                let differing = draw(gpu).iter().zip(&expected).filter(|(a, b)| a != b).count();
                assert_eq!(differing, 0, "{width} wide at {quality:?}");
            }
        }
    }
}

/// At two texels a pixel, the disc takes an atlas of 2,048 × 2,048 whole, and parts of others.
fn slots_fill_an_atlas_both_ways(_: &Gpu) {
    let gpu = with_limits(pi_4()).unwrap();
    let mut context = context(&gpu, 1300, 1300);
    let disc = Path::ellipse((650.0, 650.0), (640.0, 640.0));
    context.fill(&disc.into(), FillRule::NonZero, &Color::BLACK.into()).unwrap();
    for (i, alpha) in (0..).zip(alphas(&mut context)) {
        let distance = (f64::from(i % 1300) - 649.5).hypot(f64::from(i / 1300) - 649.5);
        // No sample is further than 0.7 from its pixel's centre.
        assert!(distance > 639.2 || alpha == 255, "a hole at {}, {}", i % 1300, i / 1300);
        assert!(distance < 640.8 || alpha == 0);
    }
    // The outline is within 1/32 of a pixel all the way round.
    assert!((ink(&mut context) - PI * 640.0 * 640.0).abs() < 2.0 * PI * 640.0 / 32.0);
}

fn an_image_may_be_wider_than_a_texture(_: &Gpu) {
    let gpu = with_limits(pi_4()).unwrap();
    let mut image = Image::new(16_000, 8, PixelFormat::RGBA).unwrap();
    image.view_mut().crop(pixel_rect(15_990, 5, 4, 2)).unwrap().fill(Color::WHITE);
    let mut context = context(&gpu, 16, 8);
    context.state.transform = Transform::translation(-15_984.0, 0.0);
    context.draw_image(&Texture::new(image.view()).unwrap(), &ImageStyle::default()).unwrap();
    for (i, alpha) in (0..).zip(alphas(&mut context)) {
        let inside = (6..10).contains(&(i % 16)) && (5..7).contains(&(i / 16));
        assert_eq!(alpha, if inside { 255 } else { 0 }, "at {}, {}", i % 16, i / 16);
    }
}

fn what_does_not_fit_is_an_error(_: &Gpu) {
    let gpu = with_limits(pi_4()).unwrap();
    for (width, height) in [(4097, 1), (1, 4097)] {
        let error = Context::on_gpu(&gpu, width, height, PixelFormat::RGBA, &Options::default()).unwrap_err();
        assert!(error.to_string().contains("1 to 4096 pixels"), "{error}");
    }

    // 4,096² cells of 16 bytes hold 8,192² pixels, and this is one row more.
    let texture = Texture::new(Image::new(8192, 8193, PixelFormat::RGBA).unwrap().view()).unwrap();
    let mut context = context(&gpu, 8, 8);
    let error = context.draw_image(&texture, &ImageStyle::default()).and_then(|()| context.flush()).unwrap_err();
    assert!(error.to_string().contains("paths and images of a draw to 256 MiB"), "{error}");
    context.fill(&Rect::new(0.0, 0.0, 3.0, 2.0).into(), FillRule::NonZero, &Color::BLACK.into()).unwrap();
    assert_eq!(ink(&mut context), 6.0);
}

fn a_device_that_is_too_small_is_refused(_: &Gpu) {
    for (limits, reason) in [
        (Limits { max_texture_dimension_2d: 4095, ..pi_4() }, "textures of 4,096 pixels"),
        (Limits { max_storage_buffer_binding_size: 32 << 20, ..pi_4() }, "storage buffer of 64 MiB"),
    ] {
        let failure = with_limits(limits).unwrap_err();
        assert!(failure.message().unwrap().contains(reason), "{failure:?}");
    }
}
