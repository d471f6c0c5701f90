//! Coverage against a scanline oracle that sorts crossings in double precision.

mod busy;
mod focus;
mod oracle;
mod samples;

use oracle::{Errors, oracle};
use proptest::prelude::*;
use std::f64::consts::PI;
use vg_geom::{Outline, Path, PixelPoint, Point, Rect, Transform, UserSpace, Vec2, View, flatten, pixel_rect};
use vg_raster::*;
use vg_stroke::{Join, Stroke, Stroker};

const SIDE: usize = 37;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(3), failure_persistence: None, ..Default::default() }
}

/// Anywhere on or near the surface, or on a half-pixel grid, where ties are common.
fn point() -> impl Strategy<Value = Point> {
    let coordinate = || prop_oneof![-8.0..45.0, (-4..80).prop_map(|half| f64::from(half) / 2.0)];
    (coordinate(), coordinate()).prop_map(Point::from)
}

fn rule() -> impl Strategy<Value = FillRule> {
    prop_oneof![Just(FillRule::EvenOdd), Just(FillRule::NonZero)]
}

fn outline(path: &Path) -> Outline {
    let mut outline = Outline::new();
    flatten(path, &View::new(0.05), &mut outline);
    outline
}

fn dense(tiles: &Tiles, side: usize) -> Vec<u8> {
    let mut pixels = vec![0; side * side];
    tiles.write_rows(&mut pixels, side, side as isize).unwrap();
    pixels
}

fn draw(rasterizer: &mut Rasterizer, outline: &Outline, rule: FillRule, coverage: Coverage) -> Vec<u8> {
    let mut tiles = Tiles::new();
    rasterizer.rasterize(outline, &Job::new(SIDE as u32, SIDE as u32, rule, coverage), &mut tiles);
    dense(&tiles, SIDE)
}

fn levels() -> Vec<Rasterizer> {
    SimdLevel::available().into_iter().map(Rasterizer::with_simd).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn true_area_is_exact_on_self_crossing_fills(
        polygons in prop::collection::vec(prop::collection::vec(point(), 3..14), 1..4),
        rule in rule(),
    ) {
        let outline = outline(
            &polygons.into_iter().flat_map(|corners| Path::polygon(corners).elements().collect::<Vec<_>>()).collect(),
        );
        let exact = oracle(&outline, rule);
        for rasterizer in &mut levels() {
            let errors = Errors::new(&draw(rasterizer, &outline, rule, Coverage::TrueArea), &exact);
            prop_assert!(errors.is_true_area(), "{errors:?}");
        }
    }

    #[test]
    fn true_area_is_exact_on_self_crossing_strokes(p in prop::collection::vec(point(), 7), width in 0.1..12.0) {
        let (mut path, mut outline) = (Path::new(), Outline::new());
        path.move_to(p[0]).cubic_to(p[1], p[2], p[3]).line_to(p[4]).quad_to(p[5], p[6]);
        Stroker::new()
            .stroke(&path, &Stroke::new(width).with_join(Join::Round), &View::new(0.05), &mut outline)
            .unwrap();
        let drawn = draw(&mut Rasterizer::new(), &outline, FillRule::NonZero, Coverage::TrueArea);
        let errors = Errors::new(&drawn, &oracle(&outline, FillRule::NonZero));
        prop_assert!(errors.is_true_area(), "{errors:?}");
    }

    #[test]
    fn true_area_is_exact_under_a_transform(
        corners in prop::collection::vec(point(), 4..12),
        rule in rule(),
        angle in 0.0..6.3,
    ) {
        let turn = Transform::<UserSpace>::translation(-18.0, -18.0)
            .then_rotate(vg_geom::euclid::Angle::radians(angle))
            .then_translate((18.0, 18.0).into());
        let (path, mut tiles) = (Path::polygon(corners), Tiles::new());
        let job = Job::new(SIDE as u32, SIDE as u32, rule, Coverage::TrueArea).with_transform(turn);
        Rasterizer::new().rasterize(&outline(&path), &job, &mut tiles);
        prop_assert!(
            Errors::new(&dense(&tiles, SIDE), &oracle(&outline(&path.transformed(&turn)), rule)).is_true_area()
        );
    }

    #[test]
    fn signed_area_is_exact_on_triangles(corners in [point(), point(), point()], rule in rule()) {
        let outline = outline(&Path::polygon(corners));
        for rasterizer in &mut levels() {
            prop_assert!(
                Errors::new(&draw(rasterizer, &outline, rule, Coverage::SignedArea), &oracle(&outline, rule)).worst
                    <= 1.5
            );
        }
    }

    #[test]
    fn a_mesh_covers_every_pixel_centre_once(
        wobble in prop::collection::vec(prop_oneof![-2.0..2.0, (-4..5).prop_map(|h| f64::from(h) / 2.0)], 150),
        kinds in prop::collection::vec(0..4, 75),
    ) {
        let jog = |i: usize| vg_geom::Vec2::new(wobble[2 * i], wobble[2 * i + 1]);
        let vertex = |i: usize| Point::new((i % 5) as f64 * 14.0 - 9.5, (i / 5) as f64 * 14.0 - 9.5) + jog(i);
        let mut counts = [0u32; SIDE * SIDE];
        for corner in (0..19).filter(|i| i % 5 < 4) {
            let mut cell = Path::new();
            cell.move_to(vertex(corner));
            for (from, to) in [(0, 1), (1, 6), (6, 5), (5, 0)].map(|(from, to)| (corner + from, corner + to)) {
                let (low, high) = (from.min(to), from.max(to));
                let edge = low + if high - low == 1 { 25 } else { 50 };
                let control = |near: usize| {
                    vertex(near).lerp(vertex(low + high - near), 0.4) + jog(edge) * if near == low { 0.8 } else { -0.8 }
                };
                let arc = vg_geom::Arc {
                    radii: (40.0, 30.0).into(),
                    rotation: wobble[edge],
                    large: false,
                    counter_clockwise: from == low,
                };
                match kinds[edge] {
                    0 => cell.line_to(vertex(to)),
                    1 => cell.quad_to(control(low), vertex(to)),
                    2 => cell.cubic_to(control(from), control(to), vertex(to)),
                    _ => cell.arc_to(arc, vertex(to)),
                };
            }
            let mut clipped = Outline::new();
            flatten(&cell, &View::new(0.1).with_clip(Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64)), &mut clipped);
            let drawn = draw(&mut Rasterizer::new(), &clipped, FillRule::NonZero, Coverage::PixelCenter);
            counts.iter_mut().zip(drawn).for_each(|(count, value)| *count += u32::from(value));
        }
        prop_assert!(counts.iter().all(|&count| count == 255));
    }

    #[test]
    fn the_rectangle_shortcut_matches_the_general_way(a in point(), b in point()) {
        let rect = Rect::from_points(a, b);
        for (coverage, bound) in [(Coverage::PixelCenter, 0), (Coverage::SignedArea, 2)] {
            let mut tiles = Tiles::new();
            tiles.push_rect(rect, &Job::new(SIDE as u32, SIDE as u32, FillRule::NonZero, coverage));
            let general = draw(&mut Rasterizer::new(), &outline(&Path::rect(rect)), FillRule::NonZero, coverage);
            prop_assert!(dense(&tiles, SIDE).iter().zip(general).all(|(a, b)| a.abs_diff(b) <= bound));
        }
    }

    #[test]
    fn a_scissor_keeps_the_union_of_its_rectangles(
        rects in prop::collection::vec((-5..40, -5..40, -2..30, -2..30), 0..6),
        corners in [point(), point(), point()],
    ) {
        let rects: Vec<_> = rects.into_iter().map(|(x, y, w, h)| pixel_rect(x, y, w, h)).collect();
        let (mut rasterizer, [mut shape, mut scissor, mut product]) = (Rasterizer::new(), <[Tiles; 3]>::default());
        rasterizer.rasterize_region(&Region::new(rects.clone()).unwrap(), SIDE as u32, SIDE as u32, &mut scissor);
        rasterizer.rasterize(
            &outline(&Path::polygon(corners)),
            &Job::new(SIDE as u32, SIDE as u32, FillRule::NonZero, Coverage::TrueArea),
            &mut shape,
        );
        product.push_product(shape.as_slice(), scissor.as_slice());
        for (i, (whole, cut)) in dense(&shape, SIDE).into_iter().zip(dense(&product, SIDE)).enumerate() {
            let kept = rects.iter().any(|rect| rect.contains(PixelPoint::new((i % SIDE) as i32, (i / SIDE) as i32)));
            prop_assert_eq!(cut, if kept { whole } else { 0 });
        }
    }

    #[test]
    fn rows_survive_the_trip_through_tiles(
        rows in prop::collection::vec(prop_oneof![8 => Just(255u8), 1 => any::<u8>()], 30 * 9),
        x in 0..7usize,
        y in 0..7usize,
    ) {
        let (mut tiles, mut flipped) = (Tiles::new(), vec![0; 50 * 19 + 40]);
        tiles.push_rows(pixel_rect(x as i32, y as i32, 27, 9), &rows, 30).unwrap();
        tiles.write_rows(&mut flipped, 40, -50).unwrap();
        prop_assert!((0..9).all(|row| flipped[(19 - y - row) * 50 + x..][..27] == rows[row * 30..][..27]));

        let mut upright = vec![0; 50 * 19 + 40];
        tiles.clear();
        tiles.push_rows(pixel_rect(x as i32, y as i32, 27, 9), &rows, -30).unwrap();
        tiles.write_rows(&mut upright, 40, 50).unwrap();
        prop_assert!((0..9).all(|row| upright[(y + 8 - row) * 50 + x..][..27] == rows[row * 30..][..27]));
    }
}

#[test]
fn polygons_that_turn_one_way_can_still_overlap() {
    let star = (0..5).map(|i| Point::new(18.2, 18.3) + Vec2::from_angle(f64::from(i) * 0.8 * PI) * 17.0);
    // All its turns are to the left, but three of them are half turns along level lines.
    let folded = [
        (20.5, 3.0),
        (20.5, 30.0),
        (10.5, 30.0),
        (10.5, 16.5),
        (34.0, 16.5),
        (30.5, 16.5),
        (30.5, 3.0),
        (34.0, 3.0),
        (17.0, 3.0),
    ];
    for path in [Path::polygon(star), Path::polygon(folded)] {
        let (outline, rule) = (outline(&path), FillRule::NonZero);
        let drawn = draw(&mut Rasterizer::new(), &outline, rule, Coverage::TrueArea);
        assert!(Errors::new(&drawn, &oracle(&outline, rule)).is_true_area());
    }
}

#[test]
fn high_windings_do_not_wrap() {
    let square = Path::rect(Rect::new(4.0, 4.0, 9.0, 9.0));
    let stack = outline(&(0..65_536).flat_map(|_| square.elements()).collect());
    for coverage in [Coverage::PixelCenter, Coverage::SignedArea, Coverage::TrueArea] {
        let ink = |rule| draw(&mut Rasterizer::new(), &stack, rule, coverage).into_iter().map(u32::from).sum::<u32>();
        assert_eq!((ink(FillRule::NonZero), ink(FillRule::EvenOdd)), (25 * 255, 0), "{coverage:?}");
    }
}

#[test]
fn the_largest_area_is_cut_into_windows_without_seams() {
    let side = f64::from(MAX_SIDE);
    let (mut tiles, mut ink) = (Tiles::new(), 0.0);
    let job = Job::new(u32::MAX, u32::MAX, FillRule::NonZero, Coverage::SignedArea);
    Rasterizer::new().rasterize(
        &outline(&Path::polygon([(0.0, 0.0), (side, 0.0), (0.3 * side, side)])),
        &job,
        &mut tiles,
    );
    tiles.spans(|span| ink += f64::from(span.length) * f64::from(span.coverage) / 255.0);
    assert!((ink - side * side / 2.0).abs() < 20.0, "{ink}");
}

#[test]
fn numbers_that_are_not_finite_draw_nothing() {
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        let drawn = draw(
            &mut Rasterizer::new(),
            &outline(&Path::polygon([(1.0, 1.0), (30.0, 1.0), (bad, 30.0)])),
            FillRule::NonZero,
            Coverage::TrueArea,
        );
        assert!(drawn.iter().all(|&value| value == 0));
    }
}

#[test]
fn mask_operations_follow_table_5() {
    type Equation = fn(f64, f64) -> f64;
    let table: [(MaskOp, Equation); 6] = [
        (MaskOp::Clear, |_, _| 0.0),
        (MaskOp::Fill, |_, _| 1.0),
        (MaskOp::Set, |_, new| new),
        (MaskOp::Union, |old, new| 1.0 - (1.0 - new) * (1.0 - old)),
        (MaskOp::Intersect, |old, new| old * new),
        (MaskOp::Subtract, |old, new| old * (1.0 - new)),
    ];
    let mut ramp = Mask::new(256, 1, 0).unwrap();
    ramp.values_mut().iter_mut().zip(0..=255).for_each(|(value, new)| *value = new);
    for (op, equation) in table {
        for old in 0..=255 {
            let mut mask = Mask::new(258, 1, old).unwrap();
            mask.apply(op, &ramp, PixelPoint::new(1, 0));
            let inside =
                (0..=255).map(|new| (equation(f64::from(old) / 255.0, f64::from(new) / 255.0) * 255.0).round() as u8);
            assert!(mask.values().iter().copied().eq([old].into_iter().chain(inside).chain([old])), "{op:?} {old}");
        }
    }
    assert_eq!(Mask::new(MAX_SIDE + 1, 1, 0), Err(RasterError::Side));
}
