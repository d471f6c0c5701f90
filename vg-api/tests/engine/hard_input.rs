//! Geometry at the ends of its range. Each picture has a twin with ordinary numbers, or a closed form.

use crate::{QUALITIES, context, coverage, line, pixels};
use vg_api::{geom::Arc, *};

#[track_caller]
fn assert_close(actual: &[u8], expected: &[u8], tolerance: u8) {
    assert!(expected.iter().any(|&alpha| alpha > 0));
    let worst = actual.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= tolerance, "off by {worst}");
}

fn by_pixel(alpha: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    (0..64 * 64).map(|at| alpha(at % 64, at / 64)).collect()
}

fn filled(quality: Quality, shape: &Shape) -> Vec<u8> {
    coverage(quality, |context, paint| context.fill(shape, FillRule::NonZero, paint))
}

#[test]
fn a_fill_is_right_however_far_it_reaches() {
    let below_diagonal = by_pixel(|x, y| [0, 128, 255][(x.cmp(&y) as i8 + 1) as usize]);
    for far in [1e3, 1e5, 1e9, 1e20, 3e38] {
        for quality in [Quality::FASTER, Quality::BETTER] {
            assert_close(&filled(quality, &line(&[(-far, -far), (far, far), (far, -far)])), &below_diagonal, 1);
        }
    }
    // The top of a huge circle is a level line.
    for radius in [1e6, 1e9, 1e12] {
        let circle = Path::ellipse((32.0, 20.0 - radius), (radius, radius)).into();
        assert_close(&filled(Quality::BETTER, &circle), &by_pixel(|_, y| if y < 20 { 255 } else { 0 }), 13);
    }
}

#[test]
fn a_line_with_both_ends_far_away_keeps_its_place_and_width() {
    let draw = |far: f64, stroked: bool| {
        coverage(Quality::BETTER, |context, paint| {
            context.state.transform =
                Transform::rotation(geom::euclid::Angle::degrees(20.0)).then_translate((30.0, 9.0).into());
            match stroked {
                true => context.stroke(&line(&[(-far, -far), (far, far)]), &Stroke::new(10.0), paint),
                false => context.fill(&line(&[(far, far), (far, -far), (-far, -far)]), FillRule::NonZero, paint),
            }
        })
    };
    for (far, stroked) in [1e13, 1e17, 1e30].into_iter().flat_map(|far| [(far, false), (far, true)]) {
        assert_close(&draw(far, stroked), &draw(200.0, stroked), 1);
    }
}

#[test]
fn what_is_out_of_sight_does_not_coarsen_what_is_seen() {
    let zigzag = |count: i32| {
        line(&(-count..count).map(|i| (f64::from(i) * 3.7, f64::from(i & 1) * 60.0 + 2.0)).collect::<Vec<_>>())
    };
    let draw =
        |count| coverage(Quality::BETTER, |context, paint| context.stroke(&zigzag(count), &Stroke::new(1.5), paint));
    assert_close(&draw(300_000), &draw(30), 1);
}

#[test]
fn a_transform_that_all_but_flattens_the_plane_takes_bounded_work() {
    let alphas = coverage(Quality::BETTER, |context, paint| {
        context.state.transform = Transform::scale(1.0, 1e-20);
        let arch = Path::new().move_to((10.0, 0.0)).quad_to((30.0, 1e22), (50.0, 0.0)).clone();
        context.stroke(&arch.into(), &Stroke::new(1.0), paint)
    });
    // The pen lies level, so it covers one pixel of each row on each flank.
    assert!(alphas[20 * 64..21 * 64].iter().map(|&alpha| u32::from(alpha)).sum::<u32>().abs_diff(510) < 8);
}

#[test]
fn tiny_dashes_under_a_wide_round_pen_merge_into_one_disc() {
    let pen = Stroke::new(40.0).with_cap(Cap::Round).with_dash(Dash::new([0.005, 0.005]));
    let circle = Path::ellipse((32.0, 32.0), (6.0, 6.0)).into();
    let disc = by_pixel(|x, y| {
        let offset = |pixel: usize, step: usize| pixel as f64 + (step as f64 + 0.5) / 32.0 - 32.0;
        ((0..1024).filter(|i| offset(x, i % 32).hypot(offset(y, i / 32)) < 26.0).count() * 255 / 1024) as u8
    });
    assert_close(&coverage(Quality::BETTER, |context, paint| context.stroke(&circle, &pen, paint)), &disc, 16);
}

#[test]
fn a_tangle_as_wide_as_the_surface_leaves_no_streaks() {
    let mut context = context(4096, 96);
    let mut path = Path::new();
    path.move_to((-9.0, 0.0));
    (1..900)
        .for_each(|i| _ = path.line_to((if i % 2 == 0 { -9.0 } else { 4200.0 }, f64::from(i * 7919 % 3001) / 100.0)));
    path.close().extend(&Path::rect(Rect::new(100.0, 60.0, 5000.0, 90.0)));
    context.fill(&path.into(), FillRule::NonZero, &Paint::default()).unwrap();
    let alphas = pixels(&mut context).into_iter().skip(3).step_by(4).enumerate().skip(32 * 4096);
    assert!(
        alphas
            .into_iter()
            .all(|(at, alpha)| alpha == if at % 4096 >= 100 && (60..90).contains(&(at / 4096)) { 255 } else { 0 })
    );
}

#[test]
fn a_matrix_may_be_huge_or_tiny() {
    let draw = |scale: f64| {
        coverage(Quality::BETTER, |context, paint| {
            context.state.transform = Transform::scale(1.0 / scale, 1.0 / scale);
            let circle = Path::ellipse((32.0 * scale, 32.0 * scale), (20.0 * scale, 12.0 * scale)).into();
            context.stroke(&circle, &Stroke::new(5.0 * scale).with_dash(Dash::new([9.0 * scale, 3.0 * scale])), paint)
        })
    };
    // Both pictures are within 0.05 pixels of the truth.
    [1e-30, 1e-8, 1e8, 1e30].into_iter().for_each(|scale| assert_close(&draw(scale), &draw(1.0), 26));
}

#[test]
fn dashes_far_off_the_surface_are_skipped_with_the_phase_kept() {
    let expected = by_pixel(|x, y| if x % 8 < 5 && (30..34).contains(&y) { 255 } else { 0 });
    for quality in QUALITIES {
        let (path, pen) = (line(&[(-8e12, 32.0), (8e12, 32.0)]), Stroke::new(4.0).with_dash(Dash::new([5.0, 3.0])));
        assert_close(&coverage(quality, |context, paint| context.stroke(&path, &pen, paint)), &expected, 1);
        let (path, pen) = (line(&[(0.0, 32.0), (1e12, 32.0)]), pen.with_dash(Dash::new([20.0, 1e12])));
        let lone = by_pixel(|x, y| if x < 20 && (30..34).contains(&y) { 255 } else { 0 });
        assert_close(&coverage(quality, |context, paint| context.stroke(&path, &pen, paint)), &lone, 1);
    }
}

#[test]
fn a_huge_pen_and_a_hairline_cover_their_areas() {
    let stroked =
        |width, path: Shape| coverage(Quality::BETTER, |c, paint| c.stroke(&path, &Stroke::new(width), paint));
    let band = by_pixel(|x, _| if (10..30).contains(&x) { 255 } else { 0 });
    assert_close(&stroked(1e30, line(&[(10.0, 5.0), (30.0, 5.0)])), &band, 0);
    let slanted = || line(&[(10.0, 10.0), (40.0, 40.0)]);
    assert_close(&stroked(1e20, slanted()), &stroked(200.0, slanted()), 1);
    let faint = by_pixel(|_, y| if y == 7 { 4 } else { 0 });
    assert_close(&stroked(4.0 / 255.0, line(&[(-1.0, 7.5), (70.0, 7.5)])), &faint, 1);
}

/// A pen of radius 30 on three quarters of a circle of radius 2√2 passes over every point within 27 of its centre.
#[test]
fn no_crack_opens_where_a_wide_pen_ends_on_pixel_centres() {
    for (turn, corner) in (0..8).map(|case| (f64::from(case % 4) * std::f64::consts::FRAC_PI_2, case >= 4)) {
        let arc = Arc { radii: Vec2::splat(8f64.sqrt()), rotation: 0.0, large: true, counter_clockwise: true };
        let mut path = Path::new();
        path.move_to((2.0, 2.0)).arc_to(arc, (2.0, -2.0));
        if corner {
            path.close();
        }
        let alphas = coverage(Quality::ALIASED, |context, paint| {
            let (sine, cosine) = (turn.sin().round(), turn.cos().round());
            context.state.transform = Transform::new(cosine, sine, -sine, cosine, 32.5, 32.5);
            context.stroke(&path.into(), &Stroke::new(60.0), paint)
        });
        let near = |at: &usize| (at % 64).abs_diff(32).pow(2) + (at / 64).abs_diff(32).pow(2) < 26 * 26;
        assert_eq!((0..64 * 64).filter(near).find(|&at| alphas[at] != 255), None, "turned by {turn}");
    }
}

#[test]
fn high_winding_numbers_do_not_wrap() {
    let square = [(8.0, 8.0), (40.0, 8.0), (40.0, 40.0), (8.0, 40.0)];
    let expected = by_pixel(|x, y| if (8..40).contains(&x) && (8..40).contains(&y) { 255 } else { 0 });
    for (turns, quality) in [256, 65_536].into_iter().flat_map(|turns| QUALITIES.map(|quality| (turns, quality))) {
        let shape = line(&square.repeat(turns));
        assert_close(&filled(quality, &shape), &expected, 0);
        let odd = coverage(quality, |context, paint| context.fill(&shape, FillRule::EvenOdd, paint));
        assert!(odd.iter().all(|&alpha| alpha == 0));
    }
}

#[test]
fn a_million_segments_make_a_circle() {
    let around = |i: u32| Point::new(32.0, 32.0) + Vec2::from_angle(f64::from(i) * 1e-6 * std::f64::consts::TAU) * 25.0;
    let (fine, circle) = (Path::polygon((0..1_000_000).map(around)).into(), Path::ellipse((32.0, 32.0), (25.0, 25.0)));
    let stroked = |shape: &Shape| coverage(Quality::BETTER, |c, paint| c.stroke(shape, &Stroke::new(6.0), paint));
    // The flattening tolerance of 0.05 pixels, over a diagonal of √2.
    assert_close(&filled(Quality::BETTER, &fine), &filled(Quality::BETTER, &circle.clone().into()), 19);
    assert_close(&stroked(&fine), &stroked(&circle.into()), 19);
}

#[test]
fn a_number_that_is_not_finite_spoils_only_its_own_draw() {
    let (paint, triangle) = (Paint::default(), line(&[(1.0, 1.0), (30.0, 2.0), (9.0, 30.0)]));
    let mut expected = context(32, 32);
    expected.fill(&triangle, FillRule::NonZero, &paint).unwrap();
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e39] {
        let mut context = context(32, 32);
        let refusals = [
            context.fill(&line(&[(0.0, 0.0), (bad, 9.0), (9.0, 9.0)]), FillRule::NonZero, &paint),
            context.stroke(&triangle, &Stroke::new(bad), &paint),
            context.stroke(&triangle, &Stroke::new(9.0).with_dash(Dash::new([bad, 1.0])), &paint),
            context.stroke(&triangle, &Stroke::new(9.0).with_dash(Dash::new([1.0, 1.0]).with_phase(bad)), &paint),
            {
                context.state.transform = Transform::translation(bad, 0.0);
                context.fill(&triangle, FillRule::NonZero, &paint)
            },
        ];
        assert_eq!(refusals, [const { Err(Error::NotFinite) }; 5]);
        context.state.transform = Transform::new(1.0, 2.0, 2.0, 4.0, 0.0, 0.0);
        context.stroke(&triangle, &Stroke::new(9.0), &paint).unwrap();
        context.state.transform = Transform::identity();
        context.fill(&triangle, FillRule::NonZero, &paint).unwrap();
        assert!(pixels(&mut context) == pixels(&mut expected));
    }
}

/// OpenVG gives the gradient function of each the value 1.
#[test]
fn degenerate_gradients_take_the_last_colour() {
    let ramp = || Ramp::new([(0.0, Color::WHITE), (1.0, Color::rgb8(0, 90, 0))]);
    let gradients = [
        Gradient::linear((3.0, 3.0), (3.0, 3.0), ramp()),
        Gradient::radial((3.0, 3.0), 0.0, ramp()),
        Gradient::radial((3.0, 3.0), -4.0, ramp()),
        Gradient::new(GradientKind::Sweep { center: Point::ZERO, start: 0.0, end: f64::INFINITY }, ramp()),
        Gradient::new(
            GradientKind::Conical {
                from: Point::ZERO,
                from_radius: f64::NAN,
                to: Point::new(3.0, 3.0),
                to_radius: 9.0,
            },
            ramp(),
        ),
    ];
    for gradient in gradients {
        let mut context = context(8, 8);
        context.fill(&Rect::new(0.0, 0.0, 8.0, 8.0).into(), FillRule::NonZero, &gradient.into()).unwrap();
        assert_eq!(pixels(&mut context), [0, 90, 0, 255].repeat(64));
    }
}

#[test]
fn rectangles_whose_arithmetic_overflows_are_clipped() {
    let mut context = context(8, 8);
    let everything = PixelRect::new(PixelPoint::splat(i32::MIN), PixelPoint::splat(i32::MAX));
    context.state.scissor = Some(Region::new([everything, pixel_rect(i32::MAX, 0, i32::MAX, 4)]).unwrap().into());
    context.clear(everything, Color::WHITE).unwrap();
    context.clear_mask(everything).unwrap();
    let black = Image::new(4, 4, PixelFormat::RGBA).unwrap();
    for far in [i32::MIN, i32::MAX].map(PixelPoint::splat) {
        context.write_pixels(far, black.view()).unwrap();
        context.copy_pixels(pixel_rect(0, 0, i32::MAX, i32::MAX), far).unwrap();
    }
    assert_eq!(pixels(&mut context), [255; 256]);
}
