//! Geometry against closed forms and dense sampling.

use proptest::prelude::*;
use std::f64::consts::PI;
use vg_geom::effects::{EffectError, StampStyle, jitter, round_corners, stamp};
use vg_geom::kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Shape, Size};
use vg_geom::*;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn point() -> impl Strategy<Value = Point> {
    (-200.0..200.0, -200.0..200.0).prop_map(Point::from)
}

fn vertices(path: &Path, view: &View) -> Vec<Point> {
    let mut lines = BezPath::new();
    flatten(path, view, &mut lines);
    lines.elements().iter().filter_map(PathEl::end_point).collect()
}

/// The same by way of an outline, for a path of one subpath that does not end at its start.
fn outline_vertices(path: &Path, view: &View) -> Vec<Point> {
    let mut outline = Outline::new();
    flatten(path, view, &mut outline);
    outline.lines().map(|[from, _]| from).collect()
}

fn distance(p: Point, polyline: &[Point]) -> f64 {
    polyline.windows(2).map(|w| Line::new(w[0], w[1]).nearest(p, 0.0).distance_sq).fold(f64::MAX, f64::min).sqrt()
}

fn arc(rx: f64, ry: f64, rotation: f64, large: bool, counter_clockwise: bool) -> Arc {
    Arc { radii: Vec2::new(rx, ry), rotation, large, counter_clockwise }
}

fn data(codes: &[u8], values: &[f32]) -> PathData {
    let mut data = PathData::default();
    data.append_raw(&codes.iter().map(|&code| Command::from_code(code).unwrap()).collect::<Vec<_>>(), values).unwrap();
    data
}

#[track_caller]
fn near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected}");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn flattened_beziers_stay_within_the_tolerance(
        p in [point(), point(), point(), point()],
        tolerance in 0.01..1.0,
        cubic: bool,
        balanced: bool,
    ) {
        let (mut path, stretch) = (Path::new(), Transform::<UserSpace>::new(3.0, 0.5, -1.0, 0.7, 5.0, 5.0));
        if cubic { path.move_to(p[0]).cubic_to(p[1], p[2], p[3]) } else { path.move_to(p[0]).quad_to(p[1], p[2]) };
        let polyline = vertices(&path, &View::new(tolerance).with_transform(stretch).with_balance(balanced));
        for t in (0..=300).map(|i| f64::from(i) / 300.0) {
            let mut level = p[..3 + usize::from(cubic)].to_vec();
            while level.len() > 1 {
                level = level.windows(2).map(|w| w[0].lerp(w[1], t)).collect();
            }
            let exact = Point::new(3.0 * level[0].x - level[0].y + 5.0, 0.5 * level[0].x + 0.7 * level[0].y + 5.0);
            prop_assert!(distance(exact, &polyline) <= tolerance);
        }
    }

    #[test]
    fn arcs_follow_their_ellipse(
        rx in 1.0..300.0,
        ry in 1.0..300.0,
        rotation in 0.0..7.0,
        start in 0.0..7.0,
        sweep in 0.05..6.2f64,
        ccw: bool,
        balanced: bool,
    ) {
        let on = |angle: f64| {
            Point::ZERO
                + Vec2::from_angle(rotation) * (rx * angle.cos())
                + Vec2::from_angle(rotation).turn_90() * (ry * angle.sin())
        };
        let signed = if ccw { sweep } else { -sweep };
        let mut path = Path::new();
        path.move_to(on(start)).arc_to(arc(rx, ry, rotation, sweep > PI, ccw), on(start + signed));
        let polyline = vertices(&path, &View::new(0.1).with_balance(balanced));
        let exact: Vec<_> = (0..=2000).map(|i| on(start + signed * f64::from(i) / 2000.0)).collect();
        prop_assert!(exact.iter().step_by(5).all(|&p| distance(p, &polyline) <= 0.1));
        near(Measure::new(&path).length(), exact.windows(2).map(|w| w[0].distance(w[1])).sum(), 0.02);
        let (bounds, sampled) =
            (path.bounds().unwrap(), exact.iter().fold(Rect::from_points(exact[0], exact[0]), |r, &p| r.union_pt(p)));
        near(
            bounds.origin().distance(sampled.origin()) + (bounds.size() - sampled.size()).to_vec2().hypot(),
            0.0,
            0.01,
        );
    }

    #[test]
    fn a_segment_and_its_reverse_flatten_alike(
        p in [point(), point(), point(), point()],
        kind in 0..3,
        large: bool,
        scale in 0.1..40.0,
        balanced: bool,
    ) {
        let build = |[a, b, c, d]: [Point; 4], forward: bool| {
            let mut path = Path::new();
            match kind {
                0 => path.move_to(a).cubic_to(b, c, d),
                1 => path.move_to(a).quad_to(p[1], d),
                _ => path.move_to(a).arc_to(arc(p[1].x, p[1].y, p[2].x, large, forward), d),
            };
            let view = View::new(0.1).with_transform(Transform::<UserSpace>::scale(scale, 1.0)).with_balance(balanced);
            [vertices(&path, &view), outline_vertices(&path, &view)]
        };
        let mut backward = build([p[3], p[2], p[1], p[0]], false);
        backward.iter_mut().for_each(|points| points.reverse());
        prop_assert_eq!(build(p, true), backward);
    }

    #[test]
    fn an_outline_gets_the_points_that_any_sink_does(
        p in [point(), point(), point(), point()],
        tolerance in 0.01..1.0,
        balanced: bool,
    ) {
        let mut path = Path::new();
        path.move_to(p[0]).cubic_to(p[1], p[2], p[3]).quad_to(p[1], p[2]);
        let view = View::new(tolerance).with_balance(balanced);
        let (plain, fast) = (vertices(&path, &view), outline_vertices(&path, &view));
        prop_assert_eq!(plain.len(), fast.len());
        prop_assert!(plain.iter().zip(fast).all(|(plain, fast)| plain.distance(fast) < 1e-4));
    }

    #[test]
    fn balanced_chords_keep_a_discs_area_and_stay_near_its_rim(size in -2.0..8.0f64, as_cubics: bool) {
        const TOLERANCE: f64 = 1.0 / 32.0;
        let radius = size.exp2();
        let disc = Path::ellipse((0.0, 0.0), (radius, radius));
        let path = if as_cubics { disc.to_kurbo(1e-4).into() } else { disc };
        let rim = vertices(&path, &View::new(TOLERANCE).with_balance(true));
        let area = rim.windows(2).map(|line| line[0].to_vec2().cross(line[1].to_vec2()) / 2.0).sum::<f64>();
        // As a distance from the rim, the error of the area is a small part of what chords on the curve would have.
        near((area.abs() - PI * radius * radius) / (2.0 * PI * radius), 0.0, (TOLERANCE / 8.0).min(radius / 100.0));
        for line in rim.windows(2) {
            near(line[0].to_vec2().hypot(), radius, TOLERANCE);
            near(line[0].midpoint(line[1]).to_vec2().hypot(), radius, TOLERANCE);
        }
    }

    #[test]
    fn absolute_segments_give_the_path_that_drawing_them_does(
        segments in prop::collection::vec((0..5usize, any::<[i8; 6]>()), 0..9),
    ) {
        let mut expected = Path::new();
        let mut stored = PathData::default();
        for (kind, values) in segments {
            let [a, b, c] = [0, 2, 4].map(|i| Point::new(values[i].into(), values[i + 1].into()));
            match kind {
                0 => expected.close(),
                1 => expected.move_to(a),
                2 => expected.line_to(a),
                3 => expected.quad_to(a, b),
                _ => expected.cubic_to(a, b, c),
            };
            let command = Command::from_code([0, 2, 4, 10, 12][kind]).unwrap();
            stored.append_raw(&[command], &values[..command.coordinate_count()]).unwrap();
        }
        let mut reused = Path::ellipse((1.0, 2.0), (3.0, 4.0));
        stored.write_path(&mut reused);
        prop_assert_eq!(reused, expected);
    }

    #[test]
    fn clipping_keeps_every_winding_inside(
        corners in prop::collection::vec(point(), 3..9),
        probe in (-39.0..49.0, -29.0..59.0),
    ) {
        let (path, clip) = (Path::polygon(corners), Rect::new(-40.0, -30.0, 50.0, 60.0));
        let mut clipped = BezPath::new();
        flatten(&path, &View::new(0.1).with_clip(clip), &mut clipped);
        prop_assert!(clip.contains_rect(clipped.bounding_box()));
        prop_assert_eq!(clipped.winding(probe.into()), path.to_kurbo(1.0).winding(probe.into()));
    }

    #[test]
    fn a_warp_takes_corners_to_corners(shift in [point(), point(), point(), point()]) {
        let square = [(0.0, 0.0), (900.0, 0.0), (0.0, 900.0), (900.0, 900.0)].map(Point::from);
        let quad = [0, 1, 2, 3].map(|i| square[i] + shift[i].to_vec2());
        let warp = Projective::<ImageSpace>::quad_to_quad(square, quad).unwrap();
        for (from, to) in square.into_iter().zip(quad) {
            near(warp.apply(from).unwrap().distance(to), 0.0, 1e-6);
            near(warp.inverse().unwrap().apply(to).unwrap().distance(from), 0.0, 1e-6);
        }
    }
}

#[test]
fn far_geometry_is_clipped_exactly_and_cheaply() {
    let view = View::new(0.05).with_clip(Rect::new(0.0, 0.0, 100.0, 100.0));
    let mut half = BezPath::new();
    flatten(&Path::polygon([(-1e30, -1e30), (1e30, 1e30), (1e30, -1e30)]), &view, &mut half);
    near(half.area().abs(), 5000.0, 1e-6);

    let mut rim = BezPath::new();
    flatten(&Path::ellipse((50.0, 30.0 - 1e12), (1e12, 1e12)), &view, &mut rim);
    near(rim.area().abs(), 3000.0, 5.0);
    assert!(rim.elements().len() < 400);
}

#[test]
fn a_path_without_a_move_starts_at_the_transformed_origin() {
    let (shift, lines) = (Transform::<UserSpace>::translation(16.0, 8.0), [PathEl::LineTo(Point::new(3.0, 0.0))]);
    let mut direct = BezPath::new();
    flatten(lines, &View::new(0.1).with_transform(shift), &mut direct);
    assert_eq!(direct.bounding_box(), Rect::new(16.0, 8.0, 19.0, 8.0));
    assert_eq!(Path::from_iter(lines).transformed(&shift).bounds(), Some(Rect::new(16.0, 8.0, 19.0, 8.0)));
}

#[test]
fn arcs_that_cannot_be_drawn_as_asked_grow_or_straighten() {
    let length = |arc: Arc| Measure::new(&*Path::new().move_to((0.0, 0.0)).arc_to(arc, (10.0, 0.0))).length();
    near(length(arc(1.0, -1.0, 0.0, false, true)), 5.0 * PI, 1e-6);
    near(length(arc(0.0, 7.0, 0.0, true, true)), 10.0, 1e-9);
    near(length(arc(1e20, 1e20, 1.0, false, false)), 10.0, 1e-9);
}

#[test]
fn stations_prefer_the_incoming_side_and_ignore_moves() {
    let broken = data(&[2, 4, 2, 4, 2], &[0., 0., 10., 0., 10., 10., 10., 20., 77., 77.]);
    let at = |segments, distance| broken.measure(segments).unwrap().at(distance);
    assert_eq!(at(0..5, 10.0), Station { point: Point::new(10.0, 0.0), tangent: Vec2::new(1.0, 0.0) });
    assert_eq!(at(0..5, 99.0), Station { point: Point::new(10.0, 20.0), tangent: Vec2::new(0.0, 1.0) });
    assert_eq!(at(2..5, -1.0).point, Point::new(10.0, 10.0));
    assert_eq!(at(2..3, 0.0), Station { point: Point::ZERO, tangent: Vec2::new(1.0, 0.0) });
    assert_eq!(broken.measure(4..6).err(), Some(PathDataError::OutOfRange));
}

#[test]
fn smooth_and_relative_segments_resolve_by_table_6() {
    let given = data(&[3, 7, 9, 11, 15, 17, 0, 5], &[1., 1., 2., 3., 1., 0., 1., 1., 2., 2., 1., 0., 1., 1., 4., 4.]);
    let mut expected = Path::new();
    expected
        .move_to((1., 1.))
        .line_to((3., 1.))
        .line_to((3., 4.))
        .quad_to((4., 4.), (4., 5.))
        .quad_to((4., 6.), (6., 7.));
    expected.cubic_to((8., 8.), (7., 7.), (7., 8.)).close().line_to((5., 5.));
    assert_eq!(given.to_path(), expected);
    assert_eq!(Command::from_code(26), None);
}

#[test]
fn integer_paths_round_to_their_own_grid() {
    let mut coarse = PathData::new(Datatype::I8, 0.5, 10.0);
    coarse.append_polygon(&[[10.3, 9.1], [500.0, 10.0]], false).unwrap();
    assert_eq!(coarse.coordinates(), [10.5, 9.0, 73.5, 10.0]);
    coarse.modify(1..2, &[-2i8, 4]).unwrap();
    assert_eq!(coarse.coordinates()[2..], [9.0, 12.0]);
    assert_eq!(coarse.modify(0..1, &[1i8]), Err(PathDataError::CoordinateCount));
}

#[test]
fn a_transformed_ellipse_keeps_its_area_times_the_determinant() {
    let (mut ellipse, mut mapped) = (PathData::default(), PathData::default());
    ellipse.append_round_rect(Point::new(1.0, 2.0), Size::new(40.0, 20.0), Size::new(99.0, 99.0)).unwrap();
    mapped.append_transformed(&ellipse, &Transform::<UserSpace>::new(1.0, 2.0, 3.0, -1.0, 9.0, 9.0)).unwrap();
    near(mapped.to_path().to_kurbo(1e-6).area(), PI * 20.0 * 10.0 * -7.0, 0.01);
}

#[test]
fn interpolation_promotes_segments_or_refuses() {
    let (line, quad) = (data(&[2, 7], &[0., 0., 8.]), data(&[2, 10], &[0., 0., 3., 3., 6., 0.]));
    let mut out = PathData::default();
    assert_eq!(out.append_interpolated(&line, &quad, 0.5), Err(PathDataError::Incompatible));
    out.append_interpolated(&quad, &data(&[2, 12], &[0., 0., 4., 4., 4., 4., 8., 0.]), 0.5).unwrap();
    assert_eq!(out.coordinates(), [0., 0., 3., 3., 4., 3., 7., 0.]);
}

#[test]
fn the_segment_limit_holds_at_its_value() {
    let (mut long, closes) = (PathData::default(), vec![Command::from_code(0).unwrap(); MAX_SEGMENTS]);
    assert_eq!(long.append_raw::<f32>(&closes, &[]), Ok(()));
    assert_eq!(long.append_raw::<f32>(&closes[..1], &[]), Err(PathDataError::TooManySegments));
    assert_eq!(long.commands().len(), MAX_SEGMENTS);
    let endless = PathData::default().append_arc(Point::ZERO, Size::new(1.0, 1.0), 0.0, 1e30, ArcClosure::Open);
    assert_eq!(endless, Err(PathDataError::TooManySegments));
}

#[test]
fn effects_have_the_geometry_that_they_promise() {
    let square = Path::rect(Rect::new(0.0, 0.0, 100.0, 100.0));
    // A parabola cuts a third of its control triangle, r²/2, off each corner.
    near(round_corners(&square, 30.0).unwrap().to_kurbo(0.0).area(), 10_000.0 - 4.0 * 900.0 / 6.0, 1e-6);

    let line: Path = Path::new().move_to((0.0, 0.0)).line_to((100.0, 0.0)).clone();
    let shaken = vertices(&jitter(&line, 10.0, 2.0, 5).unwrap(), &View::new(1.0));
    assert!(shaken.iter().enumerate().all(|(i, p)| (p.x - i as f64 * 10.0).abs() < 1e-9 && p.y.abs() <= 2.0));
    assert!(shaken.len() == 11 && shaken.iter().any(|p| p.y.abs() > 0.5));

    let mark = Path::rect(Rect::new(0.0, 0.0, 2.0, 1.0));
    let stamped = stamp(&line, &mark, 30.0, 25.0, StampStyle::Rotate).unwrap();
    assert_eq!(stamped.bounds(), Some(Rect::new(5.0, 0.0, 97.0, 1.0)));
    assert_eq!(stamp(&line, &mark, 1e-9, 0.0, StampStyle::Morph), Err(EffectError::TooManySegments));
    assert_eq!(jitter(&line, 0.0, 1.0, 0), Err(EffectError::BadLength));
}

#[test]
fn a_transformed_path_without_a_move_starts_where_the_origin_lands() {
    let [mut source, mut moved] = [(); 2].map(|()| PathData::new(Datatype::F32, 1.0, 0.0));
    source.append(&[Command { kind: SegmentKind::Line, relative: true }], &[3.0, 4.0]).unwrap();
    moved.append_transformed(&source, &Transform::<UserSpace, UserSpace>::translation(10.0, 20.0)).unwrap();
    assert_eq!(moved.to_path().bounds(), Some(Rect::new(10.0, 20.0, 13.0, 24.0)));
}

#[test]
fn a_transformed_path_without_a_move_carries_on_the_one_before() {
    let [mut source, mut whole] = [(); 2].map(|()| PathData::new(Datatype::F32, 1.0, 0.0));
    let line = Command { kind: SegmentKind::Line, relative: false };
    source.append(&[line], &[3.0, 4.0]).unwrap();
    whole.append(&[line], &[1.0, 2.0]).unwrap();
    whole.append_transformed(&source, &Transform::<UserSpace, UserSpace>::translation(10.0, 20.0)).unwrap();
    assert_eq!((whole.commands(), whole.coordinates()), (&[line; 2][..], &[1.0, 2.0, 13.0, 24.0][..]));
}

#[test]
fn transformed_copies_that_begin_with_a_relative_move_land_in_place() {
    let tick = data(&[3, 5], &[10., 10., 8., 0.]);
    let mut copies = PathData::default();
    for step in [10.0, 20.0, 30.0] {
        copies.append_transformed(&tick, &Transform::<UserSpace>::translation(step, step)).unwrap();
    }
    let ends: Vec<_> = vertices(&copies.to_path(), &View::new(0.1)).iter().map(|point| point.x).collect();
    assert_eq!(ends, [20.0, 28.0, 30.0, 38.0, 40.0, 48.0]);
}

#[test]
fn a_long_path_is_measured_and_modified_anywhere() {
    // Level lines of one coordinate and slanted ones of two take turns. All are relative, and 5 long.
    let mut stairs = data(&[7, 5].repeat(50), &[5., 3., 4.].repeat(50));
    stairs.append(data(&[0], &[]).commands(), &[0.0f32; 0]).unwrap();
    for index in [70, 31, 32, 99, 0] {
        assert_eq!(stairs.coordinate_range(index..index + 1).unwrap().start, index + index / 2);
        assert_eq!(stairs.measured(index..index + 1).unwrap().length(), 5.0);
    }
    assert_eq!(stairs.measured(80..82).unwrap().at(0.0).point, Point::new(320.0, 160.0));
    stairs.modify(40..41, &[105.0f32]).unwrap();
    assert_eq!(stairs.measured(80..82).unwrap().at(0.0).point, Point::new(420.0, 160.0));
    near(stairs.measured(100..101).unwrap().length(), 500.0f64.hypot(200.0), 1e-9);
    assert_eq!(stairs.measured(101..102).err(), Some(PathDataError::OutOfRange));
}

#[test]
fn what_is_remembered_of_a_path_follows_its_changes() {
    // An absolute move to the origin, and then absolute lines to (i, 0).
    let xs: Vec<f32> = (0..200u8).flat_map(|i| [i.into(), 0.0]).collect();
    let mut trace = data(&[&[2][..], &[4; 199]].concat(), &[0.0; 400]);
    trace.modify(0..200, &xs).unwrap();
    let length_of = |trace: &mut PathData, index: usize| trace.measured(index..index + 1).unwrap().length();
    assert_eq!(length_of(&mut trace, 199), 1.0);
    assert_eq!(trace.measured_bounds(), Ok(Some(Rect::new(0.0, 0.0, 199.0, 0.0))));

    // The last point before a landmark is where the segment after that starts.
    trace.modify(63..64, &[60.0f32, 3.0]).unwrap();
    assert_eq!([64, 96, 199].map(|index| length_of(&mut trace, index)), [5.0, 1.0, 1.0]);
    assert_eq!(trace.measured_bounds(), Ok(Some(Rect::new(0.0, 0.0, 199.0, 3.0))));

    // A close, however far on, leads to the start of the subpath. So does a relative line that follows it.
    trace.append(data(&[0, 5], &[0.0; 2]).commands(), &[0.0f32, -7.0]).unwrap();
    assert_eq!(trace.measured_bounds(), Ok(Some(Rect::new(0.0, -7.0, 199.0, 3.0))));
    trace.modify(0..1, &[-1.0f32, 0.0]).unwrap();
    assert_eq!(length_of(&mut trace, 200), 200.0);
    assert_eq!(trace.measured_bounds(), Ok(Some(Rect::new(-1.0, -7.0, 199.0, 3.0))));
    trace.clear();
    assert_eq!(trace.measured_bounds(), Ok(None));
}
