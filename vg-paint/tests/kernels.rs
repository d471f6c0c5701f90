//! Each paint, in floats and in bytes, against plain arithmetic on one pixel at a time, at every level that the
//! processor has.

use proptest::prelude::*;
use std::any::Any;
use std::f64::consts::TAU;
use vg_geom::{Point, Transform, Vec2};
use vg_image::{Color, Colors, ImageRef, PixelFormat, Pixels, Points, Sampling, SimdLevel, Site, Texture, Tiling};
use vg_paint::*;

/// Stops lie at multiples of one over this.
const STEPS: u8 = 32;

/// Where paint space has its origin on the surface. No pixel's centre is on either of its axes.
const ORIGIN: Vec2 = Vec2::new(3.25, -2.125);

fn seeded() -> ProptestConfig {
    let rng_seed = prop::test_runner::RngSeed::Fixed(11);
    ProptestConfig { rng_seed, failure_persistence: None, ..Default::default() }
}

/// Checks `paint` against `twin`, which gives a point's premultiplied colour from 0 to 255 unless it is in doubt.
fn check(paint: &(impl PaintSource + 'static), twin: impl Fn(Point) -> Option<[f64; 4]>) {
    let sites: Vec<_> = (0..120).map(|i| Site::new(i % 30 - 15, i / 30 * 3 - 4)).collect();
    let centers = |site: &Site| Points {
        x: std::array::from_fn(|lane| site.x + (lane % 4) as f32),
        y: std::array::from_fn(|lane| site.y + (lane / 4) as f32),
    };
    let points: Vec<_> = sites.iter().map(centers).collect();
    for level in SimdLevel::available() {
        let placement = Placement::new(Transform::translation(ORIGIN.x, ORIGIN.y)).unwrap().with_simd(level);
        let mut colors = vec![Colors::default(); sites.len()];
        paint.shade(&placement, &points, &mut colors);
        let mut pixels = vec![Pixels::default(); sites.len()];
        assert!(paint.shade_pixels(&placement, &sites, &mut pixels));
        let gradient = (paint as &dyn Any).downcast_ref::<Gradient>();
        let mut fine = vec![[Pixels::default(); 2]; sites.len()];
        gradient.inspect(|gradient| gradient.shade_fine(&placement, &sites, &mut fine));
        for (block, lane) in (0..sites.len()).flat_map(|block| (0..16).map(move |lane| (block, lane))) {
            let point = Point::new(points[block].x[lane].into(), points[block].y[lane].into()) - ORIGIN;
            let Some(exact) = twin(point) else { continue };
            let floats = colors[block].lane(lane).map(|v| f64::from(v) * 255.0);
            let bytes = pixels[block].0[lane].to_le_bytes().map(f64::from);
            let is_near = (0..4).all(|c| (floats[c] - exact[c]).abs() < 0.25 && (bytes[c] - exact[c]).abs() < 2.5);
            assert!(is_near, "{} {point}: {floats:?} and {bytes:?} for {exact:?}", level.name());
            if gradient.is_some() {
                let [even, odd] = fine[block].map(|words| words.0[lane]);
                let fine = [even & 0xffff, odd & 0xffff, even >> 16, odd >> 16].map(|v| f64::from(v) / 128.0);
                assert!((0..4).all(|c| (fine[c] - exact[c]).abs() < 0.25), "{point}: {fine:?} for {exact:?}");
            }
        }
    }
}

fn premultiply([r, g, b, a]: [f64; 4]) -> [f64; 4] {
    [r * a / 255.0, g * a / 255.0, b * a / 255.0, a]
}

#[derive(Clone, Debug)]
struct PlainRamp {
    /// In order, with offsets in [`STEPS`].
    stops: Vec<(u8, [u8; 4])>,
    spread: Spread,
    premultiplied: bool,
}

prop_compose! {
    /// Short ramps and long ones have different kernels.
    fn ramp()(count in prop_oneof![1..5usize, 5..9usize, 9..30usize])(
        mut stops in prop::collection::vec((0..=STEPS, any::<[u8; 4]>()), count),
        spread in prop::sample::select(&[Spread::Pad, Spread::Repeat, Spread::Reflect][..]),
        premultiplied in any::<bool>(),
    ) -> PlainRamp {
        stops.sort_by_key(|&(offset, _)| offset);
        PlainRamp { stops, spread, premultiplied }
    }
}

impl PlainRamp {
    fn gradient(&self, kind: GradientKind) -> Gradient {
        let stop =
            |&(offset, [r, g, b, a]): &(u8, [u8; 4])| (f32::from(offset) / f32::from(STEPS), Color::rgba8(r, g, b, a));
        let stops = self.stops.iter().map(stop);
        let ramp = if self.premultiplied { Ramp::new(stops) } else { Ramp::straight(stops) };
        Gradient::new(kind, ramp.with_spread(self.spread))
    }

    /// `None` so near a stop that rounding may decide the side.
    fn color(&self, value: f64) -> Option<[f64; 4]> {
        let folded = match self.spread {
            Spread::Pad => value,
            Spread::Repeat => value.rem_euclid(1.0),
            Spread::Reflect => 1.0 - (value.rem_euclid(2.0) - 1.0).abs(),
        };
        let at = folded * f64::from(STEPS);
        let after = self.stops.partition_point(|&(offset, _)| f64::from(offset) <= at);
        let (start, from) = self.stops[after.saturating_sub(1)];
        let (end, to) = self.stops[after.min(self.stops.len() - 1)];
        let share = if start == end { 0.0 } else { (at - f64::from(start)) / f64::from(end - start) };
        let lerp = |[from, to]: [[f64; 4]; 2]| std::array::from_fn(|c| from[c] + (to[c] - from[c]) * share);
        let ends = [from, to].map(|color| color.map(f64::from));
        let color = if self.premultiplied { lerp(ends.map(premultiply)) } else { premultiply(lerp(ends)) };
        ((at - at.round()).abs() > 2e-3).then_some(color)
    }
}

/// The discriminant and the roots of |`p` − t·`shift`| = `radius` + t·`growth`.
fn circles_through(p: Point, shift: Vec2, radius: f64, growth: f64) -> (f64, [f64; 2]) {
    let a = shift.hypot2() - growth * growth;
    let b = p.to_vec2().dot(shift) + radius * growth;
    let c = p.to_vec2().hypot2() - radius * radius;
    let discriminant = b * b - a * c;
    (discriminant, [(b + discriminant.sqrt()) / a, (b - discriminant.sqrt()) / a])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn linear_gradients(ramp in ramp(), angle in 0.0..TAU, length in 10.0..600.0) {
        let axis = Vec2::from_angle(angle);
        let kind = GradientKind::Linear { from: Point::ZERO, to: (axis * length).to_point() };
        check(&ramp.gradient(kind), |p| ramp.color(p.to_vec2().dot(axis) / length));
    }

    #[test]
    fn radial_gradients(
        ramp in ramp(),
        angle in 0.0..TAU,
        offset in prop_oneof![Just(0.0), 0.0..0.8],
        radius in 30.0..300.0,
    ) {
        // The circles grow from a point at the focus.
        let center = Vec2::from_angle(angle) * offset * radius;
        let kind = GradientKind::Radial { center: center.to_point(), focus: Point::ZERO, radius };
        check(&ramp.gradient(kind), |p| {
            let (_, [a, b]) = circles_through(p, center, 0.0, radius);
            ramp.color(a.max(b))
        });
    }

    #[test]
    fn sweep_gradients(ramp in ramp(), start in 0.0..3.0, extent in 2.0..TAU) {
        let kind = GradientKind::Sweep { center: Point::ZERO, start, end: start + extent };
        check(&ramp.gradient(kind), |p| ramp.color((p.y.atan2(p.x).rem_euclid(TAU) - start) / extent));
    }

    #[test]
    fn conical_gradients(
        ramp in ramp(),
        angle in 0.0..TAU,
        radius in 1.0..20.0,
        growth in prop_oneof![0.0..25.0, 60.0..90.0],
    ) {
        let shift = Vec2::from_angle(angle) * 40.0;
        let kind = GradientKind::Conical {
            from: Point::ZERO,
            from_radius: radius,
            to: shift.to_point(),
            to_radius: radius + growth,
        };
        check(&ramp.gradient(kind), |p| {
            let (discriminant, roots) = circles_through(p, shift, radius, growth);
            // At the cone's edge, rounding decides whether a point is painted.
            if discriminant.abs() < 1e4 {
                return None;
            }
            let value = roots.into_iter().filter(|t| radius + t * growth >= 0.0).reduce(f64::max);
            value.map_or(Some([0.0; 4]), |value| ramp.color(value))
        });
    }

    #[test]
    fn colours_and_patterns(texels: [[u8; 4]; 15]) {
        let [r, g, b, a] = texels[0];
        check(&Color::rgba8(r, g, b, a), |_| Some(premultiply(texels[0].map(f64::from))));

        let texture = Texture::new(ImageRef::new(texels.as_flattened(), 5, 3, 20, PixelFormat::RGBA).unwrap()).unwrap();
        check(&Pattern::new(texture, Tiling::Repeat, Sampling::Nearest), |p| {
            let texel = texels[p.y.rem_euclid(3.0) as usize * 5 + p.x.rem_euclid(5.0) as usize];
            Some(premultiply(texel.map(f64::from)))
        });
    }
}
