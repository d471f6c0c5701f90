//! An animated gauge, drawn straight into a window's pixels.
//!
//! It runs until the window is closed, or for the number of frames given: `cargo run --release -p vg-api --example gauge`

use std::{num::NonZeroU32, rc::Rc, time::Duration, time::Instant};
use vg_api::geom::{Arc, euclid::Angle};
use vg_api::{Cap, Color, Context, FillRule, Gradient, ImageMut, Options, Path, PixelFormat, Ramp, Stroke};
use vg_api::{Transform, Vec2};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The direction of a value from 0 to 1 on the scale, which runs clockwise over three quarters of a turn.
fn angle(value: f64) -> f64 {
    (225.0 - 270.0 * value).to_radians()
}

/// The dial has a radius of 100 units.
fn draw_gauge(context: &mut Context<'_>, value: f64) -> Result {
    let at = |value, radius| (Vec2::from_angle(angle(value)) * radius).to_point();
    let disc = |radius| Path::ellipse((0.0, 0.0), (radius, radius)).into();
    let (width, height) = (f64::from(context.width()), f64::from(context.height()));
    let scale = width.min(height) / 220.0;
    let light = Color::rgb8(232, 236, 242).into();

    context.clear(context.bounds(), Color::rgb8(15, 18, 23))?;
    context.state.transform = Transform::scale(scale, scale).then_translate((width / 2.0, height / 2.0).into());
    context.fill(&disc(100.0), FillRule::NonZero, &Color::rgb8(35, 40, 51).into())?;

    let mut bar = Path::new();
    let arc = Arc { radii: Vec2::new(86.0, 86.0), rotation: 0.0, large: value > 2.0 / 3.0, counter_clockwise: false };
    bar.move_to(at(0.0, 86.0)).arc_to(arc, at(value, 86.0));
    let stops = [(0.0, Color::rgb8(26, 204, 128)), (0.6, Color::rgb8(255, 204, 26)), (1.0, Color::rgb8(255, 51, 51))];
    let heat = Gradient::linear((-80.0, 0.0), (80.0, 0.0), Ramp::new(stops));
    context.stroke(&bar.into(), &Stroke::new(10.0).with_cap(Cap::Round), &heat.into())?;

    let mut ticks = Path::new();
    for tick in 0..=30 {
        let (value, inner) = (f64::from(tick) / 30.0, if tick % 5 == 0 { 62.0 } else { 70.0 });
        ticks.move_to(at(value, inner)).line_to(at(value, 75.0));
    }
    context.stroke(&ticks.into(), &Stroke::new(1.5).with_cap(Cap::Round), &light)?;

    context.state.transform = context.state.transform.pre_rotate(Angle::radians(angle(value)));
    context.fill(&Path::polygon([(-14.0, -4.0), (70.0, 0.0), (-14.0, 4.0)]).into(), FillRule::NonZero, &light)?;
    context.fill(&disc(8.0), FillRule::NonZero, &light)?;
    Ok(context.flush()?)
}

struct Application {
    screen: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    start: Instant,
    frames_left: u64,
    result: Result,
}

impl Application {
    fn show_frame(&mut self, events: &ActiveEventLoop) -> Result {
        let screen = match &mut self.screen {
            Some(screen) => screen,
            none => {
                let size = winit::dpi::LogicalSize::new(480, 480);
                let attributes = Window::default_attributes().with_title("Gauge").with_inner_size(size);
                let window = Rc::new(events.create_window(attributes)?);
                none.insert(softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window)?)
            }
        };
        let size = screen.window().inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        screen.resize(width, height)?;
        let mut words = screen.buffer_mut()?;
        // The window's top row comes first, so the stride is negative.
        let (bytes, stride) = (bytemuck::cast_slice_mut(&mut words), size.width as isize * -4);
        let pixels = ImageMut::new(bytes, size.width, size.height, stride, PixelFormat::Sxrgb8888)?;
        let value = 0.5 + 0.48 * self.start.elapsed().as_secs_f64().sin();
        draw_gauge(&mut Context::borrowing(pixels, &Options::default())?, value)?;
        Ok(words.present()?)
    }
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::CloseRequested {
            events.exit();
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.frames_left == 0 || self.result.is_err() {
            return events.exit();
        }
        self.frames_left -= 1;
        events.set_control_flow(ControlFlow::wait_duration(Duration::from_millis(16)));
        self.result = self.show_frame(events);
    }
}

fn main() -> Result {
    let frames_left = std::env::args().nth(1).map_or(Ok(u64::MAX), |frames| frames.parse())?;
    let mut application = Application { screen: None, start: Instant::now(), frames_left, result: Ok(()) };
    EventLoop::new()?.run_app(&mut application)?;
    application.result
}
