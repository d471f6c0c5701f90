//! Geometry at the ends of the range, against areas that follow from arithmetic.

use crate::{alphas, context, ink};
use std::f64::consts::{PI, TAU};
use vg_api::gpu::Gpu;
use vg_api::{
    BlendMode, Cap, Color, Context, Dash, FillRule, Join, Layer, Paint, Path, PixelFormat, Quality, Rect, Shape,
};
use vg_api::{Stroke, Transform};

crate::tests![
    any_scale_and_any_place,
    geometry_that_reaches_far_out_of_view,
    winding_numbers_that_overflow_the_stencil,
    wide_counters_in_slots_side_by_side,
    a_fan_that_ends_in_a_flat_triangle,
    a_million_segments,
    pens_wider_than_their_curves_leave_no_holes,
    ties_and_shared_curves_cover_once,
    a_shape_larger_than_an_atlas,
    more_draws_than_one_batch_holds,
    layers_256_deep,
    a_chain_of_64_composed_paints,
];

fn fill(context: &mut Context<'_>, path: Path) {
    context.fill(&path.into(), FillRule::NonZero, &Color::BLACK.into()).unwrap();
}

fn stroke(context: &mut Context<'_>, path: Path, pen: &Stroke) {
    context.stroke(&path.into(), pen, &Color::BLACK.into()).unwrap();
}

fn line(from: (f64, f64), to: (f64, f64)) -> Path {
    Path::new().move_to(from).line_to(to).clone()
}

/// Checks the ink and wipes it. `slack` is in pixels too, and just above the error that is measured on lavapipe.
#[track_caller]
fn expect(context: &mut Context<'_>, area: f64, slack: f64) {
    let found = ink(context);
    assert!((found - area).abs() <= slack, "{found} is not {area}");
    context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
}

fn any_scale_and_any_place(gpu: &Gpu) {
    let mut context = context(gpu, 100, 100);
    for (unit, center) in [(1.0, 0.0), (1e-30, 0.0), (1e30, 0.0), (1.0, 1e11), (1e-6, 1e3), (1e20, -1e30)] {
        let zoom = 1.0 / unit;
        let shift = 50.0 - center / unit;
        context.state.transform = Transform::new(zoom, 0.0, 0.0, zoom, shift, shift);
        let circle = Path::ellipse((center, center), (30.0 * unit, 30.0 * unit));
        fill(&mut context, circle.clone());
        expect(&mut context, PI * 900.0, 1.8);
        stroke(&mut context, circle, &Stroke::new(10.0 * unit));
        expect(&mut context, TAU * 300.0, 1.7);
    }
    context.state.transform = Transform::translation(50.0, 50.0);
    stroke(&mut context, line((0.0, 0.0), (1e-100, 0.0)), &Stroke::new(40.0).with_cap(Cap::Round));
    expect(&mut context, PI * 400.0, 2.9);
}

fn geometry_that_reaches_far_out_of_view(gpu: &Gpu) {
    let mut context = context(gpu, 100, 100);
    for far in [1e3, 1e5, 1e9, 1e30] {
        fill(&mut context, Path::polygon([(-far, -far), (far, -far), (far, far)]));
        expect(&mut context, 5000.0, 0.25);
        stroke(&mut context, line((20.0, 50.0), (80.0, 50.0)), &Stroke::new(far));
        expect(&mut context, 6000.0, 0.0);
    }
    for far in [1e5, 1e9] {
        stroke(&mut context, line((0.0, 50.0), (far, 50.0)), &Stroke::new(2.0).with_dash(Dash::new([5.0, 5.0])));
        expect(&mut context, 100.0, 0.0);
        fill(&mut context, Path::ellipse((50.0, 40.0 - far), (far, far)));
        expect(&mut context, 4000.0, 0.1);
        // A miter that is 20·far pixels long, and as wide as the pen where it is in view.
        let mut hairpin = line((-far, 51.0), (10.0, 50.0));
        hairpin.line_to((-far, 49.0));
        stroke(&mut context, hairpin, &Stroke::new(40.0).with_join(Join::Miter).with_miter_limit(1e6));
        expect(&mut context, if far < 1e6 { 4000.0 } else { 400.0 }, 0.0);
    }
}

fn winding_numbers_that_overflow_the_stencil(gpu: &Gpu) {
    let mut context = context(gpu, 16, 16);
    let square = |side: f64| [(2.0, 2.0), (2.0 + side, 2.0), (2.0 + side, 2.0 + side), (2.0, 2.0 + side)];
    for quality in [Quality::ALIASED, Quality::FASTER, Quality::BETTER] {
        context.state.quality = quality;
        for count in [255, 256, 512, 4096, 65_536] {
            // The small square is wound back as often as the large one is wound round it.
            let mut path = Path::new();
            (0..count).for_each(|_| path.extend(&Path::polygon(square(4.0))));
            (0..count).for_each(|_| path.extend(&Path::polygon(square(2.0).into_iter().rev())));
            fill(&mut context, path);
            expect(&mut context, 12.0, 0.0);
        }
    }
}

fn wide_counters_in_slots_side_by_side(gpu: &Gpu) {
    let mut context = context(gpu, 64, 64);
    for quality in [Quality::FASTER, Quality::BETTER] {
        context.state.quality = quality;
        for left in (0..8).map(|bar| f64::from(bar) * 8.0) {
            let mut path = Path::new();
            (0..256).for_each(|_| path.extend(&Path::rect(Rect::new(left, 2.0, left + 2.0, 62.0))));
            fill(&mut context, path);
        }
        expect(&mut context, 8.0 * 2.0 * 60.0, 0.0);
    }
}

fn a_fan_that_ends_in_a_flat_triangle(gpu: &Gpu) {
    let mut context = context(gpu, 48, 48);
    fill(&mut context, Path::polygon([(49.0, 49.0), (49.0, 41.0), (7.0, -1.0), (-1.0, -1.0), (49.0, -1.0)]));
    expect(&mut context, 40.0 * 40.0 / 2.0, 0.1);
}

fn a_million_segments(gpu: &Gpu) {
    let mut context = context(gpu, 200, 200);
    let corner = |i: i32| (f64::from(i) * TAU / 1e6).sin_cos();
    let circle = Path::polygon((0..1_000_000).map(corner).map(|(y, x)| (100.0 + 80.0 * x, 100.0 + 80.0 * y)));
    fill(&mut context, circle.clone());
    expect(&mut context, PI * 6400.0, 1.3);
    stroke(&mut context, circle, &Stroke::new(2.0).with_join(Join::Bevel));
    expect(&mut context, TAU * 160.0, 2.6);
    assert_eq!(gpu.counters().host_cuts, 0);
}

fn pens_wider_than_their_curves_leave_no_holes(gpu: &Gpu) {
    let mut context = context(gpu, 100, 100);
    let mut cusp = Path::new();
    cusp.move_to((48.0, 47.0)).cubic_to((52.0, 51.0), (48.0, 51.0), (52.0, 47.0));
    // Each turns its pen through every direction within 3 pixels of the centre.
    for path in [Path::ellipse((50.0, 50.0), (2.0, 2.0)), Path::ellipse((50.3, 49.9), (2.5, 0.01)), cusp] {
        stroke(&mut context, path, &Stroke::new(80.0));
        for (i, alpha) in (0..).zip(alphas(&mut context)) {
            let distance = (f64::from(i % 100) - 49.5).hypot(f64::from(i / 100) - 49.5);
            assert!(distance > 39.4 || alpha == 255, "a hole at {}, {}", i % 100, i / 100);
            assert!(distance < 43.3 || alpha == 0);
        }
        context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
    }
}

fn ties_and_shared_curves_cover_once(gpu: &Gpu) {
    let mut context = context(gpu, 64, 64);
    context.state.quality = Quality::ALIASED;
    context.state.blend = BlendMode::Additive;
    // The square's edges and diagonal run through centres. Those on the left and the bottom are inside.
    let [a, b, c, d] = [(4.5, 4.5), (59.5, 4.5), (59.5, 59.5), (4.5, 59.5)];
    let (first, second) = ((20.3, 55.1), (40.7, 45.9));
    let mut middle = line(a, c);
    middle.cubic_to(second, first, a);
    let mut upper = line(c, d);
    upper.line_to(a).cubic_to(first, second, c);
    for path in [Path::polygon([a, b, c]), middle, upper] {
        context.fill(&path.into(), FillRule::NonZero, &Color::rgba8(0, 0, 0, 64).into()).unwrap();
    }
    for (i, alpha) in (0..).zip(alphas(&mut context)) {
        let inside = (4..59).contains(&(i % 64)) && (4..59).contains(&(i / 64));
        assert_eq!(alpha, if inside { 64 } else { 0 }, "at {}, {}", i % 64, i / 64);
    }
}

fn a_shape_larger_than_an_atlas(gpu: &Gpu) {
    let mut context = context(gpu, 8192, 40);
    fill(&mut context, Path::polygon([(0.0, 10.0), (8182.0, 10.0), (8192.0, 30.0), (10.0, 30.0)]));
    let alphas = alphas(&mut context);
    assert!(alphas[20 * 8192..][10..8182].iter().all(|&alpha| alpha == 255));
    expect(&mut context, 8182.0 * 20.0, 0.1);
}

fn more_draws_than_one_batch_holds(gpu: &Gpu) {
    let mut context = context(gpu, 8, 8);
    // Each draw inverts the one before, so each needs a pass of its own and none may be lost.
    context.clear(context.bounds(), Color::BLACK).unwrap();
    context.state.blend = BlendMode::Difference;
    let shape = Shape::new(Path::ellipse((4.0, 4.0), (3.0, 3.0)));
    (0..2501).for_each(|_| context.fill(&shape, FillRule::NonZero, &Color::WHITE.into()).unwrap());
    assert_eq!(context.to_image(PixelFormat::RGBA).unwrap().view().color(4, 4), Some(Color::WHITE));
}

fn layers_256_deep(gpu: &Gpu) {
    let mut context = context(gpu, 256, 4);
    for _ in 0..2 {
        for depth in 0..256 {
            context.push_layer(Layer::default()).unwrap();
            fill(&mut context, Path::rect(Rect::new(depth.into(), 0.0, f64::from(depth) + 1.0, 2.0)));
        }
        assert_eq!(ink(&mut context), 0.0);
        (0..256).for_each(|_| context.pop_layer().unwrap());
        expect(&mut context, 512.0, 0.0);
    }
}

fn a_chain_of_64_composed_paints(gpu: &Gpu) {
    let mut context = context(gpu, 4, 4);
    let step = || Paint::from(Color::rgb8(2, 1, 0));
    let paint = (1..63).fold(step(), |chain, _| Paint::compose(step(), chain, BlendMode::Additive).unwrap());
    let paint = Paint::compose(Color::WHITE.into(), paint, BlendMode::Subtract).unwrap();
    context.fill(&Rect::new(0.0, 0.0, 4.0, 4.0).into(), FillRule::NonZero, &paint).unwrap();
    assert_eq!(
        context.to_image(PixelFormat::RGBA).unwrap().view().color(1, 1),
        Some(Color::rgb8(255 - 126, 255 - 63, 255))
    );
}
