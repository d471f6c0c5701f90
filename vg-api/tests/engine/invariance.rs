//! Threads, the outline cache, skipped draws, flushes and scissors decide how fast, never what.

use crate::{QUALITIES, pixels};
use proptest::prelude::*;
use vg_api::*;

const SIZE: (u32, u32) = (301, 203);

#[derive(Clone, Debug)]
struct Draw {
    points: Vec<(f64, f64)>,
    /// Each picks among a few choices: the shape, the style, the paint, the blend mode and the quality.
    picks: [u8; 5],
    color: [u8; 4],
}

fn draws() -> impl Strategy<Value = Vec<Draw>> {
    let points = prop::collection::vec((-40.0..340.0, -40.0..240.0), 4..10);
    let draw = (points, any::<[u8; 5]>(), any::<[u8; 4]>());
    prop::collection::vec(draw.prop_map(|(points, picks, color)| Draw { points, picks, color }), 1..40)
}

fn format() -> impl Strategy<Value = PixelFormat> {
    prop::sample::select(vec![
        PixelFormat::RGBA_PRE,
        PixelFormat::BGRA,
        PixelFormat::Lrgba8888Pre,
        PixelFormat::Srgb565,
    ])
}

impl Draw {
    fn shape(&self) -> Shape {
        let mut path = Path::new();
        match self.picks[0] % 6 {
            0 => return Rect::from_points(self.points[0], self.points[1]).into(),
            1 => return Rect::new(-5.0, self.points[0].1.floor(), 400.0, 300.0).into(),
            2 => return Path::polygon(self.points.iter().copied()).into(),
            _ => {
                self.points[1..].chunks_exact(3).fold(path.move_to(self.points[0]), |p, c| p.cubic_to(c[0], c[1], c[2]))
            }
        };
        path.into()
    }

    fn record(&self, context: &mut Context<'_>, shape: &Shape) {
        let ([_, style, paint, blend, quality], [r, g, b, a]) = (self.picks, self.color);
        let color = Color::rgba8(r, g, b, if paint % 2 == 0 { 255 } else { a });
        let ramp = || Ramp::new([(0.0, color), (1.0, Color::WHITE)]).with_spread(Spread::Reflect);
        let paint: Paint = match paint / 2 % 4 {
            0 => Gradient::linear(self.points[0], self.points[1], ramp()).into(),
            1 => Gradient::radial(self.points[2], 50.0, ramp()).into(),
            _ => color.into(),
        };
        let modes = [BlendMode::Src, BlendMode::Multiply, BlendMode::DstIn];
        context.state.blend = modes.get(usize::from(blend % 12)).copied().unwrap_or(BlendMode::SrcOver);
        context.state.quality = QUALITIES[usize::from(quality % 3)];
        let pen = Stroke::new(f64::from(style) / 20.0).with_join(Join::Round);
        match style % 5 {
            0 => context.stroke(shape, &pen, &paint),
            1 => context.stroke(shape, &pen.with_dash(Dash::new([9.0, 5.0])), &paint),
            2 => context.fill(shape, FillRule::EvenOdd, &paint),
            3 => context.push_layer(Layer::default().with_opacity(0.6)).and_then(|()| {
                context.fill(shape, FillRule::NonZero, &paint)?;
                context.pop_layer()
            }),
            _ => context.fill(shape, FillRule::NonZero, &paint),
        }
        .unwrap();
    }
}

/// Several frames of the same shapes under a view that moves a little, so that the last finds the cache warm.
fn animate(draws: &[Draw], format: PixelFormat, options: &Options, scissor: Option<Region>) -> Context<'static> {
    let mut context = Context::new(SIZE.0, SIZE.1, format, options).unwrap();
    let shapes: Vec<_> = draws.iter().map(Draw::shape).collect();
    context.state.scissor = scissor.map(Into::into);
    for frame in [0.0, 1.0, 2.0, 3.0] {
        context.state.transform = Transform::scale(1.0 + frame / 200.0, 1.0).then_translate((frame * 0.3, 0.0).into());
        context.clear(context.bounds(), Color::rgba8(10, 80, 160, 200)).unwrap();
        draws.iter().zip(&shapes).for_each(|(draw, shape)| draw.record(&mut context, shape));
        context.flush().unwrap();
    }
    context
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: prop::test_runner::RngSeed::Fixed(7),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_thread_count_changes_no_pixel(draws in draws(), format in format(), threads in 2..9usize) {
        let [one, many] =
            [1, threads].map(|n| pixels(&mut animate(&draws, format, &Options::default().with_threads(n), None)));
        prop_assert!(one == many);
    }

    #[test]
    fn the_cache_and_skipped_draws_change_no_pixel(draws in draws(), format in format(), multisampled: bool) {
        let tuned = Options::default().with_samples(if multisampled { 4 } else { 1 });
        let mut plain = tuned.clone();
        plain.plain = true;
        let [tuned, plain] = [tuned, plain].map(|options| pixels(&mut animate(&draws, format, &options, None)));
        prop_assert!(tuned == plain);
    }

    #[test]
    fn a_scissor_keeps_what_is_inside_and_spares_the_rest(draws in draws(), rects: [[u8; 4]; 3]) {
        let rects = rects.map(|rect| rect.map(i32::from)).map(|[x, y, width, height]| pixel_rect(x, y, width, height));
        let draw = |scissor| pixels(&mut animate(&draws, PixelFormat::RGBA_PRE, &Options::default(), scissor));
        let (whole, cut) = (draw(None), draw(Some(Region::new(rects).unwrap())));
        for (at, (whole, cut)) in whole.chunks(4).zip(cut.chunks(4)).enumerate() {
            let pixel = PixelPoint::new(at as i32 % SIZE.0 as i32, at as i32 / SIZE.0 as i32);
            let expected = if rects.iter().any(|rect| rect.contains(pixel)) { whole } else { &[0; 4] };
            prop_assert_eq!(cut, expected, "at {:?}", pixel);
        }
    }
}
