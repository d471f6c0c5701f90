//! A job's focus saves work, and changes no pixel within it.

use crate::*;

const WIDE: usize = 400;

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, ..seeded() })]

    #[test]
    fn the_focus_gets_the_coverage_that_it_would_without(
        count in prop_oneof![3..40u32, 300..600u32, 9000..9100u32],
        roughness in 0.0..9.0f64,
        turn in 0.0..PI,
        (x, y, width, height) in (0..380, 0..380, 1..90, 1..90),
        rule in rule(),
    ) {
        let point = |i: u32| {
            let along = f64::from(i) / f64::from(count);
            Vec2::from_angle(along * 19.0) * (20.0 + 190.0 * along + roughness * f64::from(i * i % 11) / 11.0)
        };
        let outline = outline(&Path::polygon((0..count).map(|i| point(i).to_point())));
        let placement = Transform::<UserSpace>::rotation(vg_geom::euclid::Angle::radians(turn))
            .then_translate((200.0, 200.0).into());
        let focus = pixel_rect(x, y, width, height).intersection(&pixel_rect(0, 0, WIDE as i32, WIDE as i32)).unwrap();
        for coverage in [Coverage::PixelCenter, Coverage::SignedArea, Coverage::TrueArea] {
            let [whole, focused] = [None, Some(focus)].map(|focus| {
                let mut job = Job::new(WIDE as u32, WIDE as u32, rule, coverage).with_transform(placement);
                job.focus = focus;
                let mut tiles = Tiles::new();
                Rasterizer::new().rasterize(&outline, &job, &mut tiles);
                dense(&tiles, WIDE)
            });
            for row in focus.to_usize().y_range() {
                let columns = focus.to_usize().x_range();
                prop_assert_eq!(
                    &whole[row * WIDE..][columns.clone()],
                    &focused[row * WIDE..][columns],
                    "{:?}",
                    coverage
                );
            }
        }
    }
}
