//! Paint against the specification's definitions.

use proptest::prelude::*;
use vg_geom::{Point, Transform, Vec2};
use vg_image::{Color, Colors, ImageRef, PixelFormat, Pixels, Points, Sampling, SimdLevel, Site, Texture, Tiling};
use vg_paint::*;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(5), failure_persistence: None, ..Default::default() }
}

fn plain() -> Placement {
    Placement::new(Transform::identity()).unwrap()
}

fn row<const N: usize>(paint: &impl PaintSource, x: i32, y: i32) -> [[f32; 4]; N] {
    let mut colors = [[0.0; 4]; N];
    paint.shade_row(&plain(), x, y, &mut colors);
    colors
}

/// With the default ramp, black to white, red is the gradient's value.
fn value(kind: GradientKind, x: i32, y: i32) -> f64 {
    row::<1>(&Gradient::new(kind, Ramp::new([])), x, y)[0][0].into()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_radial_value_is_the_share_of_the_way_from_focus_to_circle(
        angle in 0.0..6.3,
        share in 0.0..0.95,
        x in -30..30,
        y in -30..30,
    ) {
        let (center, p) = (Point::new(2.0, 1.0), Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5));
        let focus = center + Vec2::from_angle(angle) * 50.0 * share;
        let rim = focus + (p - focus) / value(GradientKind::Radial { center, focus, radius: 50.0 }, x, y);
        prop_assert!((rim.distance(center) - 50.0).abs() < 0.01);
    }

    #[test]
    fn sweep_and_conical_values_solve_their_equations(x in -20..20, y in -20..20) {
        let p = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        let turns = value(GradientKind::Sweep { center: Point::ZERO, start: 0.0, end: std::f64::consts::TAU }, x, y);
        prop_assert!((Vec2::from_angle(turns * std::f64::consts::TAU) - p.to_vec2().normalize()).hypot() < 1e-4);
        let t = value(
            GradientKind::Conical { from: Point::ZERO, from_radius: 0.5, to: Point::new(9.0, 3.0), to_radius: 50.0 },
            x,
            y,
        );
        prop_assert!((p.distance(Point::new(9.0 * t, 3.0 * t)) - (0.5 + 49.5 * t)).abs() < 1e-3);
    }

    #[test]
    fn ramps_interpolate_their_stops_in_floats_and_in_bytes(
        mut stops in prop::collection::vec((0..=8u8, any::<[u8; 4]>()), 1..9),
        spread in 0..3usize,
        premultiplied: bool,
        length in 5.0..400.0,
    ) {
        stops.sort_by_key(|stop| stop.0);
        let given = stops.iter().map(|&(eighths, [r, g, b, a])| (f32::from(eighths) / 8.0, Color::rgba8(r, g, b, a)));
        let ramp = if premultiplied { Ramp::new(given) } else { Ramp::straight(given) };
        let gradient = Gradient::linear(
            (0.0, 0.0),
            (length, 0.0),
            ramp.with_spread([Spread::Pad, Spread::Repeat, Spread::Reflect][spread]),
        );
        let sites: Vec<_> = (-36..120).map(|column| Site::new(column, 0)).collect();
        let points: Vec<_> = sites
            .iter()
            .map(|site| Points { x: std::array::from_fn(|lane| site.x + (lane % 4) as f32), y: [0.5; 16] })
            .collect();
        for placement in SimdLevel::available().into_iter().map(|level| plain().with_simd(level)) {
            let (mut colors, mut pixels) =
                (vec![Colors::default(); points.len()], vec![Pixels::default(); points.len()]);
            gradient.shade(&placement, &points, &mut colors);
            prop_assert!(gradient.shade_pixels(&placement, &sites, &mut pixels));
            for (block, lane) in (0..points.len()).flat_map(|block| (0..16).map(move |lane| (block, lane))) {
                let v = f64::from(points[block].x[lane]) / length;
                let v = 8.0 * [v, v.rem_euclid(1.0), 1.0 - (v.rem_euclid(2.0) - 1.0).abs()][spread];
                if (v - v.round()).abs() < 1e-3 {
                    continue;
                }
                let after = stops.partition_point(|stop| f64::from(stop.0) <= v);
                let (a, b) = (stops[after.saturating_sub(1)], stops[after.min(stops.len() - 1)]);
                let share = if a.0 == b.0 { 0.0 } else { (v - f64::from(a.0)) / f64::from(b.0 - a.0) };
                let mix = |f: &dyn Fn([u8; 4]) -> f64| f(a.1) * (1.0 - share) + f(b.1) * share;
                for c in 0..4 {
                    let (own, alpha) = (
                        |p: [u8; 4]| if c == 3 { 255.0 } else { f64::from(p[c]) },
                        |p: [u8; 4]| f64::from(p[3]) / 255.0,
                    );
                    let expected = if premultiplied { mix(&|p| own(p) * alpha(p)) } else { mix(&own) * mix(&alpha) };
                    prop_assert!((f64::from(colors[block].0[c][lane]) * 255.0 - expected).abs() < 0.1);
                    prop_assert!((f64::from(pixels[block].0[lane].to_le_bytes()[c]) - expected).abs() <= 2.0);
                }
            }
        }
    }
}

#[test]
fn a_hard_stop_is_sharp_in_a_gradient_a_million_pixels_long() {
    let gradient =
        Gradient::linear((-499_990.0, 0.0), (500_010.0, 0.0), Ramp::new([(0.5, Color::BLACK), (0.5, Color::WHITE)]));
    assert_eq!(row::<4>(&gradient, 8, 0).map(|color| color[0]), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn degenerate_gradients_are_one_and_bad_stops_give_the_default() {
    let (at, far) = (Point::new(3.0, 3.0), Point::new(f64::NAN, 0.0));
    let kinds = [
        GradientKind::Linear { from: at, to: at },
        GradientKind::Linear { from: at, to: far },
        GradientKind::Radial { center: at, focus: at, radius: -1.0 },
    ];
    assert_eq!(kinds.map(|kind| value(kind, 0, 0)), [1.0; 3]);
    assert_eq!(
        Ramp::new([(0.7, Color::WHITE), (0.2, Color::WHITE)]),
        Ramp::new([(0.0, Color::BLACK), (1.0, Color::WHITE), (f32::NAN, Color::BLACK)])
    );
    assert!(Placement::new(Transform::scale(1.0, 0.0)).is_none());
}

#[test]
fn a_cone_leaves_its_outside_unpainted() {
    let kind = GradientKind::Conical { from: Point::ZERO, from_radius: 2.0, to: Point::new(20.0, 0.0), to_radius: 2.0 };
    assert_eq!([1, 2].map(|y| row::<1>(&Gradient::new(kind, Ramp::new([])), 5, y)[0][3]), [1.0, 0.0]);
}

#[test]
fn patterns_tile_in_four_ways() {
    let texture = Texture::new(ImageRef::new(&[51, 102], 2, 1, 2, PixelFormat::Sl8).unwrap()).unwrap();
    let fifths = |tiling| {
        row::<7>(&Pattern::new(texture.clone(), tiling, Sampling::Nearest), -3, 0)
            .map(|color| (color[0] * 5.0).round() as u8)
    };
    assert_eq!(fifths(Tiling::Fill(Color::WHITE)), [5, 5, 5, 1, 2, 5, 5]);
    assert_eq!(fifths(Tiling::Pad), [1, 1, 1, 1, 2, 2, 2]);
    assert_eq!(fifths(Tiling::Repeat), [2, 1, 2, 1, 2, 1, 2]);
    assert_eq!(fifths(Tiling::Reflect), [2, 2, 1, 1, 2, 2, 1]);
}
