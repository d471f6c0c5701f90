//! Each limit of `docs/limits.md`, at and past its value, in a process whose memory and processor time are capped.

use libtest_mimic::{Arguments, Trial};
use std::process::{Command, ExitCode};
use vg_api::image::{ImageError, MAX_SIDE, MAX_STD_DEVIATION};
use vg_api::{geom::MAX_SEGMENTS, stroke::MAX_DASHES, stroke::StrokeError, *};

/// Each case's name, its cap in MiB of address space, and its code.
const CASES: [(&str, u32, fn()); 9] = [
    ("surface_size", 2048, surface_size),
    ("failed_allocation", 512, failed_allocation),
    ("segments", 3072, segments),
    ("dashes", 2048, dashes),
    ("layer_depth", 512, layer_depth),
    ("composed_paints", 512, composed_paints),
    ("scissor_rectangles", 512, scissor_rectangles),
    ("blur_radius", 256, blur_radius),
    ("draws_that_are_never_flushed", 256, draws_that_are_never_flushed),
];

fn context(width: u32, height: u32) -> Result<Context<'static>, Error> {
    Context::new(width, height, PixelFormat::RGBA_PRE, &Options::default().with_threads(1))
}

fn pixel(context: &mut Context<'_>, x: i32, y: i32) -> [u8; 4] {
    let mut bytes = [0; 4];
    context
        .read_pixels(PixelPoint::new(x, y), ImageMut::new(&mut bytes, 1, 1, 4, PixelFormat::RGBA_PRE).unwrap())
        .unwrap();
    bytes
}

fn square(side: f64) -> Shape {
    Rect::new(0.0, 0.0, side, side).into()
}

fn assert_usable(mut context: Context<'_>) {
    context.fill(&square(1.0), FillRule::NonZero, &Color::rgb8(1, 2, 3).into()).unwrap();
    assert_eq!(pixel(&mut context, 0, 0), [1, 2, 3, 255]);
}

fn surface_size() {
    let (mut largest, far) = (context(MAX_SIDE, MAX_SIDE).unwrap(), f64::from(MAX_SIDE));
    let corner = Path::polygon([(far, far), (far - 90.0, far), (far, far - 90.0)]);
    largest.fill(&corner.into(), FillRule::NonZero, &Color::WHITE.into()).unwrap();
    assert_eq!(pixel(&mut largest, 16_383, 16_383), [255; 4]);
    for (width, height) in [(MAX_SIDE + 1, 1), (1, u32::MAX), (0, 1)] {
        assert!(context(width, height).unwrap_err().to_string().contains("16384"));
    }
}

fn failed_allocation() {
    assert_eq!(context(MAX_SIDE, MAX_SIDE).unwrap_err(), Error::Image(ImageError::OutOfMemory));
    assert!(matches!(MaskLayer::new(MAX_SIDE, MAX_SIDE, 4), Err(Error::Raster(raster::RasterError::OutOfMemory))));
    assert_usable(context(8, 8).unwrap());
}

fn segments() {
    let mut context = context(8, 8).unwrap();
    context.state.quality = Quality::FASTER;
    let mut path = Path::new();
    path.move_to((8.0, 8.0)).line_to((0.0, 8.0));
    (2..MAX_SEGMENTS).for_each(|i| _ = path.line_to(((i - 2) as f64 * 1e-6, 4.0)));
    let shape = Shape::new(path);
    context.fill(&shape, FillRule::NonZero, &Color::WHITE.into()).unwrap();
    assert_eq!([3, 5].map(|y| pixel(&mut context, 4, y)), [[0; 4], [255; 4]]);
    let mut longer = shape.path().clone();
    longer.close();
    assert_eq!(context.fill(&longer.into(), FillRule::NonZero, &Paint::default()), Err(Error::TooManySegments));
    assert_usable(context);
}

fn dashes() {
    let mut context = context(1024, 2).unwrap();
    context.state.quality = Quality::FASTER;
    let line = Shape::new(Path::new().move_to((0.0, 1.0)).line_to((1024.0, 1.0)).clone());
    let mut draw = |count: usize| {
        let pen = Stroke::new(2.0).with_dash(Dash::new([512.0 / count as f64; 2]));
        context.stroke(&line, &pen, &Color::WHITE.into()).and_then(|()| context.flush())
    };
    assert_eq!(draw(MAX_DASHES - 2), Ok(()));
    for count in [MAX_DASHES + 2, 1 << 60] {
        assert_eq!(draw(count), Err(Error::Stroke(StrokeError::TooManyDashes)));
    }
    assert!(pixel(&mut context, 3, 0)[3].abs_diff(128) <= 2, "{:?}", pixel(&mut context, 3, 0));
    assert_usable(context);
}

fn layer_depth() {
    let mut context = context(2048, 64).unwrap();
    (0..MAX_DEPTH).for_each(|_| context.push_layer(Layer::default()).unwrap());
    assert_eq!(context.push_layer(Layer::default()), Err(Error::TooDeep));
    context.fill(&square(4096.0), FillRule::NonZero, &Color::WHITE.into()).unwrap();
    (0..MAX_DEPTH).for_each(|_| context.pop_layer().unwrap());
    assert_eq!(pixel(&mut context, 2047, 63), [255; 4]);

    let plain = || Brush::new(Style::Fill(FillRule::NonZero), Color::BLACK);
    let nested = |depth| (1..depth).fold(plain(), |inner, _| plain().with_layer(inner, (0.0, 0.0), BlendMode::SrcOver));
    context.draw(&square(4.0), &nested(MAX_DEPTH)).unwrap();
    assert_eq!(pixel(&mut context, 2, 2), [0, 0, 0, 255]);
    assert_eq!(context.draw(&square(4.0), &nested(MAX_DEPTH + 2)), Err(Error::TooDeep));
    assert_usable(context);
}

fn composed_paints() {
    let add = |sum, _| Paint::compose(sum, Color::rgba8(0, 0, 0, 2).into(), BlendMode::Additive);
    let most = (1..MAX_COMPOSED_PAINTS).try_fold(Color::rgba8(0, 0, 0, 2).into(), add).unwrap();
    let mut context = context(2, 2).unwrap();
    context.fill(&square(2.0), FillRule::NonZero, &most).unwrap();
    assert_eq!(pixel(&mut context, 1, 1), [0, 0, 0, 128]);
    assert_eq!(add(most, 0).unwrap_err(), Error::TooManyPaints);
}

fn scissor_rectangles() {
    let stairs = |count: usize| Region::new((0..count as i32).map(|i| pixel_rect(2 * i, i, 1, 2000)));
    let mut context = context(2048, 2048).unwrap();
    context.state.scissor = Some(stairs(Region::MAX_RECTS).unwrap().into());
    context.clear(context.bounds(), Color::WHITE).unwrap();
    assert_eq!([2045, 2046].map(|x| pixel(&mut context, x, 2000)), [[0; 4], [255; 4]]);
    assert_eq!(stairs(Region::MAX_RECTS + 1), Err(raster::RasterError::TooManyRects));
}

/// At the edge of a half plane, any blur gives one half.
fn blur_radius() {
    let mut context = context(8, 8).unwrap();
    let half = Shape::from(Rect::new(-1e6, -1e6, 4.5, 1e6));
    let brush = |sigma: f32| {
        let blur = MaskFilter::Blur { std_deviation: sigma.into(), style: BlurStyle::Normal };
        Brush::new(Style::Fill(FillRule::NonZero), Color::BLACK).with_mask_filter(blur)
    };
    context.draw(&half, &brush(MAX_STD_DEVIATION)).unwrap();
    assert!(pixel(&mut context, 4, 4)[3].abs_diff(128) <= 2);

    // One standard deviation outside the edge, the normal distribution leaves 15.87%.
    let mut wide = self::context(400, 4).unwrap();
    wide.draw(&half, &brush(200.0)).unwrap();
    assert!(pixel(&mut wide, 204, 2)[3].abs_diff(40) <= 2);
    assert!(context.draw(&half, &brush(MAX_STD_DEVIATION + 1.0)).unwrap_err().to_string().contains("4096"));
    assert_usable(context);
}

/// Kept whole, these shapes and images would fill the cap several times over.
fn draws_that_are_never_flushed() {
    let mut context = context(8, 8).unwrap();
    for i in 0..2_000_000 {
        let shape = Path::polygon([(0.0, 0.0), (3.0, 1.0), (1.0, 2.0 + f64::from(i % 5))]);
        context.fill(&shape.into(), FillRule::NonZero, &Paint::default()).unwrap();
    }
    let image = Image::new(512, 512, PixelFormat::RGBA_PRE).unwrap();
    (0..1000).for_each(|_| context.draw_image(&Texture::new(image.view()).unwrap(), &ImageStyle::default()).unwrap());
    assert_usable(context);
}

fn main() -> ExitCode {
    if let Ok(wanted) = std::env::var("VG_LIMIT_CASE") {
        CASES.iter().find(|(name, ..)| *name == wanted).expect("a case's name").2();
        return ExitCode::SUCCESS;
    }
    let trial = |(name, mebibytes, _): (&'static str, u32, fn())| {
        Trial::test(name, move || {
            let caps = format!("ulimit -v {} && ulimit -t 120 && exec \"$0\"", mebibytes * 1024);
            let mut command = Command::new("sh");
            let output =
                command.args(["-c", &caps]).arg(std::env::current_exe()?).env("VG_LIMIT_CASE", name).output()?;
            let failure = || format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr)).into();
            output.status.success().then_some(()).ok_or_else(failure)
        })
        .with_ignored_flag(!cfg!(target_os = "linux"))
    };
    libtest_mimic::run(&Arguments::from_args(), CASES.map(trial).into()).exit_code()
}
