//! Lines that are thinner than the lanes between samples, against areas that follow from arithmetic.

use crate::{alphas, context, ink};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use std::sync::Arc;
use vg_api::gpu::Gpu;
use vg_api::{Color, Context, Dash, FillRule, MaskOp, Path, Quality, Rect, Region, Shape, Stroke, Style};
use vg_api::{Transform, pixel_rect};

crate::tests![
    a_stroke_shows_at_any_place_and_slope,
    thin_fills_show_at_any_place,
    short_dashes_and_subpaths_show,
    a_pen_that_the_transform_squeezes_shows,
    each_pixel_of_a_shape_with_a_thin_arm_has_its_area,
    a_hairline_sets_a_mask_and_obeys_a_scissor,
    a_hairline_crosses_the_widest_surface,
    the_upload_follows_the_length,
    other_draws_stay_on_the_device,
];

const ANTIALIASED: [Quality; 2] = [Quality::FASTER, Quality::BETTER];

/// Level and upright.
const AXES: [f64; 2] = [0.0, FRAC_PI_2];

fn line(from: (f64, f64), to: (f64, f64)) -> Path {
    Path::new().move_to(from).line_to(to).clone()
}

fn joined(paths: impl IntoIterator<Item = Path>) -> Path {
    let mut all = Path::new();
    paths.into_iter().for_each(|path| all.extend(&path));
    all
}

fn draw(context: &mut Context<'_>, shape: &Shape, style: &Style) {
    match style {
        Style::Fill(rule) => context.fill(shape, *rule, &Color::BLACK.into()).unwrap(),
        Style::Stroke(pen) => context.stroke(shape, pen, &Color::BLACK.into()).unwrap(),
    }
}

/// Turns a path about the middle of the surface, moves it across a whole pixel in small steps, and expects its `area`
/// at each. At most `edge_pixels` are partly covered, and each of those is rounded to a byte.
#[track_caller]
fn expect_everywhere(gpu: &Gpu, path: Path, style: Style, angles: &[f64], area: f64, edge_pixels: f64) {
    let shape = Shape::new(path);
    let mut context = context(gpu, 100, 100);
    for quality in ANTIALIASED {
        context.state.quality = quality;
        for angle in angles {
            let (sin, cos) = angle.sin_cos();
            for shift in (0..40).map(|step| f64::from(step) * 0.0253) {
                context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
                context.state.transform = Transform::new(cos, sin, -sin, cos, 50.0 - shift * sin, 50.0 + shift * cos);
                draw(&mut context, &shape, &style);
                let found = ink(&mut context);
                let slack = edge_pixels / 255.0;
                assert!((found - area).abs() <= slack, "{found} is not {area} at {quality:?}, {angle}, {shift}");
            }
        }
    }
}

fn a_stroke_shows_at_any_place_and_slope(gpu: &Gpu) {
    // The samples also line up along diagonals, and along slopes of one half.
    let angles = [0.0, FRAC_PI_2, FRAC_PI_4, 0.5f64.atan(), 0.001];
    for width in [0.03, 0.1, 0.17] {
        let pen = Style::Stroke(Stroke::new(width));
        expect_everywhere(gpu, line((-40.0, 0.0), (40.0, 0.0)), pen, &angles, 80.0 * width, 2.0 * 82.0);
    }
}

fn thin_fills_show_at_any_place(gpu: &Gpu) {
    let non_zero = || Style::Fill(FillRule::NonZero);
    let bar = |y: f64| Path::rect(Rect::new(-40.0, y, 40.0, y + 0.1));
    expect_everywhere(gpu, joined([bar(0.0), bar(9.0)]), non_zero(), &AXES, 16.0, 4.0 * 80.0);

    let sliver = Path::polygon([(-40.0, 0.0), (40.0, 0.0), (39.0, 0.12)]);
    expect_everywhere(gpu, sliver, non_zero(), &AXES, 80.0 * 0.12 / 2.0, 2.0 * 80.0);

    let arm = [(-40.0, 0.0), (40.0, 0.0), (40.0, 0.1), (-38.0, 0.1), (-38.0, 2.0), (-40.0, 2.0)];
    expect_everywhere(gpu, Path::polygon(arm), non_zero(), &AXES, 4.0 + 7.8, 2.0 * 80.0 + 4.0);

    let frame = joined([10.0, 9.9].map(|half| Path::rect(Rect::new(-half, -half, half, half))));
    expect_everywhere(gpu, frame, Style::Fill(FillRule::EvenOdd), &[0.0], 400.0 - 19.8 * 19.8, 2.0 * 84.0);

    // A line in the guise of a curve.
    let mut curved = Path::new();
    curved.move_to((-40.0, 0.0)).cubic_to((-9.0, 0.0), (9.0, 0.0), (40.0, 0.0));
    curved.line_to((40.0, 0.1)).quad_to((0.0, 0.1), (-40.0, 0.1));
    expect_everywhere(gpu, curved, non_zero(), &AXES, 8.0, 2.0 * 80.0);
}

fn short_dashes_and_subpaths_show(gpu: &Gpu) {
    let ticks = Style::Stroke(Stroke::new(20.0).with_dash(Dash::new([0.1, 9.9])));
    expect_everywhere(gpu, line((0.0, -20.0), (0.0, 19.0)), ticks, &AXES, 4.0 * 2.0, 4.0 * 2.0 * 20.0);
    expect_everywhere(gpu, line((0.0, 0.0), (0.0, 0.1)), Style::Stroke(Stroke::new(80.0)), &AXES, 8.0, 2.0 * 80.0);
}

fn a_pen_that_the_transform_squeezes_shows(gpu: &Gpu) {
    let mut context = context(gpu, 100, 4);
    // From 1.95 to 2.05, where neither quality has a sample.
    context.state.transform = Transform::new(1.0, 0.0, 0.0, 0.01, 0.0, 2.0);
    for quality in ANTIALIASED {
        context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
        context.state.quality = quality;
        draw(&mut context, &line((10.0, 0.0), (90.0, 0.0)).into(), &Style::Stroke(Stroke::new(10.0)));
        assert!((ink(&mut context) - 8.0).abs() <= 160.0 / 255.0);
    }
}

/// Checks each pixel against the area that it shares with disjoint rectangles.
#[track_caller]
fn expect_rects(context: &mut Context<'_>, rects: &[Rect]) {
    let width = context.bounds().width();
    for (i, alpha) in (0..).zip(alphas(context)) {
        let pixel = Rect::from_origin_size((f64::from(i % width), f64::from(i / width)), (1.0, 1.0));
        let area: f64 = rects.iter().map(|rect| rect.intersect(pixel).area()).sum();
        assert!((f64::from(alpha) - area * 255.0).abs() <= 1.0, "{alpha} is not {area} in {pixel:?}");
    }
}

/// The shape has solid runs, partly covered runs and gaps, both short and long, and leaves the surface.
fn each_pixel_of_a_shape_with_a_thin_arm_has_its_area(gpu: &Gpu) {
    let rects = [
        Rect::new(3.3, 2.5, 120.7, 21.25),
        Rect::new(130.5, 2.5, 150.5, 21.25),
        Rect::new(260.2, 1.5, 400.0, 40.0),
        Rect::new(7.0, 25.45, 250.0, 25.55),
    ];
    let mut context = context(gpu, 341, 30);
    draw(&mut context, &joined(rects.map(Path::rect)).into(), &Style::Fill(FillRule::NonZero));
    expect_rects(&mut context, &rects);
    assert_eq!(gpu.counters().hairline_draws, 1);
}

fn a_hairline_sets_a_mask_and_obeys_a_scissor(gpu: &Gpu) {
    let lines = Shape::new(joined([4.0, 24.0].map(|y| line((2.0, y), (30.0, y)))));
    let pen = Style::Stroke(Stroke::new(0.1));
    let swept = |right: f64| [4.0, 24.0].map(|y| Rect::new(2.0, y - 0.05, right, y + 0.05));

    // The mask starts full, so what lies between the lines must be cleared.
    let mut masked = context(gpu, 32, 32);
    masked.render_to_mask(MaskOp::Set, &lines, &pen).unwrap();
    masked.state.masking = true;
    draw(&mut masked, &Rect::new(0.0, 0.0, 32.0, 32.0).into(), &Style::Fill(FillRule::NonZero));
    expect_rects(&mut masked, &swept(30.0));

    let mut scissored = context(gpu, 32, 32);
    scissored.state.scissor = Some(Arc::new(Region::new([pixel_rect(0, 0, 13, 32)]).unwrap()));
    draw(&mut scissored, &lines, &pen);
    expect_rects(&mut scissored, &swept(13.0));
}

fn a_hairline_crosses_the_widest_surface(gpu: &Gpu) {
    let mut context = context(gpu, 8192, 4);
    draw(&mut context, &line((0.5, 2.0), (1e9, 2.0)).into(), &Style::Stroke(Stroke::new(0.1)));
    expect_rects(&mut context, &[Rect::new(0.5, 1.95, 8192.0, 2.05)]);
}

fn the_upload_follows_the_length(gpu: &Gpu) {
    let mut context = context(gpu, 1000, 1000);
    draw(&mut context, &line((0.0, 0.0), (1000.0, 1000.0)).into(), &Style::Stroke(Stroke::new(0.1)));
    context.flush().unwrap();
    // It touches at most three squares of 8 × 8 pixels in each of 125 rows.
    let bytes = gpu.counters().image_bytes;
    assert!(bytes <= 125 * 3 * 64, "{bytes} bytes");
    assert_eq!(gpu.counters().passes, 1);
}

fn other_draws_stay_on_the_device(gpu: &Gpu) {
    let mut context = context(gpu, 100, 100);
    let square = |x: f64, y: f64| Path::rect(Rect::new(x, y, x + 20.0, y + 20.0));
    let fills = [
        // Edges that coincide, and edges that are nearly level with each other but not side by side.
        joined([square(5.0, 5.0), square(25.0, 5.0), square(50.0, 5.05)]),
        // A speck, and a subpath without area.
        joined([square(5.0, 50.0), Path::ellipse((70.0, 70.0), (0.05, 0.05)), line((1.0, 90.0), (99.0, 93.0))]),
        Path::polygon((0..999).map(|i| (f64::from(i) * PI / 499.5).sin_cos()).map(|(y, x)| (x * 40.0, y * 40.0))),
    ];
    let diagonal = Shape::new(line((0.0, 0.0), (99.0, 99.0)));
    for quality in ANTIALIASED {
        context.state.quality = quality;
        fills.iter().for_each(|path| draw(&mut context, &path.clone().into(), &Style::Fill(FillRule::NonZero)));
        draw(&mut context, &diagonal, &Style::Stroke(Stroke::new(0.36)));
    }
    // Aliased coverage goes by centres, however thin the line.
    context.state.quality = Quality::ALIASED;
    draw(&mut context, &diagonal, &Style::Stroke(Stroke::new(0.1)));
    context.flush().unwrap();
    assert_eq!(gpu.counters().hairline_draws, 0);
}
