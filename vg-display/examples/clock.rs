//! A clock whose hand turns over a still face, each in a layer of its own, on whatever screen there is.
//!
//! The argument is the number of frames to show. Without one it runs until it is interrupted.

use std::f64::consts::TAU;
use std::time::Instant;
use vg_api::{Cap, Color, Context, FillRule, Options, Path, PixelFormat, PixelPoint, Shape, Stroke};
use vg_display::{Alpha, Content, Display, Layer, Rect, Scene, Ticket};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What the context has drawn, ready to be shown.
fn content(context: &mut Context<'_>, display: &Display) -> Result<Content> {
    let mut frame = display.frame(context.width(), context.height(), Alpha::Premultiplied)?;
    context.read_pixels(PixelPoint::zero(), frame.pixels_for(context.format().encoding()))?;
    Ok(frame.into())
}

fn run() -> Result<()> {
    let frames = std::env::args().nth(1).map_or(Ok(u64::MAX), |count| count.parse())?;
    let display = Display::from_env()?;
    let mode = display.mode();
    let side = mode.width.min(mode.height).div_ceil(2);
    let place = Rect::new((mode.width - side) as i32 / 2, (mode.height - side) as i32 / 2, side, side);
    let radius = f64::from(side) / 2.0;

    let mut context = Context::new(side, side, PixelFormat::BGRA_PRE, &Options::default())?;
    let disc = Shape::new(Path::ellipse((radius, radius), (radius, radius)));
    context.fill(&disc, FillRule::NonZero, &Color::rgb8(20, 60, 110).into())?;
    let face = Layer::new(content(&mut context, &display)?, place);

    let start = Instant::now();
    let mut last = Ticket::default();
    for _ in 0..frames {
        let (sine, cosine) = (start.elapsed().as_secs_f64() / 60.0 * TAU).sin_cos();
        let mut hand = Path::new();
        hand.move_to((radius, radius));
        hand.line_to((radius * (1.0 + 0.9 * sine), radius * (1.0 + 0.9 * cosine)));
        context.clear(context.bounds(), Color::TRANSPARENT)?;
        context.stroke(&Shape::new(hand), &Stroke::new(radius / 20.0).with_cap(Cap::Round), &Color::WHITE.into())?;

        let mut scene = Scene::default();
        scene.layers = vec![face.clone(), Layer::new(content(&mut context, &display)?, place)];
        // Waiting for the frame before, and not for this one, leaves a whole refresh for drawing the next.
        display.wait_until_shown(last)?;
        last = display.show(scene)?;
    }
    Ok(display.wait_until_shown(last)?)
}

fn main() -> std::process::ExitCode {
    let Err(error) = run() else { return std::process::ExitCode::SUCCESS };
    eprintln!("clock: {error}");
    std::process::ExitCode::FAILURE
}
