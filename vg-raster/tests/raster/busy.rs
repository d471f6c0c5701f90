//! True area where edges crowd, and where the proofs that spare looking for overlaps might go wrong.

use crate::oracle::{Errors, oracle};
use crate::*;

#[track_caller]
fn assert_true_area(outline: &Outline, rule: FillRule) -> Errors {
    let exact = oracle(outline, rule);
    let each = levels().into_iter().map(|mut rasterizer| {
        let errors = Errors::new(&draw(&mut rasterizer, outline, rule, Coverage::TrueArea), &exact);
        assert!(errors.is_true_area(), "{rule:?} {errors:?}");
        errors
    });
    let mut at_every_level: Vec<_> = each.collect();
    at_every_level.pop().unwrap()
}

/// Numbers from 0 to 1 that have no pattern.
fn noise(index: usize) -> f64 {
    (f64::sin(index as f64 * 12.9898) * 43_758.545).rem_euclid(1.0)
}

fn polygons(all: impl IntoIterator<Item = Vec<Point>>) -> Outline {
    outline(&all.into_iter().flat_map(|corners| Path::polygon(corners).elements().collect::<Vec<_>>()).collect())
}

/// A ring of points whose distances from `center` are `radius` times each of `wobble`.
fn blob(center: Point, radius: f64, wobble: &[f64], clockwise: bool) -> Vec<Point> {
    let turn = if clockwise { -2.0 * PI } else { 2.0 * PI } / wobble.len() as f64;
    wobble.iter().enumerate().map(|(i, wobble)| center + Vec2::from_angle(turn * i as f64) * radius * *wobble).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..seeded() })]

    #[test]
    fn rings_that_nest_touch_or_cross_keep_their_area(
        rings in prop::collection::vec((0.0..0.6, 0.0..1.0, any::<bool>()), 2..4),
        wobble in prop::collection::vec(0.9..1.0, 5..40),
        rule in rule(),
    ) {
        // Each ring lies within a pixel of the one before, so that a second step of winding would show.
        let mut radius = 15.0;
        let rings = rings.into_iter().map(|(shift, shrink, clockwise): (f64, f64, bool)| {
            radius -= shrink;
            let mut ring = blob(Point::new(18.3 + shift * shift, 18.1), radius, &wobble, false);
            if clockwise {
                ring.reverse();
            }
            ring
        });
        assert_true_area(&polygons(rings), rule);
    }

    #[test]
    fn a_ring_with_one_stray_vertex_keeps_its_area(
        wobble in prop::collection::vec(0.5..1.0, 5..60),
        stray in point(),
        index: prop::sample::Index,
        clockwise: bool,
        rule in rule(),
    ) {
        let mut ring = blob(Point::new(18.3, 18.1), 17.0, &wobble, clockwise);
        *index.get_mut(&mut ring) = stray;
        assert_true_area(&polygons([ring]), rule);
    }

    #[test]
    fn two_series_that_may_cross_keep_their_area(
        gap in -0.5..1.5,
        steps in 1..4usize,
        seed in 0..1000usize,
        rule in rule(),
    ) {
        // Several points share each x, which makes upright lines. The whole is too long for any proof but that of
        // monotone chains.
        let series = |level: f64, seed: usize| (0..600).map(move |i| {
            Point::new((i / steps * steps) as f64 / 16.0, level + 5.0 * (i as f64 / 90.0).sin() + 0.3 * noise(seed + i))
        });
        assert_true_area(&polygons([series(18.0, seed).chain(series(18.0 + gap, 7 * seed).rev()).collect()]), rule);
    }
}

#[test]
fn a_path_with_crossings_in_every_pixel_is_sampled_without_bias() {
    let corners = (0..700).map(|i| Point::new(37.0 * noise(2 * i), 37.0 * noise(2 * i + 1)));
    let outline = polygons([corners.collect()]);
    for rule in [FillRule::EvenOdd, FillRule::NonZero] {
        assert!(assert_true_area(&outline, rule).sampled > SIDE * SIDE / 3);
    }
}

#[test]
fn a_noisy_signal_of_more_pieces_than_are_kept_has_its_ink() {
    let mut signal = Path::new();
    signal.move_to((1.0, 18.0));
    for i in 0..12_000 {
        signal.line_to((1.0 + i as f64 / 343.0, 10.5 + 15.0 * noise(i)));
    }
    let mut outline = Outline::new();
    Stroker::new().stroke(&signal, &Stroke::new(0.01).with_join(Join::Bevel), &View::new(0.05), &mut outline).unwrap();
    assert_true_area(&outline, FillRule::NonZero);
}

#[test]
fn fine_hatching_has_one_step_of_winding_and_stays_exact() {
    let stripe = |i: i32| {
        let x = f64::from(i) * 0.11 - 6.0;
        vec![Point::new(x, 2.0), Point::new(x + 0.03, 2.0), Point::new(x + 9.03, 35.0), Point::new(x + 9.0, 35.0)]
    };
    assert_eq!(assert_true_area(&polygons((0..300).map(stripe)), FillRule::NonZero).sampled, 0);
}

#[test]
fn edges_beside_the_surface_cost_no_pixel_its_exact_area() {
    // A hundred spikes lie to the left of the surface, and two triangles cross in its first column.
    let spikes = (0..200).map(|i| Point::new(-1.0 - f64::from(i) / 9.0, f64::from(i % 2) * 37.0));
    let triangle = |corners: [(f64, f64); 3]| corners.map(Point::from).to_vec();
    let first = triangle([(-3.0, 2.0), (2.0, 30.0), (0.7, 1.0)]);
    let second = triangle([(-1.0, 33.0), (0.9, 3.0), (1.5, 31.0)]);
    assert_eq!(assert_true_area(&polygons([spikes.collect(), first, second]), FillRule::EvenOdd).sampled, 0);
}

#[test]
fn parts_together_give_the_tiles_of_the_whole() {
    let outline =
        polygons([(0..40_000).map(|i| Point::new(i as f64 / 50.0, 400.0 * noise(i / 9) + noise(i))).collect()]);
    let mut rasterizer = Rasterizer::new();
    for coverage in [Coverage::PixelCenter, Coverage::SignedArea, Coverage::TrueArea] {
        let job = Job::new(800, 400, FillRule::NonZero, coverage);
        let mut whole = Tiles::new();
        rasterizer.rasterize(&outline, &job, &mut whole);
        for count in [3, 40] {
            let mut joined = Tiles::new();
            for part in Part::all(count) {
                let before = joined.as_slice().len();
                rasterizer.rasterize_part(&outline, &job, part, &mut joined);
                assert!(joined.as_slice().len() - before < whole.as_slice().len() / 2, "the work is shared");
            }
            assert!(joined.as_slice() == whole.as_slice());
        }
    }
}
