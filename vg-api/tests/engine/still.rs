//! Frames that are drawn only where they differ from the last are, bit for bit, those of a full redraw.

use crate::{QUALITIES, pixels};
use proptest::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use vg_api::image::{Colors, Points};
use vg_api::paint::{PaintSource, Placement};
use vg_api::*;

const SIZE: (u32, u32) = (301, 203);
const BOUNDS: PixelRect = PixelRect::new(PixelPoint::new(0, 0), PixelPoint::new(SIZE.0 as i32, SIZE.1 as i32));

/// The numbers that make one call. Changing any one of them changes one thing about it.
#[derive(Clone, Copy, Debug)]
struct Call([u8; 16]);

const KIND: usize = 0;
const PLACE: usize = 1;
const FIGURE: usize = 4;
const PEN: usize = 5;
const PAINT: usize = 6;
const COLOR: usize = 7;
const TEXEL: usize = 9;
const STATE: usize = 10;

impl Call {
    /// One of `count` choices.
    fn pick(&self, field: usize, count: u8) -> u8 {
        self.0[field] % count
    }

    fn area(&self) -> PixelRect {
        let [x, y, size] = [0, 1, 2].map(|offset| i32::from(self.0[PLACE + offset]));
        pixel_rect(x * 5 / 4 - 20, y * 4 / 5 - 10, 8 + size % 70, 8 + size / 5)
    }

    fn color(&self) -> Color {
        let [hue, alpha] = [self.0[COLOR], self.0[COLOR + 1]];
        Color::rgba8(hue, hue.wrapping_mul(7), !hue, if alpha % 2 == 0 { 255 } else { alpha })
    }

    /// Made anew each time, as all objects are, so that only their content can match.
    fn shape(&self) -> Shape {
        let area = self.area().to_f64();
        let rect = Rect::new(area.min.x + 0.3, area.min.y, area.max.x, area.max.y + 0.6);
        let wave = |count: u32, width: f64| {
            let point = move |i: u32| {
                (rect.x0 + width * f64::from(i) / f64::from(count), rect.y0 + f64::from(i * i % 97) / 3.0)
            };
            Path::polygon((0..count).map(point))
        };
        match self.pick(FIGURE, 16) {
            0..4 => rect.into(),
            4..9 => Path::ellipse(rect.center(), (rect.width() / 2.0, rect.height() / 2.0)).into(),
            // These two have the same bounds, the same start and as many points.
            9 | 10 => {
                let inner = rect.center() + (f64::from(self.pick(FIGURE, 2)), 0.0);
                Path::polygon([rect.origin(), (rect.x1, rect.y0).into(), inner, (rect.x1, rect.y1).into()]).into()
            }
            11..15 => wave(300, 250.0).into(),
            _ => wave(9000, 280.0).into(),
        }
    }

    fn image(&self) -> Image {
        let mut bytes: Vec<u8> =
            (0..12 * 9 * 4).map(|i: u32| (i * i / 3) as u8 | (self.0[COLOR + 1] % 2 * 255)).collect();
        bytes[4 * 50] = self.0[TEXEL];
        Image::from_interleaved(&bytes, 12, 9, 4).unwrap()
    }

    fn paint(&self) -> Paint {
        let corner = self.area().min.to_f64().to_tuple();
        let ramp = || Ramp::new([(0.0, self.color()), (1.0, Color::rgba8(9, 200, 30, self.0[TEXEL]))]);
        let pattern = || Pattern::new(Texture::new(self.image().view()).unwrap(), Tiling::Repeat, Sampling::Bilinear);
        match self.pick(PAINT, 8) {
            0 => Gradient::radial(corner, 40.0, ramp()).into(),
            1 => Paint::from(pattern()).with_transform(Transform::scale(1.5, 0.7)),
            2 => Paint::compose(pattern().into(), self.color().into(), BlendMode::Multiply).unwrap(),
            _ => self.color().into(),
        }
    }

    fn style(&self) -> Style {
        match self.pick(PEN, 6) {
            0 => Style::Stroke(Stroke::new(1.5)),
            1 => Style::Stroke(Stroke::new(3.0).with_dash(Dash::new([9.0, f64::from(self.0[TEXEL]) + 5.0]))),
            2 => Style::Fill(FillRule::EvenOdd),
            _ => Style::Fill(FillRule::NonZero),
        }
    }

    fn state(&self) -> State {
        let mut state = State::default();
        state.quality = QUALITIES[usize::from(self.pick(STATE, 3))];
        let modes = [BlendMode::Src, BlendMode::Multiply, BlendMode::DstIn];
        state.blend = modes.get(usize::from(self.pick(STATE + 1, 10))).copied().unwrap_or(BlendMode::SrcOver);
        state.masking = self.pick(STATE + 2, 3) == 0;
        let edge = i32::from(self.0[STATE + 3]);
        let panes = [pixel_rect(edge, 11, 90, 170), pixel_rect(0, edge / 2, 300, 50)];
        let panes = panes.into_iter().take(usize::from(self.pick(STATE + 3, 8)));
        state.scissor = matches!(self.pick(STATE + 3, 8), 1 | 2).then(|| Region::new(panes).unwrap().into());
        let fade = ColorTransform { scale: [1.0, 0.5, 1.0, f32::from(self.0[STATE + 4]) / 255.0], bias: [0.0; 4] };
        state.color_filter = (self.pick(STATE + 4, 6) == 0).then(|| fade.into());
        state.transform = Transform::translation(f64::from(self.pick(STATE + 5, 4)) / 8.0, 0.0);
        state
    }

    fn make(&self, context: &mut Context<'_>) -> Result<(), Error> {
        use MaskOp::*;
        context.state = self.state();
        let area = self.area();
        let op = [Clear, Fill, Set, Union, Intersect, Subtract][usize::from(self.pick(PAINT, 6))];
        let draw = |context: &mut Context<'_>| context.draw(&self.shape(), &Brush::new(self.style(), self.paint()));
        match self.pick(KIND, 64) {
            0 => context.write_pixels(area.min, self.image().view()),
            1 => context.copy_pixels(area, PixelPoint::new(100, 100)),
            2 => context.read_pixels(area.min, self.image().view_mut()),
            3..6 => context.clear(area, self.color()),
            6..10 => context.render_to_mask(op, &self.shape(), &self.style()),
            10 | 11 => context.apply_mask(op, &MaskLayer::from_image(self.image().view())?, area),
            12 => context.clear_mask(area),
            13..20 => {
                let corner = area.min.to_f64();
                let scale = f64::from(area.width()) / 24.0;
                let style = ImageStyle::default()
                    .with_transform(Transform::scale(scale, scale).then_translate((corner.x, corner.y).into()));
                context.draw_image(&Texture::new(self.image().view())?, &style.with_sampling(Sampling::Area))
            }
            20..26 => {
                let clip = Path::ellipse(area.center().to_f64().to_tuple(), (25.0, 90.0));
                let opacity = if self.pick(TEXEL, 2) == 0 { 1.0 } else { 0.7 };
                context.push_layer(Layer::default().with_opacity(opacity).with_clip(clip.into(), FillRule::NonZero))?;
                draw(context)?;
                if self.pick(KIND, 64) == 20 {
                    context.flush()?;
                }
                context.pop_layer()
            }
            _ => draw(context),
        }
    }
}

/// How a frame differs from the one before: a kind of edit, two places in the list, and a new number.
type Edit = (u8, prop::sample::Index, prop::sample::Index, u8);

fn apply(&(kind, first, second, number): &Edit, calls: &mut Vec<Call>) {
    let [one, other] = [first, second].map(|index| index.index(calls.len()));
    match kind % 8 {
        0 => {}
        1 => calls.swap(one, other),
        2 => calls.insert(one, calls[other]),
        3 if calls.len() > 1 => _ = calls.remove(one),
        _ => calls[one].0[second.index(16)] = number,
    }
}

fn mask(context: &mut Context<'_>) -> Vec<Mask> {
    let mut layer = MaskLayer::new(SIZE.0, SIZE.1, context.options().samples).unwrap();
    context.read_mask(BOUNDS, &mut layer, PixelPoint::zero()).unwrap();
    layer.planes().to_vec()
}

fn surface() -> impl Strategy<Value = (PixelFormat, u32)> {
    let formats =
        [PixelFormat::RGBA_PRE, PixelFormat::BGRA, PixelFormat::Srgb565, PixelFormat::Srgba4444, PixelFormat::Bw1];
    (prop::sample::select(formats.to_vec()), prop::sample::select(vec![1, 1, 1, 4, 8]))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        max_shrink_iters: 200,
        rng_seed: prop::test_runner::RngSeed::Fixed(14),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_reused_frame_is_a_redrawn_one_and_its_damage_holds_every_change(
        mut calls in prop::collection::vec(any::<[u8; 16]>().prop_map(Call), 1..14),
        edits in prop::collection::vec(any::<Edit>(), 8),
        (format, samples) in surface(),
        background in any::<[u8; 2]>(),
    ) {
        let options = Options::default().with_samples(samples);
        let mut contexts = [true, false]
            .map(|reuse| Context::new(SIZE.0, SIZE.1, format, &options.clone().with_reuse_frames(reuse)).unwrap());
        // Two buffers that take turns, as a screen's do. Each gets the damage of the last two frames.
        let mut pages = [(); 2].map(|()| Image::new(SIZE.0, SIZE.1, format).unwrap());
        let mut last_damage = Vec::new();
        for (frame, edit) in edits.iter().enumerate() {
            apply(edit, &mut calls);
            for context in &mut contexts {
                context.state = State::default();
                let cleared = if background[0] % 8 == 0 { pixel_rect(37, 21, 200, 150) } else { BOUNDS };
                context.clear(cleared, Color::rgba8(10, 80, 160, background[1] | (background[1] % 2 * 255))).unwrap();
                if background[0] % 3 > 0 {
                    context.fill_mask(BOUNDS).unwrap();
                }
                calls.iter().try_for_each(|call| call.make(context)).unwrap();
            }
            let [reused, redrawn] = &mut contexts;
            let damage = reused.take_damage().unwrap();
            for part in damage.iter().chain(&last_damage) {
                reused.read_pixels(part.min, pages[frame % 2].view_mut().crop(*part).unwrap()).unwrap();
            }
            last_damage = damage;
            let expected = pixels(redrawn);
            prop_assert!(pixels(reused) == expected, "the pixels of frame {frame}");
            prop_assert!(pages[frame % 2].bytes() == expected, "the damage of frame {frame}");
            prop_assert!(mask(reused) == mask(redrawn), "the mask of frame {frame}");
        }
    }
}

/// Clears, draws, and returns the pixels that the frame has damaged.
fn damaged(context: &mut Context<'_>, draw: impl FnOnce(&mut Context<'_>) -> Result<(), Error>) -> i32 {
    context.state = State::default();
    context.clear(context.bounds(), Color::WHITE).unwrap();
    draw(context).unwrap();
    context.take_damage().unwrap().iter().map(PixelRect::area).sum()
}

fn dot(context: &mut Context<'_>, x: f64, paint: &Paint) -> Result<(), Error> {
    context.fill(&Path::ellipse((x, 48.0), (4.0, 4.0)).into(), FillRule::NonZero, paint)
}

/// The pixels of the zone that holds a dot.
const ZONE: i32 = 16 * 32;

#[test]
fn every_kind_of_draw_is_recognised_by_its_content() {
    let mut context = crate::context(SIZE.0, SIZE.1);
    // Each kind but those that flush.
    let kinds = (3..64).filter(|&kind| kind != 20);
    let calls: Vec<_> =
        kinds.map(|kind: u8| Call(std::array::from_fn(|i| kind.wrapping_mul(2 * i as u8 + 1)))).collect();
    let frame = |context: &mut Context<'_>| {
        context.fill_mask(BOUNDS)?;
        calls.iter().try_for_each(|call| call.make(context))
    };
    assert_eq!([(); 4].map(|()| damaged(&mut context, frame)), [BOUNDS.area(), 0, 0, 0]);
}

#[test]
fn a_draw_that_comes_or_goes_damages_only_its_own_zone() {
    let mut context = crate::context(SIZE.0, SIZE.1);
    let mut frame = |places: &[f64]| {
        damaged(&mut context, |context| places.iter().try_for_each(|x| dot(context, 8.0 + 16.0 * x, &Paint::default())))
    };
    frame(&[0.0, 2.0, 4.0, 6.0, 8.0]);
    assert_eq!(frame(&[0.0, 1.0, 2.0, 4.0, 6.0, 7.0, 8.0]), 2 * ZONE);
    assert_eq!(frame(&[1.0, 2.0, 6.0, 7.0]), 3 * ZONE);
}

#[test]
fn what_is_drawn_after_a_flush_does_not_spoil_the_rest() {
    let mut context = crate::context(SIZE.0, SIZE.1);
    let frame = |context: &mut Context<'_>| {
        context.flush()?;
        dot(context, 40.0, &Paint::default())
    };
    assert_eq!([(); 3].map(|()| damaged(&mut context, frame)), [BOUNDS.area(), ZONE, ZONE]);
}

#[test]
fn reuse_resumes_after_frames_that_had_nothing_in_common() {
    let mut context = crate::context(SIZE.0, SIZE.1);
    let tinted = |grey: u8| move |context: &mut Context<'_>| context.clear(BOUNDS, Color::rgb8(grey, grey, grey));
    (0..40).for_each(|grey| assert_eq!(damaged(&mut context, tinted(grey)), BOUNDS.area()));
    assert!((0..18).any(|_| damaged(&mut context, tinted(99)) == 0));
}

#[test]
fn reuse_resumes_whatever_the_rhythm_of_the_changes() {
    for (period, phase) in [2, 4, 8, 16, 17].into_iter().flat_map(|period| (0..period).map(move |at| (period, at))) {
        let mut context = crate::context(32, 32);
        let mut tinted = |grey: u8| {
            context.clear(context.bounds(), Color::rgb8(grey, grey, grey)).unwrap();
            context.take_damage().unwrap().is_empty()
        };
        (200..208).for_each(|grey| assert!(!tinted(grey)));
        let spared = (0..80).filter(|frame| tinted((frame + phase) / period)).count();
        assert!(spared >= 20, "{spared} frames of a picture that changes once in {period}, from {phase}");
    }
}

#[test]
fn reuse_can_be_turned_off() {
    let mut context =
        Context::new(SIZE.0, SIZE.1, PixelFormat::RGBA, &Options::default().with_reuse_frames(false)).unwrap();
    assert_eq!([(); 3].map(|()| damaged(&mut context, |_| Ok(()))), [BOUNDS.area(); 3]);
}

#[test]
fn memory_that_the_caller_can_write_is_not_taken_to_be_unchanged() {
    #[derive(Debug)]
    struct Lamp(Arc<AtomicU8>);
    impl PaintSource for Lamp {
        fn shade(&self, _: &Placement, _: &[Points], out: &mut [Colors]) {
            out.fill(Colors::splat([f32::from(self.0.load(Relaxed)) / 255.0, 0.0, 0.0, 1.0]));
        }
    }
    let red = Arc::new(AtomicU8::new(0));
    let lamp = Paint::custom(Lamp(red.clone()));
    let mut context = crate::context(SIZE.0, SIZE.1);
    for level in [10, 20, 30] {
        red.store(level, Relaxed);
        damaged(&mut context, |context| dot(context, 40.0, &lamp));
        assert_eq!(context.to_image(PixelFormat::RGBA).unwrap().view().color(40, 48), Some(Color::rgb8(level, 0, 0)));
    }

    let mut image = Image::new(SIZE.0, SIZE.1, PixelFormat::RGBA).unwrap();
    let mut borrowing = Context::borrowing(image.view_mut(), &Options::default()).unwrap();
    assert_eq!([(); 3].map(|()| damaged(&mut borrowing, |_| Ok(()))), [BOUNDS.area(); 3]);
}

#[test]
fn a_released_texture_is_written_in_place_and_drawn_anew() {
    let mut context = crate::context(SIZE.0, SIZE.1);
    let mut texture = Texture::new(Image::new(16, 32, PixelFormat::RGBA).unwrap().view()).unwrap();
    for red in [10, 20, 30] {
        context.release_texture(&texture).unwrap();
        assert!(!texture.is_shared());
        let pixel = Image::from_interleaved(&[red, 0, 0], 1, 1, 3).unwrap();
        texture.write(PixelPoint::new(5, 6), pixel.view()).unwrap();
        let area = damaged(&mut context, |context| context.draw_image(&texture, &ImageStyle::default()));
        assert_eq!(area, if red == 10 { BOUNDS.area() } else { ZONE });
        assert_eq!(context.to_image(PixelFormat::RGBA).unwrap().view().color(5, 6), Some(Color::rgb8(red, 0, 0)));
    }
}

/// The veils have so many tiles that a full redraw takes several waves, and a redraw of the dot one.
#[test]
fn a_565_surface_is_rounded_once_however_long_the_list() {
    let stripes = (0..75).flat_map(|x| {
        Path::rect(Rect::new(4.0 * f64::from(x), 0.0, 4.0 * f64::from(x) + 2.5, 203.0)).elements().collect::<Vec<_>>()
    });
    let veil = Shape::new(stripes.collect::<Path>());
    let [reused, redrawn] = [true, false].map(|reuse| {
        let mut context =
            Context::new(SIZE.0, SIZE.1, PixelFormat::Srgb565, &Options::default().with_reuse_frames(reuse)).unwrap();
        for x in [40.0, 43.0] {
            damaged(&mut context, |context| {
                (0..150)
                    .try_for_each(|i| context.fill(&veil, FillRule::NonZero, &Color::rgba8(i, 90, !i, 3).into()))?;
                dot(context, x, &Paint::default())
            });
        }
        pixels(&mut context)
    });
    assert!(reused == redrawn);
}

/// The two paths have the same bounds, length and beginning, and so the same fingerprint. They take turns after each
/// has been drawn for long enough to be kept.
#[test]
fn a_path_that_is_built_again_is_not_taken_for_a_similar_one() {
    let notched = |depth: f64| {
        let corners = [(0.0, 0.0), (8.0, 0.0), (8.0, 8.0), (4.0, 8.0), (4.0, depth), (0.0, depth)];
        Shape::new(Path::polygon(corners))
    };
    let mut context = crate::context(16, 8);
    for (frame, depth) in [[2.0; 12], [6.0; 12], [2.0; 12]].concat().into_iter().enumerate() {
        context.state.transform = Transform::translation((frame % 8) as f64, 0.0);
        context.clear(context.bounds(), Color::TRANSPARENT).unwrap();
        context.fill(&notched(depth), FillRule::NonZero, &Color::BLACK.into()).unwrap();
        let ink: f64 = pixels(&mut context).chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
        assert_eq!(ink, 4.0 * 8.0 + 4.0 * depth, "frame {frame}");
    }
}
