//! What the window shows, apart from any window.

use crate::cli::report::{Result, say};
use std::time::Instant;
use vg_api::{
    Color, Context, Coverage, ExecutorKind, ImageMut, Options, PixelFormat, PixelPoint, Point, Quality, Transform, Vec2,
};
use vg_svg::Document;

/// How far the picture may be shrunk or enlarged from where it fits the window.
const ZOOM_RANGE: f64 = 1e9;

pub struct Viewer {
    document: Document,
    context: Context<'static>,
    quality: Quality,
    /// Over the size at which the picture fits.
    zoom: f64,
    /// From the window's middle to the picture's, in pixels with y up.
    offset: Vec2,
    /// What went wrong since the last frame.
    problem: Option<String>,
}

impl Viewer {
    pub fn new(document: Document, options: &Options, quality: Quality) -> Result<Self> {
        let context = Context::new(1, 1, PixelFormat::RGBA_PRE, options)?;
        Ok(Self { document, context, quality, zoom: 1.0, offset: Vec2::ZERO, problem: None })
    }

    pub fn pan(&mut self, by: Vec2) {
        self.offset += by;
    }

    /// Keeps the point `fixed`, which is measured like the offset, in its place.
    pub fn zoom(&mut self, factor: f64, fixed: Point) {
        let zoom = (self.zoom * factor).clamp(ZOOM_RANGE.recip(), ZOOM_RANGE);
        self.offset = fixed.to_vec2().lerp(self.offset, zoom / self.zoom);
        self.zoom = zoom;
    }

    pub fn fit(&mut self) {
        self.zoom = 1.0;
        self.offset = Vec2::ZERO;
    }

    pub fn next_quality(&mut self) {
        self.quality.coverage = match self.quality.coverage {
            Coverage::PixelCenter => Coverage::SignedArea,
            Coverage::SignedArea => Coverage::TrueArea,
            _ => Coverage::PixelCenter,
        };
    }

    /// If the other executor cannot be had, this one stays and the next frame's status says why.
    pub fn switch_executor(&mut self) {
        let options = self.context.options();
        let other = if options.executor == ExecutorKind::Cpu { ExecutorKind::Gpu } else { ExecutorKind::Cpu };
        match Context::new(1, 1, PixelFormat::RGBA_PRE, &options.clone().with_executor(other)) {
            Ok(context) => self.context = context,
            Err(error) => {
                say(&error.to_string());
                self.problem = Some(error.to_string());
            }
        }
    }

    /// Draws a frame into words of 0RGB, top row first, and returns a line that describes it.
    pub fn draw(&mut self, width: u32, height: u32, pixels: &mut [u32]) -> Result<String> {
        if (self.context.width(), self.context.height()) != (width, height) {
            self.context = Context::new(width, height, self.context.format(), self.context.options())?;
        }
        let start = Instant::now();
        self.context.state.transform = self.transform(width, height);
        self.context.state.quality = self.quality;
        self.context.clear(self.context.bounds(), Color::WHITE)?;
        // A draw that passes a limit is left out, and the rest is still worth showing.
        let drawn = self.document.draw(&mut self.context).and(self.context.finish());
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;

        self.read_frame(pixels)?;
        let problem = self.problem.take().or(drawn.err().map(|error| error.to_string()));
        Ok(self.status(milliseconds, problem))
    }

    /// The picture's place in a window of this size.
    fn transform(&self, width: u32, height: u32) -> Transform {
        // Scaling about the origin moves the window's middle, which this takes back.
        let middle = Vec2::new(width.into(), height.into()) / 2.0;
        let shift = middle * (1.0 - self.zoom) + self.offset;
        self.document.fit(width, height).then_scale(self.zoom, self.zoom).then_translate((shift.x, shift.y).into())
    }

    fn read_frame(&mut self, pixels: &mut [u32]) -> Result {
        let (width, height) = (self.context.width(), self.context.height());
        let stride = width as isize * -4;
        let rows = ImageMut::new(bytemuck::cast_slice_mut(pixels), width, height, stride, PixelFormat::Sxrgb8888)?;
        self.context.read_pixels(PixelPoint::zero(), rows)?;
        // The engine writes padding as ones, and the window wants zeros.
        pixels.iter_mut().for_each(|word| *word &= 0x00ff_ffff);
        Ok(())
    }

    fn status(&self, milliseconds: f64, problem: Option<String>) -> String {
        let quality = match self.quality.coverage {
            Coverage::PixelCenter => "aliased",
            Coverage::SignedArea => "faster",
            _ => "better",
        };
        let problem = problem.map(|text| format!(" | {text}")).unwrap_or_default();
        format!("{milliseconds:.1} ms | {:.0}% | {quality} | {}{problem}", self.zoom * 100.0, self.context.renderer())
    }
}
