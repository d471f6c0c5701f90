//! Sample masks against the winding at each sample.

use crate::oracle::{crossings, is_inside};
use crate::*;

const PATTERN: Samples = Samples { xs: [0.125, -0.375, 0.375, -0.125], lowest_y: -0.375 };

fn masks(rasterizer: &mut Rasterizer, outline: &Outline, rule: FillRule) -> Vec<u8> {
    let job = Job::new(SIDE as u32, SIDE as u32, rule, Coverage::PixelCenter);
    let mut tiles = Tiles::new();
    rasterizer.rasterize_samples(outline, &job, &PATTERN, Part::WHOLE, &mut tiles);
    dense(&tiles, SIDE)
}

/// Anywhere, or on the grid of the samples, where ties are common.
fn point() -> impl Strategy<Value = Point> {
    let coordinate = || prop_oneof![-8.0..45.0, (-16..320).prop_map(|eighth| f64::from(eighth) / 8.0)];
    (coordinate(), coordinate()).prop_map(Point::from)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_sample_is_set_where_its_winding_is_inside(corners in prop::collection::vec(point(), 3..12), rule in rule()) {
        let outline = outline(&Path::polygon(corners));
        let lines: Vec<_> = outline.lines().collect();
        for mut rasterizer in levels() {
            for (index, mask) in masks(&mut rasterizer, &outline, rule).into_iter().enumerate() {
                for sample in 0..4 {
                    let at =
                        Point::new((index % SIDE) as f64 + 0.5, (index / SIDE) as f64 + 0.5) + PATTERN.offset(sample);
                    let crossings = crossings(&lines, at.y);
                    let winding = crossings.iter().filter(|(x, _)| *x <= at.x).map(|(_, step)| step).sum();
                    let is_tie = crossings.iter().any(|(x, _)| (x - at.x).abs() < 1e-6);
                    prop_assert!(is_tie || is_inside(winding, rule) == (mask >> sample & 1 == 1), "{at:?}");
                }
            }
        }
    }

    #[test]
    fn two_triangles_share_out_the_samples_along_their_edge(a in point(), b in point(), c in point()) {
        // The fourth corner mirrors the third through the middle of the edge, and is exact in single precision too.
        let [a, b, c] = [a, b, c].map(|p| ((p.to_vec2() * 1024.0).round() / 1024.0).to_point());
        let d = a + (b - c);
        let draw = |corners: &[Point]| {
            masks(&mut Rasterizer::new(), &outline(&Path::polygon(corners.iter().copied())), FillRule::NonZero)
        };
        let (first, second, both) = (draw(&[a, b, c]), draw(&[b, a, d]), draw(&[a, d, b, c]));
        prop_assert!((0..SIDE * SIDE).all(|i| first[i] & second[i] == 0 && first[i] | second[i] == both[i]));
    }

    #[test]
    fn the_rectangle_shortcut_gives_the_same_samples(a in point(), b in point()) {
        let rect = Rect::from_points(a, b);
        let mut tiles = Tiles::new();
        tiles.push_rect_samples(
            rect,
            &Job::new(SIDE as u32, SIDE as u32, FillRule::NonZero, Coverage::PixelCenter),
            &PATTERN,
        );
        prop_assert_eq!(
            dense(&tiles, SIDE),
            masks(&mut Rasterizer::new(), &outline(&Path::rect(rect)), FillRule::NonZero)
        );
    }
}
